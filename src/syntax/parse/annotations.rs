//! The annotations that `wgc` understands: names, custom sections and branch hints.

use std::borrow::Cow;

use wasm_encoder::Encode;

use super::cursor::{Parsed, Parser};
use crate::ast::{BRANCH_HINT_SECTION, Custom, CustomPosition, Section};
use crate::language::lex::{Token, TokenKind, string};
use crate::syntax::SyntaxErrorKind as Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KnownAnnotation {
    Name,
    Custom,
    Producers,
    Dylink,
    BranchHint,
}

impl KnownAnnotation {
    pub fn from_name(name: &str) -> Option<KnownAnnotation> {
        match name {
            "name" => Some(KnownAnnotation::Name),
            "custom" => Some(KnownAnnotation::Custom),
            "producers" => Some(KnownAnnotation::Producers),
            "dylink.0" => Some(KnownAnnotation::Dylink),
            BRANCH_HINT_SECTION => Some(KnownAnnotation::BranchHint),
            _ => None,
        }
    }
}

/// The encoded entries of a list in a custom section.
#[derive(Default)]
struct List {
    count: u32,
    bytes: Vec<u8>,
}

impl List {
    /// The count, then the entries.
    fn encoded(self) -> Vec<u8> {
        let mut encoded = Vec::new();
        self.count.encode(&mut encoded);
        encoded.extend(self.bytes);
        encoded
    }
}

/// The symbol flags of the linking convention.
const SYMBOL_FLAGS: [(&str, u32); 9] = [
    ("binding-weak", 1),
    ("binding-local", 1 << 1),
    ("visibility-hidden", 1 << 2),
    ("undefined", 1 << 4),
    ("exported", 1 << 5),
    ("explicit-name", 1 << 6),
    ("no-strip", 1 << 7),
    ("tls", 1 << 8),
    ("absolute", 1 << 9),
];

/// The name of the annotation that `open` starts.
pub(super) fn name(text: &str, open: Token) -> Result<Cow<'_, str>, Error> {
    let spelling = &text[open.span.range()]["(@".len()..];
    let name = if spelling.starts_with('"') {
        string::decode_text(spelling).ok_or(Error::NameNotUtf8)?
    } else {
        spelling.into()
    };
    if name.is_empty() { Err(Error::UnnamedAnnotation) } else { Ok(name) }
}

