//! The jobs that read and validate models.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

use super::measure::{Cost, Runs, cost, cost_with_statuses, median};
use super::repeat::Template;
use super::table::{Figure, Target};
use super::{Bench, programs};
use crate::files;

/// Each with its schema, which ifc-validate reads its rules from.
pub const MODELS: [(&str, &str); 4] = [
    ("Office_A_20110811", "IFC2X3_TC1"),
    ("AC20-FZK-Haus", "IFC4_ADD2_TC1"),
    ("duplex", "IFC2X3_TC1"),
    ("SampleHouse4", "IFC4_ADD2_TC1"),
];
/// The programs take turns, so that a slow spell of the machine does not fall on one alone.
pub const ROUNDS: u32 = 11;
const READ_RUNS: u32 = 5;
pub const SLOW_ROUNDS: u32 = 3;
const READERS: [&str; 2] = ["openbim-step", "ifc-lite-core"];

impl Bench {
    pub(super) fn read(&mut self) -> anyhow::Result<()> {
        for (name, _) in MODELS {
            let (mut ours, mut theirs) = (Vec::new(), READERS.map(|_| Vec::new()));
            for _ in 0..ROUNDS {
                let read_speed = self.programs.read_speed()?;
                let (speed, instances) = self.speed(read_speed, name)?;
                ours.push(speed);
                for (peer, speeds) in READERS.iter().zip(&mut theirs) {
                    let command = self.programs.peer(peer)?;
                    let (speed, count) = self.speed(command, name)?;
                    ensure!(
                        count == instances,
                        "{name}: {peer} read {count} of {instances} instances"
                    );
                    speeds.push(speed);
                }
            }
            let theirs = READERS.into_iter().zip(theirs.map(median));
            let (peer, speed) = theirs.max_by(|a, b| a.1.total_cmp(&b.1)).context("no peer")?;
            let (ours, theirs) = (Figure(median(ours), "MB/s"), (peer, Figure(speed, "MB/s")));
            let work = format!("Read {name}, one thread");
            self.table.compare(&work, ours, theirs, Target::TimesMore(4.0));
        }
        Ok(())
    }

    /// The speed in MB/s and the number of instances, from a program that times itself.
    fn speed(&self, mut command: Command, name: &str) -> anyhow::Result<(f64, u64)> {
        let (model, output) = (self.model(name), self.output());
        cost(command.arg(&model).arg(READ_RUNS.to_string()), &output)?;
        let line = String::from_utf8(files::read(&output)?)?;
        let (seconds, instances) = line.trim().split_once(' ').context("no time was printed")?;
        Ok((size(&model)?.0 / seconds.parse::<f64>()?, instances.parse()?))
    }

    pub(super) fn against_ifc_validate(&mut self) -> anyhow::Result<()> {
        for (name, schema) in MODELS {
            let (model, schema) = (self.model(name), self.schema(&format!("ifc/{schema}")));
            let mut peer = self.programs.peer("ifc-validate")?;
            peer.args([&model, &schema]);
            // This fills the cache.
            self.validate_loaded(&model, &schema)?;
            let [mut compiled, mut loaded, mut theirs] = <[Runs; 3]>::default();
            for _ in 0..ROUNDS {
                compiled.add(self.validate(&model, 1, &self.output())?);
                loaded.add(self.validate_loaded(&model, &schema)?);
                theirs.add(cost(&mut peer, &self.output())?);
            }
            let theirs = theirs.median();
            for (back_end, ours, target) in [("compiled", compiled, 30.0), ("loaded", loaded, 12.0)]
            {
                let (work, ours) = (format!("Read and validate {name}, {back_end}"), ours.median());
                self.table.compare(
                    &format!("{work}, CPU time"),
                    Figure::seconds(ours.cpu),
                    ("ifc-validate", Figure::seconds(theirs.cpu)),
                    Target::TimesLess(target),
                );
                self.table.compare(
                    &format!("{work}, peak memory"),
                    Figure::megabytes(ours.memory),
                    ("ifc-validate", Figure::megabytes(theirs.memory)),
                    Target::AtMost(0.5),
                );
            }
        }
        Ok(())
    }

    pub(super) fn against_ifcopenshell(&mut self) -> anyhow::Result<()> {
        for (name, _) in MODELS {
            let mut command = self.validator(1)?;
            command.arg(self.model(name));
            let work = format!("Read and validate {name}, compiled, CPU time");
            self.against_script(&work, command, ("validate", &[&self.model(name)]), 200.0)?;
        }
        Ok(())
    }

    /// Ours validates the result too, which the Migrator does not.
    pub(super) fn against_migrator(&mut self) -> anyhow::Result<()> {
        let (source, result) = (self.model("duplex"), self.work.join("migrated.ifc"));
        let mut command = self.programs.expressgen()?;
        command.args(["migrate", "--to=IFC4"]).args([&source, &result]);
        let work = "Migrate duplex to IFC4, CPU time";
        self.against_script(work, command, ("migrate", &[&source, &result]), 50.0)
    }

