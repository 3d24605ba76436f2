//! The architecture page lists every module, imports follow its order, a type's methods are in its
//! own module, and the modules after `syntax` read text through its typed views.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The released methods that need a later module than their type has, each with how a call of it is
/// written. No module before the one with the `impl` may call them.
const LATE_METHODS: [(&str, &str, &str); 4] = [
    ("Tree", "parse", "Tree::parse("),
    ("Ast", "parse", "Ast::parse("),
    ("Project", "add_binary", ".add_binary("),
    ("Project", "fix", "project.fix("),
];

/// The tools after `syntax` that are about tokens: they lay them out, compare them or colour them.
const TOKEN_TOOLS: [&str; 5] = [
    "diagnostics/repair/passage.rs",
    "tools/format",
    "tools/script",
    "tools/fix/verify.rs",
    "ide/features/tokens.rs",
];

/// The row of each module in the page's first table.
fn rows() -> BTreeMap<&'static str, usize> {
    let page = include_str!("../book/src/architecture.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| module "));
    let names = |line: &'static str| line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
    (table.take_while(|line| !line.is_empty()).enumerate())
        .flat_map(|(row, line)| names(line).map(move |name| (name, row)))
        .collect()
}

/// A folder or file directly in `src/`.
struct Module {
    name: String,
    row: usize,
    /// Each file with its code, without comments.
    files: Vec<(PathBuf, String)>,
}

fn modules() -> Vec<Module> {
    let (rows, mut modules) = (rows(), Vec::new());
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if !["lib", "main", "run_main"].contains(&name.as_str()) {
            let row = *rows.get(name.as_str()).unwrap_or_else(|| panic!("the page lacks `{name}`"));
            modules.push(Module { name, row, files: files(&path) });
        }
    }
    modules
}

fn files(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//"));
    vec![(path.to_owned(), code.collect())]
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that starts at the crate's root.
fn imports(code: &str) -> impl Iterator<Item = &str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split_once('}').unwrap().0.split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| words(path).next())
}

/// Whether `code` takes `name` from another module than `module`.
fn is_imported(name: &str, code: &str, module: &str) -> bool {
    let mut uses = code.split("use crate::").skip(1).map(|rest| rest.split(';').next().unwrap());
    uses.any(|path| words(path).next() != Some(module) && words(path).any(|word| word == name))
}

fn is_defined(name: &str, code: &str) -> bool {
    code.match_indices(name).any(|(at, _)| {
        ["struct ", "enum ", "trait "].iter().any(|keyword| code[..at].ends_with(keyword))
            && words(&code[at..]).next() == Some(name)
    })
}

/// The type of each `impl` in `code` that belongs to another module, with the `impl`'s functions.
/// An `impl` that names one of the module's own traits or types, as `impl From<Own> for Other` does,
/// cannot be used without importing the module, and is left out.
fn foreign_impls<'a>(code: &'a str, module: &Module) -> Vec<(&'a str, Vec<&'a str>)> {
    let in_module = |test: &dyn Fn(&str) -> bool| module.files.iter().any(|(_, code)| test(code));
    let is_own = |name: &str| {
        !is_imported(name, code, &module.name) && in_module(&|code| is_defined(name, code))
    };
    let mut found = Vec::new();
    for (at, _) in code.match_indices("impl") {
        let indent = code[..at].rsplit('\n').next().unwrap();
        let rest = &code[at + "impl".len()..];
        if !indent.trim().is_empty() || !rest.starts_with([' ', '<']) {
            continue;
        }
        let (header, body) = rest.split_once('{').unwrap();
        let header = without_generics(header);
        let (trait_, target) = header.split_once(" for ").unwrap_or(("", header));
        let path = target.split('<').next().unwrap().trim();
        let Some(name) = words(path.rsplit("::").next().unwrap()).next() else { continue };
        let is_foreign = match imports(path).next() {
            Some(other) => other != module.name,
            None => !is_own(name) && in_module(&|code| is_imported(name, code, &module.name)),
        };
        if is_foreign && !words(trait_).any(is_own) {
            let body = body.split(&format!("\n{indent}}}")).next().unwrap();
            let functions = body.split("fn ").skip(1).filter_map(|rest| words(rest).next());
            found.push((name, functions.collect()));
        }
    }
    found
}

