//! Finds the attribute that a name means for a value of some type.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::combinations::Combinations;
use crate::ast::{self, Name};
use crate::model::{Attribute, AttributeId, Entity, EntityId, Named, Type};

/// What is known of the entities beyond what the model holds. Lists are indexed by entity.
#[derive(Default)]
pub struct Members<'a> {
    pub supertypes_first: Vec<EntityId>,
    /// Whether a supertype is missing after an error, so that attributes may be too.
    pub is_incomplete: Vec<bool>,
    /// The names that an entity introduces, by declaring or renaming, by key.
    pub own: Vec<FxHashMap<&'a str, (AttributeId, &'a Name)>>,
    /// Each attribute declaration, with what became of its names.
    pub groups: Vec<(EntityId, &'a ast::Attributes, Vec<Slot>)>,
    pub combinations: Combinations,
    /// The entities that introduce a name, in order.
    by_name: FxHashMap<&'a str, Vec<(EntityId, AttributeId)>>,
    searches: RefCell<FxHashMap<Search<'a>, Option<Found>>>,
}

/// An entity, a select or any value, and the key of an attribute.
type Search<'a> = (Option<Named>, &'a str);

/// Where an entity keeps an attribute declaration.
#[derive(Clone, Copy)]
pub enum Slot {
    Own(usize),
    Redeclared(usize),
}

impl Slot {
    pub fn get(self, entity: &Entity) -> &Attribute {
        match self {
            Self::Own(index) => &entity.attributes[index],
            Self::Redeclared(index) => &entity.redeclarations[index].attribute,
        }
    }

    pub fn get_mut(self, entity: &mut Entity) -> &mut Attribute {
        match self {
            Self::Own(index) => &mut entity.attributes[index],
            Self::Redeclared(index) => &mut entity.redeclarations[index].attribute,
        }
    }
}

/// The attribute, or the attributes, that a name may mean.
#[derive(Clone)]
pub struct Found {
    /// The first of them, and an entity that has it.
    pub id: AttributeId,
    pub entity: EntityId,
    pub is_one_of_several: bool,
    /// What they have in common.
    pub ty: Type,
}

impl<'a> Resolver<'a> {
    pub fn index_members(&mut self) {
        for (entity, own) in self.schema.entity_ids().zip(&self.members.own) {
            for (&key, &(id, _)) in own {
                self.members.by_name.entry(key).or_default().push((entity, id));
            }
        }
        self.members.combinations = self.combinations();
    }

    /// Drops the types that searches have remembered, once attributes have new ones.
    pub fn forget_searches(&mut self) {
        self.members.searches.get_mut().clear();
    }

    /// The attribute of an entity or a supertype. Of several, it is the first that no subtype in
    /// the lineage hides.
    pub fn lineage_attribute(&self, entity: EntityId, key: &str) -> Option<AttributeId> {
        let mut best: Option<(EntityId, AttributeId)> = None;
        for &ancestor in &self.schema[entity].lineage {
            if let Some(&(id, _)) = self.members.own[ancestor.0].get(key)
                && best.is_none_or(|(owner, _)| self.schema.is_subtype(ancestor, owner))
            {
                best = Some((ancestor, id));
            }
        }
        best.map(|(_, id)| id)
    }

    /// The names of an entity's attributes, inherited ones too, as spelt.
    pub fn attribute_names(&self, entity: EntityId) -> impl Iterator<Item = &str> {
        let lineage = self.schema[entity].lineage.iter();
        (lineage.flat_map(|it| self.members.own[it.0].values())).map(|(_, name)| name.text.as_str())
    }

    /// How the entity of `found` spells the name with this key.
    pub fn spelling(&self, found: &Found, key: &str) -> String {
        let mut names = self.attribute_names(found.entity);
        names.find(|name| name.eq_ignore_ascii_case(key)).unwrap_or(key).to_owned()
    }

    /// What `operand.key` may mean for an operand of type `ty`.
    pub fn find_attribute(&self, ty: &Type, key: &'a str) -> Option<Found> {
        let operand = match *self.schema.base_type(ty) {
            Type::Entity(entity) => match self.lineage_attribute(entity, key) {
                Some(id) => return Some(self.found(entity, id)),
                None => Some(Named::Entity(entity)),
            },
            Type::Defined(id) => Some(Named::Type(id)),
            Type::Generic | Type::GenericEntity => None,
            _ => return None,
        };
        let mut searches = self.members.searches.borrow_mut();
        let found = searches.entry((operand, key));
        found.or_insert_with(|| self.search(operand, key)).clone()
    }

    fn found(&self, entity: EntityId, id: AttributeId) -> Found {
        Found {
            id,
            entity,
            is_one_of_several: false,
            ty: self.schema.attribute_in(entity, id).ty.clone(),
        }
    }

    fn search(&self, operand: Option<Named>, key: &str) -> Option<Found> {
        let declarers = self.members.by_name.get(key)?;
        let candidates = match operand {
            None => declarers.clone(),
            Some(Named::Entity(entity)) => {
                self.candidates(&[Named::Entity(entity)], key, declarers)
            }
            Some(Named::Type(id)) => {
                self.candidates(self.leaves(&Type::Defined(id)), key, declarers)
            }
        };
        let each = candidates.into_iter().map(|(entity, id)| self.found(entity, id));
        each.reduce(|first, next| Found {
            is_one_of_several: first.is_one_of_several || first.id != next.id,
            ty: self.common_type(&first.ty, &next.ty),
            ..first
        })
    }

    /// The attribute of each leaf that has one of this name, and for the other leaves those of
    /// their subtypes and of their partners in a complex instance.
    fn candidates(
        &self,
        leaves: &[Named],
        key: &str,
        declarers: &[(EntityId, AttributeId)],
    ) -> Vec<(EntityId, AttributeId)> {
        let (mut candidates, mut without) = (Vec::new(), Vec::new());
        for &leaf in leaves {
            if let &Type::Entity(entity) = self.schema.base_type(&leaf.into()) {
                match self.lineage_attribute(entity, key) {
                    Some(id) => candidates.push((entity, id)),
                    None => without.push(entity),
                }
            }
        }
        if !self.spend(leaves.len() + without.len() * declarers.len()) {
            return candidates;
        }
        let reachable = |test: fn(&Self, EntityId, EntityId) -> bool| {
            let without = &without;
            (declarers.iter())
                .filter(move |(other, _)| without.iter().any(|&it| test(self, it, *other)))
        };
        candidates.extend(reachable(Self::may_combine));
        // The access is harmless where `ONEOF` rules it out, since it gives no value.
        if candidates.is_empty() {
            candidates.extend(reachable(Self::are_related));
        }
        candidates
    }
}
