//! What a project of ten times the parts, modules or configurations costs.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use crate::measure::medians;
use crate::{Bench, Result, table};

const COUNT: usize = 1000;

/// The settings of a project of some size, and the text of each of its files.
type Project = (String, Vec<String>);
type Generator = fn(usize) -> Project;

const SHAPES: [(&str, Generator); 3] =
    [("parts", parts), ("modules", modules), ("configurations", configurations)];

pub fn run(bench: &Bench) -> Result<()> {
    let counts = [(COUNT / bench.shrink / 10).max(1), COUNT / bench.shrink];
    let [few, many] = counts.map(|count| count.to_string());
    table::start("Projects, `wgc check`", "growing in", &[&few, &many, "time", "memory"]);
    for (name, generate) in SHAPES {
        let [small, large] =
            counts.map(|count| save(bench, &format!("{name}{count}"), generate(count)));
        let checks = [small?, large?].map(|folder| bench.wgc("check").arg(folder));
        table::row(name, &table::growth(medians(checks, bench.runs)));
    }
    Ok(())
}

pub fn save(bench: &Bench, name: &str, (settings, texts): Project) -> Result<PathBuf> {
    fs::create_dir(bench.path(name))?;
    bench.save(&format!("{name}/wgc.toml"), &settings)?;
    for (number, text) in texts.iter().enumerate() {
        bench.save(&format!("{name}/m{number}.wat"), text)?;
    }
    Ok(bench.path(name))
}

const LIST: &str = "(type $list (struct (field i32 (ref null $list))))\n";

/// A hundred exported functions, which each call `callee`.
fn functions(file: usize, callee: &str) -> String {
    let mut text = String::new();
    for number in 0..100 {
        let name = format!("f{file}.{number}");
        _ = writeln!(
            text,
            "(func ${name} (export {name:?}) (param (ref $list)) (call {callee} (local.get 0)))"
        );
    }
    text
}

fn parts(count: usize) -> Project {
    let mut texts: Vec<String> =
        (0..count).map(|file| functions(file, &format!("$f{}.0", file / 2))).collect();
    texts[0] += LIST;
    ("[[module]]\nname = 'all'\nparts = '*.wat'".into(), texts)
}

pub fn modules(count: usize) -> Project {
    let module = |file: usize| {
        let import =
            format!("(import \"m{0}\" \"f{0}.0\" (func $next (param (ref $list))))\n", file / 2);
        [LIST, &import, &functions(file, "$next")].concat()
    };
    ("[[module]]\neach = '*.wat'".into(), (0..count).map(module).collect())
}

fn configurations(count: usize) -> Project {
    let values: Vec<String> = (0..count).map(|minor| format!("1.{minor}.0")).collect();
    let mut text = [LIST, &functions(0, "$f0.0")].concat();
    // Each value reads other text, and the text stays the same.
    for minor in 0..COUNT {
        _ = writeln!(text, "(@if (= $version (1 {minor} 0)) (@then (memory {minor})))");
    }
    (format!("[[module]]\neach = '*.wat'\n[define]\nversion = {values:?}"), vec![text])
}
