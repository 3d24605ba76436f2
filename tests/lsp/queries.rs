//! Each feature on a sample from `data/`, in which `‸` marks the cursors.
//!
//! Every sample holds text beyond ASCII, and must give the same snapshot with LF and CRLF, and
//! with positions in UTF-16 and UTF-8.

use std::collections::HashSet;
use std::fs;

use serde_json::{Value, json};

use crate::editor::{Editor, each, modern, string};
use crate::text::Encoding;

const CURSOR: char = '‸';

/// A sample without its marks, and where they stood.
pub fn sample(name: &str, line_end: &str) -> (String, Vec<usize>) {
    let path = format!("{}/tests/lsp/data/{name}.wat", env!("CARGO_MANIFEST_DIR"));
    let marked = fs::read_to_string(path).unwrap().replace('\n', line_end);
    let marks = marked.match_indices(CURSOR).enumerate();
    let cursors = marks.map(|(earlier, (at, _))| at - earlier * CURSOR.len_utf8()).collect();
    (marked.replace(CURSOR, ""), cursors)
}

fn check(snapshot: &str, name: &str, report: impl Fn(&mut Editor, &[usize]) -> Vec<String>) {
    let run = |encoding, line_end| {
        let (content, cursors) = sample(name, line_end);
        assert!(!content.is_ascii());
        let mut editor = Editor::start(modern(encoding));
        assert_eq!(editor.text.encoding, encoding);
        editor.open(&content);
        report(&mut editor, &cursors).join("\n")
    };
    let expected = run(Encoding::Utf16, "\n");
    assert_eq!(run(Encoding::Utf16, "\r\n"), expected);
    assert_eq!(run(Encoding::Utf8, "\r\n"), expected);

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/lsp");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(snapshot, expected));
}

/// Shows each cursor in its line, and below it what `report` finds there.
fn check_cursors(snapshot: &str, name: &str, report: impl Fn(&mut Editor, usize) -> Vec<String>) {
    check(snapshot, name, |editor, cursors| {
        let mut lines = Vec::new();
        for &cursor in cursors {
            let (before, after) = editor.text.content.split_at(cursor);
            let (before, after) = (before.rsplit('\n').next().unwrap(), after.lines().next());
            let marked = format!("{before}{CURSOR}{}", after.unwrap_or_default());
            lines.push(format!("{}: {}", editor.text.line(cursor), marked.trim()));
            lines.extend(report(editor, cursor).iter().map(|line| format!("    {line}")));
        }
        lines
    });
}

/// The lines of `new` that the editor's text does not have.
fn changed_lines(editor: &Editor, new: &str) -> Vec<String> {
    assert_eq!(new.contains('\r'), editor.text.content.contains('\r'));
    assert!(!new.contains('\r') || new.matches('\n').count() == new.matches("\r\n").count());
    let old: HashSet<&str> = editor.text.content.lines().collect();
    new.lines().filter(|line| !old.contains(line)).map(|line| format!("+ {line}")).collect()
}

#[test]
fn diagnostics() {
    check("diagnostics", "errors", |editor, _| {
        let mut lines = Vec::new();
        for found in editor.diagnostics() {
            let (code, place) = (string(&found["code"]), editor.text.show(&found["range"]));
            // The words belong to the validator, and are tested there.
            assert!(!string(&found["message"]).is_empty());
            lines.push(format!(
                "{code}, severity {}, tags {}: {place}",
                found["severity"], found["tags"]
            ));
            lines.extend(each(&found["relatedInformation"]).map(|related| {
                format!("    see {}", editor.text.show(&related["location"]["range"]))
            }));
        }
        lines
    });
}

