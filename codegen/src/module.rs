//! One generated file: items with blank lines between them, and the imports they need.

use std::collections::HashSet;
use std::ops::Range;

use crate::output::HEADER;
use crate::syntax::{LINE_WIDTH, Syntax};

#[derive(Default)]
pub(crate) struct Module {
    body: String,
    /// The stretches of `body` that are code, and not documentation or macro calls.
    code: Vec<Range<usize>>,
    defined: HashSet<String>,
}

impl Module {
    /// Adds an item under its Markdown.
    pub fn push(&mut self, doc: impl AsRef<str>, item: impl Into<Syntax>) {
        self.body.push('\n');
        self.push_documented(doc.as_ref(), &item.into(), 0);
    }

    /// Adds `head { members }`, where each member is a field, a variant or a method with its Markdown.
    pub fn push_with_members(
        &mut self,
        doc: impl AsRef<str>,
        head: String,
        members: impl IntoIterator<Item = (String, Syntax)>,
    ) {
        let mut members = members.into_iter().peekable();
        if members.peek().is_none() {
            return self.push(doc, head + " {}");
        }
        self.push(doc, head + " {");
        while let Some((doc, member)) = members.next() {
            self.push_documented(&doc, &member, 4);
            self.body.push_str(if member.is_block() && members.peek().is_some() {
                "\n"
            } else {
                ""
            });
        }
        self.body.push_str("}\n");
    }

    /// Adds `head = value;`, where the value is long and so starts on a line of its own.
    pub fn push_static(&mut self, doc: &str, head: impl AsRef<str>, value: Syntax) {
        self.push(doc, [head.as_ref(), " ="].concat());
        self.push_documented("", &value.before(";"), 4);
    }

    /// Adds lists of names, such as the arguments of a macro. They import nothing.
    pub fn push_text(&mut self, text: String) {
        self.body.extend(["\n", &text]);
    }

    /// Adds a call of one of the runtime's macros, with each clause on a line of its own.
    pub fn push_macro(
        &mut self,
        name: &str,
        head: &str,
        clauses: impl IntoIterator<Item = String>,
    ) {
        let clauses: String =
            clauses.into_iter().map(|it| format!("    {}\n", it.trim_start())).collect();
        self.push_text(match clauses.is_empty() {
            true => format!("rt::{name}!({head});\n"),
            false => format!("rt::{name}! {{\n    {head}\n{clauses}}}\n"),
        });
    }

    fn push_documented(&mut self, doc: &str, code: &Syntax, indent: usize) {
        let margin = &"    "[..indent];
        for line in doc.lines() {
            self.body.extend([margin, if line.is_empty() { "///" } else { "/// " }, line, "\n"]);
        }
        let start = self.body.len();
        code.write(&mut self.body, indent);
        self.code.push(start..self.body.len());
    }

    pub fn append(&mut self, other: Self) {
        let offset = self.body.len();
        self.body.push_str(&other.body);
        self.code.extend(other.code.iter().map(|range| range.start + offset..range.end + offset));
        self.defined.extend(other.defined);
    }

    /// Notes a name that must not be imported.
    pub fn define(&mut self, name: &str) {
        self.defined.insert(name.to_owned());
    }

    pub fn defined(&self) -> &HashSet<String> {
        &self.defined
    }

    /// The file's text. Of the names in `importable`, it imports from its parent those it uses.
    pub fn render(self, importable: &HashSet<String>) -> String {
        let code = self.code.iter().map(|range| &self.body[range.clone()]);
        let mut imports: Vec<_> = code.flat_map(first_segments).collect();
        imports.sort_unstable();
        imports.dedup();
        imports.retain(|&name| importable.contains(name) && !self.defined.contains(name));
        let imports = match imports.is_empty() {
            true => String::new(),
            false => format!("\n{};\n", list("use super::{", imports, "}", 0)),
        };
        [HEADER, "\n", &imports, &self.body].concat()
    }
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

/// A field or a variant that has `ty` in brackets. The crates that `expressgen new` makes keep a
/// checksum of these lines, so they break where those of the first release did.
pub(crate) fn member(open: &str, ty: &str, close: &str) -> Syntax {
    match [open, ty, close, ","].concat() {
        line if 4 + line.len() <= 89 => line.into(),
        _ => format!("{open}\n        {ty},\n    {close},").into(),
    }
}
