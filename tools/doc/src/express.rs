//! EXPRESS text as HTML, with links to what it names.

use std::fmt::Write;

use expressgen_schema::model::BlockId;
use expressgen_schema::tokens::{self, Kind};

use crate::catalog::{Catalog, Declaration};
use crate::html::Text;

/// The tokens of `text`, each with the declaration that it names.
pub(crate) fn words<'t>(
    catalog: &Catalog<'_>,
    text: &'t str,
    block: BlockId,
) -> impl Iterator<Item = (Kind, &'t str, Option<Declaration>)> {
    let (mut previous, mut rest) = ("", text);
    tokens::split(text).map(move |(kind, token)| {
        rest = &rest[token.len()..];
        // An attribute, a variable or a label may share its name with a declaration.
        let is_name = kind == Kind::Word
            && !matches!(previous, ".")
            && (!rest.trim_start().starts_with(':') || rest.trim_start().starts_with(":=:"));
        previous = token;
        (kind, token, is_name.then(|| catalog.find(token, block)).flatten())
    })
}

pub(crate) fn highlighted(catalog: &Catalog<'_>, text: &str, block: BlockId) -> String {
    let (mut html, mut previous) = (String::new(), "");
    for (kind, token, target) in words(catalog, text, block) {
        // Schemas write keywords and built-in names in capitals.
        let is_keyword =
            || previous != "." && token.len() > 1 && !token.contains(char::is_lowercase);
        let text = Text(token);
        _ = match (kind, target) {
            (_, Some(target)) => write!(html, "<a href=\"{}\">{text}</a>", catalog.address(target)),
            (Kind::Remark, _) => write!(html, "<i>{text}</i>"),
            (Kind::String, _) => write!(html, "<span class=\"string\">{text}</span>"),
            (Kind::Word, _) if is_keyword() => write!(html, "<b>{text}</b>"),
            _ => write!(html, "{text}"),
        };
        previous = token;
    }
    html
}

pub(crate) fn listing(catalog: &Catalog<'_>, text: &str, block: BlockId) -> String {
    format!("<pre class=\"express\">{}</pre>\n", highlighted(catalog, text, block))
}

/// Parts `LIST [1:?] OF SET [2:2] OF point` into `L[1:?] S[2:2]`, as EXPRESS-G has it, and `point`.
pub(crate) fn cardinality_and_element(mut ty: &str) -> (String, &str) {
    let mut levels = Vec::new();
    loop {
        let mut words = tokens::split(ty).map(|(_, token)| token);
        let first = words.next().unwrap_or_default().to_ascii_uppercase();
        match &*first {
            "ARRAY" | "BAG" | "LIST" | "SET" => {
                let bounds: String =
                    words.take_while(|it| !it.eq_ignore_ascii_case("of")).collect();
                ty = ty.get(first.len() + bounds.len() + "OF".len()..).unwrap_or_default();
                let bounds: String = bounds.split(':').map(str::trim).collect::<Vec<_>>().join(":");
                levels.push(format!(
                    "{}{}",
                    &first[..1],
                    if bounds.is_empty() { "[0:?]" } else { &bounds }
                ));
            }
            "OPTIONAL" | "UNIQUE" => {
                ty = &ty[first.len()..];
                levels.push(first.to_ascii_lowercase());
            }
            _ => return (levels.join(" "), ty),
        }
        ty = ty.trim_start();
    }
}

#[cfg(test)]
mod tests {
    use super::cardinality_and_element as parted;

    #[test]
    fn aggregates_become_cardinalities() {
        assert_eq!(parted("STRING(22) FIXED"), (String::new(), "STRING(22) FIXED"));
        assert_eq!(parted("set of setting"), ("S[0:?]".to_owned(), "setting"));
        assert_eq!(
            parted("LIST [1 : ?] OF UNIQUE ARRAY[0:n] OF REAL"),
            ("L[1:?] unique A[0:n]".to_owned(), "REAL")
        );
    }
}
