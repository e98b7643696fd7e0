//! Who refers to whom. Each index is built when it is first asked for, and after edits catches up
//! when one is next asked for. So a run of edits to one instance walks its references only twice.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::role_index::{References, Role, RoleIndex};
use super::{AnyInstance, AnyModel, Reason, mark_undecided};
use crate::schema::{AttributeId, TypeId};

/// Stands for the slot of a reference whose attribute could be any.
const ANY_SLOT: usize = usize::MAX;

const PAGE: usize = 32;

type Page = [OnceLock<Box<RoleIndex>>; PAGE];

thread_local! {
    static LOOKS_BACK: Cell<u64> = const { Cell::new(0) };
}

/// Notes that what is being computed depends on who refers to an instance.
#[inline]
pub(crate) fn note_look_back() {
    LOOKS_BACK.set(LOOKS_BACK.get().wrapping_add(1));
}

/// The result of `work`, and whether it followed a reference backwards.
#[inline]
pub(crate) fn looks_back<R>(work: impl FnOnce() -> R) -> (R, bool) {
    let before = LOOKS_BACK.get();
    (work(), LOOKS_BACK.get() != before)
}

/// The indexes are in at most one of the two places.
#[derive(Default)]
pub(super) struct Users {
    current: OnceLock<Indexes>,
    behind: Mutex<Option<Behind>>,
}

struct Indexes {
    /// One for each attribute of the schema. A model needs few of them, so they come in pages.
    by_attribute: Box<[OnceLock<Box<Page>>]>,
    in_any_role: OnceLock<Box<RoleIndex>>,
    /// An instance of an unknown entity that refers to an id in a slot, by id and slot.
    unknown: OnceLock<HashMap<(u64, usize), u64>>,
}

impl Indexes {
    fn built(&mut self) -> impl Iterator<Item = &mut Box<RoleIndex>> {
        let pages = self.by_attribute.iter_mut().filter_map(OnceLock::get_mut);
        let all = pages.flat_map(|page| page.iter_mut()).chain([&mut self.in_any_role]);
        all.filter_map(OnceLock::get_mut)
    }
}

struct Behind {
    indexes: Indexes,
    /// The entries that have changed, with the references that the indexes have of them.
    changed: BTreeMap<u32, Option<References>>,
}

impl Behind {
    fn catch_up(self, model: &AnyModel) -> Indexes {
        let Self { mut indexes, changed } = self;
        let (mut built, mut has_unknown): (Vec<_>, _) = (indexes.built().collect(), false);
        for (entry, before) in changed {
            let after = model.instance_at(entry).map(References::of);
            has_unknown |= before.iter().chain(&after).any(|it| !it.shape.is_known);
            built.iter_mut().for_each(|index| index.update(entry, before.as_ref(), after.as_ref()));
        }
        if has_unknown {
            indexes.unknown.take();
        }
        indexes
    }
}

impl AnyModel {
    #[inline]
    fn indexes(&self) -> &Indexes {
        self.users.current.get_or_init(|| {
            let behind = self.users.behind.lock().unwrap_or_else(PoisonError::into_inner).take();
            behind.map(|behind| behind.catch_up(self)).unwrap_or_else(|| Indexes {
                by_attribute: (0..=self.schema.attribute_count() / PAGE)
                    .map(|_| OnceLock::new())
                    .collect(),
                in_any_role: OnceLock::new(),
                unknown: OnceLock::new(),
            })
        })
    }

    /// To be called before an entry gets other values, is added or is removed.
    pub(super) fn note_references(&mut self, entry: u32) {
        let Users { current, behind } = std::mem::take(&mut self.users);
        let mut behind = match current.into_inner() {
            Some(indexes) => Some(Behind { indexes, changed: BTreeMap::new() }),
            None => behind.into_inner().unwrap_or_else(PoisonError::into_inner),
        };
        if let Some(Behind { changed, .. }) = &mut behind {
            changed.entry(entry).or_insert_with(|| self.instance_at(entry).map(References::of));
        }
        self.users.behind = Mutex::new(behind);
    }

    /// Puts into the indexes a reference that is about to be appended to a slot, so that those
    /// before it need not be walked. False if it takes [`note_references`](Self::note_references).
    pub(super) fn note_appended(&mut self, entry: u32, slot: usize, ids: &[u64]) -> bool {
        let Some(shape) = self.instance_at(entry).map(|it| Arc::clone(&it.table.shape)) else {
            return false;
        };
        let Users { current, behind } = &mut self.users;
        let behind = behind.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut();
        let behind = behind.filter(|it| !it.changed.contains_key(&entry));
        let (Some(indexes), &[id], true) =
            (current.get_mut().or(behind.map(|it| &mut it.indexes)), ids, shape.is_known)
        else {
            return false;
        };
        // In any role a slot counts once, and which slot has the id already is not known here.
        let in_any_role = indexes.in_any_role.get();
        if in_any_role.is_some_and(|index| index.users_of(id).binary_search(&entry).is_ok()) {
            return false;
        }
        let built = indexes.built();
        built.filter(|index| index.covers(&shape, slot)).for_each(|index| index.add(id, entry));
        true
    }

