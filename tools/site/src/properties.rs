//! Property sets and quantity sets.

use std::collections::HashSet;
use std::fmt;

use expressgen_ifc_site::{
    IfcComplexProperty, IfcElementQuantity, IfcPhysicalSimpleQuantity, IfcPropertyBoundedValue,
    IfcPropertyEnumeratedValue, IfcPropertyListValue, IfcPropertyReferenceValue, IfcPropertySet,
    IfcPropertySingleValue,
};
use expressgen_runtime::schema::Type;
use expressgen_runtime::{AnyInstance, Entity, Logical, Value, ValueKind};
use serde::Serialize;

use crate::finding::{Findings, Rule};
use crate::project::Project;
use crate::{Unit, reflect};

/// How deep complex properties are followed.
const MAX_NESTING: usize = 16;

/// A property set or a quantity set.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PropertySet {
    /// Its number in the file.
    pub id: u64,
    /// Such as `Pset_SiteCommon`.
    pub name: String,
    /// Its properties or quantities. The members of a complex property are named `Group.Member`.
    pub properties: Vec<Property>,
}

impl PropertySet {
    /// The property of this name, in any letter case.
    pub fn get(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name.trim().eq_ignore_ascii_case(name))
    }

    pub(crate) fn named<'a>(sets: &'a [Self], name: &str) -> Option<&'a Self> {
        sets.iter().find(|set| set.name.trim().eq_ignore_ascii_case(name))
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        match &self.get(name)?.value {
            PropertyValue::Text(text) => Some(text.clone()),
            PropertyValue::Integer(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// A number in SI units.
    pub(crate) fn measure(&self, name: &str) -> Option<f64> {
        let property = self.get(name)?;
        Some(property.value.as_f64()? * property.unit.as_ref().map_or(1.0, |unit| unit.factor))
    }
}

/// A property or a quantity.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Property {
    /// Its name.
    pub name: String,
    /// Its value, as the file states it.
    pub value: PropertyValue,
    /// Its own unit, or else the project's. Derived units and currencies are not given.
    pub unit: Option<Unit>,
}

/// The value of a [`Property`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PropertyValue {
    /// No value, an unknown truth value, or a value that could not be read.
    Unset,
    /// True or false.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text. A reference to an instance is given as its record.
    Text(String),
    /// The values of a list, or those picked from an enumeration.
    List(Vec<PropertyValue>),
    /// A range, of which any part may be missing.
    Range {
        /// The least value.
        lower: Box<PropertyValue>,
        /// The greatest value.
        upper: Box<PropertyValue>,
        /// The value to aim for.
        set_point: Box<PropertyValue>,
    },
}

impl PropertyValue {
    /// A number of either kind.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    fn read(value: &Value<'_>) -> Self {
        match value.kind() {
            ValueKind::Unset | ValueKind::Logical(Logical::Unknown) => Self::Unset,
            ValueKind::Logical(truth) => Self::Boolean(truth == Logical::True),
            ValueKind::Integer(number) => Self::Integer(number),
            ValueKind::Real(number) => Self::Real(number),
            ValueKind::String(text) | ValueKind::Item(text) => Self::Text(text.to_owned()),
            ValueKind::Aggregate(_) => {
                Self::List(value.elements().map(|it| Self::read(&it)).collect())
            }
            _ => Self::Text(
                value.as_instance().map_or_else(|| value.to_string(), |it| it.to_string()),
            ),
        }
    }
}

impl fmt::Display for PropertyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_str("unset"),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::List(values) => {
                values.iter().map(Self::to_string).collect::<Vec<_>>().join(", ").fmt(f)
            }
            Self::Range { lower, upper, set_point } => match **set_point {
                Self::Unset => write!(f, "{lower} to {upper}"),
                _ => write!(f, "{set_point} ({lower} to {upper})"),
            },
        }
    }
}

