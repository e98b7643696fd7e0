//! How the values of each type of a schema are packed, worked out once.

use std::sync::OnceLock;

use crate::schema::{
    AggregateKind, AttributeKind, DefinedType, Schema, Shape, Type, TypeId, Underlying,
};

/// A position in [`Packing::codecs`]. Those of entities and defined types are their own positions.
pub(super) type CodecId = u32;

/// The codecs of a schema's types, and the layouts of its entities' rows.
pub(crate) struct Packing {
    pub(super) codecs: Vec<Codec>,
    /// The codecs of the attributes that have no named type, by the address of that type.
    unnamed: foldhash::HashMap<usize, CodecId>,
    /// By entity.
    layouts: Vec<OnceLock<Layout>>,
}

/// How values of one type are packed.
pub(super) struct Codec {
    pub form: Form,
    /// The defined type that its values have.
    pub tag: Option<&'static DefinedType>,
    pub is_wide: bool,
}

impl Codec {
    fn new(form: Form, tag: Option<&'static DefinedType>) -> Self {
        Self { is_wide: matches!(form, Form::Integer | Form::Real | Form::String), form, tag }
    }
}

/// The cells of one entity's rows.
#[derive(Default)]
pub(super) struct Layout {
    /// Each with its first cell; `None` where it is derived.
    pub slots: Vec<Option<(u32, Place)>>,
    pub cells: usize,
}

#[derive(Clone)]
pub(super) enum Form {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Item(&'static DefinedType),
    Reference,
    /// A reference, or a value of one of these types, which are sorted.
    Select(Box<[TypeId]>),
    Aggregate(AggregateKind, Place),
    /// Any value, kept as the file states it.
    Generic,
}

/// Where a value goes: a slot of a row, or the elements of an aggregate.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub codec: CodecId,
    pub is_optional: bool,
    pub is_wide: bool,
}

impl Packing {
    pub(crate) fn of(schema: &'static Schema) -> &'static Self {
        schema.packing.get_or_init(|| {
            let plain = |_| Codec::new(Form::Reference, None);
            let mut packing = Self {
                codecs: (0..schema.type_count()).map(plain).collect(),
                unnamed: foldhash::HashMap::default(),
                layouts: schema.entities().map(|_| OnceLock::new()).collect(),
            };
            for defined in schema.defined_types() {
                packing.codecs[defined.id.position()] = packing.defined(defined);
            }
            for entity in schema.entities() {
                let redeclared = entity.redeclarations.iter().map(|(_, attribute)| attribute);
                for attribute in entity.attributes.iter().chain(redeclared) {
                    if attribute.kind() == AttributeKind::Explicit
                        && !matches!(attribute.ty, Type::Named(_))
                    {
                        let codec = packing.add(&attribute.ty);
                        packing.unnamed.insert(std::ptr::from_ref(&attribute.ty).addr(), codec);
                    }
                }
            }
            // An aggregate may have come before the type of its elements.
            for at in 0..packing.codecs.len() {
                if let Form::Aggregate(kind, of) = packing.codecs[at].form {
                    let of = packing.place(of.codec, of.is_optional);
                    packing.codecs[at].form = Form::Aggregate(kind, of);
                }
            }
            packing
        })
    }

    #[inline]
    pub(super) fn place(&self, codec: CodecId, is_optional: bool) -> Place {
        Place { codec, is_optional, is_wide: self.codecs[codec as usize].is_wide }
    }

    fn add(&mut self, ty: &Type) -> CodecId {
        if let Type::Named(id) = ty {
            return id.position() as CodecId;
        }
        let form = self.form(ty);
        self.codecs.push(Codec::new(form, None));
        self.codecs.len() as CodecId - 1
    }

    fn form(&mut self, ty: &Type) -> Form {
        match ty {
            Type::Integer => Form::Integer,
            Type::Real => Form::Real,
            Type::Number => Form::Number,
            Type::Boolean => Form::Boolean,
            Type::Logical => Form::Logical,
            Type::String(_) => Form::String,
            Type::Binary(_) => Form::Binary,
            Type::Named(_) => Form::Reference,
            Type::Generic => Form::Generic,
            Type::Aggregate(of) => {
                let codec = self.add(&of.element);
                Form::Aggregate(of.kind, self.place(codec, of.optional))
            }
        }
    }

    fn defined(&mut self, defined: &'static DefinedType) -> Codec {
        let base =
            std::iter::successors(Some(defined), |it| it.renames()).last().unwrap_or(defined);
        let form = match &base.underlying {
            Underlying::Type(ty) => self.form(ty),
            // An extensible type that nothing extends can hold nothing, which validation reports.
            Underlying::Enumeration([]) | Underlying::Select([]) => Form::Generic,
            Underlying::Enumeration(_) => Form::Item(base),
            Underlying::Select(_) => Form::Select(held_types(base)),
        };
        let keeps_tag = matches!(form, Form::Select(_) | Form::Generic);
        Codec::new(form, (!keeps_tag).then_some(defined))
    }

    pub(super) fn layout(&'static self, shape: &Shape) -> &'static Layout {
        static NONE: Layout = Layout { slots: Vec::new(), cells: 0 };
        let Some(entity) = shape.regular_entity() else { return &NONE };
        let place = |slot| {
            let member = shape.member_in_slot(slot)?;
            let (original, narrowed) = (&member.original.ty, &member.attribute.ty);
            let is_alike = is_written_alike(shape.schema, original, narrowed);
            let codec = match if is_alike { narrowed } else { original } {
                Type::Named(id) => id.position() as CodecId,
                unnamed => *self.unnamed.get(&std::ptr::from_ref(unnamed).addr())?,
            };
            let is_stored = member.attribute.kind() == AttributeKind::Explicit;
            is_stored.then(|| self.place(codec, member.is_optional()))
        };
        self.layouts[entity.position()].get_or_init(|| {
            let mut layout = Layout::default();
            for place in (0..shape.slots.len()).map(place) {
                layout.slots.push(place.map(|place| (layout.cells as u32, place)));
                layout.cells += place.map_or(0, |place| 1 + usize::from(place.is_wide));
            }
            layout
        })
    }
}

/// The defined types that a select holds, through nested selects too.
fn held_types(select: &'static DefinedType) -> Box<[TypeId]> {
    let schema = select.schema();
    let (mut seen, mut pending, mut held) = (vec![select.id], vec![select], Vec::new());
    while let Some(Underlying::Select(members)) = pending.pop().map(DefinedType::underlying) {
        for &member in members.iter().filter(|&&member| schema.entity(member).is_none()) {
            match schema.as_select(&Type::Named(member)) {
                Some(inner) if seen.contains(&inner.id) => {}
                Some(inner) => {
                    seen.push(inner.id);
                    pending.push(inner);
                }
                None => held.push(member),
            }
        }
    }
    held.sort_unstable();
    held.into()
}

/// A select that is narrowed to one defined type is still written with that type's keyword.
fn is_written_alike(schema: &Schema, original: &Type, narrowed: &Type) -> bool {
    let is_select = |ty| schema.as_select(ty).is_some();
    match (original, narrowed) {
        (Type::Aggregate(wide), Type::Aggregate(narrow)) => {
            is_written_alike(schema, &wide.element, &narrow.element)
        }
        (_, Type::Named(id)) if schema.entity(*id).is_some() => true,
        _ => !is_select(original) || is_select(narrowed),
    }
}
