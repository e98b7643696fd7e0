//! Standard output, standard error and the exit status, the same for every command.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

use expressgen_schema::Diagnostic;
use serde::Serialize;

/// How a command ends. With several inputs, the worst counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    /// The input has errors.
    Faulty,
    /// The input could not be read, or the call is wrong.
    Unusable,
}

impl Status {
    pub fn fine_if(is_fine: bool) -> Self {
        if is_fine { Self::Fine } else { Self::Faulty }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For reading.
    #[default]
    Text,
    /// One object for each input, on a line.
    Json,
}

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
pub fn print(
    write: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

pub fn print_line(line: impl Display) -> io::Result<()> {
    print(|out| writeln!(out, "{line}"))
}

pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    print(|out| {
        value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Inert))?;
        writeln!(out)
    })
}

/// Also escapes the characters that JSON allows in a string, but that could steer a terminal.
struct Inert;

impl serde_json::ser::Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return out.write_all(text.as_bytes());
        }
        let steers = |c: char| {
            c.is_control()
                || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        for piece in text.split_inclusive(steers) {
            let mut characters = piece.chars();
            match characters.next_back().filter(|&last| steers(last)) {
                Some(last) => write!(out, "{}\\u{:04x}", characters.as_str(), u32::from(last))?,
                None => out.write_all(piece.as_bytes())?,
            }
        }
        Ok(())
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

pub fn complain(error: &anyhow::Error) {
    let lines: Vec<_> = format!("{error:#}").lines().map(printable).collect();
    note(format_args!("error: {}", lines.join("\n")));
}

pub fn show_diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let has_colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for diagnostic in diagnostics {
        note(format_args!("{}\n", diagnostic.render(has_colour)));
    }
}

/// Text from a file, with the characters that could steer a terminal escaped.
pub fn printable(text: &str) -> String {
    expressgen_runtime::Text::from(text).printable().to_string()
}

pub fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
