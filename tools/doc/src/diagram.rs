//! An entity in the style of EXPRESS-G (ISO 10303-11, annex D): its supertypes above it, its
//! subtypes below, and the attributes that it declares to its right.

use std::fmt::Write;

use expressgen_schema::model::{
    Attribute, AttributeKind, EntityId, Named, Subtypes, Type, Underlying,
};

use crate::catalog::{Catalog, declared_attributes, element};
use crate::express::cardinality_and_element;
use crate::html::Text;

pub(crate) const STYLE: &str = include_str!("../assets/diagram.css");

const MARGIN: usize = 10;
const BOX_HEIGHT: usize = 26;
const ROW: usize = 36;
const RADIUS: usize = 4;
/// Where the thick line of inheritance runs.
const TRUNK: usize = MARGIN + 24;
/// Where the boxes start that branch off it.
const BRANCH: usize = TRUNK + 30;
/// The page lists all subtypes; the diagram counts those beyond this number.
const MAX_SUBTYPES: usize = 24;

/// The font is monospaced, 12 pixels high and a little over 7 wide.
fn text_width(text: &str) -> usize {
    (text.chars().count() * 73).div_ceil(10)
}

#[derive(Clone, Copy)]
enum Shape {
    Entity,
    Simple,
    Defined,
    Enumeration,
    Select,
}

struct Node {
    label: String,
    shape: Shape,
    address: Option<String>,
}

impl Node {
    fn of(catalog: &Catalog<'_>, named: Named) -> Self {
        let (prefix, shape) = match named {
            Named::Entity(id) if catalog.schema[id].is_abstract => ("(ABS) ", Shape::Entity),
            Named::Entity(_) => ("", Shape::Entity),
            Named::Type(id) => match catalog.schema[id].underlying {
                Underlying::Type(_) => ("", Shape::Defined),
                Underlying::Enumeration { .. } => ("", Shape::Enumeration),
                Underlying::Select { .. } => ("", Shape::Select),
            },
        };
        let label = format!("{prefix}{}", catalog.name(named));
        Self { label, shape, address: Some(catalog.address(named)) }
    }

    fn width(&self) -> usize {
        text_width(&self.label) + 28
    }
}

#[derive(Default)]
pub(crate) struct Diagram {
    title: String,
    shapes: String,
    width: usize,
    height: usize,
}

impl Diagram {
    pub fn new(catalog: &Catalog<'_>, id: EntityId) -> Self {
        let title = format!("EXPRESS-G diagram of {}", catalog.name(id));
        let mut diagram = Self { title, ..Self::default() };
        let top = diagram.supertypes(catalog, id);
        let bottom = diagram.entity(catalog, id, top);
        diagram.subtypes(catalog, id, bottom);
        diagram
    }

    /// For a page, which has the styles.
    pub fn inline(&self) -> String {
        self.svg("")
    }

    pub fn file(&self) -> String {
        self.svg(&format!("<style>\n{STYLE}</style>\n"))
    }

    fn svg(&self, style: &str) -> String {
        let (width, height) = (self.width + MARGIN, self.height + MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"express-g\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<title>{}</title>\n{style}{}</svg>\n",
            Text(&self.title),
            self.shapes
        )
    }

    /// Draws the line of ancestors as far up as it does not fork, and returns where it ends.
    fn supertypes(&mut self, catalog: &Catalog<'_>, mut id: EntityId) -> usize {
        let mut generations = Vec::new();
        while let parents @ [first, others @ ..] = &catalog.schema[id].supertypes[..] {
            generations.push(parents);
            if !others.is_empty() {
                break;
            }
            id = *first;
        }
        let mut y = MARGIN;
        for parents in generations.into_iter().rev() {
            let start = y + BOX_HEIGHT;
            for (number, &parent) in parents.iter().enumerate() {
                let node = Node::of(catalog, Named::Entity(parent));
                if number > 0 {
                    self.line("thick", (TRUNK, y + BOX_HEIGHT / 2), (BRANCH, y + BOX_HEIGHT / 2));
                }
                self.node(&node, (if number > 0 { BRANCH } else { MARGIN }, y), BOX_HEIGHT, "");
                y += ROW;
            }
            y += 3 * RADIUS;
            self.line("thick", (TRUNK, start), (TRUNK, y - RADIUS));
            self.circle(TRUNK, y - RADIUS);
        }
        y
    }

