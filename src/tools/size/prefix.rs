//! The class, module or package in a qualified name.

/// How much of a name its group shares.
#[derive(Clone, Copy)]
pub(crate) enum Grouping {
    /// `app.List` for `app.List.add`.
    AllButLastPart,
    /// `app` for `app.List.add`, with one part.
    FirstParts(usize),
}

impl Grouping {
    /// The start of `name`. The last part is left out, unless it is the only one.
    pub(super) fn prefix(self, name: &str) -> &str {
        let ends = part_ends(name);
        let end = match self {
            Grouping::AllButLastPart => ends.last(),
            Grouping::FirstParts(count) => ends.take(count).last(),
        };
        end.map_or(name, |end| &name[..end])
    }
}

/// Where each part but the last ends. Parts are separated by `.`, `:`, `::` or `/` outside
/// brackets. A description after the name, as in `List.add closure at list.dart:3`, is not searched.
fn part_ends(name: &str) -> impl Iterator<Item = usize> {
    let is_separator = |byte: u8| b".:/".contains(&byte);
    let (bytes, mut depth, mut has_parts) = (name.as_bytes(), 0_usize, false);
    let step = move |(at, &byte): (usize, &u8)| {
        match byte {
            b'<' | b'(' | b'[' | b'{' => depth += 1,
            b'>' | b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            b'"' => return None,
            b' ' if has_parts => return None,
            _ if is_separator(byte) && at > 0 && !is_separator(bytes[at - 1]) => {
                has_parts = true;
                return Some(Some(at));
            }
            _ => {}
        }
        Some(None)
    };
    bytes.iter().enumerate().map_while(step).flatten()
}

#[cfg(test)]
mod tests {
    use super::Grouping;

    #[test]
    fn a_prefix_is_the_class_or_the_package() {
        for (name, class, package) in [
            ("kotlin.collections.List.<init>", "kotlin.collections.List", "kotlin"),
            ("core::fmt::write", "core::fmt", "core"),
            ("<a::B as c::D>::run", "<a::B as c::D>", "<a::B as c::D>"),
            ("std::vector<a::b>::at(std::size_t) const", "std::vector<a::b>", "std"),
            ("List.add closure at file:///lib/list.dart:3", "List", "List"),
            ("~lib/rt/tlsf/insertBlock", "~lib/rt/tlsf", "~lib"),
            ("C12 \"a.b\"", "C12 \"a.b\"", "C12 \"a.b\""),
            (".rodata", ".rodata", ".rodata"),
        ] {
            assert_eq!(Grouping::AllButLastPart.prefix(name), class);
            assert_eq!(Grouping::FirstParts(1).prefix(name), package);
        }
    }
}