    /// Holds a command against the script in xtask/peers that does its job with IfcOpenShell.
    fn against_script(
        &mut self,
        work: &str,
        mut command: Command,
        (job, arguments): (&str, &[&Path]),
        times_less: f64,
    ) -> anyhow::Result<()> {
        let mut peer = Command::new(programs::python_with_ifcopenshell(&self.work.join("venv"))?);
        peer.arg(crate::root().join(format!("xtask/peers/{job}_with_ifcopenshell.py")));
        peer.args(arguments);
        let [mut ours, mut theirs] = <[Runs; 2]>::default();
        for _ in 0..SLOW_ROUNDS {
            for _ in 0..SLOW_ROUNDS {
                ours.add(cost_with_statuses(&mut command, &self.output(), &[0, 1])?);
            }
            theirs.add(cost(&mut peer, &self.output())?);
        }
        let [ours, theirs] = [ours, theirs].map(|runs| Figure::seconds(runs.median().cpu));
        self.table.compare(work, ours, ("IfcOpenShell", theirs), Target::TimesLess(times_less));
        Ok(())
    }

    pub(super) fn large(&mut self, megabytes: u64) -> anyhow::Result<()> {
        let (small, large) = (self.repeated(megabytes / 10)?, self.repeated(megabytes)?);
        let schema = self.schema(&format!("ifc/{}", MODELS[0].1));
        let [mut tenth, mut one, mut two, mut loaded] = <[Runs; 4]>::default();
        let outputs = ["one-thread.json", "two-threads.json"].map(|name| self.work.join(name));
        for _ in 0..SLOW_ROUNDS {
            tenth.add(self.validate(&small, 1, &self.output())?);
            one.add(self.validate(&large, 1, &outputs[0])?);
            two.add(self.validate(&large, 2, &outputs[1])?);
            loaded.add(self.validate_loaded(&large, &schema)?);
        }
        let (small, large) = (size(&small)?, size(&large)?);
        let [tenth, one, two, loaded] = [tenth, one, two, loaded].map(|runs| runs.median());
        let time = |cost: Cost| Figure::seconds(cost.elapsed);

        let work = format!("Read and validate {large}, two threads");
        self.table.compare(&work, time(two), ("one thread", time(one)), Target::TimesLess(1.6));
        let is_same = files::read(&outputs[0])? == files::read(&outputs[1])?;
        self.table.same(&format!("Output for {large}, two threads"), "one thread", is_same);
        for (how, run, most) in
            [("compiled", one, 2.0), ("compiled, two threads", two, 2.0), ("loaded", loaded, 1.3)]
        {
            let (work, memory) =
                (format!("Peak memory for {large}, {how}"), Figure::megabytes(run.memory));
            self.table.compare(&work, memory, ("the file", large), Target::AtMost(most));
        }
        let work = format!("Read and validate {large}, one thread");
        self.table.compare(
            &work,
            time(one),
            (&small.to_string(), time(tenth)),
            Target::AtMost(11.0),
        );
        let work = format!("Read and validate {large}, loaded");
        self.table.compare(&work, time(loaded), ("compiled", time(one)), Target::AtMost(2.0));
        Ok(())
    }

    /// A model of about this size, made from the first.
    fn repeated(&self, megabytes: u64) -> anyhow::Result<PathBuf> {
        let name = MODELS[0].0;
        let path = self.work.join(format!("{name}-{megabytes}MB.ifc"));
        if !path.exists() {
            eprintln!("making {}", path.display());
            let source = files::read(&self.model(name))?;
            let template = Template::new(&source).context(name)?;
            files::write_whole(&path, |out| template.write(megabytes * 1_000_000, out))?;
        }
        Ok(path)
    }

    fn validator(&mut self, threads: u32) -> anyhow::Result<Command> {
        let mut command = self.programs.expressgen()?;
        command.args(["validate", "--format", "json", "--jobs", &threads.to_string()]);
        Ok(command)
    }

    fn validate(&mut self, model: &Path, threads: u32, output: &Path) -> anyhow::Result<Cost> {
        cost_with_statuses(self.validator(threads)?.arg(model), output, &[0, 1])
    }

    fn validate_loaded(&mut self, model: &Path, schema: &Path) -> anyhow::Result<Cost> {
        let mut command = self.validator(1)?;
        cost_with_statuses(command.arg("--schema").args([schema, model]), &self.output(), &[0, 1])
    }

    pub(super) fn model(&self, name: &str) -> PathBuf {
        self.corpus.join(format!("models/ifc/{name}.ifc"))
    }

    /// For output that is not kept.
    pub(super) fn output(&self) -> PathBuf {
        self.work.join("output")
    }
}

pub fn size(path: &Path) -> anyhow::Result<Figure> {
    Ok(Figure::megabytes(files::at(path, path.metadata())?.len()))
}