    /// Returns where the entity's box ends.
    fn entity(&mut self, catalog: &Catalog<'_>, id: EntityId, top: usize) -> usize {
        let node = Node { address: None, ..Node::of(catalog, Named::Entity(id)) };
        let attributes: Vec<_> = declared_attributes(catalog.schema, id)
            .map(|(first, attribute)| (label(attribute, first.entity != id), attribute))
            .collect();
        let height = attributes.len().max(1) * ROW + RADIUS;
        self.node(&node, (MARGIN, top), height, " subject");

        let start = MARGIN + node.width();
        let end = start + attributes.iter().map(|(it, _)| text_width(it)).max().unwrap_or(0) + 40;
        for (row, (label, attribute)) in attributes.iter().enumerate() {
            let y = top + row * ROW + ROW / 2 + RADIUS;
            let is_optional = matches!(attribute.kind, AttributeKind::Explicit { optional: true });
            self.line(if is_optional { "dashed" } else { "" }, (start, y), (end - RADIUS, y));
            self.circle(end - RADIUS, y);
            self.text(label, start + 12, y - 6);
            let target = match element(&attribute.ty) {
                Some(named) => Node::of(catalog, named),
                None => {
                    let label = cardinality_and_element(&attribute.type_source).1.to_owned();
                    Node { label, shape: Shape::Simple, address: None }
                }
            };
            self.node(&target, (end, y - BOX_HEIGHT / 2), BOX_HEIGHT, "");
        }
        top + height
    }

    fn subtypes(&mut self, catalog: &Catalog<'_>, id: EntityId, top: usize) {
        let subtypes = catalog.sorted(&catalog.schema[id].subtypes);
        let mut y = top;
        for &subtype in subtypes.iter().take(MAX_SUBTYPES) {
            y += ROW;
            self.line("thick", (TRUNK, y), (BRANCH - RADIUS, y));
            self.circle(BRANCH - RADIUS, y);
            let node = Node::of(catalog, Named::Entity(subtype));
            self.node(&node, (BRANCH, y - BOX_HEIGHT / 2), BOX_HEIGHT, "");
        }
        if subtypes.len() > MAX_SUBTYPES {
            y += ROW;
            self.text(&format!("and {} more", subtypes.len() - MAX_SUBTYPES), TRUNK + 10, y);
        }
        if y > top {
            self.line("thick", (TRUNK, top), (TRUNK, y + 1));
        }
        let excludes_all = |expression: &Subtypes| {
            matches!(expression, Subtypes::OneOf(all) if all.len() == subtypes.len()
                && all.iter().all(|it| matches!(it, Subtypes::Entity(_))))
        };
        if catalog.constraints(id).iter().filter_map(|it| it.expression.as_ref()).any(excludes_all)
        {
            self.text("1", TRUNK - 14, top + 18);
        }
    }

    fn node(&mut self, node: &Node, (x, y): (usize, usize), height: usize, class: &str) {
        let width = node.width();
        let (outline, bar) = match node.shape {
            Shape::Entity => ("entity", None),
            Shape::Simple => ("simple", Some(x + width - 7)),
            Shape::Defined => ("dashed", None),
            Shape::Enumeration => ("dashed", Some(x + width - 7)),
            Shape::Select => ("dashed", Some(x + 7)),
        };
        if let Some(address) = &node.address {
            _ = writeln!(self.shapes, "<a href=\"{address}\">");
        }
        _ = writeln!(
            self.shapes,
            r#"<rect class="{outline}{class}" x="{x}" y="{y}" width="{width}" height="{height}"/>"#
        );
        if let Some(bar) = bar {
            self.line(outline, (bar, y), (bar, y + height));
        }
        self.text(&node.label, x + 14, y + height / 2 + 4);
        if node.address.is_some() {
            self.shapes += "</a>\n";
        }
        (self.width, self.height) = (self.width.max(x + width), self.height.max(y + height));
    }

    fn line(&mut self, class: &str, (x1, y1): (usize, usize), (x2, y2): (usize, usize)) {
        _ = writeln!(self.shapes, r#"<path class="{class}" d="M{x1} {y1}L{x2} {y2}"/>"#);
    }

    fn circle(&mut self, x: usize, y: usize) {
        _ = writeln!(self.shapes, r#"<circle cx="{x}" cy="{y}" r="{RADIUS}"/>"#);
    }

    fn text(&mut self, text: &str, x: usize, y: usize) {
        _ = writeln!(self.shapes, r#"<text x="{x}" y="{y}">{}</text>"#, Text(text));
        (self.width, self.height) = (self.width.max(x + text_width(text)), self.height.max(y));
    }
}

fn label(attribute: &Attribute, is_redeclared: bool) -> String {
    let kind = match attribute.kind {
        AttributeKind::Explicit { .. } => "",
        AttributeKind::Derived(_) => "(DER) ",
        AttributeKind::Inverse { .. } => "(INV) ",
    };
    let mut label = format!("{}{kind}{}", if is_redeclared { "(RT) " } else { "" }, attribute.name);
    if matches!(attribute.ty, Type::Aggregate(_)) {
        _ = write!(label, " {}", cardinality_and_element(&attribute.type_source).0);
    }
    label
}
