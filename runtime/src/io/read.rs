//! From bytes in any encoding and wrapping to a model.

use std::cell::Cell;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Format, Limited};
use crate::formats::{Find, identify, part21};
use crate::layout::{Charset, Layout, Original};
use crate::notation::ShortNames;
use crate::report::{Code, Position};
use crate::schema::Schema;
use crate::{AnyModel, Bindings, Error, Finding, Model};

/// Few files have records that are shorter than this on average. Room that goes unused is not touched.
const SHORT_RECORD: u64 = 40;

/// How to read a model, and the way to read one whose schema is not known in advance.
///
/// ```
/// # use expressgen_ifc_site as ifc;
/// let options = expressgen_runtime::ReadOptions::new().code_page("windows-1251")?;
/// let model = options.open("../samples/site.ifc", &[&ifc::SCHEMA])?;
/// assert_eq!(model.schema().name(), "ifc_site");
/// let typed: ifc::Model = model.try_into()?;
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ReadOptions {
    code_page: Option<&'static Encoding>,
    max_bytes: u64,
    expected_bytes: u64,
    short_names: Option<Arc<ShortNames>>,
    keeps_layout: bool,
    pub(super) any_schema: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            code_page: None,
            max_bytes: 16 << 30,
            expected_bytes: 0,
            short_names: None,
            keeps_layout: false,
            any_schema: false,
        }
    }
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file that is not UTF-8 in this encoding and not as Latin-1, for example
    /// `windows-1251` or `shift_jis`.
    ///
    /// # Errors
    /// If the WHATWG Encoding Standard has no such label.
    pub fn code_page(self, label: &str) -> Result<Self, Error> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::unreadable(format!(
                "`{label}` is no known code page; an example is windows-1251"
            ))
        })?;
        Ok(Self { code_page: Some(encoding), ..self })
    }

    /// Reads the short names that STEP allows in Part 21, as `CRTPNT` for `CARTESIAN_POINT`.
    /// Each line of `table` has a short and a long name, in either order. Long names are written.
    ///
    /// # Errors
    /// If a line is no such pair, or a short name stands for two long ones.
    pub fn short_names(self, table: impl AsRef<[u8]>) -> Result<Self, Error> {
        Ok(Self { short_names: Some(Arc::new(ShortNames::parse(table.as_ref())?)), ..self })
    }

    /// Refuses a model that is larger than this, once unzipped. The default is 16 GiB.
    #[must_use]
    pub fn max_bytes(self, max_bytes: u64) -> Self {
        Self { max_bytes, ..self }
    }

    /// Says about how long a stream is, which lowers the peak of memory on a large model and changes
    /// nothing else. [`open`](Self::open) knows that by itself.
    #[must_use]
    pub fn expected_bytes(self, expected_bytes: u64) -> Self {
        Self { expected_bytes, ..self }
    }

    /// Reads a file that names none of the schemas as if it were of the first.
    #[must_use]
    pub fn any_schema(self, any_schema: bool) -> Self {
        Self { any_schema, ..self }
    }

    /// Keeps the text of a Part 21 file with the model, so that writing Part 21 changes only what
    /// was edited. All other records, comments and line ends go out byte for byte, in the file's own
    /// encoding. It takes as much more memory as the file is large, and 16 bytes for each instance.
    ///
    /// ```
    /// use expressgen_runtime::{Format, ReadOptions};
    ///
    /// let (path, schemas) = ("../samples/site.ifc", [&expressgen_ifc_site::SCHEMA]);
    /// let model = ReadOptions::new().keep_layout(true).open(path, &schemas)?;
    /// let mut written = Vec::new();
    /// model.write(&mut written, Format::Part21)?;
    /// assert_eq!(written, std::fs::read(path)?);
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn keep_layout(self, keeps_layout: bool) -> Self {
        Self { keeps_layout, ..self }
    }

    /// Reads a file with the one of `schemas` that is closest to the schema it names.
    ///
    /// # Errors
    /// As for [`Model::open`](crate::Model::open).
    pub fn open(
        &self,
        path: impl AsRef<Path>,
        schemas: &[&'static Schema],
    ) -> Result<AnyModel, Error> {
        let path = path.as_ref();
        let model = File::open(path).map_err(Error::from).and_then(|file| {
            let size = file.metadata().map_or(0, |it| it.len());
            self.clone().expected_bytes(size).read(file, schemas)
        });
        model.map_err(|error| error.in_file(path))
    }

    /// Reads bytes or a stream, as [`open`](Self::open) reads a file.
    ///
    /// # Errors
    /// As for [`Model::open`](crate::Model::open).
    pub fn read(&self, input: impl Read, schemas: &[&'static Schema]) -> Result<AnyModel, Error> {
        self.read_with(input, |_| Ok(schemas.to_vec()))
    }

    /// As [`read`](Self::read), for schemas that are costly to get: `find` gives the candidates
    /// once the file has named what it needs.
    ///
    /// It gets the entries of `FILE_SCHEMA`. For XML it is called once before that, with what the
    /// root element names, which may be nothing.
    ///
    /// # Errors
    /// As for [`Model::open`](crate::Model::open), and whatever `find` returns.
    pub fn read_with<E: From<Error>>(
        &self,
        mut input: impl Read,
        find: impl Fn(&[String]) -> Result<Vec<&'static Schema>, E>,
    ) -> Result<AnyModel, E> {
        let failure = Cell::new(None);
        let find = |names: &[String]| {
            find(names).map_err(|error| {
                failure.set(Some(error));
                Error::unreadable("no schema was found")
            })
        };
        self.unwrap(&mut input, &find, false)
            .map_err(|error| failure.take().unwrap_or(error.into()))
    }

    fn unwrap(
        &self,
        input: &mut dyn Read,
        find: Find<'_>,
        is_unzipped: bool,
    ) -> Result<AnyModel, Error> {
        let complaint = format!("the model is larger than the limit of {} bytes", self.max_bytes);
        let mut input = Limited { input, left: self.max_bytes, complaint };
        let mut head = Vec::new();
        (&mut input).take(1024).read_to_end(&mut head)?;
        if matches!(head[..], [b'P', b'K', ..] | [0x1f, 0x8b, ..]) && !is_unzipped {
            input.read_to_end(&mut head)?;
            #[cfg(feature = "zip")]
            return match head[0] {
                b'P' => super::zip::read(head, |entry| self.unwrap(entry, find, true)),
                _ => super::gzip::read(&head, |model| self.unwrap(model, find, true)),
            };
            #[cfg(not(feature = "zip"))]
            return Err(Error::unreadable(Format::Zip.needs_feature()));
        }
        if !self.keeps_layout {
            return Ok(self.parse(head, &mut input, find)?.0);
        }
        let mut bytes = head.clone();
        input.read_to_end(&mut bytes)?;
        bytes.shrink_to_fit();
        let mut rest = &bytes[head.len()..];
        let (mut model, format, charset) = self.parse(head, &mut rest, find)?;
        model.read_log.layout = match format {
            Format::Part21 => {
                let mut records = Vec::with_capacity(model.len());
                records.extend(model.instances().filter_map(|it| Some((it.id(), it.position()?))));
                Layout::Kept(Arc::new(Original { bytes, charset, records }))
            }
            _ => Layout::Unavailable,
        };
        Ok(model)
    }

    /// Reads the model that starts with `head` and goes on in `input`.
    fn parse(
        &self,
        mut head: Vec<u8>,
        input: &mut dyn Read,
        find: Find<'_>,
    ) -> Result<(AnyModel, Format, Charset), Error> {
        let (charset, note) = self.decode(&mut head, input)?;
        if let Some(what) = identify::identify(&head[..head.len().min(1024)]) {
            return Err(Error::unreadable(format!("this is no model: the file is {what}")));
        }
        if identify::opens_conflict(&head) {
            return Err(identify::conflict_at(Position::START));
        }

        let start = |header| {
            let mut model = self.start(header, find)?;
            model.expect(self.expected_bytes.min(self.max_bytes) / SHORT_RECORD);
            Ok(model)
        };
        let format = match head.trim_ascii_start().first() {
            Some(b'{') => Format::Json,
            Some(b'<') => Format::Xml,
            _ => Format::Part21,
        };
        let mut model = match format {
            Format::Part21 => {
                part21::read(&mut head.chain(input), self.short_names.as_deref(), &start)?
            }
            #[cfg(feature = "json")]
            Format::Json => {
                input.read_to_end(&mut head)?;
                crate::formats::json::read(&head, &start)?
            }
            #[cfg(feature = "xml")]
            Format::Xml => crate::formats::xml::read(&mut head.chain(input), find, &start)?,
            format => return Err(Error::unreadable(format.needs_feature())),
        };
        model.read_log.findings.extend(note.map(|note| Finding::warning(Code::Encoding, note)));
        Ok((model, format, charset))
    }

    /// Leaves UTF-8 in `head`, which takes in all of `rest` if it has to be converted. Gives how
    /// it was converted, and what there is to warn of.
    fn decode(
        &self,
        head: &mut Vec<u8>,
        rest: &mut dyn Read,
    ) -> Result<(Charset, Option<String>), Error> {
        let (evident, mark) = match (Encoding::for_bom(head), &head[..]) {
            (Some((encoding, mark)), _) => (Some(encoding), mark),
            (None, [1..=127, 0, 1..=127, 0, ..]) => (Some(UTF_16LE), 0),
            (None, [0, 1..=127, 0, 1..=127, ..]) => (Some(UTF_16BE), 0),
            (None, _) => (None, 0),
        };
        head.drain(..mark);
        #[cfg(feature = "xml")]
        let declared = crate::formats::xml::declared_encoding(head).filter(|&it| it != UTF_8);
        #[cfg(not(feature = "xml"))]
        let declared = None;

        let mut note = (mark > 0).then(|| "the file starts with a byte order mark".to_owned());
        let (mut charset, mut is_ambiguous) = (Charset { mark, encoding: None }, false);
        if evident.or(self.code_page).or(declared).is_some_and(|encoding| encoding != UTF_8) {
            rest.read_to_end(head)?;
            let is_utf8 = str::from_utf8(head).is_ok();
            // A code page is for what is not UTF-8, but a declaration holds whatever the bytes are.
            let given = self.code_page.filter(|page| !is_utf8 || !page.is_ascii_compatible());
            if let Some(encoding) = evident.or(given).or(declared) {
                charset.encoding = Some(encoding);
                let name = encoding.name();
                is_ambiguous = evident.or(given).is_none() && is_utf8 && !head.is_ascii();
                let text = encoding.decode_without_bom_handling_and_without_replacement(head);
                let invalid = || Error::unreadable(format!("the file is not valid {name}"));
                *head = text.ok_or_else(invalid)?.into_owned().into_bytes();
                note = Some(match is_ambiguous {
                    true => {
                        format!("the file was read as {name}, as it declares, but is UTF-8 too")
                    }
                    false => format!("the file was read as {name}"),
                });
            }
        }
        // XML allows a byte order mark and any encoding.
        Ok((charset, note.filter(|_| is_ambiguous || !head.trim_ascii_start().starts_with(b"<"))))
    }
}

impl<S: Bindings> Model<S> {
    /// Reads a file in any supported format. [`ReadOptions`] has more choices.
    ///
    /// A model with faults still opens, and [`validate`](AnyModel::validate) lists them.
    ///
    /// # Errors
    /// If the file cannot be read, is cut short, defines an id twice or is of an unrelated schema.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        ReadOptions::new().open(path, &[S::description()]).map(Self::wrap)
    }

    /// Reads bytes or a stream, as [`open`](Self::open) reads a file.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn read(input: impl std::io::Read) -> Result<Self, Error> {
        ReadOptions::new().read(input, &[S::description()]).map(Self::wrap)
    }
}
