//! The annotations that mean something: names, custom sections and branch hints.

use std::borrow::Cow;

use super::cursor::{Parsed, Parser};
use crate::ast::{Custom, CustomContent, DylinkPart, DylinkValue, PRODUCER_FIELDS, Place, Section};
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
            "metadata.code.branch_hint" => Some(KnownAnnotation::BranchHint),
            _ => None,
        }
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

    /// Whether the branch is likely taken.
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
        self.open();
        let (name, place, content) = match kind {
            KnownAnnotation::Producers => ("producers".into(), Place::Last, self.producers()?),
            KnownAnnotation::Dylink => ("dylink.0".into(), Place::First, self.dylink()?),
            _ => {
                let at = self.at();
                let name = self.text_string("the custom section's name, as a string")?;
                self.out.custom_names.push(at);
                let place =
                    if self.kind() == TokenKind::LParen { self.place()? } else { Place::Last };
                let mut bytes = Vec::new();
                self.strings(&mut bytes);
                (name, place, CustomContent::Raw(bytes))
            }
        };
        self.out.module.customs.push(Custom { name: name.into_owned(), place, content });
        self.close()
    }

    fn place(&mut self) -> Parsed<Place> {
        let before = self.eat_form("before");
        if !before && !self.eat_form("after") {
            return Err(self.expected_other("`(before …)` or `(after …)`"));
        }
        let section = Section::ALL.iter().find(|(_, keyword)| *keyword == self.word());
        let place = match (before, self.word(), section) {
            (true, "first", _) => Place::First,
            (false, "last", _) => Place::Last,
            (true, _, Some(&(section, _))) => Place::Before(section),
            (false, _, Some(&(section, _))) => Place::After(section),
            (_, _, None) => {
                return Err(self.expected_other("a section, such as `type`, `func` or `code`"));
            }
        };
        self.advance();
        self.close().map(|()| place)
    }

    fn producers(&mut self) -> Parsed<CustomContent> {
        let mut fields: [Vec<(String, String)>; 3] = Default::default();
        while !self.at_close() {
            let Some(field) = PRODUCER_FIELDS.iter().position(|field| *field == self.head) else {
                return Err(self.expected_other("`(language …)`, `(sdk …)` or `(processed-by …)`"));
            };
            self.open();
            fields[field].push((
                self.text_string("a name, as a string")?.into(),
                self.text_string("a version, as a string")?.into(),
            ));
            self.close()?;
        }
        Ok(CustomContent::Producers(fields))
    }

    fn dylink(&mut self) -> Parsed<CustomContent> {
        const KEYWORDS: [&str; 6] =
            ["mem-info", "needed", "export-info", "import-info", "runtime-path", "target-arch"];
        let mut parts: Vec<DylinkPart> = Vec::new();
        while !self.at_close() {
            let keyword = self.head;
            let Some((id, _)) = (1..).zip(KEYWORDS).find(|(_, known)| *known == keyword) else {
                return Err(self.expected_other(
                    "a part of `dylink.0`, such as `(mem-info …)` or `(needed …)`",
                ));
            };
            self.open();
            let mut values = Vec::new();
            let count = self.dylink_values(keyword, &mut values)?;
            self.close()?;
            match parts.last_mut() {
                // Neighbouring symbols share one subsection.
                Some(DylinkPart { id: last, count: Some(count), values: earlier })
                    if *last == id && keyword.ends_with("-info") =>
                {
                    *count += 1;
                    earlier.append(&mut values);
                }
                _ => parts.push(DylinkPart { id, count, values }),
            }
        }
        Ok(CustomContent::Dylink(parts))
    }

    /// Returns the number of entries, if this part is a list.
    fn dylink_values(
        &mut self,
        keyword: &str,
        values: &mut Vec<DylinkValue>,
    ) -> Parsed<Option<u32>> {
        if keyword == "mem-info" {
            for form in ["memory", "table"] {
                let written = self.eat_form(form);
                for what in ["a size", "an alignment"] {
                    values.push(DylinkValue::Number(if written {
                        self.unsigned(32, what)? as u32
                    } else {
                        0
                    }));
                }
                if written {
                    self.close()?;
                }
            }
            return Ok(None);
        }
        let wanted = match keyword {
            "import-info" => Some(2),
            "export-info" | "target-arch" => Some(1),
            _ => None,
        };
        while wanted.map_or(!self.at_close(), |wanted| values.len() < wanted) {
            values.push(DylinkValue::Text(self.text_string("a string")?.into()));
        }
        Ok(match keyword {
            "target-arch" => None,
            "needed" | "runtime-path" => Some(values.len() as u32),
            _ => {
                values.push(DylinkValue::Number(self.symbol_flags()?));
                Some(1)
            }
        })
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
