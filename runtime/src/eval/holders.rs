//! The walk up from an item to whatever holds it, directly or through other items.
//!
//! Schemas state it as a search of every path, which takes exponential time. The optimiser puts this
//! in its place: it gives the same instances in the same order, and visits each item once.

use std::rc::Rc;

use super::memo::{watching, with_walks};
use super::spend;
use crate::schema::{AggregateKind, AttributeId, TypeId};
use crate::store::{
    AnyInstance, AnyModel, Data, Ids, Reason, Role, Value, mark_undecided, note_look_back,
};

/// Real chains of items are far shorter. A longer one is taken to be a cycle.
const MAX_CHAIN: usize = 48;

/// A validation that runs in batches visits only some stretches of a large model.
const PAGE: usize = 1024;

#[derive(Clone, Copy)]
struct Route<'a> {
    /// What an instance must be for the walk to go on through it.
    items: &'a [TypeId],
    holder: TypeId,
    attribute: AttributeId,
}

/// What the walks by one route have found so far.
pub(super) struct Walk {
    route: (Box<[TypeId]>, TypeId, AttributeId),
    /// For each entry, one more than the position of its holders, so that 0 is none.
    pages: Vec<Option<Box<[u32; PAGE]>>>,
    /// Most items have the holders of the one above them, and share these with it.
    found: Vec<Holders>,
}

#[derive(Clone, Default)]
struct Holders {
    ids: Rc<Ids>,
    /// Why there may be more.
    reason: Option<Reason>,
}

#[doc(hidden)]
impl Value<'_> {
    /// The set of instances of `holder` whose `attribute` has this instance, or one of `items` that
    /// refers to it, however indirectly.
    pub fn holders(&self, items: &[TypeId], holder: TypeId, attribute: AttributeId) -> Self {
        let Data::Reference(model, id) = self.data else {
            return Self::aggregate([]).into_set();
        };
        let route = Route { items, holder, attribute };
        let remembered = with_walks(|walks| {
            let walk = route.walk_among(walks);
            let position = walk.position(model, route, model.entry_of(id)?, MAX_CHAIN)?;
            let Holders { ids, reason } = &walk.found[position];
            reason.iter().copied().for_each(mark_undecided);
            Some(Rc::clone(ids))
        });
        note_look_back();
        let ids = remembered.unwrap_or_else(|| route.search(self));
        Data::References(ids, AggregateKind::Set, model).into()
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

impl Route<'_> {
    #[inline]
    fn walk_among(self, walks: &mut Vec<Walk>) -> &mut Walk {
        let is_ours = |Walk { route: (items, holder, attribute), .. }: &Walk| {
            (*holder, *attribute) == (self.holder, self.attribute) && items.iter().eq(self.items)
        };
        let position = walks.iter().position(is_ours).unwrap_or_else(|| {
            let route = (self.items.into(), self.holder, self.attribute);
            walks.push(Walk { route, pages: Vec::new(), found: vec![Holders::default()] });
            walks.len() - 1
        });
        &mut walks[position]
    }

    fn direct<'m>(self, item: AnyInstance<'m>) -> impl Iterator<Item = u64> + use<'m> {
        item.users(Some(self.holder), Role::Attribute(self.attribute), true).map(|user| user.id())
    }

    /// The holders, found without what is remembered.
    #[inline(never)]
    fn search(self, item: &Value<'_>) -> Rc<Ids> {
        let mut found = Ids::default();
        if let Some(item) = item.target() {
            search(item, self.items, |it| self.direct(it).for_each(|id| _ = found.insert(id)));
        }
        Rc::new(found)
    }
}

impl Walk {
    /// Where an entry's holders are. `None` if the chain is too long, or the steps run out.
    #[inline]
    fn position(
        &mut self,
        model: &AnyModel,
        route: Route<'_>,
        entry: u32,
        chain: usize,
    ) -> Option<usize> {
        let (page, place) = (entry as usize / PAGE, entry as usize % PAGE);
        let page = self.pages.get(page).and_then(Option::as_ref);
        match page.and_then(|page| page[place].checked_sub(1)) {
            Some(position) => Some(position as usize),
            None => self.visit(model, route, entry, chain.checked_sub(1)?),
        }
    }

    /// Builds on what was found for the items above.
    fn visit(
        &mut self,
        model: &AnyModel,
        route: Route<'_>,
        entry: u32,
        chain: usize,
    ) -> Option<usize> {
        let item = model.instance_at(entry)?;
        let users = item.user_entries();
        spend(users.len()).then_some(())?;
        let shapes = users.iter().filter_map(|&user| Some((user, model.shape_at(user)?)));

        // They are those at `shared`, unless something more has been met.
        let (mut shared, mut own) = (0, None);
        if shapes.clone().any(|(_, shape)| shape.is(route.holder)) {
            let (ids, met) = watching(|| route.direct(item).collect());
            own = Some(Holders { ids: Rc::new(ids), reason: met.reason });
        }
        for (user, shape) in shapes {
            if !shape.is_known {
                let user = model.instance_at(user)?;
                let reason = watching(|| is_item(user, route.items)).1.reason;
                let own = own.get_or_insert_with(|| self.found[shared].clone());
                own.reason = own.reason.or(reason);
            }
            if !route.items.iter().any(|&ty| shape.is(ty)) {
                continue;
            }
            let above = self.position(model, route, user, chain)?;
            if own.is_none() && (shared == 0 || shared == above) {
                shared = above;
            } else {
                own.get_or_insert_with(|| self.found[shared].clone()).add(&self.found[above])?;
            }
        }

        if let Some(own) = own.filter(|own| !own.is(&self.found[shared])) {
            if !self.found.last().is_some_and(|last| last.is(&own)) {
                self.found.push(own);
            }
            shared = self.found.len() - 1;
        }
        let (page, place) = (entry as usize / PAGE, entry as usize % PAGE);
        if self.pages.len() <= page {
            self.pages.resize(page + 1, None);
        }
        self.pages[page].get_or_insert_with(|| Box::new([0; PAGE]))[place] = shared as u32 + 1;
        Some(shared)
    }
}

impl Holders {
    /// `None` if the steps run out.
    fn add(&mut self, other: &Self) -> Option<()> {
        self.reason = self.reason.or(other.reason);
        if !Rc::ptr_eq(&self.ids, &other.ids) {
            spend(other.ids.list.len() / 4).then_some(())?;
            for &id in &other.ids.list {
                if !self.ids.contains(id) {
                    Rc::make_mut(&mut self.ids).push(id);
                }
            }
        }
        Some(())
    }

    fn is(&self, other: &Self) -> bool {
        self.reason == other.reason
            && (Rc::ptr_eq(&self.ids, &other.ids) || self.ids.list == other.ids.list)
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
