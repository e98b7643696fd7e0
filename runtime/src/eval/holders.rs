//! The walk up from an item to whatever holds it, directly or through other items.
//!
//! Schemas state it as a search of every path, which takes exponential time. The optimiser puts this
//! in its place: it gives the same instances in the same order, and visits each item once.

use std::rc::Rc;

use super::memo::{Kept, watching};
use super::{Memo, spend};
use crate::schema::{AggregateKind, AttributeId, TypeId};
use crate::store::{AnyInstance, Data, Ids, Role, Value};

/// Real chains of items are far shorter. A longer one is taken to be a cycle.
const MAX_CHAIN: usize = 48;

struct Walk<'a> {
    memo: &'static Memo,
    /// What an instance must be for the walk to go on through it.
    items: &'a [TypeId],
    holder: TypeId,
    attribute: AttributeId,
}

#[doc(hidden)]
impl Value<'_> {
    /// The set of instances of `holder` whose `attribute` has this instance, or one of `items` that
    /// refers to it, however indirectly.
    pub fn holders(
        &self,
        memo: &'static Memo,
        items: &[TypeId],
        holder: TypeId,
        attribute: AttributeId,
    ) -> Self {
        let Some(item) = self.target() else { return Self::aggregate([]).into_set() };
        let walk = Walk { memo, items, holder, attribute };
        let ids = walk.acyclic(item, MAX_CHAIN).unwrap_or_else(|| Rc::new(walk.any(item)));
        Data::References(ids, AggregateKind::Set, item.model()).into()
    }

    /// The set of the other instances of `items` that refer to this one, however indirectly.
    pub fn items_above(&self, items: &[TypeId]) -> Self {
        let Some(item) = self.target() else { return Self::aggregate([]).into_set() };
        let mut above = Ids::default();
        search(item, items, |found| {
            if found.id() != item.id() {
                above.push(found.id());
            }
        });
        Self::references(item.model(), AggregateKind::Set, above)
    }
}

impl Walk<'_> {
    fn direct<'m>(&self, item: AnyInstance<'m>) -> impl Iterator<Item = u64> + use<'m> {
        item.users(Some(self.holder), Role::Attribute(self.attribute), true).map(|user| user.id())
    }

    /// Builds on what was found for the items above. `None` if the chain is too long.
    fn acyclic(&self, item: AnyInstance<'_>, chain: usize) -> Option<Rc<Ids>> {
        let key = self.memo.key([item.id(), 0]);
        if let Some(Kept::References(ids, ..)) = key.recall() {
            return Some(ids);
        }
        let (found, met) = watching(|| {
            // Most items have the holders of the one above them, and share its list.
            let (mut found, users) = (None, item.users(None, Role::Any, true));
            if users.clone().any(|user| user.is_a(self.holder)) {
                found = Some(Rc::new(self.direct(item).collect::<Ids>()));
            }
            for next in users {
                if !spend(1) || !is_item(next, self.items) {
                    continue;
                }
                let above = self.acyclic(next, chain.checked_sub(1)?)?;
                let found = found.get_or_insert_with(|| Rc::clone(&above));
                if !Rc::ptr_eq(found, &above) && spend(above.list.len() / 4) {
                    for &id in &above.list {
                        if !found.contains(id) {
                            Rc::make_mut(found).push(id);
                        }
                    }
                }
            }
            Some(found.unwrap_or_default())
        });
        key.keep(Kept::References(found.clone()?, AggregateKind::Set, None), met);
        found
    }

    fn any(&self, item: AnyInstance<'_>) -> Ids {
        let mut found = Ids::default();
        search(item, self.items, |item| self.direct(item).for_each(|id| _ = found.insert(id)));
        found
    }
}

#[inline]
fn is_item(instance: AnyInstance<'_>, items: &[TypeId]) -> bool {
    items.iter().any(|&ty| instance.is_of(ty))
}

/// Visits an item and all above it, each once. It is a plain search in depth, right on cycles too.
fn search<'m>(item: AnyInstance<'m>, items: &[TypeId], mut visit: impl FnMut(AnyInstance<'m>)) {
    let (mut seen, mut pending) = (Ids::default(), vec![item]);
    while let Some(item) = pending.pop() {
        if seen.insert(item.id()) {
            visit(item);
            let first = pending.len();
            let users = item.users(None, Role::Any, true).take_while(|_| spend(1));
            pending.extend(users.filter(|&user| is_item(user, items)));
            pending[first..].reverse();
        }
    }
}
