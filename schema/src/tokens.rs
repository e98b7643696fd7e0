//! Splits EXPRESS text into tokens, for the tools that compare it or show it. It is shared by
//! expressgen's own crates and is no part of the stable interface.

/// What a token is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// White space.
    Space,
    /// An embedded remark or a tail remark.
    Remark,
    /// A string literal with its quotes. One that holds `''` comes as two.
    String,
    /// A run of digits.
    Number,
    /// A keyword or a name.
    Word,
    /// Any other character.
    Symbol,
}

/// The tokens of any text. Joined, they are the text again.
pub fn split(mut text: &str) -> impl Iterator<Item = (Kind, &str)> {
    std::iter::from_fn(move || {
        let (kind, length) = first(text)?;
        let token;
        (token, text) = text.split_at(length);
        Some((kind, token))
    })
}

/// The text on one line, without remarks.
pub fn one_line(text: &str) -> String {
    let mut line = String::new();
    for (kind, token) in split(text) {
        match kind {
            Kind::Space | Kind::Remark if line.is_empty() || line.ends_with(' ') => {}
            Kind::Space | Kind::Remark => line.push(' '),
            _ => line.extend(token.chars().map(crate::diagnostic::printable_char)),
        }
    }
    line.trim_end().to_owned()
}

fn first(text: &str) -> Option<(Kind, usize)> {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    Some(match text.chars().next()? {
        '(' if text.starts_with("(*") => (Kind::Remark, remark_length(text.as_bytes())),
        '-' if text.starts_with("--") => (Kind::Remark, run(|c| c != '\n')),
        quote @ ('\'' | '"') => {
            (Kind::String, text[1..].find(quote).map_or(text.len(), |end| end + 2))
        }
        '0'..='9' => (Kind::Number, run(|c| c.is_ascii_digit())),
        c if c.is_whitespace() => (Kind::Space, run(char::is_whitespace)),
        'a'..='z' | 'A'..='Z' => (Kind::Word, run(|c| c.is_ascii_alphanumeric() || c == '_')),
        c => (Kind::Symbol, c.len_utf8()),
    })
}

/// Embedded remarks nest.
fn remark_length(text: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < text.len() {
        (at, depth) = match text[at..] {
            [b'(', b'*', ..] => (at + 2, depth + 1),
            [b'*', b')', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remarks_nest_and_do_not_start_in_strings() {
        assert_eq!(one_line("a (* b (* é *) c *)\n  + '(* --' -- d\n;"), "a + '(* --' ;");
        for unclosed in ["(* é", "'é", "(*)"] {
            assert_eq!(split(unclosed).map(|(_, token)| token).collect::<Vec<_>>(), [unclosed]);
        }
    }
}
