//! Which warnings are dropped, and which become errors.

use crate::base::clip;
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Allow,
    Deny,
}

/// The warnings that a level is set for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    Code(Code),
    /// Every warning that has no level under its own code.
    Warnings,
}

impl Selector {
    /// Reads what follows `allow` or `deny`.
    pub fn parse(name: &str, level: Level) -> Result<Selector, String> {
        match Code::parse(name) {
            Some(code) if !code.is_warning() && level == Level::Allow => {
                Err(format!("{} is an error: only warnings can be allowed", code.as_str()))
            }
            Some(code) => Ok(Selector::Code(code)),
            None if name == "warnings" => Ok(Selector::Warnings),
            None => Err(format!(
                "unknown code `{}`: expected a code such as W0005, or `warnings`",
                clip(name)
            )),
        }
    }
}

/// Levels in the order they were set: a later one replaces an earlier one for the same selector.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lints(Vec<(Selector, Level)>);

impl Lints {
    pub fn set(&mut self, selector: Selector, level: Level) {
        self.0.push((selector, level));
    }

    /// Drops the warnings that are allowed, and makes errors of those that are denied.
    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| {
            let level = self.level(diagnostic);
            if level == Some(Level::Deny) {
                diagnostic.severity = Severity::Error;
                let setting = advice("`--deny` or `wgc.toml`", "`deny`");
                diagnostic.notes.push(format!("this warning is denied by {setting}"));
            }
            level != Some(Level::Allow)
        });
    }

    /// Whether [`Lints::apply`] would drop `diagnostic`.
    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        self.level(diagnostic) == Some(Level::Allow)
    }

    /// Whether [`Lints::apply`] would change anything.
    pub fn affect(&self, diagnostics: &[Diagnostic]) -> bool {
        diagnostics.iter().any(|diagnostic| self.level(diagnostic).is_some())
    }

    fn level(&self, diagnostic: &Diagnostic) -> Option<Level> {
        if diagnostic.is_error() {
            return None;
        }
        let last = |wanted| self.0.iter().rfind(|(selector, _)| *selector == wanted);
        let setting = last(Selector::Code(diagnostic.code)).or_else(|| last(Selector::Warnings));
        setting.map(|(_, level)| *level)
    }
}
