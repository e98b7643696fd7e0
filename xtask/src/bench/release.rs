//! The jobs that hold this checkout against the first release, which is taken from git.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Bench;
use super::generating::{CHECK, DEBUG, IFC};
use super::measure::{Cost, Runs, cost};
use super::models::{ROUNDS, SLOW_ROUNDS};
use super::table::{Figure, Target};
use crate::scratch::{self, Workspace};
use crate::{cargo, files};

const RELEASE: &str = "7f2982d";
const TWO_THIRDS: Target = Target::AtMost(0.667);

impl Bench {
    /// Each takes minutes, and so is run once.
    pub(super) fn cold_builds(&mut self) -> anyhow::Result<()> {
        let checkouts = [(crate::root().to_owned(), "now"), (self.release()?, RELEASE)];
        let (mut installs, mut first_commands) = (Vec::new(), Vec::new());
        for (checkout, name) in &checkouts {
            // Downloads are no part of the time.
            cost(cargo::cargo(checkout, "fetch").arg("--locked"), &self.output())?;
            installs.push(self.install(checkout, name)?);
            first_commands.push(self.first_command(checkout)?);
        }
        for (work, costs) in
            [("Cold `cargo install`", installs), ("The README's first command", first_commands)]
        {
            self.against_release(work, [costs[0], costs[1]], Target::AtMost(1.0));
        }
        Ok(())
    }

    pub(super) fn bindings_against_release(&mut self) -> anyhow::Result<()> {
        const PACKAGE: &str = "released_bindings";
        let (release, command) = (self.release()?, self.installed(RELEASE));
        if !command.exists() {
            self.install(&release, RELEASE)?;
        }
        let [mut ours, mut theirs] = <[Runs; 2]>::default();
        for _ in 0..ROUNDS {
            ours.add(self.generate_with_command(IFC)?);
            theirs.add(self.generate_with(Command::new(&command), IFC)?);
        }
        self.against_release("Generate IFC4X3_ADD2", [ours.median(), theirs.median()], TWO_THIRDS);

        let mut workspace = Workspace::new(PACKAGE)?;
        let runtime = scratch::dependency_in(&release, "runtime");
        workspace.add(PACKAGE, &format!("[dependencies]\n{runtime}"))?;
        let mut generate = Command::new(&command);
        generate.arg("generate").arg(self.schema(IFC));
        cost(generate.arg("--out").arg(workspace.bindings_folder(PACKAGE)), &self.output())?;
        let (generated, library) =
            (self.builder(IFC).generate()?, scratch::library(["ifc4x3_add2"]));
        for step in [CHECK, DEBUG] {
            let [mut ours, mut theirs] = <[Runs; 2]>::default();
            for _ in 0..SLOW_ROUNDS {
                ours.add(self.compile(&generated, &step)?);
                theirs.add(self.compile_library(&workspace, PACKAGE, &library, &step)?);
            }
            let work = format!("{}, IFC4X3_ADD2", step.name);
            self.against_release(&work, [ours.median(), theirs.median()], TWO_THIRDS);
        }
        Ok(())
    }

    fn against_release(&mut self, work: &str, costs: [Cost; 2], target: Target) {
        let [ours, theirs] = costs.map(|cost| Figure::seconds(cost.elapsed));
        self.table.compare(work, ours, (RELEASE, theirs), target);
    }

    /// The release's source.
    fn release(&self) -> anyhow::Result<PathBuf> {
        let folder = self.work.join(format!("source-{RELEASE}"));
        if !folder.exists() {
            let mut clone = Command::new("git");
            cost(clone.args(["clone", "--quiet"]).args([crate::root(), &folder]), &self.output())?;
        }
        let mut checkout = Command::new("git");
        cost(checkout.current_dir(&folder).args(["checkout", "--quiet", RELEASE]), &self.output())?;
        Ok(folder)
    }

    fn installed(&self, name: &str) -> PathBuf {
        self.work.join(format!("installed-{name}/bin/expressgen{EXE_SUFFIX}"))
    }

    /// Installs the default command of a checkout, from nothing.
    fn install(&self, checkout: &Path, name: &str) -> anyhow::Result<Cost> {
        let root = self.work.join(format!("installed-{name}"));
        if root.exists() {
            files::at(&root, fs::remove_dir_all(&root))?;
        }
        let mut install = default_build(checkout, "install", &root.join("target"));
        install.args(["--locked", "--path", "tools/cli", "--root"]).arg(&root);
        cost(&mut install, &self.output())
    }

    /// The README's line that generates the embedded schema's bindings and validates the sample.
    fn first_command(&self, checkout: &Path) -> anyhow::Result<Cost> {
        let target = tempfile::tempdir_in(&self.work)?;
        let run = || {
            let mut run = default_build(checkout, "run", target.path());
            run.args(["--bin", "expressgen", "--"]);
            run
        };
        let (mut generate, mut validate) = (run(), run());
        generate.args(["generate", "schema/ifc_site.exp", "--out"]).arg(target.path().join("out"));
        let first = cost(&mut generate, &self.output())?;
        let second = cost(validate.args(["validate", "samples/site.ifc"]), &self.output())?;
        Ok(Cost { elapsed: first.elapsed + second.elapsed, cpu: first.cpu + second.cpu, ..first })
    }
}

fn default_build(checkout: &Path, subcommand: &str, target: &Path) -> Command {
    let mut command = cargo::cargo(checkout, subcommand);
    command
        .env("CARGO_TARGET_DIR", target)
        .env("EXPRESSGEN_SCHEMAS", "")
        .env("EXPRESSGEN_STORE", "");
    command
}
