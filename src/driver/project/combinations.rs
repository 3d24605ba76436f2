//! Numbers the combinations of the variables' values, and describes a set of them in words.

use crate::base::{CompactSort, Span};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::conditional::{self, Case};
use crate::syntax::conditional::{Value, Variable, Variables};

/// The most combinations that are tried for one module, or for an importer and an exporter
/// together.
const MAX_COMBINATIONS: usize = 1024;

/// The combinations of some variables' values. Combination 0 has the first value of each variable.
#[derive(Clone)]
pub(super) struct Combinations<'a> {
    variables: &'a Variables,
    /// One for each variable that is tested and has several values, in the order of their numbers.
    axes: Vec<Axis>,
    pub count: usize,
}

#[derive(Clone, Copy)]
struct Axis {
    variable: usize,
    len: usize,
    /// What the next value of this variable adds to a combination's number.
    stride: usize,
}

impl Axis {
    fn position(self, combination: usize) -> usize {
        combination / self.stride % self.len
    }

    fn with_position(self, combination: usize, position: usize) -> usize {
        combination - self.position(combination) * self.stride + position * self.stride
    }
}

impl<'a> Combinations<'a> {
    /// The single combination in which each variable has its first value.
    pub fn first(variables: &'a Variables) -> Combinations<'a> {
        Combinations { variables, axes: Vec::new(), count: 1 }
    }

    /// All combinations of the variables `tested`. Gives an error at `span` if there are too many.
    pub fn new(
        variables: &'a Variables,
        tested: impl Iterator<Item = usize>,
        span: Span,
    ) -> Result<Combinations<'a>, Box<Diagnostic>> {
        let mut tested: Vec<usize> =
            tested.filter(|&it| variables.0[it].values.len() > 1).collect();
        tested.compact_sort();
        tested.dedup();
        let mut all = Combinations::first(variables);
        for &variable in &tested {
            let len = variables.0[variable].values.len();
            all.axes.push(Axis { variable, len, stride: all.count });
            all.count = all.count.saturating_mul(len);
            if all.count > MAX_COMBINATIONS {
                let names: Vec<&str> = tested.iter().map(|&it| &*variables.0[it].name).collect();
                return Err(
                    conditional::too_many_combinations(span, &names, MAX_COMBINATIONS).into()
                );
            }
        }
        Ok(all)
    }

    pub fn tested(&self) -> impl Iterator<Item = &'a Variable> {
        self.axes.iter().map(|axis| &self.variables.0[axis.variable])
    }

    pub fn value(&self, combination: usize, variable: usize) -> &'a Value {
        &self.variables.0[variable].values[self.position(combination, variable)]
    }

    /// The number in `fewer` of the combination with the same values as `combination`. The
    /// variables of `fewer` must be a subset of those of `self`.
    pub fn narrow(&self, combination: usize, fewer: &Combinations) -> usize {
        let position = |variable| {
            let own = self.tested().zip(&self.axes).find(|&(own, _)| own == variable);
            own.map_or(0, |(_, axis)| axis.position(combination))
        };
        fewer
            .tested()
            .zip(&fewer.axes)
            .map(|(variable, axis)| position(variable) * axis.stride)
            .sum()
    }

    fn position(&self, combination: usize, variable: usize) -> usize {
        let axis = self.axes.iter().find(|axis| axis.variable == variable);
        axis.map_or(0, |axis| axis.position(combination))
    }

    /// The note for a diagnostic that occurs in the combinations for which `occurs` is true, unless
    /// that is all of them.
    pub fn note(&self, occurs: &[bool]) -> Option<String> {
        if !occurs.contains(&false) {
            return None;
        }
        let (mut cases, mut is_left) = (Vec::new(), occurs.to_vec());
        while let Some(first) = is_left.iter().position(|&it| it) {
            let (case, members) = self.widest_case(first, occurs);
            members.into_iter().for_each(|member| is_left[member] = false);
            cases.push(case);
        }
        Some(conditional::only_when(&cases))
    }

    /// Widens the combination `first` one variable at a time, adding each value for which the
    /// diagnostic still `occurs`. Returns the resulting case and its combinations.
    fn widest_case(&self, first: usize, occurs: &[bool]) -> (Case<'a>, Vec<usize>) {
        let (mut case, mut members) = (Case::new(), vec![first]);
        for &axis in &self.axes {
            let moved = |to| members.iter().map(move |&member| axis.with_position(member, to));
            let positions: Vec<usize> =
                (0..axis.len).filter(|&to| moved(to).all(|it| occurs[it])).collect();
            members = positions.iter().copied().flat_map(moved).collect();
            if positions.len() < axis.len {
                let variable = &self.variables.0[axis.variable];
                case.push((
                    &variable.name,
                    positions.iter().map(|&it| &variable.values[it]).collect(),
                ));
            }
        }
        (case, members)
    }
}
