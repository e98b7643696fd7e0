//! Checks a model against the concepts of a view.

mod plan;
mod usage;

use expressgen_runtime::schema::TypeId;
use expressgen_runtime::{AnyInstance, AnyModel, Severity};
use foldhash::{HashMap, HashSet};

use crate::engine::{Data, Doubt, Lookup, Truth};
use crate::view::Usage;
use crate::{ConceptSummary, Direction, Error, Finding, FindingKind, Report, Requirement, View};
use usage::{Answer, Binder, Population};

/// Which requirements a check applies.
///
/// ```
/// use expressgen_mvd::{CheckOptions, Direction};
///
/// let options = CheckOptions::new().exchange("Plumbing").direction(Direction::Import);
/// ```
#[derive(Debug, Clone, Default)]
pub struct CheckOptions {
    exchange: Option<String>,
    direction: Option<Direction>,
}

impl CheckOptions {
    /// Checks every concept. One is mandatory if the view has no exchanges; else it has the
    /// requirement on which the exchanges agree, or else is recommended.
    pub fn new() -> Self {
        Self::default()
    }

    /// Applies the requirements of one exchange, given by its name or uuid in any letter case.
    pub fn exchange(self, name: impl Into<String>) -> Self {
        Self { exchange: Some(name.into()), ..self }
    }

    /// The default is export, except in an exchange that is for import only.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }
}

impl View {
    /// Checks a model. Names that its schema lacks are findings, and the rest is still checked.
    ///
    /// It is an error if the view has no concepts, lacks the exchange, or unfolds without bounds.
    pub fn check(&self, model: &AnyModel, options: &CheckOptions) -> Result<Report, Error> {
        if !self.has_concepts() {
            return Err(Error::new("the view has no concepts to check"));
        }
        let requirements = plan::requirements(self, options)?;
        let data = Data::new(model);
        let mut checker = Checker {
            view: self,
            data: &data,
            binder: Binder::new(self),
            scopes: Vec::new(),
            reported: HashSet::default(),
            report: Report::default(),
        };
        for (number, model_view) in self.model_views.iter().enumerate() {
            if let Some(base) = &model_view.missing_base {
                checker.missing_base(number, base);
            }
        }
        for root in 0..self.roots.len() {
            let scope = checker.scope(root)?;
            checker.scopes.push(scope);
        }
        let overriders = plan::overriders(self, model.schema());
        for (concept, requirement) in requirements.into_iter().enumerate() {
            if requirement != Requirement::NotRelevant {
                checker.concept(concept, requirement, &overriders[concept])?;
            }
        }
        Ok(checker.report)
    }
}

/// The instances that a root is about.
struct Scope<'a> {
    lookup: Lookup,
    entity: Option<TypeId>,
    /// Those that its applicability does not rule out.
    population: Population<'a>,
    /// For each of them, why it may not apply after all.
    applies: HashMap<u64, Option<Undecided>>,
    /// Why instances that it may apply to cannot be listed.
    gap: Option<Undecided>,
    faults: Vec<Error>,
}

/// A [`Doubt`] that outlives the evaluation that raised it.
#[derive(Clone)]
struct Undecided {
    kind: FindingKind,
    message: String,
}

impl From<Doubt<'_>> for Undecided {
    fn from(doubt: Doubt<'_>) -> Self {
        let kind = if doubt.is_lack() { FindingKind::Unchecked } else { FindingKind::Undecided };
        Self { kind, message: doubt.to_string() }
    }
}

struct Checker<'a> {
    view: &'a View,
    data: &'a Data<'a>,
    binder: Binder<'a>,
    scopes: Vec<Scope<'a>>,
    /// A template's fault is reported once for each severity, however many concepts use it.
    reported: HashSet<(Option<u32>, String, bool)>,
    report: Report,
}

impl<'a> Checker<'a> {
    fn missing_base(&mut self, model_view: usize, base: &str) {
        self.report.is_open = true;
        let message = format!("the base view {base} is not in the file, so it is not checked");
        let line = self.view.model_views[model_view].line;
        self.report.findings.push(Finding::new(FindingKind::Undecided, line, message));
    }

    fn scope(&mut self, number: usize) -> Result<Scope<'a>, Error> {
        let (root, model) = (&self.view.roots[number], self.data.model);
        let lookup = Lookup::new(model.schema(), &self.view.model_views[root.model_view].schemas);
        let mut faults = Vec::new();
        let entity = lookup.find(&root.entity, root.line, &mut faults);
        let (mut population, gap) = match entity {
            Ok(entity) => {
                let mut possible = self.data.possible_instances(entity);
                let doubt = possible.next().map(|first| Doubt::Lacks(first.entity_name()));
                let gap = doubt.map(|doubt| Undecided {
                    message: format!(
                        "instances of entities that the bindings lack may be of {} too ({} of them)",
                        root.entity,
                        1 + possible.count()
                    ),
                    ..doubt.into()
                });
                (Population { instances: model.instances_of(entity).collect(), doubt }, gap)
            }
            Err(doubt) => {
                (Population { instances: Vec::new(), doubt: Some(doubt) }, Some(doubt.into()))
            }
        };

