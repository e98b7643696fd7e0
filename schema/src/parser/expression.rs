//! Builds expressions from rows of operands and operators, by precedence climbing.

use super::builder::{Builder, Built, Children, Pair};
use super::{Fault, Rule};
use crate::ast::{Expr, ExprKind, Interval, Operator, Span, UnaryOperator};
use crate::limits::MAX_EXPRESSION_DEPTH;

impl Builder<'_> {
    pub fn expression(&self, pair: Pair<'_>) -> Built<Expr> {
        self.operation(&mut Children::of(pair), 0)
    }

    pub fn optional_expression(&self, children: &mut Children<'_>) -> Built<Option<Expr>> {
        let pair = children.optional(Rule::expression);
        pair.map(|pair| self.expression(pair)).transpose()
    }

    /// An actual parameter list and its span, if one comes next.
    pub fn arguments(&self, children: &mut Children<'_>) -> Built<Option<(Vec<Expr>, Span)>> {
        let Some(list) = children.optional(Rule::actual_parameter_list) else {
            return Ok(None);
        };
        let span = self.span(&list);
        let arguments = Children::of(list).map(|pair| self.expression(pair));
        Ok(Some((arguments.collect::<Built<_>>()?, span)))
    }

    fn operation(&self, row: &mut Children<'_>, least_precedence: u8) -> Built<Expr> {
        let mut left = self.simple_factor(row)?;
        while let Some((operator, precedence)) = row.peek().and_then(binary_operator)
            && precedence >= least_precedence
        {
            row.next();
            let right = self.operation(row, precedence + 1)?;
            let span = left.span.to(right.span);
            left = node(ExprKind::Operation(left.into(), operator, right.into()), span)?;
        }
        Ok(left)
    }

    pub fn simple_factor(&self, row: &mut Children<'_>) -> Built<Expr> {
        let mut prefixes = Vec::new();
        while let Some(prefix) = row.optional(Rule::unary_op) {
            prefixes.push(prefix);
        }
        let mut operand = self.primary(row)?;
        while let Some(Rule::attribute_qualifier | Rule::group_qualifier | Rule::index_qualifier) =
            row.peek().map(Pair::as_rule)
        {
            operand = self.qualified(operand, row.required())?;
        }
        for prefix in prefixes.iter().rev() {
            let operator = match prefix.as_str() {
                "+" => UnaryOperator::Plus,
                "-" => UnaryOperator::Minus,
                _ => UnaryOperator::Not,
            };
            let span = self.span(prefix).to(operand.span);
            operand = node(ExprKind::Unary(operator, operand.into()), span)?;
        }
        Ok(operand)
    }

    fn qualified(&self, operand: Expr, qualifier: Pair<'_>) -> Built<Expr> {
        let (rule, span) = (qualifier.as_rule(), operand.span.to(self.span(&qualifier)));
        let operand = Box::new(operand);
        let mut children = Children::of(qualifier);
        let kind = match rule {
            Rule::attribute_qualifier => ExprKind::Member(operand, self.name(&children.required())),
            Rule::group_qualifier => ExprKind::Group(operand, self.name(&children.required())),
            _ => ExprKind::Index(
                operand,
                self.expression(children.required())?.into(),
                self.optional_expression(&mut children)?.map(Box::new),
            ),
        };
        node(kind, span)
    }

    fn primary(&self, row: &mut Children<'_>) -> Built<Expr> {
        let pair = row.required();
        let mut span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::parenthesized => {
                let inner = self.expression(Children::of(pair).required())?;
                return Ok(Expr { span, ..inner });
            }
            Rule::self_ref => ExprKind::This,
            Rule::indeterminate => ExprKind::Indeterminate,
            Rule::number_literal => number(pair.as_str(), span)?,
            Rule::binary_literal => ExprKind::Binary(pair.as_str()[1..].to_owned()),
            Rule::logical_literal => ExprKind::Logical(match pair.as_str() {
                "UNKNOWN" => None,
                word => Some(word == "TRUE"),
            }),
            Rule::simple_string_literal | Rule::encoded_string_literal => {
                ExprKind::String(self.string(&pair)?)
            }
            Rule::aggregate_initializer => {
                let elements = Children::of(pair).map(|element| self.element(element));
                ExprKind::Aggregate(elements.collect::<Built<_>>()?)
            }
            Rule::interval => ExprKind::Interval(self.interval(pair)?),
            Rule::query_expression => {
                let mut children = Children::of(pair);
                ExprKind::Query(
                    self.name(&children.required()),
                    self.expression(children.required())?.into(),
                    self.expression(children.required())?.into(),
                )
            }
            _ => match self.arguments(row)? {
                Some((arguments, list)) => {
                    span = span.to(list);
                    ExprKind::Call(self.name(&pair), arguments)
                }
                None => ExprKind::Name(self.name(&pair)),
            },
        };
        node(kind, span)
    }

    fn element(&self, pair: Pair<'_>) -> Built<(Expr, Option<Expr>)> {
        let mut children = Children::of(pair);
        let value = self.expression(children.required())?;
        Ok((value, self.optional_expression(&mut children)?))
    }

    fn interval(&self, pair: Pair<'_>) -> Built<Box<Interval>> {
        let mut children = Children::of(pair);
        Ok(Box::new(Interval {
            low: self.expression(children.required())?,
            includes_low: children.required().as_str() == "<=",
            item: self.expression(children.required())?,
            includes_high: children.required().as_str() == "<=",
            high: self.expression(children.required())?,
        }))
    }

    /// The value of a simple or encoded string literal.
    pub fn string(&self, pair: &Pair<'_>) -> Built<String> {
        let span = self.span(pair);
        let literal = span.of(self.text);
        let contents = &literal[1..literal.len() - 1];
        if literal.starts_with('\'') {
            return Ok(contents.replace("''", "'"));
        }
        let characters = contents.as_bytes().chunks(8).map(encoded_character);
        characters.collect::<Option<_>>().ok_or_else(|| {
            Fault::new(span, "an encoded string holds eight hexadecimal digits for each character")
                .with_help("ordinary strings are written between single quotes")
        })
    }
}

