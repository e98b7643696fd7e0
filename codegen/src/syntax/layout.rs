//! Breaks code into lines much as rustfmt does. Each choice is made from widths alone and is never
//! taken back, so the time is linear however deeply a rule nests.

use super::{Kind, Syntax};

pub(crate) const LINE_WIDTH: usize = 100;
const INDENT: usize = 4;

impl Syntax {
    /// Appends it to `text` as whole lines.
    pub fn write(&self, text: &mut String, indent: usize) {
        let mut printer = Printer { line_start: text.len(), text };
        printer.margin(indent);
        printer.print(self, indent, 0);
        text.push('\n');
    }

    /// The width of its first line, if it can start on the line of the call that it is the last
    /// argument of.
    fn opening(&self) -> Option<u64> {
        match &self.kind {
            Kind::List { open, items, .. } if !items.is_empty() => Some(open.len() as u64),
            Kind::Closure(parameters, _) => Some(parameters.len() as u64 + 2),
            Kind::Block { head, .. } => Some(head.width + 2),
            Kind::Around(before, inner, _) => Some(before.len() as u64 + inner.opening()?),
            _ => None,
        }
    }

    fn is_closure(&self) -> bool {
        matches!(self.kind, Kind::Closure(..) | Kind::Block { .. })
    }

    fn is_array(&self) -> bool {
        matches!(self.kind, Kind::List { close: "]", .. })
    }
}

struct Printer<'t> {
    text: &'t mut String,
    line_start: usize,
}

fn fits(column: usize, width: u64) -> bool {
    column as u64 + width <= LINE_WIDTH as u64
}