impl Parser<'_> {
    /// The annotation that is next, if one is.
    #[inline]
    pub fn annotation(&self) -> Option<KnownAnnotation> {
        if self.kind() != TokenKind::Annotation {
            return None;
        }
        KnownAnnotation::from_name(&name(self.text, self.token).ok()?)
    }

    /// Parses a branch hint, and returns whether the branch is likely taken.
    pub fn branch_hint(&mut self) -> Parsed<bool> {
        self.open();
        let span = self.token.span;
        let likely = match &*self.text_string(r#"`"\00"` or `"\01"`"#)? {
            "\x00" => false,
            "\x01" => true,
            _ => return Err(self.fail(span, Error::BadHint)),
        };
        self.close().map(|()| likely)
    }

    pub fn custom_section(&mut self, kind: KnownAnnotation) -> Parsed<()> {
        let start = self.at();
        self.open();
        let (name, position, bytes) = match kind {
            KnownAnnotation::Producers => {
                ("producers".into(), CustomPosition::Last, self.producers()?)
            }
            KnownAnnotation::Dylink => ("dylink.0".into(), CustomPosition::First, self.dylink()?),
            _ => {
                let at = self.at();
                let name = self.text_string("the custom section's name, as a string")?;
                self.out.custom_names.push(at);
                let position = if self.kind() == TokenKind::LParen {
                    self.position()?
                } else {
                    CustomPosition::Last
                };
                let mut bytes = Vec::new();
                self.strings(&mut bytes);
                (name, position, bytes)
            }
        };
        let (name, is_written_as_bytes) = (name.into_owned(), kind == KnownAnnotation::Custom);
        self.out.module.customs.push(Custom {
            at: start,
            name,
            position,
            bytes,
            is_written_as_bytes,
        });
        self.close()
    }

    fn position(&mut self) -> Parsed<CustomPosition> {
        let before = self.eat_form("before");
        if !before && !self.eat_form("after") {
            return Err(self.expected_other("`(before …)` or `(after …)`"));
        }
        let section = Section::ALL.iter().find(|(_, keyword)| *keyword == self.word());
        let position = match (before, self.word(), section) {
            (true, "first", _) => CustomPosition::First,
            (false, "last", _) => CustomPosition::Last,
            (true, _, Some(&(section, _))) => CustomPosition::Before(section),
            (false, _, Some(&(section, _))) => CustomPosition::After(section),
            (_, _, None) => {
                return Err(self.expected_other("a section, such as `type`, `func` or `code`"));
            }
        };
        self.advance();
        self.close().map(|()| position)
    }

    /// The content of the `producers` section.
    fn producers(&mut self) -> Parsed<Vec<u8>> {
        const PRODUCER_FIELDS: [&str; 3] = ["language", "sdk", "processed-by"];
        let mut fields: [List; 3] = Default::default();
        while !self.at_close() {
            let Some(field) = PRODUCER_FIELDS.iter().position(|field| *field == self.head) else {
                return Err(self.expected_other("`(language …)`, `(sdk …)` or `(processed-by …)`"));
            };
            self.open();
            fields[field].count += 1;
            for what in ["a name, as a string", "a version, as a string"] {
                self.text_string(what)?.encode(&mut fields[field].bytes);
            }
            self.close()?;
        }
        let mut section = List::default();
        for (name, field) in PRODUCER_FIELDS.iter().zip(fields).filter(|(_, it)| it.count > 0) {
            section.count += 1;
            name.encode(&mut section.bytes);
            section.bytes.extend(field.encoded());
        }
        Ok(section.encoded())
    }

    /// The content of the `dylink.0` section.
    fn dylink(&mut self) -> Parsed<Vec<u8>> {
        const KEYWORDS: [&str; 6] =
            ["mem-info", "needed", "export-info", "import-info", "runtime-path", "target-arch"];
        let mut subsections: Vec<(u8, &str, List)> = Vec::new();
        while !self.at_close() {
            let Some((id, keyword)) = (1..).zip(KEYWORDS).find(|(_, known)| *known == self.head)
            else {
                return Err(self.expected_other(
                    "a part of `dylink.0`, such as `(mem-info …)` or `(needed …)`",
                ));
            };
            // Neighbouring symbols share one subsection.
            let is_symbol = matches!(keyword, "export-info" | "import-info");
            let earlier = subsections.pop_if(|last| is_symbol && last.0 == id);
            let mut entries = earlier.map(|earlier| earlier.2).unwrap_or_default();
            self.open();
            self.dylink_entries(keyword, &mut entries)?;
            self.close()?;
            subsections.push((id, keyword, entries));
        }
        let mut section = Vec::new();
        for (id, keyword, entries) in subsections {
            let is_list = !matches!(keyword, "mem-info" | "target-arch");
            section.push(id);
            if is_list { entries.encoded() } else { entries.bytes }.encode(&mut section);
        }
        Ok(section)
    }

    fn dylink_entries(&mut self, keyword: &str, entries: &mut List) -> Parsed<()> {
        match keyword {
            "mem-info" => {
                for form in ["memory", "table"] {
                    let is_written = self.eat_form(form);
                    for what in ["a size", "an alignment"] {
                        let number = if is_written { self.unsigned(32, what)? } else { 0 };
                        number.encode(&mut entries.bytes);
                    }
                    is_written.then(|| self.close()).transpose()?;
                }
            }
            "target-arch" => self.text_string("a string")?.encode(&mut entries.bytes),
            "needed" | "runtime-path" => {
                while !self.at_close() {
                    entries.count += 1;
                    self.text_string("a string")?.encode(&mut entries.bytes);
                }
            }
            _ => {
                entries.count += 1;
                for _ in 0..if keyword == "import-info" { 2 } else { 1 } {
                    self.text_string("a string")?.encode(&mut entries.bytes);
                }
                self.symbol_flags()?.encode(&mut entries.bytes);
            }
        }
        Ok(())
    }

    fn symbol_flags(&mut self) -> Parsed<u32> {
        let mut flags = 0;
        while !self.at_close() {
            flags |= match SYMBOL_FLAGS.iter().find(|(name, _)| self.eat_word(name)) {
                Some((_, flag)) => *flag,
                None => self.unsigned(32, "a symbol flag")? as u32,
            };
        }
        Ok(flags)
    }
}
