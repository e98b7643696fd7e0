//! One generated file: formatted items with blank lines between them, and the imports they need.

use std::collections::HashSet;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::Error;
use crate::output::HEADER;

/// The width that prettyplease keeps to.
const LINE_WIDTH: usize = 89;

/// Items are formatted as they come, while their tokens are still in the cache.
#[derive(Default)]
pub(crate) struct Module {
    body: String,
    /// The stretches of `body` that are code, and not documentation or macro calls.
    code: Vec<Range<usize>>,
    defined: HashSet<String>,
    error: Option<Error>,
}

impl Module {
    /// Adds an item under its Markdown, which stays out of the tokens: those are slow to format.
    pub fn push(&mut self, doc: impl AsRef<str>, item: TokenStream) {
        self.push_with_members(doc, item, []);
    }

    /// Adds a struct, an enum or a trait, with the Markdown for each field, variant or method.
    pub fn push_with_members(
        &mut self,
        doc: impl AsRef<str>,
        item: TokenStream,
        member_docs: impl IntoIterator<Item = String>,
    ) {
        let code = self.unless_failed(format(item));
        self.body.push('\n');
        self.push_doc("", doc.as_ref());
        let (mut member_docs, mut start) = (member_docs.into_iter(), self.body.len());
        let (mut is_inside, mut previous) = (false, "");
        for line in code.lines() {
            let starts_member = is_inside
                && line
                    .strip_prefix("    ")
                    .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '_'));
            if let Some(doc) = starts_member.then(|| member_docs.next()).flatten() {
                self.code.push(start..self.body.len());
                self.body.push_str(if previous == "    }" { "\n" } else { "" });
                self.push_doc("    ", &doc);
                start = self.body.len();
            }
            self.body.extend([line, "\n"]);
            (is_inside, previous) = (is_inside || line.ends_with('{'), line);
        }
        self.code.push(start..self.body.len());
    }

    /// Adds `head = value;`, where the value is long and so starts on a line of its own.
    pub fn push_static(&mut self, head: impl AsRef<str>, value: TokenStream) {
        let (value, start) = (self.unless_failed(format_value(value)), self.body.len());
        self.body.extend(["\n", head.as_ref(), " =\n", &value, ";\n"]);
        self.code.push(start..self.body.len());
    }

    /// Adds lists of names, which prettyplease would put one on a line or, in a macro, not lay out.
    /// They import nothing.
    pub fn push_text(&mut self, text: String) {
        self.body.extend(["\n", &text]);
    }

    fn push_doc(&mut self, margin: &str, doc: &str) {
        for line in doc.lines() {
            self.body.extend([margin, if line.is_empty() { "///" } else { "/// " }, line, "\n"]);
        }
    }

    fn unless_failed(&mut self, code: Result<String, Error>) -> String {
        code.map_err(|error| self.error = Some(error)).unwrap_or_default()
    }

    pub fn append(&mut self, other: Self) {
        let offset = self.body.len();
        self.body.push_str(&other.body);
        self.code.extend(other.code.iter().map(|range| range.start + offset..range.end + offset));
        self.defined.extend(other.defined);
        self.error = self.error.take().or(other.error);
    }

    /// Notes a name that must not be imported.
    pub fn define(&mut self, name: &Ident) {
        self.defined.insert(name.to_string());
    }

    pub fn defined(&self) -> &HashSet<String> {
        &self.defined
    }

    /// The file's text. Of the names in `importable`, it imports from its parent those it uses.
    pub fn render(self, importable: &HashSet<String>) -> Result<String, Error> {
        let code = self.code.iter().map(|range| &self.body[range.clone()]);
        let mut imports: Vec<_> = code.flat_map(first_segments).collect();
        imports.sort_unstable();
        imports.dedup();
        imports.retain(|&name| importable.contains(name) && !self.defined.contains(name));
        let imports = match imports.is_empty() {
            true => String::new(),
            false => format!("\n{};\n", list("use super::{", imports, "}", 0)),
        };
        self.error.map_or_else(|| Ok([HEADER, "\n", &imports, &self.body].concat()), Err)
    }
}

fn format(tokens: TokenStream) -> Result<String, Error> {
    let file = syn::parse2(tokens).map_err(|error| {
        Error::Unsupported(format!(
            "the generated code does not parse, which is a fault in expressgen: {error}"
        ))
    })?;
    Ok(prettyplease::unparse(&file))
}

/// An expression, indented once, with a slice that is the only argument hugging its parentheses.
fn format_value(value: TokenStream) -> Result<String, Error> {
    let function = format(quote!(fn f() { #value }))?;
    let mut source = function.lines().skip(1).peekable();
    let (mut lines, mut open_slices) = (Vec::new(), Vec::new());
    while let Some(line) = source.next().filter(|&line| line != "}") {
        let (indent, dedent) = (line.len() - line.trim_start().len(), 4 * open_slices.len());
        let line = line.get(dedent..).unwrap_or(line);
        if line.ends_with('(') && source.next_if(|next| next.trim_start() == "&[").is_some() {
            open_slices.push(indent + 4);
            lines.push(format!("{line}&["));
        } else if line.trim_start() == "],"
            && open_slices.pop_if(|&mut open| open == indent).is_some()
        {
            let closing = source.next().unwrap_or_default().trim_start();
            lines.push(format!("{}{closing}", line.trim_end_matches(',')));
        } else {
            lines.push(line.to_owned());
        }
    }
    Ok(lines.join("\n"))
}

/// The words in formatted code that start a path: not in strings or comments, nor after `::` or `.`.
fn first_segments(code: &str) -> impl Iterator<Item = &str> {
    let (bytes, mut at) = (code.as_bytes(), 0);
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let run = move |from: usize, is_inside: &mut dyn FnMut(u8) -> bool| {
        bytes[from..]
            .iter()
            .position(|&byte| !is_inside(byte))
            .map_or(bytes.len(), |length| from + length)
    };
    std::iter::from_fn(move || {
        loop {
            at += bytes
                .get(at..)?
                .iter()
                .position(|&byte| is_word(byte) || byte == b'"' || byte == b'/')?;
            let start = at;
            at = match &bytes[start..] {
                [b'/', b'/', ..] => run(start, &mut |byte| byte != b'\n'),
                [b'/', ..] => start + 1,
                [b'"', ..] => {
                    let mut is_escaped = false;
                    1 + run(start + 1, &mut |byte| {
                        let is_inside = byte != b'"' || is_escaped;
                        is_escaped = byte == b'\\' && !is_escaped;
                        is_inside
                    })
                }
                rest => start + rest.iter().take_while(|&&byte| is_word(byte)).count(),
            };
            if is_word(bytes[start]) && !matches!(&bytes[..start], [.., b':', b':'] | [.., b'.']) {
                return Some(&code[start..at]);
            }
        }
    })
}

/// Items between brackets: on one line if they fit, else filling lines, as rustfmt lays out imports.
pub(crate) fn list(
    open: &str,
    items: impl IntoIterator<Item = impl ToString>,
    close: &str,
    indent: usize,
) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    let margin = " ".repeat(indent);
    let mut text = format!("{margin}{open}{}{close}", items.join(", "));
    if text.len() < LINE_WIDTH {
        return text;
    }
    text = format!("{margin}{open}");
    let mut column = usize::MAX;
    for item in items {
        if column.saturating_add(item.len() + 2) > LINE_WIDTH {
            text.extend(["\n", &margin, "   "]);
            column = indent + 3;
        }
        text.extend([" ", &item, ","]);
        column += item.len() + 2;
    }
    format!("{text}\n{margin}{close}")
}
