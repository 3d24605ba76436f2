//! A client of the server's process, with one document.

use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::WGC;
use crate::text::{Encoding, Text};

/// A wait as long as this is a hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    process: Child,
    incoming: Receiver<Value>,
    /// What came while something else was awaited.
    pub passed_over: Vec<Value>,
    last_id: i32,
    pub server_capabilities: Value,
    pub uri: String,
    pub version: i32,
    pub text: Text,
}

/// The capabilities of an editor that can do all that the server asks about.
pub fn modern(encoding: Encoding) -> Value {
    let encodings =
        if encoding == Encoding::Utf8 { vec!["utf-16", "utf-8"] } else { vec!["utf-16"] };
    let kinds = json!({"valueSet": Vec::from_iter(1..=26)});
    json!({
        "general": {"positionEncodings": encodings},
        "workspace": {"workspaceEdit": {"documentChanges": true}},
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
            "completion": {"completionItemKind": kinds},
            "rename": {"prepareSupport": true},
            "signatureHelp": {
                "signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}},
            },
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}},
                "dataSupport": true,
                "resolveSupport": {"properties": ["edit"]},
            },
        },
    })
}

/// The elements of an array; none of `null`.
pub fn each(list: &Value) -> impl Iterator<Item = &Value> {
    assert!(list.is_array() || list.is_null(), "{list} is no list");
    list.as_array().into_iter().flatten()
}

pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Editor {
    /// Starts the process, and says nothing to it.
    pub fn spawn(arguments: &[&str]) -> Editor {
        let mut command = Command::new(WGC);
        command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(
            move || while read(&mut output).is_some_and(|new| sender.send(new).is_ok()) {},
        );
        Editor {
            process,
            incoming,
            passed_over: Vec::new(),
            last_id: 0,
            server_capabilities: Value::Null,
            uri: "untitled:sample.wat".to_owned(),
            version: 0,
            text: Text { content: String::new(), encoding: Encoding::Utf16 },
        }
    }

    pub fn start(capabilities: Value) -> Editor {
        Editor::spawn(&[]).initialize(capabilities)
    }

    /// An editor that claims no capability, with `content` open.
    pub fn with(content: &str) -> Editor {
        let mut editor = Editor::start(json!({}));
        editor.open(content);
        editor
    }

    pub fn initialize(self, capabilities: Value) -> Editor {
        self.initialize_with(json!({"capabilities": capabilities}))
    }

    pub fn initialize_with(mut self, params: Value) -> Editor {
        let result = self.request("initialize", params).unwrap();
        self.server_capabilities = result["capabilities"].clone();
        if self.server_capabilities["positionEncoding"] == "utf-8" {
            self.text.encoding = Encoding::Utf8;
        }
        self.notify("initialized", json!({}));
        self
    }

    pub fn open(&mut self, content: &str) {
        self.version += 1;
        self.text.content = content.to_owned();
        let document =
            json!({"uri": self.uri, "languageId": "wat", "version": self.version, "text": content});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, bytes: Range<usize>, new: &str) {
        let change = json!({"range": self.text.range(bytes.clone()), "text": new});
        self.text.content.replace_range(bytes, new);
        self.send_changes(json!([change]));
    }

    pub fn send_changes(&mut self, changes: Value) {
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    /// Waits for those of the current version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let message = self.wait_for(|message| message["params"]["version"] == version);
        assert_eq!(message["params"]["uri"], self.uri);
        each(&message["params"]["diagnostics"]).cloned().collect()
    }

    pub fn diagnostic_codes(&mut self) -> Vec<String> {
        self.diagnostics().iter().map(|found| string(&found["code"]).to_owned()).collect()
    }

    /// A `textDocument/` request about the open document.
    pub fn try_ask(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin_asking(method, params);
        self.reply(id)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.try_ask(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, offset: usize) -> Value {
        self.ask(method, json!({"position": self.text.position(offset)}))
    }

    pub fn begin_asking(&mut self, method: &str, mut params: Value) -> i32 {
        params["textDocument"] = json!({"uri": self.uri});
        self.begin(&format!("textDocument/{method}"), params)
    }

    /// The text as a workspace edit would leave it, in either of that edit's two forms.
    pub fn edited(&self, edit: &Value) -> String {
        let Some(versioned) = edit["documentChanges"].get(0) else {
            return self.text.edited(&edit["changes"][&self.uri]);
        };
        assert_eq!(versioned["textDocument"], json!({"uri": self.uri, "version": self.version}));
        self.text.edited(&versioned["edits"])
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin(method, params);
        self.reply(id)
    }

    fn begin(&mut self, method: &str, params: Value) -> i32 {
        self.last_id += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}),
        );
        self.last_id
    }

    pub fn reply(&mut self, id: i32) -> Result<Value, Value> {
        let reply = self.wait_for(|message| message["id"] == id);
        reply.get("result").cloned().ok_or_else(|| reply["error"].clone())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    fn send(&mut self, message: Value) {
        self.send_body(&message.to_string());
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn wait_for(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        if let Some(position) = self.passed_over.iter().position(&is_awaited) {
            return self.passed_over.remove(position);
        }
        loop {
            let message = self.incoming.recv_timeout(PATIENCE).expect("the server answers");
            assert_eq!(message["jsonrpc"], "2.0");
            if is_awaited(&message) {
                return message;
            }
            self.passed_over.push(message);
        }
    }

    /// Waits for an error in the log that holds `phrase`.
    pub fn expect_logged(&mut self, phrase: &str) {
        self.wait_for(|message| string(&message["params"]["message"]).contains(phrase));
    }

    /// Waits until the process has ended by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.passed_over.push(message),
                Err(mpsc::RecvTimeoutError::Timeout) => panic!("the server does not end"),
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return self.process.wait().unwrap().code();
                }
            }
        }
    }

    pub fn hang_up(&mut self) {
        self.process.stdin = None;
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
