//! What becomes of the instances of one entity, or of one combination of entities.

use expressgen_runtime::schema::{EntityType, Type};

use super::{Plan, Shape, Slot, literal};
use crate::form::Form;
use crate::mapping::{EntityMapping, TextMapping};
use crate::record::Param;

/// An aggregate may be of its own type.
const MAX_LEVELS: usize = 8;

pub struct Layout<'p> {
    pub old: Shape,
    /// For each old slot, whether the mapping gives up its values.
    pub is_dropped: Vec<bool>,
    pub fate: Fate<'p>,
}

pub enum Fate<'p> {
    Rewritten(Box<Rewrite>),
    /// The value in this slot stands for each reference to the instance.
    Dissolved(usize),
    /// A string does.
    Text(&'p [TextMapping]),
    Removed {
        is_mapped: bool,
    },
}

pub struct Rewrite {
    pub new: Shape,
    /// Whether a supertype stands in for an entity that is gone or abstract.
    pub is_generalized: bool,
    /// For each new slot, the old one that fills it.
    pub sources: Vec<Option<(usize, Match)>>,
    /// For each new slot, the value if it would be unset.
    pub defaults: Vec<Option<Param<'static>>>,
    /// The old slots that fill none.
    pub left_over: Vec<usize>,
    pub gathering: Option<Gathering>,
    /// The old slots without whose values an instance is removed.
    pub essential: Vec<usize>,
    /// Whether the entities have the names that they had.
    pub keeps_name: bool,
    /// Whether each attribute holds only numbers or strings, and takes them as they are.
    pub keeps_values: bool,
    /// Whether each value stays in its place.
    keeps_places: bool,
    /// Whether each stays with the entity that declared it, as matters in a complex record.
    keeps_parts: bool,
}

impl Rewrite {
    /// Whether a required aggregate has nothing but what is gathered into it.
    pub fn must_gather(&self) -> bool {
        let into = self.gathering.as_ref().map(|it| it.into);
        into.is_some_and(|into| self.new.slots[into].is_required() && self.sources[into].is_none())
    }

    /// Whether a record has the keywords and places that it had.
    pub fn keeps_form(&self, is_complex: bool) -> bool {
        self.keeps_name && self.keeps_places && (self.keeps_parts || !is_complex)
    }
}

/// Why an old attribute is taken for a new one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Match {
    Name,
    Mapping,
    /// It has the same entity, position and type.
    Position,
}

/// Where left-over values go: each into an instance of `shape`, listed in the new slot `into`.
pub struct Gathering {
    pub into: usize,
    pub shape: Shape,
    pub name: usize,
    pub value: usize,
}

