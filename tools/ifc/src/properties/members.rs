//! The properties or quantities in one set.

use std::collections::HashSet;

use expressgen_runtime::schema::{Attribute, Type};
use expressgen_runtime::{AnyInstance, AnyModel, Value};

use super::PropertyValue;
use crate::reflect::{self, is};

/// How deep complex properties are followed.
const MAX_NESTING: usize = 16;

/// Where a simple quantity has its amount, under a name of its own.
pub(super) const AMOUNT: usize = 3;

/// A property or a quantity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// Its number in the file. An attribute of a predefined set has that of the set.
    pub id: u64,
    /// Its name. A member of a complex property or quantity is named `Group.Member`.
    pub name: String,
    /// Its value, as the file states it. [`Units::to_si`](crate::Units::to_si) converts it.
    pub value: PropertyValue,
    /// Whether the object has it from its type.
    pub is_inherited: bool,
    /// Whether its value or its unit is damaged, so that `value` may not be what was meant.
    pub is_damaged: bool,
    pub(crate) columns: Vec<Column>,
    /// The complex properties that it is in, from the outside.
    pub(super) groups: Vec<u64>,
}

/// What the values of a property, or of one column of a table, have in common.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Column {
    /// The type of the first value.
    pub value_type: Option<&'static str>,
    /// Whether a later value is of another type.
    pub is_mixed: bool,
    /// The property's own unit.
    pub unit: Option<u64>,
}

impl Column {
    /// `values` are lists or single values.
    fn new<'v, 'm: 'v>(values: impl IntoIterator<Item = &'v Value<'m>>, unit: Option<u64>) -> Self {
        let type_of = |value: &Value<'_>| value.defined_type().map(|defined| defined.name());
        let mut types = Vec::new();
        for value in values {
            match type_of(value) {
                own if value.elements().len() == 0 || own.is_some_and(is_compound) => {
                    types.push(own)
                }
                _ => types.extend(value.elements().map(|it| type_of(&it))),
            }
        }
        let value_type = types.first().copied().flatten();
        Self { value_type, is_mixed: types.iter().any(|&ty| ty != value_type), unit }
    }
}

impl Property {
    /// The type of its values, such as `IfcLabel` or `IfcLengthMeasure`; of a table, that of the
    /// defined values.
    pub fn value_type(&self) -> Option<&'static str> {
        self.columns.last()?.value_type
    }

    pub(crate) fn is_sound(&self) -> bool {
        !self.is_damaged && self.value != PropertyValue::Unreadable
    }

    fn new(id: u64, value: PropertyValue, columns: Vec<Column>) -> Self {
        let (name, groups) = (String::new(), Vec::new());
        Self { id, name, value, is_inherited: false, is_damaged: false, columns, groups }
    }

    /// A value whose type its attribute gives, as that of a quantity or of a predefined set.
    pub(super) fn of_attribute(
        owner: AnyInstance<'_>,
        attribute: &Attribute,
        value: &Value<'_>,
        unit: Option<u64>,
    ) -> Self {
        let mut column = Column::new([value], unit);
        if let Type::Named(ty) = *attribute.ty() {
            column.value_type = Some(owner.model().schema().name_of(ty));
        }
        Self {
            name: attribute.name().to_owned(),
            is_damaged: reflect::is_unreadable(owner, &[attribute.name(), "Unit"]),
            ..Self::new(owner.id(), PropertyValue::read(value), vec![column])
        }
    }

    /// All but its name.
    fn read(member: AnyInstance<'_>) -> Option<Self> {
        let mut unit = reflect::id(member, "Unit");
        if is(member, "IfcPhysicalSimpleQuantity") {
            let (attribute, amount) = member.values().nth(AMOUNT)?;
            return Some(Self::of_attribute(member, attribute?, &amount, unit));
        }
        let mut attributes = vec!["Unit", "DefiningUnit", "DefinedUnit", "EnumerationReference"];
        // As stated, since other editions have types of value that the schema lacks.
        let mut stated = |name| {
            attributes.push(name);
            let found = member.values().find(|(it, _)| it.is_some_and(|it| it.name() == name));
            found.map_or(Value::UNSET, |(_, value)| value)
        };
        let mut is_whole = true;
        let (value, columns) = if is(member, "IfcPropertyBoundedValue") {
            let parts = ["LowerBoundValue", "UpperBoundValue", "SetPointValue"].map(stated);
            let column = Column::new(parts.iter().filter(|it| it.exists()), unit);
            let [lower, upper, set_point] = parts.map(|it| Box::new(PropertyValue::read(&it)));
            (PropertyValue::Range { lower, upper, set_point }, vec![column])
        } else if is(member, "IfcPropertyTableValue") {
            let lists = ["DefiningValues", "DefinedValues"].map(stated);
            let units = ["DefiningUnit", "DefinedUnit"].map(|name| reflect::id(member, name));
            let columns = lists.iter().zip(units).map(|(list, unit)| Column::new([list], unit));
            let [defining, defined] = lists.each_ref().map(PropertyValue::read_all);
            is_whole = defining.len() == defined.len();
            let rows = defining.into_iter().zip(defined).map(Into::into).collect();
            (PropertyValue::Table(rows), columns.collect())
        } else if is(member, "IfcPropertyEnumeratedValue") {
            let enumeration = reflect::follow(member, "EnumerationReference");
            unit = enumeration.and_then(|it| reflect::id(it, "Unit"));
            let picked = stated("EnumerationValues");
            let value = match PropertyValue::read(&picked) {
                PropertyValue::List(values) => PropertyValue::Enumerated(values),
                other => other,
            };
            (value, vec![Column::new([&picked], unit)])
        } else {
            let holders = [
                ("IfcPropertySingleValue", "NominalValue"),
                ("IfcPropertyListValue", "ListValues"),
                ("IfcPropertyReferenceValue", "PropertyReference"),
            ];
            let value = stated(holders.into_iter().find(|(entity, _)| is(member, entity))?.1);
            (PropertyValue::read(&value), vec![Column::new([&value], unit)])
        };
        let is_damaged = !is_whole || reflect::is_unreadable(member, &attributes);
        Some(Self { is_damaged, ..Self::new(member.id(), value, columns) })
    }
}

