//! Edits that keep every comment, and leave the layout around them tidy.

use crate::base::{Offset, Span};
use crate::diagnostics::{Diagnostic, Edit, Fix};
use crate::syntax::nodes::InstrNode;
use crate::syntax::{Kind, Locator, Node};

const BLANKS: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The most indentation that an edit copies, so that the size of many edits stays linear.
const MAX_INDENTATION: usize = 400;

#[derive(Clone, Copy)]
pub(crate) struct Editor<'a> {
    text: &'a str,
    /// The line end that the text uses.
    pub newline: &'static str,
}

/// A form with its comments: those on the lines directly above it, and one after it on its line.
#[derive(Clone, Copy)]
pub(crate) struct Commented {
    pub form: Span,
    pub whole: Span,
    pub ends_in_line_comment: bool,
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str) -> Editor<'a> {
        let first_end = memchr::memchr2(b'\n', b'\r', text.as_bytes());
        let newline = match first_end.map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        Editor { text, newline }
    }

    /// The white space before `at`, if nothing else stands before it on its line.
    pub fn indentation(self, at: Offset) -> Option<&'a str> {
        let before = &self.text[..at as usize];
        let blanks =
            before.chars().rev().take(MAX_INDENTATION).take_while(|it| BLANKS.contains(it));
        let code = &before[..before.len() - blanks.count()];
        (code.is_empty() || code.ends_with(LINE_ENDS)).then(|| &before[code.len()..])
    }

    /// A line end, and the indentation for a sibling of what stands at `at`.
    pub fn line_break(self, at: Offset) -> String {
        format!("{}{}", self.newline, self.indentation(at).unwrap_or("  "))
    }

    /// What separates the text at `at` from a new sibling: a line break if it starts its line.
    pub fn gap(self, at: Offset) -> String {
        if self.indentation(at).is_some() { self.line_break(at) } else { " ".to_owned() }
    }

    /// Replaces the code in `span` with `new`. Any comments in `span` are kept, after `new`.
    pub fn replace(self, span: Span, new: impl Into<String>) -> Edit {
        let mut new = new.into();
        for comment in Locator::new(self.text).comments(span) {
            new.extend([" ", comment]);
            if comment.starts_with(";;") {
                new += &self.line_break(span.start);
            }
        }
        self.set_apart(span, &mut new);
        Edit::replace(span, new)
    }

    /// Pads `new` with a space on each side where it would run into a neighbouring word.
    fn set_apart(self, span: Span, new: &mut String) {
        let is_word = |char: char| !char.is_whitespace() && !matches!(char, '(' | ')' | ';');
        let (before, after) = (&self.text[..span.start as usize], &self.text[span.end as usize..]);
        // Another edit may remove the `)` before `span`.
        let follows_word = before.ends_with(is_word) || new.is_empty() && before.ends_with(')');
        if follows_word && new.chars().chain(after.chars()).next().is_some_and(is_word) {
            new.insert(0, ' ');
        }
        if new.ends_with(is_word) && after.starts_with(is_word) {
            new.push(' ');
        }
    }

    /// Removes the code in `span`, and keeps any comments in there.
    pub fn remove(self, span: Span) -> Edit {
        Some(self.replace(span, ""))
            .filter(|comments| !comments.text.trim().is_empty())
            .unwrap_or_else(|| self.cut(span))
    }

    /// Removes all of `span`, comments included, and the white space that separated it from its
    /// neighbour.
    pub fn cut(self, span: Span) -> Edit {
        let (before, after) = (&self.text[..span.start as usize], &self.text[span.end as usize..]);
        let (line_start, rest) =
            (before.trim_end_matches(BLANKS), after.trim_start_matches(BLANKS));
        let between = |before: &str, after: &str, filler: &str| {
            Edit::replace(Span::of(before.len()..self.text.len() - after.len()), filler)
        };
        let without_line_end =
            |text: &'a str| text.strip_suffix("\r\n").or_else(|| text.strip_suffix(LINE_ENDS));
        let Some(lines_above) = without_line_end(line_start) else {
            let stays_apart = after.starts_with([' ', '\t', '\n', '\r', ')']);
            return between(line_start, after, if stays_apart { "" } else { " " });
        };
        let line_above = lines_above.rsplit(LINE_ENDS).next().unwrap_or_default();
        let next_line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(LINE_ENDS));
        match next_line {
            // The line end of a comment must stay, or the comment would swallow what follows.
            Some(next_line) if line_above.contains(";;") => between(line_start, next_line, ""),
            Some(_) => between(lines_above, rest, ""),
            None if rest.starts_with(')') && !line_above.contains(";;") => {
                between(lines_above.trim_end_matches(BLANKS), rest, "")
            }
            None => between(before, rest, ""),
        }
    }

    /// Removes one parenthesis, and its line if it stands alone there.
    pub fn remove_paren(self, paren: Span) -> Edit {
        let rest = self.text[paren.end as usize..].trim_start_matches(BLANKS);
        match self.indentation(paren.start).is_some() && rest.starts_with(LINE_ENDS) {
            true => self.cut(paren),
            false => self.replace(paren, ""),
        }
    }

    /// Moves the text of `span` to just before `to`, followed by a space or a line break.
    pub fn move_before(self, span: Span, to: Offset) -> Vec<Edit> {
        let moved = format!("{}{}", &self.text[span.range()], self.gap(to.max(span.start)));
        vec![Edit::insert(to, moved), self.cut(span)]
    }

    /// Removes a form's parentheses and everything before `first_kept`, and writes `after` in place
    /// of the `)`.
    pub fn unwrap(self, form: Node, first_kept: Node, after: &str) -> Vec<Edit> {
        let Span { start, end } = form.span();
        // An unclosed form has no `)` to remove.
        let closer = Span::new(end - Offset::from(form.text().ends_with(')')), end);
        vec![
            self.replace(Span::new(start, first_kept.span().start), ""),
            self.replace(closer, after),
        ]
    }

    /// Puts the first of `instructions` in the place of `instr`'s name and immediates, and the
    /// others after `instr`.
    pub fn expand(self, instr: InstrNode, instructions: &[String]) -> Vec<Edit> {
        let Some((first, others)) = instructions.split_first() else { return Vec::new() };
        let mut edits = vec![self.replace(instr.head(), first)];
        if !others.is_empty() {
            edits.push(Edit::insert(instr.span().end, in_style_of(instr, others.iter().cloned())));
        }
        edits
    }

    /// Removes `instr` but keeps its folded operands, and writes `after` where it ended.
    pub fn dissolve(self, instr: InstrNode, after: &str) -> Vec<Edit> {
        match (instr.form, instr.folded_operands().next()) {
            (Some(form), Some(first)) => self.unwrap(form, first, after),
            _ if after.is_empty() => vec![self.remove(instr.span())],
            _ => vec![self.replace(instr.span(), after.trim_start())],
        }
    }

    pub fn commented(self, form: Node) -> Commented {
        let line_ends_between = |first: Node, second: Node| {
            let gap = &self.text[first.span().end as usize..second.span().start as usize];
            gap.matches(self.newline).count()
        };
        let mut first = form;
        while let Some(above) = first.previous_sibling().filter(|&above| {
            above.is_comment()
                && self.indentation(above.span().start).is_some()
                && line_ends_between(above, first) <= 1
        }) {
            first = above;
        }
        // A comment at the very start of the file describes the file, not its first form.
        let first = if first.span().start == 0 { form } else { first };
        let last = (form.next_sibling())
            .filter(|&next| next.is_comment() && line_ends_between(form, next) == 0)
            .unwrap_or(form);
        Commented {
            form: form.span(),
            whole: first.span().to(last.span()),
            ends_in_line_comment: last.kind() == Kind::LineComment,
        }
    }
}

/// Prints `instructions`, each after a space: folded if `instr` is folded, and otherwise flat.
pub(crate) fn in_style_of(instr: InstrNode, instructions: impl Iterator<Item = String>) -> String {
    let (open, close) = if instr.form.is_some() { ("(", ")") } else { ("", "") };
    instructions.map(|text| format!(" {open}{text}{close}")).collect()
}

/// Encloses `span` in a form that starts with `head`.
pub(crate) fn enclose(span: Span, head: &str) -> Vec<Edit> {
    vec![Edit::insert(span.start, format!("({head} ")), Edit::insert(span.end, ")")]
}

/// Shortens each edit that overlaps the edit before it. That happens when two neighbouring removals
/// both include the white space between them.
pub(crate) fn trim_overlaps(fix: &mut Fix) {
    let mut end = 0;
    for Edit { span, .. } in &mut fix.edits {
        *span = Span::new(span.start.max(end), span.end.max(end));
        end = span.end;
    }
}

impl Diagnostic {
    /// The fix that `wgc fix` would apply.
    pub(crate) fn certain_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.certain)
    }
}
