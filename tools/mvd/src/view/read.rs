//! From XML elements to a [`View`]. The forms of mvdXML 1.0 and of the 1.1 drafts are read too.

use foldhash::HashMap;

use super::xml::Element;
use super::{
    AttributeRule, Concept, Demand, Direction, EntityRule, Exchange, ModelView, Requirement, Root,
    RuleHead, Rules, Source, Template, TemplateRules, Usage, View,
};
use crate::Error;
use crate::engine::Operator;

const MAX_BASES: usize = 32;

pub(super) fn view(document: &Element) -> Result<View, Error> {
    if !["mvdXML", "ConceptTemplate", "ModelView", "ConceptRoot"].contains(&&*document.name) {
        let name = &document.name;
        return Err(document.error(format!("expected <mvdXML> or <ConceptTemplate>, not <{name}>")));
    }
    check_nesting(document)?;
    let mut reader = Reader::default();
    reader.number(document)?;
    match &*document.name {
        "ConceptTemplate" => _ = reader.template(document, &[])?,
        "mvdXML" => {
            for template in document.listed("Templates", "ConceptTemplate") {
                reader.template(template, &[])?;
            }
            for model_view in document.listed("Views", "ModelView") {
                reader.model_view(model_view)?;
            }
        }
        "ModelView" => reader.model_view(document)?,
        _ => {
            reader.model_view(document)?;
            reader.root(document)?;
        }
    }
    let view = reader.view;
    for (number, concept) in view.concepts.iter().enumerate() {
        check_bases(number, concept.line, "baseConcept", |at| view.concepts[at].base)?;
    }
    for (number, model_view) in view.model_views.iter().enumerate() {
        check_bases(number, model_view.line, "BaseView", |at| view.model_views[at].base)?;
    }
    Ok(view)
}

fn check_bases(
    start: usize,
    line: u32,
    link: &str,
    base: impl Fn(usize) -> Option<usize>,
) -> Result<(), Error> {
    if std::iter::successors(Some(start), |&at| base(at)).nth(MAX_BASES + 1).is_some() {
        let message = format!("{link} leads in a circle, or through more than {MAX_BASES} steps");
        return Err(Error::at(line, message));
    }
    Ok(())
}

/// A misplaced or misspelt element would be a rule that is never checked.
fn check_nesting(parent: &Element) -> Result<(), Error> {
    for child in parent.children.iter().filter(|child| child.name != "Definitions") {
        let allowed: &[&str] = match &*parent.name {
            "mvdXML" => &["Templates", "Views"],
            "Templates" | "SubTemplates" => &["ConceptTemplate"],
            "ConceptTemplate" => &["Rules", "SubTemplates"],
            "Rules" => &["AttributeRule", "References", "TemplateRule", "TemplateRules"],
            "AttributeRules" => &["AttributeRule"],
            "AttributeRule" => &["EntityRules", "Constraints"],
            "EntityRules" => &["EntityRule"],
            "EntityRule" => &["AttributeRules", "References", "Constraints"],
            "References" => &["Template"],
            "Constraints" => &["Constraint"],
            "Views" => &["ModelView"],
            "ModelView" => &["BaseView", "ExchangeRequirements", "Roots"],
            "ExchangeRequirements" => &["ExchangeRequirement"],
            "Roots" => &["ConceptRoot"],
            "ConceptRoot" => &["Applicability", "Concepts"],
            "Applicability" => &["Template", "TemplateRules"],
            "Concepts" | "SubConcepts" => &["Concept"],
            "Concept" => &["Template", "Requirements", "TemplateRules", "Rules", "SubConcepts"],
            "Requirements" => &["Requirement"],
            "TemplateRules" => &["TemplateRules", "TemplateRule"],
            _ => &[],
        };
        if !allowed.contains(&&*child.name) {
            return Err(misplaced(child, parent));
        }
        check_nesting(child)?;
    }
    Ok(())
}

fn misplaced(child: &Element, parent: &Element) -> Error {
    child.error(format!("<{}> does not belong in <{}>", child.name, parent.name))
}

#[derive(Default)]
struct Reader {
    view: View,
    /// For each kind of element, how many there are and the positions of those with a uuid.
    positions: HashMap<&'static str, (usize, HashMap<String, usize>)>,
}

