//! `USE FROM` and `REFERENCE FROM`.
//!
//! Names flow along the imports until none is left to pass on, which settles chains and cycles.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::scope::{Binding, ScopeId, Symbol};
use crate::Diagnostic;
use crate::ast::{Import, Interface, Name};
use crate::model::{Alias, BlockId};

/// The position of a block, and the clause by which it imports.
type Importer<'a> = (usize, &'a Interface);

/// Who imports what, by the position of the block that is imported from.
#[derive(Default)]
struct Importers<'a> {
    whole: FxHashMap<usize, Vec<Importer<'a>>>,
    by_name: FxHashMap<(usize, &'a str), Vec<(Importer<'a>, &'a Import)>>,
    /// The names that blocks import one by one. They hide those of whole schemas.
    listed: FxHashSet<(usize, &'a str)>,
}

fn local_name(import: &Import) -> &Name {
    import.alias.as_ref().unwrap_or(&import.name)
}

impl<'a> Resolver<'a> {
    pub fn resolve_imports(&mut self) {
        let blocks: FxHashMap<_, _> = (self.units.iter().enumerate().rev())
            .map(|(position, unit)| (unit.ast.name.key.as_str(), position))
            .collect();
        let interfaces: Vec<_> = (self.units.iter().enumerate())
            .flat_map(|(to, unit)| unit.ast.interfaces.iter().map(move |it| (to, it)))
            .map(|(to, it)| (blocks.get(it.schema.key.as_str()).copied(), to, it))
            .collect();

        let mut importers = Importers::default();
        for &(from, to, interface) in &interfaces {
            let Some(from) = from else {
                self.scopes[to].is_open |= interface.imports.is_empty();
                continue;
            };
            if interface.imports.is_empty() {
                importers.whole.entry(from).or_default().push((to, interface));
            }
            for import in &interface.imports {
                importers.listed.insert((to, &local_name(import).key));
                let waiting = importers.by_name.entry((from, &import.name.key));
                waiting.or_default().push(((to, interface), import));
            }
        }
        if !interfaces.is_empty() {
            self.propagate(&importers);
        }

        let imports = interfaces.iter().flat_map(|&(from, to, interface)| {
            (interface.imports.iter()).map(move |import| (from, to, import))
        });
        for (from, to, import) in imports.clone() {
            if let Some(from) = from {
                self.check_import(from, to, import);
            }
        }
        for (_, to, import) in imports {
            let name = local_name(import);
            self.scopes[to].names.entry(&name.key).or_insert(Binding {
                symbol: Symbol::Missing,
                name,
                scope: ScopeId(to),
                is_exported: false,
                rival: None,
            });
        }
        self.index_qualified_names();
    }

    fn propagate(&mut self, importers: &Importers<'a>) {
        let mut pending = VecDeque::new();
        for (block, scope) in self.scopes[..self.units.len()].iter().enumerate() {
            let mut keys: Vec<_> = scope.names.keys().copied().collect();
            keys.sort_unstable();
            pending.extend(keys.into_iter().map(|key| (block, key)));
        }
        while let Some((from, key)) = pending.pop_front() {
            let offered = self.scopes[from].names[key];
            let whole = importers.whole.get(&from).map_or(&[][..], Vec::as_slice);
            if !self.spend(whole.len()) {
                return;
            }
            for &(to, interface) in whole {
                let is_imported = offered.is_exported
                    && match offered.symbol {
                        Symbol::Named(_) => true,
                        Symbol::Function(_) | Symbol::Constant(_) => !interface.is_use,
                        _ => false,
                    };
                let binding = Binding { is_exported: interface.is_use, ..offered };
                let is_hidden = importers.listed.contains(&(to, key));
                if is_imported && !is_hidden && self.import(to, binding, false) {
                    pending.push_back((to, key));
                }
            }
            let by_name = importers.by_name.get(&(from, key));
            for &((to, interface), import) in by_name.into_iter().flatten() {
                let binding = Binding {
                    symbol: offered.symbol,
                    name: local_name(import),
                    scope: ScopeId(to),
                    is_exported: interface.is_use,
                    rival: None,
                };
                if self.import(to, binding, true) {
                    pending.push_back((to, &binding.name.key));
                }
            }
        }
    }

    /// Binds a name in a block, and says whether the block has something new to pass on.
    fn import(&mut self, to: usize, new: Binding<'a>, is_listed: bool) -> bool {
        let names = &mut self.scopes[to].names;
        let Some(old) = names.get_mut(new.name.key.as_str()) else {
            names.insert(&new.name.key, new);
            return true;
        };
        if old.symbol == new.symbol {
            let is_news = new.is_exported && !old.is_exported;
            old.is_exported |= new.is_exported;
            return is_news;
        }
        if is_listed {
            let (scope, span) = (old.scope, old.name.span);
            let message = format!("`{}` already means something else here", new.name);
            self.report(
                Diagnostic::error(self.place(new.scope, new.name.span), message)
                    .with_related(self.place(scope, span), "its other meaning")
                    .with_help("import it under another name with `AS`".to_owned()),
            );
        } else if old.scope != ScopeId(to) {
            old.rival = Some((new.scope, new.name.span));
        }
        false
    }

    fn check_import(&mut self, from: usize, to: usize, import: &Import) {
        let (name, schema) = (&import.name, &self.units[from].ast.name);
        let place = self.place(ScopeId(to), name.span);
        match self.scopes[from].names.get(name.key.as_str()).map(|it| it.symbol) {
            Some(Symbol::Named(target)) => {
                self.schema.aliases.extend(import.alias.iter().map(|alias| Alias {
                    name: alias.text.clone(),
                    block: BlockId(to),
                    target,
                }));
            }
            Some(symbol @ (Symbol::Rule | Symbol::SubtypeConstraint)) => {
                let message =
                    format!("`{name}` is {}, which cannot be imported", symbol.description());
                self.report(Diagnostic::error(place, message));
            }
            None if !self.scopes[from].is_open => {
                let candidates = self.names_in(ScopeId(from), |_| true);
                let help = self.reporter.suggest(&name.text, candidates);
                let message = format!("the schema `{schema}` has no `{name}`");
                self.report(Diagnostic::error(place, message).with_help(help));
            }
            _ => {}
        }
    }

    fn index_qualified_names(&mut self) {
        for (unit, scope) in self.units.iter().zip(&self.scopes) {
            let names = scope.names.iter().filter_map(|(&key, binding)| match binding.symbol {
                Symbol::Named(named) => Some((key.to_owned(), named)),
                _ => None,
            });
            self.schema.names.insert(unit.ast.name.key.clone(), names.collect());
        }
    }
}