fn code_actions(editor: &mut Editor, cursor: usize) -> Vec<String> {
    let params =
        json!({"range": editor.text.range(cursor..cursor), "context": {"diagnostics": []}});
    let mut lines = Vec::new();
    for action in each(&editor.ask("codeAction", params)) {
        let preferred = if action["isPreferred"] == true { ", preferred" } else { "" };
        lines.push(format!("{}{preferred}", string(&action["kind"])));
        let resolved = match action.get("edit") {
            Some(_) => Ok(action.clone()),
            None => editor.request("codeAction/resolve", action.clone()),
        };
        match resolved {
            Ok(action) => lines.extend(changed_lines(editor, &editor.edited(&action["edit"]))),
            Err(error) => lines.push(format!("refused: {}", string(&error["message"]))),
        }
    }
    lines
}

#[test]
fn fixes() {
    check_cursors("fixes", "errors", code_actions);
}

/// Shows what the first quick fix changes, and the errors that remain after the fix.
#[test]
fn a_new_field_reaches_every_subtype_and_allocation() {
    check_cursors("new-fields", "new-fields", |editor, cursor| {
        let params = json!({"range": editor.text.range(cursor..cursor), "context": {}});
        let fix = &editor.ask("codeAction", params)[0];
        let (old, new) = (editor.text.content.clone(), editor.edited(&fix["edit"]));
        let mut lines = vec![string(&fix["title"]).to_owned()];
        lines.extend(changed_lines(editor, &new));
        let errors = |text: &str| {
            let all = wgc::check(text, &wgc::Options::default()).into_iter();
            all.filter(|found| found.severity() == wgc::Severity::Error).count()
        };
        lines.push(format!("errors: {} fewer", errors(&old) - errors(&new)));
        lines
    });
}

#[test]
fn fold_and_unfold() {
    check_cursors("refold", "refold", code_actions);
}

#[test]
fn hover() {
    check_cursors("hover", "hover", |editor, cursor| {
        let hover = editor.ask_at("hover", cursor);
        let range = hover.get("range").map(|range| editor.text.show(range));
        let lines = string(&hover["contents"]["value"]).lines().filter(|line| !line.is_empty());
        range.into_iter().chain(lines.map(str::to_owned)).collect()
    });
}

fn navigation(editor: &mut Editor, cursor: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for method in ["definition", "typeDefinition"] {
        let target = editor.ask_at(method, cursor);
        lines.extend(target.get("range").map(|at| format!("{method}: {}", editor.text.show(at))));
    }
    assert_eq!(editor.ask_at("declaration", cursor), editor.ask_at("definition", cursor));

    let highlights = editor.ask_at("documentHighlight", cursor);
    for include_declaration in [true, false] {
        let context = json!({"includeDeclaration": include_declaration});
        let position = editor.text.position(cursor);
        let references =
            editor.ask("references", json!({"position": position, "context": context}));
        let expected = each(&highlights).filter(|found| include_declaration || found["kind"] != 1);
        assert!(each(&references).map(|at| &at["range"]).eq(expected.map(|at| &at["range"])));
    }
    let show = |found: &Value| {
        let role = ["declared ", "", "written "][found["kind"].as_u64().unwrap() as usize - 1];
        format!("{role}{}", editor.text.show(&found["range"]))
    };
    lines.push(format!("occurs: [{}]", each(&highlights).map(show).collect::<Vec<_>>().join(", ")));
    lines
}

#[test]
fn navigation_in_every_index_space() {
    check_cursors("navigation", "spaces", navigation);
}

#[test]
fn navigation_in_text_with_errors() {
    check_cursors("navigation-with-errors", "broken", navigation);
}

fn rename(editor: &mut Editor, cursor: usize) -> Vec<String> {
    let position = editor.text.position(cursor);
    let prepared = editor.try_ask("prepareRename", json!({"position": position}));
    match editor.try_ask("rename", json!({"position": position, "newName": "new"})) {
        Ok(Value::Null) => vec![format!("nothing: {}", prepared.unwrap())],
        Ok(edit) => {
            let prepared = editor.text.bytes(&prepared.unwrap()["range"]);
            assert!(prepared.start <= cursor && cursor <= prepared.end);
            let renamed = editor.edited(&edit);
            assert_eq!(binary(&renamed), binary(&editor.text.content), "{renamed}");
            changed_lines(editor, &renamed)
        }
        Err(error) => vec![format!("refused: {}", string(&error["message"]))],
    }
}