impl Reader {
    /// Numbers elements in the order in which they are then read, so that references may lead ahead.
    fn number(&mut self, element: &Element) -> Result<(), Error> {
        let kinds = ["ConceptTemplate", "ModelView", "ExchangeRequirement", "Concept"];
        if let Some(kind) = kinds.into_iter().find(|&kind| kind == element.name) {
            let (count, by_uuid) = self.positions.entry(kind).or_default();
            if let Some(uuid) = element.get("uuid") {
                let is_repeated = by_uuid.contains_key(&uuid.to_ascii_lowercase());
                if is_repeated && kind == "ConceptTemplate" {
                    return Err(element.error(format!("two templates have the uuid {uuid}")));
                }
                by_uuid.entry(uuid.to_ascii_lowercase()).or_insert(*count);
            }
            *count += 1;
        }
        let mut children = element.children.iter().filter(|child| child.name != "Definitions");
        children.try_for_each(|child| self.number(child))
    }

    fn find(&self, kind: &str, uuid: &str, from: &Element) -> Result<usize, Error> {
        let found = self.positions.get(kind).and_then(|(_, by)| by.get(&uuid.to_ascii_lowercase()));
        found.copied().ok_or_else(|| from.error(format!("the file has no {kind} with uuid {uuid}")))
    }

    fn template_reference(&self, reference: &Element) -> Result<usize, Error> {
        if let (None, Some(address)) = (reference.get("ref"), reference.get("href")) {
            return Err(
                reference.error(format!("the template is in {address}, which is not loaded"))
            );
        }
        self.find("ConceptTemplate", reference.require("ref")?, reference)
    }

    fn template(&mut self, element: &Element, outer_entities: &[String]) -> Result<usize, Error> {
        let mut entities = words(element, "applicableEntity");
        if entities.is_empty() {
            entities = outer_entities.to_vec();
        }
        let mut rules = Rules::default();
        for list in element.named("Rules") {
            if let Some(stray) = list.children.iter().find(|c| c.name.starts_with("TemplateRule")) {
                return Err(misplaced(stray, element));
            }
            self.add_rules(&mut rules, list.named("AttributeRule"), list)?;
        }
        let position = self.view.templates.len();
        self.view.templates.push(Template {
            name: name_of(element),
            uuid: element.get("uuid").unwrap_or_default().to_owned(),
            line: element.line,
            schemas: words(element, "applicableSchema"),
            entities: entities.clone(),
            is_partial: is_set(element, "isPartial"),
            rules,
            sub_templates: Vec::new(),
        });
        for inner in element.listed("SubTemplates", "ConceptTemplate") {
            let inner = self.template(inner, &entities)?;
            self.view.templates[position].sub_templates.push(inner);
        }
        Ok(position)
    }

