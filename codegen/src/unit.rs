//! One schema on its way to Rust: what every emitter needs to know.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use expressgen_schema::lower::{Lowered, Selection};
use expressgen_schema::model::{
    AttributeId, AttributeKind, Named, Schema, Type, TypeId, Underlying,
};

use crate::additions::Additions;
use crate::markdown::Manual;
use crate::names::Names;
use crate::syntax::Syntax;
use crate::{Builder, Error};

pub(crate) struct Unit<'a> {
    pub schema: &'a Schema,
    pub options: &'a Builder,
    pub names: Names,
    pub lowered: &'a Lowered,
    pub selection: &'a Selection,
    pub manual: Manual,
    pub additions: Additions,
    /// The attributes that some entity derives and that can hold instances, which may then be new
    /// ones each time.
    pub constructing: HashSet<AttributeId>,
    /// For each entity, the selects that have it as a variant.
    pub selects: Vec<Vec<TypeId>>,
    /// The attributes that code has referred to, and that so need a constant.
    pub used_attributes: RefCell<BTreeSet<AttributeId>>,
}

impl<'a> Unit<'a> {
    pub fn new(
        schema: &'a Schema,
        lowered: &'a Lowered,
        options: &'a Builder,
    ) -> Result<Self, Error> {
        Ok(Self {
            schema,
            options,
            names: Names::new(schema, options)?,
            lowered,
            selection: &lowered.selection,
            manual: Manual::read(&options.docs)?,
            additions: Additions::new(options)?,
            constructing: constructing(schema),
            selects: selects(schema, &lowered.selection),
            used_attributes: RefCell::default(),
        })
    }

    /// The schema that the bindings are named after.
    pub fn name(&self) -> &str {
        &self.lowered.name
    }

    /// The id of an entity or type, as `ty::IfcSite`.
    pub fn type_id(&self, named: Named) -> Syntax {
        ["ty::", self.names.of(named)].concat().into()
    }

    /// The id of an attribute, as `IfcRoot::NAME`.
    pub fn attribute_id(&self, id: AttributeId) -> Syntax {
        self.used_attributes.borrow_mut().insert(id);
        let (entity, name) =
            (&self.names.entities[id.entity.0], &self.names.attributes[id.entity.0][id.index]);
        [entity, "::", name].concat().into()
    }

    pub fn attribute_ids<'i>(&'i self, ids: &'i [AttributeId]) -> impl Iterator<Item = Syntax> {
        ids.iter().map(|&id| self.attribute_id(id))
    }

    /// Whether a value of `ty` holds, other than by reference, one of a type that is `wanted`.
    pub fn holds(&self, ty: &Type, wanted: impl Fn(TypeId) -> bool) -> bool {
        let defined_in = |ty| if let Type::Defined(id) = innermost(ty) { Some(*id) } else { None };
        let mut seen = HashSet::new();
        let mut pending: Vec<_> = defined_in(ty).into_iter().collect();
        while let Some(id) = pending.pop() {
            if wanted(id) {
                return true;
            }
            match &self.schema[id].underlying {
                Underlying::Type(inner) => {
                    pending.extend(defined_in(inner).filter(|&inner| seen.insert(inner)))
                }
                Underlying::Select { leaves, .. } => {
                    pending.extend(leaves.iter().filter_map(|leaf| match leaf {
                        Named::Type(leaf) if seen.insert(*leaf) => Some(*leaf),
                        _ => None,
                    }))
                }
                Underlying::Enumeration { .. } => {}
            }
        }
        false
    }
}

/// The type of the elements of an aggregate, however deep; any other type itself.
pub(crate) fn innermost(mut ty: &Type) -> &Type {
    while let Type::Aggregate(of) = ty {
        ty = &of.element;
    }
    ty
}

fn constructing(schema: &Schema) -> HashSet<AttributeId> {
    let mut found = HashSet::new();
    for entity in schema.entity_ids() {
        let own = (0..).map(|index| AttributeId { entity, index }).zip(&schema[entity].attributes);
        let redeclared =
            schema[entity].redeclarations.iter().map(|it| (it.original, &it.attribute));
        for (id, attribute) in own.chain(redeclared) {
            let is_simple = matches!(
                schema.base_type(&attribute.ty),
                Type::Integer
                    | Type::Real
                    | Type::Number
                    | Type::Boolean
                    | Type::Logical
                    | Type::String(_)
            );
            if matches!(attribute.kind, AttributeKind::Derived(_)) && !is_simple {
                found.insert(id);
            }
        }
    }
    found
}

fn selects(schema: &Schema, selection: &Selection) -> Vec<Vec<TypeId>> {
    let mut selects = vec![Vec::new(); schema.entities.len()];
    for id in schema.type_ids().filter(|id| selection.types[id.0]) {
        let Underlying::Select { leaves, .. } = &schema[id].underlying else { continue };
        for leaf in leaves {
            if let Named::Entity(entity) = leaf {
                selects[entity.0].push(id);
            }
        }
    }
    selects
}
