//! Instances that give way to one of their values, or to a string, wherever they are referred to.

use expressgen_runtime::schema::{Aggregation, Type};

use super::Run;
use crate::form::Form;
use crate::mapping::{Piece, Template, TextMapping};
use crate::plan::{Fate, Layout};
use crate::record::{Param, escape};
use crate::report::ChangeKind;

/// How many instances may be dissolved one inside the other.
const MAX_DEPTH: usize = 64;

impl<'a> Run<'a> {
    pub(super) fn is_dissolved(&self, id: u64) -> bool {
        self.dissolved(id).is_some()
    }

    fn dissolved(&self, id: u64) -> Option<(&'a Layout<'a>, Vec<Param<'a>>)> {
        let (record, layout) = self.leaving.get(&id)?;
        matches!(layout.fate, Fate::Dissolved(_) | Fate::Text(_)).then_some(())?;
        Some((layout, record.values(&layout.old)?))
    }

    /// Lets `work` use an instance's values. It returns a result and the slots that it used.
    fn using<T>(
        &mut self,
        id: u64,
        work: impl FnOnce(&mut Self, &'a Layout<'a>, &[Param<'a>]) -> Option<(T, Vec<usize>)>,
    ) -> Option<T> {
        let (layout, values) = self.dissolved(id)?;
        if self.dissolving.contains(&id) || self.dissolving.len() == MAX_DEPTH {
            return None;
        }
        self.dissolving.push(id);
        let outcome = work(self, layout, &values);
        self.dissolving.pop();
        let (result, used) = outcome?;
        self.log.note(
            ChangeKind::Dissolved,
            Some(id),
            layout.old.name(),
            "went into its referrers",
        );
        let unused = (0..values.len()).filter(|it| values[*it].is_set() && !used.contains(it));
        unused.for_each(|slot| self.note_left_over(id, layout, slot));
        Some(result)
    }

    /// The value of type `new` that stands for a reference to the instance.
    pub(super) fn dissolve(&mut self, id: u64, new: &Type) -> Option<Param<'a>> {
        self.using(id, |run, layout, values| match layout.fate {
            Fate::Dissolved(slot) if values[slot].is_set() => {
                Some((run.convert(&values[slot], layout.old.slots[slot].ty(), new)?, vec![slot]))
            }
            Fate::Text(texts) => run.string(texts, layout, values, new),
            _ => None,
        })
    }

    /// Adds the elements of an instance that dissolves into an aggregate, and says whether it did.
    pub(super) fn splice(&mut self, id: u64, new: &Aggregation, out: &mut Vec<Param<'a>>) -> bool {
        let mark = self.log.mark();
        let spliced = self.using(id, |run, layout, values| {
            let Fate::Dissolved(slot) = layout.fate else { return None };
            let old = Form::of(run.plan.old, layout.old.slots[slot].ty());
            let (Form::Aggregate(old), Param::List(elements)) = (old, &values[slot]) else {
                return None;
            };
            if matches!(Form::of(run.plan.new, new.element()), Form::Aggregate(_)) {
                return None;
            }
            let mut spliced = Vec::new();
            for element in elements {
                if !matches!(*element, Param::Reference(id) if run.splice(id, new, &mut spliced)) {
                    run.push_element(element, old.element(), new, &mut spliced)?;
                }
            }
            Some((spliced, vec![slot]))
        });
        let Some(spliced) = spliced else {
            self.log.roll_back(mark);
            return false;
        };
        out.extend(spliced);
        true
    }

    fn string(
        &mut self,
        texts: &[TextMapping],
        layout: &Layout<'_>,
        values: &[Param<'a>],
        new: &Type,
    ) -> Option<(Param<'a>, Vec<usize>)> {
        let (plan, form) = (self.plan, Form::of(self.plan.new, new));
        let is_wanted = |text: &&TextMapping| {
            let own = plan.new_type(&text.ty);
            matches!((own, new), (Some(own), &Type::Named(wanted)) if plan.new.is_a(own.id(), wanted))
        };
        let is_string = matches!(form, Form::String);
        let text = texts.iter().find(is_wanted).or(texts.first().filter(|_| is_string))?;
        let (filled, used) = self.fill(&text.template, layout, values)?;
        let string = Param::String(filled.into());
        Some((if is_string { string } else { Param::typed(&text.ty, string) }, used))
    }

    /// The template with the values in it, as it stands between apostrophes.
    fn fill(
        &mut self,
        template: &Template,
        layout: &Layout<'_>,
        values: &[Param<'a>],
    ) -> Option<(String, Vec<usize>)> {
        let (mut text, mut used) = (String::new(), Vec::new());
        for piece in &template.0 {
            text += &match piece {
                Piece::Text(literal) => escape(literal),
                Piece::Field(name, digits) => {
                    let slot = layout.old.position_of(name)?;
                    used.push(slot);
                    if *digits > 0 && !values[slot].is_set() {
                        self.note(ChangeKind::Default, format!("an unset {name} was written as 0"));
                    }
                    self.field(&values[slot], layout.old.slots[slot].ty(), usize::from(*digits))?
                }
            };
        }
        Some((text, used))
    }

    fn field(&mut self, value: &Param<'a>, ty: &Type, digits: usize) -> Option<String> {
        Some(match value {
            Param::Unset => "0".repeat(digits),
            Param::Integer(whole) => format!("{:0digits$}", whole.parse::<i64>().ok()?),
            Param::Real(real) => {
                let real = real.parse::<f64>().ok()?;
                let fraction = real.to_string().split_once('.').map_or(0, |it| it.1.len() + 1);
                format!("{real:0width$}", width = digits + fraction)
            }
            Param::String(text) => text.to_string(),
            Param::Item(item) => escape(self.mapped_item(item, ty).unwrap_or(item)),
            Param::Typed(keyword, inner) => {
                self.field(inner, &Type::Named(self.plan.old.find(keyword)?), digits)?
            }
            &Param::Reference(id) => self.using(id, |run, layout, values| match layout.fate {
                Fate::Text([first, ..]) => run.fill(&first.template, layout, values),
                _ => None,
            })?,
            _ => return None,
        })
    }

    /// Notes the loss of the instances that no referrer took in.
    pub(super) fn note_undissolved(&mut self) {
        let taken_in = self.log.instances_of(ChangeKind::Dissolved);
        for instance in self.leaving.values().map(|it| it.0.instance) {
            if self.is_dissolved(instance.id()) && !taken_in.contains(&instance.id()) {
                let (id, name) = (Some(instance.id()), instance.entity_name());
                self.log.note(
                    ChangeKind::Instance,
                    id,
                    name,
                    "removed, and no referrer took it in",
                );
            }
        }
    }
}
