//! One generated file: formatted items with blank lines between them, and the imports they need.

use std::collections::{BTreeSet, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::Error;
use crate::output::HEADER;

/// The width that prettyplease keeps to.
const LINE_WIDTH: usize = 89;

#[derive(Default)]
pub(crate) struct Module {
    items: Vec<Item>,
    defined: HashSet<String>,
}

enum Item {
    /// Markdown and code. Documentation stays out of the tokens, which are slow to parse and print.
    Rust(String, TokenStream),
    /// `head = value;`, where the value is long and so starts on a line of its own.
    Static(String, TokenStream),
    /// Lists of names, which prettyplease would put one on a line or, in a macro, not lay out.
    Text(String),
}

impl Module {
    pub fn push(&mut self, doc: impl Into<String>, item: TokenStream) {
        self.items.push(Item::Rust(doc.into(), item));
    }

    pub fn push_static(&mut self, head: impl Into<String>, value: TokenStream) {
        self.items.push(Item::Static(head.into(), value));
    }

    pub fn push_text(&mut self, text: String) {
        self.items.push(Item::Text(text));
    }

    pub fn append(&mut self, mut other: Self) {
        self.items.append(&mut other.items);
        self.defined.extend(other.defined);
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
        let (mut body, mut imports) = (String::new(), BTreeSet::new());
        for item in self.items {
            body.push('\n');
            match item {
                Item::Text(text) => {
                    imports.extend(importable.get("rt").filter(|_| text.starts_with("rt::")));
                    body.push_str(&text);
                }
                Item::Static(head, value) => {
                    let code = format!("{head} =\n{};\n", format_value(value)?);
                    imports.extend(first_segments(&code).filter_map(|name| importable.get(name)));
                    body.push_str(&code);
                }
                Item::Rust(doc, tokens) => {
                    for line in doc.lines() {
                        body.extend(["///", if line.is_empty() { "" } else { " " }, line, "\n"]);
                    }
                    let code = format(tokens)?;
                    imports.extend(first_segments(&code).filter_map(|name| importable.get(name)));
                    push_spaced(&mut body, &code);
                }
            }
        }
        imports.retain(|name| !self.defined.contains(*name));
        let imports = match imports.is_empty() {
            true => String::new(),
            false => format!("\n{};\n", list("use super::{", imports, "}", 0)),
        };
        Ok(format!("{HEADER}\n{imports}{body}"))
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

/// Appends code, with a blank line between a method and the documentation of the next.
fn push_spaced(out: &mut String, code: &str) {
    let mut previous = "";
    for line in code.lines() {
        if line.starts_with("    ///") && (previous == "    }" || previous.ends_with(';')) {
            out.push('\n');
        }
        out.extend([line, "\n"]);
        previous = line;
    }
}

/// The words in formatted code that start a path: not in strings or comments, nor after `::` or `.`.
fn first_segments(code: &str) -> impl Iterator<Item = &str> {
    let (bytes, mut at) = (code.as_bytes(), 0);
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (at, &bytes[at.min(bytes.len())..]);
            at += match rest {
                [] => return None,
                [b'/', b'/', ..] => rest.iter().position(|&byte| byte == b'\n')?,
                [b'"', text @ ..] => {
                    let mut is_escaped = false;
                    2 + text.iter().position(|&byte| {
                        let is_end = byte == b'"' && !is_escaped;
                        is_escaped = byte == b'\\' && !is_escaped;
                        is_end
                    })?
                }
                _ => rest.iter().take_while(|byte| is_word(byte)).count().max(1),
            };
            if is_word(&bytes[start])
                && !bytes[..start].ends_with(b"::")
                && !bytes[..start].ends_with(b".")
            {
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
