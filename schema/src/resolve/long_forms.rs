//! Decides which schemas are resolved together.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::report::Reporter;
use super::{Unit, graph};
use crate::Diagnostic;
use crate::ast::Name;
use crate::limits::{MAX_LONG_FORMS_SIZE, MAX_SCHEMAS};
use crate::modules::Roots;

/// Schemas that import each other, followed by those that they import.
pub struct LongForm<'a> {
    pub units: Vec<Unit<'a>>,
    /// How many of the units are its own.
    pub roots: usize,
    /// Whether no other long form holds them.
    pub is_outermost: bool,
}

/// The positions of the schemas in a long form.
pub struct Group {
    pub members: Vec<usize>,
    /// How many of the members, from the first, are its own.
    pub roots: usize,
    /// Whether no other group holds them.
    pub is_outermost: bool,
}

/// A group for each set of schemas that import each other, given what each schema imports.
pub fn groups(imports: &[Vec<usize>]) -> Vec<Group> {
    let all = 0..imports.len();
    let reaches: Vec<_> = all.clone().map(|start| reached(imports, start)).collect();
    let group = |first: usize| {
        let (roots, imported): (Vec<_>, Vec<_>) = (all.clone())
            .filter(|&other| reaches[first][other])
            .partition(|&other| reaches[other][first]);
        (roots[0] == first).then(|| Group {
            is_outermost: reaches.iter().filter(|reached| reached[first]).count() == roots.len(),
            roots: roots.len(),
            members: [roots, imported].concat(),
        })
    };
    all.clone().filter_map(group).collect()
}

fn reached(imports: &[Vec<usize>], start: usize) -> Vec<bool> {
    let mut reached = vec![false; imports.len()];
    graph::reach(imports, start, &mut reached);
    reached
}

/// The group of one schema alone, even where those that it imports import it too.
fn group_of(imports: &[Vec<usize>], root: usize) -> Group {
    let reached = reached(imports, root);
    let imported = (0..imports.len()).filter(|&other| reached[other] && other != root);
    Group { members: std::iter::once(root).chain(imported).collect(), roots: 1, is_outermost: true }
}

pub fn long_forms<'a>(
    units: &[Unit<'a>],
    roots: Roots<'_>,
    reporter: &Reporter,
) -> Vec<LongForm<'a>> {
    let refuse = |unit: Unit<'_>, message| {
        reporter.push(Diagnostic::error(unit.place(unit.ast.name.span), message));
        Vec::new()
    };
    if let Some(&unit) = units.get(MAX_SCHEMAS) {
        return refuse(unit, format!("there are more than {MAX_SCHEMAS} schemas"));
    }

    let positions = positions(units, reporter);
    let position = |name: &Name| positions.get(name.key.as_str()).copied();
    let imports: Vec<_> =
        units.iter().map(|&it| imported(it).filter_map(position).collect()).collect();
    let groups = match roots {
        Roots::Each => groups(&imports),
        Roots::Outermost => groups(&imports).into_iter().filter(|it| it.is_outermost).collect(),
        Roots::Named(root) => {
            let root = positions.get(root.to_ascii_lowercase().as_str());
            Vec::from_iter(root.map(|&root| group_of(&imports, root)))
        }
    };

    let needed: BTreeSet<_> = groups.iter().flat_map(|group| &group.members).collect();
    for unit in needed.into_iter().map(|&it| units[it]) {
        for name in imported(unit).filter(|name| position(name).is_none()) {
            let given = units.iter().map(|unit| unit.ast.name.text.as_str());
            let help = (reporter.suggest(&name.text, given))
                .unwrap_or_else(|| "give its file together with this one".to_owned());
            let message = format!("the schema `{name}` was not given");
            reporter.push(Diagnostic::error(unit.place(name.span), message).with_help(help));
        }
    }

    let mut long_forms = Vec::new();
    let mut size = 0;
    for group in groups {
        let members: Vec<_> = group.members.iter().map(|&it| units[it]).collect();
        let spans = members.iter().map(|member| member.ast.span);
        size += spans.map(|span| span.end - span.start).sum::<usize>();
        if size > MAX_LONG_FORMS_SIZE {
            let limit = MAX_LONG_FORMS_SIZE >> 20;
            let message = format!("the schemas, each with all it imports, exceed {limit} MiB");
            return refuse(members[0], message);
        }
        long_forms.push(LongForm {
            units: members,
            roots: group.roots,
            is_outermost: group.is_outermost,
        });
    }
    long_forms
}

fn imported(unit: Unit<'_>) -> impl Iterator<Item = &Name> {
    unit.ast.interfaces.iter().map(|interface| &interface.schema)
}

/// The position of each unit, by its key.
fn positions<'a>(units: &[Unit<'a>], reporter: &Reporter) -> FxHashMap<&'a str, usize> {
    let mut positions = FxHashMap::default();
    for (position, unit) in units.iter().enumerate() {
        let name = &unit.ast.name;
        let first = *positions.entry(name.key.as_str()).or_insert(position);
        if first != position {
            let earlier = units[first].place(units[first].ast.name.span);
            let message = format!("the schema `{name}` is declared twice");
            let error = Diagnostic::error(unit.place(name.span), message);
            reporter.push(error.with_related(earlier, "first declared here"));
        }
    }
    positions
}
