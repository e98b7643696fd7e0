//! Deletes an element with all that belongs to it: `delete_element MODEL GLOBAL_ID OUTPUT`.

use expressgen_ifc as ifc;

fn main() -> anyhow::Result<()> {
    let [_, source, global_id, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        anyhow::bail!("usage: delete_element MODEL GLOBAL_ID OUTPUT");
    };
    let mut model = ifc::open(source)?;
    let element = ifc::by_global_id(&model, global_id)?.id();
    let deletion = ifc::delete(&mut model, [element])?;
    deletion.findings.iter().chain(&model.save(output)?).for_each(|it| eprintln!("{it}"));
    Ok(())
}
