//! Builds a model with one wall, 5 m by 0.2 m and 3 m high: `one_wall EDITION OUTPUT`.

use expressgen_ifc::{self as ifc, NewProject, add_product};

fn main() -> anyhow::Result<()> {
    let [_, edition, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        anyhow::bail!("usage: one_wall EDITION OUTPUT");
    };
    let NewProject { mut model, project, body, .. } =
        ifc::new_project(ifc::schema(edition)?, "Shed")?;
    let site = add_product(&mut model, project, "IfcSite", &[("Name", &"Yard")])?;
    let building = add_product(&mut model, site, "IfcBuilding", &[("Name", &"Shed")])?;
    let storey = add_product(&mut model, building, "IfcBuildingStorey", &[("Name", &"Ground")])?;
    let wall = add_product(&mut model, storey, "IfcWall", &[("Name", &"North wall")])?;

    let outline = [[0.0, 0.0], [5.0, 0.0], [5.0, 0.2], [0.0, 0.2]];
    ifc::add_extrusion(&mut model, wall, body, &outline, 3.0)?;
    model.save(output)?;
    Ok(())
}
