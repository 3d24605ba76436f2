//! Which custom sections the linked module keeps.

use foldhash::HashMap;

use super::{DropReason, Failure, Input, Loss, Problem};
use crate::ast::{BRANCH_HINT_SECTION, Custom, NAME_SECTION};

/// Sections that hold offsets or indices, or that describe one binary as a whole.
const STALE_SECTIONS: [&str; 5] =
    [NAME_SECTION, "build_id", "dylink.0", "external_debug_info", "sourceMappingURL"];
const STALE_PREFIXES: [&str; 2] = [".debug_", "metadata.code."];

/// Sections of which tools expect at most one.
const SINGLE_SECTIONS: [&str; 2] = ["producers", "target_features"];

/// Takes the custom sections out of the inputs, and returns those that still hold, `main`'s first.
pub(super) fn kept(
    inputs: &mut [Input],
    main: usize,
    losses: &mut Vec<Loss>,
) -> Result<Vec<Custom>, Failure> {
    let mut kept: Vec<Custom> = Vec::new();
    // The position in `kept` of each single section.
    let mut singles: HashMap<&str, usize> = HashMap::default();
    for input in [main].into_iter().chain((0..inputs.len()).filter(|&input| input != main)) {
        let module = &mut inputs[input].module;
        let unreadable = [
            (module.debug_names.is_incomplete, NAME_SECTION),
            (module.has_lost_hints, BRANCH_HINT_SECTION),
        ];
        losses.extend(
            unreadable
                .into_iter()
                .filter(|it| it.0)
                .map(|(_, section)| Loss::Unreadable { input, section }),
        );
        for custom in std::mem::take(&mut module.customs) {
            let (name, at) = (custom.name.as_str(), custom.at);
            if custom.holds_relocations() {
                return Err(Failure::In { input, at, problem: Problem::ObjectFile });
            }
            let single = SINGLE_SECTIONS.into_iter().find(|&single| single == name);
            let earlier =
                single.and_then(|single| kept.get(*singles.entry(single).or_insert(kept.len())));
            let is_stale = STALE_SECTIONS.contains(&name)
                || STALE_PREFIXES.iter().any(|it| name.starts_with(it));
            let reason = match earlier {
                _ if is_stale => DropReason::Stale,
                Some(earlier) if earlier.bytes == custom.bytes => continue,
                Some(_) => DropReason::Repeated,
                None => {
                    kept.push(custom);
                    continue;
                }
            };
            losses.push(Loss::Section { input, at, name: custom.name, reason });
        }
    }
    Ok(kept)
}
