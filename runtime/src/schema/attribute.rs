//! Descriptions of attributes.

use super::opaque::{Above, Logic};
use super::{Type, TypeId};

/// An attribute, identified by the entity that first declares it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttributeId {
    pub(crate) entity: TypeId,
    pub(crate) index: u16,
}

impl AttributeId {
    pub const fn new(entity: TypeId, index: u16) -> Self {
        Self { entity, index }
    }
}

pub(crate) type Derivation = <Above as Logic>::Derivation;

/// Where an attribute's value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeKind {
    /// It is stored.
    Explicit,
    /// It is computed.
    Derived,
    /// It is the instances that refer to this one.
    Inverse,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Origin {
    Explicit,
    Derived(Derivation),
    Inverse(TypeId, AttributeId),
}

/// The declaration, or a redeclaration, of an attribute.
#[derive(Debug)]
pub struct Attribute {
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    pub(crate) optional: bool,
    pub(crate) origin: Origin,
    /// Whether its derived value cannot be of the wrong type.
    pub(crate) conforms: bool,
    /// For a costly derivation that reads its instance only by these references.
    pub(crate) settled_by: &'static [AttributeId],
}

impl Attribute {
    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its type.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Whether it is `OPTIONAL`.
    pub fn is_optional(&self) -> bool {
        self.optional
    }

    /// Where its value comes from.
    pub fn kind(&self) -> AttributeKind {
        match self.origin {
            Origin::Explicit => AttributeKind::Explicit,
            Origin::Derived(_) => AttributeKind::Derived,
            Origin::Inverse(..) => AttributeKind::Inverse,
        }
    }
}

#[doc(hidden)]
impl Attribute {
    pub const fn required(name: &'static str, ty: Type) -> Self {
        Self {
            name,
            ty,
            optional: false,
            origin: Origin::Explicit,
            conforms: false,
            settled_by: &[],
        }
    }

    pub const fn optional(name: &'static str, ty: Type) -> Self {
        Self { optional: true, ..Self::required(name, ty) }
    }

    pub const fn inverse(name: &'static str, ty: Type, from: TypeId, by: AttributeId) -> Self {
        Self { origin: Origin::Inverse(from, by), ..Self::required(name, ty) }
    }

    /// Says that the derived value is of its type whatever the data, and so needs no check.
    pub const fn conforming(self) -> Self {
        Self { conforms: true, ..self }
    }

    /// Says that the derived value, and the bounds of its type, depend on these references alone.
    pub const fn settled_by(self, settled_by: &'static [AttributeId]) -> Self {
        Self { settled_by, ..self }
    }
}
