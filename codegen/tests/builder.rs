//! `Builder` and the files that it writes.

use std::fs;
use std::path::{Path, PathBuf};

use expressgen_codegen::{Builder, Error, Generated};

const SHAPES: &str = "SCHEMA shapes;
(* Größe in mm. *)
ENTITY circle; radius : REAL; WHERE positive : radius > 0; END_ENTITY;
ENTITY square; side : REAL; END_ENTITY;
END_SCHEMA;
";

fn builder(text: &str) -> Builder {
    Builder::new().schema_text("test.exp", text)
}

fn files(generated: &Generated) -> Vec<(PathBuf, String)> {
    generated.files().map(|(path, text)| (path.to_owned(), text.to_owned())).collect()
}

fn relative(paths: Vec<PathBuf>, folder: &Path) -> Vec<String> {
    paths
        .iter()
        .map(|path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/"))
        .collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_code() {
    let (folder, clean) =
        (tempfile::tempdir().unwrap(), files(&builder(SHAPES).generate().unwrap()));
    let marked = format!("\u{feff}{SHAPES}");
    for bytes in [
        marked.clone().into_bytes(),
        SHAPES.replace('\n', "\r\n").into_bytes(),
        SHAPES.replace("ENTITY ", "ENTITY\u{a0}").into_bytes(),
        SHAPES.chars().map(|character| character as u8).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        let path = folder.path().join("other.exp");
        fs::write(&path, bytes).unwrap();
        assert_eq!(files(&Builder::new().schema(path).generate().unwrap()), clean);
    }
}

#[test]
fn only_what_differs_is_written_and_only_our_own_files_are_removed() {
    let folder = tempfile::tempdir().unwrap();
    let (out, whole) = (folder.path(), builder(SHAPES).generate().unwrap());
    assert_eq!(whole.write(out).unwrap().len(), whole.files().count());
    assert_eq!(whole.write(out).unwrap(), [] as [PathBuf; 0]);

    let own = [out.join("notes.rs"), out.join("shapes/entities/mine.rs")];
    own.iter().for_each(|path| fs::write(path, "// mine").unwrap());
    let part = builder(SHAPES).only(["circle"]).generate().unwrap();
    let stale = ["shapes/entities/mod.rs", "shapes/schema.rs", "shapes/entities/square.rs"];
    assert_eq!(relative(part.stale_files(out).unwrap(), out), stale);
    assert_eq!(relative(part.write(out).unwrap(), out), stale);
    assert!(!out.join(stale[2]).exists());

    builder(&SHAPES.replace("shapes", "forms")).generate().unwrap().write(out).unwrap();
    assert!(!out.join("shapes.rs").exists() && !out.join("shapes/types").exists());
    assert!(own.iter().all(|path| path.exists()));
}

#[test]
fn a_file_of_the_user_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("shapes.rs"), "// mine").unwrap();
    let error = builder(SHAPES).generate().unwrap().write(folder.path()).unwrap_err();
    assert!(error.to_string().contains("not written by expressgen"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn schema_errors_are_readable_from_a_build_script() {
    let error = builder(&SHAPES.replace("side : REAL", "side : circel")).generate().unwrap_err();
    let shown = format!("{error:?}");
    assert!(matches!(error, Error::Schema(_)));
    assert!(
        shown.contains("test.exp:4:")
            && shown.contains("side : circel")
            && shown.contains("`circle`"),
        "{shown}"
    );
}

#[test]
fn a_slip_in_a_rule_is_a_warning_and_is_counted() {
    let generated = builder(&SHAPES.replace("radius > 0", "missing(radius)")).generate().unwrap();
    let [count] = generated.rule_counts() else { panic!("one schema") };
    assert_eq!((generated.warnings().len(), count.declared, count.compiled), (1, 1, 0));
    assert_eq!(count.with_slips[0].0, "circle.positive");
    for (condition, is_slip) in [
        ("missing(radius)", true),
        ("SELF.girth > 0", true),
        ("'SHAPES.OVAL' IN TYPEOF(SELF)", false),
    ] {
        let generated = builder(&SHAPES.replace("radius > 0", condition)).generate().unwrap();
        assert_eq!(generated.warnings()[0].is_slip(), is_slip, "{condition}");
    }
}

#[test]
fn wrong_options_are_errors() {
    for (builder, message) in [
        (Builder::new(), "there is no schema"),
        (builder(SHAPES).only(["circel"]), "no schema declares `circel`; did you mean `circle`?"),
        (builder(SHAPES).rename("circle.side", "x"), "no schema declares `circle.side`"),
        (builder(SHAPES).rename("circle", "not a name"), "is not a Rust identifier"),
        (builder(SHAPES).attribute("*", "derive("), "is not a Rust attribute"),
        (builder(SHAPES).derive("*", "Eq Hash"), "is not a Rust attribute"),
        (builder(SHAPES).subtypes_of(["circel"]), "did you mean `circle`?"),
        (
            builder("SCHEMA s; TYPE t = REAL; END_TYPE; END_SCHEMA;").subtypes_of(["t"]),
            "`t` is no entity",
        ),
        (builder(SHAPES).runtime_path("a b"), "is not a Rust path"),
        (Builder::new().schema("absent.exp"), "absent.exp: "),
    ] {
        let error = builder.generate().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn declarations_may_have_the_names_of_reserved_words() {
    let text = "SCHEMA words; ENTITY String; END_ENTITY; ENTITY Self; END_ENTITY; ENTITY con; END_ENTITY; END_SCHEMA;";
    let generated = files(&builder(text).generate().unwrap());
    for (file, declaration) in [
        ("string.rs", "pub struct String_ "),
        ("self_.rs", "pub struct Self_ "),
        ("con_.rs", "pub struct Con "),
    ] {
        assert!(
            generated.iter().any(|(path, code)| path.ends_with(file) && code.contains(declaration)),
            "{file}"
        );
    }
}

#[test]
fn a_trait_that_the_user_derives_is_not_implemented_twice() {
    let text = "SCHEMA s; TYPE e = ENUMERATION OF (a, b); END_TYPE; TYPE c = SELECT (e); END_TYPE; END_SCHEMA;";
    let code = |builder: Builder| -> String {
        builder.generate().unwrap().files().map(|(_, code)| code).collect()
    };
    let plain = code(builder(text));
    assert!(plain.contains("implements [FromStr]") && plain.contains("implements [From]"));
    let own = code(
        builder(text).derive("e", "strum::EnumString, std::cmp::Ord").derive("c", "more::From"),
    );
    assert!(!own.contains("implements ["));
    assert!(own.contains("Eq, PartialOrd, Hash, strum::EnumString, std::cmp::Ord)]"), "{own}");
}

#[test]
fn a_path_is_bound_only_where_the_rule_would_read_it_first() {
    let code = |condition| {
        let generated = builder(&SHAPES.replace("radius > 0", condition)).generate().unwrap();
        generated.files().any(|(_, code)| code.contains("let radius = this.get(Circle::RADIUS);"))
    };
    assert!(code("(radius > 0) AND (radius < 9)"));
    assert!(!code("radius > 0"));
    assert!(!code("SIZEOF(USEDIN(SELF, '')) + radius < radius * 2"));
}

#[test]
fn the_deepest_expression_that_parses_is_generated() {
    let terms = vec!["radius"; expressgen_schema::limits::MAX_EXPRESSION_DEPTH - 8].join(" + ");
    let nested = format!("{}{terms}{} > 0", "ABS(".repeat(4), ")".repeat(4));
    assert_eq!(
        builder(&SHAPES.replace("radius > 0", &nested)).generate().unwrap().rule_counts()[0]
            .compiled,
        1
    );
}
