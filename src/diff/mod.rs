//! Compares two modules by meaning.
