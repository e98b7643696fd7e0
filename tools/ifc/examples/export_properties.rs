//! Writes every object's properties and quantities as CSV, in SI units: `export_properties MODEL`.

use anyhow::Context;
use expressgen_ifc::{self as ifc, PropertyValue};

fn main() -> anyhow::Result<()> {
    let model = ifc::open(std::env::args().nth(1).context("usage: export_properties MODEL")?)?;
    let units = ifc::Units::new(&model);
    let mut table = csv::Writer::from_writer(std::io::stdout());
    table.write_record(["Object", "Set", "Property", "Value", "Unit"])?;
    for object in model.instances_of(model.schema().find("IfcObject").context("not IFC")?) {
        for set in ifc::property_sets(object)? {
            for property in set.properties.iter().filter(|it| it.value != PropertyValue::Unset) {
                let (value, unit) = match units.to_si(property) {
                    Ok(si) => (si.value, si.unit),
                    Err(why) => (property.value.clone(), why.to_string()),
                };
                let (id, value) = (object.id().to_string(), value.to_string());
                table.write_record([&*id, &set.name, &property.name, &value, &unit].map(cell))?;
            }
        }
    }
    Ok(table.flush()?)
}

/// Keeps a spreadsheet from running text as a formula.
fn cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && text.parse::<f64>().is_err() { format!("'{text}") } else { text.to_owned() }
}
