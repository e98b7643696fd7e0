//! The layout that instances of one form share: their entities, and where each attribute is.
//!
//! Simple, complex, miscounted and unknown instances all have a shape, so that nothing else has to
//! tell them apart.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::attribute::{Derivation, Origin};
use super::opaque::{Above, Validation};
use super::type_set::TypeSet;
use super::{Attribute, AttributeId, Schema, TypeId};
use crate::Text;

/// One keyword of a record, with the number of values after it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    /// In upper case.
    pub keyword: Text,
    pub entity: Option<TypeId>,
    pub count: usize,
}

impl Part {
    pub fn new(schema: &Schema, keyword: &str, count: usize) -> Self {
        let keyword = Text::from(keyword.to_ascii_uppercase());
        let entity = schema.keyword(keyword.as_bytes()).filter(|&id| schema.entity(id).is_some());
        Self { keyword, entity, count }
    }

    pub fn of(schema: &Schema, entity: TypeId, count: usize) -> Self {
        let keyword = schema.name_of(entity).to_ascii_uppercase().into();
        Self { keyword, entity: Some(entity), count }
    }

    /// The schema's spelling where there is one.
    pub fn name(&self, schema: &Schema) -> &str {
        self.entity.map_or(&self.keyword, |id| schema.name_of(id))
    }
}

/// How to get an attribute's value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    Slot(usize),
    /// A slot that may hold arrays, which get their first index from the attribute's type.
    SlotWithArrays(usize),
    /// The record ends before it.
    Missing,
    Derived(&'static Derivation),
    Inverse(TypeId, AttributeId),
}

/// An attribute of a shape.
#[derive(Debug)]
pub(crate) struct Member {
    pub id: AttributeId,
    /// The first declaration, which decides how the value is written.
    pub original: &'static Attribute,
    /// The most specific declaration.
    pub attribute: &'static Attribute,
    /// The redeclarations in other branches of the inheritance graph, which hold as well.
    pub rivals: Vec<&'static Attribute>,
    pub access: Access,
}

impl Member {
    pub fn is_redeclared(&self) -> bool {
        !std::ptr::eq(self.original, self.attribute)
    }

    pub fn is_optional(&self) -> bool {
        self.attribute.optional && self.rivals.iter().all(|rival| rival.optional)
    }
}

/// A type, with its name in `TYPEOF` once that has been asked for.
type NamedType = (TypeId, OnceLock<Box<str>>);

pub(crate) struct Shape {
    pub schema: &'static Schema,
    pub parts: Vec<Part>,
    /// Whether it is written `(A() B())`.
    pub is_complex: bool,
    /// The entity's name, or those of a complex instance's most specific ones joined by `+`.
    pub name: String,
    /// Every entity, supertypes first.
    pub entities: Vec<TypeId>,
    pub members: Vec<Member>,
    /// For each value of a record, the position in `members` of its attribute.
    pub slots: Vec<Option<usize>>,
    /// Whether the schema has every keyword.
    pub is_known: bool,
    /// Whether the bindings have the attributes and rules of every entity too.
    pub is_checked: bool,
    /// The entities and selects that its instances are of.
    types: TypeSet,
    /// By entity: 0 if instances are not of it, else 1 more than the position of its first member.
    offsets: Box<[u16]>,
    pub plan: OnceLock<<Above as Validation>::Plan>,
    named_types: OnceLock<Box<[NamedType]>>,
}

impl Shape {
    pub fn new(schema: &'static Schema, parts: Vec<Part>, is_complex: bool) -> Self {
        let named: Vec<_> = parts.iter().filter_map(|part| part.entity).collect();
        let entities = schema.lineage(&named);
        let is_known = named.len() == parts.len();
        let is_kept = |&id| schema.entity(id).is_some_and(|entity| entity.left_out.is_none());
        let is_leaf = |part: &&Part| {
            part.entity.is_none_or(|id| !named.iter().any(|&e| e != id && schema.is_a(e, id)))
        };
        let names: Vec<_> = parts.iter().filter(is_leaf).map(|part| part.name(schema)).collect();
        let mut types = TypeSet::new(schema);
        named
            .iter()
            .flat_map(|&id| schema.generalizations(id))
            .for_each(|&id| _ = types.insert(id));
        let mut shape = Self {
            schema,
            name: names.join("+"),
            parts,
            is_complex,
            is_checked: is_known && entities.iter().all(is_kept),
            is_known,
            types,
            offsets: vec![0; entities.iter().max().map_or(0, |last| last.position() + 1)].into(),
            entities,
            members: Vec::new(),
            slots: Vec::new(),
            plan: OnceLock::new(),
            named_types: OnceLock::new(),
        };
        shape.add_members();
        shape.assign_slots();
        shape
    }

