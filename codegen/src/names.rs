//! The one place where EXPRESS names become Rust names. docs/mapping.md states the rules.

use std::collections::HashSet;

use expressgen_schema::model::{AttributeId, EntityId, Named, Schema, Underlying};
use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::{Builder, Error};

const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// What generated code uses without a path. Adding to this list would rename users' types.
const RESERVED_TYPES: &[&str] = &[
    "Array", "Bag", "Box", "Integer", "Into", "List", "Model", "None", "Option", "Real", "Ref",
    "Result", "Schema", "Set", "Some", "String", "Truth", "Value", "Vec",
];

const DERIVES: &[(&str, &str)] = &[
    ("Clone", "::core::clone::Clone"),
    ("Copy", "::core::marker::Copy"),
    ("Debug", "::core::fmt::Debug"),
    ("Eq", "::core::cmp::Eq"),
    ("Hash", "::core::hash::Hash"),
    ("Ord", "::core::cmp::Ord"),
    ("PartialEq", "::core::cmp::PartialEq"),
    ("PartialOrd", "::core::cmp::PartialOrd"),
];

/// The methods that an instance has already.
const RESERVED_METHODS: &[&str] = &["as_any", "cast", "clone", "deref", "id", "into", "to_ref"];

/// The generated modules, and the names that Windows forbids for files.
const RESERVED_MODULES: &[&str] = &[
    "aux",
    "com1",
    "com2",
    "com3",
    "com4",
    "com5",
    "com6",
    "com7",
    "com8",
    "com9",
    "con",
    "entities",
    "functions",
    "lpt1",
    "lpt2",
    "lpt3",
    "lpt4",
    "lpt5",
    "lpt6",
    "lpt7",
    "lpt8",
    "lpt9",
    "nul",
    "prelude",
    "prn",
    "rt",
    "ty",
    "types",
];

/// Whether Rust takes it as a name.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && name != "_"
        // It is a keyword only from the edition of 2024.
        && (name == "gen" || KEYWORDS.binary_search(&name).is_err())
}

/// A name that is in mixed case already keeps it, so that `IfcGeographicCRS` stays as it is.
pub(crate) fn camel(name: &str) -> String {
    let is_camel = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase())
        && !name.contains('_');
    starting_with_letter(if is_camel { name.to_owned() } else { name.to_upper_camel_case() }, "N")
}

/// The name of a field or a method.
pub(crate) fn snake(name: &str) -> String {
    starting_with_letter(name.to_snake_case(), "n")
}

/// As [`snake`], but `Placement3D` becomes `placement_3d`. Public names have to stay as released.
pub(crate) fn private_name(name: &str) -> String {
    let mut words: Vec<_> = snake(name).split('_').map(String::from).collect();
    for at in 1..words.len() {
        if words[at] == "d"
            && words[at - 1].ends_with(|c: char| c.is_ascii_digit())
            && let Some(digit) = words[at - 1].pop()
        {
            words[at].insert(0, digit);
        }
    }
    words.retain(|word| !word.is_empty());
    words.join("_")
}

fn shouty(name: &str) -> String {
    private_name(name).to_ascii_uppercase()
}

fn starting_with_letter(name: String, prefix: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("{prefix}{name}")
    }
}

/// Gives out names so that no two are alike.
pub(crate) struct Namespace<'a> {
    reserved: &'a [&'a str],
    /// Names from an enclosing scope, which count as reserved.
    outer: Option<&'a HashSet<String>>,
    taken: HashSet<String>,
}

