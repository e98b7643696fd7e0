//! Look-up tables over a schema, built on first use.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::keywords::Keywords;
use super::type_set::TypeSet;
use super::{
    AggregateKind, Attribute, AttributeId, AttributeKind, DefinedType, Part, Schema, Shape, Type,
    TypeId, Underlying, Width,
};

pub(super) struct Index {
    keywords: Keywords,
    /// For each type, the selects that list it and, for a select, the types that rename it.
    holders: Vec<Vec<TypeId>>,
    generalizations: Vec<OnceLock<Box<[TypeId]>>>,
    /// For each entity, how many attributes the entities before it declare.
    attribute_offsets: Vec<usize>,
    attribute_count: usize,
    has_multiple_inheritance: bool,
    has_nested_select_rules: bool,
    has_renamed_selects: bool,
    /// Whether a defined type has an array whose first index is not 1 in its own declaration.
    has_shifted_array_type: bool,
    /// For each type, whether [`Schema::constrains`] it.
    is_constrained: Vec<bool>,
    shapes: Vec<OnceLock<Arc<Shape>>>,
    /// The combinations that rules have built with `||`; the schema's text bounds their number.
    joined_shapes: Mutex<HashMap<Vec<TypeId>, &'static Shape>>,
}

impl Index {
    fn new(schema: &Schema) -> Self {
        let count = schema.entities.len() + schema.types.len();
        let entities = schema.entities().map(|entity| (entity.name, entity.id));
        let types = schema.defined_types().map(|defined| (defined.name, defined.id));
        let keywords = Keywords::new(entities.chain(types).chain(schema.aliases.iter().copied()));

        let mut holders = vec![Vec::new(); count];
        for defined in schema.defined_types() {
            let held = match &defined.underlying {
                Underlying::Select(members) => members,
                Underlying::Type(ty @ Type::Named(id)) if schema.as_select(ty).is_some() => {
                    std::slice::from_ref(id)
                }
                _ => &[],
            };
            held.iter().for_each(|member| holders[member.position()].push(defined.id));
        }

        let mut attribute_count = 0;
        let attribute_offsets = (schema.entities())
            .map(|entity| {
                attribute_count += entity.attributes.len();
                attribute_count - entity.attributes.len()
            })
            .collect();

        let is_ruled_select = |defined: &DefinedType| {
            !defined.rules.is_empty() && schema.as_select(&Type::Named(defined.id)).is_some()
        };
        let constrained_types = schema.defined_types().map(is_constrained);
        Self {
            has_nested_select_rules: schema.defined_types().any(is_ruled_select),
            has_renamed_selects: schema.defined_types().any(
                |defined| matches!(&defined.underlying, Underlying::Type(ty) if schema.as_select(ty).is_some()),
            ),
            has_shifted_array_type: schema.defined_types().any(
                |defined| matches!(&defined.underlying, Underlying::Type(ty) if is_shifted_array(ty)),
            ),
            is_constrained: schema.entities().map(|_| true).chain(constrained_types).collect(),
            keywords,
            holders,
            generalizations: (0..count).map(|_| OnceLock::new()).collect(),
            attribute_offsets,
            attribute_count,
            has_multiple_inheritance: schema.entities().any(|entity| entity.supertypes.len() > 1),
            shapes: schema.entities().map(|_| OnceLock::new()).collect(),
            joined_shapes: Mutex::default(),
        }
    }
}

fn is_constrained(defined: &'static DefinedType) -> bool {
    !defined.rules.is_empty()
        || match &defined.underlying {
            Underlying::Type(inner) => {
                defined.renames().map_or(constrains_itself(inner), is_constrained)
            }
            Underlying::Enumeration(items) => items.is_empty(),
            Underlying::Select(_) => true,
        }
}

/// Whether it is an array whose first index is not 1, or an aggregate of such.
fn is_shifted_array(ty: &Type) -> bool {
    let Type::Aggregate(of) = ty else { return false };
    (of.kind == AggregateKind::Array && of.bounds().0 != Some(1)) || is_shifted_array(&of.element)
}

fn constrains_itself(ty: &Type) -> bool {
    match ty {
        Type::String(width) | Type::Binary(width) => !matches!(width, Width::Any),
        Type::Named(_) | Type::Aggregate(_) | Type::Generic => true,
        _ => false,
    }
}

impl Schema {
    #[inline]
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    pub(crate) fn prepare_index(&self) {
        self.index();
    }

    pub(crate) fn type_count(&self) -> usize {
        self.entities.len() + self.types.len()
    }

    /// The type that an upper-case keyword names.
    #[inline(always)]
    pub(crate) fn keyword(&self, keyword: &[u8]) -> Option<TypeId> {
        self.index().keywords.get(keyword)
    }

    /// Every type that a value of type `id` belongs to, itself included, sorted.
    pub(crate) fn generalizations(&self, id: TypeId) -> &[TypeId] {
        let index = self.index();
        let Some(cell) = index.generalizations.get(id.position()) else { return &[] };
        cell.get_or_init(|| {
            let mut seen = TypeSet::new(self);
            let mut pending = Vec::with_capacity(64);
            pending.push(id);
            while let Some(next) = pending.pop() {
                if !seen.insert(next) {
                    continue;
                }
                pending.extend(&index.holders[next.position()]);
                pending.extend(self.entity(next).map_or(&[][..], |entity| entity.supertypes));
                if let Some(Underlying::Type(Type::Named(renamed))) =
                    self.defined_type(next).map(|defined| &defined.underlying)
                {
                    pending.push(*renamed);
                }
            }
            seen.sorted()
        })
    }

    pub(crate) fn attribute_count(&self) -> usize {
        self.index().attribute_count
    }

