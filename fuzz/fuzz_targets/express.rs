//! Any bytes as a schema give diagnostics that can be shown, and Rust that parses or a refusal.

#![no_main]

use std::hint::black_box;

use expressgen_codegen::{Builder, Error};
use expressgen_schema::{Source, analyze};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sources = [Source::new("fuzzed.exp", bytes)];
    let analysis = analyze(&sources);
    for diagnostic in &analysis.diagnostics {
        black_box([diagnostic.render(false), diagnostic.render(true)]);
    }
    // Nothing is resolved after an error outside a rule, and the generator would only repeat it.
    if !analysis.schemas.is_empty() {
        let [source] = sources;
        // Its other cause, too many declarations, is out of reach of inputs of this size.
        if let Err(Error::Unsupported(cause)) =
            Builder::new().schema_text(source.name(), source.text()).generate()
        {
            panic!("{cause}");
        }
    }
});
