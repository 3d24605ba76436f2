//! A text's module, prepared for a browser's engine. `playground/src/worker/program.ts` has the types
//! of the JSON, and reads the exports that are added here.

use serde_json::{Value, json};

use super::accessors::{self, Reading};
use super::{Listing, instrs_of};
use crate::ast::{
    Decl, ExprBuilder, ExternKind, FuncIdx, Idx, Instr, Module, Signature, Tag, TypeDef, TypeIdx,
    TypePrinter, ValType,
};
use crate::base::clip;
use crate::driver::{Analysis, Mentions, Options, assemble_analysis};
use crate::language::hosts::{STRING_CONSTANTS, is_printer};
use crate::language::{Keyword, Op, Space};
use crate::semantics::test_marks::test_marks;
use crate::semantics::validate::{Types, declared_funcs};
use crate::syntax::Tree;
use crate::tools::dis::literal;
use crate::tools::script::{Constant, argument_examples, read_argument};

/// What to run.
pub enum Entry<'a> {
    /// The function of this export, with these arguments as they were typed.
    Export(&'a str, &'a [String]),
    Tests,
}

/// The exported functions and the number of tests, as JSON. `None` if the text has errors.
pub fn entries(text: &str, options: &Options) -> Option<Value> {
    let analysis = valid(text, options)?;
    let (module, printer) = (analysis.module(), TypePrinter { text, module: analysis.module() });
    let param = |decl: &Decl| {
        let example = match decl.ty {
            ValType::Ref(_) | ValType::V128 => {
                argument_examples(decl.ty, &analysis.types).first().copied()
            }
            _ => Some("0"),
        };
        let label = format!("{} {}", printer.name(decl.binding), printer.show(decl.ty));
        json!({"label": label.trim(), "example": example.unwrap_or_default()})
    };
    let functions = exported_funcs(module).map(|(name, func)| {
        json!({"name": name, "params": Value::from_iter(signature(module, func).params.iter().map(param))})
    });
    Some(
        json!({"functions": Value::from_iter(functions), "tests": test_marks(analysis.program()).len()}),
    )
}

/// The binary that runs `entry`, and its description as JSON. An error is a sentence for the user.
pub fn runnable(text: &str, entry: Entry, options: &Options) -> Result<(Listing, Value), String> {
    let analysis = valid(text, options).ok_or("the text has errors")?;
    let (module, types) = (analysis.module(), &analysis.types);
    let mut added = accessors::for_objects(module, types);
    let mut calls = Vec::new();
    for (number, (func, arguments)) in callees(&analysis, entry)?.into_iter().enumerate() {
        added += &caller(module, types, number, func, &arguments);
        let strings = arguments
            .iter()
            .filter_map(|it| if let Constant::String(it) = it { Some(it) } else { None });
        let results = readings(&signature(module, func).results, types);
        let name = name_of(&analysis, Space::Func, func.0);
        calls.push(json!({"name": name, "strings": Vec::from_iter(strings), "results": results}));
    }
    let declared = (0..)
        .zip(declared_funcs(module))
        .filter_map(|(index, is_declared)| is_declared.then_some(index));
    let funcs = Vec::from_iter(declared);
    added.extend(
        funcs.iter().map(|index| format!("(export \"\\00func {index}\" (func {index}))\n")),
    );
    added.extend(
        (0..module.tags.len()).map(|index| format!("(export \"\\00tag {index}\" (tag {index}))\n")),
    );
    // The runner calls the start function, so that it has the accessors by then.
    added.extend(
        module
            .starts
            .iter()
            .filter_map(|it| it.value)
            .map(|it| format!("(export \"\\00start\" (func {}))\n", it.0)),
    );
    added += "(global (export \"\\00thrown\") (mut i32) (i32.const -1))\n";

    let end = end_of_fields(text);
    let extended = format!("{}\n{added}{}", &text[..end], &text[end..]);
    let mut whole =
        valid(&extended, options).ok_or("only a module that is written as text can be run")?;
    whole.parsed.module.starts.clear();
    record_throws(&mut whole.parsed.module);
    let (assembly, layout) =
        assemble_analysis(&mut whole, options, true).map_err(|error| error.to_string())?;
    let own_funcs = &layout.funcs[..module.funcs.iter().filter(|it| !it.head.imported).count()];
    let instrs = instrs_of(&extended, own_funcs);
    let throws = own_funcs.iter().flat_map(|func| {
        let code = whole.module().funcs[func.index.index()].body.instrs.iter().zip(&func.instrs);
        code.filter(|(instr, _)| is_throw(instr))
            .map(|(_, &(offset, _))| func.body.start + offset as usize)
    });
    let funcs = funcs
        .iter()
        .map(|&index| json!({"index": index, "name": name_of(&analysis, Space::Func, index)}));
    let description = json!({
        "calls": calls, "funcs": Value::from_iter(funcs), "throws": Value::from_iter(throws),
        "types": object_types(&analysis), "tags": tags(&analysis), "printers": printers(module, types),
        "stringConstants": STRING_CONSTANTS,
    });
    Ok((Listing { binary: assembly.binary, instrs }, description))
}

