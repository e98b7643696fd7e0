//! Attributes, redeclarations and the targets of inverse attributes.

use super::members::Slot;
use super::scope::ScopeId;
use super::text::Subject;
use super::typing::Category;
use super::{Resolver, Site};
use crate::Diagnostic;
use crate::ast::{self, AttributeName, Name};
use crate::diagnostic::Place;
use crate::model::{
    AggregateKind, Attribute, AttributeId, AttributeKind, EntityId, Expr, Named, Redeclaration,
    Type,
};

impl<'a> Resolver<'a> {
    pub fn resolve_attributes(&mut self) {
        self.members.own = vec![Default::default(); self.schema.entities.len()];
        for entity in self.members.supertypes_first.clone() {
            let Site { ast, scope } = self.sites.entities[entity.0];
            let attributes = &mut self.schema.entities[entity.0].attributes;
            attributes.reserve_exact(ast.attributes.len());
            for group in &ast.attributes {
                let ty = self.shape(scope, &group.ty, false);
                let mut slots = Vec::with_capacity(group.names.len());
                for name in &group.names {
                    let attribute = self.attribute(entity, group, name, &ty);
                    slots.extend(match name.group {
                        None => self.add_attribute(entity, &name.name, attribute),
                        Some(_) => self.add_redeclaration(entity, name, attribute),
                    });
                }
                if !slots.is_empty() {
                    self.members.groups.push((entity, group, slots));
                }
            }
        }
        self.index_members();

        // An inverse attribute may refer to any entity, so it waits until all have attributes.
        for position in 0..self.members.groups.len() {
            let (entity, group, ref slots) = self.members.groups[position];
            let slot = slots[0];
            if let Some(kind) = self.inverse(entity, group, &slot.get(&self.schema[entity]).ty) {
                slot.get_mut(&mut self.schema.entities[entity.0]).kind = kind;
            }
        }
    }

    /// An attribute whose derivation or inverse target is still to be filled in.
    fn attribute(
        &self,
        entity: EntityId,
        group: &ast::Attributes,
        name: &AttributeName,
        ty: &Type,
    ) -> Attribute {
        let site = self.sites.entities[entity.0];
        let unit = self.unit(site.scope);
        let name = name.renamed.as_ref().unwrap_or(&name.name);
        Attribute {
            name: name.text.clone(),
            ty: ty.clone(),
            type_source: unit.text.one_line(group.ty.span),
            kind: match group.kind {
                ast::AttributeKind::Explicit { optional } => AttributeKind::Explicit { optional },
                ast::AttributeKind::Derived(_) => AttributeKind::Derived(Expr::indeterminate()),
                ast::AttributeKind::Inverse { .. } => {
                    AttributeKind::Inverse { entity, attribute: AttributeId { entity, index: 0 } }
                }
            },
            source: unit.text.excerpt(group.span),
            remark: unit.text.remark(&Subject {
                owners: &[&unit.ast.name, &site.name],
                within: site.span,
                name: Some(name),
                span: group.span,
            }),
        }
    }

    fn add_attribute(
        &mut self,
        entity: EntityId,
        name: &'a Name,
        attribute: Attribute,
    ) -> Option<Slot> {
        let index = self.schema[entity].attributes.len();
        self.introduce(entity, name, AttributeId { entity, index })?;
        self.schema.entities[entity.0].attributes.push(attribute);
        Some(Slot::Own(index))
    }

    /// Gives an attribute a name in an entity, unless the entity has used the name already.
    fn introduce(&mut self, entity: EntityId, name: &'a Name, id: AttributeId) -> Option<()> {
        let scope = self.sites.entities[entity.0].scope;
        if let Some((_, first)) = self.members.own[entity.0].get(name.key.as_str()) {
            self.report(self.duplicate(scope, name, first.span));
            return None;
        }
        if let Some(inherited) = self.lineage_attribute(entity, &name.key).filter(|&it| it != id) {
            let owner = &self.schema[inherited.entity].origin.name;
            let message = format!("`{name}` hides an attribute that is inherited from `{owner}`");
            self.report(
                Diagnostic::warning(self.place(scope, name.span), message)
                    .with_related(self.attribute_place(inherited), "the inherited attribute")
                    .with_help(format!("to redeclare it, write `SELF\\{owner}.{name}`")),
            );
        }
        self.members.own[entity.0].insert(&name.key, (id, name));
        Some(())
    }