/// What follows the `<…>` at the start of an `impl`'s header.
fn without_generics(header: &str) -> &str {
    let mut depth = 0;
    header.trim_start_matches(|character| {
        let is_inside = depth > 0 || character == '<';
        depth += i32::from(character == '<') - i32::from(character == '>');
        is_inside
    })
}

#[test]
fn imports_point_up_the_table_of_modules() {
    let (rows, modules) = (rows(), modules());
    for module in &modules {
        for (path, code) in &module.files {
            for import in imports(code) {
                let is_earlier = rows.get(import).is_none_or(|&other| other <= module.row);
                assert!(is_earlier, "{} uses `{import}`", path.display());
            }
        }
    }
    assert!(modules.len() <= 14);
}

/// A method in a later module could be called from an earlier one with no import.
#[test]
fn methods_are_in_the_module_of_their_type() {
    let (modules, mut failures, mut late_count) = (modules(), Vec::new(), 0);
    for module in &modules {
        for (path, code) in &module.files {
            for (ty, functions) in foreign_impls(code, module) {
                for function in functions {
                    let late = LATE_METHODS.iter().find(|row| (row.0, row.1) == (ty, function));
                    let Some((.., call)) = late else {
                        failures.push(format!("{} has `{ty}::{function}`", path.display()));
                        continue;
                    };
                    late_count += 1;
                    let earlier = modules.iter().filter(|other| other.row < module.row);
                    let callers = earlier.flat_map(|it| &it.files).filter(|it| it.1.contains(call));
                    failures.extend(callers.map(|it| format!("{} has `{call}`", it.0.display())));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(late_count, LATE_METHODS.len(), "a listed method has moved");
}

/// The files of the modules after `syntax`, apart from [`TOKEN_TOOLS`].
fn users_of_typed_views() -> Vec<(PathBuf, String)> {
    let (syntax, src) = (rows()["syntax"], Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let later = modules().into_iter().filter(|module| module.row > syntax);
    let mut files: Vec<_> = later.flat_map(|module| module.files).collect();
    files.retain(|(path, _)| !TOKEN_TOOLS.iter().any(|tool| path.starts_with(src.join(tool))));
    assert!(!files.is_empty());
    files
}

/// The parts of `lex` that give the value of one literal, such as `lex::integer`, are allowed.
#[test]
fn only_token_tools_call_the_lexer() {
    const LEXER: [&str; 6] = [
        "Lexer",
        "tokens_from",
        "next_outside_annotations",
        "token_at",
        "token_start_at",
        "name_at",
    ];
    for (path, code) in users_of_typed_views() {
        let paths = code.split("lex::").skip(1).filter_map(|rest| rest.split([';', '(']).next());
        let call = paths.flat_map(words).find(|word| LEXER.contains(word));
        assert_eq!(call, None, "{} should use `syntax::nodes` or `Locator`", path.display());
    }
}

/// `Node::head` is the only way to a form's head as a string, and is for printing it.
#[test]
fn form_heads_are_not_compared_as_strings() {
    for (path, code) in users_of_typed_views() {
        let code: String = code.split_whitespace().collect();
        // This covers `==`, `!=`, `matches!` and `match`.
        let patterns = ["==", "!=", ",", "{"].map(|operator| format!(".head(){operator}Some(\""));
        let compares = patterns.iter().any(|pattern| code.contains(pattern));
        assert!(!compares, "{} should use `Node::keyword` or `Node::is`", path.display());
    }
}

/// Clippy refuses a wildcard arm under this attribute, so these are the places where a new kind of
/// immediate does not compile.
#[test]
fn the_page_lists_every_place_that_a_new_immediate_needs() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_exhaustive = |code: &str| code.contains("deny(clippy::wildcard_enum_match_arm)");
    let found = files(&source).into_iter().filter(|(_, code)| is_exhaustive(code));
    let mut found = Vec::from_iter(found.map(|(path, _)| path));

    let page = include_str!("../book/src/architecture.md");
    let row = page.lines().find(|line| line.starts_with("| a new kind of immediate")).unwrap();
    let named = row.split('`').skip(1).step_by(2).filter(|name| name.ends_with(".rs"));
    let mut listed = Vec::from_iter(named.map(|name| source.join(name)));
    found.sort();
    listed.sort();
    assert_eq!(listed, found);
}

#[test]
fn only_the_run_module_uses_the_engine() {
    for module in modules() {
        let uses_engine = module.files.iter().any(|(_, code)| code.contains("wasmtime::"));
        assert_eq!(uses_engine, module.name == "run", "{}", module.name);
    }
}
