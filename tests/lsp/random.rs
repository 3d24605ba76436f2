//! Random edits and extreme texts, with every request. Nothing may panic, hang or point outside
//! the text.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::editor::{Editor, each, modern};
use crate::queries::{binary, decode_tokens, sample};
use crate::text::Encoding;

const SAMPLES: [&str; 12] = [
    "broken",
    "completion",
    "errors",
    "hierarchies",
    "hover",
    "new-fields",
    "operands",
    "ranges",
    "refold",
    "signatures",
    "spaces",
    "unnamed",
];

/// What is typed, split at `|`.
const SCRAPS: &str = "(|)|(|)| |\n|\"|$|$\"é\"|;;|(;|;)|🦀|0|7|99999999999|-1|(@a|(@name \"x\")|end|else\
    |block $l|(if|(then|(loop|try|delegate 0|br 1|br_table 0 1|(func|(type|(sub 0|(rec|(struct\
    |(field|(param|(local $x|(ref null|struct.get 0|(call|local.get|(module|(import \"a\"|\\|\u{feff}";

const REQUEST_FAILED: i32 = -32803;

/// `WGC_LSP_SEEDS=500 cargo test --test lsp random` searches further.
#[test]
fn random_edits_and_requests() {
    let seeds = std::env::var("WGC_LSP_SEEDS").map_or(2, |count| count.parse().unwrap());
    for (seed, name) in (0..).zip(SAMPLES.repeat(seeds)) {
        eprintln!("seed {seed}, sample {name}");
        let mut random = Rng::with_seed(seed);
        let encoding = if random.bool() { Encoding::Utf8 } else { Encoding::Utf16 };
        let mut editor = Editor::start(if random.bool() { modern(encoding) } else { json!({}) });
        editor.open(&sample(name, if random.bool() { "\n" } else { "\r\n" }).0);
        for _ in 0..12 {
            let edited = edit(&mut editor, &mut random);
            let diagnostics = editor.diagnostics();
            assert_ranges_exist(&editor, &diagnostics.clone().into());
            assert_same_text(&editor, &diagnostics);
            let elsewhere = place(&editor, random.usize(..=editor.text.content.len()));
            for reply in
                ask_at(&mut editor, edited).into_iter().chain(ask_at(&mut editor, elsewhere))
            {
                assert_ranges_exist(&editor, &reply);
            }
            for reply in ask_about(&mut editor, edited.min(elsewhere), edited.max(elsewhere)) {
                assert_ranges_exist(&editor, &reply);
                if reply["data"].is_array() {
                    decode_tokens(&editor, &reply);
                }
            }
        }
    }
}

/// The nearest place for a cursor: not inside a character or a CRLF.
fn place(editor: &Editor, offset: usize) -> usize {
    let content = &editor.text.content;
    let offset = content.floor_char_boundary(offset);
    offset - usize::from(content[..offset].ends_with('\r'))
}

/// Types, deletes or pastes, and returns where the cursor ends up.
fn edit(editor: &mut Editor, random: &mut Rng) -> usize {
    let mut stretch = |most: usize| {
        let start = random.usize(..=editor.text.content.len());
        place(editor, start)..place(editor, start + random.usize(..=most))
    };
    let (replaced, copied) = (stretch(12), stretch(80));
    let scraps: Vec<&str> = SCRAPS.split('|').collect();
    let new = match random.u8(..4) {
        0 => String::new(),
        1 => editor.text.content[copied].to_owned(),
        2 => format!(" {} ", random.choice(scraps).unwrap()),
        _ => random.choice(scraps).unwrap().to_owned(),
    };
    let replaced = if random.bool() { replaced } else { replaced.start..replaced.start };
    editor.edit(replaced.clone(), &new);
    replaced.start + new.len()
}

/// The server's copy has not drifted from ours if it has the same errors in the same places.
fn assert_same_text(editor: &Editor, published: &[Value]) {
    let expected = wgc::check(&editor.text.content, &wgc::Options::default());
    let starts = expected.iter().map(|found| place(editor, found.span().range().start));
    let found = published.iter().map(|found| editor.text.offset(&found["range"]["start"]));
    assert_eq!(found.collect::<Vec<_>>(), starts.collect::<Vec<_>>());
}

