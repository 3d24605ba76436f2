//! Helpers for the tests of projects that write WebAssembly.

use crate::diagnostics::render::escape;
use crate::diagnostics::{Diagnostic, Result};
use crate::tools::diff::diff;
use crate::tools::dis::stable::{self, NameFilter};
use crate::tools::dis::{Source, dropped_annotations};

/// A module, text or binary, in the stable format: text that is fit to be committed, since it does
/// not change when something unrelated is added or renumbered, nor with a new version of `wgc`.
///
/// With `insta`, a test is `insta::assert_snapshot!(wgc::snapshot(module)?)`. Sections that the text
/// leaves out, such as relocations, get a warning on standard error.
///
/// ```
/// let module = r#"(func (export "twice") (param i32) (result i32)
///                   (i32.add (local.get 0) (local.get 0)))"#;
/// let text = wgc::snapshot(module)?;
/// assert!(text.contains("(func $twice (param $p0 i32) (result i32)\n    local.get $p0\n"));
/// assert_eq!(text, wgc::snapshot(wgc::parse_str(module)?)?);
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the module is malformed, or is a component. It need not be valid.
pub fn snapshot(module: impl AsRef<[u8]>) -> Result<String> {
    stable_text(module.as_ref(), None)
}

/// As [`snapshot`], with only the items whose names `filter` accepts, so that a snapshot need not
/// hold a whole runtime. A name is the item's identifier in the stable text, without `$` and quotes.
///
/// ```
/// let module = "(func $rt.alloc) (func $app.main (call $rt.alloc))";
/// let text = wgc::snapshot_filtered(module, |name| name.starts_with("app."))?;
/// assert!(text.contains("call $rt.alloc") && !text.contains("(func $rt.alloc"));
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// As for [`snapshot`].
pub fn snapshot_filtered(
    module: impl AsRef<[u8]>,
    filter: impl Fn(&str) -> bool,
) -> Result<String> {
    stable_text(module.as_ref(), Some(&filter))
}

fn stable_text(source: &[u8], filter: Option<&NameFilter>) -> Result<String> {
    let module = match Source::read(source)? {
        Source::Parsed(module) => stable::normalised(*module),
        Source::Binary(binary) => stable::decode(&binary, true)?,
    };
    let (text, warnings) = stable::text_and_warnings(&module, false, filter);
    let dropped = dropped_annotations(source);
    warn(dropped.iter().flat_map(|dropped| &dropped.1).chain(&warnings));
    Ok(text)
}

/// A test's harness shows standard error when the test fails, or when it is asked to.
fn warn<'a>(warnings: impl IntoIterator<Item = &'a Diagnostic>) {
    warnings.into_iter().for_each(|warning| eprintln!("wgc: {}", escape(&warning.to_string())));
}

/// Asserts that two modules, each text or binary, mean the same by [`diff`](crate::diff()).
///
/// A failure shows the diff, or why a module could not be read. As with [`assert_eq!`], a message
/// may follow the two. The diff's [warnings](crate::Diff::warnings) go to standard error.
///
/// ```
/// let binary = wgc::parse_str("(func (drop (i32.const 0x10)))")?;
/// wgc::assert_wat_eq!(binary, "(module (func i32.const 16 drop))");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// ```should_panic
/// wgc::assert_wat_eq!("(memory 1)", "(memory 2)", "with {} pages", 2);
/// ```
#[macro_export]
macro_rules! assert_wat_eq {
    ($left:expr, $right:expr $(,)?) => {
        $crate::assert_same_module(&$left, &$right, ::core::option::Option::None)
    };
    ($left:expr, $right:expr, $($message:tt)+) => {
        $crate::assert_same_module(
            &$left,
            &$right,
            ::core::option::Option::Some(::core::format_args!($($message)+)),
        )
    };
}

/// What [`assert_wat_eq!`] expands to.
#[doc(hidden)]
#[track_caller]
pub fn assert_same_module(
    left: impl AsRef<[u8]>,
    right: impl AsRef<[u8]>,
    message: Option<std::fmt::Arguments<'_>>,
) {
    let problem = match diff(left, right).inspect(|diff| warn(diff.warnings())) {
        Ok(diff) if diff.is_empty() => return,
        Ok(diff) => format!("--- left\n+++ right\n{diff}"),
        Err(error) => error.to_string(),
    };
    let message = message.map(|message| format!(": {message}")).unwrap_or_default();
    panic!("assertion `left == right` failed for two modules{message}\n{problem}");
}
