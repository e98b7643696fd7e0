//! The other implementations that `cargo xtask bench` compares expressgen with.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use espr::ast::SyntaxTree;
use espr::codegen::rust::CratePrefix;
use espr::ir::IR;
use ifc_lite_core::{EntityDecoder, EntityScanner};
use ifc_model::Codec;
use ifc_schema::SchemaVersion;
use ifc_validate::express::ExpressRules;
use ifc_validate::{Budget, ValidateOptions};
use openbim_step::{Event, ParseOptions};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: peers openbim-step MODEL RUNS | ifc-lite-core MODEL RUNS \
    | ifc-validate MODEL SCHEMA | espr SCHEMA OUT";

fn main() -> Outcome {
    let args: Vec<_> = env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["openbim-step", model, runs] => {
            let bytes = fs::read(model)?;
            time_reading(&bytes, runs.parse()?, |bytes| {
                let mut records = Vec::new();
                let mut keep = |event| {
                    if let Event::DataRecord(record) = event {
                        records.push(record);
                    }
                };
                openbim_step::parse_events_borrowed(bytes, &mut keep, ParseOptions::default())?;
                Ok(records)
            })
        }
        ["ifc-lite-core", model, runs] => time_reading(&fs::read(model)?, runs.parse()?, |bytes| {
            let (mut scanner, decoder) = (EntityScanner::new(bytes), EntityDecoder::new(bytes));
            let records = std::iter::from_fn(|| scanner.next_entity());
            let decoded = records.map(|(_, _, start, end)| decoder.decode_at_uncached(start, end));
            Ok(decoded.collect::<Result<_, _>>()?)
        }),
        ["ifc-validate", model, schema] => validate(model, schema),
        ["espr", schema, out] => generate(schema, out),
        _ => Err(USAGE.into()),
    }
}

/// Prints the median time in seconds and the number of instances. Freeing them is not timed.
fn time_reading<'a, T>(
    bytes: &'a [u8],
    runs: u32,
    read: impl Fn(&'a [u8]) -> Outcome<Vec<T>>,
) -> Outcome {
    let (mut times, mut count) = (Vec::new(), 0);
    for _ in 0..runs {
        let start = Instant::now();
        let instances = black_box(read(black_box(bytes))?);
        times.push(start.elapsed());
        count = instances.len();
    }
    times.sort();
    println!("{} {count}", times[times.len() / 2].as_secs_f64());
    Ok(())
}

fn validate(model: &str, schema_file: &str) -> Outcome {
    let model = ifc_step::StepCodec.read_path(model.as_ref())?;
    let token = model.header().schema_token().ok_or("the model names no schema")?;
    let version = SchemaVersion::from_header_token(token).ok_or("the schema is unknown")?;
    let schema = ifc_schema::for_version(version)?;
    let rules = ExpressRules::parse_bytes(&fs::read(schema_file)?, schema)?;
    let options = ValidateOptions::new().budget(Budget::UNLIMITED).express(&rules);
    let report = ifc_validate::validate_with_options(&model, schema, &options);
    println!("{} findings", report.findings().len());
    // expressgen does not free its model before it exits either.
    std::mem::forget(model);
    Ok(())
}

/// What `esprc` does, but for use outside the crate ruststep.
fn generate(schema: &str, out: &str) -> Outcome {
    let text = fs::read_to_string(schema)?;
    let tree = SyntaxTree::parse(&text).map_err(|_| "espr cannot parse the schema")?;
    let code = IR::from_syntax_tree(&tree)?.to_token_stream(CratePrefix::External);
    // Printing warnings would count against it when its code is checked.
    Ok(fs::write(out, format!("#![allow(warnings)]\n{code}"))?)
}
