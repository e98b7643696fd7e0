//! From a model to a stream or a file.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::formats::part21;
use crate::formats::warnings::{self, Target};
use crate::layout::Layout;
use crate::{AnyModel, Error, Finding};

/// A form in which a model can be stored. Reading tells them apart by their content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISO 10303-21 text: `.ifc`, `.stp`, `.step`, `.p21`.
    Part21,
    /// Part 21 in a zip archive: `.ifczip`, `.stpz`, `.zip`. It needs the feature `zip`, with
    /// which gzip is read too.
    Zip,
    /// JSON with attributes by name: `.json`. It needs the feature `json`.
    Json,
    /// XML by ISO 10303-28, such as ifcXML: `.ifcxml`, `.xml`. It needs the feature `xml`.
    Xml,
}

impl Format {
    /// The format that a file's extension stands for, in any letter case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ifc" | "stp" | "step" | "p21" | "spf" => Some(Self::Part21),
            "ifczip" | "stpz" | "zip" => Some(Self::Zip),
            "json" => Some(Self::Json),
            "ifcxml" | "xml" => Some(Self::Xml),
            _ => None,
        }
    }

    pub(super) fn needs_feature(self) -> String {
        let feature = format!("{self:?}").to_ascii_lowercase();
        format!("this format needs the feature `{feature}` of expressgen-runtime")
    }
}

impl AnyModel {
    /// Writes the model. It warns of each damaged instance, which goes out as it came, of what the
    /// reader had to guess or pass over, of each reference to nothing, and of all that the format
    /// has no place for.
    ///
    /// # Errors
    /// If the output fails, or a program has set a value that no file can hold, such as NaN. Also
    /// if the model goes to or came from XML, and the bindings lack one of its entities.
    pub fn write(&self, mut output: impl Write, format: Format) -> Result<Vec<Finding>, Error> {
        self.write_to(&mut output, format)
    }

    /// Whether it was read with [`keep_layout`](crate::ReadOptions::keep_layout), and has the text.
    pub fn keeps_layout(&self) -> bool {
        matches!(self.read_log.layout, Layout::Kept(_))
    }

    /// From now on writes every record afresh, as if it had been read without its layout.
    pub fn forget_layout(&mut self) {
        self.read_log.layout = Layout::Free;
    }

    /// Hands the model the text that it was just read from, which is laid out as the writer does it.
    #[doc(hidden)]
    pub fn keep_strict_text(&mut self, text: Vec<u8>) {
        // What the reader had to put right is written afresh.
        if self.read_log.irregularities.is_empty() && self.read_log.findings.is_empty() {
            self.read_log.layout = Layout::Strict(text.into());
        }
    }

    fn write_to(&self, output: &mut dyn Write, format: Format) -> Result<Vec<Finding>, Error> {
        #[cfg(feature = "xml")]
        let losses = crate::formats::xml::losses(self)?;
        let mut output = BufWriter::with_capacity(1 << 16, output);
        let own = match format {
            Format::Part21 => part21::write(self, &mut output),
            #[cfg(feature = "zip")]
            Format::Zip => super::zip::write(self, &mut output),
            #[cfg(feature = "json")]
            Format::Json => crate::formats::json::write(self, &mut output).map(|()| Vec::new()),
            #[cfg(feature = "xml")]
            Format::Xml => crate::formats::xml::write(self, &mut output),
            #[allow(unreachable_patterns, reason = "it is reached when a feature is off")]
            format => Err(Error::Unwritable { message: format.needs_feature() }),
        }?;
        output.flush()?;
        #[cfg(feature = "xml")]
        let own = [losses, own].concat();
        let target = match format {
            Format::Part21 | Format::Zip => Target::Part21,
            Format::Json => Target::Json,
            Format::Xml => Target::Xml,
        };
        Ok([warnings::for_writing(self, target), own].concat())
    }

    /// Writes the model to a file, in the [`Format`] of its extension or else as Part 21.
    ///
    /// An existing file is replaced in one step, and is left as it was if anything fails.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Finding>, Error> {
        let path = path.as_ref();
        let format = Format::of_path(path).unwrap_or(Format::Part21);
        replace_file(path, &|file| self.write_to(file, format)).map_err(|error| error.in_file(path))
    }
}

fn replace_file<T>(path: &Path, fill: &dyn Fn(&mut File) -> Result<T, Error>) -> Result<T, Error> {
    // Through a symbolic link, it is the file behind it that is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&mut File::create(&target)?);
    }
    let (temporary, mut file) = create_beside(&target)?;
    let outcome = (|| {
        existing.map(|existing| file.set_permissions(existing.permissions())).transpose()?;
        let result = fill(&mut file)?;
        file.sync_all()?;
        drop(file);
        fs::rename(&temporary, &target)?;
        Ok(result)
    })();
    outcome.inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn create_beside(target: &Path) -> std::io::Result<(PathBuf, File)> {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    loop {
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        let path =
            target.with_file_name(format!(".expressgen-{}-{number}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|file| (path, file)),
        }
    }
}
