//! The derives and attributes that the options add to generated types.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::{Builder, Error};

/// Each with the name of its declaration, or `*`.
pub(crate) struct Additions(Vec<(String, Addition)>);

enum Addition {
    /// The path of one derive macro.
    Derive(String),
    /// Any other attribute, with its brackets.
    Other(String),
}

impl Additions {
    pub fn new(options: &Builder) -> Result<Self, Error> {
        let mut all = Vec::new();
        for (declaration, text) in &options.attributes {
            let additions = parse(text).ok_or_else(|| {
                Error::Options(format!("`{}` is not a Rust attribute", text.escape_debug()))
            })?;
            all.extend(additions.into_iter().map(|addition| (declaration.clone(), addition)));
        }
        Ok(Self(all))
    }

    fn of(&self, declaration: &str) -> impl Iterator<Item = &Addition> {
        let applies = move |target: &str| target == "*" || target.eq_ignore_ascii_case(declaration);
        self.0.iter().filter(move |(target, _)| applies(target)).map(|(_, addition)| addition)
    }

    pub fn derives(&self, declaration: &str) -> impl Iterator<Item = &str> {
        self.of(declaration).filter_map(|addition| match addition {
            Addition::Derive(path) => Some(path.as_str()),
            Addition::Other(_) => None,
        })
    }

    /// Whether a derive macro of one of these names is added, from whichever crate.
    pub fn derives_any(&self, declaration: &str, names: &[&str]) -> bool {
        self.derives(declaration).any(|path| names.contains(&last_segment(path)))
    }

    pub fn others(&self, declaration: &str) -> impl Iterator<Item = &str> {
        self.of(declaration).filter_map(|addition| match addition {
            Addition::Other(attribute) => Some(attribute.as_str()),
            Addition::Derive(_) => None,
        })
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}

/// Whether it is names with `::` between them.
pub(crate) fn is_path(text: &str) -> bool {
    let is_name = |segment: &str| {
        let tokens = segment.parse::<TokenStream>().map(Vec::from_iter);
        matches!(tokens.as_deref(), Ok([TokenTree::Ident(name)]) if name == segment.trim())
    };
    text.trim().strip_prefix("::").unwrap_or(text).split("::").all(is_name)
}

fn parse(text: &str) -> Option<Vec<Addition>> {
    let (tokens, mut additions) = (Vec::from_iter(text.parse::<TokenStream>().ok()?), Vec::new());
    for attribute in tokens.chunks(2) {
        let [TokenTree::Punct(hash), TokenTree::Group(brackets)] = attribute else { return None };
        (hash.as_char() == '#' && brackets.delimiter() == Delimiter::Bracket).then_some(())?;
        match &Vec::from_iter(brackets.stream())[..] {
            [TokenTree::Ident(name), TokenTree::Group(paths)] if name == "derive" => {
                for path in paths.stream().to_string().split_terminator(',') {
                    is_path(path).then_some(())?;
                    additions.push(Addition::Derive(path.replace(' ', "")));
                }
            }
            [] => return None,
            // Tokens lose the author's spacing.
            _ if tokens.len() == 2 => additions.push(Addition::Other(text.trim().to_owned())),
            _ => additions.push(Addition::Other(format!("#{brackets}"))),
        }
    }
    Some(additions)
}