    #[inline]
    fn role_index(&self, role: Role) -> &RoleIndex {
        let indexes = self.indexes();
        let index = match role {
            Role::Attribute(id) => {
                let position = self.schema.attribute_position(id);
                &indexes.by_attribute[position / PAGE].get_or_init(Box::default)[position % PAGE]
            }
            Role::Any => &indexes.in_any_role,
        };
        index.get_or_init(|| Box::new(RoleIndex::build(self, role)))
    }

    /// The ids that an attribute has referred to, in no order, and those that it may refer to
    /// from instances of unknown entities.
    pub(crate) fn used_by(&self, attribute: AttributeId) -> impl Iterator<Item = u64> {
        note_look_back();
        let by_unknown = self.unknown_users().keys().map(|&(id, _)| id);
        self.role_index(Role::Attribute(attribute)).targets().chain(by_unknown)
    }

    /// No instance is referred to by an attribute more often than this.
    pub(crate) fn most_uses(&self, attribute: AttributeId) -> usize {
        self.role_index(Role::Attribute(attribute)).most_uses
    }

    /// Builds an index ahead of the work that needs it.
    pub(crate) fn prepare_users(&self, role: Role) {
        self.role_index(role);
    }

    #[inline]
    fn unknown_users(&self) -> &HashMap<(u64, usize), u64> {
        self.indexes().unknown.get_or_init(|| {
            // Under single inheritance, an attribute has the same slot in every subtype.
            let keeps_slots = !self.schema.has_multiple_inheritance();
            let mut unknown = HashMap::default();
            let users = self.indexes_where(|shape| !shape.is_known && !shape.is_user_defined());
            for user in users.into_iter().filter_map(|index| self.instance_at(index)) {
                for slot in 0..user.shape().slots.len() {
                    let key = if keeps_slots && !user.shape().is_complex { slot } else { ANY_SLOT };
                    user.references_in(slot, &mut |id| {
                        _ = unknown.entry((id, key)).or_insert(user.id())
                    });
                }
            }
            unknown
        })
    }

    #[inline]
    pub(crate) fn has_unknown_users(&self) -> bool {
        !self.unknown_users().is_empty()
    }

    /// An instance of an unknown entity that may refer to `id` by `attribute` of `entity`, as it
    /// would if it were of a subtype.
    fn unknown_user(&self, id: u64, entity: TypeId, attribute: AttributeId) -> Option<u64> {
        let slot = self.schema.shape(entity).slot_of(attribute)?;
        [slot, ANY_SLOT].into_iter().find_map(|slot| self.unknown_users().get(&(id, slot)).copied())
    }
}

impl<'m> AnyInstance<'m> {
    /// The instances that refer to this one, each once, in the order of the file.
    pub fn referrers(&self) -> impl Iterator<Item = AnyInstance<'m>> + use<'m> {
        self.users(None, Role::Any, true)
    }

    /// The entries that refer to this one, sorted, some more than once.
    #[inline]
    pub(crate) fn user_entries(&self) -> &'m [u32] {
        self.model().role_index(Role::Any).users_of(self.id())
    }

    /// Whether any known instance refers to this one by an attribute.
    #[inline]
    pub(crate) fn has_users(&self, by: AttributeId) -> bool {
        !self.model().role_index(Role::Attribute(by)).users_of(self.id()).is_empty()
    }

    /// The instances of `from` that refer to this one in `role`. A rule is undecided if there may be
    /// more among those of unknown entities.
    #[inline]
    pub(crate) fn users(&self, from: Option<TypeId>, role: Role, each_once: bool) -> UsersOf<'m> {
        let model = self.model();
        if let (Some(from), Role::Attribute(by)) = (from, role)
            && model.has_unknown_users()
            && let Some(unknown) = model.unknown_user(self.id(), from, by)
        {
            mark_undecided(Reason::Unchecked(unknown));
        }
        note_look_back();
        UsersOf { model, entries: model.role_index(role).users_of(self.id()), from, each_once }
    }
}

#[derive(Clone)]
pub(crate) struct UsersOf<'m> {
    model: &'m AnyModel,
    entries: &'m [u32],
    from: Option<TypeId>,
    each_once: bool,
}

impl<'m> Iterator for UsersOf<'m> {
    type Item = AnyInstance<'m>;

    #[inline]
    fn next(&mut self) -> Option<AnyInstance<'m>> {
        loop {
            let entry = *self.entries.split_off_first()?;
            if !(self.each_once && self.entries.first() == Some(&entry))
                && let Some(user) = self.model.instance_at(entry)
                && self.from.is_none_or(|from| user.is_a(from))
            {
                return Some(user);
            }
        }
    }
}