    fn add_rules<'e>(
        &self,
        rules: &mut Rules,
        attributes: impl Iterator<Item = &'e Element>,
        owner: &Element,
    ) -> Result<(), Error> {
        for attribute in attributes {
            let mut entities = Vec::new();
            for entity in attribute.listed("EntityRules", "EntityRule") {
                let mut rules = Rules::default();
                let attributes = entity.listed("AttributeRules", "AttributeRule");
                self.add_rules(&mut rules, attributes, entity)?;
                entities.push(EntityRule { head: head(entity, "EntityName")?, rules });
            }
            rules
                .attributes
                .push(AttributeRule { head: head(attribute, "AttributeName")?, entities });
        }
        for list in owner.named("References") {
            for reference in list.named("Template") {
                let prefix = list.get("IdPrefix").unwrap_or_default().to_owned();
                rules.references.push((self.template_reference(reference)?, prefix));
            }
        }
        Ok(())
    }

    fn model_view(&mut self, element: &Element) -> Result<(), Error> {
        let reference = element.named("BaseView").find_map(|b| b.get("ref").or(b.get("href")));
        let base = reference.and_then(|uuid| self.find("ModelView", uuid, element).ok());
        let model_view = self.view.model_views.len();
        self.view.model_views.push(ModelView {
            line: element.line,
            schemas: words(element, "applicableSchema"),
            base,
            missing_base: reference.filter(|_| base.is_none()).map(str::to_owned),
        });
        for exchange in element.listed("ExchangeRequirements", "ExchangeRequirement") {
            self.view.exchanges.push(Exchange {
                name: name_of(exchange),
                uuid: exchange.get("uuid").unwrap_or_default().to_owned(),
                model_view,
                direction: direction(exchange)?,
            });
        }
        element.listed("Roots", "ConceptRoot").try_for_each(|root| self.root(root))
    }

    fn root(&mut self, element: &Element) -> Result<(), Error> {
        let applicability = element.named("Applicability").find(|a| !a.children.is_empty());
        self.view.roots.push(Root {
            entity: element.require("applicableRootEntity")?.to_owned(),
            line: element.line,
            model_view: self.view.model_views.len() - 1,
            applicability: applicability.map(|element| self.usage(element)).transpose()?,
        });
        element.listed("Concepts", "Concept").try_for_each(|concept| self.concept(concept))
    }

    fn concept(&mut self, element: &Element) -> Result<(), Error> {
        let demands = element.listed("Requirements", "Requirement").map(|r| self.demand(r));
        let base = element.get("baseConcept").map(|uuid| self.find("Concept", uuid, element));
        self.view.concepts.push(Concept {
            name: name_of(element),
            line: element.line,
            root: self.view.roots.len() - 1,
            usage: self.usage(element)?,
            demands: demands.collect::<Result<_, _>>()?,
            base: base.transpose()?,
            overrides: is_set(element, "override"),
        });
        element.listed("SubConcepts", "Concept").try_for_each(|inner| self.concept(inner))
    }

    fn usage(&self, element: &Element) -> Result<Usage, Error> {
        let reference = element.named("Template").next();
        let reference = reference
            .ok_or_else(|| element.error(format!("<{}> has no <Template>", element.name)))?;
        let mut members = Vec::new();
        for list in element.named("TemplateRules").chain(element.named("Rules")) {
            members.extend(template_rules(list)?);
        }
        let (operator, line) = (Operator::And, element.line);
        let rules =
            (!members.is_empty()).then_some(TemplateRules::Group { operator, line, members });
        Ok(Usage { template: self.template_reference(reference)?, line, rules })
    }

    fn demand(&self, element: &Element) -> Result<Demand, Error> {
        let word = element.require("requirement")?;
        let spelled = word.to_ascii_lowercase().replace(' ', "-");
        let known = Requirement::WORDS.into_iter().find(|(known, _)| *known == spelled);
        let (_, requirement) =
            known.ok_or_else(|| element.error(format!("`{word}` is no kind of requirement")))?;
        let exchange = element.get("exchangeRequirement");
        let exchange = exchange.map(|uuid| self.find("ExchangeRequirement", uuid, element));
        Ok(Demand { exchange: exchange.transpose()?, direction: direction(element)?, requirement })
    }
}

/// `None` for a group without any rule.
fn template_rules(group: &Element) -> Result<Option<TemplateRules>, Error> {
    let word = group.get("operator").unwrap_or("and");
    let operator = Operator::named(word);
    let operator = operator.ok_or_else(|| group.error(format!("`{word}` is no operator")))?;
    let mut members = Vec::new();
    for member in &group.children {
        match &*member.name {
            "TemplateRule" if !member.has("Parameters") => {
                return Err(member.error("<TemplateRule> has no Parameters"));
            }
            "TemplateRule" => {
                let text = member.get("Parameters").unwrap_or_default().to_owned();
                members.push(TemplateRules::Rule(Source { text, line: member.line }));
            }
            "TemplateRules" => members.extend(template_rules(member)?),
            "Definitions" => {}
            _ => return Err(member.error(format!("<{}> belongs in a template", member.name))),
        }
    }
    Ok((!members.is_empty()).then_some(TemplateRules::Group {
        operator,
        line: group.line,
        members,
    }))
}

fn head(rule: &Element, name: &str) -> Result<RuleHead, Error> {
    let constraints = rule.listed("Constraints", "Constraint").map(|constraint| {
        Ok(Source { text: constraint.require("Expression")?.to_owned(), line: constraint.line })
    });
    Ok(RuleHead {
        name: rule.require(name)?.to_owned(),
        line: rule.line,
        id: rule.get("RuleID").map(str::to_owned),
        constraints: constraints.collect::<Result<_, Error>>()?,
    })
}

fn direction(element: &Element) -> Result<Option<Direction>, Error> {
    match element.get("applicability").map(str::to_ascii_lowercase).as_deref() {
        None | Some("both") => Ok(None),
        Some("import") => Ok(Some(Direction::Import)),
        Some("export") => Ok(Some(Direction::Export)),
        Some(other) => Err(element.error(format!("`{other}` is not import, export or both"))),
    }
}

fn name_of(element: &Element) -> String {
    element.get("name").or(element.get("uuid")).unwrap_or("unnamed").to_owned()
}

fn words(element: &Element, name: &str) -> Vec<String> {
    element.get(name).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
}

fn is_set(element: &Element, name: &str) -> bool {
    element.get(name).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
}
