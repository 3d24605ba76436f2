//! Markdown tables, printed a row at a time as the figures come.

const LABEL_WIDTH: usize = 36;
/// Room for the widest figure that a column is likely to hold.
const CELL_WIDTH: usize = 18;

pub fn start(title: &str, label: &str, headings: &[&str]) {
    println!("\n### {title}\n");
    row(label, headings);
    let rule = format!("{}:|", "-".repeat(CELL_WIDTH + 1)).repeat(headings.len());
    println!("|{}|{rule}", "-".repeat(LABEL_WIDTH + 2));
}

pub fn row(label: &str, cells: &[impl AsRef<str>]) {
    print!("| {label:LABEL_WIDTH$} |");
    cells.iter().for_each(|cell| print!(" {:>CELL_WIDTH$} |", cell.as_ref()));
    println!();
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.2}×")
}

/// The cells for a small and a large input: their costs, and the ratios of time and memory.
pub fn growth(costs: crate::Result<[crate::measure::Cost; 2]>) -> Vec<String> {
    match costs {
        Ok([small, large]) => vec![
            small.to_string(),
            large.to_string(),
            times(large.milliseconds / small.milliseconds),
            times(large.megabytes / small.megabytes),
        ],
        Err(error) => vec![error.to_string()],
    }
}