fn valid<'a>(text: &'a str, options: &Options) -> Option<Analysis<'a>> {
    Some(Analysis::new(text, options, Mentions::Skip)).filter(|analysis| !analysis.has_errors())
}

fn exported_funcs(module: &Module) -> impl Iterator<Item = (&str, FuncIdx)> {
    let exports = module.exports.iter().filter(|export| export.kind == ExternKind::Func);
    exports.filter_map(|export| Some((export.name.as_str(), FuncIdx(export.item.value?))))
}

fn signature(module: &Module, func: FuncIdx) -> &Signature {
    let ty = module.funcs[func.index()].ty.as_ref();
    ty.and_then(|ty| module.signature(ty)).expect("a valid function has a signature")
}

fn readings(decls: &[Decl], types: &Types) -> Vec<Reading> {
    decls.iter().map(|decl| Reading::of(decl.ty, types)).collect()
}

/// `$name`, or else the export as a string, or else `tag 0`.
fn name_of(analysis: &Analysis, space: Space, index: u32) -> String {
    let module = analysis.module();
    let export =
        module.exports.iter().find(|it| (it.kind.space(), it.item.value) == (space, Some(index)));
    match (module.debug_names.get(space, index), export) {
        (Some(name), _) => literal::identifier(&clip(name)),
        (None, Some(export)) => format!("\"{}\"", clip(export.name.as_str())),
        (None, None) => format!("{} {index}", space.noun()),
    }
}

fn callees(analysis: &Analysis, entry: Entry) -> Result<Vec<(FuncIdx, Vec<Constant>)>, String> {
    let (module, printer) =
        (analysis.module(), TypePrinter { text: analysis.text, module: analysis.module() });
    let Entry::Export(name, typed) = entry else {
        let tests = test_marks(analysis.program()).into_iter().map(|mark| mark.test(module));
        return tests.map(|func| Ok((func?, Vec::new()))).collect();
    };
    let (_, func) =
        exported_funcs(module).find(|&(own, _)| own == name).ok_or("that export is gone")?;
    let read = |(position, param): (usize, &Decl)| {
        let text = typed.get(position).map_or("", |text| text.trim());
        let id = param.binding.id.map(|id| format!("`{}`", printer.id(id)));
        let constant = read_argument(text, param.ty, &analysis.types, &printer.show(param.ty));
        constant
            .map_err(|why| format!("argument {}: {why}", id.unwrap_or((position + 1).to_string())))
    };
    let arguments = signature(module, func).params.iter().enumerate().map(read);
    Ok(vec![(func, arguments.collect::<Result<_, _>>()?)])
}