impl<'a> Namespace<'a> {
    pub fn new(reserved: &'a [&'a str]) -> Self {
        Self { reserved, outer: None, taken: HashSet::new() }
    }

    pub fn methods() -> Self {
        Self::new(RESERVED_METHODS)
    }

    pub fn inside(outer: &'a HashSet<String>, reserved: &'a [&'a str]) -> Self {
        Self { outer: Some(outer), ..Self::new(reserved) }
    }

    fn escaped(&self, name: String) -> String {
        let is_reserved = KEYWORDS.binary_search(&&*name).is_ok()
            || self.reserved.contains(&&*name)
            || self.outer.is_some_and(|outer| outer.contains(&name));
        if is_reserved { name + "_" } else { name }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(&self.escaped(name.to_owned()))
    }

    /// The name, with `_` after it if it is reserved, and with a number from 2 if it is taken.
    pub fn claim(&mut self, wanted: String) -> String {
        let base = self.escaped(wanted);
        let joint =
            if base.starts_with(char::is_uppercase) || base.ends_with('_') { "" } else { "_" };
        let mut name = base.clone();
        for number in 2.. {
            if !self.outer.is_some_and(|outer| outer.contains(&name))
                && self.taken.insert(name.clone())
            {
                break;
            }
            name = format!("{base}{joint}{number}");
        }
        name
    }

    /// Claims several, the numbered ones last, so that no number takes another's own name.
    pub fn claim_all(&mut self, wanted: Vec<String>) -> Vec<String> {
        let first: Vec<_> = wanted
            .iter()
            .map(|name| (!self.is_taken(name)).then(|| self.claim(name.clone())))
            .collect();
        first
            .into_iter()
            .zip(wanted)
            .map(|(first, name)| first.unwrap_or_else(|| self.claim(name)))
            .collect()
    }

    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }
}

/// The Rust names of a schema's declarations, each list in the order of the schema's own.
pub(crate) struct Names {
    pub entities: Vec<String>,
    pub types: Vec<String>,
    pub aliases: Vec<String>,
    /// For each entity, the trait of its derived and inverse attributes.
    pub traits: Vec<String>,
    /// For each entity whose subtypes the options ask for, their enum.
    pub subtype_enums: Vec<Option<String>>,
    pub modules: Vec<String>,
    /// For each defined type, its static description.
    pub descriptions: Vec<String>,
    /// For each defined type, the variants of its items.
    pub variants: Vec<Vec<String>>,
    /// For each entity, the constants that stand for its attributes.
    pub attributes: Vec<Vec<String>>,
    pub functions: Vec<String>,
    pub constants: Vec<String>,
    pub rules: Vec<String>,
    /// The last three together, which variables must not shadow.
    pub callables: HashSet<String>,
    /// The derives that have the name of one of the schema's types, each with its full path.
    pub shadowed_derives: Vec<(&'static str, &'static str)>,
}

impl Names {
    pub fn new(schema: &Schema, options: &Builder) -> Result<Self, Error> {
        if let Some(name) = options.renames.values().find(|name| !is_identifier(name)) {
            return Err(Error::Options(format!(
                "`{}` is not a Rust identifier",
                name.escape_debug()
            )));
        }
        let declared = (schema.entities.iter().map(|entity| &entity.origin.name))
            .chain(schema.types.iter().map(|defined| &defined.origin.name))
            .chain(schema.aliases.iter().map(|alias| &alias.name));
        let rust_name = |name: &String| {
            options.renames.get(&name.to_ascii_lowercase()).cloned().unwrap_or_else(|| camel(name))
        };
        let mut type_names = Namespace::new(RESERVED_TYPES);
        let mut entities = type_names.claim_all(declared.map(rust_name).collect());
        let mut types = entities.split_off(schema.entities.len());
        let aliases = types.split_off(schema.types.len());
        let each = |names: &[String], form: &dyn Fn(&str) -> String| {
            names.iter().map(|name| form(name)).collect()
        };

        let algorithms = (schema.functions.iter().map(|function| &function.origin))
            .chain(schema.constants.iter().map(|constant| &constant.origin))
            .chain(schema.rules.iter().map(|rule| &rule.origin));
        let mut functions = Namespace::new(&["this", "run"])
            .claim_all(algorithms.map(|origin| private_name(&origin.name)).collect());
        let callables = functions.iter().cloned().collect();
        let mut constants = functions.split_off(schema.functions.len());
        let rules = constants.split_off(schema.constants.len());

        let variants = schema.types.iter().map(|defined| match &defined.underlying {
            Underlying::Enumeration { items, .. } => {
                Namespace::new(&[]).claim_all(items.iter().map(|item| camel(item)).collect())
            }
            _ => Vec::new(),
        });
        let attributes = schema.entities.iter().map(|entity| {
            let wanted = entity.attributes.iter().map(|attribute| shouty(&attribute.name));
            Namespace::new(&["ID", "HAS_LINKS"]).claim_all(wanted.collect())
        });
        let traits = type_names.claim_all(each(&entities, &|name| {
            format!("{}Attributes", name.trim_end_matches('_'))
        }));
        let shadowed_derives =
            DERIVES.iter().filter(|it| type_names.is_taken(it.0)).copied().collect();
        // These come last, so that asking for one renames nothing.
        let with_enums: Vec<_> =
            options.subtypes_of.iter().flat_map(|it| schema.find(it)).collect();
        let subtype_enums = schema.entity_ids().zip(&entities).map(|(id, name)| {
            let is_wanted = with_enums.contains(&Named::Entity(id));
            is_wanted.then(|| type_names.claim(format!("{}Subtype", name.trim_end_matches('_'))))
        });
        Ok(Self {
            traits,
            subtype_enums: subtype_enums.collect(),
            modules: Namespace::new(RESERVED_MODULES).claim_all(each(&entities, &private_name)),
            descriptions: Namespace::new(&[])
                .claim_all(each(&types, &|name| format!("{}_TYPE", shouty(name)))),
            variants: variants.collect(),
            attributes: attributes.collect(),
            entities,
            types,
            aliases,
            functions,
            constants,
            rules,
            callables,
            shadowed_derives,
        })
    }

