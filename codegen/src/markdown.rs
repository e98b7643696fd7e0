//! Text from schemas and manuals, made safe for doc comments: it never becomes a doctest, a link
//! or HTML.

mod manual;

pub(crate) use manual::Manual;

/// Without the characters that rustc refuses in comments, or that could steer a terminal.
fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter_map(|character| match character {
        '\n' => Some('\n'),
        '\t' => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        _ => (!character.is_control()).then_some(character),
    })
}

fn fence_for(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// A block that shows `text` as it is.
pub(crate) fn code_block(text: &str) -> String {
    let text: String = printable(text).collect();
    let fence = fence_for(&text, 3);
    let lines: Vec<_> = text.lines().map(str::trim_end).collect();
    format!("{fence}text\n{}\n{fence}", lines.join("\n"))
}

/// `text` as code within a line.
pub(crate) fn code(text: &str) -> String {
    let text: String =
        printable(text).map(|character| if character == '\n' { ' ' } else { character }).collect();
    let (fence, gap) = (fence_for(&text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{gap}{text}{gap}{fence}")
}

/// Plain text as Markdown that reads the same, in its paragraphs.
pub(crate) fn escape(text: &str) -> String {
    let text: String = printable(text).collect();
    let lines: Vec<_> = text.trim().lines().map(escape_line).collect();
    lines.join("\n")
}

fn escape_line(line: &str) -> String {
    as_paragraph(escape_words(&line.split_whitespace().collect::<Vec<_>>().join(" ")))
}

/// An address becomes code, since rustdoc warns of a bare one.
fn escape_words(text: &str) -> String {
    let escape = |word: &str| if word.contains("://") { code(word) } else { escape_word(word) };
    text.split(' ').map(escape).collect::<Vec<_>>().join(" ")
}

fn as_paragraph(mut line: String) -> String {
    // What would start a list, a heading or a rule.
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    match line.as_bytes().get(digits) {
        Some(b'.' | b')') if digits > 0 => line.insert(digits, '\\'),
        Some(b'-' | b'+' | b'=' | b'#') if digits == 0 => line.insert(0, '\\'),
        _ => {}
    }
    line
}

fn escape_word(word: &str) -> String {
    let mut escaped = String::with_capacity(word.len());
    let is_inside = |at: usize| {
        word[..at].ends_with(char::is_alphanumeric)
            && word[at + 1..].starts_with(char::is_alphanumeric)
    };
    for (at, character) in word.char_indices() {
        if "\\`*[]<>&|~".contains(character) || (character == '_' && !is_inside(at)) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Paragraphs with blank lines between them, leaving out those that are missing.
pub(crate) fn paragraphs(all: impl IntoIterator<Item = Option<String>>) -> String {
    let present: Vec<_> =
        all.into_iter().flatten().filter(|paragraph| !paragraph.is_empty()).collect();
    present.join("\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        assert_eq!(escape("SET [1:?] <b>of</b> a_b _c_"), r"SET \[1:?\] \<b\>of\</b\> a_b \_c\_");
        assert_eq!(
            escape("    indented\n- item\n1. one\n```"),
            "indented\n\\- item\n1\\. one\n\\`\\`\\`"
        );
        assert_eq!(escape("see http://example.org/a\u{202e}"), "see `http://example.org/a`");
        assert_eq!(code_block("a ``` b"), "````text\na ``` b\n````");
    }
}