/// The function `\00call N`, which calls `func` with constants. Its parameters are the strings.
fn caller(
    module: &Module,
    types: &Types,
    number: usize,
    func: FuncIdx,
    arguments: &[Constant],
) -> String {
    let (Signature { params, results }, mut strings) = (signature(module, func), 0);
    let operand = |(argument, param): (&Constant, &Decl)| match *argument {
        Constant::I32(value) => format!("(i32.const {value})"),
        Constant::I64(value) => format!("(i64.const {value})"),
        Constant::F32(bits) => format!("(f32.const {})", literal::f32(bits)),
        Constant::F64(bits) => format!("(f64.const {})", literal::f64(bits)),
        Constant::V128(bits) => format!("(v128.const i64x2 {} {})", bits as u64, bits >> 64),
        Constant::I31(value) => format!("(ref.i31 (i32.const {value}))"),
        Constant::String(_) => {
            strings += 1;
            format!("(local.get {})", strings - 1)
        }
        Constant::Null | Constant::Host(_) => {
            let top = param.ty.as_ref().and_then(|ty| types.classify(ty.heap));
            format!("(ref.null {})", top.map_or("none", |(kind, _)| kind.bounds().1.keyword()))
        }
    };
    let operands = String::from_iter(arguments.iter().zip(params).map(operand));
    let held = Vec::from_iter((strings..).zip(readings(results, types)));
    let locals = Vec::from_iter(held.iter().map(|(_, reading)| reading.types()[0])).join(" ");
    let stores =
        String::from_iter(held.iter().rev().map(|(local, _)| format!("(local.set {local})")));
    let values = Vec::from_iter(
        held.iter().map(|&(local, reading)| (reading, format!("(local.get {local})"))),
    );
    let prologue = format!("(local {locals}) (call {} {operands}) {stores}", func.0);
    accessors::reader(
        &format!("call {number}"),
        &"(ref extern) ".repeat(strings),
        &prologue,
        &values,
    )
}

/// Where more fields can be added: before the `)` of `(module`, or else at the end.
fn end_of_fields(text: &str) -> usize {
    let tree = Tree::tolerant(text);
    let module = tree.roots().find(|root| root.is(Keyword::Module));
    module.map_or(text.len(), |form| form.span().range().end - 1)
}

/// An exception has no stack trace. So each throw first writes its number to the last global.
fn record_throws(module: &mut Module) {
    let (global, mut number) = (module.globals.len() as u32 - 1, 0);
    for func in module.funcs.iter_mut().filter(|func| func.body.instrs.iter().any(is_throw)) {
        let mut code = ExprBuilder::default();
        for instr in &func.body.instrs {
            if is_throw(instr) {
                for (op, immediate) in [(Op::I32Const, number), (Op::GlobalSet, global)] {
                    let mut added = Instr::new(op, instr.at);
                    added.args[0] = immediate;
                    code.push(added);
                }
                number += 1;
            }
            code.copy(&func.body, instr);
        }
        func.body = code.finish();
    }
}

fn is_throw(instr: &Instr) -> bool {
    matches!(instr.op, Op::Throw | Op::ThrowRef | Op::Rethrow)
}

fn object_types(analysis: &Analysis) -> Value {
    let (module, types) = (analysis.module(), &analysis.types);
    let printer = TypePrinter { text: analysis.text, module };
    let describe = |(index, def): (u32, &TypeDef)| {
        let members = def.composite.fields().iter().map(|field| {
            json!({"name": printer.name(field.binding), "reading": Reading::of(field.ty, types)})
        });
        json!({
            "name": printer.name(def.binding), "kind": def.composite.kind().map(|kind| kind.keyword()),
            "canonical": types.canonical(TypeIdx(index)).0, "members": Value::from_iter(members),
        })
    };
    (0..).zip(&module.types).map(describe).collect()
}

fn tags(analysis: &Analysis) -> Value {
    let module = analysis.module();
    let describe = |(index, tag): (u32, &Tag)| {
        let payload = tag.ty.as_ref().and_then(|ty| module.signature(ty)).map(|it| &it.params[..]);
        json!({"name": name_of(analysis, Space::Tag, index), "payload": readings(payload.unwrap_or_default(), &analysis.types)})
    };
    (0..).zip(&module.tags).map(describe).collect()
}

/// The imported functions that print their arguments.
fn printers(module: &Module, types: &Types) -> Value {
    let imports = module
        .imports
        .iter()
        .flat_map(|import| import.items.iter().map(move |item| (import, item)));
    let funcs = imports.filter(|(_, item)| item.kind == ExternKind::Func);
    let printers = funcs.filter_map(|(import, item)| {
        let Signature { params, results } = signature(module, FuncIdx(item.index));
        let names = (import.module.as_str(), item.name.as_str());
        (is_printer(names.1) && results.is_empty())
            .then(|| json!({"module": names.0, "name": names.1, "params": readings(params, types)}))
    });
    printers.collect()
}
