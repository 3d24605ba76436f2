//! The rule behind each diagnostic code. The book's error index is the one source: each
//! `### CODE: title` in it starts a rule, which runs to the next heading.

use crate::diagnostics::Code;

const INDEX: &str = include_str!("../../book/src/error-index.md");

/// The columns that prose is wrapped to.
const WIDTH: usize = 80;

pub(crate) struct Rule {
    pub code: Code,
    title: &'static str,
    /// Markdown: paragraphs of a line each, and fenced examples.
    body: &'static str,
}

pub(crate) fn all() -> impl Iterator<Item = Rule> {
    INDEX.split("\n##").filter_map(|section| {
        let (heading, body) = section.strip_prefix("# ")?.split_once('\n')?;
        let (code, title) = heading.trim_end().split_once(": ")?;
        Some(Rule { code: Code::parse(code)?, title, body: body.trim_end() })
    })
}

impl Rule {
    pub fn heading(&self) -> String {
        format!("{}: {}\n", self.code.as_str(), self.title)
    }

    /// The whole rule, for a terminal.
    pub fn page(&self) -> String {
        let mut page = self.heading();
        let mut is_example = false;
        for line in self.body.lines() {
            if line.starts_with("```") {
                is_example = !is_example;
            } else if is_example {
                page.extend(["    ", line, "\n"]);
            } else {
                wrap(line, &mut page);
            }
        }
        page
    }
}

fn wrap(paragraph: &str, out: &mut String) {
    let hang = if paragraph.starts_with("- ") { "  " } else { "" };
    let mut column = 0;
    for word in words(paragraph) {
        let width = word.chars().count();
        if column > 0 && column + 1 + width > WIDTH {
            out.extend(["\n", hang]);
            column = hang.len();
        } else if column > 0 {
            out.push(' ');
            column += 1;
        }
        *out += word;
        column += width;
    }
    out.push('\n');
}

/// Code between backticks stays in one piece.
fn words(paragraph: &str) -> impl Iterator<Item = &str> {
    let mut is_code = false;
    paragraph.split(move |char| {
        is_code ^= char == '`';
        char == ' ' && !is_code
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_one_rule_and_they_are_in_order() {
        assert_eq!(all().map(|rule| rule.code).collect::<Vec<_>>(), Code::ALL);
    }
}
