//! Dependencies run one way: no file in `src/` imports another that leads back to it.
//!
//! An import is a `use` or a path, followed through re-exports to the file that defines the name.
//! A `mod` line is none, and nor is a re-export that its own file makes no use of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each `use` binds, and to which path. A glob binds `*`.
    bindings: Vec<(String, Segments)>,
    imports: Vec<Segments>,
    defined: BTreeSet<String>,
}

/// The modules, by their paths from the root.
struct Crate(BTreeMap<Segments, Module>);

/// Words, `::` and single signs, without the comments and without a module of tests at the end.
fn tokens(source: &str) -> Vec<&str> {
    let mut all = Vec::new();
    for line in source.lines().take_while(|&line| line != "mod tests {") {
        let mut rest = line.split("//").next().unwrap().trim();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let len = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            all.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    all
}

/// The names that the tokens between `use` and `;` bind, each with its path.
fn bindings(tree: &[&str]) -> Vec<(String, Segments)> {
    let (mut all, mut path, mut prefixes) = (Vec::new(), Segments::new(), vec![0]);
    for (index, &token) in tree.iter().enumerate() {
        match token {
            "{" => prefixes.push(path.len()),
            "}" => _ = prefixes.pop(),
            "," => path.truncate(*prefixes.last().unwrap()),
            "::" | "as" => {}
            word => {
                let is_alias = index > 0 && tree[index - 1] == "as";
                if word != "self" && !is_alias {
                    path.push(word.into());
                }
                if !matches!(tree.get(index + 1), Some(&"::" | &"as")) {
                    let name = if is_alias { word } else { path.last().unwrap() };
                    all.push((name.into(), path.clone()));
                }
            }
        }
    }
    all
}

fn parse(source: &str) -> Module {
    let (mut module, mut code, mut exported) = (Module::default(), Vec::new(), Vec::new());
    let mut tokens = tokens(source).into_iter().peekable();
    while let Some(token) = tokens.next() {
        // The path in `pub(in path)` is no import.
        if token == "(" && code.last() == Some(&"pub") {
            tokens.find(|&token| token == ")");
            continue;
        }
        if token != "use" || tokens.peek() == Some(&"<") {
            code.push(token);
            continue;
        }
        let is_public = code.last() == Some(&"pub");
        let tree: Vec<_> = tokens.by_ref().take_while(|&token| token != ";").collect();
        code.push(";");
        for binding in bindings(&tree) {
            if is_public {
                exported.push(binding.clone());
            } else {
                module.imports.push(binding.1.clone());
            }
            module.bindings.push(binding);
        }
    }
    let is_used =
        |name: &str| name != "*" && code.windows(2).any(|it| it[1] == name && it[0] != "mod");
    module.imports.extend(exported.into_iter().filter(|it| is_used(&it.0)).map(|it| it.1));
    for at in 1..code.len().saturating_sub(1) {
        if code[at + 1] == "::" && code[at - 1] != "::" {
            let further = code[at + 1..].chunks_exact(2).take_while(|pair| pair[0] == "::");
            let path = [code[at]].into_iter().chain(further.map(|pair| pair[1]));
            module.imports.push(path.map(String::from).collect());
        }
        if ["const", "enum", "fn", "static", "struct", "trait", "type"].contains(&code[at - 1]) {
            module.defined.insert(code[at].into());
        }
    }
    module
}

impl Crate {
    /// `files` gives each file's name inside `src/`, and its text.
    fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let path = |name: &str| {
            let parts = name.trim_end_matches(".rs").split(['/', '\\']);
            parts.filter(|part| !["mod", "lib"].contains(part)).map(String::from).collect()
        };
        Self(files.into_iter().map(|(name, source)| (path(&name), parse(&source))).collect())
    }

    /// The module that defines what `path` names in `from`. It is `from` for another crate's names.
    fn resolve(&self, from: &[String], path: &[String]) -> Segments {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let (child, module) = ([from, &path[..1]].concat(), &self.0[from]);
        match first.as_str() {
            "crate" => return self.resolve(&[], rest),
            "super" if !from.is_empty() => return self.resolve(&from[..from.len() - 1], rest),
            "*" => return from.to_vec(),
            _ if self.0.contains_key(&child) => return self.resolve(&child, rest),
            _ => {}
        }
        let is_inside = |name: &String| {
            name == "crate"
                || name == "super"
                || self.0.contains_key(&[from, std::slice::from_ref(name)].concat())
        };
        let found = module.bindings.iter().find_map(|(name, target)| match name.as_str() {
            "*" if !is_inside(&target[0]) => None,
            "*" => Some(self.resolve(from, target)).filter(|it| self.0[it].defined.contains(first)),
            // `use bitflags::bitflags` and the like would lead to themselves.
            _ => (name == first && target[0] != *first)
                .then(|| self.resolve(from, &[target, rest].concat())),
        });
        found.unwrap_or_else(|| from.to_vec())
    }

    /// Each import that lies on a cycle.
    fn cycles(&self) -> Vec<String> {
        let imported = |from: &Segments| -> BTreeSet<Segments> {
            let targets = self.0[from].imports.iter().map(|path| self.resolve(from, path));
            targets.filter(|to| to != from).collect()
        };
        let graph: BTreeMap<_, _> = self.0.keys().map(|from| (from, imported(from))).collect();
        let leads = |start: &Segments, goal: &Segments| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(module) = pending.pop() {
                pending.extend(graph[module].iter().filter(|&next| seen.insert(next)));
            }
            seen.contains(goal)
        };
        let edges = graph.iter().flat_map(|(&from, all)| all.iter().map(move |to| (from, to)));
        let describe =
            |(from, to): (&Segments, &Segments)| [from.join("/"), to.join("/")].join(" -> ");
        edges.filter(|(from, to)| leads(to, from)).map(describe).collect()
    }
}

fn sources(root: &Path, folder: &Path) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            all.extend(sources(root, &path));
        } else if path.extension().is_some_and(|it| it == "rs") {
            let name = path.strip_prefix(root).unwrap().to_str().unwrap().into();
            all.push((name, std::fs::read_to_string(&path).unwrap()));
        }
    }
    all
}

#[test]
fn no_files_import_one_another() {
    let root = &Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let cycles = Crate::new(sources(root, root)).cycles();
    assert!(cycles.is_empty(), "these imports lie on cycles:\n{}", cycles.join("\n"));
}

#[test]
fn a_cycle_is_seen_through_re_exports_and_paths() {
    let cycles = |second: &str| {
        let files = [
            ("lib.rs", "mod a; mod b;"),
            ("a/mod.rs", "mod first; pub(crate) use first::{First as Renamed};"),
            ("a/first.rs", "use crate::{b::{self, Second}}; pub struct First(Second);"),
            ("b.rs", second),
        ];
        Crate::new(files.map(|(name, source)| (name.into(), source.into()))).cycles()
    };
    assert!(cycles("pub struct Second; // crate::a::Renamed").is_empty());
    assert!(cycles("pub struct Second; pub(in crate::b) use crate::a::Renamed;").is_empty());
    for second in ["struct Second(super::a::Renamed);", "use crate::a::Renamed; struct Second;"] {
        assert_eq!(cycles(second), ["a/first -> b", "b -> a/first"]);
    }
}