    fn attribute_place(&self, id: AttributeId) -> Place {
        let site = self.sites.entities[id.entity.0];
        let key = self.schema[id].name.to_ascii_lowercase();
        let (_, name) = self.members.own[id.entity.0][key.as_str()];
        self.place(site.scope, name.span)
    }

    fn add_redeclaration(
        &mut self,
        entity: EntityId,
        name: &'a AttributeName,
        mut attribute: Attribute,
    ) -> Option<Slot> {
        let scope = self.sites.entities[entity.0].scope;
        let original = self.named_attribute(self.sites.entities[entity.0], entity, name)?;
        if original.entity == entity {
            let message = format!("`{}` is not inherited, so it cannot be redeclared", name.name);
            self.error(scope, name.span, message);
            return None;
        }
        let redeclarations = &self.schema[entity].redeclarations;
        if redeclarations.iter().any(|it| it.original == original) {
            self.error(scope, name.span, format!("`{}` is redeclared twice", name.name));
            return None;
        }
        let inherited = self.schema.attribute_in(entity, original);
        if let Some(fault) = self.compare(self.place(scope, name.span), inherited, &attribute) {
            self.report(fault.with_related(self.attribute_place(original), "first declared here"));
        }
        match &name.renamed {
            Some(renamed) => self.introduce(entity, renamed, original)?,
            None => attribute.name.clone_from(&inherited.name),
        }
        let redeclarations = &mut self.schema.entities[entity.0].redeclarations;
        redeclarations.push(Redeclaration { original, attribute });
        Some(Slot::Redeclared(redeclarations.len() - 1))
    }

    /// Says how a redeclaration fails to be a special case of what it inherits.
    fn compare(&self, place: Place, old: &Attribute, new: &Attribute) -> Option<Diagnostic> {
        use AttributeKind::{Derived, Explicit, Inverse};
        let name = &old.name;
        match (&old.kind, &new.kind) {
            (Explicit { optional: false }, Explicit { optional: true }) => {
                let message =
                    format!("`{name}` is required in a supertype, so it cannot be OPTIONAL");
                return Some(Diagnostic::error(place, message));
            }
            (Explicit { .. }, Explicit { .. } | Derived(_))
            | (Derived(_), Derived(_))
            | (Inverse { .. }, Inverse { .. }) => {}
            (old, new) => {
                let (old, new) = (kind_name(old), kind_name(new));
                let message = format!("the {old} attribute `{name}` cannot be redeclared as {new}");
                return Some(Diagnostic::error(place, message));
            }
        }
        let message = || {
            let (old, new) = (&old.type_source, &new.type_source);
            format!("`{new}` does not specialize `{old}`, the inherited type of `{name}`")
        };
        let (old_category, new_category) = (self.category(&old.ty), self.category(&new.ty));
        if ![old_category, new_category].contains(&Category::Any) && old_category != new_category {
            return Some(Diagnostic::error(place, message()));
        }
        // Published schemas name a partner in a complex instance here, so this is no error.
        match (self.innermost(&old.ty), self.innermost(&new.ty)) {
            (&Type::Entity(old), &Type::Entity(new))
                if !self.schema.is_subtype(new, old) && !self.members.is_incomplete[new.0] =>
            {
                Some(Diagnostic::warning(place, message()))
            }
            _ => None,
        }
    }

