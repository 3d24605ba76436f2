//! What ten times the input costs, for the shapes in [`SHAPES`].

use crate::generate::SHAPES;
use crate::measure::medians;
use crate::{Bench, Result, table};

const COUNT: usize = 100_000;

pub fn run(bench: &Bench) -> Result<()> {
    let counts = [COUNT / bench.shrink / 10, COUNT / bench.shrink];
    let [few, many] = counts.map(|count| count.to_string());
    table::start("Growth", "shape and command", &[&few, &many, "time", "memory"]);
    for shape in SHAPES {
        let [small, large] = counts.map(|count| {
            bench.save(
                &format!("shape{count}.wat"),
                &format!("(module\n{})\n", (shape.fields)(count)),
            )
        });
        let texts = [small?, large?];
        let is_conditional = (shape.fields)(1).contains("(@if");
        for command in ["asm", "check", "fmt", "fix"] {
            let status = shape.refused_by.contains(&command).into();
            let expand = (is_conditional && command != "fmt").then_some("--expand");
            let pair = texts.each_ref().map(|text| {
                let process = bench.wgc(command).arg("-").stdin(text).exits(status);
                expand.into_iter().fold(process, |process, flag| process.arg(flag))
            });
            let cells = table::growth(medians(pair, bench.runs));
            table::row(&format!("{}, `{command}`", shape.name), &cells);
        }
    }
    Ok(())
}
