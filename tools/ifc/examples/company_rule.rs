//! Validates a model by its schema, and by a company's rule that every wall has a fire rating:
//! `company_rule MODEL`.

use anyhow::Context;
use expressgen_ifc as ifc;
use expressgen_runtime::Validator;

fn main() -> anyhow::Result<()> {
    let model = ifc::open(std::env::args().nth(1).context("usage: company_rule MODEL")?)?;
    let validator = Validator::new().rule_for("IfcWall", "HasFireRating", |wall| {
        // If its sets cannot be read, the rule is undecided.
        let rating = ifc::property(wall, "Pset_WallCommon", "FireRating").ok()?;
        Some(rating.is_some_and(|it| it.value.as_str().is_some_and(|text| !text.is_empty())))
    });
    let report = validator.validate(&model);
    report.findings().iter().for_each(|finding| println!("{finding}"));
    anyhow::ensure!(report.is_valid(), "the model is not valid");
    Ok(())
}
