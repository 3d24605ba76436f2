//! Removes custom sections from a module or a component, at any depth.

use wasm_encoder::Encode;

use crate::binary::decode::{Framing, Malformed, framing};

const HEADER_LEN: usize = 8;

/// The binary without the custom sections that `is_dropped` accepts. Every other section keeps its
/// content, and gets its size in the fewest bytes, as in `wasm-tools strip`.
pub(crate) fn strip(
    binary: &[u8],
    is_dropped: &dyn Fn(&str) -> bool,
) -> Result<Vec<u8>, Box<Malformed>> {
    let mut steps = framing(binary)?;
    steps.retain(|step| {
        !matches!(step, Framing::Section { custom_name: Some(name), .. } if is_dropped(name))
    });
    let (mut out, mut nested_sizes) = (Vec::new(), nested_sizes(&steps).into_iter());
    for step in steps {
        match step {
            Framing::Enter { id, span, .. } => {
                if let (Some(id), Some(size)) = (id, nested_sizes.next()) {
                    out.push(id);
                    size.encode(&mut out);
                }
                out.extend(&binary[span.range()][..HEADER_LEN]);
            }
            Framing::Section { id, content, .. } => {
                out.push(id);
                binary[content.range()].encode(&mut out);
            }
            Framing::Leave => {}
        }
    }
    Ok(out)
}

/// The new size of each module and component, in the order in which they start.
fn nested_sizes(steps: &[Framing]) -> Vec<usize> {
    let (mut sizes, mut open) = (Vec::new(), Vec::new());
    for step in steps {
        let content = match step {
            Framing::Enter { .. } => {
                open.push(sizes.len());
                sizes.push(HEADER_LEN);
                continue;
            }
            Framing::Section { content, .. } => content.range().len(),
            Framing::Leave => open.pop().map_or(0, |left| sizes[left]),
        };
        if let Some(&holder) = open.last() {
            sizes[holder] += 1 + number_len(content) + content;
        }
    }
    sizes
}

/// How many bytes a number takes in a binary, if it is not padded.
pub(super) fn number_len(number: usize) -> usize {
    number.max(1).ilog2() as usize / 7 + 1
}
