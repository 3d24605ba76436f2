//! The files that JavaScript lends to the server.

use std::io;
use std::path::{Path, PathBuf};

use wasm_bindgen::prelude::{JsValue, wasm_bindgen};
use wgc::FileSystem;

#[wasm_bindgen(typescript_custom_section)]
const DECLARATION: &str = "
/** Paths are those of `file:` URIs, decoded. Each function throws if its path leads nowhere. */
export interface Files {
  read(path: string): Uint8Array;
  list(path: string): string[];
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
  isLink(path: string): boolean;
  /** The path with every link resolved. Without this, a file counts as another under each name. */
  realPath?(path: string): string;
}";

#[wasm_bindgen]
extern "C" {
    /// See the declaration above.
    #[wasm_bindgen(typescript_type = "Files")]
    pub type Files;

    #[wasm_bindgen(method, catch, js_name = read)]
    fn try_read(this: &Files, path: &str) -> Result<Vec<u8>, JsValue>;
    #[wasm_bindgen(method, catch, js_name = list)]
    fn try_list(this: &Files, path: &str) -> Result<Vec<String>, JsValue>;
    #[wasm_bindgen(method, catch, js_name = isFile)]
    fn try_is_file(this: &Files, path: &str) -> Result<bool, JsValue>;
    #[wasm_bindgen(method, catch, js_name = isFolder)]
    fn try_is_folder(this: &Files, path: &str) -> Result<bool, JsValue>;
    #[wasm_bindgen(method, catch, js_name = isLink)]
    fn try_is_link(this: &Files, path: &str) -> Result<bool, JsValue>;
    #[wasm_bindgen(method, catch, js_name = realPath)]
    fn try_real_path(this: &Files, path: &str) -> Result<String, JsValue>;

    #[wasm_bindgen(js_name = String)]
    fn describe(thrown: JsValue) -> String;
}

impl FileSystem for Files {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        self.try_read(&file.to_string_lossy()).map_err(io_error)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let names = self.try_list(&folder.to_string_lossy()).map_err(io_error)?;
        Ok(names.iter().map(|name| folder.join(name)).collect())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.try_is_file(&path.to_string_lossy()).unwrap_or(false)
    }

    fn is_dir(&self, path: &Path) -> bool {
        self.try_is_folder(&path.to_string_lossy()).unwrap_or(false)
    }

    fn is_symlink(&self, path: &Path) -> bool {
        self.try_is_link(&path.to_string_lossy()).unwrap_or(false)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.try_real_path(&path.to_string_lossy()).map(PathBuf::from).map_err(io_error)
    }
}

fn io_error(thrown: JsValue) -> io::Error {
    io::Error::other(describe(thrown))
}