/// What no rename may change; `None` for a text with errors.
pub fn binary(text: &str) -> Option<Vec<u8>> {
    let mut options = wgc::Options::default();
    options.names = false;
    wgc::assemble(text, &options).ok().map(|assembly| assembly.binary)
}

#[test]
fn rename_in_every_index_space() {
    assert!(binary(&sample("spaces", "\n").0).is_some());
    check_cursors("rename", "spaces", rename);
}

#[test]
fn rename_gives_first_names_and_refuses_clashes() {
    assert!(binary(&sample("unnamed", "\n").0).is_some());
    check_cursors("rename-unnamed", "unnamed", rename);
}

#[test]
fn rename_in_text_with_errors() {
    check_cursors("rename-with-errors", "broken", rename);
}

#[test]
fn completion() {
    check_cursors("completion", "completion", |editor, cursor| {
        let reply = editor.ask_at("completion", cursor);
        let items: Vec<&Value> = each(reply.get("items").unwrap_or(&reply)).collect();
        let (instructions, others): (Vec<&Value>, Vec<&Value>) =
            items.iter().partition(|item| item["kind"] == 24);
        let has = |name: &str| instructions.iter().any(|item| item["label"] == name);
        let mut labels: Vec<&str> = others.iter().map(|item| string(&item["label"])).collect();
        labels.extend((has("else") && !has("end")).then_some("else"));
        labels.extend(
            has("i32.const").then(|| if has("drop") { "INSTRUCTIONS" } else { "CONSTANTS" }),
        );
        let replaced = items.first().map(|item| editor.text.show(&item["textEdit"]["range"]));
        replaced.map(|range| format!("for {range}: {}", labels.join(" "))).into_iter().collect()
    });
}

#[test]
fn signature_help() {
    check_cursors("signature-help", "signatures", |editor, cursor| {
        let help = editor.ask_at("signatureHelp", cursor);
        let show = |signature: &Value| {
            let mut label: Vec<u16> = string(&signature["label"]).encode_utf16().collect();
            let active = help["activeParameter"].as_u64();
            if let Some(active) = active.and_then(|at| signature["parameters"].get(at as usize)) {
                for (end, mark) in [(1, '»'), (0, '«')] {
                    label.insert(active["label"][end].as_u64().unwrap() as usize, mark as u16);
                }
            }
            String::from_utf16(&label).unwrap()
        };
        each(&help["signatures"]).map(show).collect()
    });
}

fn entry(editor: &Editor, symbol: &Value) -> String {
    let (name, kind, detail) =
        (string(&symbol["name"]), &symbol["kind"], string(&symbol["detail"]));
    let [whole, anchor] = ["range", "selectionRange"].map(|key| editor.text.bytes(&symbol[key]));
    assert!(whole.start <= anchor.start && anchor.end <= whole.end);
    let place = editor.text.show(&symbol["selectionRange"]);
    format!("{name}, kind {kind}, at {place}: {detail}").trim_end().to_owned()
}

#[test]
fn document_symbols() {
    check("symbols", "spaces", |editor, _| {
        let symbols = editor.ask("documentSymbol", json!({}));
        let with_children = |symbol| {
            let children = each(Value::get(symbol, "children").unwrap_or(&Value::Null));
            let children = children.map(|child| format!("    {}", entry(editor, child)));
            [entry(editor, symbol)].into_iter().chain(children)
        };
        each(&symbols).flat_map(with_children).collect()
    });
}

