//! Holds `src` to the layout in `docs/design.md`: imports go one way, between folders and inside them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A top-level module may import only from the rows above its own.
const LAYERS: &[&[&str]] = &[
    &["locks", "words"],
    &["error"],
    &["os"],
    &["trace"],
    &["case"],
    &["formats"],
    &["expr"],
    &["model"],
    &["sim"],
    &["closeness", "stl"],
    &["adapter"],
    &["demo", "report"],
    &["oracle"],
    &["search", "shrink"],
    &["campaign"],
    &["commands"],
    &["cli", "fuzzing"],
    &["python"],
];

/// A module or an item, by its path from the crate's root.
type ItemPath = Vec<String>;

/// The code of each module, without its comments and its unit tests.
struct Modules(BTreeMap<ItemPath, String>);

impl Modules {
    fn read() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let mut modules = BTreeMap::new();
        for entry in walkdir::WalkDir::new(&root) {
            let file = entry.unwrap().into_path();
            let stem = file.strip_prefix(&root).unwrap().with_extension("");
            let mut path: ItemPath = stem.iter().map(|part| part.display().to_string()).collect();
            path.pop_if(|name| name == "mod");
            let is_left_out =
                |name: &String| name.ends_with("tests") || name == "lib" || name == "main";
            if file.extension().is_some_and(|extension| extension == "rs")
                && !path.iter().any(is_left_out)
            {
                modules.insert(path, code_of(&std::fs::read_to_string(&file).unwrap()));
            }
        }
        Self(modules)
    }

    /// A path as it is written in `module`, from the root. `None` if it leads out of the crate.
    fn absolute(&self, module: &[String], written: &[String]) -> Option<ItemPath> {
        match written.first()?.as_str() {
            "crate" => Some(written[1..].to_vec()),
            "super" => {
                let up = written.iter().take_while(|name| *name == "super").count();
                Some([&module[..module.len().checked_sub(up)?], &written[up..]].concat())
            }
            _ => {
                let path = [module, written].concat();
                self.0.contains_key(&path[..=module.len()]).then_some(path)
            }
        }
    }

    /// The module that defines an item, found through any re-exports.
    fn definer(&self, item: &[String]) -> ItemPath {
        let depth =
            (1..=item.len()).take_while(|&depth| self.0.contains_key(&item[..depth])).count();
        let module = &item[..depth];
        let statements = self.0.get(module).into_iter().flat_map(|code| code.split(';'));
        let re_exports = statements.filter(|statement| is_re_export(statement)).flat_map(paths_in);
        re_exports
            .filter(|path| path.last() == item.get(depth))
            .find_map(|path| self.absolute(module, &path))
            .map_or(module.to_vec(), |path| self.definer(&path))
    }

    /// Each pair of a module and one that it imports from.
    fn imports(&self) -> BTreeSet<(ItemPath, ItemPath)> {
        let mut imports = BTreeSet::new();
        for (module, code) in &self.0 {
            let statements = code.split(';').filter(|statement| !is_re_export(statement));
            for path in
                statements.flat_map(paths_in).filter_map(|path| self.absolute(module, &path))
            {
                imports.insert((module.clone(), self.definer(&path)));
            }
        }
        imports.retain(|(from, to)| from != to && !to.is_empty());
        imports
    }
}

fn code_of(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let starts_tests = |pair: &[&str]| pair[0] == "#[cfg(test)]" && pair[1].ends_with('{');
    let end = lines.windows(2).position(starts_tests).unwrap_or(lines.len());
    lines[..end].join("\n")
}

fn is_re_export(statement: &str) -> bool {
    statement.contains("pub use ") || statement.contains("pub(crate) use ")
}

/// Every path with `::` in some code, with `a::{b, c}` spelt out as `a::b` and `a::c`.
fn paths_in(code: &str) -> Vec<ItemPath> {
    let spaced = code.replace("::{", " ( ").replace('}', " ) ").replace('{', " [ ");
    let is_kept = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut prefixes: Vec<ItemPath> = Vec::new();
    let mut paths: Vec<ItemPath> = Vec::new();
    for word in spaced.split_whitespace() {
        match word {
            "(" => prefixes.extend(paths.pop()),
            ")" => drop(prefixes.pop()),
            _ => {
                for text in word.split(|c| !is_kept(c)).filter(|text| !text.is_empty()) {
                    let mut path = prefixes.last().cloned().unwrap_or_default();
                    path.extend(text.split("::").map(str::to_owned));
                    paths.push(path);
                }
            }
        }
    }
    paths.retain(|path| path.len() > 1 && !path[1].is_empty());
    paths
}

#[test]
fn a_folder_imports_only_from_the_layers_below_it() {
    let layer = |module: &ItemPath| {
        let layer = LAYERS.iter().position(|names| names.contains(&module[0].as_str()));
        layer.unwrap_or_else(|| panic!("give `{}` a layer", module[0]))
    };
    let imports = Modules::read().imports();
    assert!(imports.len() > 500, "the imports were not found");
    let upward = imports.iter().filter(|(from, to)| from[0] != to[0] && layer(from) <= layer(to));
    let upward: Vec<String> =
        upward.map(|(from, to)| format!("{} → {}", from.join("/"), to.join("/"))).collect();
    assert!(upward.is_empty(), "these imports go the wrong way:\n{}", upward.join("\n"));
}

#[test]
fn the_files_of_a_folder_import_one_another_without_circles() {
    // An import counts between the two entries of the innermost folder that holds both ends.
    let mut edges = BTreeSet::new();
    for (from, to) in Modules::read().imports() {
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let entry = |path: &ItemPath| {
            let name = path.get(shared).map_or("mod", String::as_str);
            format!("{}/{name}", path[..shared].join("/"))
        };
        if shared > 0 {
            edges.insert((entry(&from), entry(&to)));
        }
    }
    // An edge on a circle has one that leads to it, and one that it leads to.
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.1 == *from) && before.iter().any(|edge| edge.0 == *to)
        });
        if edges.len() == before.len() {
            break;
        }
    }
    let edges: Vec<String> = edges.iter().map(|(from, to)| format!("{from} → {to}")).collect();
    assert!(edges.is_empty(), "these imports form circles:\n{}", edges.join("\n"));
}
