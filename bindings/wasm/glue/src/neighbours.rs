//! Puts byte strings in an order in which each is near others that it shares bytes with.

use std::collections::VecDeque;

/// Strings count as alike if they share runs of this many bytes.
const RUN_LEN: usize = 6;

/// A run that more strings have is near in any order, so it says nothing.
const MAX_OWNERS: usize = 48;

/// How many of the last bytes count as near. A repeat costs fewer bits the nearer it is.
const WINDOW_LEN: usize = 24_000;

/// Added to a string's length when it is ranked, so that a tiny string needs more than one run.
const LEN_BIAS: usize = 100;

/// The positions of `strings`. Each next string is the one that shares the most of its length with
/// those just before it, or else the first that is left.
pub(crate) fn order(strings: &[&[u8]]) -> Vec<usize> {
    let owners_of_run = shared_runs(strings);
    let mut runs_of_string = vec![Vec::new(); strings.len()];
    for (run, owners) in owners_of_run.iter().enumerate() {
        owners.iter().for_each(|&owner| runs_of_string[owner].push(run));
    }

    let (mut order, mut left) = (Vec::new(), Vec::from_iter(0..strings.len()));
    let (mut window, mut window_len) = (VecDeque::new(), 0);
    // For each run, how many strings of the window have it. For each string, how many of its runs
    // are in the window.
    let (mut holders, mut shared) = (vec![0; owners_of_run.len()], vec![0; strings.len()]);
    while !left.is_empty() {
        let rank = |string: usize| (shared[string] << 12) / (strings[string].len() + LEN_BIAS);
        let best = (0..left.len()).rev().max_by_key(|&it| rank(left[it])).unwrap_or(0);
        let next = left.remove(best);
        order.push(next);
        window.push_back(next);
        window_len += strings[next].len();
        for &run in &runs_of_string[next] {
            holders[run] += 1;
            if holders[run] == 1 {
                owners_of_run[run].iter().for_each(|&owner| shared[owner] += 1);
            }
        }
        while window_len > WINDOW_LEN && window.len() > 1 {
            let Some(oldest) = window.pop_front() else { break };
            window_len -= strings[oldest].len();
            for &run in &runs_of_string[oldest] {
                holders[run] -= 1;
                if holders[run] == 0 {
                    owners_of_run[run].iter().for_each(|&owner| shared[owner] -= 1);
                }
            }
        }
    }
    order
}

/// For each run that several strings have, their positions.
fn shared_runs(strings: &[&[u8]]) -> Vec<Vec<usize>> {
    let mut runs = Vec::new();
    for (position, string) in strings.iter().enumerate() {
        let number = |run: &[u8]| run.iter().fold(0u64, |all, &byte| all << 8 | u64::from(byte));
        runs.extend(string.windows(RUN_LEN).map(|run| (number(run), position)));
    }
    runs.sort_unstable();
    runs.dedup();
    let groups = runs.chunk_by(|a, b| a.0 == b.0).filter(|it| (2..=MAX_OWNERS).contains(&it.len()));
    groups.map(|group| group.iter().map(|&(_, owner)| owner).collect()).collect()
}