#[test]
fn hierarchies() {
    let directions = [
        ("prepareCallHierarchy", "callHierarchy/incomingCalls"),
        ("prepareCallHierarchy", "callHierarchy/outgoingCalls"),
        ("prepareTypeHierarchy", "typeHierarchy/supertypes"),
        ("prepareTypeHierarchy", "typeHierarchy/subtypes"),
    ];
    check_cursors("hierarchies", "hierarchies", |editor, cursor| {
        let mut lines = Vec::new();
        for (prepare, method) in directions {
            for item in each(&editor.ask_at(prepare, cursor)) {
                lines.push(format!("{method} of {}", string(&item["name"])));
                for found in each(&editor.request(method, json!({"item": item})).unwrap()) {
                    let other = found.get("from").or(found.get("to")).unwrap_or(found);
                    lines.push(format!("    {}", entry(editor, other)));
                    let calls = each(&found["fromRanges"]).map(|call| editor.text.show(call));
                    lines.extend(calls.map(|call| format!("        {call}")));
                }
            }
        }
        lines
    });
}

#[test]
fn folding_ranges() {
    check("folding-ranges", "ranges", |editor, _| {
        let ranges = editor.ask("foldingRange", json!({}));
        let show = |range: &Value| {
            let [start, end] = ["startLine", "endLine"].map(|key| range[key].as_u64().unwrap() + 1);
            let first = editor.text.content.lines().nth(start as usize - 1).unwrap().trim();
            format!("{start}-{end} {}: {first}", range["kind"].as_str().unwrap_or("code"))
        };
        each(&ranges).map(show).collect()
    });
}

#[test]
fn selection_ranges() {
    check_cursors("selection-ranges", "ranges", |editor, cursor| {
        let reply =
            editor.ask("selectionRange", json!({"positions": [editor.text.position(cursor)]}));
        let steps = std::iter::successors(reply.get(0), |step| step.get("parent"));
        steps.map(|step| editor.text.show(&step["range"])).collect()
    });
}

#[test]
fn index_hints() {
    check("inlay-hints", "spaces", inlay_hints);
}

#[test]
fn operand_and_stack_hints() {
    check("inlay-hints-operands", "operands", inlay_hints);
}

fn inlay_hints(editor: &mut Editor, _: &[usize]) -> Vec<String> {
    let hints = editor.ask("inlayHint", json!({"range": editor.text.whole()}));
    let as_edit = |hint: &Value| {
        let range = json!({"start": hint["position"], "end": hint["position"]});
        json!({"range": range, "newText": format!("⟨{}⟩", string(&hint["label"]))})
    };
    let mut hints = Vec::from_iter(each(&hints));
    hints.sort_by_key(|hint| editor.text.offset(&hint["position"]));
    changed_lines(editor, &editor.text.edited(&hints.into_iter().map(as_edit).collect()))
}

/// Each token with its class and modifiers.
pub fn decode_tokens(editor: &Editor, reply: &Value) -> Vec<String> {
    let legend = &editor.server_capabilities["semanticTokensProvider"]["legend"];
    let numbers: Vec<u64> = each(&reply["data"]).map(|number| number.as_u64().unwrap()).collect();
    let (mut line, mut column) = (0, 0);
    let decode = |&[down, right, length, class, bits]: &[u64; 5]| {
        (line, column) = (line + down, if down == 0 { column + right } else { right });
        let at = |column| json!({"line": line, "character": column});
        let place = editor.text.show(&json!({"start": at(column), "end": at(column + length)}));
        let modifiers =
            (0..).zip(each(&legend["tokenModifiers"])).filter(|(bit, _)| bits >> bit & 1 == 1);
        let modifiers: String = modifiers.map(|(_, name)| format!(" {}", string(name))).collect();
        format!("{place} {}{modifiers}", string(&legend["tokenTypes"][class as usize]))
    };
    numbers.as_chunks().0.iter().map(decode).collect()
}

#[test]
fn semantic_tokens() {
    check("semantic-tokens", "tokens", |editor, cursors| {
        let all = editor.ask("semanticTokens/full", json!({}));
        let range = editor.text.range(cursors[0]..cursors[1]);
        let some = editor.ask("semanticTokens/range", json!({"range": range}));
        let heading = vec!["\nwithin the marks:".to_owned()];
        [decode_tokens(editor, &all), heading, decode_tokens(editor, &some)].concat()
    });
}
