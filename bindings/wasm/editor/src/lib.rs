//! `wgc lsp` as WebAssembly, and what the playground shows beside its editor.

mod files;
mod panels;

use std::rc::Rc;

use wasm_bindgen::prelude::wasm_bindgen;
use wgc::EmbeddedServer;

use crate::files::Files;

/// A session of the language server. Messages are JSON-RPC, without headers.
#[wasm_bindgen]
pub struct Server(EmbeddedServer);

#[wasm_bindgen]
impl Server {
    /// Without `files`, it knows only the documents that are open.
    #[wasm_bindgen(constructor)]
    pub fn new(files: Option<Files>) -> Server {
        Server(files.map(|files| EmbeddedServer::new(Rc::new(files))).unwrap_or_default())
    }

    /// Takes a message from the editor.
    pub fn receive(&mut self, message: &str) {
        self.0.receive(message);
    }

    /// Does the work that waits, and returns the messages for the editor.
    pub fn poll(&mut self) -> Vec<String> {
        self.0.poll()
    }
}
