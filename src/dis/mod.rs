//! Binary to text.
