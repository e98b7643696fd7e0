//! Decides a template with its tree of template rules, for each of some instances.

use std::rc::Rc;

use expressgen_runtime::AnyInstance;
use expressgen_runtime::schema::TypeId;
use foldhash::HashMap;

use crate::engine::{
    Data, Doubt, Expression, Graph, Lookup, Operator, Presence, Query, Truth, Walker,
};
use crate::view::{TemplateRules, Usage};
use crate::{Error, View};

pub(super) struct Population<'a> {
    pub instances: Vec<AnyInstance<'a>>,
    /// Why there may be more.
    pub doubt: Option<Doubt<'a>>,
}

/// Whether rules hold, with the part of them that settles it and its line in the view.
pub(super) struct Answer<'a> {
    pub truth: Truth<'a>,
    pub reason: String,
    pub line: u32,
}

impl<'a> Answer<'a> {
    pub fn all(answers: Vec<Self>) -> Self {
        let line = answers.first().map_or(0, |first| first.line);
        Self::combine(Operator::And, line, answers)
    }

    fn combine(operator: Operator, line: u32, mut answers: Vec<Self>) -> Self {
        let truths: Vec<_> = answers.iter().map(|answer| answer.truth).collect();
        let truth = operator.apply(&truths);
        // Only the members that bring the outcome about are named.
        let telling = match operator {
            Operator::And | Operator::Or => Some(truth),
            Operator::Nand | Operator::Nor => Some(!truth),
            Operator::Xor | Operator::Nxor => truths.contains(&Truth::Yes).then_some(Truth::Yes),
        };
        answers.retain(|answer| telling.is_none_or(|telling| answer.truth == telling));
        let reasons: Vec<_> = answers.iter().map(|answer| &*answer.reason).collect();
        let demand = match operator {
            _ if truth != Truth::No => "",
            Operator::Or if answers.len() > 1 => "no alternative holds: ",
            Operator::And | Operator::Or => "",
            Operator::Nand => "not all may hold, but: ",
            Operator::Nor => "none may hold, but: ",
            Operator::Xor => "exactly one must hold, but: ",
            Operator::Nxor => "one may not hold alone, but: ",
        };
        let line = answers.first().filter(|_| demand.is_empty()).map_or(line, |first| first.line);
        Self { truth, reason: format!("{demand}{}", reasons.join("; ")), line }
    }
}

/// Binds templates to the schema, each once for an entity.
pub(super) struct Binder<'v> {
    view: &'v View,
    graphs: HashMap<(usize, Option<TypeId>, bool), Rc<Graph<'v>>>,
}

impl<'v> Binder<'v> {
    pub fn new(view: &'v View) -> Self {
        Self { view, graphs: HashMap::default() }
    }

    pub fn bind(
        &mut self,
        usage: &'v Usage,
        entity: Option<TypeId>,
        lookup: Lookup,
        faults: &mut Vec<Error>,
    ) -> Result<Bound<'v>, Error> {
        let template = &self.view.templates[usage.template];
        // The root's entity matters only to a template that names none.
        let entity = entity.filter(|_| template.entities.is_empty());
        let key = (usage.template, entity, lookup.is_final);
        if !self.graphs.contains_key(&key) {
            let graph = Graph::new(self.view, usage.template, entity.as_slice(), lookup)?;
            self.graphs.insert(key, Rc::new(graph));
        }
        let graph = self.graphs[&key].clone();
        faults.extend_from_slice(&graph.faults);
        let test = usage.rules.as_ref().map(|rules| Test::new(rules, &graph, lookup, faults));
        Ok(Bound { graph, test, template: &template.name, line: usage.line })
    }
}

pub(super) struct Bound<'v> {
    graph: Rc<Graph<'v>>,
    test: Option<Test<'v>>,
    template: &'v str,
    line: u32,
}

enum Test<'v> {
    /// A rule without parameters.
    Presence(u32),
    Parameters(Expression, &'v str, u32),
    Faulty(u32),
    Group(Operator, u32, Vec<Test<'v>>),
}

impl<'v> Test<'v> {
    fn new(
        rules: &'v TemplateRules,
        graph: &Graph<'_>,
        lookup: Lookup,
        faults: &mut Vec<Error>,
    ) -> Self {
        match rules {
            TemplateRules::Rule(source) if source.text.is_empty() => Self::Presence(source.line),
            TemplateRules::Rule(source) => match graph.parse(source, lookup) {
                Ok(expression) => {
                    Self::Parameters(expression, source.text.trim_end_matches(';'), source.line)
                }
                Err(fault) => {
                    faults.push(fault);
                    Self::Faulty(source.line)
                }
            },
            TemplateRules::Group { operator, line, members } => {
                let members = members.iter().map(|member| Self::new(member, graph, lookup, faults));
                Self::Group(*operator, *line, members.collect())
            }
        }
    }
}

impl Bound<'_> {
    /// Without template rules, only the template's constraints restrict a root.
    pub fn applicability<'a>(
        &'a self,
        data: &'a Data<'a>,
        population: &'a Population<'a>,
    ) -> Vec<Truth<'a>> {
        if self.test.is_some() || self.graph.is_constrained() {
            return self.answers(data, population).into_iter().map(|answer| answer.truth).collect();
        }
        vec![Truth::Yes; population.instances.len()]
    }

    /// One answer for each instance.
    pub fn answers<'a>(
        &'a self,
        data: &'a Data<'a>,
        population: &'a Population<'a>,
    ) -> Vec<Answer<'a>> {
        let instances = &population.instances;
        let mut walker = Walker::new(&self.graph, data, instances, population.doubt);
        match &self.test {
            Some(test) => self.run(test, &mut walker, instances),
            None => self.presence(self.line, &mut walker, instances),
        }
    }

    fn presence<'a>(
        &self,
        line: u32,
        walker: &mut Walker<'a>,
        instances: &[AnyInstance<'a>],
    ) -> Vec<Answer<'a>> {
        let mut presence = Presence::default();
        let holds = format!("the template {} matches", self.template);
        instances.iter().map(|&i| answer(presence.decide(walker, i), &holds, line)).collect()
    }

    fn run<'a>(
        &self,
        test: &'a Test<'a>,
        walker: &mut Walker<'a>,
        instances: &[AnyInstance<'a>],
    ) -> Vec<Answer<'a>> {
        let each = instances.iter();
        match test {
            Test::Presence(line) => self.presence(*line, walker, instances),
            Test::Parameters(expression, text, line) => {
                let (mut query, holds) = (Query::new(expression), format!("{text} holds"));
                each.map(|&instance| answer(query.decide(walker, instance), &holds, *line))
                    .collect()
            }
            Test::Faulty(line) => each
                .map(|_| answer((Truth::Unsure(Doubt::Fault(*line)), String::new()), "", *line))
                .collect(),
            Test::Group(operator, line, members) => {
                let mut columns: Vec<_> = members
                    .iter()
                    .map(|member| self.run(member, walker, instances).into_iter())
                    .collect();
                let mut next = || columns.iter_mut().filter_map(Iterator::next).collect();
                each.map(|_| Answer::combine(*operator, *line, next())).collect()
            }
        }
    }
}

fn answer<'a>((truth, failure): (Truth<'a>, String), holds: &str, line: u32) -> Answer<'a> {
    Answer { truth, reason: if truth == Truth::Yes { holds.to_owned() } else { failure }, line }
}
