//! Cuts the modules out of a `.wast` script. Our own token tree does it, since the `wast` crate
//! cannot read every script.

use std::path::Path;

use wgc::syntax::{Kind, Node, Tree};

/// What a script says of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Valid,
    /// With the script's message.
    Invalid(String),
    Malformed(String),
}

pub struct Case {
    /// The file and line.
    pub place: String,
    /// A whole text. Some are not UTF-8, on purpose.
    pub source: Vec<u8>,
    /// Whether it is `(module binary …)`.
    pub is_binary: bool,
    pub verdict: Verdict,
}

/// The folders of the official suite, each with the features that it assumes.
pub const SPEC_FOLDERS: [(&str, &str); 7] = [
    ("", "wasm3"),
    ("custom", "wasm3"),
    ("legacy", "wasm3,legacy-exceptions"),
    ("proposals/threads", "wasm3,threads"),
    ("proposals/wide-arithmetic", "wasm3,wide-arithmetic"),
    ("proposals/custom-page-sizes", "wasm3,custom-page-sizes"),
    ("proposals/custom-descriptors", "wasm3,custom-descriptors"),
];

/// The cases of the scripts that lie directly in `folder`.
pub fn cases_in(folder: &Path) -> Vec<Case> {
    let scripts = crate::inputs::files(folder, &[".wast"]);
    scripts
        .iter()
        .filter(|path| path.parent() == Some(folder))
        .flat_map(|path| cases(path))
        .collect()
}

pub fn cases(path: &Path) -> Vec<Case> {
    cases_of(&path.file_name().unwrap().to_string_lossy(), &std::fs::read_to_string(path).unwrap())
}

pub fn cases_of(name: &str, text: &str) -> Vec<Case> {
    let tree = Tree::parse(text).unwrap();
    let (mut line, mut counted) = (1, 0);
    let mut cases = Vec::new();
    for command in tree.roots().filter(|node| node.head().is_some()) {
        let start = command.span().range().start;
        line += text[counted..start].matches('\n').count();
        counted = start;
        let place = format!("{name}:{line}");
        let head = command.head().unwrap();
        let is_command = head.starts_with("assert_")
            || matches!(head, "module" | "register" | "invoke" | "get" | "thread" | "wait");
        if !is_command {
            // The script is one module, without `(module …)` around it.
            return vec![Case {
                place,
                source: text.into(),
                is_binary: false,
                verdict: Verdict::Valid,
            }];
        }
        let module = std::iter::once(command)
            .chain(command.children())
            .find(|node| node.head() == Some("module"));
        let message = || parts(command).last().unwrap().text().trim_matches('"').to_owned();
        let verdict = match head.trim_end_matches("_custom") {
            "assert_invalid" => Verdict::Invalid(message()),
            "assert_malformed" => Verdict::Malformed(message()),
            _ => Verdict::Valid,
        };
        cases.extend(module.and_then(source).map(|(source, is_binary)| Case {
            place,
            source,
            is_binary,
            verdict,
        }));
    }
    cases
}

/// A form's children, without comments.
pub fn parts(form: Node<'_>) -> Vec<Node<'_>> {
    form.children()
        .filter(|node| !matches!(node.kind(), Kind::LineComment | Kind::BlockComment))
        .collect()
}

/// A module's text, and whether it is a binary. `(module instance …)` has none.
pub fn source(module: Node) -> Option<(Vec<u8>, bool)> {
    let parts = parts(module);
    let has = |keyword| parts.iter().any(|part| part.text() == keyword);
    if has("instance") {
        None
    } else if has("quote") {
        let strings = parts.iter().filter(|part| part.kind() == Kind::String);
        Some((strings.map(|string| bytes_of(string.text())).collect::<Vec<_>>().join(&b' '), false))
    } else if has("definition") {
        Some((module.text().replacen("definition", "", 1).into(), has("binary")))
    } else {
        Some((module.text().into(), has("binary")))
    }
}

pub fn bytes_of(string: &str) -> Vec<u8> {
    wast::parser::parse::<&[u8]>(&buffer(string)).unwrap().to_vec()
}

pub fn buffer(text: &str) -> wast::parser::ParseBuffer<'_> {
    let mut lexer = wast::lexer::Lexer::new(text);
    lexer.allow_confusing_unicode(true);
    wast::parser::ParseBuffer::new_with_lexer(lexer).unwrap()
}

/// What the `wat` crate makes of a text, if it takes it. Its ban on confusing Unicode is lifted.
pub fn oracle_bytes(text: &str) -> Option<Vec<u8>> {
    wast::parser::parse::<wast::Wat>(&buffer(text)).ok()?.encode().ok()
}
