//! Applies the repairs that diagnostics carry.
