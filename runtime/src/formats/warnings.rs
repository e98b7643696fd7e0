//! What a write warns of: all that will not read back as it is, or is not valid as it goes out.
//!
//! Only what XML cannot hold of a single value or of the header is left to its writer.

use crate::layout::Layout;
use crate::report::{Code, Irregularity, abridge};
use crate::schema::Edition;
use crate::{AnyInstance, AnyModel, Finding, Severity};

/// The notation that is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Part21,
    Json,
    Xml,
}

pub(crate) fn for_writing(model: &AnyModel, target: Target) -> Vec<Finding> {
    let layout = &model.read_log.layout;
    let keeps_text = target == Target::Part21 && matches!(layout, Layout::Kept(_));
    let mut warnings: Vec<_> = guesses(model).filter(|_| !keeps_text).collect();
    if !keeps_text && matches!(layout, Layout::Kept(_) | Layout::Unavailable) {
        let message = "the layout was not kept: that takes Part 21 both to read and to write";
        warnings.push(Finding::warning(Code::TextNotWritten, message));
    }
    if model.is_edited && model.edition() == Edition::Other {
        let message = format!(
            "the file is of another edition than {}, so the changes may not be valid in it",
            model.schema.file_name()
        );
        warnings.push(Finding::warning(Code::OtherEdition, message));
    }
    warnings.extend(model.edition_finding().filter(|it| it.severity == Severity::Error));
    if target == Target::Part21 && !keeps_text {
        warnings.extend(invalid_as_part_21(model));
    }
    match target {
        Target::Xml => warnings.extend(sections_not_in_xml(model)),
        _ => warnings.extend(as_it_came(model).chain(model.section_findings())),
    }
    warnings.extend(signatures(model, target));
    warnings.extend(references_to_nothing(model));
    warnings.iter_mut().for_each(|warning| warning.severity = Severity::Warning);
    warnings
}

/// For the integers of type `NUMBER` that Part 21 was given.
pub(super) fn widened(count: usize) -> Option<Finding> {
    let message = format!(
        "Part 21 writes a NUMBER with a point, so integers of that type read back as reals \
         ({count} in all)"
    );
    (count > 0).then(|| Finding::warning(Code::Irregularity(Irregularity::IntegerForReal), message))
}

/// What the reader guessed or passed over, which writing makes final.
fn guesses(model: &AnyModel) -> impl Iterator<Item = Finding> {
    let log = &model.read_log;
    let about_text = (log.findings.iter())
        .filter(|it| matches!(it.code, Code::Header | Code::Framing | Code::Irregularity(_)));
    let encodings = log.irregularities.iter().filter(|it| it.2 == Irregularity::RawLatin1);
    about_text.cloned().chain(encodings.filter_map(|it| model.irregularity_finding(it)))
}

fn invalid_as_part_21(model: &AnyModel) -> impl Iterator<Item = Finding> {
    let unnamed = model.header.schemas.is_empty().then(|| {
        let ours = model.schema.file_name();
        Finding::warning(Code::Header, format!("the header names no schema; {ours} was written"))
    });
    let zero = model.instance(0).map(|instance| {
        let message = "its id was kept, though Part 21 has none below 1";
        Finding::warning(Code::WrittenAsItCame, message).on(instance)
    });
    unnamed.into_iter().chain(zero)
}

fn as_it_came(model: &AnyModel) -> impl Iterator<Item = Finding> {
    let damaged = model.instances().filter(AnyInstance::is_damaged).map(|instance| {
        let message = match instance.position() {
            Some(_) => "it is damaged, and was written as it came",
            None => "it was changed, and its record does not fit the schema",
        };
        Finding::warning(Code::WrittenAsItCame, message).on(instance)
    });
    let strays = model.read_log.strays.iter().map(|&(position, _)| {
        let message = "this text is no instance, and was written as it came";
        Finding::warning(Code::Stray, message).at(position)
    });
    damaged.chain(strays)
}

fn sections_not_in_xml(model: &AnyModel) -> impl Iterator<Item = Finding> {
    let sections = &model.sections;
    let anchors = sections.anchors.iter().map(|it| format!("the anchor {}", abridge(it)));
    let externals = sections.externals().iter().map(|it| format!("the reference {}", abridge(it)));
    let data = sections.data.iter().map(|it| format!("the section name '{}'", abridge(&it.name)));
    (anchors.chain(externals).chain(data))
        .map(|what| Finding::warning(Code::TextNotWritten, format!("XML cannot hold {what}")))
}

fn signatures(model: &AnyModel, target: Target) -> Option<Finding> {
    model.sections.signatures.first()?;
    let message = match target {
        _ if model.sections.is_changed => "the signature was dropped, since the model was changed",
        Target::Xml => "XML cannot hold the signature",
        _ => "the signature was kept, but holds only if the text is as it was signed",
    };
    Some(Finding::warning(Code::Section, message))
}

fn references_to_nothing(model: &AnyModel) -> Vec<Finding> {
    let (mut warnings, came_with_some) = (Vec::new(), !model.read_log.dangling.is_empty());
    // Those that the log does not know of can only be in changed instances.
    let suspects = model.instances().take_while(|_| came_with_some || model.is_edited);
    for instance in suspects.filter(|it| came_with_some || it.position().is_none()) {
        for slot in 0..instance.shape().slots.len() {
            instance.references_in(slot, &mut |id| {
                if model.leads_nowhere(id) {
                    let message = format!("it refers to #{id}, which is not defined");
                    warnings.push(Finding::warning(Code::Dangling, message).on(instance));
                }
            });
        }
    }
    warnings
}