impl Printer<'_> {
    fn column(&self) -> usize {
        self.text.len() - self.line_start
    }

    fn margin(&mut self, indent: usize) {
        self.text.extend(std::iter::repeat_n("    ", indent / INDENT));
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.line_start = self.text.len();
        self.margin(indent);
    }

    fn is_indented_beyond(&self, indent: usize) -> bool {
        self.text.as_bytes().get(self.line_start + indent) == Some(&b' ')
    }

    /// `tail` is the width of what has to follow on its last line.
    fn print(&mut self, syntax: &Syntax, indent: usize, tail: usize) {
        if fits(self.column() + tail, syntax.width) {
            return self.one_line(syntax);
        }
        match &syntax.kind {
            Kind::Word(word) => self.text.push_str(word),
            Kind::Lines(text) => self.lines(text, indent),
            Kind::Around(before, inner, after) => {
                self.text.push_str(before);
                self.print(inner, indent, tail + after.len());
                self.text.push_str(after);
            }
            Kind::List { open, items, close } => self.list((open, close), items, indent, tail),
            Kind::Chain(receiver, calls) => self.chain(receiver, calls, indent, tail),
            Kind::Operation(operands) => {
                self.print(&operands[0], indent, 0);
                self.each_on_a_line(&operands[1..], indent + INDENT, tail);
            }
            Kind::Closure(parameters, value) => {
                self.text.extend([parameters, " "]);
                self.braces(std::slice::from_ref(value), indent);
            }
            Kind::Arm(pattern, value) => {
                self.print(pattern, indent, 2);
                self.text.push(' ');
                self.braces(std::slice::from_ref(value), indent);
            }
            Kind::Block { head, statements, otherwise } => {
                self.print(head, indent, 2);
                if self.is_indented_beyond(indent) {
                    self.new_line(indent);
                } else if head.width > 0 {
                    self.text.push(' ');
                }
                self.braces(statements, indent);
                if let Some(otherwise) = otherwise {
                    self.text.push_str(" else ");
                    self.print(otherwise, indent, tail);
                }
            }
        }
    }

    /// A backslash at the end of a line makes Rust skip the margin of the next, up to its `\n`.
    fn lines(&mut self, text: &str, indent: usize) {
        self.text.push('"');
        for (number, line) in text.split('\n').enumerate() {
            if number > 0 {
                self.text.push('\\');
                self.new_line(indent);
                self.text.push_str("\\n");
            }
            let literal = format!("{line:?}");
            self.text.push_str(&literal[1..literal.len() - 1]);
        }
        self.text.push('"');
    }

    fn each_on_a_line(&mut self, all: &[Syntax], indent: usize, tail: usize) {
        for (count, syntax) in (1..).zip(all) {
            self.new_line(indent);
            self.print(syntax, indent, if count == all.len() { tail } else { 0 });
        }
    }

    fn braces(&mut self, statements: &[Syntax], indent: usize) {
        self.text.push('{');
        if !statements.is_empty() {
            self.each_on_a_line(statements, indent + INDENT, 0);
            self.new_line(indent);
        }
        self.text.push('}');
    }

    fn list(&mut self, (open, close): (&str, &str), items: &[Syntax], indent: usize, tail: usize) {
        self.text.push_str(open);
        let Some((last, others)) = items.split_last() else { return self.text.push_str(close) };
        let inside = indent + INDENT;
        let overflows = close == ")"
            && match others {
                [] => last.is_closure() || last.is_array() || !fits(inside + 1, last.width),
                _ => last.is_closure() && !others.iter().any(Syntax::is_closure),
            };
        let before_last: u64 = others.iter().map(|item| item.width + 2).sum();
        if overflows && last.opening().is_some_and(|it| fits(self.column(), before_last + it)) {
            for item in others {
                self.one_line(item);
                self.text.push_str(", ");
            }
            self.print(last, indent, tail + close.len());
        } else {
            let is_filled = close == "]" && items.iter().all(|it| matches!(it.kind, Kind::Word(_)));
            for (position, item) in items.iter().enumerate() {
                match is_filled && position > 0 && fits(self.column() + 2, item.width) {
                    true => self.text.push(' '),
                    false => self.new_line(inside),
                }
                self.print(item, inside, 1);
                self.text.push(',');
            }
            self.new_line(indent);
        }
        self.text.push_str(close);
    }

    fn chain(&mut self, receiver: &Syntax, calls: &[Syntax], indent: usize, tail: usize) {
        let Some((last, others)) = calls.split_last() else { return };
        let before_last = receiver.width + others.iter().map(|call| call.width).sum::<u64>();
        // The arguments of the last call have to be broken wherever it starts.
        if !fits(indent + INDENT + tail, last.width)
            && last.opening().is_some_and(|it| fits(self.column() + INDENT, before_last + it))
            && (others.is_empty() || before_last <= LINE_WIDTH as u64 / 2)
        {
            std::iter::once(receiver).chain(others).for_each(|part| self.one_line(part));
            return self.print(last, indent, tail);
        }
        let first_line = self.line_start;
        self.print(receiver, indent, 0);
        if self.line_start != first_line && !self.is_indented_beyond(indent) {
            self.each_on_a_line(calls, indent, tail);
        } else if self.column() <= indent + INDENT && fits(self.column(), calls[0].width) {
            self.one_line(&calls[0]);
            self.each_on_a_line(&calls[1..], indent + INDENT, tail);
        } else {
            self.each_on_a_line(calls, indent + INDENT, tail);
        }
    }

    fn one_line(&mut self, syntax: &Syntax) {
        match &syntax.kind {
            Kind::Word(word) => self.text.push_str(word),
            Kind::Lines(text) => self.text.push_str(&format!("{text:?}")),
            Kind::Around(before, inner, after) => {
                self.text.push_str(before);
                self.one_line(inner);
                self.text.push_str(after);
            }
            Kind::List { open, items, close } => {
                let padding = if *close == "}" && !items.is_empty() { " " } else { "" };
                self.text.extend([open, padding]);
                self.joined(items, ", ");
                self.text.extend([padding, close]);
            }
            Kind::Chain(receiver, calls) => {
                self.one_line(receiver);
                self.joined(calls, "");
            }
            Kind::Operation(operands) => self.joined(operands, " "),
            Kind::Closure(parameters, value) => {
                self.text.extend([parameters, " "]);
                self.one_line(value);
            }
            Kind::Arm(pattern, value) => {
                self.one_line(pattern);
                self.text.push(' ');
                self.one_line(value);
                self.text.push(',');
            }
            Kind::Block { .. } => unreachable!("a block is wider than any line"),
        }
    }

    fn joined(&mut self, all: &[Syntax], separator: &str) {
        for (position, syntax) in all.iter().enumerate() {
            self.text.push_str(if position > 0 { separator } else { "" });
            self.one_line(syntax);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Syntax, arguments};

    fn laid_out(syntax: &Syntax) -> String {
        let mut text = String::new();
        syntax.write(&mut text, 0);
        text.replace(&"x".repeat(60), "LONG")
    }

    fn long() -> Syntax {
        "x".repeat(60).into()
    }

    #[test]
    fn what_fits_stays_on_one_line() {
        let call = Syntax::call("f", arguments!["a", Syntax::closure("b", vec!["b".into()])]);
        assert_eq!(laid_out(&call.method("g", []).before(";")), "f(a, |b| b).g();\n");
    }

    #[test]
    fn arguments_and_calls_go_on_lines_of_their_own() {
        assert_eq!(laid_out(&Syntax::call("f", [long(), long()])), "f(\n    LONG,\n    LONG,\n)\n");
        let chain = Syntax::from("this").method("a", [long()]).method("b", [long()]);
        assert_eq!(laid_out(&chain), "this.a(LONG)\n    .b(LONG)\n");
    }

    #[test]
    fn a_last_closure_starts_on_the_line_of_its_call() {
        let body = long().operation("&&", long(), false);
        let call = Syntax::from("items").method("all", [Syntax::closure("it", vec![body])]);
        assert_eq!(laid_out(&call), "items.all(|it| {\n    LONG\n        && LONG\n})\n");
    }

    #[test]
    fn the_brace_after_a_broken_condition_has_its_own_line() {
        let head = long().operation("||", long(), false).after("if ");
        let otherwise = Syntax::block("", vec!["b".into()]);
        let choice = Syntax::block_or(head, vec!["a".into()], Some(otherwise));
        assert_eq!(laid_out(&choice), "if LONG\n    || LONG\n{\n    a\n} else {\n    b\n}\n");
    }
}
