//! The formatter on the suites and the corpus.

pub fn trials() -> Vec<libtest_mimic::Trial> {
    Vec::new()
}
