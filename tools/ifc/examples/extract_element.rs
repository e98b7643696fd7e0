//! Copies an element into a model of its own: `extract_element MODEL GLOBAL_ID OUTPUT`.

use expressgen_ifc as ifc;

fn main() -> anyhow::Result<()> {
    let [_, source, global_id, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        anyhow::bail!("usage: extract_element MODEL GLOBAL_ID OUTPUT");
    };
    let model = ifc::open(source)?;
    let extract = ifc::extract(&model, [ifc::by_global_id(&model, global_id)?.id()])?;
    extract.save(output)?.iter().for_each(|warning| eprintln!("{warning}"));
    Ok(())
}
