//! Shows on a corpus that a kept layout gives each file back, and that one edit changes one record.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use expressgen_interpreter::Catalog;
use expressgen_runtime::{AnyInstance, AnyModel, Format, Input, ReadOptions, ToInput, ValueKind};

use crate::files;

/// How many instances of each file are edited, spread over its length.
const EDITS: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// The corpus, with files anywhere below models/ and schemas/.
    dir: PathBuf,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let mut catalog = Catalog::new();
    for path in below(&args.dir.join("schemas"))?.iter().filter(|path| files::is_schema(path)) {
        catalog.add(path)?;
    }
    let (mut exact, mut edits, mut unreadable, mut failed) = (0, 0, 0, 0);
    for path in below(&args.dir.join("models"))? {
        if Format::of_path(&path) != Some(Format::Part21) {
            continue;
        }
        let bytes = files::read(&path)?;
        match read(&catalog, &bytes).map(|model| check(&catalog, &model, &bytes)) {
            Ok(Ok(count)) => (exact, edits) = (exact + 1, edits + count),
            Ok(Err(error)) => {
                println!("FAILED {}: {error:#}", path.display());
                failed += 1;
            }
            Err(error) => {
                println!("unreadable {}: {error:#}", path.display());
                unreadable += 1;
            }
        }
    }
    println!("{exact} files exact, with {edits} edits of one record; {unreadable} unreadable");
    ensure!(failed == 0, "{failed} files failed");
    ensure!(exact > 0, "there is no readable Part 21 file below {}/models", args.dir.display());
    Ok(())
}

fn below(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in files::entries(folder)? {
        all.extend(if path.is_dir() { below(&path)? } else { vec![path] });
    }
    Ok(all)
}

fn read(catalog: &Catalog, bytes: &[u8]) -> anyhow::Result<AnyModel> {
    ReadOptions::new().keep_layout(true).any_schema(true).read_with(bytes, |names| {
        // The layout does not depend on the schema, so any will do where the file's is lacking.
        let closest = catalog.closest(names.first().map_or("", String::as_str))?.map(|it| it.0);
        let name = closest.or(catalog.schemas()?.first().map(|it| it.0));
        Ok(vec![catalog.load(name.context("the corpus has no schema")?)?])
    })
}

fn written(model: &AnyModel) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    model.write(&mut bytes, Format::Part21)?;
    Ok(bytes)
}

/// Gives the number of edits that it has tried.
fn check(catalog: &Catalog, model: &AnyModel, bytes: &[u8]) -> anyhow::Result<usize> {
    ensure!(written(model)? == bytes, "it is not written as it was read");
    // Each edit with the lines from its record to the next.
    let instances: Vec<_> = model.instances().collect();
    let line = |at: usize| instances.get(at).and_then(AnyInstance::line).unwrap_or(u32::MAX);
    let editable: Vec<_> = (instances.iter().enumerate())
        .filter_map(|(at, it)| Some((it.id(), another_value(*it)?, line(at)..=line(at + 1))))
        .collect();

    let mut count = 0;
    for (id, (attribute, value), lines) in editable.iter().step_by(editable.len() / EDITS + 1) {
        let (mut changed, mut removed, mut added) = (model.clone(), model.clone(), model.clone());
        changed.set(*id, attribute, value)?;
        let mut edits = vec![("changing", changed, Some(lines))];
        if removed.remove(*id).is_ok() {
            edits.push(("removing", removed, Some(lines)));
        }
        if model.instance(*id).is_some_and(|it| !it.to_string()[1..].contains('#')) {
            added.copy_from(model, *id)?;
            edits.push(("copying", added, None));
        }
        for (what, edited, lines) in edits {
            let output = written(&edited)?;
            let old = differing(bytes, &output);
            let is_local = match lines {
                Some(lines) => {
                    [old.start, old.end].iter().all(|&at| lines.contains(&line_at(bytes, at)))
                }
                None => old.is_empty(),
            };
            ensure!(is_local && output != bytes, "{what} #{id} changes the bytes {old:?}");
            let again = read(catalog, &output)?;
            ensure!(records(&again).eq(records(&edited)), "{what} #{id} does not read back");
            count += 1;
        }
    }
    Ok(count)
}

/// An attribute of a sound instance, with a value that it does not have.
fn another_value(instance: AnyInstance<'_>) -> Option<(&'static str, Input)> {
    let mut values = instance.values().filter(|_| !instance.is_damaged());
    values.find_map(|(attribute, value)| {
        let other = match value.kind() {
            ValueKind::String(text) => format!("{text}'é").to_input(),
            ValueKind::Real(real) => (if real == 0.5 { 1.5 } else { 0.5 }).to_input(),
            _ => return None,
        };
        let name = attribute?.name();
        let namesakes = instance.values().filter(|it| it.0.is_some_and(|it| it.name() == name));
        let typed = value.defined_type().map(|ty| Input::typed(ty.name(), &other));
        (namesakes.count() == 1).then(|| (name, typed.unwrap_or(other)))
    })
}

fn records(model: &AnyModel) -> impl Iterator<Item = String> {
    let mut all: Vec<_> = model.instances().collect();
    all.sort_by_key(AnyInstance::id);
    all.into_iter().map(|instance| instance.to_string())
}

/// The bytes of `old` between the start and the end that it has in common with `new`.
fn differing(old: &[u8], new: &[u8]) -> Range<usize> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
    start..old.len() - ends.take_while(|(a, b)| a == b).count()
}

fn line_at(text: &[u8], offset: usize) -> u32 {
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    1 + text[..offset].iter().filter(|&&byte| byte == line_end).count() as u32
}
