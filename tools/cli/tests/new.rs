//! `expressgen new` and `expressgen completions`.

mod workbench;

use std::fs;
use std::path::Path;
use std::process::Command;

use workbench::{Workbench, finish};

const FARM: &str =
    "SCHEMA farm; ENTITY plot; area : REAL; WHERE some : area > 0; END_ENTITY; END_SCHEMA;";

fn manifest(bench: &Workbench, folder: &str) -> String {
    fs::read_to_string(bench.path(folder).join("Cargo.toml")).unwrap()
}

#[test]
fn the_crate_builds_runs_and_notices_a_change() {
    let model = |area| {
        format!(
            "ISO-10303-21; HEADER; FILE_SCHEMA(('FARM')); ENDSEC; DATA; #1=PLOT({area}); ENDSEC; END-ISO-10303-21;"
        )
    };
    let bench = Workbench::with(&[("farm.exp", FARM), ("Cargo.toml", "[workspace]")]);
    bench.run("new plots --schema farm.exp", 0);
    bench.write("plots/good.stp", &model("2."));
    bench.write("plots/bad.stp", &model("0."));
    let cargo = |arguments: &str, status| {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(bench.path("plots"));
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
        command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("INSTA_UPDATE", "no");
        finish(command.env_remove("INSTA_WORKSPACE_ROOT"), status)
    };
    let log = cargo("test", 0);
    assert!(log.contains("test public_types ... ok") && !log.contains("warning: `plots`"), "{log}");
    cargo("run -- good.stp", 0);
    assert!(cargo("run -- bad.stp", 1).contains("plot.some"));

    bench.write("plots/schemas/farm.exp", &FARM.replace("REAL", "INTEGER"));
    assert!(cargo("test", 101).contains("pub area: i64"));
}

#[test]
fn the_embedded_schema_comes_with_a_valid_sample_and_a_short_snapshot() {
    let bench = Workbench::with(&[]);
    bench.run("new 3d.Site", 0);
    assert!(manifest(&bench, "3d.Site").contains("name = \"model-3d-site\""));
    bench.run("validate --strict 3d.Site/sample.ifc", 0);
    let snapshot = bench.path("3d.Site/tests/snapshots/snapshot__public_types.snap");
    let snapshot = fs::read_to_string(snapshot).unwrap();
    assert!(snapshot.contains("pub struct IfcSite {") && snapshot.lines().count() < 50);
}

#[test]
fn the_libraries_can_come_from_git_or_from_packages() {
    let bench = Workbench::with(&[("farm.exp", FARM)]);
    bench.run("new a --schema farm.exp --source https://example.org/x.git --rev abc", 0);
    assert!(
        manifest(&bench, "a").contains(r#"{ git = "https://example.org/x.git", rev = "abc" }"#)
    );

    for name in ["codegen", "runtime", "schema"] {
        let version = env!("CARGO_PKG_VERSION");
        let text = format!("[package]\nname = \"expressgen-{name}\"\nversion = \"{version}\"\n");
        bench.write(&format!("unpacked/{name}-package/Cargo.toml"), &text);
    }
    bench.run("new b --schema farm.exp --source unpacked", 0);
    let manifest = manifest(&bench, "b");
    assert!(manifest.split_once("[patch.crates-io]").unwrap().1.contains("schema-package"));
}

#[test]
fn a_wrong_call_writes_nothing() {
    let bench = Workbench::with(&[("full/notes.txt", "mine"), ("bad.exp", "SCHEMA bad; ENTITY")]);
    assert!(bench.run("new full", 2).contains("not empty"));
    assert_eq!(bench.path("full").read_dir().unwrap().count(), 1);
    bench.run("new bad.exp", 2);
    bench.run("new a --schema bad.exp", 1);
    assert!(bench.run("new a --source full", 2).contains("no checkout"));
    assert!(bench.run("new a --source file:///no/such/place", 2).contains("no such repository"));
    assert!(!bench.path("a").exists());
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(Workbench::with(&[]).run(&format!("completions {shell}"), 0).contains("code-page"));
    }
}
