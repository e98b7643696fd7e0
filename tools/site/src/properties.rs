//! Property sets and quantity sets.

use std::collections::HashSet;

use expressgen_ifc::support::read_members;
use expressgen_ifc_site::{IfcElementQuantity, IfcPropertySet};
use expressgen_runtime::{AnyModel, Entity};
use serde::Serialize;

use crate::finding::{Findings, Rule};
use crate::project::Project;
use crate::{PropertyValue, Unit, reflect};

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
    /// Its value, as the file states it. One that is unknown or cannot be read is unset, values
    /// picked from an enumeration are a list, and a reference is the text of its record.
    pub value: PropertyValue,
    /// Its own unit, or else the project's. Derived units and currencies are not given.
    pub unit: Option<Unit>,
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
        let members = read_members(project.model, reflect::ids(set, members), 0).into_iter();
        let properties = members.map(|it| reported(project, it, findings)).collect();
        sets.push(PropertySet { id, name, properties });
    }
    (properties, quantities)
}

fn reported(
    project: &Project<'_>,
    property: expressgen_ifc::Property,
    findings: &mut Findings<'_>,
) -> Property {
    let model = project.model;
    if property.value == PropertyValue::Unreadable {
        findings.warning(Rule::NotEvaluated, property.id, "the value of this property is not read");
    }
    let has_unit = match &property.value {
        PropertyValue::Unreadable => false,
        PropertyValue::Range { lower, upper, set_point } => {
            [lower, upper, set_point].iter().any(|part| ***part != PropertyValue::Unset)
        }
        _ => true,
    };
    let unit = match model.instance(property.id).and_then(|it| reflect::id(it, "Unit")) {
        _ if !has_unit => None,
        Some(own) => Unit::read(model, own),
        None => property.value_type().and_then(|it| project.units.for_measure(it)).cloned(),
    };
    Property { name: property.name, value: self_contained(model, property.value), unit }
}

/// A value in the forms that a report has, which need no model to be read.
fn self_contained(model: &AnyModel, value: PropertyValue) -> PropertyValue {
    match value {
        PropertyValue::Unknown | PropertyValue::Unreadable => PropertyValue::Unset,
        PropertyValue::Reference(id) => PropertyValue::Text(
            model.instance(id).map_or_else(|| value.to_string(), |it| it.to_string()),
        ),
        PropertyValue::List(values) | PropertyValue::Enumerated(values) => {
            PropertyValue::List(values.into_iter().map(|it| self_contained(model, it)).collect())
        }
        PropertyValue::Range { lower, upper, set_point } => {
            let [lower, upper, set_point] =
                [lower, upper, set_point].map(|it| Box::new(self_contained(model, *it)));
            PropertyValue::Range { lower, upper, set_point }
        }
        other => other,
    }
}
