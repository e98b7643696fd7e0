//! Gives one wall a fire rating, and leaves the rest of the file as it is:
//! `set_property MODEL GLOBAL_ID RATING OUTPUT`.

use expressgen_ifc as ifc;
use expressgen_runtime::ReadOptions;

fn main() -> anyhow::Result<()> {
    let [_, source, global_id, rating, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        anyhow::bail!("usage: set_property MODEL GLOBAL_ID RATING OUTPUT");
    };
    let mut model = ifc::open_with(source, &ReadOptions::new().keep_layout(true))?;
    let wall = ifc::by_global_id(&model, global_id)?.id();
    ifc::set_property(&mut model, wall, "Pset_WallCommon", "FireRating", rating)?;
    model.save(output)?.iter().for_each(|warning| eprintln!("{warning}"));
    Ok(())
}
