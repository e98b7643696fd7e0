//! Which declarations are lowered: all, or a subset with what it needs.

use super::Options;
use super::calls::procedures_called;
use crate::model::{
    Attribute, AttributeKind, ConstantId, Expr, ExprKind, FunctionId, Named, Schema, Type,
    Underlying,
};

/// For each declaration, in the order of the schema's lists, whether it is kept.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "the lists are named as the schema's are")]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Selection {
    pub entities: Vec<bool>,
    pub types: Vec<bool>,
    pub functions: Vec<bool>,
    pub constants: Vec<bool>,
    pub rules: Vec<bool>,
}

#[derive(Clone, Copy)]
enum Need {
    Named(Named),
    Function(FunctionId),
    Constant(ConstantId),
}

impl Selection {
    pub(super) fn new(schema: &Schema, options: &Options) -> Self {
        let is_whole = options.only.is_none() && options.has_rules;
        let mut selection = Self {
            entities: vec![is_whole; schema.entities.len()],
            types: vec![is_whole; schema.types.len()],
            functions: vec![is_whole; schema.functions.len()],
            constants: vec![is_whole; schema.constants.len()],
            rules: schema.rules.iter().map(|rule| is_whole && rule.origin.is_interfaced).collect(),
        };
        if is_whole {
            return selection;
        }

        let mut walk = Walk { schema, has_rules: options.has_rules, pending: Vec::new() };
        match &options.only {
            Some(names) => names
                .iter()
                .flat_map(|name| schema.find(name))
                .for_each(|named| walk.ask_for(named)),
            None => walk.pending.extend(schema.named().map(Need::Named)),
        }
        let constrained = schema.user_rules.iter().flat_map(|rule| &rule.entities);
        constrained.for_each(|&id| walk.ask_for(Named::Entity(id)));
        while !walk.pending.is_empty() {
            while let Some(need) = walk.pending.pop() {
                if !std::mem::replace(selection.flag(need), true) {
                    walk.follow(need);
                }
            }
            // A global rule comes along once one of the entities that it is about has.
            for (rule, is_kept) in
                schema.rules.iter().zip(&mut selection.rules).filter(|_| options.has_rules)
            {
                let is_about_kept = rule.populations.iter().any(|id| selection.entities[id.0]);
                if !*is_kept && rule.origin.is_interfaced && is_about_kept {
                    *is_kept = true;
                    rule.body.visit(&mut |expr| walk.node(expr));
                    walk.pending.extend(procedures_called(&rule.body).map(Need::Function));
                    rule.where_rules.iter().for_each(|rule| walk.expr(&rule.condition));
                }
            }
        }
        selection
    }

    fn flag(&mut self, need: Need) -> &mut bool {
        match need {
            Need::Named(Named::Entity(id)) => &mut self.entities[id.0],
            Need::Named(Named::Type(id)) => &mut self.types[id.0],
            Need::Function(id) => &mut self.functions[id.0],
            Need::Constant(id) => &mut self.constants[id.0],
        }
    }

    /// Whether it is an inverse attribute whose referring entity is left out.
    pub fn lacks_source(&self, attribute: &Attribute) -> bool {
        matches!(attribute.kind, AttributeKind::Inverse { entity, .. } if !self.entities[entity.0])
    }

    /// Whether an entity or type is kept.
    pub fn has(&self, named: Named) -> bool {
        match named {
            Named::Entity(id) => self.entities[id.0],
            Named::Type(id) => self.types[id.0],
        }
    }
}

/// Validation has nothing to check in one, so it needs the referring entity only if a rule reads it.
fn is_unbounded_inverse(attribute: &Attribute) -> bool {
    let (AttributeKind::Inverse { .. }, Type::Aggregate(of)) = (&attribute.kind, &attribute.ty)
    else {
        return false;
    };
    of.upper.is_none()
        && of.lower.as_ref().is_none_or(|lower| matches!(lower.kind, ExprKind::Integer(0)))
}

struct Walk<'s> {
    schema: &'s Schema,
    has_rules: bool,
    pending: Vec<Need>,
}

impl Walk<'_> {
    /// What a user names comes with all its inverse attributes.
    fn ask_for(&mut self, named: Named) {
        self.pending.push(Need::Named(named));
        let (Named::Entity(id), schema) = (named, self.schema) else { return };
        let attributes =
            schema[id].lineage.iter().flat_map(|&owner| schema.declared_attributes(owner));
        attributes.for_each(|attribute| self.ty(&attribute.ty));
    }

    fn follow(&mut self, need: Need) {
        let schema = self.schema;
        let rules = match need {
            Need::Named(Named::Entity(id)) => {
                self.pending
                    .extend(schema[id].supertypes.iter().map(|&id| Need::Named(Named::Entity(id))));
                for attribute in schema
                    .declared_attributes(id)
                    .filter(|attribute| !is_unbounded_inverse(attribute))
                {
                    self.ty(&attribute.ty);
                    if let AttributeKind::Derived(value) = &attribute.kind {
                        self.expr(value);
                    }
                }
                &schema[id].where_rules
            }
            Need::Named(Named::Type(id)) => {
                match &schema[id].underlying {
                    Underlying::Type(ty) => self.ty(ty),
                    Underlying::Select { members, .. } => {
                        self.pending.extend(members.iter().copied().map(Need::Named))
                    }
                    Underlying::Enumeration { .. } => {}
                }
                &schema[id].where_rules
            }
            Need::Function(id) => {
                let function = &schema[id];
                let locals = function.body.locals.iter().map(|local| &local.variable.ty);
                let parameters = function.parameters.iter().map(|parameter| &parameter.variable.ty);
                locals.chain(parameters).chain(&function.result).for_each(|ty| self.bounds(ty));
                function.body.visit(&mut |expr| self.node(expr));
                return self.pending.extend(procedures_called(&function.body).map(Need::Function));
            }
            Need::Constant(id) => return self.expr(&schema[id].value),
        };
        for rule in rules {
            if self.has_rules {
                self.expr(&rule.condition);
            }
        }
    }

    fn ty(&mut self, mut ty: &Type) {
        self.bounds(ty);
        while let Type::Aggregate(of) = ty {
            ty = &of.element;
        }
        match ty {
            Type::Entity(id) => self.pending.push(Need::Named(Named::Entity(*id))),
            Type::Defined(id) => self.pending.push(Need::Named(Named::Type(*id))),
            _ => {}
        }
    }

    fn bounds(&mut self, ty: &Type) {
        match ty {
            Type::String(Some(width)) | Type::Binary(Some(width)) => self.expr(&width.length),
            Type::Aggregate(of) => {
                of.lower.iter().chain(&of.upper).for_each(|bound| self.expr(bound));
                self.bounds(&of.element);
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        expr.visit(&mut |expr| self.node(expr));
    }

    /// Reading an explicit attribute of a left-out entity leaves a rule undecided, and needs nothing.
    fn node(&mut self, expr: &Expr) {
        self.pending.push(match expr.kind {
            ExprKind::Call(id, _) => Need::Function(id),
            ExprKind::Constant(id) => Need::Constant(id),
            ExprKind::Item(id, _) => Need::Named(Named::Type(id)),
            ExprKind::Construct(id, _) => Need::Named(Named::Entity(id)),
            ExprKind::Attribute(_, id) => match self.schema[id].kind {
                AttributeKind::Inverse { entity, .. } => Need::Named(Named::Entity(entity)),
                _ => return,
            },
            _ => return,
        });
    }
}
