//! Prints the spatial tree: `spatial_tree MODEL`.

use anyhow::Context;
use expressgen_ifc as ifc;

fn main() -> anyhow::Result<()> {
    let model = ifc::open(std::env::args().nth(1).context("usage: spatial_tree MODEL")?)?;
    for node in ifc::SpatialTree::new(&model).walk() {
        let (indent, object) = ("  ".repeat(node.depth), node.object);
        println!("{indent}{} #{} {:?}", object.entity_name(), object.id(), node.name());
    }
    Ok(())
}
