//! Lowers entities and defined types to their tables.

use super::conformity::conforms;
use super::ir::Repr;
use super::tables::{
    Aggregation, Attribute, Bound, DefinedType, Entity, Lowered, Origin, Rule, SubtypeConstraint,
    Subtypes, Type, Underlying, UniqueRule, Width,
};
use super::{Context, calls, logic, whole_of, xml};
use crate::model::{
    self, AggregateKind, AttributeKind, BlockId, ConstantId, EntityId, Expr, ExprKind, FunctionId,
    Named, TypeId,
};

/// Lowers each declaration of a list that is kept.
fn kept<T>(flags: &[bool], lower: impl Fn(usize) -> T) -> Vec<Option<T>> {
    flags.iter().enumerate().map(|(index, is_kept)| is_kept.then(|| lower(index))).collect()
}

impl Context<'_> {
    pub(super) fn tables(&self) -> Lowered {
        let (schema, selection) = (self.schema, self.selection);
        let mut names = schema.blocks.iter().map(|block| block.name.clone());
        let mut entities: Vec<_> = schema.entity_ids().map(|id| self.entity(id)).collect();
        for constraint in &schema.subtype_constraints {
            if selection.entities[constraint.entity.0] {
                entities[constraint.entity.0].constraints.extend(constraints(constraint));
            }
        }
        Lowered {
            name: names.next().unwrap_or_default(),
            other_names: names.collect(),
            part_of: whole_of(schema).map(String::from),
            aliases: schema.aliases.iter().map(|it| (it.name.clone(), it.target)).collect(),
            not_imported: schema
                .entity_ids()
                .filter(|&id| !schema[id].origin.is_interfaced)
                .collect(),
            entities,
            types: schema.type_ids().map(|id| self.defined_type(id)).collect(),
            functions: kept(&selection.functions, |id| logic::function(self, FunctionId(id))),
            constants: kept(&selection.constants, |id| logic::constant(self, ConstantId(id))),
            rules: kept(&selection.rules, |index| logic::global_rule(self, &schema.rules[index])),
            user_rules: schema.user_rules.clone(),
            has_rules: self.options.has_rules,
            xml: xml::Mapping::new(schema, &self.options.xml).table(selection),
            history: super::history::of(schema, self.options.protocols),
            selection: selection.clone(),
            rule_count: calls::count_rules(self),
        }
    }

    fn declared_in(&self, origin: &model::Origin) -> Option<String> {
        (origin.block != BlockId(0)).then(|| self.schema[origin.block].name.clone())
    }

    fn entity(&self, id: EntityId) -> Entity {
        let entity = &self.schema[id];
        let outline = Entity {
            name: entity.origin.name.clone(),
            declared_in: self.declared_in(&entity.origin),
            supertypes: entity.supertypes.clone(),
            ..Entity::default()
        };
        if !self.selection.entities[id.0] {
            let left_out = Some(self.schema.own_explicit_attributes(id).count());
            return Entity { left_out, ..outline };
        }
        let redeclaration =
            |it: &model::Redeclaration| (it.original, self.attribute(&it.attribute));
        let unique_rule = |rule: &model::UniqueRule| UniqueRule {
            label: rule.label.clone(),
            text: rule.text(),
            attributes: rule.attributes.clone(),
        };
        Entity {
            is_abstract: entity.is_abstract,
            attributes: entity.attributes.iter().map(|it| self.attribute(it)).collect(),
            redeclarations: entity.redeclarations.iter().map(redeclaration).collect(),
            unique_rules: entity.unique_rules.iter().map(unique_rule).collect(),
            rules: self.rules(Named::Entity(id), &entity.where_rules),
            ..outline
        }
    }

    fn attribute(&self, attribute: &model::Attribute) -> Attribute {
        let origin = match &attribute.kind {
            AttributeKind::Explicit { optional: true } => Origin::Optional,
            AttributeKind::Explicit { optional: false } => Origin::Required,
            _ if self.selection.lacks_source(attribute) => Origin::LeftOut,
            &AttributeKind::Inverse { entity, attribute } => {
                Origin::Inverse { from: entity, by: attribute }
            }
            AttributeKind::Derived(value) => Origin::Derived {
                formula: logic::derivation(self, value, &attribute.ty),
                conforms: conforms(self.schema, value, &attribute.ty),
                settled_by: match self.options.optimises
                    && has_fixed_bounds(&self.ty(&attribute.ty))
                {
                    true => calls::settling_references(self, value),
                    false => Vec::new(),
                },
            },
        };
        let ty = match origin {
            Origin::LeftOut => Type::Generic,
            _ => self.ty(&attribute.ty),
        };
        Attribute { name: attribute.name.clone(), ty, origin }
    }

    fn rules(&self, owner: Named, rules: &[model::WhereRule]) -> Vec<Rule> {
        let rule = |rule: &model::WhereRule| Rule {
            label: rule.label.clone(),
            text: rule.text(),
            condition: logic::about_self(self, &rule.condition, Repr::Truth),
            settled_by: match owner {
                Named::Entity(_) if self.options.optimises => {
                    calls::settling_references(self, &rule.condition)
                }
                _ => Vec::new(),
            },
        };
        let is_kept = self.options.has_rules && self.selection.has(owner);
        rules.iter().filter(|_| is_kept).map(rule).collect()
    }

    fn defined_type(&self, id: TypeId) -> DefinedType {
        let (defined, is_kept) = (&self.schema[id], self.selection.types[id.0]);
        let name = defined.origin.name.to_ascii_lowercase();
        let mut suffixes = self.options.placeholder_suffixes.iter();
        let is_placeholder = suffixes.any(|suffix| name.ends_with(&suffix.to_ascii_lowercase()));
        let underlying = match &defined.underlying {
            model::Underlying::Type(ty)
                if is_placeholder || (!is_kept && self.schema.select_leaves(ty).is_none()) =>
            {
                Underlying::Type(Type::Generic)
            }
            model::Underlying::Type(ty) => Underlying::Type(self.ty(ty)),
            model::Underlying::Enumeration { items, .. } => {
                let items = items.iter().filter(|_| is_kept);
                Underlying::Enumeration(items.map(|item| item.to_ascii_uppercase()).collect())
            }
            model::Underlying::Select { members, .. } => Underlying::Select(members.clone()),
        };
        DefinedType {
            name: defined.origin.name.clone(),
            declared_in: self.declared_in(&defined.origin),
            underlying,
            is_placeholder,
            rules: self.rules(Named::Type(id), &defined.where_rules),
        }
    }

    fn ty(&self, ty: &model::Type) -> Type {
        match ty {
            model::Type::Integer => Type::Integer,
            model::Type::Real => Type::Real,
            model::Type::Number => Type::Number,
            model::Type::Boolean => Type::Boolean,
            model::Type::Logical => Type::Logical,
            model::Type::Generic | model::Type::GenericEntity => Type::Generic,
            model::Type::String(width) => Type::String(self.width(width.as_deref())),
            model::Type::Binary(width) => Type::Binary(self.width(width.as_deref())),
            model::Type::Entity(id) => Type::Named(Named::Entity(*id)),
            model::Type::Defined(id) => Type::Named(Named::Type(*id)),
            model::Type::Aggregate(of) => Type::Aggregate(Box::new(Aggregation {
                kind: if of.kind == AggregateKind::Any { AggregateKind::List } else { of.kind },
                element: self.ty(&of.element),
                lower: self.bound(of.lower.as_ref()),
                upper: self.bound(of.upper.as_ref()),
                unique: of.unique,
                optional: of.optional,
            })),
        }
    }

    fn width(&self, width: Option<&model::Width>) -> Width {
        match width {
            None => Width::Any,
            Some(width) if width.fixed => Width::Exactly(self.bound(Some(&width.length))),
            Some(width) => Width::AtMost(self.bound(Some(&width.length))),
        }
    }

    fn bound(&self, bound: Option<&Expr>) -> Bound {
        match bound {
            None => Bound::Open,
            Some(&Expr { kind: ExprKind::Integer(value), .. }) => Bound::Fixed(value),
            Some(bound) => Bound::Computed(Box::new(logic::about_self(self, bound, Repr::Integer))),
        }
    }
}

