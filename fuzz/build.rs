//! Generates the bindings of the test cases that the target `part21` reads with.

use expressgen_codegen::{Builder, Error};

/// They have what the embedded schema lacks.
const CASES: [&str; 7] = [
    "arrays",
    "binaries",
    "complex_instances",
    "cyclic_data",
    "multiple_inheritance",
    "redeclaration",
    "selects",
];

fn main() -> Result<(), Error> {
    let build = |name| Builder::new().schema(format!("../tests/cases/{name}.exp")).build();
    CASES.into_iter().try_for_each(build)
}
