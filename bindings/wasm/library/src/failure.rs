//! What a function throws. `bindings/js/src/errors.ts` makes an `Error` of it.

use serde_json::json;
use wasm_bindgen::JsValue;

/// Why a call gives no result.
pub enum Failure {
    /// The options are wrong.
    Options(String),
    /// The text or the binary is wrong.
    Input(wgc::Error),
}

impl Failure {
    /// For `map_err`: gives an error the file name of the options, if they have one.
    pub(crate) fn in_file(file: Option<&str>) -> impl Fn(wgc::Error) -> Failure {
        move |mut error| {
            if let Some(file) = file {
                error.set_path(file);
            }
            Failure::Input(error)
        }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> JsValue {
        let json = match failure {
            Failure::Options(message) => json!({"message": message}),
            Failure::Input(error) => {
                json!({"message": error.to_string(), "diagnostics": error.render_json()})
            }
        };
        json.to_string().into()
    }
}