    fn add_members(&mut self) {
        let schema = self.schema;
        let mut redeclared: Vec<(TypeId, AttributeId, &'static Attribute)> = Vec::new();
        for &id in &self.entities {
            for (original, attribute) in schema.entity(id).map_or(&[][..], |e| e.redeclarations) {
                redeclared.retain(|&(by, earlier, _)| earlier != *original || !schema.is_a(id, by));
                redeclared.push((id, *original, attribute));
            }
        }
        for entity in self.entities.iter().filter_map(|&id| schema.entity(id)) {
            // The generator refuses a schema whose attributes could overflow this.
            self.offsets[entity.id.position()] = self.members.len() as u16 + 1;
            for (index, original) in (0..).zip(entity.attributes) {
                let id = AttributeId::new(entity.id, index);
                let mut rivals: Vec<_> =
                    redeclared.iter().filter(|found| found.1 == id).map(|found| found.2).collect();
                rivals.sort_by_key(|rival| matches!(rival.origin, Origin::Derived(_)));
                let attribute = rivals.pop().unwrap_or(original);
                let access = match attribute.origin {
                    Origin::Explicit => Access::Missing,
                    Origin::Derived(ref derive) => Access::Derived(derive),
                    Origin::Inverse(from, by) => Access::Inverse(from, by),
                };
                self.members.push(Member { id, original, attribute, rivals, access });
            }
        }
    }

    fn assign_slots(&mut self) {
        let schema = self.schema;
        for part in &self.parts {
            let owners = match &part.entity {
                None => &[],
                Some(id) if self.is_complex => std::slice::from_ref(id),
                Some(_) => &self.entities[..],
            };
            let end = self.slots.len() + part.count;
            for &owner in owners {
                let is_kept = schema.entity(owner).is_some_and(|e| e.left_out.is_none());
                let first = usize::from(self.offsets[owner.position()]) - 1;
                let members = first..first + schema.own_slots(owner);
                self.slots.extend(members.map(|member| is_kept.then_some(member)));
            }
            self.slots.resize(end, None);
        }
        for (slot, member) in self.slots.iter().enumerate() {
            let Some(member) = member.map(|position| &mut self.members[position]) else { continue };
            if matches!(member.access, Access::Missing) {
                member.access = match schema.holds_shifted_array(&member.attribute.ty) {
                    true => Access::SlotWithArrays(slot),
                    false => Access::Slot(slot),
                };
            }
        }
    }

    /// Whether instances are of this entity, or of a member of this select.
    #[inline]
    pub fn is(&self, ty: TypeId) -> bool {
        self.types.contains(ty)
    }

    /// In the order of their ids.
    fn named_types(&self) -> &[NamedType] {
        let unnamed = |id| (id, OnceLock::new());
        self.named_types.get_or_init(|| self.types.sorted().into_iter().map(unnamed).collect())
    }

    pub fn type_count(&self) -> usize {
        self.named_types().len()
    }

    /// The name in `TYPEOF` of the type at a position that is less than their count.
    pub fn type_name(&self, position: usize) -> &str {
        let (id, name) = &self.named_types()[position];
        name.get_or_init(|| self.schema.qualified_name(*id).into())
    }

    /// Whether this is, letter for letter, one of its types' names in `TYPEOF`.
    pub fn has_type_name(&self, name: &str) -> bool {
        let Some((home, own)) = name.split_once('.') else { return false };
        let is_named = |id| {
            self.schema.name_of(id).eq_ignore_ascii_case(own)
                && self.schema.home_of(id).eq_ignore_ascii_case(home)
        };
        let has_it = |first| match is_named(first) {
            true => self.is(first),
            // It may be a type of the same name in another schema.
            false => self.named_types().iter().any(|it| is_named(it.0)),
        };
        self.schema.keyword(own.as_bytes()).is_some_and(has_it)
            && !home.bytes().any(|byte| byte.is_ascii_lowercase())
    }

    #[inline]
    pub fn member(&self, id: AttributeId) -> Option<&Member> {
        let first = usize::from(*self.offsets.get(id.entity.position())?).checked_sub(1)?;
        self.members.get(first + usize::from(id.index))
    }

    /// The attribute of this name in any letter case, or of `Entity.Attribute`.
    pub fn member_named(&self, name: &str) -> Option<&Member> {
        let is_called = |member: &Member, name: &str| {
            member.attribute.name.eq_ignore_ascii_case(name)
                || member.original.name.eq_ignore_ascii_case(name)
        };
        self.members.iter().find(|member| is_called(member, name)).or_else(|| {
            let (entity, name) = name.split_once('.')?;
            let entity = self.schema.find(entity).filter(|&entity| self.is(entity))?;
            let is_inherited = |member: &Member| self.schema.is_a(entity, member.id.entity);
            self.members.iter().find(|member| is_called(member, name) && is_inherited(member))
        })
    }

    pub fn member_in_slot(&self, slot: usize) -> Option<&Member> {
        Some(&self.members[(*self.slots.get(slot)?)?])
    }

    /// The slot that holds an explicit attribute, or the `*` in its place.
    pub fn slot_of(&self, id: AttributeId) -> Option<usize> {
        (0..self.slots.len()).find(|&slot| self.member_in_slot(slot).is_some_and(|m| m.id == id))
    }

    /// The entity, if this is the shape of its well-formed simple instances.
    pub fn regular_entity(&self) -> Option<TypeId> {
        let [part] = &self.parts[..] else { return None };
        part.entity.filter(|&id| std::ptr::eq(&**self.schema.shape(id), self))
    }

    /// How many values a part of this shape should have, if its entity is known.
    pub fn expected_count(&self, part: &Part) -> Option<usize> {
        let entity = part.entity?;
        Some(match self.is_complex {
            true => self.schema.own_slots(entity),
            false => self.schema.shape(entity).slots.len(),
        })
    }

    /// Whether some keyword has the wrong number of values.
    pub fn is_miscounted(&self) -> bool {
        self.parts.iter().any(|part| self.expected_count(part).is_some_and(|n| n != part.count))
    }
}

/// The shapes that one model has beyond the schema's own.
#[derive(Default)]
pub(crate) struct ShapeCache(Mutex<HashMap<Form, Arc<Shape>>>);

/// The parts of a record, and whether it is complex.
type Form = (Vec<Part>, bool);

impl Clone for ShapeCache {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}

impl ShapeCache {
    /// Each takes some kilobytes, so a file must not ask for them without end.
    const LIMIT: usize = 20_000;

    /// Why [`get`](Self::get) gave `None`.
    pub fn complaint() -> String {
        format!(
            "there are more than {} kinds of complex, unknown or miscounted instance",
            Self::LIMIT
        )
    }

    /// The shape of a record with these parts; `None` past the limit.
    pub fn get(
        &self,
        schema: &'static Schema,
        parts: Vec<Part>,
        is_complex: bool,
    ) -> Option<Arc<Shape>> {
        if let ([Part { entity: Some(entity), count, .. }], false) = (&parts[..], is_complex) {
            let regular = schema.shape(*entity);
            if regular.slots.len() == *count {
                return Some(Arc::clone(regular));
            }
        }
        let mut shapes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (parts, is_complex);
        if let Some(shape) = shapes.get(&key) {
            return Some(Arc::clone(shape));
        }
        (shapes.len() < Self::LIMIT).then(|| {
            let shape = Arc::new(Shape::new(schema, key.0.clone(), is_complex));
            shapes.insert(key, Arc::clone(&shape));
            shape
        })
    }
}