    /// Numbers the attributes of all entities from 0.
    #[inline]
    pub(crate) fn attribute_position(&self, id: AttributeId) -> usize {
        self.index().attribute_offsets[id.entity.position()] + usize::from(id.index)
    }

    pub(crate) fn has_multiple_inheritance(&self) -> bool {
        self.index().has_multiple_inheritance
    }

    /// The shape of a well-formed instance of one entity.
    #[inline]
    pub(crate) fn shape(&'static self, entity: TypeId) -> &'static Arc<Shape> {
        self.index().shapes[entity.position()].get_or_init(|| {
            let count = self.lineage(&[entity]).iter().map(|&id| self.own_slots(id)).sum();
            Arc::new(Shape::new(self, vec![Part::of(self, entity, count)], false))
        })
    }

    /// The shape of an instance that has all of these entities.
    pub(crate) fn joined_shape(&'static self, entities: &[TypeId]) -> &'static Shape {
        let is_leaf = |id| !entities.iter().any(|&other| other != id && self.is_a(other, id));
        let mut leaves: Vec<_> = entities.iter().copied().filter(|&id| is_leaf(id)).collect();
        leaves.sort_unstable();
        leaves.dedup();
        if let [only] = leaves[..] {
            return self.shape(only);
        }
        let mut shapes = self.index().joined_shapes.lock().unwrap_or_else(PoisonError::into_inner);
        shapes.entry(leaves).or_insert_with_key(|leaves| {
            let part = |id| Part::of(self, id, self.own_slots(id));
            let parts = self.lineage(leaves).into_iter().map(part).collect();
            Box::leak(Box::new(Shape::new(self, parts, true)))
        })
    }

    /// The entities with their supertypes, each once, in Part 21 order.
    pub(crate) fn lineage(&self, entities: &[TypeId]) -> Vec<TypeId> {
        fn visit(schema: &Schema, id: TypeId, lineage: &mut Vec<TypeId>) {
            if !lineage.contains(&id) {
                for &supertype in schema.entities[id.position()].supertypes {
                    visit(schema, supertype, lineage);
                }
                lineage.push(id);
            }
        }
        let mut lineage = Vec::new();
        entities.iter().for_each(|&id| visit(self, id, &mut lineage));
        lineage
    }

    /// How many explicit attributes an entity is the first to declare. They lead its attributes.
    pub(crate) fn own_slots(&self, id: TypeId) -> usize {
        let entity = self.entities[id.position()];
        let explicit = |attribute: &&Attribute| attribute.kind() == AttributeKind::Explicit;
        entity
            .left_out
            .map_or_else(|| entity.attributes.iter().filter(explicit).count(), usize::from)
    }

    /// Whether a value of the right form can still be wrong for `ty`.
    #[inline]
    pub(crate) fn constrains(&self, ty: &Type) -> bool {
        match ty {
            Type::Named(id) => self.index().is_constrained[id.position()],
            _ => constrains_itself(ty),
        }
    }

    /// Whether some select has rules, which may then apply through another that holds it.
    pub(crate) fn has_nested_select_rules(&self) -> bool {
        self.index().has_nested_select_rules
    }

    pub(crate) fn has_renamed_selects(&self) -> bool {
        self.index().has_renamed_selects
    }

    /// The renamed select whose keyword a value of type `held` needs in `select`, if that has no
    /// way to it through plain selects.
    pub(crate) fn renamed_select_holding(
        &self,
        select: &'static DefinedType,
        held: TypeId,
    ) -> Option<&'static DefinedType> {
        // Breadth first, so that the way with the fewest keywords is found.
        let mut pending = VecDeque::from([(select, None)]);
        let mut seen = vec![select.id];
        while let Some((select, keyword)) = pending.pop_front() {
            let Underlying::Select(members) = select.underlying else { continue };
            for &member in members.iter().filter(|&&member| self.is_a(held, member)) {
                let Some(inner) = self.as_select(&Type::Named(member)) else { return keyword };
                if !seen.contains(&member) {
                    seen.push(member);
                    match inner.id == member {
                        true => pending.push_front((inner, keyword)),
                        false => pending.push_back((inner, keyword.or(self.defined_type(member)))),
                    }
                }
            }
        }
        None
    }

    /// Whether a value of `ty` can hold a reference.
    pub(crate) fn may_refer(&self, ty: &Type) -> bool {
        let mut ty = *ty;
        // An aggregate may be of its own type, so the walk has to end by itself.
        for _ in 0..16 {
            ty = match ty {
                Type::Aggregate(of) => of.element,
                Type::Named(id) => match self.defined_type(id).map(|defined| &defined.underlying) {
                    Some(Underlying::Type(inner)) => *inner,
                    underlying => return !matches!(underlying, Some(Underlying::Enumeration(_))),
                },
                _ => return matches!(ty, Type::Generic),
            };
        }
        true
    }

    /// Whether a value of `ty` can hold an array whose first index is not 1.
    pub(crate) fn holds_shifted_array(&self, ty: &Type) -> bool {
        if !self.index().has_shifted_array_type {
            return is_shifted_array(ty);
        }
        let mut seen = TypeSet::new(self);
        let mut pending = vec![*ty];
        while let Some(ty) = pending.pop() {
            match ty {
                _ if is_shifted_array(&ty) => return true,
                Type::Aggregate(of) => pending.push(of.element),
                Type::Named(id) => match self.defined_type(id).map(|defined| &defined.underlying) {
                    Some(Underlying::Type(inner @ (Type::Named(_) | Type::Aggregate(_))))
                        if seen.insert(id) =>
                    {
                        pending.push(*inner)
                    }
                    Some(Underlying::Select(members)) if seen.insert(id) => {
                        pending.extend(members.iter().map(|&member| Type::Named(member)));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        false
    }
}
