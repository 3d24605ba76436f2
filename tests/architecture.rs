//! The architecture page lists every module, and imports follow its order.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The row of each module in the page's first table.
fn rows() -> BTreeMap<&'static str, usize> {
    let page = include_str!("../book/src/architecture.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| module "));
    let names = |line: &'static str| line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
    (table.take_while(|line| !line.is_empty()).enumerate())
        .flat_map(|(row, line)| names(line).map(move |name| (name, row)))
        .collect()
}

/// The code in a file or below a folder, without comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first name of each path that starts at the crate's root.
fn imports(code: &str) -> impl Iterator<Item = &str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split_once('}').unwrap().0.split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
}

#[test]
fn imports_point_up_the_table_of_modules() {
    let (rows, mut seen) = (rows(), Vec::new());
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&module) {
            continue;
        }
        let row = rows.get(module).unwrap_or_else(|| panic!("the page lacks `{module}`"));
        for import in imports(&code(&path)) {
            assert!(
                rows.get(import).is_none_or(|other| other <= row),
                "`{module}` uses `{import}`"
            );
        }
        seen.push(module.to_owned());
    }
    assert!(seen.len() <= 12, "{seen:?}");
}
