//! Descriptions of a schema's declarations, for programs that work under any schema.
//!
//! Generated code fills these as static tables, and the interpreter when it loads a schema.
//! What follows from them, such as an entity's
//! attribute order, is worked out when it is first needed.

mod attribute;
mod declaration;
mod edition;
mod history;
mod index;
mod keywords;
pub(crate) mod opaque;
mod shape;
mod type_set;
mod types;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use attribute::Origin;
pub use attribute::{Attribute, AttributeId, AttributeKind};
#[doc(hidden)]
pub use declaration::{Constant, Enumeration, GlobalRule, SubtypeConstraint, Subtypes, UniqueRule};
pub use declaration::{DefinedType, EntityType, Rule, Underlying};
pub use edition::Edition;
pub(crate) use edition::bare_name;
#[doc(hidden)]
pub use history::{Difference, History};
use index::Index;
use opaque::{Above, Storage};
pub(crate) use shape::{Access, Member, Part, Shape, ShapeCache};
pub use types::{AggregateKind, Aggregation, Type};
#[doc(hidden)]
pub use types::{Bound, Width};

/// Names an entity or a defined type within its [`Schema`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u16);

impl TypeId {
    /// Entities are numbered first, then defined types.
    #[doc(hidden)]
    pub const fn new(position: u16) -> Self {
        Self(position)
    }

    #[inline]
    pub(crate) fn position(self) -> usize {
        usize::from(self.0)
    }
}

/// The description of one schema. Bindings have theirs in the static `SCHEMA`.
pub struct Schema {
    name: &'static str,
    other_names: &'static [&'static str],
    part_of: Option<&'static str>,
    entities: &'static [&'static EntityType],
    types: &'static [&'static DefinedType],
    aliases: &'static [(&'static str, TypeId)],
    /// In order.
    not_imported: &'static [TypeId],
    pub(crate) rules: &'static [GlobalRule],
    /// The name of each rule that a user's file has added, with the name of that file.
    pub(crate) user_rules: &'static [(&'static str, &'static str)],
    pub(crate) has_rules: bool,
    /// `None` where the bindings do not list them all.
    pub(crate) constants: Option<&'static [Constant]>,
    #[cfg_attr(not(feature = "xml"), allow(dead_code, reason = "only that format reads it"))]
    pub(crate) xml: Option<&'static XmlMapping>,
    pub(crate) history: Option<&'static History>,
    index: OnceLock<Index>,
    pub(crate) packing: OnceLock<<Above as Storage>::Packing>,
}

/// How a schema's models are laid out in XML. The generator prints the XSD from the same facts.
///
/// A form is a letter: `a` for an XML attribute, `t` for an element that is the instance or holds
/// the text, `m` for one such element for each instance in an inverse attribute, `n` for one around
/// an element for each item, `r` for one around rows of text, and `-` for what is not written. In
/// upper case, the attribute's name goes after that of its entity.
#[doc(hidden)]
pub struct XmlMapping {
    pub root: &'static str,
    pub prefix: &'static str,
    pub namespace: &'static str,
    /// Related schemas, each with its namespace and what its other namespaces contain.
    pub editions: &'static [(&'static str, &'static str, &'static [&'static str])],
    /// For each entity, the forms of its attributes, inherited ones first, less a last run of `-`.
    pub entities: &'static [&'static str],
    /// The form of each defined type in its wrapper.
    pub types: &'static str,
}

#[doc(hidden)]
impl Schema {
    pub const fn new(
        name: &'static str,
        entities: &'static [&'static EntityType],
        types: &'static [&'static DefinedType],
        rules: &'static [GlobalRule],
    ) -> Self {
        let index = OnceLock::new();
        Self {
            name,
            other_names: &[],
            part_of: None,
            entities,
            types,
            aliases: &[],
            not_imported: &[],
            rules,
            user_rules: &[],
            has_rules: true,
            constants: None,
            xml: None,
            history: None,
            index,
            packing: OnceLock::new(),
        }
    }

    pub const fn also_named(mut self, names: &'static [&'static str]) -> Self {
        self.other_names = names;
        self
    }

    pub const fn not_importing(mut self, entities: &'static [TypeId]) -> Self {
        self.not_imported = entities;
        self
    }

    pub const fn with_part_of(mut self, whole: &'static str) -> Self {
        self.part_of = Some(whole);
        self
    }

    pub const fn with_constants(mut self, constants: &'static [Constant]) -> Self {
        self.constants = Some(constants);
        self
    }

    pub const fn with_user_rules(mut self, rules: &'static [(&'static str, &'static str)]) -> Self {
        self.user_rules = rules;
        self
    }

    pub const fn without_rules(mut self) -> Self {
        self.has_rules = false;
        self
    }

    pub const fn with_xml(mut self, mapping: &'static XmlMapping) -> Self {
        self.xml = Some(mapping);
        self
    }

    pub const fn with_history(mut self, history: &'static History) -> Self {
        self.history = Some(history);
        self
    }

    pub const fn with_aliases(mut self, aliases: &'static [(&'static str, TypeId)]) -> Self {
        self.aliases = aliases;
        self
    }
}

