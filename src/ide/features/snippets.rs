//! Templates for the common forms.

use crate::ide::place::Wanted;
use crate::language::{Atom, Form};

pub struct Snippet {
    pub label: &'static str,
    /// In the snippet syntax of the Language Server Protocol: `${1:name}` is a place to fill in,
    /// `$0` is where the cursor ends, and `\$` is a dollar sign.
    pub template: String,
}

const CODE: Wanted = Wanted::Atom(Atom::Code);

/// Where each may stand, its label, and its text inside the outer parentheses.
#[rustfmt::skip]
const SNIPPETS: [(Wanted, &str, &str); 18] = [
    (Wanted::Form(Form::Module), "module …", "module\n\t$0"),
    (Wanted::Form(Form::Func), "func …", "func \\$${1:name} (param \\$${2:x} ${3:i32}) (result ${4:i32})\n\t${0:(unreachable)}"),
    (Wanted::Form(Form::TypeDef), "type struct …", "type \\$${1:name} (struct (field \\$${2:field} ${3:i32})$0)"),
    (Wanted::Form(Form::TypeDef), "type sub struct …", "type \\$${1:name} (sub ${2:}(struct (field \\$${3:field} ${4:i32})$0))"),
    (Wanted::Form(Form::TypeDef), "type array …", "type \\$${1:name} (array (mut ${2:i8}))"),
    (Wanted::Form(Form::TypeDef), "type func …", "type \\$${1:name} (func (param ${2:i32}) (result ${3:i32}))"),
    (Wanted::Form(Form::Import), "import func …", "import \"${1:env}\" \"${2:name}\" (func \\$${3:name} (param ${4:i32}))"),
    (Wanted::Form(Form::Global), "global …", "global \\$${1:name} (mut ${2:i32}) (${2:i32}.const ${3:0})"),
    (Wanted::Form(Form::Memory), "memory …", "memory (export \"${1:memory}\") ${2:1}"),
    (Wanted::Form(Form::Data), "data …", "data (i32.const ${1:0}) \"$0\""),
    (Wanted::Form(Form::Field), "field …", "field \\$${1:name} ${2:i32}"),
    (Wanted::Form(Form::Param), "param …", "param \\$${1:name} ${2:i32}"),
    (Wanted::Form(Form::Local), "local …", "local \\$${1:name} ${2:i32}"),
    (CODE, "if …", "if ${1:(i32.const 1)}\n\t(then $0)"),
    (CODE, "if else …", "if ${1:(i32.const 1)}\n\t(then $2)\n\t(else $0)"),
    (CODE, "block …", "block \\$${1:done}\n\t$0"),
    (CODE, "loop …", "loop \\$${1:again}\n\t$0\n\t(br_if \\$${1:again} ${2:(i32.const 0)})"),
    (CODE, "block loop …", "block \\$${1:done}\n\t(loop \\$${2:again}\n\t\t(br_if \\$${1:done} ${3:(i32.const 1)})\n\t\t$0\n\t\t(br \\$${2:again}))"),
];

/// `is_head` says that the `(` is there. Editors add its `)` as it is typed.
pub(super) fn for_place(wanted: &[Wanted], is_head: bool) -> Vec<Snippet> {
    let fitting = SNIPPETS.iter().filter(|(place, ..)| wanted.contains(place));
    let snippet = |&(_, label, inside): &(_, _, &str)| Snippet {
        label,
        template: if is_head { inside.to_owned() } else { format!("({inside})") },
    };
    fitting.map(snippet).collect()
}
