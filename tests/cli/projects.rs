//! Modules in several files, conditional text and links, from `wgc.toml` and from flags.

use crate::binary_of;
use crate::sandbox::Sandbox;

fn case(name: &str) -> Sandbox {
    Sandbox::copy_of(format!("{}/tests/cli/projects/{name}", env!("CARGO_MANIFEST_DIR")))
}

/// `file:line` of each object in `list`.
fn places(list: &[serde_json::Value]) -> Vec<String> {
    let file = |it: &serde_json::Value| it["file"].as_str().unwrap().replace('\\', "/");
    list.iter().map(|it| format!("{}:{}", file(it), it["line"])).collect()
}

const PARTS: [&str; 4] = ["head.wat", "src/10-cell.wat", "src/20-main.wat", "tail.wat"];

#[test]
fn parts_are_one_module_and_formatted() {
    let sandbox = case("parts");
    let expected = binary_of(&PARTS.map(|part| sandbox.text(part)).concat());
    sandbox.run("asm").exits(0).says("built 1 module: build");
    assert_eq!(sandbox.bytes("build/app.wasm"), expected);
    sandbox.run("check").exits(0).says("checked 1 module in 4 files");
    for command in
        ["check src/20-main.wat", "check .", "fmt --check", "fmt --check .", "fix --check tail.wat"]
    {
        sandbox.run(command).exits(0).is_silent();
    }

    std::fs::remove_file(sandbox.path("wgc.toml")).unwrap();
    for command in ["check --join", "fmt --check --join", "fix --join", "asm -o out.wasm"] {
        sandbox.run(&format!("{command} {}", PARTS.join(" "))).exits(0).is_silent();
    }
    assert_eq!(sandbox.bytes("out.wasm"), expected);
    sandbox.run("asm head.wat tail.wat").exits(2).says("-o OUT");
    sandbox.run("asm head.wat tail.wat -o tail.wat").exits(2).says("would be overwritten");
    sandbox.run("check").exits(2).says("no `wgc.toml`");
}

#[test]
fn the_project_is_found_from_a_folder_below_it() {
    let sandbox = case("parts");
    sandbox.write("src/30-bad.wat", "(global $step i32 (i32.const 0))");
    let mut command = sandbox.command("check --message-format json");
    let errors = crate::sandbox::Run::of(command.current_dir(sandbox.path("src"))).exits(1).json();
    assert_eq!(places(errors[0]["labels"].as_array().unwrap()), ["30-bad.wat:1", "20-main.wat:1"]);
}

#[test]
fn check_tries_every_value_and_asm_takes_the_first() {
    let sandbox = case("conditional");
    for command in ["check", "check words.wat"] {
        let errors = sandbox.run(&format!("{command} --message-format json")).exits(1).json();
        assert_eq!(places(&errors), ["words.wat:11"]);
        assert!(errors[0]["notes"].to_string().contains("only when `wide` is true"));
    }
    sandbox.run("check -D wide=false").exits(0);
    sandbox.run("asm").exits(0);
    sandbox.run("asm -D wide").exits(1).says("built 0 of 1 module");
    sandbox.run("asm -D wdie").exits(0).says("no condition tests `wdie`");
    sandbox.run("asm words.wat").exits(0).is_silent();
    assert_eq!(sandbox.bytes("words.wasm"), sandbox.bytes("build/words.wasm"));
}

