//! The server without threads, as the WebAssembly build runs it.

use serde_json::{Value, json};
use wgc::EmbeddedServer;

const URI: &str = "untitled:a.wat";

fn exchange(server: &mut EmbeddedServer, messages: &[Value]) -> Vec<Value> {
    for message in messages {
        server.receive(&message.to_string());
    }
    server.poll().iter().map(|message| serde_json::from_str(message).unwrap()).collect()
}

fn change(version: i32, text: &str) -> Value {
    let document = json!({"uri": URI, "version": version});
    let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
    json!({"method": "textDocument/didChange", "params": params})
}

fn hover(id: i32) -> Value {
    let params = json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 7}});
    json!({"id": id, "method": "textDocument/hover", "params": params})
}

#[test]
fn a_poll_does_all_that_waits_and_nothing_twice() {
    let server = &mut EmbeddedServer::default();
    exchange(server, &[json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}})]);

    let item = json!({"uri": URI, "languageId": "wat", "version": 1, "text": "(func nope)"});
    let open = json!({"method": "textDocument/didOpen", "params": {"textDocument": item}});
    let [published] = &exchange(server, &[open])[..] else { panic!("one message") };
    assert_eq!(published["params"]["diagnostics"][0]["code"], "E0104");
    assert_eq!(exchange(server, &[]), [] as [Value; 0]);

    let edits = [change(2, "(func no)"), change(3, "(func nop) (start 0)")];
    let [published] = &exchange(server, &edits)[..] else { panic!("only the last version") };
    assert_eq!(published["params"]["version"], 3);
    assert_eq!(published["params"]["diagnostics"], json!([]));

    let [reply] = &exchange(server, &[hover(2)])[..] else { panic!("only the reply") };
    assert!(reply["result"]["contents"]["value"].as_str().unwrap().contains("nop"));

    let replies = exchange(server, &[hover(3), json!({"id": 4, "method": "shutdown"})]);
    assert_eq!(replies.iter().map(|reply| &reply["id"]).collect::<Vec<_>>(), [3, 4]);
}
