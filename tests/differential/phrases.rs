//! Random pieces of text from the grammar in `phrases.txt`, and the items that they mention.

use std::collections::HashMap;
use std::sync::LazyLock;

use fastrand::Rng;

static RULES: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut rules: HashMap<&str, Vec<&str>> = HashMap::new();
    for line in include_str!("phrases.txt").lines().filter(|line| !line.starts_with('#')) {
        if let Some((name, choices)) = line.split_once(" = ") {
            rules.entry(name).or_default().extend(choices.split('|').map(str::trim));
        }
    }
    rules
});

/// Each line of `items.wat`, last first, with the names that it defines.
static ITEMS: LazyLock<Vec<(&str, Vec<&str>)>> = LazyLock::new(|| {
    let lines = include_str!("items.wat").lines().rev().filter(|line| line.starts_with('('));
    let defined = |line: &'static str| match line.starts_with("(rec") {
        true => line.split("(type ").filter_map(|rest| names_in(rest).next()).collect(),
        false => names_in(line).take(1).collect(),
    };
    lines.map(|line| (line, defined(line))).collect()
});

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ')', '\n']).filter(|word| word.starts_with('$'))
}

pub fn choices(rule: &str) -> &'static [&'static str] {
    RULES.get(rule).unwrap_or_else(|| panic!("phrases.txt has no rule `{rule}`"))
}

/// `template` with one of its choices in the place of each `<rule>`.
pub fn expand(template: &str, random: &mut Rng) -> String {
    let mut text = template.to_owned();
    while let (Some(start), Some(end)) = (text.find('<'), text.find('>')) {
        let choice = random.choice(choices(&text[start + 1..end])).unwrap();
        text.replace_range(start..=end, choice);
    }
    text
}

/// A module of `fields` and just the items that they need, so that it needs few features.
pub fn module_of(fields: &str) -> String {
    let mut wanted: Vec<&str> = names_in(fields).collect();
    let (mut types, mut others) = (String::new(), String::new());
    for (line, defined) in &*ITEMS {
        if defined.iter().any(|name| wanted.contains(name)) {
            wanted.extend(names_in(line));
            let is_type = line.starts_with("(type") || line.starts_with("(rec");
            (if is_type { &mut types } else { &mut others }).insert_str(0, &format!("{line}\n"));
        }
    }
    // Types must precede the types that use them, and imports all other items.
    format!("(module\n{types}{fields}\n{others})")
}