fn encoded_character(digits: &[u8]) -> Option<char> {
    let digits: &[u8; 8] = digits.try_into().ok()?;
    let code =
        digits.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?));
    char::from_u32(code?)
}

fn number(literal: &str, span: Span) -> Built<ExprKind> {
    if literal.contains(['.', 'E']) {
        let value = literal.parse().ok().filter(|real: &f64| real.is_finite());
        let too_large = || Fault::new(span, "this number is too large for a 64-bit real");
        value.map(ExprKind::Real).ok_or_else(too_large)
    } else {
        let too_large = |_| Fault::new(span, "this integer is too large for 64 bits");
        literal.parse().map(ExprKind::Integer).map_err(too_large)
    }
}

/// The operator and its precedence, from ISO 10303-11, table 11.
fn binary_operator(pair: &Pair<'_>) -> Option<(Operator, u8)> {
    Some(match pair.as_str() {
        "**" => (Operator::Power, 3),
        "*" => (Operator::Multiply, 2),
        "/" => (Operator::Divide, 2),
        "DIV" => (Operator::Div, 2),
        "MOD" => (Operator::Mod, 2),
        "AND" => (Operator::And, 2),
        "||" => (Operator::Join, 2),
        "+" => (Operator::Add, 1),
        "-" => (Operator::Subtract, 1),
        "OR" => (Operator::Or, 1),
        "XOR" => (Operator::Xor, 1),
        "=" => (Operator::Equal, 0),
        "<>" => (Operator::NotEqual, 0),
        "<" => (Operator::Less, 0),
        "<=" => (Operator::LessOrEqual, 0),
        ">" => (Operator::Greater, 0),
        ">=" => (Operator::GreaterOrEqual, 0),
        ":=:" => (Operator::Same, 0),
        ":<>:" => (Operator::NotSame, 0),
        "IN" => (Operator::In, 0),
        "LIKE" => (Operator::Like, 0),
        _ => return None,
    })
}

/// Makes an expression, unless it is too deep for the passes that recurse over it.
fn node(kind: ExprKind, span: Span) -> Built<Expr> {
    let height_of = |expr: Option<&Expr>| expr.map_or(0, |expr| expr.height);
    let below = match &kind {
        ExprKind::Member(operand, _)
        | ExprKind::Group(operand, _)
        | ExprKind::Unary(_, operand) => operand.height,
        ExprKind::Operation(a, _, b) | ExprKind::Query(_, a, b) => a.height.max(b.height),
        ExprKind::Index(a, b, c) => a.height.max(b.height).max(height_of(c.as_deref())),
        ExprKind::Interval(it) => it.low.height.max(it.item.height).max(it.high.height),
        ExprKind::Call(_, arguments) => arguments.iter().fold(1, |most, it| most.max(it.height)),
        ExprKind::Aggregate(elements) => elements
            .iter()
            .fold(0, |most, (value, count)| most.max(value.height).max(height_of(count.as_ref()))),
        // It may turn out to be an attribute of `SELF`.
        ExprKind::Name(_) => 1,
        _ => 0,
    };
    if below >= MAX_EXPRESSION_DEPTH {
        let message = format!("this expression is more than {MAX_EXPRESSION_DEPTH} levels deep");
        return Err(Fault::new(span, message)
            .with_help("each operator or qualifier in a chain is a level; split the chain"));
    }
    Ok(Expr { kind, span, height: below + 1 })
}
