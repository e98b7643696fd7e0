//! Builds entities, types and constraints.

use super::builder::{Builder, Built, Children, Pair, check_name_count};
use super::{Fault, Rule};
use crate::ast::{
    AggregateKind, Aggregation, AttributeKind, AttributeName, Attributes, BaseType, Choices,
    Declaration, DefinedType, Entity, Name, SubtypeConstraint, Subtypes, Type, Underlying,
    UniqueRule, WhereRule, Width,
};
use crate::limits::MAX_TYPE_DEPTH;

impl Builder<'_> {
    pub fn declaration(&mut self, pair: Pair<'_>) -> Built<Declaration> {
        Ok(match pair.as_rule() {
            Rule::entity_decl => Declaration::Entity(self.entity(pair)?),
            Rule::type_decl => Declaration::Type(self.defined_type(pair)?),
            Rule::subtype_constraint_decl => {
                Declaration::SubtypeConstraint(self.subtype_constraint(pair))
            }
            _ => Declaration::Algorithm(self.algorithm(pair)?),
        })
    }

    fn entity(&mut self, pair: Pair<'_>) -> Built<Entity> {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let name = self.declared_name(&children.required());
        let is_abstract = children.flag(Rule::abstract_supertype);
        let subtypes = children.optional(Rule::supertype_rule).map(|clause| {
            let span = self.span(&clause);
            (self.subtypes(Children::of(clause).required()), span)
        });
        let supertypes = self.name_list(&mut children, Rule::subtype_declaration);
        let mut attributes = Vec::new();
        for rule in [Rule::explicit_attr, Rule::derived_attr, Rule::inverse_attr] {
            attributes.extend(children.each(rule, |pair| self.attributes(pair))?);
        }
        Ok(Entity {
            name,
            is_abstract,
            subtypes,
            supertypes,
            attributes,
            unique_rules: children.each(Rule::unique_rule, |pair| Ok(self.unique_rule(pair)))?,
            where_rules: self.where_rules(&mut children)?,
            span,
        })
    }

    fn name_list(&self, children: &mut Children<'_>, rule: Rule) -> Vec<Name> {
        let list = children.optional(rule);
        list.map_or_else(Vec::new, |list| self.names(&mut Children::of(list)))
    }

    fn subtypes(&self, pair: Pair<'_>) -> Subtypes {
        let rule = pair.as_rule();
        let combine = match rule {
            Rule::supertype_expression => Subtypes::AndOr,
            Rule::supertype_factor => Subtypes::And,
            Rule::one_of => Subtypes::OneOf,
            _ => return Subtypes::Entity(self.name(&pair)),
        };
        let mut operands: Vec<_> = Children::of(pair).map(|it| self.subtypes(it)).collect();
        if operands.len() == 1 && rule != Rule::one_of {
            return operands.remove(0);
        }
        combine(operands)
    }

    fn attributes(&mut self, pair: Pair<'_>) -> Built<Attributes> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut children = Children::of(pair);
        let mut names = Vec::with_capacity(1);
        loop {
            if let Some(pair) = children.optional_name() {
                names.push(plain_attribute(self.declared_name(&pair)));
            } else if let Some(pair) = children.optional(Rule::redeclared_attribute) {
                names.push(self.attribute_name(pair));
            } else {
                break;
            }
        }
        check_name_count(names.len(), span)?;
        let optional = children.flag(Rule::optional);
        let ty = self.ty(children.required())?;
        let kind = match rule {
            Rule::explicit_attr => AttributeKind::Explicit { optional },
            Rule::derived_attr => AttributeKind::Derived(self.expression(children.required())?),
            _ => {
                let first = self.name(&children.required());
                let (entity, attribute) = match self.optional_name(&mut children) {
                    Some(second) => (Some(first), second),
                    None => (None, first),
                };
                AttributeKind::Inverse { entity, attribute }
            }
        };
        Ok(Attributes { names, ty, kind, span })
    }

    fn attribute_name(&mut self, pair: Pair<'_>) -> AttributeName {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let first = self.name(&children.required());
        match self.optional_name(&mut children) {
            None => plain_attribute(first),
            Some(name) => AttributeName {
                group: Some(first),
                name,
                renamed: children.next().map(|pair| self.declared_name(&pair)),
                span,
            },
        }
    }

    fn label(&self, children: &mut Children<'_>) -> Option<Name> {
        let label = children.optional(Rule::rule_label_id);
        label.map(|pair| self.name(&pair))
    }

    fn unique_rule(&mut self, pair: Pair<'_>) -> UniqueRule {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        UniqueRule {
            label: self.label(&mut children),
            attributes: children.map(|pair| self.attribute_name(pair)).collect(),
            span,
        }
    }

    pub fn where_rules(&self, children: &mut Children<'_>) -> Built<Vec<WhereRule>> {
        children.each(Rule::domain_rule, |pair| {
            let span = self.span(&pair);
            let mut children = Children::of(pair);
            Ok(WhereRule {
                label: self.label(&mut children),
                condition: self.expression(children.required())?,
                span,
            })
        })
    }

    fn subtype_constraint(&mut self, pair: Pair<'_>) -> SubtypeConstraint {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        SubtypeConstraint {
            name: self.declared_name(&children.required()),
            entity: self.name(&children.required()),
            is_abstract: children.flag(Rule::abstract_supertype),
            total_over: self.name_list(&mut children, Rule::total_over),
            expression: children.next().map(|pair| self.subtypes(pair)),
            span,
        }
    }

    fn defined_type(&mut self, pair: Pair<'_>) -> Built<DefinedType> {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let name = self.declared_name(&children.required());
        let underlying = children.required();
        Ok(DefinedType {
            name,
            underlying: match underlying.as_rule() {
                Rule::enumeration_type => Underlying::Enumeration(self.choices(underlying)),
                Rule::select_type => Underlying::Select(self.choices(underlying)),
                _ => Underlying::Type(self.ty(underlying)?),
            },
            where_rules: self.where_rules(&mut children)?,
            span,
        })
    }

    fn choices(&self, pair: Pair<'_>) -> Choices {
        let mut children = Children::of(pair);
        Choices {
            is_extensible: children.flag(Rule::extensible),
            is_entities_only: children.flag(Rule::generic_entity),
            based_on: self.name_list(&mut children, Rule::based_on).pop(),
            names: self.names(&mut children),
        }
    }

    pub fn ty(&self, pair: Pair<'_>) -> Built<Type> {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let aggregations = children.each(Rule::aggregation_type, |it| self.aggregation(it))?;
        if aggregations.len() > MAX_TYPE_DEPTH {
            let message = format!("aggregates nest more than {MAX_TYPE_DEPTH} deep");
            return Err(Fault::new(span, message));
        }
        Ok(Type { aggregations, base: self.base_type(children.required())?, span })
    }

    fn aggregation(&self, pair: Pair<'_>) -> Built<Aggregation> {
        let mut children = Children::of(pair);
        let kind = match children.required().as_str() {
            "ARRAY" => AggregateKind::Array,
            "LIST" => AggregateKind::List,
            "BAG" => AggregateKind::Bag,
            "SET" => AggregateKind::Set,
            _ => AggregateKind::Any,
        };
        let label = self.optional_name(&mut children);
        let lower = self.optional_expression(&mut children)?;
        let upper = self.optional_expression(&mut children)?;
        Ok(Aggregation {
            kind,
            label,
            bounds: lower.zip(upper),
            optional: children.flag(Rule::optional),
            unique: children.flag(Rule::unique),
        })
    }

    fn base_type(&self, pair: Pair<'_>) -> Built<BaseType> {
        Ok(match pair.as_rule() {
            Rule::integer_type => BaseType::Integer,
            Rule::number_type => BaseType::Number,
            Rule::boolean_type => BaseType::Boolean,
            Rule::logical_type => BaseType::Logical,
            Rule::real_type => {
                let precision = self.optional_expression(&mut Children::of(pair))?;
                BaseType::Real(precision.map(Box::new))
            }
            Rule::string_type => BaseType::String(self.width(pair)?),
            Rule::binary_type => BaseType::Binary(self.width(pair)?),
            Rule::generic_type => {
                let mut children = Children::of(pair);
                if children.flag(Rule::generic_entity) {
                    BaseType::GenericEntity(self.optional_name(&mut children))
                } else {
                    BaseType::Generic(self.optional_name(&mut children))
                }
            }
            _ => BaseType::Named(self.name(&pair)),
        })
    }

    fn width(&self, pair: Pair<'_>) -> Built<Option<Box<Width>>> {
        let mut children = Children::of(pair);
        let length = self.optional_expression(&mut children)?;
        let fixed = children.flag(Rule::fixed);
        Ok(length.map(|length| Box::new(Width { length, fixed })))
    }
}

fn plain_attribute(name: Name) -> AttributeName {
    AttributeName { group: None, span: name.span, name, renamed: None }
}
