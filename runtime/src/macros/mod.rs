//! `include_schema!`, and the macros that keep the plumbing out of generated code.

mod defined;
mod entity;
mod implement;

/// Includes the bindings that a build script generated for the schema of this name, in lower case.
///
/// ```text
/// mod ifc {
///     expressgen_runtime::include_schema!("ifc4x3_add2");
/// }
/// ```
///
/// If the build script generated none of that name, the error lists those that it did.
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        // `Builder::build` sets the cfg and the variables. A failing `include!` ends compilation,
        // so this has to come first.
        #[allow(unexpected_cfgs)]
        const _: () = {
            #[cfg(expressgen_bindings)]
            let _ = env!(
                concat!("EXPRESSGEN_BINDINGS_", $name),
                concat!(
                    "there are no bindings named \"",
                    $name,
                    "\"; the build script generated ",
                    env!("EXPRESSGEN_BINDINGS")
                )
            );
        };
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
    };
}
