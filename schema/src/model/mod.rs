//! The resolved schema: every name is a typed id and every expression has a static type.
//!
//! Inheritance, attribute order and SELECT membership are settled here, once. The model knows
//! nothing of syntax, of Rust or of data files.

mod algorithm;
mod declaration;
mod lookup;
mod names;
mod types;
mod visit;

pub use algorithm::*;
pub use declaration::*;
pub use types::*;

/// A long form: one schema, or several that import each other, with all the schemas they import.
///
/// Each list is in source order. Declarations nested in a function, procedure or rule are hoisted
/// into these lists, so names need not be unique.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Schema {
    /// The `SCHEMA` blocks that went into it, roots first.
    pub blocks: Vec<Block>,
    /// Indexed by [`EntityId`].
    pub entities: Vec<Entity>,
    /// Indexed by [`TypeId`].
    pub types: Vec<DefinedType>,
    /// Functions and procedures, indexed by [`FunctionId`].
    pub functions: Vec<Function>,
    /// Indexed by [`ConstantId`].
    pub constants: Vec<Constant>,
    /// The global rules.
    pub rules: Vec<GlobalRule>,
    /// Every `SUPERTYPE OF` clause and `SUBTYPE_CONSTRAINT`.
    pub subtype_constraints: Vec<SubtypeConstraint>,
    /// The names that `USE FROM` and `REFERENCE FROM` give to entities and types with `AS`.
    pub aliases: Vec<Alias>,
    /// The rules that [a user's files](crate::Source::into_rules) have added to the lists above.
    pub user_rules: Vec<UserRule>,
    pub(crate) names: names::Names,
}

/// One `SCHEMA ... END_SCHEMA` block.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Block {
    /// The name, as spelt.
    pub name: String,
    /// The version string after the name.
    pub version: Option<String>,
    /// The remarks that describe the block.
    pub remark: Option<String>,
    /// Whether the long form is this block's own, and not only imported into it.
    pub is_root: bool,
}

/// A rule that is a user's own, and no part of the published schema.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct UserRule {
    /// `Entity.Label`, or the name of a global rule.
    pub name: String,
    /// The name of its file, without the folder.
    pub file: String,
    /// The entities that it is for.
    pub entities: Vec<EntityId>,
}

/// A second name for an imported entity or type.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Alias {
    /// The name after `AS`.
    pub name: String,
    /// The block that imports under this name.
    pub block: BlockId,
    /// What it names.
    pub target: Named,
}

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident => $list:ident: $item:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for Schema {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }
    )*};
}

ids! {
    /// A position in [`Schema::blocks`].
    BlockId => blocks: Block;
    /// A position in [`Schema::entities`].
    EntityId => entities: Entity;
    /// A position in [`Schema::types`].
    TypeId => types: DefinedType;
    /// A position in [`Schema::functions`].
    FunctionId => functions: Function;
    /// A position in [`Schema::constants`].
    ConstantId => constants: Constant;
}

/// An attribute, identified by the entity that first declares it. A redeclaration keeps the id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct AttributeId {
    /// The declaring entity.
    pub entity: EntityId,
    /// The position in its [`Entity::attributes`].
    pub index: usize,
}

impl std::ops::Index<AttributeId> for Schema {
    type Output = Attribute;

    fn index(&self, id: AttributeId) -> &Attribute {
        &self[id.entity].attributes[id.index]
    }
}

/// An entity or a defined type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Named {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
}
