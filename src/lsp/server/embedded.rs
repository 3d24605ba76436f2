//! The same session for a host that has no threads, no clock and no standard streams: the
//! WebAssembly build behind the playground and the VS Code extension.

use std::rc::Rc;

use crossbeam_channel::Receiver;

use super::outbox::Outbox;
use super::{Session, Stage, inbox};
use crate::base::files::{self, FileSystem};
use crate::language::Dialect;
use crate::lsp::settings::Overrides;

/// A language server that works only while it is called. Not a stable interface.
pub struct EmbeddedServer {
    session: Session<'static, 'static>,
    outgoing: Receiver<String>,
    files: Rc<dyn FileSystem>,
}

impl EmbeddedServer {
    /// It finds `wgc.toml` and the files of a project in `files`.
    pub fn new(files: Rc<dyn FileSystem>) -> EmbeddedServer {
        let overrides = Overrides { dialect: Dialect::Standard, configure: &|config| config };
        let (outbox, outgoing) = Outbox::new();
        EmbeddedServer { session: Session::new(None, overrides, outbox), outgoing, files }
    }

    /// Takes one JSON-RPC message, without a header. Work on a document waits for [`Self::poll`],
    /// so a host that passes on all that has arrived first skips versions that are out of date.
    pub fn receive(&mut self, message: &str) {
        _ = files::with(&self.files, || self.session.on_message(inbox::parse(message.as_bytes())));
    }

    /// Does all the work that waits, and returns the messages for the editor.
    pub fn poll(&mut self) -> Vec<String> {
        if let Stage::Serving(owners) = &mut self.session.stage {
            files::with(&self.files, || owners.catch_up());
        }
        self.outgoing.try_iter().collect()
    }
}

impl Default for EmbeddedServer {
    /// With the system's files, which in WebAssembly means none.
    fn default() -> EmbeddedServer {
        EmbeddedServer::new(files::current())
    }
}
