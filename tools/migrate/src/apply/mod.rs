//! Carries out a plan: writes the model as Part 21, rewrites its records, and reads them under the
//! new schema. Both back ends are thus served alike.

mod derived;
mod dissolve;
mod document;
mod instance;
mod patches;
mod steady;
mod values;

use document::{Document, Record};
use expressgen_runtime::schema::Edition;
use expressgen_runtime::{AnyInstance, AnyModel, FindingKind, Format, ReadOptions};
use foldhash::HashMap;
use patches::Patches;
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
    if model.keeps_layout() {
        let mut model = model.clone();
        model.forget_layout();
        return apply(&model, plan, history);
    }
    let mut text = Vec::with_capacity(model.len() * LONG_RECORD);
    let warnings = model.write(&mut text, Format::Part21)?;
    if history.steps.is_empty() {
        history.warnings.extend(warnings.into_iter().filter(|it| it.kind == FindingKind::Syntax));
    }
    rewrite(model, plan, &text, history).apply(&mut text);
    let options = ReadOptions::new().any_schema(true).expected_bytes(text.len() as u64);
    let mut model = options.read(&text[..], &[plan.new])?;
    model.keep_strict_text(text);
    Ok(model)
}

/// The layout for each combination of entities that a model has, if the old schema has them all.
struct Layouts<'p>(HashMap<usize, Layout<'p>>);

/// Tells combinations of entities apart: their instances share one name, at one address.
fn combination(instance: AnyInstance<'_>) -> usize {
    instance.entity_name().as_ptr().addr()
}

impl<'p> Layouts<'p> {
    fn new(model: &AnyModel, plan: &'p Plan) -> Self {
        let mut layouts = HashMap::default();
        for instance in model.instances().filter(AnyInstance::is_checked) {
            let layout = || plan.layout(&instance.entities().collect::<Vec<_>>());
            layouts.entry(combination(instance)).or_insert_with(layout);
        }
        Self(layouts)
    }

    fn of(&self, instance: AnyInstance<'_>) -> Option<&Layout<'p>> {
        self.0.get(&combination(instance))
    }
}

/// The state of one step.
struct Run<'a> {
    plan: &'a Plan,
    model: &'a AnyModel,
    layouts: &'a Layouts<'a>,
    /// The instances whose entities are removed or dissolved.
    leaving: HashMap<u64, (Record<'a>, &'a Layout<'a>)>,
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

fn rewrite(model: &AnyModel, plan: &Plan, text: &[u8], history: &mut History) -> Patches {
    let (document, layouts) = (Document::new(model, text), Layouts::new(model, plan));
    let (mut leaving, mut lacking) = (HashMap::default(), HashMap::default());
    for record in document.records(|it| layouts.of(it).is_some_and(may_leave)) {
        match layouts.of(record.instance) {
            Some(layout @ Layout { fate: Fate::Rewritten(_), .. }) => {
                lacking.extend(lack(&record, layout));
            }
            layout => leaving.extend(layout.map(|it| (record.instance.id(), (record, it)))),
        }
    }
    let mut ids = None;
    let mut fresh_id =
        || ids.get_or_insert_with(|| document::fresh_ids(model, text)).next().unwrap_or_default();
    let mut run = Run {
        plan,
        model,
        layouts: &layouts,
        leaving,
        lacking,
        fresh_ids: &mut fresh_id,
        added: String::new(),
        log: Log::default(),
        renames: Renames::new(),
        place: (0, "", ""),
        depth: 0,
        dissolving: Vec::new(),
    };

    let (mut patches, mut done) = (Patches::default(), 0);
    let mut steady = Steady::default();
    for record in document.records(|_| true) {
        document.rename_schema(done..record.span.start, plan.new, &mut patches);
        done = record.span.end;
        if let Some(lines) = run.unless_steady(&mut steady, &record) {
            patches.replace(text, record.span, &lines);
        }
        if !run.added.is_empty() {
            patches.replace(text, done..done, &std::mem::take(&mut run.added));
        }
    }
    run.note_undissolved();
    let signatures = document::signatures(text).filter(|&start| start >= done);
    let end = signatures.unwrap_or(text.len());
    document.rename_schema(done..end, plan.new, &mut patches);
    if signatures.is_some() && !patches.is_empty() {
        run.log.note(ChangeKind::Signature, None, "the file", "its signature no longer holds");
        patches.replace(text, end..text.len(), "");
    }
    history.steps.push(run.log.into_step(plan.old.name(), plan.new.name()));
    history.renames.push(run.renames);
    patches
}

/// Whether some instances are removed or dissolved, or could be for lack of values.
fn may_leave(layout: &Layout<'_>) -> bool {
    !matches!(&layout.fate, Fate::Rewritten(it) if it.essential.is_empty() && !it.must_gather())
}

/// What an instance lacks, if it is removed for that.
fn lack(record: &Record<'_>, layout: &Layout<'_>) -> Option<(u64, String)> {
    let Layout { old, is_dropped, fate: Fate::Rewritten(rewrite) } = layout else { return None };
    let values = record.values(old)?;
    let is_gathered = |&slot: &usize| !is_dropped[slot] && values[slot].is_set();
    let lacking = match rewrite.essential.iter().find(|&&slot| values[slot] == Param::Unset) {
        Some(&slot) => old.slots[slot].name(),
        None if rewrite.must_gather() && !rewrite.left_over.iter().any(is_gathered) => {
            "values to gather"
        }
        None => return None,
    };
    Some((record.instance.id(), format!("removed, since it has no {lacking}")))
}
