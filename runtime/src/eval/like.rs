//! The pattern language of `LIKE` (ISO 10303-11, 12.2.5).

use super::spend;

/// Whether `text` matches `pattern`; `None` if the rule runs out of steps.
///
/// It follows every position that the pattern so far can reach, so it never backtracks.
pub(super) fn matches(text: &str, pattern: &str) -> Option<bool> {
    let text: Vec<char> = text.chars().collect();
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut symbols = pattern.chars();
    while let Some(mut symbol) = symbols.next() {
        spend(reached.len()).then_some(())?;
        let negated = symbol == '!';
        if negated {
            symbol = symbols.next().unwrap_or('!');
        }
        let escaped = (symbol == '\\').then(|| symbols.next().unwrap_or('\\'));
        let mut next = vec![false; reached.len()];
        let mut since_start = false;
        for at in 0..reached.len() {
            let current = text.get(at).copied();
            since_start |= reached[at];
            match symbol {
                '*' => next[at] = since_start,
                '&' => next[at] = since_start && current.is_none(),
                // A word, with the space after it unless the text ends.
                '$' => match current {
                    None => next[at] |= since_start,
                    Some(' ') => next[at + 1] = std::mem::take(&mut since_start),
                    Some(_) => {}
                },
                _ if reached[at] => {
                    if let Some(character) = current {
                        next[at + 1] = accepts(symbol, escaped, character) != negated;
                    }
                }
                _ => {}
            }
        }
        if !next.contains(&true) {
            return Some(false);
        }
        reached = next;
    }
    reached.last().copied()
}

fn accepts(symbol: char, escaped: Option<char>, character: char) -> bool {
    match symbol {
        '@' => character.is_alphabetic(),
        '^' => character.is_uppercase(),
        '?' => true,
        '#' => character.is_ascii_digit(),
        _ => character == escaped.unwrap_or(symbol),
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn each_symbol_matches_its_characters() {
        for (text, pattern, expected) in [
            ("Ab1", "^@#", true),
            ("ab1", "^@#", false),
            ("abc", "a?c", true),
            ("abc", "a*", true),
            ("abc", "*b", false),
            ("abc", "a&", true),
            ("red fox", "$fox", true),
            ("red fox", "$ fox", false),
            ("big red fox", "$fox", false),
            ("big red fox", "$$$", true),
            ("big red fox", "$$", false),
            ("a*", r"a\*", true),
            ("ab", r"a\*", false),
            ("ab", "a!#", true),
            ("a1", "a!#", false),
            ("", "", true),
        ] {
            assert_eq!(matches(text, pattern), Some(expected), "{text:?} LIKE {pattern:?}");
        }
    }
}
