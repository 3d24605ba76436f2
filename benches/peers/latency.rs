//! The time from an edit to its diagnostics, as an editor sees it through `wgc lsp`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::inputs::Input;
use crate::measure::median;
use crate::{Bench, Result, table};

const URI: &str = "untitled:bench.wat";
const GENERATED_PARTS: usize = 50;

pub fn run(bench: &Bench, inputs: &[Input], folders: &[&Path]) -> Result<()> {
    table::start("`wgc lsp`, until the diagnostics arrive", "input", &["open", "edit"]);
    for input in inputs {
        row(&input.label, open_and_edit(bench, URI, &fs::read_to_string(&input.path)?));
    }
    let generated = fs::read_to_string(&inputs[0].path)?;
    let lines: Vec<&str> = generated.split_inclusive('\n').collect();
    let parts = lines.chunks(lines.len().div_ceil(GENERATED_PARTS)).map(<[&str]>::concat);
    project(bench, "generated", &Vec::from_iter(parts))?;
    for folder in folders {
        let mut paths: Vec<_> = fs::read_dir(folder)?.flatten().map(|it| it.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "wat"));
        paths.sort();
        let parts: std::io::Result<Vec<_>> = paths.iter().map(fs::read_to_string).collect();
        project(bench, &folder.file_name().unwrap_or_default().to_string_lossy(), &parts?)?;
    }
    Ok(())
}

/// Edits the middle one of a module's parts, while the others are on the disk.
fn project(bench: &Bench, name: &str, parts: &[String]) -> Result<()> {
    let folder = tempfile::tempdir_in(bench.scratch.path())?;
    let path = |number: usize| folder.path().join(format!("{number:05}.wat"));
    fs::write(folder.path().join("wgc.toml"), "[[module]]\nname = 'all'\nparts = ['*.wat']\n")?;
    parts.iter().enumerate().try_for_each(|(number, part)| fs::write(path(number), part))?;
    let middle = parts.get(parts.len() / 2).ok_or("the folder has no `.wat` file")?;
    let uri = format!("file://{}", path(parts.len() / 2).display());
    let megabytes = parts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let label = format!("{name}, {} parts ({megabytes:.1} MB)", parts.len());
    row(&label, open_and_edit(bench, &uri, middle));
    Ok(())
}

fn row(label: &str, times: Result<[f64; 2]>) {
    match times {
        Ok(times) => table::row(label, &times.map(|time| format!("{time:.1} ms"))),
        Err(error) => table::row(label, &[format!("failed: {error}")]),
    }
}

/// The milliseconds to open `text`, and the median of those to type a space before an instruction
/// in its middle.
fn open_and_edit(bench: &Bench, uri: &str, text: &str) -> Result<[f64; 2]> {
    let mut server = Server::start(bench)?;
    let document = json!({"uri": uri, "languageId": "wat", "version": 0, "text": text});
    let open = server.time("textDocument/didOpen", json!({"textDocument": document}))?;
    let middle = text.lines().count() / 2;
    let code = text.lines().skip(middle).position(|line| line.contains("local.get"));
    let place = json!({"line": middle + code.unwrap_or(0), "character": 0});
    let edits = (1..=bench.runs).map(|version| {
        let change = json!({
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"range": {"start": place, "end": place}, "text": " "}],
        });
        server.time("textDocument/didChange", change)
    });
    Ok([open, median(edits.collect::<Result<_>>()?)])
}

struct Server {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn start(bench: &Bench) -> Result<Server> {
        let mut command = Command::new(&bench.wgc);
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn()?;
        let (input, output) = process.stdin.take().zip(process.stdout.take()).ok_or("no pipes")?;
        let mut server = Server { process, input, output: BufReader::new(output) };
        let capabilities =
            json!({"textDocument": {"publishDiagnostics": {"versionSupport": true}}});
        server.send(
            json!({"id": 0, "method": "initialize", "params": {"capabilities": capabilities}}),
        )?;
        while server.receive()?["id"] != 0 {}
        server.send(json!({"method": "initialized", "params": {}}))?;
        Ok(server)
    }

    /// Sends a new version of the document, and waits for the diagnostics of that version. They
    /// come after those of the files that are not open.
    fn time(&mut self, method: &str, params: Value) -> Result<f64> {
        let version = params["textDocument"]["version"].clone();
        let start = self.send(json!({"method": method, "params": params}))?;
        loop {
            let message = self.receive()?;
            if message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["version"] == version
            {
                return Ok(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }

    /// Returns when the first byte left.
    fn send(&mut self, mut message: Value) -> Result<Instant> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let start = Instant::now();
        write!(self.input, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        Ok(start)
    }

    fn receive(&mut self) -> Result<Value> {
        let mut length = None;
        for header in self.output.by_ref().lines() {
            match header?.split_once(": ") {
                Some(("Content-Length", value)) => length = Some(value.parse()?),
                Some(_) => {}
                None => break,
            }
        }
        let mut body = vec![0; length.ok_or("the server has ended")?];
        self.output.read_exact(&mut body)?;
        Ok(serde_json::from_slice(&body)?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
