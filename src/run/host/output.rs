//! Where the code's output goes.

use std::io::{self, Write};
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};

use tokio::io::AsyncWrite;
use wasmtime_wasi::WasiCtxBuilder;
use wasmtime_wasi::cli::{IsTerminal, StdoutStream};

use super::Stop;

/// The most bytes kept of a test's output. The end is kept, since that leads up to a failure.
const MAX_CAPTURED: usize = 64 << 10;

#[derive(Clone)]
pub(in crate::run) enum Output {
    /// The code has this process's standard streams.
    Inherited,
    /// Standard output and standard error are kept together, and standard input is empty.
    Captured(Capture),
    Discarded,
}

impl Output {
    pub fn captured() -> Output {
        Output::Captured(Capture::default())
    }

    /// What has been captured so far.
    pub fn text(&self) -> String {
        let Output::Captured(capture) = self else { return String::new() };
        let bytes = capture.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cut = bytes.len().saturating_sub(MAX_CAPTURED);
        format!("{}{}", if cut > 0 { "…" } else { "" }, String::from_utf8_lossy(&bytes[cut..]))
    }

    pub fn write_line(&self, line: String) -> Result<(), Stop> {
        let line = line + "\n";
        match self {
            Output::Inherited => {
                return io::stdout().write_all(line.as_bytes()).map_err(|_| Stop::OutputClosed);
            }
            Output::Captured(capture) => capture.push(line.as_bytes()),
            Output::Discarded => {}
        }
        Ok(())
    }

    pub(super) fn connect(&self, wasi: &mut WasiCtxBuilder) {
        match self {
            Output::Inherited => wasi.inherit_stdio(),
            Output::Captured(capture) => wasi.stdout(capture.clone()).stderr(capture.clone()),
            Output::Discarded => wasi,
        };
    }
}

#[derive(Clone, Default)]
pub(in crate::run) struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    fn push(&self, more: &[u8]) {
        let mut bytes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.extend(more);
        // Dropping the start only now and then keeps the copying linear.
        if let Some(excess) = bytes.len().checked_sub(4 * MAX_CAPTURED) {
            bytes.drain(..excess + 2 * MAX_CAPTURED);
        }
    }
}

impl IsTerminal for Capture {
    fn is_terminal(&self) -> bool {
        false
    }
}

impl StdoutStream for Capture {
    fn async_stream(&self) -> Box<dyn AsyncWrite + Send + Sync> {
        Box::new(self.clone())
    }
}

impl AsyncWrite for Capture {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.push(bytes);
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
