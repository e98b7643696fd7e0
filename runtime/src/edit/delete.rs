//! Deleting instances together with what only they used, and mending the references to them.

use std::collections::BTreeSet;

use foldhash::HashSet;

use crate::notation::Param;
use crate::report::Code;
use crate::schema::{AggregateKind, Member, Schema, Type};
use crate::store::{AnyInstance, AnyModel};
use crate::{Error, Finding};

/// What [`AnyModel::delete`] did, and what it left to mend.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deletion {
    /// The instances that are gone, by rising id.
    pub removed: Vec<u64>,
    /// The instances that lost a reference to them: an element of an aggregate, or an optional value.
    pub detached: Vec<u64>,
    /// What [`AnyInstance::validate`] now finds, and did not before, on the instances that referred
    /// to them or that they referred to. A required reference leads nowhere, say, or an aggregate
    /// is below its bounds. `UNIQUE` and global rules are not evaluated.
    pub findings: Vec<Finding>,
}

impl AnyModel {
    /// Removes `#id` and all that only it used, and takes it out of the aggregates and optional
    /// attributes that hold it. A required reference to it stays, and is among the findings.
    ///
    /// ```
    /// use expressgen_ifc_site::{IfcSite, Model};
    ///
    /// let mut model = Model::open("../samples/site.ifc")?;
    /// let site = model.references::<IfcSite>().next().unwrap();
    /// let deletion = model.delete(site.id())?;
    /// assert!(deletion.removed.len() > 1);
    /// assert!(deletion.findings.iter().any(|it| it.attribute == Some("RelatedObjects")));
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such instance, or an anchor names it. The model is then as it was.
    pub fn delete(&mut self, id: u64) -> Result<Deletion, Error> {
        self.delete_all([id], |_| false)
    }

