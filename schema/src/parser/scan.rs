//! The pass before the grammar: it sets remarks aside, tells keywords from names and refuses
//! nesting that would overflow the stack. Every byte keeps its offset.

use super::Fault;
use super::words::is_keyword;
use crate::ast::{Remark, Span};
use crate::limits::{MAX_NAME_LENGTH, MAX_NESTING};

/// Stands for any byte that EXPRESS has no use for.
const FOREIGN: u8 = b'#';

/// A file made ready for the grammar.
pub struct Scanned {
    /// ASCII, with blank remarks and strings, and only keywords in upper case.
    pub code: String,
    pub remarks: Vec<Remark>,
}

pub fn scan(text: &str) -> Result<Scanned, Fault> {
    let mut scanner = Scanner {
        text,
        code: text.as_bytes().to_vec(),
        remarks: Vec::new(),
        previous: Span::default(),
        brackets: 0,
        blocks: Vec::new(),
        first_long_string: None,
    };
    let mut position = 0;
    while position < text.len() {
        position = scanner.token(position)?;
    }
    Ok(Scanned {
        code: String::from_utf8(scanner.code).expect("only ASCII is left"),
        remarks: scanner.remarks,
    })
}

struct Scanner<'t> {
    text: &'t str,
    code: Vec<u8>,
    remarks: Vec<Remark>,
    /// The last token.
    previous: Span,
    brackets: usize,
    /// The keywords of the statements and declarations that are open.
    blocks: Vec<Span>,
    /// The first string that runs over a line end, which is where a quote is likely missing.
    first_long_string: Option<usize>,
}

