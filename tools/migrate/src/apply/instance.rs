//! Rewrites one record.

use super::Run;
use super::document::Record;
use crate::plan::{Fate, Gathering, Layout, Match, Rewrite, Shape, Slot};
use crate::record::{Listed, Param, escape};
use crate::report::ChangeKind;

impl<'a> Run<'a> {
    /// The lines that replace a record; `None` if it stays as it is.
    pub(super) fn instance(
        &mut self,
        record: &Record<'a>,
        layout: Option<&'a Layout<'a>>,
    ) -> Option<String> {
        let (id, name) = (Some(record.instance.id()), record.instance.entity_name());
        let is_same_schema = std::ptr::eq(self.plan.old, self.plan.new);
        let Some(layout) = layout else {
            if !is_same_schema {
                self.log.note(ChangeKind::Copied, id, name, "the old schema lacks the entity");
            }
            return None;
        };
        let Some(values) = record.values(&layout.old) else {
            if !matches!(&layout.fate, Fate::Rewritten(it) if it.keeps_form(record.is_complex())) {
                let why = "its record is too damaged to tell its attributes apart";
                self.log.note(ChangeKind::Copied, id, name, why);
            }
            return None;
        };
        match &layout.fate {
            Fate::Rewritten(rewrite) => match self.lacking.get(&record.instance.id()) {
                Some(lack) => self.log.note(ChangeKind::Instance, id, name, lack.clone()),
                None => return self.rewrite(record, layout, rewrite, &values),
            },
            Fate::Removed { is_mapped: true } => {
                self.log.note_mapped(ChangeKind::Instance, id, name, "removed by the mapping");
            }
            Fate::Removed { .. } => {
                self.log.note(ChangeKind::Instance, id, name, "removed, since the entity is gone")
            }
            Fate::Dissolved(_) | Fate::Text(_) => {}
        }
        Some(String::new())
    }

    fn rewrite(
        &mut self,
        record: &Record<'_>,
        layout: &Layout<'_>,
        rewrite: &'a Rewrite,
        old: &[Param<'a>],
    ) -> Option<String> {
        let (id, name) = (record.instance.id(), record.instance.entity_name());
        let keeps_form = rewrite.keeps_form(record.is_complex());
        if rewrite.is_generalized {
            let what = format!("it is gone or abstract, and became {}", rewrite.new.name());
            self.log.note(ChangeKind::Subtype, Some(id), name, what);
        } else if !rewrite.keeps_name {
            let what = format!("became {}", rewrite.new.name());
            self.log.note(ChangeKind::Entity, Some(id), name, what);
        } else if !keeps_form {
            self.log.note(ChangeKind::Layout, Some(id), name, "attributes added, moved or removed");
        }

        let mut new = Vec::with_capacity(rewrite.new.slots.len());
        for (position, slot) in rewrite.new.slots.iter().enumerate() {
            self.place = (id, slot.owner.name(), slot.name());
            let default = rewrite.defaults[position].as_ref();
            let value = rewrite.sources[position].map(|(from, evidence)| {
                let source = &layout.old.slots[from];
                self.note_rename(source, evidence, &old[from]);
                self.attribute(record, &old[from], source, slot, default.is_some())
            });
            new.push(match (value, default) {
                (None, _) if slot.is_derived() => Param::Derived,
                (None | Some(Param::Unset), Some(default)) if !slot.is_derived() => {
                    self.note(ChangeKind::Default, format!("set to {default}"));
                    default.clone()
                }
                (value, _) => value.unwrap_or(Param::Unset),
            });
        }

        for &position in rewrite.left_over.iter().filter(|&&it| old[it].is_set()) {
            let slot = &layout.old.slots[position];
            self.place = (id, slot.owner.name(), slot.name());
            let gathering = rewrite.gathering.as_ref().filter(|_| !layout.is_dropped[position]);
            if gathering.and_then(|it| self.gather(it, slot, &old[position], &mut new)).is_none() {
                self.note_left_over(id, layout, position);
            }
        }

        // A complex record of one entity stays complex, and so has the parts of its new lineage.
        let is_complex =
            rewrite.new.leaves.len() > 1 || (record.is_complex() && layout.old.leaves.len() == 1);
        (!keeps_form || new != old).then(|| line(id, &rewrite.new, is_complex, &new))
    }

    fn note_rename(&mut self, source: &Slot, evidence: Match, value: &Param<'_>) {
        let (name, (id, _, new_name)) = (source.name(), self.place);
        if evidence != Match::Name {
            self.renames.insert((id, name), new_name);
        }
        match evidence {
            _ if !value.is_set() => {}
            Match::Name => {}
            Match::Mapping => self.note(ChangeKind::Renamed, format!("was {name}")),
            Match::Position => {
                self.note(ChangeKind::Guessed, format!("was {name}, to judge by place and type"));
            }
        }
    }

    pub(super) fn note_left_over(&mut self, id: u64, layout: &Layout<'_>, position: usize) {
        let (kind, subject) = (ChangeKind::Attribute, layout.old.slots[position].qualified_name());
        match layout.is_dropped[position] {
            true => self.log.note_mapped(kind, Some(id), subject, "the mapping drops it"),
            false => self.log.note(kind, Some(id), subject, "the new entity has no such attribute"),
        }
    }

    /// The new value of an attribute that both schemas have.
    fn attribute(
        &mut self,
        record: &Record<'_>,
        value: &Param<'a>,
        old: &Slot,
        new: &Slot,
        has_default: bool,
    ) -> Param<'a> {
        match (old.is_derived(), new.is_derived()) {
            (true, true) => return value.clone(),
            (false, true) => {
                if value.is_set() {
                    self.note(ChangeKind::Attribute, "it is now derived");
                }
                return Param::Derived;
            }
            (true, false) if *value == Param::Derived => {
                return self.store_derived(&record.instance.into(), old, new);
            }
            // Some files state a value where the old schema derives it.
            (_, false) => {}
        }
        if let Some(converted) = self.convert(value, old.ty(), new.ty()) {
            return converted;
        }
        // Unset would be an error too, so the value stays for a person to mend.
        if new.is_required() && !has_default && !self.refers_to_removed(value) {
            let what = format!("it is no {}", new.ty().describe(self.plan.new));
            self.note(ChangeKind::Misfit, what);
            return value.clone();
        }
        self.note_lost(value, new.ty());
        Param::Unset
    }

