//! Carries out a plan: writes the model as Part 21, rewrites its records, and reads them under the
//! new schema. Both back ends are thus served alike.

mod derived;
mod dissolve;
mod document;
mod instance;
mod steady;
mod values;

use document::Record;
use expressgen_runtime::schema::Edition;
use expressgen_runtime::{AnyModel, FindingKind, Format, ReadOptions};
use foldhash::HashMap;
use steady::Steady;

use crate::plan::{Fate, Layout};
use crate::record::Param;
use crate::report::{ChangeKind, History, Log, Renames};
use crate::{Error, Plan};

/// Few models have records that are longer than this on average.
const LONG_RECORD: usize = 100;

pub fn apply(model: &AnyModel, plan: &Plan, history: &mut History) -> Result<AnyModel, Error> {
    if !std::ptr::eq(model.schema(), plan.old) || model.edition() == Edition::Other {
        return Err(Error::OtherSchema(plan.old.name()));
    }
    let mut text = Vec::with_capacity(model.len() * LONG_RECORD);
    let warnings = model.write(&mut text, Format::Part21)?;
    if history.steps.is_empty() {
        history.warnings.extend(warnings.into_iter().filter(|it| it.kind == FindingKind::Syntax));
    }
    let migrated = rewrite(model, plan, &text, history);
    drop(text);
    let options = ReadOptions::new().any_schema(true).expected_bytes(migrated.len() as u64);
    Ok(options.read(&migrated[..], &[plan.new])?)
}

/// A record, with its layout if the old schema has its entities.
type Entry<'a> = (&'a Record<'a>, Option<&'a Layout<'a>>);

/// The state of one step.
struct Run<'a> {
    plan: &'a Plan,
    entries: HashMap<u64, Entry<'a>>,
    /// The instances that are removed for lack of values, with the reason.
    lacking: HashMap<u64, String>,
    fresh_ids: &'a mut dyn FnMut() -> u64,
    /// The lines of the new instances that follow the record at hand.
    added: String,
    log: Log,
    renames: Renames,
    /// The instance whose record is being rewritten, and the attribute's entity and name.
    place: (u64, &'static str, &'static str),
    /// How many conversions are under way, each inside the one before.
    depth: usize,
    /// The instances that are being dissolved, each inside the one before.
    dissolving: Vec<u64>,
}

fn rewrite(model: &AnyModel, plan: &Plan, text: &[u8], history: &mut History) -> Vec<u8> {
    let records = document::records(model, text);
    let mut layouts = HashMap::default();
    for instance in records.iter().map(|it| it.instance).filter(|it| it.is_checked()) {
        let layout = || plan.layout(&instance.entities().collect::<Vec<_>>());
        layouts.entry(instance.entity_name()).or_insert_with(layout);
    }
    let layout = |record: &Record<'_>| {
        layouts.get(record.instance.entity_name()).filter(|_| record.instance.is_checked())
    };
    let entries: Vec<Entry<'_>> = records.iter().map(|it| (it, layout(it))).collect();
    let mut ids = None;
    let mut fresh_id =
        || ids.get_or_insert_with(|| document::fresh_ids(model, text)).next().unwrap_or_default();
    let mut run = Run {
        plan,
        entries: entries.iter().map(|&it| (it.0.instance.id(), it)).collect(),
        lacking: entries.iter().filter_map(lack).collect(),
        fresh_ids: &mut fresh_id,
        added: String::new(),
        log: Log::default(),
        renames: Renames::new(),
        place: (0, "", ""),
        depth: 0,
        dissolving: Vec::new(),
    };

    let (mut out, mut copied) = (Vec::with_capacity(text.len() + text.len() / 8), 0);
    let mut steady = Steady::default();
    for &(record, layout) in &entries {
        document::copy_renaming(&text[copied..record.span.start], model, plan.new, &mut out);
        match run.unless_steady(&mut steady, record, layout) {
            Some(lines) => out.extend(lines.as_bytes()),
            None => out.extend(&text[record.span.clone()]),
        }
        out.extend(std::mem::take(&mut run.added).as_bytes());
        copied = record.span.end;
    }
    run.note_undissolved(&entries);

    let signatures = document::signatures(text).filter(|&start| start >= copied);
    let end = signatures.unwrap_or(text.len());
    document::copy_renaming(&text[copied..end], model, plan.new, &mut out);
    if signatures.is_some() && out != text[..end] {
        run.log.note(ChangeKind::Signature, None, "the file", "its signature no longer holds");
    } else {
        out.extend(&text[end..]);
    }
    history.steps.push(run.log.into_step(plan.old.name(), plan.new.name()));
    history.renames.push(run.renames);
    out
}

/// What an instance lacks, if it is removed for that.
fn lack(&(record, layout): &Entry<'_>) -> Option<(u64, String)> {
    let Layout { old, is_dropped, fate: Fate::Rewritten(rewrite) } = layout? else { return None };
    let must_gather = rewrite.gathering.as_ref().is_some_and(|it| {
        rewrite.new.slots[it.into].is_required() && rewrite.sources[it.into].is_none()
    });
    if rewrite.essential.is_empty() && !must_gather {
        return None;
    }
    let values = record.values(old)?;
    let is_gathered = |&slot: &usize| !is_dropped[slot] && values[slot].is_set();
    let lacking = match rewrite.essential.iter().find(|&&slot| values[slot] == Param::Unset) {
        Some(&slot) => old.slots[slot].name(),
        None if must_gather && !rewrite.left_over.iter().any(is_gathered) => "values to gather",
        None => return None,
    };
    Some((record.instance.id(), format!("removed, since it has no {lacking}")))
}
