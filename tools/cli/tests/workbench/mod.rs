//! A temporary folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub struct Workbench(tempfile::TempDir);

impl Workbench {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(path, text)| bench.write(path, text));
        bench
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, text: &str) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), text).unwrap();
    }

    /// The command, with a store in this folder and no schemas of the user's.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressgen"));
        command.env("EXPRESSGEN_STORE", self.path("store")).env_remove("EXPRESSGEN_SCHEMAS");
        command.env("EXPRESSGEN_CACHE", self.path("cache"));
        command.args(arguments.split(' ')).current_dir(self.path(""));
        command
    }

    /// Asserts the exit status, and returns standard output followed by standard error.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> String {
        finish(&mut self.command(arguments), status)
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}