/// Whether one value of a type is a list itself.
pub(super) fn is_compound(ty: &str) -> bool {
    matches!(ty, "IfcCompoundPlaneAngleMeasure" | "IfcComplexNumber")
}

/// The attribute in which a set, or a complex property or quantity, lists its members.
pub(super) fn members_attribute(holder: AnyInstance<'_>) -> Option<&'static str> {
    let holders = [
        ("IfcPropertySet", "HasProperties"),
        ("IfcElementQuantity", "Quantities"),
        ("IfcComplexProperty", "HasProperties"),
        ("IfcPhysicalComplexQuantity", "HasQuantities"),
        ("IfcExtendedProperties", "Properties"),
        ("IfcExtendedMaterialProperties", "ExtendedProperties"),
    ];
    holders.into_iter().find(|(entity, _)| is(holder, entity)).map(|(_, attribute)| attribute)
}

/// These properties or quantities in order, with the members of each complex one in its place.
/// Complex ones are opened again up to `repeats` times, since sharing them can multiply without end.
pub fn read_members(model: &AnyModel, members: Vec<u64>, mut repeats: usize) -> Vec<Property> {
    let mut waiting: Vec<_> =
        members.into_iter().rev().map(|id| (id, String::new(), Vec::new())).collect();
    let (mut properties, mut seen) = (Vec::new(), HashSet::new());
    while let Some((id, prefix, mut groups)) = waiting.pop() {
        let member = model.instance(id);
        // Every kind of property and quantity starts with its name, known to the schema or not.
        let name = member.map_or(Value::UNSET, |it| reflect::at(it, 0));
        let name = prefix + name.as_str().unwrap_or_default();
        if let Some(group) = member.filter(|&it| !is(it, "IfcRoot"))
            && let Some(attribute) = members_attribute(group)
            && groups.len() < MAX_NESTING
            && !groups.contains(&id)
            && (repeats > 0 || !seen.contains(&id))
        {
            repeats -= usize::from(!seen.insert(id));
            groups.push(id);
            let members = reflect::ids(group, attribute).into_iter().rev();
            waiting.extend(members.map(|id| (id, format!("{name}."), groups.clone())));
            continue;
        }
        let unreadable = || Property::new(id, PropertyValue::Unreadable, Vec::new());
        let property = member.and_then(Property::read).unwrap_or_else(unreadable);
        properties.push(Property { name, groups, ..property });
    }
    properties
}
