//! The instances that refer to each id in one role.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::ids::IdTable;
use super::{AnyInstance, AnyModel};
use crate::schema::{AttributeId, Shape};

/// The way in which one instance refers to another.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Role {
    Attribute(AttributeId),
    Any,
}

impl Role {
    /// `is_untyped` allows for damage, by which a reference can be where the type has none.
    fn slots(self, shape: &Shape, is_untyped: bool) -> SmallVec<[usize; 8]> {
        match self {
            Self::Attribute(id) if !shape.is(id.entity) => SmallVec::new(),
            Self::Attribute(id) => shape.slot_of(id).into_iter().collect(),
            Self::Any => {
                let may_refer = |&slot: &usize| {
                    let member = shape.member_in_slot(slot).filter(|_| !is_untyped);
                    member.is_none_or(|member| shape.schema.may_refer(&member.original.ty))
                };
                (0..shape.slots.len()).filter(may_refer).collect()
            }
        }
    }

    /// In any role, an attribute counts once however often it holds the target.
    #[inline]
    fn count_once(self, targets: &mut Vec<u64>) {
        if matches!(self, Self::Any) && targets.len() > 1 {
            targets.sort();
            targets.dedup();
        }
    }
}

/// What an instance referred to at one time.
pub(super) struct References {
    pub shape: Arc<Shape>,
    by_slot: Vec<Vec<u64>>,
}

impl References {
    pub fn of(instance: AnyInstance<'_>) -> Self {
        let mut by_slot = vec![Vec::new(); instance.shape().slots.len()];
        for (slot, ids) in by_slot.iter_mut().enumerate() {
            instance.append_references(slot, ids);
        }
        Self { shape: Arc::clone(&instance.table.shape), by_slot }
    }

    fn in_role(&self, role: Role) -> Vec<u64> {
        let mut all = Vec::new();
        for slot in role.slots(&self.shape, true) {
            let mut targets = self.by_slot[slot].clone();
            role.count_once(&mut targets);
            all.append(&mut targets);
        }
        all
    }
}

/// Most instances have one user in a role, and need no list.
#[derive(Clone, Copy)]
enum Used {
    Once(u32),
    /// A position in the lists.
    Listed(u32),
}

pub(super) struct RoleIndex {
    role: Role,
    targets: IdTable<Used>,
    /// Of entries, sorted.
    lists: Vec<SmallVec<[u32; 4]>>,
    /// At least the length of the longest list.
    pub most_uses: usize,
}

impl RoleIndex {
    pub fn build(model: &AnyModel, role: Role) -> Self {
        let targets = match role {
            Role::Any => IdTable::for_most_of(&model.ids, model.len()),
            Role::Attribute(_) => IdTable::default(),
        };
        let mut index = Self { role, targets, lists: Vec::new(), most_uses: 0 };
        let mut targets = Vec::new();
        for (number, table) in (0..).zip(&model.tables) {
            if matches!(role, Role::Attribute(id) if !table.shape.is(id.entity)) {
                continue;
            }
            let slots = role.slots(&table.shape, !table.is_typed());
            for entry in model.members(number).filter(|_| !slots.is_empty()) {
                let Some(user) = model.instance_at(entry) else { continue };
                for &slot in &slots {
                    user.append_references(slot, &mut targets);
                    role.count_once(&mut targets);
                    targets.drain(..).for_each(|id| _ = index.push(id, entry));
                }
            }
        }
        index.lists.iter_mut().for_each(|users| users.sort_unstable());
        index
    }

    /// The entries that refer to an id, sorted, each as often as it does.
    #[inline]
    pub fn users_of(&self, id: u64) -> &[u32] {
        match self.targets.get(id) {
            None => &[],
            Some(Used::Once(entry)) => std::slice::from_ref(entry),
            Some(&Used::Listed(list)) => &self.lists[list as usize],
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = u64> {
        self.targets.ids()
    }

    /// Adds a user at the end, and gives the list if there is one.
    #[inline]
    fn push(&mut self, id: u64, entry: u32) -> Option<&mut [u32]> {
        let Some(used) = self.targets.get_or_insert(id, Used::Once(entry)) else {
            self.most_uses = self.most_uses.max(1);
            return None;
        };
        let list = match *used {
            Used::Listed(list) => list as usize,
            Used::Once(first) => {
                *used = Used::Listed(self.lists.len() as u32);
                self.lists.push(smallvec![first]);
                self.lists.len() - 1
            }
        };
        let users = &mut self.lists[list];
        users.push(entry);
        self.most_uses = self.most_uses.max(users.len());
        Some(users)
    }

    pub fn covers(&self, shape: &Shape, slot: usize) -> bool {
        self.role.slots(shape, true).contains(&slot)
    }

    pub fn add(&mut self, id: u64, entry: u32) {
        if let Some(users) = self.push(id, entry) {
            let at = users[..users.len() - 1].partition_point(|&user| user <= entry);
            users[at..].rotate_right(1);
        }
    }

    fn remove(&mut self, id: u64, entry: u32) {
        match self.targets.get(id) {
            Some(&Used::Listed(list)) => {
                let users = &mut self.lists[list as usize];
                _ = users.binary_search(&entry).map(|at| users.remove(at));
            }
            _ => self.targets.remove(id),
        }
    }

    /// Follows a change to an entry, by the references that differ.
    pub fn update(&mut self, entry: u32, before: Option<&References>, after: Option<&References>) {
        let [before, after] =
            [before, after].map(|it| it.map(|it| it.in_role(self.role)).unwrap_or_default());
        let same = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
        let (before, after) = (&before[same..], &after[same..]);
        let same = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
        before[..before.len() - same].iter().for_each(|&id| self.remove(id, entry));
        after[..after.len() - same].iter().for_each(|&id| self.add(id, entry));
    }
}
