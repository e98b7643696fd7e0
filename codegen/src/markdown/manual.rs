//! The pages given to `Builder::docs`, written again as Markdown that is safe in doc comments.

use std::path::PathBuf;

use expressgen_schema::manual::{self, Block, Span, Style, plain_text};

use super::{as_paragraph, code, code_block, escape_words, paragraphs};
use crate::Error;

pub(crate) struct Manual(manual::Manual);

impl Manual {
    pub fn read(folders: &[PathBuf]) -> Result<Self, Error> {
        manual::Manual::read(folders).map(Self).map_err(|(path, source)| Error::Io { path, source })
    }

    /// What the manual says of a declaration, or with `member` of its attribute, item or rule. The
    /// text may be put after other text on a line.
    pub fn about(&self, declaration: &str, member: Option<&str>) -> Option<String> {
        let page = self.0.page(declaration)?;
        let (first, rest) = match member {
            Some(name) => (page.member(name), &[][..]),
            None => (&page.definition[..], &page.sections[..]),
        };
        let gap = match first.first().or(rest.first())? {
            Block::Paragraph(_) | Block::Heading(..) => "",
            _ => "\n\n",
        };
        Some(format!("{gap}{}", paragraphs([Some(blocks(first)), Some(blocks(rest))])))
    }
}

fn blocks(all: &[Block]) -> String {
    paragraphs(all.iter().map(|one| Some(block(one))))
}

fn block(block: &Block) -> String {
    match block {
        // A real heading would claim what the generator writes after the manual's text.
        Block::Heading(_, spans) => {
            let title = Span { text: plain_text(spans), style: Style::Strong, address: None };
            as_paragraph(line(&[title]))
        }
        Block::Paragraph(spans) => as_paragraph(line(spans)),
        Block::Code(text) => code_block(text),
        Block::Quote(inner) => prefixed("> ", "> ", &blocks(inner)),
        Block::List(start, items) => {
            let item = |(index, item): (usize, &Vec<Block>)| {
                let number = start.map(|start| usize::from(start) + index);
                let marker = number.map_or("- ".to_owned(), |number| format!("{number}. "));
                prefixed(&marker, &" ".repeat(marker.len()), &blocks(item))
            };
            items.iter().enumerate().map(item).collect::<Vec<_>>().join("\n")
        }
        Block::Table(rows) => table(rows),
    }
}

fn prefixed(first: &str, others: &str, text: &str) -> String {
    let prefixes = std::iter::once(first).chain(std::iter::repeat(others));
    let lines = prefixes.zip(text.lines()).map(|(prefix, line)| format!("{prefix}{line}"));
    lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

fn table(rows: &[Vec<Vec<Span>>]) -> String {
    // A bar would end the cell even inside code, and what follows it would be markup.
    let cell = |spans: &Vec<Span>| {
        let without_bars = spans.iter().map(|span| Span {
            text: span.text.replace('|', "\u{2223}"),
            address: span.address.as_ref().map(|address| address.replace('|', "%7C").into()),
            style: span.style,
        });
        format!(" {} |", line(&without_bars.collect::<Vec<_>>()))
    };
    let mut lines: Vec<_> =
        rows.iter().map(|row| format!("|{}", row.iter().map(cell).collect::<String>())).collect();
    if let Some(head) = rows.first() {
        lines.insert(1, format!("|{}", "---|".repeat(head.len())));
    }
    lines.join("\n")
}

fn line(spans: &[Span]) -> String {
    let mut line = Line::default();
    for link in spans.chunk_by(|a, b| a.address == b.address) {
        link.iter().for_each(|span| line.span(span));
        if let Some(address) = link[0].address.as_deref().filter(|&to| to != plain_text(link)) {
            line.text += &format!(" ( {address} )");
        }
    }
    line.markup("");
    line.written.trim().to_owned()
}

/// Plain text is gathered before it is escaped, since its meaning depends on its neighbours.
#[derive(Default)]
struct Line {
    written: String,
    text: String,
}

impl Line {
    fn span(&mut self, Span { text, style, .. }: &Span) {
        // Stars count as marks only next to a letter or a digit.
        let is_edge = |character: char| !character.is_alphanumeric();
        let (start, core) =
            (text.len() - text.trim_start_matches(is_edge).len(), text.trim_matches(is_edge));
        match style {
            Style::Code if !text.trim().is_empty() => self.markup(&code(text)),
            Style::Emphasis | Style::Strong if !core.is_empty() && !text.contains("://") => {
                let mark = if *style == Style::Strong { "**" } else { "*" };
                self.text += &text[..start];
                self.markup(&format!("{mark}{}{mark}", escape_words(core)));
                self.text += &text[start + core.len()..];
            }
            _ => self.text += text,
        }
    }

    fn markup(&mut self, markup: &str) {
        for piece in [&escape_words(&std::mem::take(&mut self.text)), markup] {
            // Marks that touch would be read as one longer mark.
            if ['`', '*'].iter().any(|&c| self.written.ends_with(c) && piece.starts_with(c)) {
                self.written.push(' ');
            }
            self.written += piece;
        }
    }
}
