//! A plan as a mapping file to start from. What is planned stands in comments, and below each open
//! question is the line that would settle it.

use std::collections::HashSet;
use std::fmt;

use expressgen_runtime::schema::{DefinedType, Type, Underlying};

use super::{Fate, Layout, Match, Plan, Rewrite};
use crate::form::Form;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "from = \"{}\"\nto = \"{}\"", self.old.name(), self.new.name())?;
        let mut layouts: Vec<_> = self.old.entities().map(|it| self.layout(&[it])).collect();
        // Supertypes come first, so that a change is shown where it is declared.
        layouts.sort_by_key(|it| it.old.entities.len());
        let (mut shown, mut tables) = (HashSet::new(), Vec::new());
        for layout in &layouts {
            let (mut lines, attributes) = self.entity_lines(layout);
            for (owner, line) in attributes {
                let (lineage, own) = (&layout.old.entities, layout.old.leaves[0].id());
                if !lineage.iter().any(|it| shown.contains(&(it.id(), owner, line.clone()))) {
                    shown.insert((own, owner, line.clone()));
                    lines.push(line);
                }
            }
            tables.push((format!("entity.{}", layout.old.name()), lines));
        }
        let types = self.old.defined_types();
        tables.extend(types.map(|it| (format!("type.{}", it.name()), self.type_lines(it))));
        tables.sort();
        for (name, lines) in tables.iter().filter(|it| !it.1.is_empty()) {
            writeln!(f, "\n[{name}]")?;
            lines.iter().flat_map(|it| it.lines()).try_for_each(|it| writeln!(f, "# {it}"))?;
        }
        Ok(())
    }
}

impl Plan {
    /// The lines about the entity, and those about attributes, each with the attribute's owner.
    fn entity_lines(&self, layout: &Layout<'_>) -> (Vec<String>, Vec<(&'static str, String)>) {
        let is_abstract = layout.old.leaves.iter().all(|it| it.is_abstract());
        let line = match &layout.fate {
            // Its subtypes show what becomes of its attributes.
            Fate::Rewritten(rewrite) if is_abstract && rewrite.is_generalized => {
                return Default::default();
            }
            Fate::Rewritten(rewrite) => {
                let name = rewrite.new.name();
                let line = if is_abstract {
                    None
                } else if rewrite.is_generalized {
                    Some(format!(
                        "It is gone or abstract; its supertype stands in.\nbecomes = \"{name}\""
                    ))
                } else if rewrite.new.leaves.iter().any(|it| it.is_abstract()) {
                    Some("It is now abstract; its instances will be errors.\nbecomes = \"\"".into())
                } else {
                    (!rewrite.keeps_name).then(|| format!("It becomes {name}."))
                };
                return (line.into_iter().collect(), self.attribute_lines(layout, rewrite));
            }
            _ if is_abstract => return Default::default(),
            Fate::Dissolved(slot) => {
                format!("Its referrers get its {}.", layout.old.slots[*slot].name())
            }
            Fate::Text(_) => "Its referrers get a string.".into(),
            Fate::Removed { is_mapped: true } => "Its instances are removed.".into(),
            Fate::Removed { .. } => "It is gone; its instances are lost.\nbecomes = \"\"".into(),
        };
        (vec![line], Vec::new())
    }

    fn attribute_lines(
        &self,
        layout: &Layout<'_>,
        rewrite: &Rewrite,
    ) -> Vec<(&'static str, String)> {
        let (mut lines, mut latest) = (Vec::new(), 0);
        for (position, slot) in rewrite.new.slots.iter().enumerate() {
            let (name, ty) = (slot.name(), slot.ty().describe(self.new));
            let mut say = |line| lines.push((slot.owner.name(), line));
            let source = rewrite.sources[position].map(|it| (layout.old.slots[it.0], it));
            if let Some((old, (from, evidence))) = source {
                let (old_name, old_ty) = (old.name(), old.ty().describe(self.old));
                match evidence {
                    Match::Mapping => say(format!("{old_name} is renamed {name}.")),
                    Match::Position => say(format!(
                        "{name} has the place and type of {old_name}, and gets its values.\n\
                         rename.{old_name} = \"{name}\""
                    )),
                    Match::Name if from < latest => say(format!("{name} is moved.")),
                    Match::Name => {}
                }
                latest = latest.max(from);
                if !old_ty.eq_ignore_ascii_case(&ty) {
                    say(format!("{name} is converted from {old_ty} to {ty}."));
                }
                match (old.is_derived(), slot.is_derived()) {
                    (false, true) => say(format!("{name} is now derived; its values are lost.")),
                    (true, false) => say(format!("{name} gets the value that was derived.")),
                    _ => {}
                }
            }
            let may_be_unset = source.is_none_or(|it| !it.0.is_required() && !it.0.is_derived());
            if source.is_some_and(|(_, (from, _))| rewrite.essential.contains(&from)) {
                say(format!("An instance without {name} is removed."));
            } else if rewrite.gathering.as_ref().is_some_and(|it| it.into == position) {
                say(format!("{name} gathers the values that have no place."));
            } else if let Some(default) = &rewrite.defaults[position] {
                say(format!("{name} is {default} where it would be unset."));
            } else if slot.is_required() && may_be_unset {
                say(format!("{name} ({ty}) is now required.\ndefault.{name} = \"\""));
            } else if source.is_none() {
                say(format!("{name} is added."));
            }
        }
        for &position in &rewrite.left_over {
            let (slot, name) = (layout.old.slots[position], layout.old.slots[position].name());
            let line = match layout.is_dropped[position] {
                true => format!("{name} is dropped."),
                // Subtypes may have a place for what an abstract entity loses.
                false
                    if rewrite.gathering.is_some()
                        || slot.is_derived()
                        || layout.old.leaves[0].is_abstract() =>
                {
                    continue;
                }
                false => format!("{name} is gone; its values are lost.\nrename.{name} = \"\""),
            };
            lines.push((slot.owner.name(), line));
        }
        lines
    }

    fn type_lines(&self, old: &DefinedType) -> Vec<String> {
        let Some(new) = self.type_successor(old) else {
            if let Underlying::Select(_) = old.underlying() {
                return Vec::new();
            }
            return vec!["It is gone; its values go where they fit.\nbecomes = \"\"".into()];
        };
        let mut lines = Vec::new();
        if !new.name().eq_ignore_ascii_case(old.name()) {
            lines.push(format!("It becomes {}.", new.name()));
        }
        let (before, after) = (Type::Named(old.id()), Type::Named(new.id()));
        match (Form::of(self.old, &before), Form::of(self.new, &after)) {
            (Form::Enumeration(before), Form::Enumeration(after)) => {
                lines.extend(before.iter().filter_map(|item| match self.mapped_item(old, item) {
                    Some(mapped) => Some(format!("{item} becomes {mapped}.")),
                    None if after.contains(item) => None,
                    None => Some(format!("{item} is gone.\nitems.{item} = \"\"")),
                }));
            }
            (Form::Select(before), Form::Select(after)) => {
                let lost = self.old_keywords.of(before).iter().filter(|member| {
                    !self.type_successor(member).is_some_and(|it| self.new_keywords.has(after, it))
                });
                lines.extend(lost.map(|it| format!("It no longer holds {}.", it.name())));
            }
            (before, after)
                if std::mem::discriminant(&before) != std::mem::discriminant(&after) =>
            {
                lines.push("It is based on another type; its values are converted.".into());
            }
            _ => {}
        }
        lines
    }
}