#[test]
fn flags_turn_the_annotations_on() {
    let sandbox = Sandbox::new();
    let run = sandbox.run_with_stdin("asm - --expand", r#"(global i32 (@char "a"))"#).exits(0);
    assert_eq!(run.0.stdout, binary_of("(global i32 (i32.const 97))"));
    let text = r#"(@if (and $on (= $mode "a=b")) (@then (memory 1)))"#;
    let run = sandbox.run_with_stdin("asm - -D on -Dmode=a=b", text).exits(0);
    assert_eq!(run.0.stdout, binary_of("(memory 1)"));
    sandbox.run_with_stdin("check - -D on", text).exits(1).says("unknown variable `mode`");
}

#[test]
fn imports_are_held_against_exports_in_text_or_binary() {
    let sandbox = case("linked");
    let check = |command: &str, exporter: &str| {
        let errors = sandbox.run(&format!("{command} --message-format json")).exits(1).json();
        assert_eq!(places(&errors), ["app.wat:3", "app.wat:4"]);
        let message = errors[0]["message"].as_str().unwrap();
        assert!(message.ends_with("field `$tail` of `$list` is mutable only in `lists`"));
        assert_eq!(errors[0]["labels"][3]["file"], exporter);
        let edit = &errors[1]["fixes"][0]["edits"][0];
        assert_eq!([&edit["file"], &edit["text"]], ["app.wat", "\"length\""]);
    };
    check("check", "lists.wat");
    check("check app.wat", "lists.wat");
    sandbox.run("check lists.wat").exits(0).is_silent();
    sandbox.run("asm lists.wat").exits(0);
    check("check --link app.wat lists.wasm", "lists.wasm");
    sandbox.run("check --link lists.wat lists.wasm").exits(2).says("two modules have the name");

    sandbox.write("wgc.toml", "[[module]]\neach = ['app.wat', '*.wasm']\noutput = 'out'");
    check("check", "lists.wasm");
    sandbox.run("asm").exits(0).says("built 2 modules");
    assert_eq!(sandbox.bytes("out/lists.wasm"), sandbox.bytes("lists.wasm"));
    sandbox.write("bad.wasm", binary_of(crate::INVALID));
    let errors = sandbox.run("check bad.wasm --message-format json").exits(1).json();
    assert!(errors.len() == 1 && errors[0]["offset"].is_number(), "{errors:?}");
}

#[test]
fn a_module_with_errors_leaves_its_old_output_alone() {
    let sandbox = case("linked");
    sandbox.write("build/app.wasm", "old");
    for bad in [&b"(func (call $none))"[..], b"(data \"\xff\")"] {
        sandbox.write("app.wat", bad);
        sandbox.run("asm").exits(1).says("built 1 of 2 modules");
        assert_eq!(sandbox.text("build/app.wasm"), "old");
        assert_eq!(sandbox.bytes("build/lists.wasm"), binary_of(&sandbox.text("lists.wat")));
    }
    sandbox.run("asm -o one.wasm").exits(2).says("the project has 2 modules");
}

#[test]
fn patterns_give_files_by_name_and_none_twice() {
    let sandbox = Sandbox::with(&[(
        "wgc.toml",
        "[[module]]\nname = 'm'\nparts = ['z.wat', '*.wat', 'd/**/*.wat', '[ab].wat', 'a.wat']",
    )]);
    let files = ["z.wat", "b.wat", "c.wat", "d/e/f.wat", "d/g.wat", "a.wat"];
    let field = |file: &str| format!("(data {file:?})");
    files
        .iter()
        .chain(&[".hidden.wat", "d/.git/h.wat"])
        .for_each(|file| sandbox.write(file, field(file)));
    sandbox.run("asm").exits(0);
    assert_eq!(
        sandbox.bytes("m.wasm"),
        binary_of(&format!("(module $m {})", files.map(field).concat()))
    );
}

#[test]
fn bad_settings_get_a_located_error_and_nothing_is_written() {
    for (settings, place, words) in [
        ("each = 'none/*.wat'", "wgc.toml:4", "matches no file"),
        ("each = '[a.wat'", "wgc.toml:4", "bad pattern"),
        ("name = 'b'\nparts = ['b.wat', 'none.wat']", "wgc.toml:5", "no file `none.wat`"),
        ("name = 'b'\nparts = ['b.wat', './b.wat']", "wgc.toml:5", "listed twice"),
        ("name = 'b'\nparts = []", "wgc.toml:5", "at least one file"),
        ("name = 'a'\nparts = ['b.wat']", "wgc.toml:4", "two modules have the name `a`"),
        (
            "name = 'b'\nparts = ['b.wat']\noutput = 'x/../a.wasm'",
            "wgc.toml:6",
            "two modules have the output",
        ),
        ("name = 'b'\nparts = ['b.wat']\noutput = './a.wat'", "wgc.toml:6", "is an input"),
        ("name = 'b'\nparts = ['b.wat']\noutput = 'wgc.toml'", "wgc.toml:6", "is an input"),
        ("parts = ['b.wat']", "wgc.toml:3", "needs a `name`"),
        ("name = 'b'", "wgc.toml:3", "either `parts` or `each`"),
        ("each = 'b.wat'\nouptut = 'x'", "wgc.toml:5", "unknown key"),
        ("each = 'b.wat'\n[define]\nx = [true, '1.0.0']", "wgc.toml:6", "all versions"),
        ("each = 'b.wat'\n[define]\nx = 3", "wgc.toml:6", "a value is"),
        ("each = 'b.wat'\n[define]", "b.wat:1", "unknown variable `x`"),
        ("each = 'b.wat'\n[define]\nx = '1.0.0'", "b.wat:1", "cannot be compared"),
    ] {
        let settings = format!("[[module]]\neach = 'a.wat'\n[[module]]\n{settings}");
        let files = [
            ("a.wat", "(module)"),
            ("b.wat", "(@if (= $x \"\") (@then))"),
            ("wgc.toml", &settings),
        ];
        let sandbox = Sandbox::with(&files);
        for command in ["asm", "check"] {
            sandbox
                .run(command)
                .exits(if place.starts_with("wgc") { 2 } else { 1 })
                .says(place)
                .says(words);
        }
        assert_eq!(sandbox.names(), files.map(|(name, _)| name));
    }
}

#[test]
fn a_part_of_two_modules_is_reported_once() {
    let sandbox = Sandbox::with(&[
        (
            "wgc.toml",
            "module = [{name = 'a', parts = ['types.wat', 'a.wat']}, {name = 'b', parts = ['types.wat', 'b.wat']}]",
        ),
        ("types.wat", "(type $used (struct))\n(type $unused (array i8))"),
        ("a.wat", "(global (ref null $used) (ref.null none))"),
        ("b.wat", ""),
    ]);
    for command in ["check", "check b.wat"] {
        let warnings = sandbox.run(&format!("{command} --message-format json")).exits(0).json();
        assert_eq!(places(&warnings), ["types.wat:2"]);
    }
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// A repair in each of two parts that are saved in different ways.
fn old_parts() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("wgc.toml", "[[module]]\nname = 'm'\nparts = ['a.wat', 'z/b.wat']"),
        (
            "a.wat",
            "(func $f (param i32)\n  (drop (get_local 0)) (drop (ref.func $f))) ;; no line end",
        ),
    ]);
    sandbox.write("z/b.wat", utf16("\u{feff}(memory 1)\r\n"));
    sandbox
}

