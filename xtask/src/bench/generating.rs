//! The jobs that generate bindings and compile them. Times are on the clock.

use std::path::PathBuf;
use std::process::Command;

use expressgen_codegen::{Builder, Generated};
use expressgen_schema::Source;

use super::Bench;
use super::measure::{Cost, Runs, cost};
use super::table::{Figure, Target};
use crate::scratch::{self, Workspace};
use crate::{cargo, files};

const AP203: &str = "step/AP203";
const AP242: &str = "step/AP242";
pub const IFC: &str = "ifc/IFC4X3_ADD2";
const SUBSET: [&str; 2] = ["IfcSite", "IfcGeographicCRS"];
const GENERATE_RUNS: u32 = 5;
const MOST_MEGABYTES: f64 = 2000.0;

/// A way to compile bindings, with the seconds that it may take for IFC4X3_ADD2.
pub struct Step {
    pub name: &'static str,
    subcommand: &'static str,
    profile: &'static str,
    seconds: f64,
}

pub const CHECK: Step = Step { name: "Check", subcommand: "check", profile: "dev", seconds: 15.0 };
pub const DEBUG: Step =
    Step { name: "Debug build", subcommand: "build", profile: "dev", seconds: 30.0 };
pub const RELEASE: Step =
    Step { name: "Release build", subcommand: "build", profile: "release", seconds: 120.0 };

impl Bench {
    pub(super) fn generate(&mut self) -> anyhow::Result<()> {
        let [mut ap203, mut espr, mut ifc] = <[Runs; 3]>::default();
        for _ in 0..GENERATE_RUNS {
            ap203.add(self.generate_with_command(AP203)?);
            espr.add(self.generate_with_espr()?.0);
            ifc.add(self.generate_with_command(IFC)?);
        }
        let [ap203, espr, ifc] =
            [ap203, espr, ifc].map(|runs| Figure::seconds(runs.median().elapsed));
        self.table.compare("Generate AP203", ap203, ("espr, no rules", espr), Target::AtMost(1.0));
        self.table.limit("Generate IFC4X3_ADD2", ifc, 0.5);
        Ok(())
    }

    pub(super) fn generate_with_command(&mut self, schema: &str) -> anyhow::Result<Cost> {
        let command = self.programs.expressgen()?;
        self.generate_with(command, schema)
    }

    pub(super) fn generate_with(&self, mut command: Command, schema: &str) -> anyhow::Result<Cost> {
        // In a fresh folder, every file has to be written.
        let out = tempfile::tempdir_in(&self.work)?;
        command.arg("generate").arg(self.schema(schema)).arg("--out").arg(out.path());
        cost(&mut command, &self.output())
    }

    fn generate_with_espr(&mut self) -> anyhow::Result<(Cost, String)> {
        let (mut command, out) = (self.programs.peer("espr")?, self.work.join("espr.rs"));
        let cost = cost(command.arg(self.schema(AP203)).arg(&out), &self.output())?;
        Ok((cost, String::from_utf8(files::read(&out)?)?))
    }

    pub(super) fn build_script(&mut self) -> anyhow::Result<()> {
        const PACKAGE: &str = "timed_build_script";
        let mut workspace = Workspace::new(PACKAGE)?;
        let tables = format!("[build-dependencies]\n{}", scratch::dependency("codegen"));
        workspace.add(PACKAGE, &tables)?;
        let schema = files::canonical(&self.schema(IFC))?;
        let call = format!("expressgen_codegen::Builder::new().schema({schema:?}).build()");
        workspace.write(PACKAGE, "build.rs", &format!("fn main() {{ {call}.unwrap() }}"))?;
        workspace.write(PACKAGE, "src/lib.rs", "")?;
        let script = cargo::build(&mut workspace.cargo("build"))?.build_script(PACKAGE)?;

        let out = tempfile::tempdir_in(&self.work)?;
        let cost = cost(Command::new(script).env("OUT_DIR", out.path()), &self.output())?;
        let work = "Generate IFC4X3_ADD2 in a build.rs, default profile";
        self.table.limit(work, Figure::seconds(cost.elapsed), 5.0);
        Ok(())
    }

