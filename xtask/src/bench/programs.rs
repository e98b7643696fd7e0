//! The programs that are measured, each built or installed when a job first needs it.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use expressgen_store::{CACHE_VARIABLE, Store};

use crate::cargo;

const IFCOPENSHELL_VERSION: &str = "0.9.0";

pub struct Programs {
    ifc_schemas: PathBuf,
    command: Option<PathBuf>,
    peers: Option<PathBuf>,
}

impl Programs {
    pub fn new(ifc_schemas: PathBuf, command: Option<PathBuf>) -> Self {
        Self { ifc_schemas, command, peers: None }
    }

    pub fn expressgen(&mut self) -> anyhow::Result<Command> {
        let mut command = Command::new(self.command_path()?);
        command.env(CACHE_VARIABLE, cargo::target_dir().join("schema-cache"));
        command.env(Store::VARIABLE, "").env_remove("EXPRESSGEN_SCHEMAS");
        Ok(command)
    }

    pub fn has_command(&self) -> bool {
        self.command.is_some()
    }

    pub fn back_end(&mut self) -> anyhow::Result<PathBuf> {
        Ok(self.command_path()?.with_file_name(format!("examples/back_end{EXE_SUFFIX}")))
    }

    pub fn read_speed(&mut self) -> anyhow::Result<Command> {
        let example = format!("examples/read_speed{EXE_SUFFIX}");
        let mut command = Command::new(self.command_path()?.with_file_name(example));
        command.env("RAYON_NUM_THREADS", "1");
        Ok(command)
    }

    fn command_path(&mut self) -> anyhow::Result<&Path> {
        match &mut self.command {
            Some(path) => Ok(path),
            unbuilt => {
                // In one call they get the same features, and so share the compiled bindings.
                let mut build = cargo::build_command(Some(&self.ifc_schemas));
                build.args(["--release", "--bin=expressgen", "--example=back_end"]);
                build.args(["--package=expressgen-built-in", "--example=read_speed"]);
                Ok(unbuilt.insert(cargo::build(&mut build)?.executable("expressgen")?))
            }
        }
    }

    /// The program in xtask/peers/, about to run the peer of this name.
    pub fn peer(&mut self, name: &str) -> anyhow::Result<Command> {
        let path = match &mut self.peers {
            Some(path) => path,
            unbuilt => {
                let mut build = cargo::cargo(&crate::root().join("xtask/peers"), "build");
                build.arg("--release").env("CARGO_TARGET_DIR", cargo::target_dir().join("bench"));
                unbuilt.insert(cargo::build(&mut build)?.executable("peers")?)
            }
        };
        let mut command = Command::new(path);
        command.arg(name);
        Ok(command)
    }
}

/// A Python that has IfcOpenShell: the one on the path, or else one in the folder `venv`.
pub fn python_with_ifcopenshell(venv: &Path) -> anyhow::Result<PathBuf> {
    let (system, own) = match cfg!(windows) {
        true => (PathBuf::from("python"), venv.join("Scripts/python.exe")),
        false => (PathBuf::from("python3"), venv.join("bin/python")),
    };
    if let Some(python) = [&system, &own].into_iter().find(|python| has_ifcopenshell(python)) {
        return Ok(python.clone());
    }
    run(Command::new(system).args(["-m", "venv"]).arg(venv))?;
    let requirement = format!("ifcopenshell=={IFCOPENSHELL_VERSION}.*");
    run(Command::new(&own).args(["-m", "pip", "install", "--quiet", "pytest", &requirement]))?;
    Ok(own)
}

/// Its EXPRESS rules need pytest.
fn has_ifcopenshell(python: &Path) -> bool {
    let probe = "import importlib.metadata as m; m.version('pytest'); \
        print(*m.version('ifcopenshell').split('.')[:3], sep='.')";
    let output = Command::new(python).args(["-c", probe]).stderr(Stdio::null()).output();
    output.is_ok_and(|output| output.stdout.trim_ascii() == IFCOPENSHELL_VERSION.as_bytes())
}

fn run(command: &mut Command) -> anyhow::Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
