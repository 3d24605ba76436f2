//! What must hold of the text of any binary that `wgc` makes. The external tests use this too.

use wasmparser::{Parser, Payload, Validator, WasmFeatures};
use wgc::{DisassembleOptions, FormatOptions};

pub fn dis(binary: &[u8], fold: bool, stable: bool) -> Result<String, String> {
    let mut options = DisassembleOptions::default();
    (options.fold, options.stable) = (fold, stable);
    wgc::disassemble(binary, &options).map_err(|error| error.to_string())
}

fn asm(text: &str) -> Result<Vec<u8>, String> {
    wgc::parse_str(text).map_err(|error| error.to_string())
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), String> {
    holds.then_some(()).ok_or(otherwise.to_owned())
}

/// The id and content of each section that is not custom, and of the names and branch hints.
fn sections(binary: &[u8]) -> Vec<(u8, &[u8])> {
    let payloads = Parser::new(0).parse_all(binary).map(Result::unwrap);
    let kept = payloads.filter(|payload| match payload {
        Payload::CustomSection(custom) => {
            matches!(custom.name(), "name" | "metadata.code.branch_hint")
        }
        _ => true,
    });
    let ranges = kept.filter_map(|payload| payload.as_section());
    ranges.map(|(id, range)| (id, &binary[range.start as usize..range.end as usize])).collect()
}

pub fn is_valid(binary: &[u8]) -> bool {
    Validator::new_with_features(WasmFeatures::all()).validate_all(binary).is_ok()
}

/// Flat and folded, the text is formatted and assembles to the same sections and names.
pub fn plain(binary: &[u8]) -> Result<(), String> {
    for fold in [false, true] {
        let text = dis(binary, fold, false)?;
        ensure(sections(&asm(&text)?) == sections(binary), &format!("changed, folded: {fold}"))?;
        let formatted = wgc::format(&text, &FormatOptions::default());
        ensure(formatted.is_ok_and(|formatted| formatted == text), "not formatted")?;
    }
    Ok(())
}

/// The stable text assembles to a module that is as valid, and has that stable text again.
pub fn stable(binary: &[u8]) -> Result<(), String> {
    let text = dis(binary, false, true)?;
    let again = asm(&text)?;
    ensure(asm(&dis(binary, true, true)?)? == again, "the folded stable text is another module")?;
    ensure(is_valid(&again) == is_valid(binary), "the stable text is not as valid")?;
    ensure(dis(&again, false, true)? == text, "the stable text changes a second time")
}

/// The lines that `new` adds, if it has all those of `old` in order.
pub fn added_lines<'a>(old: &str, new: &'a str) -> Option<Vec<&'a str>> {
    let mut old = old.lines().peekable();
    let added = new.lines().filter(|line| old.next_if_eq(line).is_none()).collect();
    old.next().is_none().then_some(added)
}

/// A type, a global and a function at the front of a valid module only add lines to its stable
/// text, with names and without. They are of the commonest kinds, so many modules have their twins.
pub fn additions(binary: &[u8]) -> Result<(), String> {
    if !is_valid(binary) {
        return Ok(());
    }
    // Here every reference is a name, so that inserting lines renumbers all items.
    let text = dis(binary, false, true)?;
    let mut lines: Vec<&str> = text.lines().collect();
    let last_import = lines.iter().rposition(|line| line.starts_with("  (import ")).unwrap_or(0);
    let items = "(global $added! (mut i32) (i32.const 0))
        (func $added! (param (ref $added!)) (global.set $added! (i32.const 1)))";
    lines.insert(last_import + 1, items);
    lines.insert(1, "(type $added! (struct (field i32)))");
    let binaries = [asm(&text)?, asm(&lines.join("\n"))?];
    for names in [true, false] {
        let mut options = DisassembleOptions::default();
        (options.stable, options.names) = (true, names);
        let [old, new] =
            binaries.each_ref().map(|binary| wgc::disassemble(binary, &options).unwrap());
        let count = added_lines(&old, &new).map(|added| added.len());
        ensure(count == Some(9), &format!("{count:?} lines are added, with names: {names}"))?;
    }
    Ok(())
}

/// Folding and unfolding prove their own result. Each must also reach a fixed point.
pub fn refolding(text: &str) -> Result<(), String> {
    let options = FormatOptions::default();
    let mut text = text.to_owned();
    for refold in [wgc::fold, wgc::unfold, wgc::fold] {
        let once = refold(&text, &options).map_err(|error| error.to_string())?;
        ensure(
            refold(&once, &options).is_ok_and(|twice| twice == once),
            "a second pass changes it",
        )?;
        text = once;
    }
    Ok(())
}

/// The lines that a diff adds or removes.
pub fn changed_lines(diff: &str) -> Vec<&str> {
    diff.lines().filter(|line| line.starts_with(['+', '-'])).collect()
}
