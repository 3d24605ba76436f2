//! Neither bytes nor diagnostics can tell how many threads did the work.

use fastrand::Rng;
use rayon::ThreadPoolBuilder;

use crate::mutants::mutate;
use crate::seeds::seeded;
use crate::smith;

/// Well above the size from which a text is cut into pieces.
const PADDED_LEN: usize = 1_000_000;

fn outcome(text: &str, threads: usize) -> (Option<Vec<u8>>, Vec<wgc::Diagnostic>) {
    let mut options = wgc::Options::default();
    options.features = wgc::Features::all();
    let binary = || wgc::assemble(text, &options).ok().map(|assembly| assembly.binary);
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| (binary(), wgc::check(text, &options)))
}

/// A module of many functions, and the same with mistakes all over.
fn texts(random: &mut Rng) -> [String; 2] {
    let binary = smith::module(random, 60);
    let valid = smith::print(&binary, false, random.bool()).unwrap();
    let broken = (0..6).fold(valid.clone(), |text, _| mutate(&text, random));
    [valid, broken]
}

/// The same lines and columns in a text long enough for threads.
fn padded(text: &str) -> String {
    let spaces = " ".repeat(PADDED_LEN / text.lines().count());
    text.replace('\n', &format!("{spaces}\n"))
}

#[test]
fn a_long_text_is_formatted_like_a_short_one() {
    let format = |text: &str| wgc::format(text, &wgc::FormatOptions::default()).ok();
    for mut random in seeded(3) {
        let [valid, _] = texts(&mut random);
        let copies = PADDED_LEN / valid.len() + 1;
        let expected = format(&valid).unwrap().repeat(copies);
        assert!(format(&valid.repeat(copies)) == Some(expected), "seed {}", random.get_seed());
        assert!(format(&(valid.repeat(copies) + ")")).is_none());
    }
}

#[test]
fn one_thread_and_many_agree() {
    for mut random in seeded(3) {
        let seed = random.get_seed();
        for text in texts(&mut random) {
            let long = padded(&text);
            let (binary, diagnostics) = outcome(&long, 1);
            assert!(outcome(&long, 5) == (binary.clone(), diagnostics.clone()), "seed {seed}");

            // A short text is not even cut into pieces.
            let (short_binary, short_diagnostics) = outcome(&text, 1);
            let lines = |text: &str, diagnostics: &[wgc::Diagnostic]| -> Vec<Vec<usize>> {
                let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
                let line_of = |label: &wgc::Label| {
                    ends.partition_point(|&end| end < label.span.range().start)
                };
                diagnostics.iter().map(|one| one.labels().iter().map(line_of).collect()).collect()
            };
            assert!(binary == short_binary, "seed {seed}");
            // The padding uses up the repair search's steps, so only the short text may have an
            // error moved to a slip beside it, or joined with another.
            let (long, short) = (lines(&long, &diagnostics), lines(&text, &short_diagnostics));
            for (one, other) in [(&long, &short), (&short, &long)] {
                let is_shown =
                    |own: &Vec<usize>| other.concat().iter().any(|it| it.abs_diff(own[0]) <= 1);
                assert!(one.iter().all(is_shown), "seed {seed}: {long:?} and {short:?}");
            }
        }
    }
}
