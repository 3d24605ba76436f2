//! A compiler from reverse Polish notation to WebAssembly text.

/// A module whose export `main` computes `formula` for its parameter `x`.
pub fn compile(formula: &str) -> String {
    let instruction = |word| match word {
        "x" => "local.get 0".to_owned(),
        "+" => "i32.add".to_owned(),
        "*" => "i32.mul".to_owned(),
        number => format!("i32.const {number}"),
    };
    let code: Vec<String> = formula.split_whitespace().map(instruction).collect();
    format!(r#"(func (export "main") (param i32) (result i32) {})"#, code.join(" "))
}