    pub fn of(&self, named: Named) -> &str {
        match named {
            Named::Entity(id) => &self.entities[id.0],
            Named::Type(id) => &self.types[id.0],
        }
    }
}

/// Claims the name of a field or method. Where two attributes share one, the later is prefixed with
/// its declaring entity.
pub(crate) fn member(
    names: &mut Namespace<'_>,
    (schema, options): (&Schema, &Builder),
    entity: EntityId,
    attribute: AttributeId,
) -> String {
    let name = &schema.attribute_in(entity, attribute).name;
    let renamed =
        schema[entity].lineage.iter().rev().filter(|_| !options.renames.is_empty()).find_map(
            |&owner| {
                let key = format!("{}.{name}", schema[owner].origin.name).to_ascii_lowercase();
                options.renames.get(&key).filter(|_| schema.is_subtype(owner, attribute.entity))
            },
        );
    let wanted = renamed.cloned().unwrap_or_else(|| snake(name));
    match names.is_taken(&wanted) {
        true => names.claim(format!("{}_{wanted}", snake(&schema[attribute.entity].origin.name))),
        false => names.claim(wanted),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claimed(reserved: &[&str], form: fn(&str) -> String, names: &[&str]) -> Vec<String> {
        let wanted = names.iter().map(|name| form(name)).collect();
        Namespace::new(reserved).claim_all(wanted)
    }

    #[test]
    fn keywords_are_sorted_for_the_search() {
        assert!(KEYWORDS.is_sorted());
    }

    #[test]
    fn types_keep_mixed_case_and_avoid_reserved_names() {
        let names = [
            "IfcGeographicCRS",
            "axis2_placement_3d",
            "CIRCLE",
            "option",
            "self",
            "foo_bar",
            "FooBar",
            "foo_bar2",
        ];
        let expected = [
            "IfcGeographicCRS",
            "Axis2Placement3d",
            "Circle",
            "Option_",
            "Self_",
            "FooBar",
            "FooBar3",
            "FooBar2",
        ];
        assert_eq!(claimed(RESERVED_TYPES, camel, &names), expected);
    }

    #[test]
    fn private_names_keep_a_dimension_in_one_word() {
        let names = ["IfcAxis2Placement3D", "AxisIs3D", "axis2_placement_3d", "Is_2_D", "D", "WR1"];
        let expected =
            ["ifc_axis2_placement_3d", "axis_is_3d", "axis2_placement_3d", "is_2d", "d", "wr1"];
        assert_eq!(names.map(private_name), expected);
    }

    #[test]
    fn fields_are_snake_case_and_never_keywords() {
        let expected = ["ref_latitude", "type_", "crate_", "ref_latitude_2", "n1"];
        assert_eq!(
            claimed(&[], snake, &["RefLatitude", "Type", "crate", "ref_latitude", "1"]),
            expected
        );
    }
}
