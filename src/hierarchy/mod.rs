//! The type hierarchy of a module, and questions about it.
