//! Speaks the protocol to the real `wgc lsp`.

#![cfg(feature = "lsp")]

mod annotations;
mod capabilities;
mod changes;
mod damage;
mod editor;
mod embedded;
mod hierarchy;
mod imports;
mod projects;
mod queries;
mod random;
mod recheck;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod session;
mod text;
mod textmate;
mod typing;
