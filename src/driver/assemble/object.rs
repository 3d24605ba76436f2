//! The phases for a relocatable object.

use super::{Assembly, assemble_analysis};
use crate::binary::object;
use crate::diagnostics::{self, Error, Result};
use crate::driver::{Analysis, ModuleId, Options, Project};
use crate::syntax::parse::Opaque;

impl Project<'_> {
    /// Like [`Project::assemble`], but the binary is an object for `wasm-ld`. `options` must ask for
    /// validation and the standard encoding.
    pub(crate) fn assemble_object(&self, module: ModuleId, options: &Options) -> Result<Assembly> {
        let assemble = |analysis: &mut Analysis, _: &_| Ok((object_of(analysis, options)?, ()));
        Ok(self.assemble_by(module, options, assemble)?.0)
    }
}

fn object_of(analysis: &mut Analysis, options: &Options) -> Result<Assembly> {
    // An object gets the errors and warnings of an ordinary binary.
    let (Assembly { warnings, .. }, _) = assemble_analysis(analysis, options, false)?;
    let mut errors = match analysis.parsed.opaque {
        Some(Opaque::Binary(head, _) | Opaque::Component(head)) => {
            vec![diagnostics::object::not_fields(head)]
        }
        None => match object::encode(std::mem::take(&mut analysis.parsed.module)) {
            Ok(binary) => return Ok(Assembly { binary, warnings }),
            Err(refusals) => diagnostics::object::refusals(analysis.text, &refusals),
        },
    };
    errors.extend(warnings);
    diagnostics::sort(&mut errors);
    Err(Error::new(analysis.text, errors))
}
