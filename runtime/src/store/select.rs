//! What the generated selects share.
//!
//! A file may refer to an instance before it defines it, so a reference is read into the first
//! entity variant and moved to the right one by [`link`].

use super::{Bindings, Entity, Field, Linker, Ref, Visitor};
use crate::notation::Lexer;
use crate::schema::{Shape, TypeId};
use crate::{AnyModel, Value};

/// A generated select, flattened to a variant for each entity and defined type that it can hold.
pub trait Select: Field {
    /// The entities of the variants that are references.
    const ENTITIES: &'static [TypeId];
    /// The types of the other variants.
    const TYPES: &'static [TypeId];

    /// The variant for `entity`, which is one of [`Self::ENTITIES`].
    fn from_reference(entity: TypeId, id: u64) -> Option<Self>;

    /// The variant for `ty`, if that is one of [`Self::TYPES`].
    fn from_typed(ty: TypeId, input: &mut Input<'_, '_>) -> Option<Self>;

    /// The id in a variant that is a reference.
    fn target(&self) -> Option<u64>;

    /// Shows the value in any other variant to `visitor`.
    fn visit<'s, R, V: Visitor<'s, R>>(&'s self, visitor: V) -> R;
}

/// The most specific of `entities` that instances of `shape` are; the first if there is none.
fn variant_for(shape: Option<&Shape>, entities: &[TypeId]) -> Option<TypeId> {
    let fitting = shape.and_then(|shape| {
        let fitting = entities.iter().copied().filter(|&entity| shape.is(entity));
        fitting.reduce(|best, next| if shape.schema.is_a(next, best) { next } else { best })
    });
    fitting.or(entities.first().copied())
}

/// The variant for a reference to an entity that the select can hold.
pub fn holding<S: Select, T: Entity>(reference: Ref<T>) -> S {
    let entity = variant_for(Some(T::Schema::description().shape(T::ID)), S::ENTITIES);
    entity.and_then(|it| S::from_reference(it, reference.id())).unwrap_or_else(S::placeholder)
}

/// Where the value in a variant comes from. One that does not fit gives a placeholder and marks the
/// input as failed, which keeps an early return out of every variant.
pub struct Input<'a, 'i> {
    origin: Origin<'a, 'i>,
    has_failed: bool,
}

enum Origin<'a, 'i> {
    Lexer(&'a mut Lexer<'i>),
    Value(&'a Value<'a>, &'a AnyModel),
}

impl Input<'_, '_> {
    /// The value, or a placeholder.
    #[inline(never)]
    pub fn take<F: Field>(&mut self) -> F {
        let field = match &mut self.origin {
            Origin::Lexer(lexer) => F::read(lexer),
            Origin::Value(value, model) => F::from_value(value, model),
        };
        let Some(field) = field else {
            self.has_failed = true;
            return F::placeholder();
        };
        field
    }
}

fn typed<S: Select>(ty: TypeId, origin: Origin<'_, '_>) -> Option<S> {
    let mut input = Input { origin, has_failed: false };
    let select = S::from_typed(ty, &mut input);
    if input.has_failed { None } else { select }
}

/// Reads a reference, or a value with the keyword of its type.
#[inline]
pub fn read<S: Select>(lexer: &mut Lexer<'_>) -> Option<S> {
    if lexer.is_at_reference() {
        return S::from_reference(*S::ENTITIES.first()?, lexer.reference()?);
    }
    let select = typed(lexer.open_typed()?, Origin::Lexer(lexer));
    if lexer.eat(b')') { select } else { None }
}

/// Copies a value, if it fits.
pub fn copy<S: Select>(value: &Value<'_>, model: &AnyModel) -> Option<S> {
    if let Some(ty) = type_of(value, S::TYPES) {
        return typed(ty, Origin::Value(value, model));
    }
    let id = model.id_for(value)?;
    S::from_reference(variant_for(model.shape_of(id), S::ENTITIES)?, id)
}

/// The one of `types` that a value has, or has as its nearest underlying type.
fn type_of(value: &Value<'_>, types: &[TypeId]) -> Option<TypeId> {
    let chain = std::iter::successors(value.defined_type(), |defined| defined.renames());
    chain.map(|defined| defined.id).find(|id| types.contains(id))
}

/// Lends what a select holds.
#[inline]
pub fn to_value<'m, S: Select>(select: &'m S, model: &'m AnyModel) -> Value<'m> {
    match select.target() {
        Some(id) => Value::reference(model, id),
        None => select.visit(model),
    }
}

/// Moves a reference to the variant of its target.
pub fn link<S: Select>(select: &mut S, linker: &Linker<'_>) {
    if let Some(id) = select.target()
        && let Some(entity) = variant_for(linker.shape_of(id), S::ENTITIES)
        && let Some(linked) = S::from_reference(entity, id)
    {
        *select = linked;
    }
}