/// The property sets and the quantity sets of a site or a project.
pub(crate) fn read(
    project: &Project<'_>,
    owner: u64,
    findings: &mut Findings<'_>,
) -> (Vec<PropertySet>, Vec<PropertySet>) {
    let (mut properties, mut quantities, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for &id in project.definitions.of(owner).iter().filter(|&&id| seen.insert(id)) {
        let (set, sets, members) = match project.model.instance(id) {
            Some(set) if set.is_a(IfcPropertySet::ID) => (set, &mut properties, "HasProperties"),
            Some(set) if set.is_a(IfcElementQuantity::ID) => (set, &mut quantities, "Quantities"),
            _ => {
                let message = "is not read as a property set or a quantity set";
                findings.warning(Rule::NotEvaluated, id, message);
                continue;
            }
        };
        let name = reflect::text(set, "Name").unwrap_or_default();
        let properties = read_members(project, reflect::ids(set, members), findings);
        sets.push(PropertySet { id, name, properties });
    }
    (properties, quantities)
}

fn read_members(
    project: &Project<'_>,
    members: Vec<u64>,
    findings: &mut Findings<'_>,
) -> Vec<Property> {
    let mut waiting: Vec<_> = members.into_iter().rev().map(|id| (id, String::new(), 0)).collect();
    let (mut properties, mut groups) = (Vec::new(), HashSet::new());
    while let Some((id, prefix, depth)) = waiting.pop() {
        let member = project.model.instance(id);
        // Every kind of property and quantity starts with its name, known to the bindings or not.
        let name = member.and_then(|it| it.values().next()).map_or(Value::UNSET, |(_, name)| name);
        let name = prefix + name.as_str().unwrap_or_default();
        if let Some(group) = member.filter(|it| it.is_a(IfcComplexProperty::ID))
            && depth < MAX_NESTING
            && groups.insert(id)
        {
            let members = reflect::ids(group, "HasProperties").into_iter().rev();
            waiting.extend(members.map(|id| (id, format!("{name}."), depth + 1)));
            continue;
        }
        let (value, unit) = member.and_then(|it| read_value(project, it)).unwrap_or_else(|| {
            findings.warning(Rule::NotEvaluated, id, "the value of this property is not read");
            (PropertyValue::Unset, None)
        });
        properties.push(Property { name, value, unit });
    }
    properties
}

fn read_value(
    project: &Project<'_>,
    member: AnyInstance<'_>,
) -> Option<(PropertyValue, Option<Unit>)> {
    // As stated, since older editions have types of value that the bindings lack.
    let stated = |name: &str| {
        let found =
            member.values().find(|(attribute, _)| attribute.is_some_and(|it| it.name() == name));
        found.map_or(Value::UNSET, |(_, value)| value)
    };
    let unit = |sample: &Value<'_>, declared: Option<&str>| match reflect::id(member, "Unit") {
        Some(own) => Unit::read(project.model, own),
        None => {
            let sample = sample.elements().next().unwrap_or_else(|| sample.clone());
            let measure = declared.or(sample.defined_type().map(|defined| defined.name()))?;
            project.units.for_measure(measure).cloned()
        }
    };
    if member.is_a(IfcPhysicalSimpleQuantity::ID) {
        // The amount follows the name, the description and the unit, under a name of its own.
        let (attribute, amount) = member.values().nth(3)?;
        let declared = match *attribute?.ty() {
            Type::Named(ty) => Some(project.model.schema().name_of(ty)),
            _ => None,
        };
        return Some((PropertyValue::read(&amount), unit(&amount, declared)));
    }
    if member.is_a(IfcPropertyBoundedValue::ID) {
        let parts = ["LowerBoundValue", "UpperBoundValue", "SetPointValue"].map(stated);
        let unit = parts.iter().find(|part| part.exists()).and_then(|part| unit(part, None));
        let [lower, upper, set_point] = parts.map(|part| Box::new(PropertyValue::read(&part)));
        return Some((PropertyValue::Range { lower, upper, set_point }, unit));
    }
    let holders = [
        (IfcPropertySingleValue::ID, "NominalValue"),
        (IfcPropertyListValue::ID, "ListValues"),
        (IfcPropertyEnumeratedValue::ID, "EnumerationValues"),
        (IfcPropertyReferenceValue::ID, "PropertyReference"),
    ];
    let value = stated(holders.into_iter().find(|&(entity, _)| member.is_a(entity))?.1);
    Some((PropertyValue::read(&value), unit(&value, None)))
}
