//! Folds and unfolds instructions.