fn assert_ranges_exist(editor: &Editor, reply: &Value) {
    match reply {
        Value::Object(range) if range.contains_key("start") => {
            let bytes = editor.text.bytes(reply);
            assert!(bytes.start <= bytes.end, "{reply}");
        }
        // Every item replaces the same range.
        Value::Object(list) if list.contains_key("items") => {
            assert_ranges_exist(editor, &reply["items"][0])
        }
        Value::Object(fields) => {
            fields.values().for_each(|field| assert_ranges_exist(editor, field))
        }
        Value::Array(items) => items.iter().for_each(|item| assert_ranges_exist(editor, item)),
        _ => {}
    }
}

/// A result, or null for a refusal with a reason. Any other error is a bug.
fn accepted(editor: &Editor, reply: Result<Value, Value>) -> Value {
    reply.unwrap_or_else(|error| {
        assert_eq!(error["code"], REQUEST_FAILED, "{error} in:\n{}", editor.text.content);
        Value::Null
    })
}

fn ask_all(editor: &mut Editor, methods: &str, params: &Value) -> Vec<Value> {
    let ask = |method| {
        let reply = editor.try_ask(method, params.clone());
        accepted(editor, reply)
    };
    methods.split_whitespace().map(ask).collect()
}

fn follow_up(editor: &mut Editor, method: &str, params: Value) -> Value {
    let reply = editor.request(method, params);
    accepted(editor, reply)
}

/// Every request that takes a position, and those that follow from them.
fn ask_at(editor: &mut Editor, cursor: usize) -> Vec<Value> {
    let position = editor.text.position(cursor);
    let params = json!({"position": position, "positions": [position], "newName": "renamed"});
    let methods = "hover definition declaration typeDefinition documentHighlight prepareRename \
        implementation completion signatureHelp selectionRange";
    let mut replies = ask_all(editor, methods, &params);
    let context = json!({"includeDeclaration": true});
    replies.push(editor.ask("references", json!({"position": position, "context": context})));
    for (prepare, methods) in [
        ("prepareCallHierarchy", ["callHierarchy/incomingCalls", "callHierarchy/outgoingCalls"]),
        ("prepareTypeHierarchy", ["typeHierarchy/supertypes", "typeHierarchy/subtypes"]),
    ] {
        for item in each(&editor.ask_at(prepare, cursor)) {
            replies.extend(methods.map(|method| follow_up(editor, method, json!({"item": item}))));
        }
    }
    replies.extend(ask_all(editor, "rename", &params));
    replies
}

/// Every request that takes a range, or the whole document.
fn ask_about(editor: &mut Editor, start: usize, end: usize) -> Vec<Value> {
    let params = json!({
        "range": editor.text.range(start..end),
        "options": {"tabSize": 2, "insertSpaces": true},
        "context": {"diagnostics": []},
    });
    let methods = "formatting rangeFormatting documentSymbol foldingRange semanticTokens/full \
        semanticTokens/range inlayHint codeLens codeAction";
    let mut replies = ask_all(editor, methods, &params);
    let actions = replies.last().unwrap().clone();
    let unresolved = each(&actions).filter(|action| action.get("data").is_some());
    replies
        .extend(unresolved.map(|action| follow_up(editor, "codeAction/resolve", action.clone())));
    replies
}

#[test]
fn no_rename_anywhere_changes_the_binary() {
    for name in ["spaces", "unnamed", "hierarchies"] {
        let (content, _) = sample(name, "\n");
        let expected = Some(binary(&content).unwrap());
        let mut editor = Editor::with(&content);
        for (gap, _) in content.match_indices([' ', '(']) {
            // Each name is taken somewhere in these samples.
            for new_name in ["new", "outer", "x"] {
                let params =
                    json!({"position": editor.text.position(gap + 1), "newName": new_name});
                for edit in
                    ask_all(&mut editor, "rename", &params).iter().filter(|edit| !edit.is_null())
                {
                    let renamed = editor.edited(edit);
                    assert_eq!(binary(&renamed), expected, "{renamed}");
                }
            }
        }
    }
}

#[test]
fn deep_nesting_takes_every_request() {
    const DEPTH: usize = 50_000;
    let opening = format!("(func (block $out {}(br $out", "(block (br $out)".repeat(DEPTH));
    let mut editor = Editor::start(modern(Encoding::Utf8));
    editor.open(&format!("{opening}{}", ")".repeat(DEPTH + 3)));
    ask_at(&mut editor, opening.len());
    assert_eq!(each(&editor.ask_at("documentHighlight", opening.len())).count(), DEPTH + 2);
    for method in ["foldingRange", "documentSymbol"] {
        editor.ask(method, json!({}));
    }
}