impl Plan {
    pub(crate) fn layout(&self, entities: &[&'static EntityType]) -> Layout<'_> {
        let old = Shape::new(self.old, entities);
        // The most specific come first, and so win.
        let entries: Vec<_> =
            old.entities.iter().rev().filter_map(|it| self.entities.get(&it.id())).collect();
        let mut is_dropped = vec![false; old.slots.len()];
        for name in entries.iter().flat_map(|it| &it.drop) {
            old.position_of(name).into_iter().for_each(|slot| is_dropped[slot] = true);
        }
        let deciding = entries.iter().find(|it| it.fates() > 0);
        let dissolved = deciding.and_then(|it| old.position_of(it.dissolve.as_ref()?));
        let fate = match (deciding, dissolved) {
            (_, Some(slot)) => Fate::Dissolved(slot),
            (Some(entry), _) if entry.remove => Fate::Removed { is_mapped: true },
            (Some(entry), _) if !entry.text.is_empty() => Fate::Text(&entry.text),
            _ => match self.rewrite(&old, &entries, &is_dropped) {
                Some(rewrite) => Fate::Rewritten(Box::new(rewrite)),
                None => Fate::Removed { is_mapped: false },
            },
        };
        Layout { old, is_dropped, fate }
    }

    /// What these entities become, and whether a supertype had to stand in for one.
    pub(super) fn new_shape(&self, leaves: &[&'static EntityType]) -> (Shape, bool) {
        let (mut entities, mut is_generalized) = (Vec::new(), false);
        for &leaf in leaves {
            let successor = self.successor(leaf);
            if let Some(it) = successor.filter(|it| !it.is_abstract() || leaf.is_abstract()) {
                entities.push(it);
                continue;
            }
            let supertypes = self.concrete_supertypes(leaf);
            // An instance of an abstract entity is an error to mend, which is better than a loss.
            match successor.filter(|_| supertypes.is_empty()) {
                Some(now_abstract) => entities.push(now_abstract),
                None => is_generalized = true,
            }
            entities.extend(supertypes);
        }
        (Shape::new(self.new, &entities), is_generalized)
    }

    fn concrete_supertypes(&self, old: &EntityType) -> Vec<&'static EntityType> {
        let supertypes = old.supertypes().iter().filter_map(|&id| self.old.entity(id));
        let nearest = |supertype| match self.successor(supertype) {
            Some(successor) if !successor.is_abstract() => vec![successor],
            _ => self.concrete_supertypes(supertype),
        };
        supertypes.flat_map(nearest).collect()
    }

    fn rewrite(
        &self,
        old: &Shape,
        entries: &[&EntityMapping],
        is_dropped: &[bool],
    ) -> Option<Rewrite> {
        let (new, is_generalized) = self.new_shape(&old.leaves);
        new.leaves.first()?;
        let sources = self.sources(old, &new, entries, is_dropped);
        let is_used = |slot| sources.iter().flatten().any(|source| source.0 == slot);
        let default = |(slot, source): (&Slot, &Option<(usize, Match)>)| {
            let given = entries.iter().flat_map(|it| &it.default).find(|it| slot.is_called(it.0));
            let was_required = source.is_some_and(|it| old.slots[it.0].is_required());
            match given {
                Some((_, given)) => literal::value(self, given, slot.ty()),
                None if slot.is_required() && !was_required => self.unknown_item_of(slot),
                None => None,
            }
        };
        let gathering = entries.iter().find_map(|it| it.gather.as_ref()).and_then(|gather| {
            let shape = Shape::new(self.new, &[self.new_entity(&gather.entity)?]);
            let (name, value) =
                (shape.position_of(&gather.name)?, shape.position_of(&gather.value)?);
            Some(Gathering { into: new.position_of(&gather.into)?, shape, name, value })
        });
        let names = |entities: &[&EntityType]| {
            let mut names: Vec<_> = entities.iter().map(|it| it.name().to_uppercase()).collect();
            names.sort();
            names
        };
        let stays = |(position, source): (usize, &Option<(usize, Match)>)| {
            source.is_some_and(|it| it.0 == position)
        };
        let is_same = |(a, b): (&Slot, &Slot)| a.owner.name().eq_ignore_ascii_case(b.owner.name());
        let keeps_parts = names(&old.entities) == names(&new.entities)
            && old.slots.iter().zip(&new.slots).all(is_same);
        let essential = entries.iter().find_map(|it| it.remove_without.as_ref());
        let defaults: Vec<_> = new.slots.iter().zip(&sources).map(default).collect();
        let keeps_value = |(new, source): (&Slot, &Option<(usize, Match)>)| {
            let &Some((from, Match::Name)) = source else { return false };
            let old = &old.slots[from];
            old.is_derived() == new.is_derived() && self.is_plain_in_both(old.ty(), new.ty())
        };
        Some(Rewrite {
            keeps_values: defaults.iter().all(Option::is_none)
                && new.slots.iter().zip(&sources).all(keeps_value),
            essential: essential
                .into_iter()
                .flatten()
                .filter_map(|it| old.position_of(it))
                .collect(),
            defaults,
            left_over: (0..old.slots.len()).filter(|&slot| !is_used(slot)).collect(),
            keeps_name: names(&old.leaves) == names(&new.leaves),
            keeps_places: old.slots.len() == new.slots.len()
                && sources.iter().enumerate().all(stays),
            keeps_parts,
            new,
            is_generalized,
            sources,
            gathering,
        })
    }

    /// Whether both types are integers, reals or strings, or aggregates of them to the same depth.
    fn is_plain_in_both(&self, old: &Type, new: &Type) -> bool {
        let forms = |old, new| Some((Form::of(self.old, old), Form::of(self.new, new)));
        let mut levels = std::iter::successors(forms(old, new), |pair| match pair {
            (Form::Aggregate(old), Form::Aggregate(new)) => forms(old.element(), new.element()),
            _ => None,
        })
        .take(MAX_LEVELS);
        levels.any(|pair| {
            matches!(
                pair,
                (Form::Integer, Form::Integer)
                    | (Form::Real, Form::Real)
                    | (Form::String, Form::String)
            )
        })
    }

    fn unknown_item_of(&self, slot: &Slot) -> Option<Param<'static>> {
        let item = Param::Item(self.unknown_item.clone()?.into());
        Form::of(self.new, slot.ty()).holds(&item).then_some(item)
    }

    /// Pairs attributes, by the surest evidence first.
    fn sources(
        &self,
        old: &Shape,
        new: &Shape,
        entries: &[&EntityMapping],
        is_dropped: &[bool],
    ) -> Vec<Option<(usize, Match)>> {
        let renamed = |slot: &Slot| {
            entries.iter().flat_map(|it| &it.rename).find(|it| slot.is_called(it.0)).map(|it| it.1)
        };
        let has_same_owner =
            |a: &Slot, b: &Slot| self.successor(a.owner).is_some_and(|it| it.id() == b.owner.id());
        let has_same_type = |a: &Slot, b: &Slot| {
            a.ty().describe(self.old).eq_ignore_ascii_case(&b.ty().describe(self.new))
        };
        type Test<'a> = &'a dyn Fn(&Slot, &Slot) -> bool;
        let tests: [(Match, Test<'_>); 4] = [
            (Match::Mapping, &|a, b| renamed(a).is_some_and(|name| b.is_called(name))),
            (Match::Name, &|a, b| a.name().eq_ignore_ascii_case(b.name()) && has_same_owner(a, b)),
            (Match::Name, &|a, b| b.is_called(a.name())),
            (Match::Position, &|a, b| {
                a.position == b.position && has_same_owner(a, b) && has_same_type(a, b)
            }),
        ];

        let (mut sources, mut is_taken) = (vec![None; new.slots.len()], is_dropped.to_vec());
        for (evidence, test) in tests {
            for (position, slot) in old.slots.iter().enumerate() {
                let is_free = |&to: &usize| sources[to].is_none() && test(slot, &new.slots[to]);
                if !is_taken[position]
                    && let Some(to) = (0..new.slots.len()).find(is_free)
                {
                    (sources[to], is_taken[position]) = (Some((position, evidence)), true);
                }
            }
        }
        sources
    }
}
