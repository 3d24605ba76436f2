//! The rule behind each diagnostic code.
