//! Shows that the bindings of published schemas compile without warnings in a user's crate.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::ensure;
use expressgen_codegen::{Builder, Error, RuleCount};
use expressgen_schema::Source;

use crate::cargo::{self, Message};
use crate::files;
use crate::scratch::Workspace;

/// How many of the compiler's messages are shown for one schema.
const SHOWN: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// Schema files, or folders of them. Files of one folder that import each other go together.
    #[arg(required = true, value_name = "SCHEMA_OR_DIR")]
    paths: Vec<PathBuf>,
}

/// Files that are generated together.
struct Group {
    name: String,
    package: String,
    rules: Vec<RuleCount>,
    state: State,
    /// Why the state is not `Clean`.
    causes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Clean,
    /// The schema has errors, which is no fault of the generator's.
    Refused,
    Failed,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let mut workspace = Workspace::new("compile")?;
    let mut groups = Vec::new();
    for paths in importing_groups(&schema_files(&args.paths)?)? {
        let group = generate(&paths, &groups, &mut workspace)?;
        groups.push(group);
    }
    if groups.iter().any(|group| !group.rules.is_empty()) {
        lint(&workspace, &mut groups)?;
    }
    print(&groups);

    let count = |state| groups.iter().filter(|group| group.state == state).count();
    let [clean, refused, failed] = [State::Clean, State::Refused, State::Failed].map(count);
    println!("\n{clean} clean, {refused} refused, {failed} failed");
    ensure!(failed == 0, "some bindings do not compile without warnings");
    ensure!(clean > 0, "no schema was compiled");
    Ok(())
}

fn schema_files(paths: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let mut found = BTreeSet::new();
    for path in paths {
        let path = files::canonical(path)?;
        let schemas = if path.is_dir() { files::schemas_in(&path)? } else { vec![path.clone()] };
        ensure!(!schemas.is_empty(), "{} holds no .exp file", path.display());
        found.extend(schemas);
    }
    Ok(found.into_iter().collect())
}

/// Joins each file with those of its folder that it imports from.
fn importing_groups(paths: &[PathBuf]) -> anyhow::Result<Vec<Vec<PathBuf>>> {
    let (mut declared, mut imported) = (Vec::new(), Vec::new());
    for path in paths {
        let schemas = expressgen_schema::parse(&files::at(path, Source::read(path))?).0.schemas;
        let key = |name: &str| (path.parent(), name.to_ascii_lowercase());
        let own: BTreeSet<_> = schemas.iter().map(|schema| key(&schema.name.text)).collect();
        let interfaces = schemas.iter().flat_map(|schema| &schema.interfaces);
        imported.push(&interfaces.map(|it| key(&it.schema.text)).collect::<BTreeSet<_>>() - &own);
        declared.push(own);
    }
    let imports = |from: usize, to: usize| !imported[from].is_disjoint(&declared[to]);

    let mut groups: Vec<Vec<usize>> = Vec::new();
    for file in 0..paths.len() {
        let is_linked = |group: &mut Vec<usize>| {
            group.iter().any(|&other| imports(file, other) || imports(other, file))
        };
        let mut joined: Vec<_> = groups.extract_if(.., is_linked).flatten().chain([file]).collect();
        joined.sort_unstable();
        groups.push(joined);
    }
    groups.sort();
    Ok(groups.iter().map(|group| group.iter().map(|&file| paths[file].clone()).collect()).collect())
}

