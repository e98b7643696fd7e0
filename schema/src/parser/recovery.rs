//! Finds where parsing can go on after a syntax error.

/// The offset of the first item after the one that starts at `start` and failed at `failure`.
pub fn next_item(code: &str, start: usize, failure: usize) -> usize {
    // What an algorithm declares is skipped with it, since its statements would follow.
    let mut open_algorithms = 0_usize;
    let mut words = words(code, start).peekable();
    while let Some((position, word)) = words.next() {
        let after = code[position + word.len()..].trim_ascii_start();
        let is_heading = after.starts_with(|c: char| c.is_ascii_alphabetic());
        let starts_item = match word {
            "ENTITY" | "TYPE" | "FUNCTION" | "PROCEDURE" | "RULE" | "SUBTYPE_CONSTRAINT"
            | "CONSTANT" | "SCHEMA" => is_heading,
            "USE" | "REFERENCE" => words.peek().is_some_and(|&(_, next)| next == "FROM"),
            "END_SCHEMA" => true,
            _ => false,
        };
        let is_outermost = open_algorithms == 0
            || position == failure
            || matches!(word, "RULE" | "SCHEMA" | "END_SCHEMA");
        if starts_item && is_outermost && position > start && position >= failure {
            return position;
        }
        match word {
            "FUNCTION" | "PROCEDURE" | "RULE" if is_heading => open_algorithms += 1,
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" => {
                open_algorithms = open_algorithms.saturating_sub(1);
            }
            _ => {}
        }
    }
    code.len()
}

fn words(code: &str, start: usize) -> impl Iterator<Item = (usize, &str)> {
    code[start..]
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .scan(start, |next, word| {
            let position = *next;
            *next += word.len() + 1;
            Some((position, word))
        })
        .filter(|(_, word)| !word.is_empty())
}
