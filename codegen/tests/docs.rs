//! `Builder::docs`: pages reach the right items, and their text stays text.

use std::fs;

use expressgen_codegen::Builder;
use pulldown_cmark::{BrokenLink, CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

const SCHEMA: &str = "SCHEMA farm;
    TYPE crop = ENUMERATION OF (rye, oats); END_TYPE;
    ENTITY plot; area : REAL; sown : crop; WHERE positive : area > 0; END_ENTITY;
    ENTITY orchard SUBTYPE OF (plot); END_ENTITY;
  END_SCHEMA;";

/// The doc comments in the generated files whose path holds `file`.
fn comments(pages: &[(&str, &str)], file: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Entities")).unwrap();
    for (name, text) in pages {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let builder = Builder::new().schema_text("farm.exp", SCHEMA).docs(folder.path());
    let generated = builder.generate().unwrap();
    let files = generated.files().filter(|(path, _)| path.to_string_lossy().contains(file));
    let lines: Vec<_> = files
        .flat_map(|(_, code)| code.lines())
        .filter(|line| !line.is_empty())
        .map(|line| line.trim_start().strip_prefix("///"))
        .map(|line| line.map(|line| line.strip_prefix(' ').unwrap_or(line)))
        .collect();
    let comments = lines.split(Option::is_none).filter(|comment| !comment.is_empty());
    comments.map(|lines| lines.iter().flatten().copied().collect::<Vec<_>>().join("\n")).collect()
}

#[test]
fn sections_reach_their_items() {
    let plot = "\u{feff}# Plot\r\n\r\nA piece of _land_.\n<!-- cut -->\n\n{ .note}\n> NOTE Flat.\n\n\
        ## Attributes\n\n### Area\nIn <small>hectares</small>.\n\n\
        ## Formal Propositions\n\n### Positive\nNever nothing.\n\n\
        ## Concepts\n\n### Unwritten\n\n### Fencing\n\n| a | b |\n|-|-|\n| 1 | 2 |\n";
    let pages = [("Entities/Plot.md", plot), ("crop.md", "## Items\n### RYE\nFor bread.")];

    let plot = comments(&pages, "plot.rs");
    let expected = "A piece of *land*.\n\nDirect subtypes:\n[`Orchard`](super::Orchard).\n\n\
        > NOTE Flat.\n\n**Concepts**\n\n**Fencing**\n\n\
        | a | b |\n|---|---|\n| 1 | 2 |\n";
    assert!(plot[0].starts_with(expected), "{}", plot[0]);
    assert!(plot[0].contains("- `positive`: Never nothing."));
    assert!(plot[1].ends_with("\n\nIn hectares."));
    assert!(comments(&pages, "orchard.rs")[1].ends_with("\n\nIn hectares."));
    assert!(comments(&pages, "types").contains(&"`.RYE.`\n\nFor bread.".to_owned()));
}

fn assert_inert(text: &str) {
    let page = format!("{text}\n\n### area\n\n{text}\n\n### positive\n\n{text}");
    let (rule, options) = (format!("### positive\n{text}"), Options::ENABLE_TABLES);
    for comment in comments(&[("plot.md", &page), ("Entities/plot.md", &rule)], "plot.rs") {
        let fault = format!("{text:?} became\n{comment}");
        let broken = |_: BrokenLink<'_>| panic!("a broken link: {fault}");
        let mut is_code = false;
        for event in Parser::new_with_broken_link_callback(&comment, options, Some(broken)) {
            match event {
                Event::Start(Tag::CodeBlock(kind)) => {
                    assert_eq!(kind, CodeBlockKind::Fenced("text".into()), "{fault}");
                    is_code = true;
                }
                Event::End(TagEnd::CodeBlock) => is_code = false,
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    assert_eq!(&*dest_url, "super::Orchard", "{fault}");
                }
                Event::Html(_) | Event::InlineHtml(_) => panic!("HTML: {fault}"),
                Event::Text(text) => assert!(is_code || !text.contains("://"), "{fault}"),
                _ => {}
            }
        }
        assert!(!comment.contains(['\u{1b}', '\u{202e}', '\r']), "{fault}");
    }
}

#[test]
fn markup_never_becomes_a_doctest_a_link_or_html() {
    let texts = [
        "```rust\npanic!()\n```",
        "~~~\n```\npanic!()\n~~~",
        "    panic!()",
        "999999999. a\n1. b\n\n   c",
        "[Missing] [a](b.md) [`Vec`] ![c](d.png) [e][f]\n\n[f]: crate::g",
        "<script>alert(1)</script>\n\n<b onclick=x>a</b> &lt;i&gt; Vec<T>",
        "http://example.org <https://example.org/a> [a](https://example.org/`<b>)",
        "| `a\\|<b>` | c |\n|-|-|\n| http://a\\|<x> | d |",
        "&#32;&#32;&#32;&#32;a&#10;&#10;&#9;b &#27;[31m \u{202e}",
    ];
    texts.into_iter().for_each(assert_inert);
    assert_inert(&format!("{}a", "> - ".repeat(5_000)));
}

#[test]
fn mixed_markup_stays_inert() {
    let pieces = [
        "`", "``", "```", "\n", "\n\n", "    ", "> ", "- ", "1. ", "*", "**", "_", "<x>", "<b>",
        "[a]", "(b)", "\\", "|", "\n|-|\n", "http://a", "a", " ", "#", "&#96;", "<!--", "-->",
        "~~~",
    ];
    let mut state = 1_usize;
    let mut piece = || {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345) % (1 << 31);
        pieces[(state >> 8) % pieces.len()]
    };
    for _ in 0..40 {
        assert_inert(&(0..150).map(|_| piece()).collect::<String>());
    }
}

#[test]
fn a_missing_folder_is_an_error() {
    let builder = Builder::new().schema_text("farm.exp", SCHEMA).docs("no-such-manual");
    assert!(builder.generate().unwrap_err().to_string().starts_with("no-such-manual: "));
}
