//! Building and running the `expressgen` command.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use serde::de::DeserializeOwned;

use crate::{cargo, files};

const TIME_LIMIT: Duration = Duration::from_secs(120);

pub type Words<'a> = [&'a dyn AsRef<OsStr>];

/// Which schemas the command is built with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Build {
    Embedded,
    /// The IFC schemas of the corpus, and AP214.
    Full,
}

#[derive(Clone)]
pub struct Expressgen(pub PathBuf);

impl Expressgen {
    pub fn build(build: Build, corpus: &Path, is_release: bool) -> anyhow::Result<Self> {
        let folder = cargo::target_dir().join("conformance");
        let schemas = folder.join("schemas");
        let (name, schemas, extra_units) = match build {
            Build::Embedded => ("embedded", None, 1),
            Build::Full => {
                stage_schemas(corpus, &schemas)?;
                ("full", Some(&*schemas), 2)
            }
        };
        // Cargo keeps one build of a package for each profile setting, but not for each value of
        // EXPRESSGEN_SCHEMAS. With a setting of its own, neither build evicts another's bindings.
        let (profile, units) = if is_release { ("release", 16) } else { ("dev", 256) };
        let setting = format!("profile.{profile}.package.expressgen-built-in.codegen-units");
        let mut call = cargo::build_command(schemas);
        call.args([
            "--profile",
            profile,
            "--config",
            &format!("{setting}={}", units + extra_units),
        ]);
        let built = cargo::build(&mut call)?.executable("expressgen")?;

        // The next build takes its place.
        let copy = folder.join(format!("expressgen-{name}{EXE_SUFFIX}"));
        files::at(&copy, fs::create_dir_all(&folder).and_then(|()| fs::copy(built, &copy)))?;
        Ok(Self(copy))
    }

    /// The standard output of a call that must end with one of `statuses`.
    pub fn run(&self, words: &Words<'_>, statuses: &[i32]) -> anyhow::Result<Vec<u8>> {
        // Unlike pipes, files never fill up while the time limit is being watched.
        let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut command = Command::new(&self.0);
        command.args(words).stdin(Stdio::null());
        command.stdout(output.try_clone()?).stderr(errors.try_clone()?);
        let mut child = command.spawn().with_context(|| self.0.display().to_string())?;

        let (subcommand, start) = (words[0].as_ref().display(), Instant::now());
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if start.elapsed() > TIME_LIMIT {
                child.kill().and_then(|()| child.wait())?;
                bail!("`{subcommand}` took more than {TIME_LIMIT:?}");
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        ensure!(
            status.code().is_some_and(|code| statuses.contains(&code)),
            "`{subcommand}` ended with {status}: {}",
            String::from_utf8_lossy(&contents(errors)?).trim().lines().next().unwrap_or_default()
        );
        contents(output)
    }

    /// What a call prints with `--format json`.
    pub fn json<T: DeserializeOwned>(
        &self,
        words: &Words<'_>,
        statuses: &[i32],
    ) -> anyhow::Result<T> {
        let output = self.run(&[words, &[&"--format=json"]].concat(), statuses)?;
        serde_json::from_slice(&output).context("the JSON output")
    }
}

fn stage_schemas(corpus: &Path, folder: &Path) -> anyhow::Result<()> {
    let mut sources = files::schemas_in(&corpus.join("schemas/ifc"))?;
    sources.push(corpus.join("schemas/step/AP214E3.exp"));
    for source in &sources {
        files::write_if_changed(&folder.join(files::name(source)), files::read(source)?)?;
    }
    for staged in files::schemas_in(folder)? {
        if !sources.iter().any(|source| source.file_name() == staged.file_name()) {
            files::at(&staged, fs::remove_file(&staged))?;
        }
    }
    Ok(())
}

fn contents(mut file: File) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
