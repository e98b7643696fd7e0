//! Building and running the `expressgen` command.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fmt;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use expressgen_store::{CACHE_VARIABLE, Store};
use serde::de::DeserializeOwned;

use crate::{cargo, files};

pub const TIME_LIMIT: Duration = Duration::from_secs(120);

pub type Words<'a> = [&'a dyn AsRef<OsStr>];

/// The command, with the schemas that it finds at run time. It never sees the user's.
#[derive(Clone)]
pub struct Expressgen {
    program: PathBuf,
    folder: Option<PathBuf>,
    schema: Option<PathBuf>,
}

impl Expressgen {
    pub fn at(program: &Path) -> anyhow::Result<Self> {
        Ok(Self { program: files::canonical(program)?, folder: None, schema: None })
    }

    /// The default build, with no schema but the embedded one.
    pub fn build(is_release: bool) -> anyhow::Result<Self> {
        Self::at(&build("--bin", "expressgen", None, is_release)?)
    }

    /// With this folder as `EXPRESSGEN_SCHEMAS`.
    pub fn finding_in(&self, folder: &Path) -> Self {
        Self { folder: Some(folder.to_owned()), ..self.clone() }
    }

    /// With `--schema` in every call.
    pub fn reading_with(&self, schema: Option<&Path>) -> Self {
        Self { schema: schema.map(Path::to_owned), ..self.clone() }
    }

    /// The standard output of a call that must end with one of `statuses`.
    pub fn run(&self, words: &Words<'_>, statuses: &[i32]) -> anyhow::Result<Vec<u8>> {
        let mut command = Command::new(&self.program);
        command.env("EXPRESSGEN_SCHEMAS", self.folder.as_deref().unwrap_or(Path::new("")));
        command.env(CACHE_VARIABLE, cargo::target_dir().join("schema-cache"));
        command.env(Store::VARIABLE, "").args(words);
        command.args(self.schema.iter().flat_map(|it| ["--schema".as_ref(), it.as_os_str()]));
        let subcommand = || format!("`{}`", words[0].as_ref().display());
        output(&mut command, TIME_LIMIT, statuses).with_context(subcommand)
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

/// Builds a program of the command's package, with the schemas of a folder built in. `kind` is
/// `--bin` or `--example`.
pub fn build(
    kind: &str,
    name: &str,
    built_in: Option<&Path>,
    is_release: bool,
) -> anyhow::Result<PathBuf> {
    let (profile, units) = if is_release { ("release", 16) } else { ("dev", 256) };
    let mut call = cargo::build_command(built_in);
    call.args([kind, name, "--profile", profile]);
    let mut set = |package: &str, setting: &str| {
        call.args(["--config", &format!("profile.{profile}.package.{package}.{setting}")]);
    };
    // Cargo keeps one build of a package for each profile setting, but not for each value of
    // EXPRESSGEN_SCHEMAS. With a setting of its own, neither build evicts another's bindings.
    let units = units + 1 + u32::from(built_in.is_some());
    set("expressgen-built-in", &format!("codegen-units={units}"));
    if !is_release {
        // Each of thousands of calls parses a schema.
        set("expressgen-schema", "opt-level=2");
    }
    let built = cargo::build(&mut call)?.executable(name)?;

    // The next build takes its place.
    let folder = cargo::target_dir().join("programs");
    let copy = folder.join(format!("{name}-{profile}-{units}{EXE_SUFFIX}"));
    files::at(&copy, fs::create_dir_all(&folder).and_then(|()| fs::copy(built, &copy)))?;
    Ok(copy)
}

#[derive(Debug)]
pub struct TimedOut(Duration);

impl fmt::Display for TimedOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it took more than {:?}", self.0)
    }
}

impl std::error::Error for TimedOut {}

/// The standard output of a call that must end in time, with one of `statuses`.
pub fn output(command: &mut Command, limit: Duration, statuses: &[i32]) -> anyhow::Result<Vec<u8>> {
    // Unlike pipes, files never fill up while the time limit is being watched.
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let mut child = command.spawn().with_context(|| command.get_program().display().to_string())?;

    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if start.elapsed() > limit {
            child.kill().and_then(|()| child.wait())?;
            bail!(TimedOut(limit));
        }
        std::thread::sleep(Duration::from_millis(2));
    };
    ensure!(
        status.code().is_some_and(|code| statuses.contains(&code)),
        "it ended with {status}: {}",
        String::from_utf8_lossy(&contents(errors)?).trim().lines().next().unwrap_or_default()
    );
    contents(output)
}

fn contents(mut file: File) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
