//! The library's layers import each other one way, and none of them spells a flag.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each file of the library with its code, less comments and tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if ["command", "main", "properties", "tests"].contains(&name) {
        return Vec::new();
    }
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let text =
        if path.extension() == Some("rs".as_ref()) { std::fs::read_to_string(path).unwrap() } else { return vec![] };
    let code =
        text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim_start().starts_with("//"));
    vec![(path.to_owned(), code.collect::<Vec<_>>().join("\n"))]
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Each layer may import only those before it.
const LAYERS: [&str; 7] = ["base", "data", "io", "boxes", "topology", "analysis", "output"];

/// A layer, and a module within it.
type Module = (String, String);

fn module(path: &str) -> Option<Module> {
    let mut names = words(path);
    Some((names.next()?.to_owned(), names.next()?.to_owned()))
}

/// The modules that each one names after `crate::`.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, code) in sources(&root()) {
        let own = module(path.strip_prefix(root()).unwrap().to_str().unwrap()).unwrap();
        let named = code.split("crate::").skip(1).filter_map(module);
        imports.entry(own.clone()).or_default().extend(named.filter(|module| *module != own));
    }
    imports.retain(|own, _| own.0 != "lib");
    imports
}

/// What is left after taking away, again and again, each module that imports none of the others.
fn circles(mut imports: BTreeMap<Module, BTreeSet<Module>>) -> BTreeMap<Module, BTreeSet<Module>> {
    loop {
        let left: BTreeSet<Module> = imports.keys().cloned().collect();
        imports.retain(|_, used| {
            used.retain(|module| left.contains(module));
            !used.is_empty()
        });
        if imports.len() == left.len() {
            return imports;
        }
    }
}

#[test]
fn each_layer_imports_only_earlier_ones() {
    let rank = |module: &Module| LAYERS.iter().position(|layer| *layer == module.0);
    for (own, used) in imports() {
        for module in used {
            // What the root exports has no rank, and would hide the layer that it comes from.
            assert!(rank(&module).is_some() && rank(&module) <= rank(&own), "{own:?} imports {module:?}");
        }
    }
}

#[test]
fn the_modules_of_a_layer_import_one_way() {
    let mut imports = imports();
    // The readers are one module, whose files share their helpers.
    imports.retain(|own, _| own.0 != "io");
    assert_eq!(circles(imports.clone()), BTreeMap::new());
    // The check sees a page that calls its own writer.
    let [report, export] = ["output::report", "output::export"].map(|path| module(path).unwrap());
    imports.get_mut(&report).unwrap().insert(export.clone());
    assert!(circles(imports).contains_key(&export));
}

#[test]
fn the_library_spells_no_flag() {
    let is_flag = |word: &str| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
    for (path, code) in sources(&root()) {
        // `var(--ink)` and `--ink:` are CSS, and `--datatype` starts a file for RIVET.
        let words = code.split([' ', '"', '\n']).filter(|word| !word.contains(':') && !word.starts_with("--datatype"));
        assert_eq!(words.filter(|word| is_flag(word)).collect::<Vec<_>>(), [""; 0], "{}", path.display());
    }
}
