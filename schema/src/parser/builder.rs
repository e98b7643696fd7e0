//! What the builders of all syntax nodes share, and the items of a file.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::words::is_reserved;
use super::{Fault, Rule};
use crate::ast::{Declaration, Import, Interface, Name, Span, Variables};
use crate::limits::MAX_NAMES_IN_LIST;

pub type Pair<'i> = pest::iterators::Pair<'i, Rule>;
pub type Built<T> = Result<T, Fault>;

/// What stands at the top level of a file.
pub enum Item {
    SchemaHead(Name, Option<String>),
    SchemaEnd,
    Interface(Interface),
    Constants(Vec<Variables>),
    Declaration(Box<Declaration>),
}

/// The children of a pair, taken from the left.
pub struct Children<'i>(Peekable<Pairs<'i, Rule>>);

impl<'i> Children<'i> {
    pub fn of(pair: Pair<'i>) -> Self {
        Self(pair.into_inner().peekable())
    }

    /// The next child, where the grammar leaves no doubt that there is one.
    pub fn required(&mut self) -> Pair<'i> {
        self.0.next().expect("the grammar requires this child")
    }

    pub fn peek(&mut self) -> Option<&Pair<'i>> {
        self.0.peek()
    }

    pub fn optional(&mut self, rule: Rule) -> Option<Pair<'i>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    pub fn flag(&mut self, rule: Rule) -> bool {
        self.optional(rule).is_some()
    }

    pub fn optional_name(&mut self) -> Option<Pair<'i>> {
        self.0.next_if(|pair| matches!(pair.as_rule(), Rule::simple_id | Rule::keyword))
    }

    /// Builds each of the next children that are of `rule`.
    pub fn each<T>(
        &mut self,
        rule: Rule,
        mut build: impl FnMut(Pair<'i>) -> Built<T>,
    ) -> Built<Vec<T>> {
        let mut nodes = Vec::new();
        while let Some(pair) = self.optional(rule) {
            // Nodes are large and mostly come alone, so room for the usual four is wasted.
            if nodes.is_empty() {
                nodes.reserve_exact(1);
            }
            nodes.push(build(pair)?);
        }
        Ok(nodes)
    }
}

impl<'i> Iterator for Children<'i> {
    type Item = Pair<'i>;

    fn next(&mut self) -> Option<Pair<'i>> {
        self.0.next()
    }
}

/// Turns the pairs of one item into its syntax tree.
pub struct Builder<'b> {
    /// The file as written; the pairs are of its scanned form.
    pub text: &'b str,
    /// Where the item starts in the file.
    pub offset: usize,
    pub reserved_names: &'b mut Vec<Span>,
}

impl Builder<'_> {
    pub fn item(&mut self, pair: Pair<'_>) -> Built<Item> {
        Ok(match pair.as_rule() {
            Rule::schema_head => {
                let mut children = Children::of(pair);
                let name = self.declared_name(&children.required());
                let version = children.next().map(|literal| self.string(&literal));
                Item::SchemaHead(name, version.transpose()?)
            }
            Rule::schema_end => Item::SchemaEnd,
            Rule::use_clause | Rule::reference_clause => Item::Interface(self.interface(pair)),
            Rule::constant_decl => Item::Constants(self.variable_block(pair)?),
            _ => Item::Declaration(Box::new(self.declaration(pair)?)),
        })
    }

    fn interface(&self, pair: Pair<'_>) -> Interface {
        let is_use = pair.as_rule() == Rule::use_clause;
        let mut children = Children::of(pair);
        let schema = self.name(&children.required());
        let imports = children.map(|import| {
            let mut names = Children::of(import);
            Import { name: self.name(&names.required()), alias: self.optional_name(&mut names) }
        });
        Interface { is_use, schema, imports: imports.collect() }
    }

    /// The span in the file, without the blanks that pest counts before an absent optional part.
    pub fn span(&self, pair: &Pair<'_>) -> Span {
        let span = pair.as_span();
        let start = self.offset + span.start();
        Span::new(start, start + span.as_str().trim_ascii_end().len())
    }

    pub fn name(&self, pair: &Pair<'_>) -> Name {
        let span = self.span(pair);
        Name::new(span.of(self.text), span)
    }

    /// The name of a declaration or an attribute, which should not be a reserved word.
    pub fn declared_name(&mut self, pair: &Pair<'_>) -> Name {
        let name = self.name(pair);
        if is_reserved(&name.key) {
            self.reserved_names.push(name.span);
        }
        name
    }

    pub fn optional_name(&self, children: &mut Children<'_>) -> Option<Name> {
        children.optional_name().map(|pair| self.name(&pair))
    }

    /// The names that come next.
    pub fn names(&self, children: &mut Children<'_>) -> Vec<Name> {
        std::iter::from_fn(|| self.optional_name(children)).collect()
    }
}

pub fn check_name_count(count: usize, span: Span) -> Built<()> {
    if count > MAX_NAMES_IN_LIST {
        let message = format!("more than {MAX_NAMES_IN_LIST} names share one type");
        return Err(Fault::new(span, message));
    }
    Ok(())
}