#[test]
fn fix_repairs_across_parts_and_keeps_how_each_is_saved() {
    let sandbox = old_parts();
    let old = sandbox.text("a.wat");
    let run = sandbox.run("fix --check --diff").exits(1).says("would fix a.wat");
    assert!(run.stdout().contains("+(elem declare"));
    // As a filter it changes no file, so the declaration is left to do.
    let run = sandbox.run_with_stdin("fix - --stdin-filename a.wat", &old).exits(1);
    assert_eq!(run.stdout(), old.replace("get_local", "local.get"));
    assert_eq!(sandbox.text("a.wat"), old);

    sandbox.run("fix a.wat").exits(0);
    assert_eq!(sandbox.text("a.wat"), old.replace("get_local", "local.get"));
    assert_eq!(sandbox.bytes("z/b.wat"), utf16("\u{feff}(memory 1)\r\n(elem declare func $f)\r\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn fix_writes_all_parts_or_none() {
    let sandbox = old_parts();
    sandbox.write("z/b.wat", format!("(memory 1) ;; {}\n", "long".repeat(1000)));
    let old = sandbox.text("a.wat");
    sandbox
        .shell("trap '' XFSZ; ulimit -f 2; \"$WGC\" fix")
        .exits(2)
        .says("cannot write `z/b.wat`");
    assert_eq!(sandbox.text("a.wat"), old);
    assert_eq!(sandbox.names(), ["a.wat", "wgc.toml", "z"]);
}

#[test]
fn a_source_map_has_each_part() {
    let sandbox = case("parts");
    sandbox.run("asm --source-map").exits(0);
    let map = sourcemap::SourceMap::from_slice(&sandbox.bytes("build/app.wasm.map")).unwrap();
    let lines =
        map.tokens().filter_map(|token| Some((token.get_source()?, token.get_src_line() + 1)));
    let mut lines: Vec<_> = lines.collect();
    lines.dedup();
    let (cell, main) = ("../src/10-cell.wat", "../src/20-main.wat");
    assert_eq!(lines, [(cell, 2), (cell, 3), (main, 2), (main, 3)]);
    assert_eq!(map.get_source_contents(1), Some(&*sandbox.text("src/20-main.wat")));
}

#[test]
fn without_settings_a_file_gets_one_error_and_a_folder_the_lines_to_add() {
    for (name, file, advice, status) in
        [("parts", "src/10-cell.wat", "--join", 0), ("conditional", "words.wat", "--expand", 1)]
    {
        let sandbox = case(name);
        if name == "parts" {
            sandbox.run(&format!("asm {file}")).exits(1).says("is a part of `app`");
        }
        std::fs::remove_file(sandbox.path("wgc.toml")).unwrap();
        let errors = sandbox
            .run(&format!("check {file} --allow warnings --message-format json"))
            .exits(1)
            .json();
        assert!(errors.len() == 1 && errors[0]["notes"].to_string().contains(advice), "{errors:?}");

        let run = sandbox.run("check .").exits(1);
        let (_, lines) = run.stderr().split_once("wgc.toml`:\n\n").unwrap();
        sandbox.write("wgc.toml", lines.split_once("\n\n").unwrap().0);
        sandbox.run("asm").exits(0);
        sandbox.run("check").exits(status);
    }
}

#[test]
fn an_annotation_that_is_off_is_warned_of_with_its_flag() {
    for text in [
        "(func (@if $x (@then (call 0))))",
        "(func (@if $x (@then unreachable)))",
        "(func (param (@if $x (@then i32))))",
        r#"(@string $s "")"#,
        r#"(func (@char "a"))"#,
    ] {
        Sandbox::new().run_with_stdin("asm -", text).exits(0).says("W0002").says("--expand");
    }
}

#[test]
fn braces_and_wildcards_match_as_in_a_shell() {
    let files = ["a-b.wat", "a.wat", "lib/l.wat", "src/s.wat", "src/sub/u.wat", "é.wat"];
    let field = |file: &str| format!("(data \"{file}\")");
    let sandbox = Sandbox::new();
    files.iter().for_each(|file| sandbox.write(file, field(file)));
    for (pattern, matched) in [
        ("a{,-b}.wat", &["a-b.wat", "a.wat"][..]),
        ("?.wat", &["a.wat", "é.wat"]),
        ("[!a].wat", &["é.wat"]),
        ("{src/sub,lib,none}/*.wat", &["lib/l.wat", "src/sub/u.wat"]),
        ("./{src/**,src}/?.wat", &["src/s.wat", "src/sub/u.wat"]),
        ("src/**", &["src/s.wat", "src/sub/u.wat"]),
        ("lib/../*/s.wat", &["src/s.wat"]),
        (&format!("{}/*.wat", sandbox.path("lib").display()), &["lib/l.wat"]),
    ] {
        sandbox.write("wgc.toml", format!("[[module]]\nname = 'm'\nparts = ['{pattern}']"));
        sandbox.run("asm").exits(0);
        let fields: String = matched.iter().copied().map(field).collect();
        let expected = binary_of(&format!("(module $m {fields})"));
        assert_eq!(sandbox.bytes("m.wasm"), expected, "{pattern}");
    }
}

#[test]
#[cfg(unix)]
fn a_link_to_nothing_stops_a_pattern_that_matches_it() {
    let sandbox = Sandbox::with(&[("src/a.wat", "(tag)"), ("real.wat", "(memory 1)")]);
    sandbox.shell("ln -s gone src/b.wat; ln -s gone lib; ln -s ../real.wat src/c.wat").exits(0);
    let build = |pattern: &str| {
        sandbox.write("wgc.toml", format!("[[module]]\nname = 'm'\nparts = ['{pattern}']"));
        sandbox.run("asm")
    };
    for pattern in ["src/*.wat", "**/?.wat", "src/{a,b}.wat", "src/**", "src/b.wat"] {
        build(pattern).exits(2).says("`src/b.wat` is a link to a file that does not exist");
    }
    for pattern in ["{src,lib}/a.wat", "*/a.wat"] {
        build(pattern).exits(2).says("`lib` is a link");
    }
    assert!(!sandbox.path("m.wasm").exists());
    build("**/[ac].wat").exits(0);
    assert_eq!(sandbox.bytes("m.wasm"), binary_of("(module $m (tag) (memory 1))"));
}

#[test]
#[cfg(unix)]
fn nothing_is_written_if_two_outputs_are_one_file() {
    for (setup, second, flags, words) in [
        ("mkdir out; ln -s a.wasm out/b.wasm", "out/b.wasm", "", "two modules have the output"),
        ("ln -s out alias", "alias/a.wasm", "", "two modules have the output"),
        ("ln -s out/x alias", "alias/../a.wasm", "", "two modules have the output"),
        ("true", "out/a.wasm.map", "--source-map", "is the output of `b`"),
        ("ln -s out/a.wasm.map b.wasm.map", "b.wasm", "--source-map", "is the source map of `a`"),
        ("ln -s a.wat b.wasm.map", "b.wasm", "--source-map", "is an input"),
        ("ln -s b.wasm b.wasm.map", "b.wasm", "--source-map", "cannot be the same file"),
    ] {
        let sandbox = Sandbox::with(&[("a.wat", "(func)"), ("b.wat", "(func nop)")]);
        let first = "[[module]]\neach = 'a.wat'\noutput = 'out'";
        let second = format!("[[module]]\nname = 'b'\nparts = 'b.wat'\noutput = '{second}'");
        sandbox.write("wgc.toml", format!("{first}\n{second}"));
        sandbox.shell(setup).exits(0);
        sandbox.run(&format!("asm {flags}")).exits(2).says(words);
        assert!(!sandbox.path("out/a.wasm").exists(), "{setup}");
    }
}

#[test]
fn a_binary_is_copied_only_if_it_is_valid() {
    let sandbox = Sandbox::with(&[("wgc.toml", "[[module]]\neach = '*.wasm'\noutput = 'out'")]);
    let whole = binary_of("(func nop)");
    for bad in
        [&whole[..whole.len() - 1], &whole[..6], &whole[..2], &[], &binary_of(crate::INVALID)]
    {
        sandbox.write("a.wasm", bad);
        sandbox.run("asm").exits(1).says("a.wasm").says("built 0 of 1 module");
        sandbox.run("check").exits(1);
        assert!(!sandbox.path("out").exists());
    }
    sandbox.run("asm --no-validate").exits(0);
    assert_eq!(sandbox.bytes("out/a.wasm"), sandbox.bytes("a.wasm"));
}

#[test]
fn a_folder_s_whole_modules_are_not_suggested_as_parts() {
    let names = || (0..8).map(|number| format!("$f{number}"));
    let defined: String = names().map(|name| format!("(func {name})")).collect();
    let caller = format!("(func {})", names().map(|it| format!("call {it} ")).collect::<String>());
    let whole = format!(";; runtime\n(module {defined})");
    for files in [[&whole, &caller], [&format!("(module {caller})"), &defined]] {
        let sandbox = Sandbox::with(&[("rt.wat", files[0]), ("gen.wat", files[1])]);
        let run = sandbox.run("check .").exits(1);
        assert!(!run.stderr().contains("parts = "), "{}", run.stderr());
    }

    let sandbox = Sandbox::with(&[("rt.wat", &whole), ("a.wat", &defined), ("b.wat", &caller)]);
    let run = sandbox.run("check .").exits(1).says(r#"parts = ["a.wat", "b.wat"]"#);
    let (_, lines) = run.stderr().split_once("wgc.toml`:\n\n").unwrap();
    sandbox.write("wgc.toml", lines.split_once("\n\n").unwrap().0);
    sandbox.run("asm").exits(0).says("built 2 modules");
}

#[test]
fn asm_warns_of_modules_that_cannot_be_linked() {
    let sandbox = case("linked");
    let warnings = |flags: &str| {
        let found = sandbox.run(&format!("asm --message-format json {flags}")).exits(0).json();
        assert!(found.iter().all(|it| it["severity"] == "warning"), "{found:?}");
        found
    };
    for flags in ["", "--deny warnings"] {
        assert_eq!(places(&warnings(flags)), ["app.wat:3", "app.wat:4"]);
        assert_eq!(sandbox.bytes("build/app.wasm"), binary_of(&sandbox.text("app.wat")));
    }
    assert!(warnings("--allow warnings").is_empty() && warnings("--no-validate").is_empty());

    // The exporter or the importer is a binary.
    for files in ["'app.wat', 'build/lists.wasm'", "'build/app.wasm', 'lists.wat'"] {
        sandbox.write("wgc.toml", format!("[[module]]\neach = [{files}]"));
        assert_eq!(warnings("").len(), 2, "{files}");
    }

    // Only the values that are built count.
    sandbox.write("wgc.toml", "[[module]]\neach = '?.wat'\n[define]\nwasi = [false, true]");
    sandbox.write("a.wat", r#"(import "b" "f" (func))"#);
    sandbox.write("b.wat", r#"(@if (not $wasi) (@then (func (export "f"))))"#);
    assert!(warnings("").is_empty());
    assert_eq!(warnings("-D wasi")[0]["code"], "E0701");
}

#[test]
fn debug_information_does_not_depend_on_the_working_folder() {
    let sandbox = case("parts");
    sandbox.write("src/30-ml.wat", "(func\n  ;;@ ml/a.ml:1:0\n  nop)");
    let build = |folder: &str| {
        let mut command = sandbox.command("asm -g --source-map");
        crate::sandbox::Run::of(command.current_dir(sandbox.path(folder))).exits(0);
        ["build/app.wasm", "build/app.wasm.map"].map(|name| sandbox.bytes(name))
    };
    let [binary, map] = build("");
    assert!(build("src") == [binary.clone(), map.clone()] && build("build")[0] == binary);
    assert!(binary.windows(17).any(|it| it == b"\0src/10-cell.wat\0"));
    let map: serde_json::Value = serde_json::from_slice(&map).unwrap();
    assert_eq!(map["sources"][2], "../src/30-ml.wat");
    assert_eq!(map["sources"][3], "../ml/a.ml");
}

#[test]
fn a_source_map_leads_from_its_own_folder_to_the_files_of_comments() {
    let names = ["src/a #1.ml", "out/b.ml", "/usr/c.ml", "https://host/d.ml", r"C:\e.ml"];
    let code: String = names.iter().map(|name| format!(";;@ {name}:1:0\nnop\n")).collect();
    let sandbox = Sandbox::with(&[("gen/a.wat", &format!("(func\n{code})")), ("out/keep", "")]);
    for flags in ["", "--expand"] {
        sandbox.run(&format!("asm gen/a.wat -o out/a.wasm --source-map {flags}")).exits(0);
        let map: serde_json::Value = serde_json::from_str(&sandbox.text("out/a.wasm.map")).unwrap();
        let urls = ["../gen/a.wat", "../src/a %231.ml", "b.ml", names[2], names[3], names[4]];
        assert_eq!(map["sources"], serde_json::json!(urls));
    }
}

#[test]
fn a_module_s_name_reaches_the_name_section_unless_the_text_has_one() {
    let sandbox = Sandbox::with(&[("wgc.toml", "[[module]]\nname = 'my app'\nparts = 'a.wat'")]);
    for (text, expected) in [
        ("(func $f)", r#"(module $"my app" (func $f))"#),
        ("(module)", r#"(module $"my app")"#),
        ("(module $own)", "(module $own)"),
        (r#"(module (@name "own"))"#, "(module $own)"),
        (r#"(@custom "name" "")"#, r#"(@custom "name" "")"#),
    ] {
        sandbox.write("a.wat", text);
        sandbox.run("asm").exits(0);
        assert_eq!(sandbox.bytes("my app.wasm"), binary_of(expected), "{text}");
        sandbox.run("asm a.wat").exits(0);
        assert_eq!(sandbox.bytes("a.wasm"), binary_of(text), "{text}");
    }
    sandbox.write("a.wat", "(module)");
    sandbox.run("asm --no-names").exits(0);
    assert_eq!(sandbox.bytes("my app.wasm"), binary_of("(module)"));
}

#[test]
fn a_whole_module_among_parts_gets_one_error() {
    let files = [
        ("rt.wat", ";; runtime\n(module\n  (func $rt (export \"rt\")))\n"),
        ("gen.wat", "(func (export \"g\") (call $rt))\n"),
        ("other.wat", "(module $other)"),
        ("head.wat", "(module\n"),
        ("tail.wat", ")\n"),
        ("licence.wat", ";; Only a comment.\n"),
    ];
    let sandbox = Sandbox::with(&files);
    for parts in
        ["rt.wat gen.wat", "gen.wat rt.wat", "rt.wat other.wat", "head.wat rt.wat tail.wat"]
    {
        for command in ["asm -o out.wasm", "asm -o out.wasm --expand", "check --join", "fix --join"]
        {
            let run = sandbox.run(&format!("{command} {parts} --message-format json")).exits(1);
            let errors = run.json();
            assert_eq!(places(&errors), ["rt.wat:2"], "{command} {parts}");
            assert!(errors[0]["message"].to_string().contains("`rt.wat` is a whole module"));
        }
    }
    assert!(files.iter().all(|(name, text)| sandbox.text(name) == *text));
    sandbox.run("check --join rt.wat gen.wat tail.wat").exits(1).says("one `)` too many");
    // The module is an importer, an exporter, and shares a part, under several values.
    let modules = "{name = 'a', parts = ['rt.wat', 'b.wat']}, {name = 'b', parts = 'b.wat'}";
    sandbox.write("wgc.toml", format!("module = [{modules}]\n[define]\nx = [true, false]"));
    sandbox.write("b.wat", r#"(import "a" "rt" (func)) (@if $x (@then (import "b" "f" (func))))"#);
    for command in ["asm", "check", "fix"] {
        let errors = sandbox.run(&format!("{command} --message-format json")).exits(1).json();
        assert_eq!(places(&errors), ["rt.wat:2"], "{command}");
    }
    sandbox.run("asm licence.wat rt.wat -o out.wasm").exits(0).is_silent();
}
