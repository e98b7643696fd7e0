//! Puts a failure of the grammar into words.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::{Fault, Rule};
use crate::ast::Span;

/// What each rule's failure means. Where several failed at one place, the first here is named.
const EXPECTED: &[(Rule, &str)] = &[
    (Rule::no_end_entity, "an attribute, a rule or `END_ENTITY`"),
    (Rule::no_end_type, "a `WHERE` rule or `END_TYPE`"),
    (Rule::no_end_function, "a statement or `END_FUNCTION`"),
    (Rule::no_end_procedure, "a statement or `END_PROCEDURE`"),
    (Rule::no_end_rule, "a statement, a `WHERE` rule or `END_RULE`"),
    (Rule::no_end_constant, "a constant or `END_CONSTANT`"),
    (Rule::no_end_local, "a variable or `END_LOCAL`"),
    (Rule::no_end_subtype_constraint, "`END_SUBTYPE_CONSTRAINT`"),
    (Rule::no_end_if, "a statement or `END_IF`"),
    (Rule::no_end_repeat, "a statement or `END_REPEAT`"),
    (Rule::no_end_case, "a case label or `END_CASE`"),
    (Rule::no_end_alias, "a statement or `END_ALIAS`"),
    (Rule::no_end, "a statement or `END`"),
    (Rule::no_stmt, "a statement"),
    (Rule::no_declaration, "a declaration, such as `ENTITY` or `TYPE`"),
    (Rule::no_assign, "`:=`"),
    (Rule::no_head_end, "`;` after the heading"),
    (Rule::no_attribute_end, "`;` after the attribute"),
    (Rule::no_rule_end, "`;` after the rule"),
    (Rule::no_stmt_end, "`;` after the statement"),
    (Rule::no_type_end, "`;` after the type"),
    (Rule::no_semicolon, "`;`"),
    (Rule::no_close_list, "`,` or `)`"),
    (Rule::no_close, "`)`"),
    (Rule::no_close_square, "`]`"),
    (Rule::no_close_brace, "`}`"),
    (Rule::no_open, "`(`"),
    (Rule::no_colon, "`:`"),
    (Rule::no_dot, "`.` and an attribute"),
    (Rule::no_equals, "`=`"),
    (Rule::no_element_of, "`<*`"),
    (Rule::no_bar, "`|`"),
    (Rule::no_interval_op, "`<` or `<=`"),
    (Rule::no_for, "`FOR`"),
    (Rule::no_from, "`FROM`"),
    (Rule::no_of, "`OF`"),
    (Rule::no_then, "`THEN`"),
    (Rule::no_to, "`TO`"),
    (Rule::no_type, "a type"),
    (Rule::parameter_type, "a type"),
    (Rule::no_expression, "an expression"),
    (Rule::expression, "an expression"),
    (Rule::simple_expression, "an expression"),
    (Rule::element, "an expression"),
    (Rule::formal_parameter, "a parameter"),
];

/// Describes the failure of the item that starts at `offset`, and says where parsing stopped.
pub fn describe(error: &Error<Rule>, text: &str, code: &str, offset: usize) -> (Fault, usize) {
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
    let token = token_at(text, code, offset + start);
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        let fault = Fault::new(token, "this is nested too deeply for the parser");
        return (fault, token.start);
    };
    let expected = EXPECTED
        .iter()
        .find(|(rule, _)| positives.contains(rule))
        .map_or("a name", |&(_, words)| words);
    let found = match token.of(text) {
        "" => "the end of the file".to_owned(),
        word if word.starts_with(['\'', '"']) => "a string".to_owned(),
        word if word.starts_with(|c: char| c.is_ascii_graphic()) => {
            format!("`{}`", crate::diagnostic::abridged(word))
        }
        word => word.chars().map(|c| format!("the character U+{:04X}", u32::from(c))).collect(),
    };

    // A semicolon that is missing from the end of a line is shown there, not on the next.
    let previous_end = code[..token.start].trim_ascii_end().len();
    let is_on_later_line = text[previous_end..token.start].contains('\n');
    let span = if token.start == text.len() || expected.starts_with("`;`") && is_on_later_line {
        Span::new(previous_end, previous_end)
    } else {
        token
    };
    let message = format!("expected {expected}, found {found}");
    (Fault::new(span, message), token.start)
}

fn token_at(text: &str, code: &str, position: usize) -> Span {
    let rest = code[position..].trim_ascii_start();
    let start = code.len() - rest.len();
    let length = if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len())
    } else if rest.starts_with(":=") {
        2
    } else {
        text[start..].chars().next().map_or(0, char::len_utf8)
    };
    Span::new(start, start + length)
}
