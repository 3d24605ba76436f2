//! Text that still parses, and meant something else before WebAssembly 1.0.
//!
//! For example, `$m` in `(data $m (i32.const 0))` named the memory, and now names the segment. Only
//! other old syntax in the text shows that the old meaning is intended. So both are repaired
//! together, or neither is.

use foldhash::HashSet;

use super::field::Field;
use super::old_syntax::OldSyntax;
use super::pre_mvp;
use super::version::{self, SyntaxVersion};
use crate::base::Span;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::language::{Op, Space};
use crate::syntax::Node;
use crate::syntax::nodes::{self, InstrNode, SegmentNode, word};

/// Adds an error for each such construct, if the text is from before 1.0. `has_early_forms` says
/// that `found` already has an error about a form of that time.
pub(super) fn advise(
    cx: &FixContext,
    faulty: &[Field],
    has_early_forms: bool,
    found: &mut OldSyntax,
) {
    let is_early_word = |node: Node| {
        matches!(
            version::renamed(word(node)),
            Some((SyntaxVersion::PreMvp | SyntaxVersion::Proposal, _))
        )
    };
    let segments: Vec<Segment> = cx.forms.iter().filter_map(|&it| Segment::new(cx, it)).collect();
    let is_early = has_early_forms
        || segments.iter().any(|segment| segment.is_repeated)
        || faulty.iter().flat_map(Field::nodes).any(is_early_word);
    if !is_early && (segments.is_empty() || !found.has_old_syntax()) {
        return;
    }
    let fields = Field::all(cx);
    let code = fields.iter().flat_map(|field| &field.code);
    let read: HashSet<_> = code.clone().filter_map(|&instr| segment_read_by(instr)).collect();
    let mut misplaced = segments.iter().filter(|segment| {
        let is_own_name = read.contains(&(segment.own_space, segment.name.text()));
        segment.is_repeated || segment.target != 0 && !is_own_name
    });
    if !is_early {
        // In the years of the GC drafts, some tools read the name as the segment's own and others
        // as its memory's or table's. So make every repair uncertain.
        if let Some(Segment { name, space, .. }) = misplaced.next() {
            let noun = space.noun();
            found.doubt_all(
                name.span(),
                &format!(
                    "this may mean the {noun}: first write `({noun} …)`, or rename the segment"
                ),
            );
        }
        return;
    }
    misplaced.for_each(|segment| found.add(segment.error(cx), segment.name.span()));
    for &call in code.filter(|instr| instr.name == "call_indirect") {
        if let [number] = call.immediates().collect::<Vec<_>>()[..]
            && nodes::number(number).is_some_and(|_| cx.type_index(number).is_some())
        {
            found.add(pre_mvp::bare_signature(call, number), call.opening());
        }
    }
}

/// An active segment that has the name of a table or memory. In 1.0 a segment had no name of its
/// own: the name there was that of its table or memory.
struct Segment<'a> {
    name: Node<'a>,
    offset: Node<'a>,
    space: Space,
    own_space: Space,
    target: usize,
    /// Whether an earlier segment has the name too.
    is_repeated: bool,
}

impl<'a> Segment<'a> {
    fn new(cx: &FixContext, form: Node<'a>) -> Option<Segment<'a>> {
        let segment = SegmentNode::cast(form)?;
        let (own_space, space) = (segment.space, segment.target_space);
        let (name, offset) = (segment.name()?, segment.offset_without_target()?);
        let target = cx.index(space, name)?;
        let first = cx.module.head(own_space, cx.index(own_space, name)?)?;
        let is_repeated = first.span.start != form.span().start;
        Some(Segment { name, offset, space, own_space, target, is_repeated })
    }

    fn error(&self, cx: &FixContext) -> Diagnostic {
        let (keyword, name) = (self.space.noun(), self.name.span());
        let mut edits = enclose(name, keyword);
        if self.space == Space::Table && nodes::following(self.offset).all(nodes::is_index) {
            edits.push(cx.editor.replace(Span::at(self.offset.span().end), " func"));
        }
        SyntaxVersion::PreMvp
            .error(name, format!("a segment's {keyword} is now written `({keyword} …)`"))
            .note("a bare name is the segment's own")
            .fix(format!("enclose the name in `({keyword} …)`"), edits)
    }
}

fn segment_read_by(instr: InstrNode<'_>) -> Option<(Space, &str)> {
    let spaces = Op::from_name(version::today(instr.name).as_bytes())?.info().spaces;
    let space = spaces.into_iter().flatten().find(|it| matches!(it, Space::Data | Space::Elem))?;
    Some((space, instr.immediates().last()?.text()))
}

/// The first place whose meaning changed in late 2016, and its old meaning. For example, `(call 0)`
/// did not count imports. `has_old_imports` says that some import is written `(import $f "m" "f")`.
pub(super) fn in_2016(cx: &FixContext, has_old_imports: bool) -> Option<(Span, &'static str)> {
    const OWN_NUMBERS: &str = "functions were numbered apart from imports";
    for field in Field::all(cx) {
        // The depth of each open loop, with the loop.
        let (mut depth, mut loops) = (0, Vec::<(usize, InstrNode)>::new());
        for &instr in &field.code {
            let mut numbers = instr.immediates().filter_map(nodes::number);
            let meaning = match instr.name {
                "call" if has_old_imports && numbers.next().is_some() => OWN_NUMBERS,
                "call_indirect" if instr.folded_operands().nth(1).is_some() => {
                    "the table index came before the arguments"
                }
                "br" | "br_if" | "br_table"
                    if let Some(&(start, inner)) = loops.last()
                        && numbers.any(|label| {
                            label > depth - start + usize::from(ends_a_block(inner))
                        }) =>
                {
                    "a `loop` had two labels, one for its start and one for its end"
                }
                _ => {
                    loops.pop_if(|(start, _)| instr.closes_block() && *start == depth);
                    depth = (depth + usize::from(instr.opens_block()))
                        .saturating_sub(usize::from(instr.closes_block()));
                    loops.extend((instr.name == "loop").then_some((depth, instr)));
                    continue;
                }
            };
            return Some((instr.head(), meaning));
        }
    }
    let numbered = has_old_imports.then(|| cx.numbers_in(Space::Func).next());
    numbered.flatten().map(|(span, _)| (span, OWN_NUMBERS))
}

/// Whether a loop comes last in a `block`, so that both end at the same place: `(block (loop …))`.
fn ends_a_block(instr: InstrNode) -> bool {
    instr.form.is_some_and(|form| {
        nodes::following(form).next().is_none()
            && form.parent().is_some_and(|it| it.folded_op() == Some(Op::Block))
    })
}
