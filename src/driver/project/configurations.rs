//! The configurations under which a module is read.
//!
//! `check` and the editor read the listed ones, which take their values from the project. A repair
//! must also be right for the unlisted ones: with `wide = false`, that includes the first arm of
//! `(@if $wide (@then (local.get 1)) (@else (local.get 1)))`.

use foldhash::{HashMap, HashSet};

use super::combinations::Combinations;
use super::text::Joined;
use crate::base::{CompactSort, Span};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::conditional::Case;
use crate::syntax::Tree;
use crate::syntax::conditional::{Branch, Choice, Value, Variables, guess_variables};

/// With this many unlisted configurations, another is added only if it turns on a new arm.
const ENOUGH_UNLISTED: usize = 64;

/// The most configurations that are made by forcing conditions.
const MAX_FORCED: usize = 256;

/// The values and forced conditions that decide which arms are on. They refer to no offsets, so
/// they stay valid after edits.
#[derive(Clone)]
pub(super) struct Configuration {
    /// The value of each variable, by its number.
    values: Vec<Value>,
    /// Conditions, as they are written, whose outcome is fixed whatever the values are.
    forced: HashMap<String, bool>,
}

impl Configuration {
    /// The first value of each variable, which `asm` takes.
    pub fn first(variables: &Variables) -> Configuration {
        let values = variables.0.iter().map(|variable| variable.values[0].clone()).collect();
        Configuration { values, forced: HashMap::default() }
    }

    pub fn is_forced(&self) -> bool {
        !self.forced.is_empty()
    }
}

impl<'a> Joined<'a> {
    /// The combinations of the values of [`Joined::tested_variables`].
    pub fn combinations(&self) -> Result<Combinations<'a>, Box<Diagnostic>> {
        let first = self.conditionals.branches().next().map(|branch| branch.test);
        Combinations::new(self.variables, self.tested_variables(), first.unwrap_or_default())
    }

    /// The numbers of the variables that the module's text or its condition tests, with repeats.
    pub fn tested_variables(&self) -> impl Iterator<Item = usize> {
        self.conditionals.variables().chain(self.condition.iter().flat_map(|it| it.variables()))
    }

    /// Like [`Joined::configurations`], for the combinations under which the module exists.
    pub fn listed(&self, combinations: &Combinations) -> (Vec<Configuration>, Vec<Option<usize>>) {
        self.configurations_where(combinations, |values| {
            self.condition.is_none_or(|condition| condition.holds(&|number| &values[number]))
        })
    }

    pub fn choose(&self, configuration: &Configuration) -> Choice {
        let Configuration { values, forced } = configuration;
        let forced = |branch: &Branch| forced.get(&self.text.text[branch.test.range()]).copied();
        self.conditionals.choose(&|number| &values[number], &forced)
    }

    /// One configuration for each distinct choice of arms, whether or not the module exists under it.
    pub fn configurations(&self, combinations: &Combinations) -> Vec<Configuration> {
        self.configurations_where(combinations, |_| true).0
    }

    /// Also returns, for each combination that `is_wanted`, the position of the configuration that
    /// has its arms.
    fn configurations_where(
        &self,
        combinations: &Combinations,
        is_wanted: impl Fn(&[Value]) -> bool,
    ) -> (Vec<Configuration>, Vec<Option<usize>>) {
        let (mut distinct, mut positions) = (Vec::new(), HashMap::default());
        let position_of = |combination| {
            let values = (0..self.variables.0.len()).map(|it| combinations.value(combination, it));
            let configuration =
                Configuration { values: values.cloned().collect(), forced: HashMap::default() };
            is_wanted(&configuration.values).then(|| {
                *positions.entry(self.choose(&configuration)).or_insert_with(|| {
                    distinct.push(configuration);
                    distinct.len() - 1
                })
            })
        };
        let position_of = (0..combinations.count).map(position_of).collect();
        (distinct, position_of)
    }

    /// The value in `configuration` of each variable that the conditions test.
    pub fn tested_values<'c>(&'c self, configuration: &'c Configuration) -> Case<'c> {
        let mut tested = Vec::from_iter(self.conditionals.variables());
        tested.compact_sort();
        tested.dedup();
        let value = |it: usize| (&*self.variables.0[it].name, vec![&configuration.values[it]]);
        tested.into_iter().map(value).collect()
    }

    /// More configurations, such that every arm is on in one of them or in one of `listed`. `None`
    /// if that would take too many.
    ///
    /// Other values of the variables are tried first. Conditions are forced only for the arms that
    /// those miss, such as that of `(@if false (@then …))`.
    pub fn unlisted<'c>(
        &self,
        listed: impl Iterator<Item = &'c Configuration>,
    ) -> Option<Vec<Configuration>> {
        let arms = &self.arms.0;
        if arms.is_empty() {
            // A module that its condition always excludes has no listed configuration.
            let is_excluded = listed.count() == 0;
            return Some(Vec::from_iter(is_excluded.then(|| Configuration::first(self.variables))));
        }
        let mut coverage =
            Coverage { joined: self, seen: HashSet::default(), is_on: vec![false; arms.len()] };
        listed.for_each(|configuration| _ = coverage.add(configuration));
        let (mut unlisted, variables) = (Vec::new(), self.with_more_values());
        let tested = self.conditionals.variables();
        if let Ok(combinations) = Combinations::new(&variables, tested, Span::default()) {
            for configuration in self.configurations(&combinations) {
                match coverage.add(&configuration) {
                    Gain::Arm => unlisted.push(configuration),
                    Gain::Choice if unlisted.len() < ENOUGH_UNLISTED => {
                        unlisted.push(configuration)
                    }
                    Gain::Choice | Gain::Nothing => {}
                }
            }
        }
        for _ in 0..MAX_FORCED {
            let Some(first) = coverage.is_on.iter().position(|is_on| !is_on) else {
                return Some(unlisted);
            };
            let configuration = coverage.force_missing_arms();
            if coverage.add(&configuration) == Gain::Arm {
                unlisted.push(configuration);
            }
            // An arm that is still off can never be on, so count it as covered: the last
            // `(@then …)` in `(@if $a (@then) (@else (@if $a (@then …))))`.
            if !coverage.is_on[first] {
                let inside =
                    arms[first..].partition_point(|it| it.span.start < arms[first].span.end);
                coverage.is_on[first..][..inside].fill(true);
            }
        }
        None
    }

    /// The variables, with values on each side of every comparison: for `(< $v (5 1 0))`, the
    /// versions 0.0.0, 5.1.0 and 5.1.1.
    fn with_more_values(&self) -> Variables {
        let mut variables = self.variables.clone();
        for (name, value) in guess_variables(&Tree::tolerant(&self.text.text)) {
            let Some(number) = variables.find(&name) else { continue };
            let neighbours = match value {
                Value::Bool(value) => vec![Value::Bool(!value)],
                Value::Text(_) => vec![Value::Text(String::new())],
                Value::Version([major, minor, patch]) => {
                    [[0; 3], [major, minor, patch.saturating_add(1)]].map(Value::Version).into()
                }
            };
            variables.0[number].values.extend([value].into_iter().chain(neighbours));
        }
        for variable in &mut variables.0 {
            let mut seen = HashSet::default();
            variable.values.retain(|value| seen.insert(value.clone()));
        }
        variables
    }
}