fn generate(
    paths: &[PathBuf],
    earlier: &[Group],
    workspace: &mut Workspace,
) -> anyhow::Result<Group> {
    let name = paths.iter().map(|path| files::name(path)).collect::<Vec<_>>().join(", ");
    // Named after the file, so that cargo can tell when nothing has changed since the last run.
    let stem = files::name(&paths[0]).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let mut package = format!("of_{}", stem.to_ascii_lowercase());
    while earlier.iter().any(|group| group.package == package) {
        package.push('2');
    }
    let (rules, state, causes) = match paths.iter().fold(Builder::new(), Builder::schema).generate()
    {
        Ok(generated) => {
            let library = workspace.add_bindings(&package, &generated)?;
            workspace.write(&package, "src/lib.rs", &library)?;
            // It is clean only once the compiler says so.
            (generated.rule_counts().to_vec(), State::Failed, Vec::new())
        }
        Err(Error::Schema(errors)) => {
            let causes = errors.iter().map(|error| {
                format!(
                    "{}:{}: {}",
                    files::name(error.file().as_ref()),
                    error.line(),
                    error.message()
                )
            });
            (Vec::new(), State::Refused, causes.collect())
        }
        Err(error) => (Vec::new(), State::Failed, vec![error.to_string()]),
    };
    Ok(Group { name, package, rules, state, causes })
}

fn lint(workspace: &Workspace, groups: &mut [Group]) -> anyhow::Result<()> {
    let mut clippy = workspace.cargo("clippy");
    clippy.args(["--workspace", "--keep-going", "--message-format=json", "--", "-D", "warnings"]);
    for message in cargo::messages(&mut clippy)?.1 {
        match message {
            Message::CompilerArtifact { target, .. } => {
                let group = groups.iter_mut().find(|group| group.package == target.name);
                if let Some(group) = group.filter(|group| group.causes.is_empty()) {
                    group.state = State::Clean;
                }
            }
            Message::Diagnostic { target, message } if message.level != "failure-note" => {
                let group = groups.iter_mut().find(|group| group.package == target.name);
                if group.as_ref().is_none_or(|group| group.causes.len() < SHOWN) {
                    eprint!("{}", message.rendered.unwrap_or_default());
                }
                if let Some(group) = group {
                    group.state = State::Failed;
                    group.causes.push(message.message);
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn print(groups: &[Group]) {
    println!("\n| Schema | Rules compiled | Bindings |\n|---|---|---|");
    let mut exceptions = Vec::new();
    for Group { name, rules, state, causes, .. } in groups {
        let state = match state {
            State::Clean => "clean",
            State::Refused => "refused",
            State::Failed => "**failed**",
        };
        if rules.is_empty() {
            println!("| {name} | | {state} |");
        }
        for RuleCount { schema, declared, compiled, with_slips, .. } in rules {
            let name = if rules.len() > 1 { format!("{name} ({schema})") } else { name.clone() };
            println!("| {name} | {compiled} of {declared} | {state} |");
            let slips = with_slips.iter().map(|(rule, cause)| format!("{schema}, {rule}: {cause}"));
            exceptions.extend(slips);
            let absent = declared.saturating_sub(compiled + with_slips.len());
            if absent > 0 {
                exceptions.push(format!("{schema}: {absent} rules were not generated"));
            }
        }
        exceptions.extend(causes.iter().take(SHOWN).map(|cause| format!("{name}: {cause}")));
        if causes.len() > SHOWN {
            exceptions.push(format!("{name}: and {} more", causes.len() - SHOWN));
        }
    }
    if !exceptions.is_empty() {
        println!("\nExceptions:\n\n- {}", exceptions.join("\n- "));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_grouped_by_imports_within_their_folder() {
        let folder = tempfile::tempdir().unwrap();
        let schemas = [
            ("a.exp", "SCHEMA a; END_SCHEMA;"),
            ("b.exp", "SCHEMA b; END_SCHEMA;"),
            ("c.exp", "SCHEMA c; END_SCHEMA;"),
            ("d.exp", "SCHEMA d; USE FROM A; REFERENCE FROM c; END_SCHEMA;"),
            ("other/e.exp", "SCHEMA a; END_SCHEMA;"),
        ];
        let paths = schemas.map(|(name, text)| {
            let path = folder.path().join(name);
            files::write_if_changed(&path, text).unwrap();
            path
        });
        let groups = importing_groups(&paths).unwrap();
        let [a, b, c, d, e] = paths;
        assert_eq!(groups, [vec![a, c, d], vec![b], vec![e]]);
    }
}
