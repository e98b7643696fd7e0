//! The jobs on schemas that are loaded at run time, and on CAD files.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use expressgen_store::CACHE_VARIABLE;

use super::Bench;
use super::generating::IFC;
use super::measure::{Runs, cost, median};
use super::models::{MODELS, ROUNDS, size};
use super::repeat::Template;
use super::table::{Figure, Target};
use crate::{back_ends, corpus, files};

const CAD_ROUNDS: u32 = 5;

impl Bench {
    pub(super) fn load(&mut self) -> anyhow::Result<()> {
        let [mut loading, mut generating] = <[Runs; 2]>::default();
        for _ in 0..ROUNDS {
            // The sample is so small that nearly all the time goes to the schema.
            let mut command = self.programs.expressgen()?;
            command
                .env(CACHE_VARIABLE, "")
                .arg("validate")
                .arg(crate::root().join("samples/site.ifc"));
            loading.add(cost(command.arg("--schema").arg(self.schema(IFC)), &self.output())?);
            generating.add(self.generate_with_command(IFC)?);
        }
        let [loading, generating] =
            [loading, generating].map(|it| Figure::seconds(it.median().elapsed));
        let generating = ("generating it", generating);
        self.table.compare("Load IFC4X3_ADD2, no cache", loading, generating, Target::AtMost(0.5));
        Ok(())
    }

    pub(super) fn loaded_against_compiled(&mut self) -> anyhow::Result<()> {
        let program = self.programs.back_end()?;
        for (name, schema) in MODELS {
            let (model, schema) = (self.model(name), self.schema(&format!("ifc/{schema}")));
            let [mut loaded, mut compiled] = [Vec::new(), Vec::new()];
            for _ in 0..ROUNDS {
                loaded.push(self.seconds(&program, "loaded", &schema, &model)?);
                compiled.push(self.seconds(&program, "compiled", &schema, &model)?);
            }
            let [loaded, compiled] = [loaded, compiled].map(median);
            let work = format!("Read and validate {name} after loading, one thread");
            let compiled = ("compiled", Figure::seconds(compiled));
            self.table.compare(&work, Figure::seconds(loaded), compiled, Target::AtMost(2.0));
        }
        Ok(())
    }

    pub(super) fn cad_loaded(&mut self) -> anyhow::Result<()> {
        // Unless the command is there already, a build without bindings is much quicker.
        let program = match self.programs.has_command() {
            true => self.programs.back_end()?,
            false => back_ends::program(&self.corpus, &[], true)?,
        };
        self.cad(&program, "loaded")
    }

    pub(super) fn cad_compiled(&mut self) -> anyhow::Result<()> {
        // With all the cases, this is the build of `back-ends --release`.
        let cases = corpus::read(&self.corpus, &corpus::MODELS)?;
        let program = back_ends::program(&self.corpus, &cases, true)?;
        self.cad(&program, "compiled")
    }

    /// Each CAD file against Office_A, and ten copies of its instances against one.
    fn cad(&mut self, program: &Path, back_end: &str) -> anyhow::Result<()> {
        let (office, office_schema) = MODELS[0];
        let (office, office_schema) =
            (self.model(office), self.schema(&format!("ifc/{office_schema}")));
        let tenfold = self.work.join("tenfold.stp");
        for case in corpus::read(&self.corpus, &["cad.jsonl"])? {
            let (name, source) = (files::name(&case.path), files::read(&case.path)?);
            let schema = case.schema.with_context(|| format!("{name} has no schema"))?;
            let template = Template::new(&source).with_context(|| name.clone())?;
            files::write_whole(&tenfold, |out| template.write_copies(10, out))?;

            let [mut theirs, mut once, mut ten] = [Vec::new(), Vec::new(), Vec::new()];
            for _ in 0..CAD_ROUNDS {
                theirs.push(self.seconds(program, back_end, &office_schema, &office)?);
                once.push(self.seconds(program, back_end, &schema, &case.path)?);
                ten.push(self.seconds(program, back_end, &schema, &tenfold)?);
            }
            let [theirs, once, ten] = [theirs, once, ten].map(median);
            let rate =
                |seconds: f64, path| anyhow::Ok(Figure(seconds * 1e3 / size(path)?.0, "ms/MB"));
            let work = format!("{name} ({}), {back_end}", size(&case.path)?);
            let theirs = ("Office_A", rate(theirs, &office)?);
            self.table.compare(&work, rate(once, &case.path)?, theirs, Target::AtMost(6.0));
            let (work, once) = (format!("{name} ten times, {back_end}"), Figure::seconds(once));
            self.table.compare(&work, Figure::seconds(ten), ("once", once), Target::AtMost(12.0));
        }
        Ok(())
    }

    /// The time of reading and validating on one thread, in a fresh process, without loading.
    fn seconds(
        &self,
        program: &Path,
        back_end: &str,
        schema: &Path,
        model: &Path,
    ) -> anyhow::Result<f64> {
        let mut command = Command::new(program);
        cost(
            command.env("RAYON_NUM_THREADS", "1").arg(back_end).args([schema, model]),
            &self.output(),
        )?;
        let output = String::from_utf8(files::read(&self.output())?)?;
        let (seconds, verdict) = output.split_once('\n').context("no time was printed")?;
        ensure!(!verdict.starts_with("refused"), "{}: {verdict}", model.display());
        Ok(seconds.parse()?)
    }
}
