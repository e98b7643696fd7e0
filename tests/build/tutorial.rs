//! Takes the files of docs/tutorial.md from its code blocks, in the order in which a reader makes them.
//!
//! A block of EXPRESS is the schema from there on, and one of Part 21 the data file. A block of Rust
//! is a program, and the `text` block after it what it prints.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use expressgen_codegen::Builder;

pub fn extract(out_dir: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../docs/tutorial.md");
    let page = fs::read_to_string("../docs/tutorial.md")?.replace('\r', "");
    let blocks: Vec<_> =
        page.split("```").skip(1).step_by(2).filter_map(|it| it.split_once('\n')).collect();
    let folder = out_dir.join("tutorial");
    fs::create_dir_all(&folder)?;

    let (mut schema, mut programs) = (0, String::new());
    for (number, &(language, text)) in blocks.iter().enumerate() {
        let file = |number: usize, extension: &str| folder.join(format!("{number}.{extension}"));
        match language {
            "express" => {
                schema = number;
                fs::write(file(number, "exp"), text)?;
            }
            "step" => fs::write(folder.join("trees.stp"), text)?,
            "rust" => {
                let builder = Builder::new().schema(file(schema, "exp")).deny_warnings(true);
                builder.generate()?.write(folder.join(number.to_string()))?;
                let code = text
                    .replace("include_schema!(\"", &format!("include_schema!(\"tutorial/{number}/"))
                    .replace("\"garden.exp\"", &format!("{:?}", file(schema, "exp")))
                    .replace("\"trees.stp\"", &format!("{:?}", folder.join("trees.stp")))
                    .replace("\"new.stp\"", &format!("{:?}", file(number, "stp")));
                let test = match blocks.get(number + 1) {
                    Some(("text", shown)) => {
                        format!(
                            "#[test]\nfn prints() {{ main().unwrap(); super::assert_printed({shown:?}); }}"
                        )
                    }
                    _ => String::new(),
                };
                writeln!(programs, "#[allow(dead_code)]\nmod block_{number} {{\n{code}{test}\n}}")?;
            }
            _ => {}
        }
    }
    Ok(fs::write(folder.join("programs.rs"), programs)?)
}