/// The arms, and the choices of arms, that the configurations so far have turned on.
struct Coverage<'a> {
    joined: &'a Joined<'a>,
    seen: HashSet<Choice>,
    /// For each arm, whether it is on in any of the configurations.
    is_on: Vec<bool>,
}

/// What a configuration adds to a [`Coverage`].
#[derive(PartialEq, Eq)]
enum Gain {
    Nothing,
    /// A new combination of arms that were each on before.
    Choice,
    /// An arm that was never on before.
    Arm,
}

impl Coverage<'_> {
    fn add(&mut self, configuration: &Configuration) -> Gain {
        let choice = self.joined.choose(configuration);
        let off = self.joined.conditionals.off(&choice);
        let mut gain = if self.seen.insert(choice) { Gain::Choice } else { Gain::Nothing };
        for (arm, is_on) in self.joined.arms.0.iter().zip(&mut self.is_on).filter(|it| !*it.1) {
            let before = &off[..off.partition_point(|off| off.start <= arm.span.start)];
            if before.last().is_none_or(|off| off.end <= arm.span.start) {
                (*is_on, gain) = (true, Gain::Arm);
            }
        }
        gain
    }

    /// Forces the conditions of the first arm that was never on, and of each later one that does
    /// not contradict those before it.
    fn force_missing_arms(&self) -> Configuration {
        let Joined { arms, text, variables, .. } = self.joined;
        let mut configuration = Configuration::first(variables);
        // An arm is wanted if it is missing, or contains one that is.
        let mut is_wanted: Vec<bool> = self.is_on.iter().map(|is_on| !is_on).collect();
        for (position, arm) in arms.0.iter().enumerate().rev() {
            if let Some(parent) = arm.parent {
                is_wanted[parent] |= is_wanted[position];
            }
        }
        for (position, arm) in arms.0.iter().enumerate() {
            is_wanted[position] =
                is_wanted[position] && arm.parent.is_none_or(|parent| is_wanted[parent]) && {
                    let test = text.text[arm.test.range()].to_owned();
                    *configuration.forced.entry(test).or_insert(arm.holds) == arm.holds
                };
        }
        configuration
    }
}
