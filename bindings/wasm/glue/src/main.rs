//! `wgc-wasm-glue INPUT.wasm FOLDER NAME` writes `NAME.js`, `NAME.d.ts` and `NAME_bg.wasm`.
//!
//! The `wasm-bindgen` program does the same, but takes minutes to install and must match the crate's
//! version exactly.

mod neighbours;
mod order;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, folder, name] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: wgc-wasm-glue INPUT.wasm FOLDER NAME".into());
    };
    Bindgen::new()
        .input_path(input)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .reset_state_function(true)
        .generate(folder)?;
    let module = Path::new(folder).join(format!("{name}_bg.wasm"));
    fs::write(&module, order::sort_functions(&fs::read(&module)?)?)?;
    Ok(())
}
