//! The flags that stand before or after any subcommand.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::{ColorChoice, ValueEnum};

use super::log::{MessageFormat, Style};
use crate::diagnostics::render::{Paint, Selection};
use crate::language::{Dialect, Features, UnknownFeature};
use crate::syntax::conditional::Value;
use crate::tools::config::{Config, Level, Overrides, Selector};

// A doc comment here would replace the description of every subcommand.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Common options")]
pub struct Flags {
    /// Proposals, read left to right: a preset (wasm1, wasm2, wasm3, lime1, all), NAME to add,
    /// -NAME to remove [default: wasm3,threads,legacy-exceptions,wide-arithmetic]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = feature_list)]
    features: Vec<String>,
    /// Hide a warning, or all `warnings`
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = |name: &str| Selector::parse(name, Level::Allow))]
    allow: Vec<Selector>,
    /// Make an error of a warning, or of all `warnings`
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = |name: &str| Selector::parse(name, Level::Deny))]
    deny: Vec<Selector>,
    /// How diagnostics are printed [default: human]
    #[arg(long, value_name = "FORMAT")]
    message_format: Option<MessageFormat>,
    /// How many diagnostics to show for a file: a number, or `all`. Warnings are then not folded
    /// [default: 100, and every warning in `short` and `json`]
    #[arg(long, value_name = "N", value_parser = diagnostic_limit)]
    max_diagnostics: Option<usize>,
    /// When to use colour; `auto` honours NO_COLOR [default: auto]
    #[arg(long, value_name = "WHEN")]
    color: Option<ColorChoice>,
    /// From `-D` and `--expand`, which only some commands take.
    #[arg(skip)]
    pub(super) definitions: Option<Vec<(String, Value)>>,
}

impl Flags {
    /// Adds the flags that stand later on the command line.
    pub fn extend(&mut self, later: Flags) {
        self.features.extend(later.features);
        self.allow.extend(later.allow);
        self.deny.extend(later.deny);
        self.message_format = later.message_format.or(self.message_format);
        self.max_diagnostics = later.max_diagnostics.or(self.max_diagnostics);
        self.color = later.color.or(self.color);
    }

    /// `config`, with these flags put over it.
    pub fn apply(&self, mut config: Config) -> Config {
        let (features, definitions) = (self.features.join(","), self.definitions.clone());
        config.set_overrides(Overrides { features, definitions });
        for (selectors, level) in [(&self.allow, Level::Allow), (&self.deny, Level::Deny)] {
            for &selector in selectors {
                config.lints.set(selector, level);
            }
        }
        config
    }

    pub(super) fn style(&self) -> Style {
        let stdout_is_terminal = io::stdout().is_terminal();
        let format = self.message_format.unwrap_or(MessageFormat::Human);
        Style {
            format,
            selection: match (self.max_diagnostics, format) {
                (Some(limit), _) => Selection::AtMost(limit),
                (None, MessageFormat::Human) => Selection::Overview,
                (None, MessageFormat::Short | MessageFormat::Json) => Selection::EveryWarning,
            },
            stderr: self.paint(io::stderr().is_terminal()),
            stdout: self.paint(stdout_is_terminal),
            stdout_is_terminal,
        }
    }

    fn paint(&self, is_terminal: bool) -> Paint {
        let terminal = env::var_os("TERM");
        let is_declined = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || terminal.as_ref().is_some_and(|terminal| terminal == "dumb");
        // A Windows console prints the codes as text until it is told to obey them. A terminal that
        // sets `TERM` there is no console, and obeys them anyway.
        let obeys_codes = is_terminal
            && (anstyle_query::windows::enable_ansi_colors() != Some(false) || terminal.is_some());
        match self.color.unwrap_or_default() {
            ColorChoice::Always => Paint::Ansi,
            ColorChoice::Auto if obeys_codes && !is_declined => Paint::Ansi,
            ColorChoice::Auto | ColorChoice::Never => Paint::Plain,
        }
    }
}

fn diagnostic_limit(limit: &str) -> Result<usize, &'static str> {
    match limit {
        "all" => Ok(usize::MAX),
        _ => limit.parse().ok().filter(|&it| it > 0).ok_or("expected a number from 1, or `all`"),
    }
}

/// Keeps the list as text, because what it changes depends on each file's `wgc.toml`.
fn feature_list(list: &str) -> Result<String, UnknownFeature> {
    list.parse::<Features>().map(|_| list.to_owned())
}

/// Rewrites wat2wasm's `--enable-NAME` and `--disable-NAME` as `--features`, keeping their order.
pub fn translate(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut only_paths_left = false;
    arguments.map(move |argument| {
        only_paths_left |= argument == "--";
        let flag = argument.to_str().filter(|_| !only_paths_left);
        flag.and_then(translate_flag).map_or(argument, OsString::from)
    })
}

fn translate_flag(flag: &str) -> Option<String> {
    let (sign, name) = match flag.strip_prefix("--enable-") {
        Some(name) => ("", name),
        None => ("-", flag.strip_prefix("--disable-")?),
    };
    let name = match name {
        "mutable-globals" => "mutable-global",
        // These two are always on.
        "annotations" | "code-metadata" if sign.is_empty() => "",
        name => name,
    };
    Some(format!("--features={sign}{name}"))
}

/// The value of `--dialect` and `--encoding`.
#[derive(Clone, Copy, Default, ValueEnum)]
pub enum DialectName {
    /// WebAssembly 3.0
    #[default]
    Standard,
    /// The GC proposal as it stood in December 2022
    GcDraft,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Dialect {
        match name {
            DialectName::Standard => Dialect::Standard,
            DialectName::GcDraft => Dialect::GcDraft,
        }
    }
}