impl Schema {
    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The schema of which this one declares only a part. Instances of the rest are kept unchecked.
    pub fn part_of(&self) -> Option<&'static str> {
        self.part_of
    }

    /// The name that files of this schema have in `FILE_SCHEMA`.
    pub fn file_name(&self) -> &'static str {
        self.part_of.unwrap_or(self.name)
    }

    /// Every entity.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = &'static EntityType> + use<> {
        self.entities.iter().copied()
    }

    /// Every defined type.
    pub fn defined_types(&self) -> impl ExactSizeIterator<Item = &'static DefinedType> + use<> {
        self.types.iter().copied()
    }

    /// The entity or defined type of this name, in any letter case.
    pub fn find(&self, name: &str) -> Option<TypeId> {
        self.keyword(name.to_ascii_uppercase().as_bytes())
    }

    /// The entity that `id` names, if it names one.
    #[inline]
    pub fn entity(&self, id: TypeId) -> Option<&'static EntityType> {
        self.entities.get(id.position()).copied()
    }

    /// The defined type that `id` names, if it names one.
    #[inline]
    pub fn defined_type(&self, id: TypeId) -> Option<&'static DefinedType> {
        self.types.get(id.position().checked_sub(self.entities.len())?).copied()
    }

    /// The name of an entity or defined type; empty for an id of another schema.
    pub fn name_of(&self, id: TypeId) -> &'static str {
        let entity = self.entity(id).map(EntityType::name);
        entity.or_else(|| self.defined_type(id).map(DefinedType::name)).unwrap_or_default()
    }

    /// An entity's attributes with the inherited ones, each in its most specific declaration.
    /// Explicit attributes are in Part 21 order.
    pub fn attributes_of(
        &'static self,
        entity: &EntityType,
    ) -> impl Iterator<Item = &'static Attribute> + use<> {
        let shape = self.entity(entity.id).map(|entity| self.shape(entity.id));
        shape.into_iter().flat_map(|shape| &shape.members).map(|member| member.attribute)
    }

    /// Whether every instance or value of `narrow` is one of `wide`: the same type, a supertype,
    /// an underlying type or a select that holds it.
    pub fn is_a(&self, narrow: TypeId, wide: TypeId) -> bool {
        self.generalizations(narrow).binary_search(&wide).is_ok()
    }

    /// The first declaration of an attribute.
    pub(crate) fn attribute(&self, id: AttributeId) -> &'static Attribute {
        &self.entities[id.entity.position()].attributes[usize::from(id.index)]
    }

    /// The schema that declares a type.
    fn home_of(&self, id: TypeId) -> &'static str {
        let entity = self.entity(id).and_then(|entity| entity.declared_in);
        entity.or_else(|| self.defined_type(id)?.declared_in).unwrap_or(self.name)
    }

    /// The name as `TYPEOF` gives it.
    pub(crate) fn qualified_name(&self, id: TypeId) -> String {
        let mut name = [self.home_of(id), ".", self.name_of(id)].concat();
        name.make_ascii_uppercase();
        name
    }

    /// What `SCHEMA.TYPE` names, in any letter case.
    pub(crate) fn find_qualified(&self, qualified: &str) -> Option<TypeId> {
        let (home, name) = qualified.split_once('.')?;
        let mut names = self.other_names.iter().chain([&self.name]);
        names.any(|known| known.eq_ignore_ascii_case(home)).then(|| self.find(name))?
    }

    /// The select that `ty` is or renames.
    pub(crate) fn as_select(&self, mut ty: &Type) -> Option<&'static DefinedType> {
        loop {
            let Type::Named(id) = ty else { return None };
            let defined = self.defined_type(*id)?;
            match &defined.underlying {
                Underlying::Type(inner) => ty = inner,
                Underlying::Select(_) => return Some(defined),
                Underlying::Enumeration(_) => return None,
            }
        }
    }

    /// The aggregation that `ty` is or renames.
    pub(crate) fn as_aggregation(&self, mut ty: &Type) -> Option<&'static Aggregation> {
        loop {
            match ty {
                Type::Aggregate(aggregation) => return Some(aggregation),
                Type::Named(id) => match &self.defined_type(*id)?.underlying {
                    Underlying::Type(inner) => ty = inner,
                    _ => return None,
                },
                _ => return None,
            }
        }
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name).finish()
    }
}