fn constraints(constraint: &model::SubtypeConstraint) -> impl Iterator<Item = SubtypeConstraint> {
    let total_over = Some(constraint.total_over.clone()).filter(|subtypes| !subtypes.is_empty());
    let expression = constraint.expression.as_ref().filter(|it| forbids_something(it));
    (total_over.map(SubtypeConstraint::TotalOver).into_iter())
        .chain(expression.map(subtypes).map(SubtypeConstraint::Combinations))
}

fn forbids_something(expression: &model::Subtypes) -> bool {
    use model::Subtypes::{And, AndOr, Entity, OneOf};
    match expression {
        Entity(_) => false,
        OneOf(all) | And(all) if all.len() > 1 => true,
        OneOf(all) | And(all) | AndOr(all) => all.iter().any(forbids_something),
    }
}

fn subtypes(expression: &model::Subtypes) -> Subtypes {
    let each = |all: &[model::Subtypes]| all.iter().map(subtypes).collect();
    let plain = |operand: &model::Subtypes| match operand {
        model::Subtypes::Entity(id) => Some(*id),
        _ => None,
    };
    match expression {
        model::Subtypes::Entity(id) => Subtypes::Entity(*id),
        model::Subtypes::OneOf(all) => match all.iter().map(plain).collect() {
            Some(ids) => Subtypes::Exclusive(ids),
            None => Subtypes::OneOf(each(all)),
        },
        model::Subtypes::And(all) => Subtypes::And(each(all)),
        model::Subtypes::AndOr(all) => Subtypes::AndOr(each(all)),
    }
}

/// Whether no bound in it is computed from the instance. Those of a defined type cannot be.
fn has_fixed_bounds(ty: &Type) -> bool {
    let is_fixed = |bound: &Bound| !matches!(bound, Bound::Computed(_));
    match ty {
        Type::String(Width::AtMost(bound) | Width::Exactly(bound))
        | Type::Binary(Width::AtMost(bound) | Width::Exactly(bound)) => is_fixed(bound),
        Type::Aggregate(of) => {
            is_fixed(&of.lower) && is_fixed(&of.upper) && has_fixed_bounds(&of.element)
        }
        _ => true,
    }
}