impl Scanner<'_> {
    /// Handles what starts at `start` and returns its end.
    fn token(&mut self, start: usize) -> Result<usize, Fault> {
        let next = start + 1;
        let end = match (self.code[start], self.code.get(next)) {
            (b' ' | b'\n', _) => return Ok(next),
            (b'\t' | 0x0B | 0x0C, _) => {
                self.code[start] = b' ';
                return Ok(next);
            }
            (b'(', Some(b'*')) => return self.embedded_remark(start),
            (b'-', Some(b'-')) => return Ok(self.tail_remark(start)),
            (b'a'..=b'z' | b'A'..=b'Z', _) => self.word(start)?,
            (b'0'..=b'9', _) => self.number(start),
            (quote @ (b'\'' | b'"'), _) => self.string(start, quote)?,
            (b'(' | b'[' | b'{', _) => {
                self.brackets += 1;
                if self.brackets > MAX_NESTING {
                    let message = format!("brackets nest more than {MAX_NESTING} deep");
                    return Err(Fault::new(Span::new(start, next), message));
                }
                next
            }
            (b')' | b']' | b'}', _) => {
                self.brackets = self.brackets.saturating_sub(1);
                next
            }
            (b';', _) => {
                self.brackets = 0;
                next
            }
            (byte @ b'!'..=b'~', _) if byte != b'`' => next,
            _ => {
                self.code[start] = FOREIGN;
                next
            }
        };
        self.previous = Span::new(start, end);
        Ok(end)
    }

    fn skip_while(&self, mut position: usize, belongs: fn(u8) -> bool) -> usize {
        while position < self.code.len() && belongs(self.code[position]) {
            position += 1;
        }
        position
    }

    fn word(&mut self, start: usize) -> Result<usize, Fault> {
        let end = self.skip_while(start, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let span = Span::new(start, end);
        if end - start > MAX_NAME_LENGTH {
            let message = format!("this name is longer than {MAX_NAME_LENGTH} characters");
            return Err(Fault::new(span, message));
        }
        let word = &mut self.code[start..end];
        word.make_ascii_lowercase();
        if is_keyword(word) {
            word.make_ascii_uppercase();
            self.track_blocks(span)?;
        }
        Ok(end)
    }

    /// Keywords may be names too, so only those where a statement can start are counted.
    fn track_blocks(&mut self, keyword: Span) -> Result<(), Fault> {
        let word = |span: Span| &self.code[span.start..span.end];
        let opener: &[u8] = match (word(self.previous), word(keyword)) {
            (
                b"" | b";" | b":" | b"THEN" | b"ELSE" | b"BEGIN",
                b"IF" | b"REPEAT" | b"CASE" | b"BEGIN" | b"ALIAS" | b"FUNCTION" | b"PROCEDURE"
                | b"RULE" | b"ENTITY" | b"TYPE",
            ) => {
                self.blocks.push(keyword);
                if self.blocks.len() > MAX_NESTING {
                    let message =
                        format!("statements and declarations nest more than {MAX_NESTING} deep");
                    return Err(Fault::new(keyword, message));
                }
                return Ok(());
            }
            (b";" | b"THEN" | b"ELSE" | b"BEGIN" | b"OF", closer) => match closer {
                b"END" => b"BEGIN",
                [b'E', b'N', b'D', b'_', opener @ ..] => opener,
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        if let Some(open) = self.blocks.iter().rposition(|&it| word(it) == opener) {
            self.blocks.truncate(open);
        }
        Ok(())
    }

    fn number(&mut self, start: usize) -> usize {
        let is_digit = |byte: u8| byte.is_ascii_digit();
        let mut end = self.skip_while(start, is_digit);
        if self.code.get(end) == Some(&b'.') {
            end = self.skip_while(end + 1, is_digit);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.code[end..]
        {
            self.code[end] = b'E';
            end = self.skip_while(end + 2, is_digit);
        }
        end
    }

    fn string(&mut self, start: usize, quote: u8) -> Result<usize, Fault> {
        let mut position = start + 1;
        loop {
            match self.code.get(position) {
                None => {
                    let start = self.first_long_string.unwrap_or(start);
                    let span = Span::new(start, start + 1);
                    return Err(Fault::new(span, "this string has no closing quote"));
                }
                Some(&byte) if byte == quote => {
                    if quote != b'\'' || self.code.get(position + 1) != Some(&quote) {
                        break;
                    }
                    position += 1;
                }
                Some(b'\n') => _ = self.first_long_string.get_or_insert(start),
                Some(_) => {}
            }
            position += 1;
        }
        self.code[start + 1..position].fill(b'_');
        Ok(position + 1)
    }

    fn embedded_remark(&mut self, start: usize) -> Result<usize, Fault> {
        let mut depth = 1;
        let mut position = start + 2;
        while depth > 0 {
            match self.code[position..] {
                [b'(', b'*', ..] => (depth, position) = (depth + 1, position + 2),
                [b'*', b')', ..] => (depth, position) = (depth - 1, position + 2),
                [_, ..] => position += 1,
                [] => {
                    let span = Span::new(start, start + 2);
                    return Err(Fault::new(span, "this remark has no closing `*)`")
                        .with_help("remarks nest, so each `(*` inside it needs a `*)` too"));
                }
            }
        }
        self.remark(Span::new(start, position), position - 2);
        Ok(position)
    }

    fn tail_remark(&mut self, start: usize) -> usize {
        let end = self.skip_while(start, |byte| byte != b'\n');
        self.remark(Span::new(start, end), end);
        end
    }

    fn remark(&mut self, span: Span, text_end: usize) {
        let mut text = Span::new(span.start + 2, text_end);
        let tag = remark_tag(text.of(self.text));
        if let Some(tag) = tag {
            text.start += tag.len() + 2;
        }
        self.remarks.push(Remark { tag: tag.map(str::to_ascii_lowercase), text, span });
        self.code[span.start..span.end].fill(b' ');
    }
}

fn remark_tag(text: &str) -> Option<&str> {
    let (tag, _) = text.strip_prefix('"')?.split_once('"')?;
    let is_name = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphabetic())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    tag.split('.').all(is_name).then_some(tag)
}