    /// Adds an instance that holds a value under its attribute's name.
    fn gather(
        &mut self,
        gathering: &Gathering,
        slot: &Slot,
        value: &Param<'a>,
        owner: &mut [Param<'a>],
    ) -> Option<()> {
        let Gathering { into, shape, .. } = gathering;
        let blank = |it: &Slot| if it.is_derived() { Param::Derived } else { Param::Unset };
        let mut values: Vec<_> = shape.slots.iter().map(blank).collect();
        values[gathering.name] = Param::String(escape(slot.name()).into());
        let mark = self.log.mark();
        values[gathering.value] =
            self.convert(value, slot.ty(), shape.slots[gathering.value].ty())?;
        self.log.forget(mark, ChangeKind::Converted);

        let added = self.add(shape, &values, format!("holds a value of {}", slot.qualified_name()));
        match &mut owner[*into] {
            Param::List(elements) => elements.push(added),
            unset => *unset = Param::List(vec![added]),
        }
        Some(())
    }

    /// Adds an instance after the record at hand, and gives a reference to it.
    pub(super) fn add(&mut self, shape: &Shape, values: &[Param<'_>], why: String) -> Param<'a> {
        let id = (self.fresh_ids)();
        self.log.note(ChangeKind::Added, Some(id), shape.name(), why);
        self.added += &line(id, shape, shape.leaves.len() > 1, values);
        Param::Reference(id)
    }
}

fn line(id: u64, shape: &Shape, is_complex: bool, values: &[Param<'_>]) -> String {
    if !is_complex {
        return format!("#{id}={}{};\n", shape.name().to_ascii_uppercase(), Listed(values.iter()));
    }
    let mut parts: Vec<_> =
        shape.entities.iter().map(|it| (it.name().to_uppercase(), it)).collect();
    parts.sort_by(|a, b| a.0.cmp(&b.0));
    let mut line = format!("#{id}=(");
    for (keyword, entity) in parts {
        let own = shape.slots.iter().zip(values).filter(|it| it.0.owner.id() == entity.id());
        line += &format!("{keyword}{}", Listed(own.map(|it| it.1)));
    }
    line + ");\n"
}
