//! Editor features, from plain data to plain data: no transport, threads or file system.
