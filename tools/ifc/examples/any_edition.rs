//! Lists the doors of models of any edition, each with its storey or space, its type and its width
//! in metres: `any_edition MODEL...`.

use anyhow::Context;
use expressgen_ifc as ifc;
use expressgen_runtime::AnyInstance;

fn main() -> anyhow::Result<()> {
    for path in std::env::args().skip(1) {
        let model = ifc::open(path)?;
        let tree = ifc::SpatialTree::new(&model);
        let units = ifc::Units::new(&model);
        for door in model.instances_of(model.schema().find("IfcDoor").context("no IfcDoor")?) {
            let length = units.of_measure("IfcLengthMeasure")?;
            let width = door.attribute("OverallWidth").and_then(|it| it.as_f64());
            let width = width.map_or("?".to_owned(), |it| format!("{:.3}", length.to_si(it)));
            let (place, kind) = (name(tree.container(door.id())), name(ifc::type_of(door)?));
            println!("#{} in {place:?}, of the type {kind:?}: {width} m", door.id());
        }
    }
    Ok(())
}

fn name(object: Option<AnyInstance<'_>>) -> String {
    object.and_then(|it| Some(it.attribute("Name")?.as_str()?.to_owned())).unwrap_or_default()
}
