//! Tells `include_schema!` which names a build script has generated, so that it can list them when
//! it is given another.

use std::collections::BTreeSet;
use std::env;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::Generated;

/// A build script may run several builders.
static NAMES: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Does nothing unless this is a build script and `folder` is in its `OUT_DIR`.
pub(crate) fn announce(generated: &Generated, folder: &Path) {
    // Cargo sets `OUT_DIR` for the programs of a package too, but this only for its build script.
    let out_dir = env::var_os("CARGO_CFG_TARGET_OS").and(env::var_os("OUT_DIR"));
    let Some(within) = out_dir.and_then(|out_dir| folder.strip_prefix(out_dir).ok()) else {
        return;
    };

    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    for (file, _) in generated.files().filter(|(path, _)| path.iter().count() == 1) {
        let name = |stem: &str| within.join(stem).to_string_lossy().replace('\\', "/");
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        // Where the file system ignores case, so does `include!`.
        let others =
            generated.spellings.iter().flat_map(|it| [it.clone(), it.to_ascii_uppercase()]);
        let others = others.filter(|it| {
            it.eq_ignore_ascii_case(&stem) && folder.join(format!("{it}.rs")).exists()
        });
        for spelling in others.chain([stem.to_string()]).collect::<BTreeSet<_>>() {
            println!("cargo::rustc-env=EXPRESSGEN_BINDINGS_{}=", name(&spelling));
        }
        names.insert(format!("\"{}\"", name(&stem)));
    }
    println!("cargo::rustc-env=EXPRESSGEN_BINDINGS={}", Vec::from_iter(names.clone()).join(", "));
    println!("cargo::rustc-check-cfg=cfg(expressgen_bindings)");
    println!("cargo::rustc-cfg=expressgen_bindings");
}