    /// As [`delete`](Self::delete) for several instances. `keep` spares an instance that would go
    /// only because nothing else uses it, as the object at the far end of a relationship might.
    ///
    /// # Errors
    /// As for [`delete`](Self::delete).
    pub fn delete_all(
        &mut self,
        ids: impl IntoIterator<Item = u64>,
        keep: impl Fn(AnyInstance<'_>) -> bool,
    ) -> Result<Deletion, Error> {
        self.delete_set(&ids.into_iter().collect(), &keep)
    }

    fn delete_set(
        &mut self,
        roots: &BTreeSet<u64>,
        keep: &dyn Fn(AnyInstance<'_>) -> bool,
    ) -> Result<Deletion, Error> {
        roots.iter().try_for_each(|&id| self.index_of(id).and(self.require_no_anchor(id)))?;
        let doomed = self.with_all_only_used_by(roots, keep);
        let stays = |id: &u64| !doomed.contains(id);
        let users: BTreeSet<_> =
            roots.iter().flat_map(|&id| self.users_of(id)).filter(stays).collect();
        let used = doomed.iter().flat_map(|&id| self.used_by_instance(id)).filter(stays);
        let neighbours: BTreeSet<_> = used.chain(users.iter().copied()).collect();
        let before: HashSet<_> = self.findings_on(&neighbours).iter().map(identity).collect();

        let mut detached = Vec::new();
        for user in users {
            let (shape, mut untyped) = self.with_attributes(user, Vec::new())?;
            let mut is_changed = false;
            for slot in (0..shape.slots.len()).filter(|_| !untyped.breaks_off()).collect::<Vec<_>>()
            {
                // Without its type, there is no telling what a value can do without.
                if let Some(member) =
                    shape.member_in_slot(slot).filter(|_| !untyped.is_damaged(slot))
                {
                    is_changed |= detach(&mut untyped.values[slot], member, self.schema, &doomed);
                }
            }
            if is_changed {
                self.put_record(self.index_of(user)?, &shape, untyped);
                detached.push(user);
            }
        }
        let is_still_used = roots.iter().any(|&id| self.users_of(id).any(|user| stays(&user)));
        for &id in &doomed {
            self.discard(self.index_of(id)?);
        }
        for &id in roots.iter().filter(|_| is_still_used) {
            self.read_log.note_missing(id);
        }

        let mut findings = self.findings_on(&neighbours);
        findings.retain(|finding| !before.contains(&identity(finding)));
        Ok(Deletion { removed: Vec::from_iter(doomed), detached, findings })
    }

    /// `roots`, and all that can be reached only by way of them.
    fn with_all_only_used_by(
        &self,
        roots: &BTreeSet<u64>,
        keep: &dyn Fn(AnyInstance<'_>) -> bool,
    ) -> BTreeSet<u64> {
        let may_go =
            |id| self.require_no_anchor(id).is_ok() && !self.instance(id).is_some_and(keep);
        let (mut doomed, mut pending) = (roots.clone(), Vec::from_iter(roots.iter().copied()));
        while let Some(id) = pending.pop() {
            pending.extend(self.used_by_instance(id).filter(|&id| may_go(id) && doomed.insert(id)));
        }
        // Sparing from the outside inwards, unlike counting users, also lets cycles go.
        let is_used_outside = |&id: &u64| self.users_of(id).any(|user| !doomed.contains(&user));
        pending.extend(doomed.iter().copied().filter(is_used_outside));
        while let Some(id) = pending.pop() {
            if !roots.contains(&id) && doomed.remove(&id) {
                pending.extend(self.used_by_instance(id));
            }
        }
        doomed
    }

    fn users_of(&self, id: u64) -> impl Iterator<Item = u64> {
        self.instance(id).into_iter().flat_map(|it| it.referrers()).map(|user| user.id())
    }

    fn used_by_instance(&self, id: u64) -> impl Iterator<Item = u64> {
        let mut used = Vec::new();
        if let Some(user) = self.instance(id) {
            (0..user.shape().slots.len())
                .for_each(|slot| user.references_in(slot, &mut |id| used.push(id)));
        }
        used.into_iter().filter(|&id| self.contains(id))
    }

    fn findings_on(&self, ids: &BTreeSet<u64>) -> Vec<Finding> {
        ids.iter().filter_map(|&id| self.instance(id)).flat_map(|it| it.validate()).collect()
    }
}

/// What makes a finding the same one after an edit, which changes its line and maybe its words.
fn identity(finding: &Finding) -> impl std::hash::Hash + Eq + use<> {
    let target = finding.value.clone().filter(|_| finding.code == Code::Dangling);
    (finding.id, finding.code, finding.attribute, finding.rule.clone(), target)
}

/// Takes references out of an attribute as far as its type allows; true if that changed it.
fn detach(value: &mut Param, member: &Member, schema: &Schema, gone: &BTreeSet<u64>) -> bool {
    let ty = &member.attribute.ty;
    let is_changed = detach_elements(value, ty, schema, gone);
    let needs_elements = schema.as_aggregation(ty).is_some_and(|of| of.bounds().0 > Some(0));
    let is_emptied =
        is_changed && needs_elements && value.elements().is_some_and(|it| it.is_empty());
    if member.is_optional() && (is_emptied || is_among(value, gone)) {
        *value = Param::Unset;
        return true;
    }
    is_changed
}

fn detach_elements(value: &mut Param, ty: &Type, schema: &Schema, gone: &BTreeSet<u64>) -> bool {
    match value {
        Param::Tagged(_, inner) => detach_elements(inner, ty, schema, gone),
        Param::Typed(typed) => schema
            .find(&typed.0)
            .is_some_and(|id| detach_elements(&mut typed.1, &Type::Named(id), schema, gone)),
        Param::List(_, elements) => {
            let of = schema.as_aggregation(ty);
            let count = elements.len();
            // The elements of an array cannot move.
            if of.is_none_or(|of| of.kind != AggregateKind::Array) {
                elements.retain(|element| !is_among(element, gone));
            }
            let mut is_changed = elements.len() < count;
            for element in elements {
                if is_among(element, gone) && of.is_some_and(|of| of.optional) {
                    (*element, is_changed) = (Param::Unset, true);
                }
                let ty = of.map_or(&Type::Generic, |of| &of.element);
                is_changed |= detach_elements(element, ty, schema, gone);
            }
            is_changed
        }
        _ => false,
    }
}

fn is_among(value: &Param, ids: &BTreeSet<u64>) -> bool {
    matches!(value.written(), Param::Reference(id) if ids.contains(id))
}
