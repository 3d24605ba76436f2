//! Renaming. What has no name yet gets one, which replaces the numbers that refer to it.

use crate::ast::{FuncIdx, Idx};
use crate::base::{Offset, Span, clip};
use crate::ide::document::{Document, touches};
use crate::ide::symbols::{Block, OccurrenceRole, Symbol, blocks};
use crate::language::{Keyword, Space};
use crate::syntax::nodes::DeclNode;
use crate::syntax::{Kind, Node};

/// Each span with the text that replaces it.
type Edits = Vec<(Span, String)>;

/// An error says why the rename is refused.
impl Document<'_> {
    /// The token to be renamed, and the name to start from.
    pub(crate) fn prepare_rename(&self, cursor: Offset) -> Result<Option<(Span, &str)>, String> {
        let Some(found) = self.occurrences().at(cursor) else { return Ok(None) };
        let name = self.name(found.symbol);
        if name.is_none() {
            first_name(self, found.symbol, "")?;
        }
        Ok(Some((found.span, name.unwrap_or("$"))))
    }

    /// `place` says where an offset is written, for a refusal.
    pub(in crate::ide) fn rename(
        &self,
        symbol: Symbol,
        new_name: &str,
        place: impl Fn(Offset) -> String,
    ) -> Result<Edits, String> {
        let id = identifier(new_name)?;
        if let Some(taken) = rival(self, symbol, &id).and_then(|rival| self.declaration(rival)) {
            let (noun, place) = (symbol.space().noun(), place(taken.anchor.start));
            return Err(format!("`{}` already names the {noun} {place}", clip(&id)));
        }
        let has_name = self.name(symbol).is_some();
        let mut edits = if has_name { Vec::new() } else { first_name(self, symbol, &id)? };
        for found in self.occurrences().of(symbol) {
            let is_replaced = if has_name {
                self.is_name(found.span)
            } else {
                found.role != OccurrenceRole::Declares
            };
            if is_replaced {
                edits.push((found.span, id.clone()));
            }
        }
        edits.sort_by_key(|&(span, _)| span);
        Ok(edits)
    }
}

/// The new name as a token. Its `$` may be left out.
fn identifier(name: &str) -> Result<String, String> {
    let id = format!("${}", name.strip_prefix('$').unwrap_or(name));
    if Kind::Id.spelling_of(&id).is_some_and(|name| !name.is_empty()) {
        return Ok(id);
    }
    Err(format!(
        "`{}` is not an identifier: a name with spaces, brackets or letters beyond ASCII is \
         written in quotes, as in `$\"my name\"`",
        clip(name)
    ))
}

/// Another symbol in the same scope that has the name `id`. For a label, the scope is the blocks
/// around and inside its block, because one of two equal labels would hide the other.
fn rival(document: &Document, symbol: Symbol, id: &str) -> Option<Symbol> {
    let rivals: Vec<Symbol> = match symbol {
        Symbol::Item(space, _) => document.items(space).collect(),
        Symbol::Local(func, _) => document.locals(func).collect(),
        Symbol::Field(ty, _) => document.fields(ty).collect(),
        Symbol::Label(func, opener) => nested_labels(document, func, opener),
    };
    let spelling = |id| Kind::Id.spelling_of(id);
    let wanted = spelling(id);
    let mut others = rivals.into_iter().filter(|&rival| rival != symbol);
    others.find(|&rival| document.name(rival).and_then(spelling) == wanted)
}

/// The labels of the blocks around and inside one block.
fn nested_labels(document: &Document, func: FuncIdx, opener: Option<u32>) -> Vec<Symbol> {
    let blocks = blocks(&document.module().funcs[func.index()].body);
    let own = blocks.iter().find(|block| Some(block.opener) == opener);
    let is_nested = |block: &&Block| own.is_some_and(|own| touches(own.span, block.span));
    blocks.iter().filter(is_nested).map(|block| Symbol::Label(func, Some(block.opener))).collect()
}

/// The edits that put a name into a declaration that has none.
fn first_name(document: &Document, symbol: Symbol, id: &str) -> Result<Edits, String> {
    let edits = document.declaration(symbol).and_then(|declaration| match symbol {
        Symbol::Label(_, None) => None,
        Symbol::Label(..) => Some(after_keyword(declaration.anchor, id)),
        Symbol::Item(space, _) => can_hold_name(document, space, declaration.whole)
            .then(|| after_keyword(declaration.anchor, id)),
        Symbol::Local(func, _) if !document.locals(func).any(|own| own == symbol) => None,
        Symbol::Local(..) | Symbol::Field(..) => {
            in_own_form(document.tree().node_at(declaration.whole.start as usize)?, id)
        }
    });
    edits.ok_or_else(|| {
        let noun = symbol.space().noun();
        format!("this {noun} has no declaration of its own to hold a name")
    })
}

fn after_keyword(keyword: Span, id: &str) -> Edits {
    vec![(Span::at(keyword.end), format!(" {id}"))]
}

/// False for an implicit type, a segment inside its table or memory, and imports that share a form.
fn can_hold_name(document: &Document, space: Space, form: Span) -> bool {
    let outer = document.tree().node_at(form.start as usize).and_then(|it| it.parent()?.keyword());
    form.start < form.end
        && !matches!(outer, Some(Keyword::Table | Keyword::Memory))
        && document.module().heads(space).filter(|head| head.span == form).count() == 1
}

/// Names the parameter, local or field whose type is `ty`. A name needs a form of its own, so
/// `(param i32 i64)` becomes `(param i32) (param $x i64)`.
fn in_own_form(ty: Node, id: &str) -> Option<Edits> {
    let form = ty.parent()?;
    let keyword = Some(DeclNode::cast(form)?.keyword).filter(|&it| it != Keyword::Result)?.word();
    let children: Vec<Node> = form.code_children().collect();
    let position = children.iter().position(|&child| child == ty)?;
    let cut = |is_needed: bool| if is_needed { format!(") ({keyword}") } else { String::new() };
    // A type that follows a `)` may have no space before it.
    let gap =
        |left: Node, right: Node| if left.span().end == right.span().start { " " } else { "" };
    let before = children[position.checked_sub(1)?];
    let name = format!("{} {id}{}", cut(position > 1), gap(before, ty));
    let after = children.get(position + 1).map(|&next| format!("{}{}", cut(true), gap(ty, next)));
    let edits = [(before, Some(name)), (ty, after)].into_iter();
    Some(edits.filter_map(|(node, text)| Some((Span::at(node.span().end), text?))).collect())
}