    /// The attribute that a redeclaration or a `UNIQUE` rule of `entity` names.
    pub fn named_attribute(
        &self,
        site: Site<'a, ast::Entity>,
        entity: EntityId,
        name: &AttributeName,
    ) -> Option<AttributeId> {
        let Some(group) = &name.group else {
            return self.expect_attribute(site.scope, entity, &name.name);
        };
        let owner = self.expect_entity(site.scope, group)?;
        if self.schema.is_subtype(entity, owner) {
            return self.expect_attribute(site.scope, owner, &name.name);
        }
        if !self.members.is_incomplete[entity.0] {
            let message = format!("`{group}` is not a supertype of `{}`", site.name);
            self.error(site.scope, group.span, message);
        }
        None
    }

    fn expect_attribute(
        &self,
        scope: ScopeId,
        entity: EntityId,
        name: &Name,
    ) -> Option<AttributeId> {
        let found = self.lineage_attribute(entity, &name.key);
        if found.is_none() && !self.members.is_incomplete[entity.0] {
            let owner = &self.schema[entity].origin.name;
            let message = format!("`{owner}` has no attribute `{name}`");
            let help = self.reporter.suggest(&name.text, self.attribute_names(entity));
            self.report(Diagnostic::error(self.place(scope, name.span), message).with_help(help));
        }
        found
    }

    fn inverse(
        &self,
        owner: EntityId,
        group: &ast::Attributes,
        ty: &Type,
    ) -> Option<AttributeKind> {
        let ast::AttributeKind::Inverse { entity: qualifier, attribute: name } = &group.kind else {
            return None;
        };
        let site = self.sites.entities[owner.0];
        let entity = self.inverse_entity(site.scope, &group.ty, ty)?;
        let mut declarer = entity;
        if let Some(qualifier) = qualifier {
            declarer = self.expect_entity(site.scope, qualifier)?;
            if !self.schema.is_subtype(entity, declarer) && !self.members.is_incomplete[entity.0] {
                let sub = &self.schema[entity].origin.name;
                let message = format!("`{qualifier}` is not a supertype of `{sub}`");
                self.error(site.scope, qualifier.span, message);
            }
        }
        let attribute = self.expect_attribute(site.scope, declarer, name)?;
        let place = self.place(site.scope, name.span);
        let target = &self.schema[attribute];
        let fault = if !matches!(target.kind, AttributeKind::Explicit { .. }) {
            let kind = kind_name(&target.kind);
            let message =
                format!("`{name}` is {kind}, but only an explicit attribute has an inverse");
            Some(Diagnostic::error(place, message))
        } else if !self.may_refer_to(&target.ty, owner) {
            let message =
                format!("`{name}` cannot refer to `{}`, so this inverse is empty", site.name);
            Some(Diagnostic::warning(place, message))
        } else {
            None
        };
        if let Some(fault) = fault {
            self.report(fault.with_related(self.attribute_place(attribute), "declared here"));
        }
        Some(AttributeKind::Inverse { entity, attribute })
    }

    fn inverse_entity(&self, scope: ScopeId, ast: &ast::Type, ty: &Type) -> Option<EntityId> {
        let element = match ty {
            Type::Aggregate(it) if matches!(it.kind, AggregateKind::Set | AggregateKind::Bag) => {
                &it.element
            }
            _ => ty,
        };
        match (element, &ast.base) {
            (&Type::Entity(entity), _) => return Some(entity),
            // The name has been reported.
            (Type::Generic, ast::BaseType::Named(_)) => {}
            _ => {
                let message = "an inverse attribute is an entity, or a SET or BAG of one";
                self.error(scope, ast.span, message.to_owned());
            }
        }
        None
    }

    fn may_refer_to(&self, ty: &Type, entity: EntityId) -> bool {
        let may_be =
            |other| self.members.is_incomplete[entity.0] || self.may_combine(entity, other);
        match self.innermost(ty) {
            &Type::Entity(other) => may_be(other),
            Type::Generic | Type::GenericEntity | Type::Aggregate(_) => true,
            other => self.leaves(other).iter().any(|&leaf| match leaf {
                Named::Entity(other) => may_be(other),
                Named::Type(id) => self.category(&Type::Defined(id)) == Category::Aggregate,
            }),
        }
    }
}

fn kind_name(kind: &AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit { .. } => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse { .. } => "inverse",
    }
}
