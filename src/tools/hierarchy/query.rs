//! Parses the types in a query, such as `$cat` or `(ref null any)`.

use super::Hierarchy;
use crate::ast::{Abstract, HeapType, Idx, RefType, ValType};
use crate::base::{Span, clip, counted, nearest};
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::driver::parse_val_type;
use crate::syntax::Locator;

impl Hierarchy {
    /// A value type, or the non-null reference to a heap type.
    pub(super) fn query(&self, query: &str) -> Result<ValType> {
        let query = query.trim();
        let text = self.as_value_type(query);
        let mut ty = parse_val_type(&text).map_err(|errors| Error::new(&text, errors))?;
        if let ValType::Ref(RefType { heap, .. }) = &mut ty {
            *heap = self.resolve(&text, *heap).map_err(|error| Error::new(&text, vec![*error]))?;
        }
        Ok(ty)
    }

    fn as_value_type(&self, query: &str) -> String {
        let is_keyword = Abstract::from_keyword(query).is_some();
        let is_heap_form = query.starts_with("(exact") || query.starts_with("(shared");
        if parse_val_type(query).is_ok() {
            query.to_owned()
        } else if is_keyword
            || is_heap_form
            || query.starts_with(|c: char| c == '$' || c.is_numeric())
        {
            format!("(ref {query})")
        } else if nearest(query, self.names.keys()).is_some() {
            // A shell expands `$name`, so a query may leave out the `$`.
            format!("(ref ${query})")
        } else {
            query.to_owned()
        }
    }

    fn resolve(&self, text: &str, heap: HeapType) -> Result<HeapType, Box<Diagnostic>> {
        let count = self.module.types.len();
        match heap {
            HeapType::Named { at, exact } => {
                let locator = Locator::new(text);
                let (name, span) = (locator.name(at), locator.token(at));
                if let Some(&index) = self.names.get(&*name) {
                    return Ok(HeapType::Defined { index, exact });
                }
                let message = format!("unknown type `{}`", clip(&text[span.range()]));
                let error = Diagnostic::new(Code::UnknownName, span, message);
                Err(Box::new(match nearest(&name, self.names.keys()) {
                    Some(meant) => {
                        error.note(format!("did you mean `{}`?", self.label(self.names[meant])))
                    }
                    None => error,
                }))
            }
            HeapType::Defined { index, .. } if index.index() >= count => {
                let message = format!("unknown type {}", index.0);
                let error = Diagnostic::new(Code::UnknownIndex, Span::of(0..text.len()), message);
                Err(error.note(format!("the module has {}", counted(count, "type"))).into())
            }
            _ => Ok(heap),
        }
    }
}