    pub(super) fn check_ap203(&mut self) -> anyhow::Result<()> {
        const PACKAGE: &str = "timed_espr";
        let ours = self.compile(&self.builder(AP203).generate()?, &CHECK)?;
        let mut workspace = Workspace::new(PACKAGE)?;
        let dependencies = files::read(&crate::root().join("xtask/peers/espr-output.toml"))?;
        workspace.add(PACKAGE, &format!("[dependencies]\n{}", str::from_utf8(&dependencies)?))?;
        let library = self.generate_with_espr()?.1;
        let theirs = self.compile_library(&workspace, PACKAGE, &library, &CHECK)?;

        let [ours, theirs] = [ours, theirs].map(|cost| Figure::seconds(cost.elapsed));
        self.table.compare("Check, AP203", ours, ("espr, no rules", theirs), Target::AtMost(0.5));
        Ok(())
    }

    pub(super) fn check_ifc(&mut self) -> anyhow::Result<()> {
        let whole = self.builder(IFC).generate()?;
        let whole_cost = self.compile_within_limits("IFC4X3_ADD2", &whole, &CHECK, 1.0)?;
        let subset = self.builder(IFC).only(SUBSET).generate()?;
        let subset_cost = self.compile(&subset, &CHECK)?;

        let size = |generated: &Generated| {
            Figure::megabytes(generated.files().map(|(_, code)| code.len() as u64).sum())
        };
        let times = [subset_cost, whole_cost].map(|cost| Figure::seconds(cost.elapsed));
        for (what, [subset, whole]) in [("Size", [size(&subset), size(&whole)]), ("Check", times)] {
            let work = format!("{what}, subset {}", SUBSET.join(","));
            self.table.compare(&work, subset, ("the whole", whole), Target::AtMost(0.25));
        }
        Ok(())
    }

    pub(super) fn build_ifc(&mut self) -> anyhow::Result<()> {
        let generated = self.builder(IFC).generate()?;
        for step in [DEBUG, RELEASE] {
            self.compile_within_limits("IFC4X3_ADD2", &generated, &step, 1.0)?;
        }
        Ok(())
    }

    /// Its limits are those of IFC4X3_ADD2, in proportion to the number of entities.
    pub(super) fn compile_ap242(&mut self, steps: &[Step]) -> anyhow::Result<()> {
        let generated = self.builder(AP242).generate()?;
        let scale = self.entities(AP242)? as f64 / self.entities(IFC)? as f64;
        for step in steps {
            self.compile_within_limits("AP242", &generated, step, scale)?;
        }
        Ok(())
    }

    fn compile_within_limits(
        &mut self,
        name: &str,
        generated: &Generated,
        step: &Step,
        scale: f64,
    ) -> anyhow::Result<Cost> {
        let (cost, work) = (self.compile(generated, step)?, format!("{}, {name}", step.name));
        self.table.limit(&work, Figure::seconds(cost.elapsed), step.seconds * scale);
        let memory = Figure::megabytes(cost.memory);
        self.table.limit(&format!("{work}, peak memory"), memory, MOST_MEGABYTES * scale);
        Ok(cost)
    }

    pub(super) fn compile(&self, generated: &Generated, step: &Step) -> anyhow::Result<Cost> {
        const PACKAGE: &str = "timed_bindings";
        let mut workspace = Workspace::new(PACKAGE)?;
        let library = workspace.add_bindings(PACKAGE, generated)?;
        self.compile_library(&workspace, PACKAGE, &library, step)
    }

    pub(super) fn compile_library(
        &self,
        workspace: &Workspace,
        package: &str,
        library: &str,
        step: &Step,
    ) -> anyhow::Result<Cost> {
        let run = |subcommand: &str, code: &str| {
            workspace.write(package, "src/lib.rs", code)?;
            let mut command = workspace.cargo(subcommand);
            command.args(["--quiet", "--profile", step.profile, "--package", package]);
            cost(&mut command, &self.output())
        };
        // The dependencies are built beforehand, and nothing of the package itself is cached.
        run(step.subcommand, "")?;
        run("clean", "")?;
        run(step.subcommand, library)
    }

    fn entities(&self, schema: &str) -> anyhow::Result<usize> {
        let path = self.schema(schema);
        let analysis = expressgen_schema::analyze(&[files::at(&path, Source::read(&path))?]);
        Ok(analysis.summaries.iter().map(|summary| summary.entities).sum())
    }

    pub(super) fn builder(&self, schema: &str) -> Builder {
        Builder::new().schema(self.schema(schema))
    }

    pub(super) fn schema(&self, name: &str) -> PathBuf {
        self.corpus.join(format!("schemas/{name}.exp"))
    }
}
