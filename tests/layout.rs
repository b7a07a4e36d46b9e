//! The library's top-level modules import each other one way, and none of them spells a flag.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each file of the library with its code, less comments and tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if ["bin", "properties", "tests"].contains(&name) {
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

/// The modules that each one names after `crate::`. An item that the root exports stands for its own module.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let lib = std::fs::read_to_string(root().join("lib.rs")).unwrap();
    let exports: Vec<Vec<&str>> =
        lib.split("\npub use ").skip(1).map(|rest| words(rest.split(';').next().unwrap()).collect()).collect();
    let module_of =
        |name: &str| exports.iter().find(|export| export.contains(&name)).map_or(name, |export| export[0]).to_owned();
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, code) in sources(&root()) {
        let own = words(path.strip_prefix(root()).unwrap().to_str().unwrap()).next().unwrap().to_owned();
        let named = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => words(list.split(';').next().unwrap()).collect(),
            None => Vec::from_iter(words(rest).next()),
        });
        imports.entry(own.clone()).or_default().extend(named.map(module_of).filter(|module| *module != own));
    }
    imports
}

/// What is left after taking away, again and again, each module that imports none of the others.
fn circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> BTreeMap<String, BTreeSet<String>> {
    loop {
        let left: BTreeSet<String> = imports.keys().cloned().collect();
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
fn modules_import_one_way() {
    let mut imports = imports();
    assert_eq!(circles(imports.clone()), BTreeMap::new());
    // The check sees a result that calls its own writer.
    imports.get_mut("filtration").unwrap().insert("export".to_owned());
    assert!(circles(imports).contains_key("export"));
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
