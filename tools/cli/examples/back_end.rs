//! Validates a model with one back end, for `cargo xtask back-ends` and `cargo xtask bench`.
//!
//! The first line is the seconds that reading and validating took, without loading the schema.
//! The verdict follows, and then each finding in full.

use std::cell::Cell;
use std::io::Write;
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Context, bail};
use expressgen_interpreter::Catalog;
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{Error, ReadOptions, Validator};

// The command's allocator, so that the times are the command's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> anyhow::Result<()> {
    let (back_end, schemas, model) = match &env::args().collect::<Vec<_>>()[..] {
        [_, back_end, schemas, model] => (back_end.clone(), schemas.clone(), fs::read(model)?),
        _ => bail!("usage: back_end compiled|loaded|unoptimised SCHEMA_OR_FOLDER MODEL"),
    };
    let mut catalog = match &*back_end {
        "compiled" | "loaded" => Catalog::new(),
        "unoptimised" => Catalog::new().without_optimiser(),
        other => bail!("there is no back end {other}"),
    };
    catalog.add(schemas)?;

    let (start, loading) = (Instant::now(), Cell::new(Duration::ZERO));
    let find = |names: &[String]| {
        let start = Instant::now();
        let schema = schema_for(names, &catalog, back_end == "compiled")?;
        loading.set(loading.get() + start.elapsed());
        anyhow::Ok(vec![schema])
    };
    let model = ReadOptions::new().any_schema(true).read_with(&model[..], find);
    let validator = match back_end == "unoptimised" {
        true => Validator::new().without_step_limit(),
        false => Validator::new(),
    };
    let report = model.as_ref().map(|model| validator.validate(model));
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    writeln!(out, "{}", (start.elapsed() - loading.get()).as_secs_f64())?;
    match report {
        Ok(report) => {
            let (instances, unchecked) = (report.instances(), report.unchecked());
            writeln!(
                out,
                "{}: {instances} instances, {unchecked} unchecked",
                report.verdict().as_str()
            )?;
            report.findings().iter().try_for_each(|finding| writeln!(out, "{finding:?}"))?;
        }
        Err(error) if error.is::<Error>() => writeln!(out, "refused: {error}")?,
        Err(error) => bail!("{error:#}"),
    }
    Ok(out.flush()?)
}

fn schema_for(
    names: &[String],
    catalog: &Catalog,
    is_compiled: bool,
) -> anyhow::Result<&'static Schema> {
    let found = names.iter().map(|name| catalog.closest(name)).collect::<Result<Vec<_>, _>>()?;
    let closest = found.into_iter().flatten().min_by_key(|&(_, edition)| edition);
    let name = match (closest, &catalog.roots()?[..]) {
        (Some((name, Edition::Same | Edition::Variant)), _) | (_, &[name]) => name,
        // It knows the namespaces by which ifcXML names its edition.
        _ => return Ok(&expressgen_ifc_site::SCHEMA),
    };
    if !is_compiled {
        return Ok(catalog.load(name)?);
    }
    let mut built_in = expressgen_built_in::schemas().into_iter();
    let schema = built_in.find(|it| it.name().eq_ignore_ascii_case(name));
    // What bindings work out on first use is their share of loading.
    Ok(schema.context(format!("{name} is not built in"))?.prepare())
}
