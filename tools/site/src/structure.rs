//! Checks on where a site stands in the spatial structure.

use std::collections::{HashMap, HashSet};

use expressgen_ifc_site::{IfcFacility, IfcProject, IfcSite, IfcSpace};
use expressgen_runtime::Severity;

use crate::finding::{Findings, Rule};
use crate::project::Project;
use crate::{Site, reflect};

pub(crate) fn check(project: &Project<'_>, sites: &[Site], findings: &mut Findings<'_>) {
    let by_id: HashMap<_, _> = sites.iter().map(|site| (site.id, site)).collect();
    for site in sites {
        check_parent(project, site, &by_id, findings);
        check_parts(project, site, findings);
        check_placement(project, site, findings);
    }
    check_cycles(sites, &by_id, findings);
}

fn check_parent(
    project: &Project<'_>,
    site: &Site,
    sites: &HashMap<u64, &Site>,
    findings: &mut Findings<'_>,
) {
    let mut fault = |message: String| findings.error(Rule::SiteParent, site.id, message);
    let wholes = project.tree.wholes(site.id);
    match wholes.len() {
        0 => fault("is part of no project and no site".to_owned()),
        1 => {}
        count => fault(format!("is listed as a part {count} times, and may be only once")),
    }
    for &whole in wholes {
        match sites.get(&whole) {
            Some(parent) if parent.composition <= site.composition => {
                let (own, theirs) = (site.composition.as_str(), parent.composition.as_str());
                fault(format!(
                    "is {own} and part of site #{whole}, which is {theirs}: the whole must be \
                     higher, in the order COMPLEX, ELEMENT, PARTIAL"
                ));
            }
            None if !project.is::<IfcProject>(whole) => {
                fault(format!(
                    "is part of {}, not of a project or a site",
                    project.describe(whole)
                ));
            }
            _ => {}
        }
    }
}

fn check_parts(project: &Project<'_>, site: &Site, findings: &mut Findings<'_>) {
    for &part in project.tree.parts(site.id) {
        if project.is::<IfcSite>(part)
            || project.is::<IfcFacility>(part)
            || project.is::<IfcSpace>(part)
        {
            continue;
        }
        // The pages do not list it, but it is the outdoor counterpart of a space.
        let entity = project.model.instance(part).map_or("", |part| part.entity_name());
        let is_outdoors = entity.eq_ignore_ascii_case("IfcExternalSpatialElement");
        let severity = if is_outdoors { Severity::Warning } else { Severity::Error };
        let part = project.describe(part);
        let message = format!("is decomposed into {part}, which is no site, facility or space");
        findings.add(severity, Rule::SiteParts, site.id, message);
    }
}

fn check_placement(project: &Project<'_>, site: &Site, findings: &mut Findings<'_>) {
    let follow = |id, attribute| reflect::id(project.model.instance(id)?, attribute);
    let placement = follow(site.id, "ObjectPlacement");
    let Some(outer) = placement.and_then(|id| follow(id, "PlacementRelTo")) else { return };
    let expected = match site.parent.filter(|&parent| project.is::<IfcSite>(parent)) {
        None => "it is part of no site, so its placement must be absolute".to_owned(),
        Some(parent) => match follow(parent, "ObjectPlacement") {
            // A site may also share its parent's placement.
            Some(theirs) if theirs == outer || Some(theirs) == placement => return,
            _ => format!("that is not the placement of its parent site #{parent}"),
        },
    };
    let message = format!("is placed relative to #{outer}, but {expected}");
    findings.error(Rule::SitePlacement, site.id, message);
}

/// Searches depth first, on a stack of its own since a chain of sites may be of any length.
fn check_cycles(sites: &[Site], by_id: &HashMap<u64, &Site>, findings: &mut Findings<'_>) {
    let (mut entered, mut finished) = (HashSet::new(), HashSet::new());
    for start in sites {
        if !entered.insert(start.id) {
            continue;
        }
        let mut path = vec![(start.id, start.sites.iter())];
        while let Some((id, parts)) = path.last_mut() {
            let Some(part) = parts.next() else {
                finished.insert(*id);
                path.pop();
                continue;
            };
            if entered.insert(part.id) {
                path.push((part.id, by_id[&part.id].sites.iter()));
            } else if !finished.contains(&part.id) {
                let message = format!("is in a cycle: it is a part of itself, through site #{id}");
                findings.error(Rule::SiteParts, part.id, message);
            }
        }
    }
}