        let entity = entity.ok();
        let mut applies: HashMap<_, _> =
            population.instances.iter().map(|i| (i.id(), None)).collect();
        if let Some(usage) = &root.applicability {
            let bound = self.binder.bind(usage, entity, lookup, &mut faults)?;
            for (instance, truth) in
                population.instances.iter().zip(bound.applicability(self.data, &population))
            {
                match truth {
                    Truth::No => _ = applies.remove(&instance.id()),
                    truth => _ = applies.insert(instance.id(), truth.doubt().map(Undecided::from)),
                }
            }
            population.instances.retain(|instance| applies.contains_key(&instance.id()));
        }
        Ok(Scope { lookup, entity, population, applies, gap, faults })
    }

    fn concept(
        &mut self,
        number: usize,
        requirement: Requirement,
        overriders: &[usize],
    ) -> Result<(), Error> {
        let concept = &self.view.concepts[number];
        let scope = &self.scopes[concept.root];
        let mut faults = scope.faults.clone();
        let usages: Vec<&Usage> = plan::usages(self.view, number).collect();
        let bound = usages
            .into_iter()
            .map(|usage| self.binder.bind(usage, scope.entity, scope.lookup, &mut faults));
        let bound = bound.collect::<Result<Vec<_>, _>>()?;
        let mut answers: Vec<_> = bound
            .iter()
            .map(|bound| bound.answers(self.data, &scope.population).into_iter())
            .collect();

        let mut tally = Tally {
            position: self.report.concepts.len(),
            report: &mut self.report,
            summary: ConceptSummary {
                name: concept.name.clone(),
                root: self.view.roots[concept.root].entity.clone(),
                view_line: concept.line,
                requirement,
                passed: 0,
                failed: 0,
                undecided: 0,
            },
        };
        for Error { line, message } in faults {
            if self.reported.insert((line, message.clone(), requirement.is_binding())) {
                let finding =
                    Finding::new(FindingKind::View, line.unwrap_or(concept.line), message);
                tally.report.findings.push(Finding { severity: tally.severity(), ..finding });
            }
        }
        if let Some(gap) = &scope.gap {
            tally.undecided(None, gap.clone());
        }
        for &instance in &scope.population.instances {
            let answer = Answer::all(answers.iter_mut().filter_map(Iterator::next).collect());
            let id = instance.id();
            let overridden: Vec<_> =
                overriders.iter().filter_map(|&root| self.scopes[root].applies.get(&id)).collect();
            if overridden.iter().any(|doubt| doubt.is_none()) {
                continue;
            }
            let mut doubts = overridden.into_iter().chain(scope.applies.get(&id)).flatten();
            tally.add(instance, answer, doubts.next());
        }
        tally.report.concepts.push(tally.summary);
        Ok(())
    }
}

/// Enters the outcomes of one concept in a report.
struct Tally<'r> {
    report: &'r mut Report,
    position: usize,
    summary: ConceptSummary,
}

impl Tally<'_> {
    fn severity(&self) -> Severity {
        if self.summary.requirement.is_binding() { Severity::Error } else { Severity::Warning }
    }

    /// `doubt` is why the concept may not apply to the instance.
    fn add(&mut self, instance: AnyInstance<'_>, answer: Answer<'_>, doubt: Option<&Undecided>) {
        let requirement = self.summary.requirement;
        let is_met = if requirement.forbids() { !answer.truth } else { answer.truth };
        match (is_met, doubt) {
            (_, Some(doubt)) => self.undecided(Some(instance), doubt.clone()),
            (Truth::Unsure(doubt), _) => self.undecided(Some(instance), doubt.into()),
            (Truth::Yes, _) => self.summary.passed += 1,
            (Truth::No, _) => {
                self.summary.failed += 1;
                let message = match requirement.forbids() {
                    true => format!("{}, but the concept is {requirement}", answer.reason),
                    false => answer.reason,
                };
                let finding = Finding::new(FindingKind::Unmet, answer.line, message);
                self.push(Some(instance), Finding { severity: self.severity(), ..finding });
            }
        }
    }

    fn undecided(
        &mut self,
        instance: Option<AnyInstance<'_>>,
        Undecided { kind, message }: Undecided,
    ) {
        self.summary.undecided += 1;
        self.report.is_open |= self.summary.requirement.is_binding();
        self.push(instance, Finding::new(kind, self.summary.view_line, message));
    }

    fn push(&mut self, instance: Option<AnyInstance<'_>>, finding: Finding) {
        if self.summary.requirement == Requirement::Optional && finding.kind == FindingKind::Unmet {
            return;
        }
        self.report.findings.push(Finding {
            id: instance.map(|instance| instance.id()),
            entity: Some(instance.map_or(&*self.summary.root, |i| i.entity_name()).to_owned()),
            line: instance.and_then(|instance| instance.line()),
            concept: Some(self.summary.name.clone()),
            concept_index: Some(self.position),
            ..finding
        });
    }
}
