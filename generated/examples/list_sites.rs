//! Lists the sites of an IFC file with their buildings, and validates it.
//!
//! `cargo run --example list_sites -- samples/site.ifc`

use std::error::Error;

use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::{IfcBuilding, IfcSite, Model};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::open(std::env::args_os().nth(1).ok_or("usage: list_sites MODEL")?)?;
    for site in model.all::<IfcSite>() {
        println!("#{} {}", site.id(), site.name.as_str().unwrap_or("(no name)"));
        if let (Some(latitude), Some(longitude)) = (&site.ref_latitude, &site.ref_longitude) {
            println!("  at {:?}, {:?}", latitude.0, longitude.0);
        }
        for relation in site.is_decomposed_by() {
            for &part in &model.get(relation)?.related_objects {
                if let Ok(building) = model.get(part.downcast::<IfcBuilding>()) {
                    println!(
                        "  #{} {}",
                        building.id(),
                        building.name.as_str().unwrap_or("(no name)")
                    );
                }
            }
        }
    }
    println!("{}", model.validate());
    Ok(())
}
