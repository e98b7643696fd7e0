//! Keys that are equal where two pieces of EXPRESS say the same, each in its own schema.

use expressgen_schema::model::{Expr, ExprKind, Schema, Underlying};
use expressgen_schema::tokens::{self, Kind};

/// Leaves out parentheses, `SELF` before attributes, and the names of query variables too.
pub(crate) fn of_expression(schema: &Schema, expr: &Expr) -> String {
    let (mut key, mut variables) = (String::new(), std::collections::HashMap::new());
    let mut number = |id| {
        let next = variables.len();
        *variables.entry(id).or_insert(next)
    };
    expr.visit(&mut |expr| {
        let name = |role: &str, name: &str| format!("{role} {}", name.to_ascii_lowercase());
        key += &match &expr.kind {
            ExprKind::Group(operand, _) if matches!(operand.kind, ExprKind::This) => return,
            ExprKind::Group(_, id) => name("group", &schema[*id].origin.name),
            ExprKind::String(text) => format!("{:?}", without_schema(schema, text)),
            ExprKind::Variable(id) => format!("variable {}", number(*id)),
            ExprKind::Query(query) => format!("query {}", number(query.variable.id)),
            ExprKind::Constant(id) => name("constant", &schema[*id].origin.name),
            ExprKind::Item(id, at) => match &schema[*id].underlying {
                Underlying::Enumeration { items, .. } => name("item", &items[*at]),
                _ => format!("item {at}"),
            },
            ExprKind::Population(id) => name("all", &schema[*id].origin.name),
            ExprKind::Attribute(_, id) => name("attribute", &schema[*id].name),
            ExprKind::AttributeByName(_, attribute) => name("attribute", attribute),
            ExprKind::Call(id, all) => {
                name(&format!("call {}", all.len()), &schema[*id].origin.name)
            }
            ExprKind::Construct(id, all) => {
                name(&format!("new {}", all.len()), &schema[*id].origin.name)
            }
            ExprKind::BuiltIn(function, _) => format!("{function:?}"),
            ExprKind::Operation(_, operator, _) => format!("{operator:?}"),
            ExprKind::Interval(it) => format!("interval {} {}", it.includes_low, it.includes_high),
            ExprKind::Aggregate(all) => {
                format!("{:?}", all.iter().map(|(_, times)| times.is_some()).collect::<Vec<_>>())
            }
            ExprKind::Index(..) => "index".to_owned(),
            ExprKind::Slice(..) => "slice".to_owned(),
            ExprKind::Not(_) => "not".to_owned(),
            ExprKind::Negate(_) => "negate".to_owned(),
            leaf => format!("{leaf:?}"),
        };
        key.push(';');
    });
    key
}

/// Leaves out layout, remarks and letter case.
pub(crate) fn of_text(schema: &Schema, text: &str) -> Vec<String> {
    let key = |(kind, token): (Kind, &str)| match (kind, token.strip_prefix('\'')) {
        (Kind::Space | Kind::Remark, _) => None,
        (Kind::String, Some(text)) => Some(format!("'{}", without_schema(schema, text))),
        _ => Some(token.to_ascii_lowercase()),
    };
    tokens::split(text).filter_map(key).collect()
}

/// `'IFC2X3.IFCSITE'` in one edition is `'IFC4.IFCSITE'` in the next.
fn without_schema(schema: &Schema, text: &str) -> String {
    let is_own = |name: &str| schema.blocks.iter().any(|it| it.name.eq_ignore_ascii_case(name));
    match text.split_once('.') {
        Some((name, rest)) if is_own(name) => format!("\0{}", rest.to_ascii_lowercase()),
        _ => text.to_owned(),
    }
}
