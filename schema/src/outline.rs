//! The schemas that a file declares and imports, found far faster than by parsing it. It is shared
//! by expressgen's own crates and is no part of the stable interface.

use std::path::Path;

use memchr::memmem;

use crate::Source;
use crate::tokens::{Kind, split};

const END: &str = "END_SCHEMA";

/// The start of one `SCHEMA` block.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outline {
    /// The name, as spelt.
    pub name: String,
    /// The schemas after `USE FROM` and `REFERENCE FROM`.
    pub imports: Vec<String>,
}

/// The schemas of a file. A fragment without `SCHEMA` is named after the file.
pub fn outline(source: &Source) -> Vec<Outline> {
    if source.is_rules() {
        return Vec::new();
    }
    let (mut outlines, mut rest) = (Vec::new(), source.text());
    while let Some(outline) = head(rest) {
        outlines.push(outline);
        rest = if may_have_another(rest) { after_end(rest) } else { "" };
    }
    if outlines.is_empty() {
        let stem = Path::new(source.name()).file_stem().unwrap_or_default();
        outlines.push(Outline { name: stem.to_string_lossy().into_owned(), imports: Vec::new() });
    }
    outlines
}

/// Interface specifications come before all declarations, so only the first statements are read.
fn head(text: &str) -> Option<Outline> {
    let mut tokens = split(text).filter(|(kind, _)| !matches!(kind, Kind::Space | Kind::Remark));
    let mut statement = || -> Vec<_> {
        tokens.by_ref().map(|(_, token)| token).take_while(|&token| token != ";").collect()
    };
    let [keyword, name, ..] = statement()[..] else { return None };
    if !keyword.eq_ignore_ascii_case("SCHEMA") {
        return None;
    }
    let imports = std::iter::from_fn(|| match statement()[..] {
        [_, from, schema, ..] if from.eq_ignore_ascii_case("FROM") => Some(schema.to_owned()),
        _ => None,
    });
    Some(Outline { name: name.to_owned(), imports: imports.collect() })
}

/// Whether the word `SCHEMA` follows an `END_SCHEMA`, be they in remarks. Most files hold one schema,
/// and this is much faster than finding its end.
fn may_have_another(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has = |at: usize, word: &str| {
        bytes.get(at..at + word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()))
    };
    let first_end = |middle: &str| {
        let mut starts =
            memmem::find_iter(bytes, middle).filter_map(|at| at.checked_sub("EN".len()));
        starts.find(|&at| has(at, END))
    };
    let end = ["D_S", "d_s", "D_s", "d_S"].into_iter().filter_map(first_end).min();
    end.is_some_and(|end| (end + END.len()..bytes.len()).any(|at| has(at, "SCHEMA")))
}

/// What follows the next `END_SCHEMA;`.
fn after_end(text: &str) -> &str {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while let Some(gap) =
        bytes[at..].iter().position(|byte| matches!(byte, b'(' | b'-' | b'\'' | b'_'))
    {
        at += gap;
        let is_token_start = |start: usize| {
            let before = text[..start].chars().next_back();
            before.is_none_or(|it| !it.is_ascii_alphanumeric() && it != '_')
        };
        at += match bytes[at..] {
            [b'(', b'*', ..] | [b'-', b'-', ..] | [b'\'', ..] => {
                split(&text[at..]).next().map_or(1, |(_, token)| token.len())
            }
            [b'_', b'S' | b's', b'C' | b'c', ..] => {
                let start = at.saturating_sub("END".len());
                let mut tokens = split(text.get(start..).unwrap_or_default());
                if tokens.next().is_some_and(|it| it.1.eq_ignore_ascii_case(END))
                    && is_token_start(start)
                {
                    let gap: usize = tokens.take_while(|it| it.1 != ";").map(|it| it.1.len()).sum();
                    return text.get(start + END.len() + gap + 1..).unwrap_or_default();
                }
                1
            }
            _ => 1,
        };
    }
    ""
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlined(text: &str) -> Vec<String> {
        let outlines = outline(&Source::new("some/part.exp", text.as_bytes()));
        outlines.iter().map(|it| format!("{} {:?}", it.name, it.imports)).collect()
    }

    #[test]
    fn remarks_strings_and_longer_names_do_not_end_a_schema() {
        let text = "(* SCHEMA no; *) schema a 'v;1'; USE FROM b (x); reference from c;
            CONSTANT legend_schema : STRING := 'END_SCHEMA; SCHEMA no;'; END_CONSTANT; -- END_SCHEMA;
            end_schema (* ; *) ; SCHEMA b; END_SCHEMA";
        assert_eq!(outlined(text), [r#"a ["b", "c"]"#, "b []"]);
    }

    #[test]
    fn a_fragment_is_named_after_its_file() {
        assert_eq!(outlined("ENTITY e; END_ENTITY;"), ["part []"]);
    }
}
