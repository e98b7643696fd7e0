//! Which declaration of the old schema is which of the new.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::Hash;

use expressgen_schema::model::{EntityId, Named, Origin, Schema, TypeId};

use crate::algorithms::Reach;

pub(crate) struct Pair<'a> {
    pub old: &'a Schema,
    pub new: &'a Schema,
    pub entities: Vec<Match>,
    pub types: Vec<Match>,
    /// What the rules of the new schema depend on.
    pub reach: Reach,
    successors: HashMap<Named, Named>,
    predecessors: HashMap<Named, Named>,
}

/// A declaration's name and its positions in the lists of the two schemas.
pub(crate) struct Match {
    pub name: String,
    pub old: Option<usize>,
    pub new: Option<usize>,
}

impl<'a> Pair<'a> {
    pub fn new(old: &'a Schema, new: &'a Schema) -> Self {
        let entities = declarations(old, new, |schema| &schema.entities, |it| &it.origin);
        let types = declarations(old, new, |schema| &schema.types, |it| &it.origin);
        let kept = |matches: &[Match], named: fn(usize) -> Named| -> Vec<_> {
            matches.iter().filter_map(|it| Some((named(it.old?), named(it.new?)))).collect()
        };
        let successors: HashMap<_, _> = kept(&entities, |at| Named::Entity(EntityId(at)))
            .into_iter()
            .chain(kept(&types, |at| Named::Type(TypeId(at))))
            .collect();
        let predecessors = successors.iter().map(|(&old, &new)| (new, old)).collect();
        Self { old, new, entities, types, reach: Reach::of_rules(new), successors, predecessors }
    }

    pub fn successor(&self, old: Named) -> Option<Named> {
        self.successors.get(&old).copied()
    }

    pub fn predecessor(&self, new: Named) -> Option<Named> {
        self.predecessors.get(&new).copied()
    }

    pub fn entity_successor(&self, old: EntityId) -> Option<EntityId> {
        match self.successor(Named::Entity(old))? {
            Named::Entity(new) => Some(new),
            Named::Type(_) => None,
        }
    }
}

/// Matches one list of declarations by name, and by schema too where a name is used twice.
pub(crate) fn declarations<T>(
    old: &Schema,
    new: &Schema,
    list: fn(&Schema) -> &Vec<T>,
    origin: fn(&T) -> &Origin,
) -> Vec<Match> {
    let mut repeated = HashSet::new();
    for schema in [old, new] {
        let mut seen = HashSet::new();
        let names = list(schema).iter().map(|it| origin(it).name.to_ascii_lowercase());
        repeated.extend(names.filter(|name| !seen.insert(name.clone())));
    }
    let names = |schema: &Schema| -> Vec<_> {
        let name = |it: &Origin| match repeated.contains(&it.name.to_ascii_lowercase()) {
            true => format!("{}.{}", schema[it.block].name, it.name),
            false => it.name.clone(),
        };
        list(schema).iter().map(origin).map(name).enumerate().collect()
    };
    let key = |(_, name): &(usize, String)| name.to_ascii_lowercase();
    let matched = by_key(names(old), names(new), key, key).into_iter().map(|(old, new)| Match {
        old: old.as_ref().map(|&(at, _)| at),
        new: new.as_ref().map(|&(at, _)| at),
        name: new.or(old).map(|(_, name)| name).unwrap_or_default(),
    });
    matched.collect()
}

/// Each new item with the first free old one of the same key, and then the old ones that are left.
pub(crate) fn by_key<T, K: Eq + Hash>(
    old: Vec<T>,
    new: Vec<T>,
    old_key: impl Fn(&T) -> K,
    new_key: impl Fn(&T) -> K,
) -> Vec<(Option<T>, Option<T>)> {
    let mut free = HashMap::<_, VecDeque<_>>::new();
    for (at, item) in old.iter().enumerate() {
        free.entry(old_key(item)).or_default().push_back(at);
    }
    let mut old: Vec<_> = old.into_iter().map(Some).collect();
    let mut partner = |item: &T| old[free.get_mut(&new_key(item))?.pop_front()?].take();
    let mut pairs: Vec<_> = new.into_iter().map(|item| (partner(&item), Some(item))).collect();
    pairs.extend(old.into_iter().flatten().map(|item| (Some(item), None)));
    pairs
}

/// Tries another key on the items that have no partner yet.
pub(crate) fn again<T, K: Eq + Hash>(
    pairs: Vec<(Option<T>, Option<T>)>,
    key: impl Fn(&T) -> K,
) -> Vec<(Option<T>, Option<T>)> {
    let (mut whole, mut old, mut new) = (Vec::new(), Vec::new(), Vec::new());
    for pair in pairs {
        match pair {
            (alone, None) => old.extend(alone),
            (None, alone) => new.extend(alone),
            both => whole.push(both),
        }
    }
    whole.extend(by_key(old, new, &key, &key));
    whole
}

pub(crate) fn declared_names(schema: &Schema) -> impl Iterator<Item = &str> {
    let origins = (schema.entities.iter().map(|it| &it.origin))
        .chain(schema.types.iter().map(|it| &it.origin))
        .chain(schema.rules.iter().map(|it| &it.origin))
        .chain(schema.functions.iter().map(|it| &it.origin))
        .chain(schema.constants.iter().map(|it| &it.origin));
    origins.map(|origin| origin.name.as_str())
}
