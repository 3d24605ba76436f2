//! `wgc::ast` shows all of a module: text that is written from its views alone is the same module.

use libtest_mimic::Trial;
use wgc::ast::{
    Ast, CompositeType, ElemItem, ExprView, Immediate, InstrView, Item, MemoryOrder, ReferenceType,
    SegmentMode, Size, StorageType, TypeView, ValueType,
};

use crate::inputs::assert_none;
use crate::packaged;
use crate::script::Verdict;

/// The instructions of the proposals that have no suite.
const PROPOSALS: &str = "(type $f (func)) (type $k (cont $f)) (type $bytes (array (mut i8)))
    (type $s (shared (struct (field (mut i32)))))
    (tag $t) (global $g (shared mut i32) (i32.const 0)) (memory 1 1 shared)
    (func (result (ref $k)) unreachable
      resume $k (on $t 0) (on $t switch)
      resume_throw $k $t (on $t 0)
      atomic.fence acqrel
      global.atomic.get acqrel $g drop
      struct.atomic.get seqcst $s 0 drop
      i32.atomic.load offset=4 acqrel drop
      i32.load (type $bytes) offset=8 drop
      try catch $t rethrow 0 catch_all end try delegate 0)";

pub fn trials() -> Vec<Trial> {
    let run = || {
        let cases = packaged::suites().into_iter().flat_map(|suite| suite.cases());
        let texts = cases.filter(|case| case.verdict == Verdict::Valid && !case.is_binary);
        let mut failures = Vec::from_iter(round_trip(PROPOSALS).err());
        for case in texts {
            let result = round_trip(str::from_utf8(&case.source).unwrap());
            failures.extend(result.err().map(|problem| format!("{}: {problem}", case.place)));
        }
        assert_none(&failures);
        Ok(())
    };
    vec![Trial::test("ast::the_views_hold_the_whole_module", run)]
}

fn round_trip(text: &str) -> Result<(), String> {
    let mut options = wgc::Options::default();
    (options.features, options.names) = (wgc::Features::all(), false);
    let parse = |text| Ast::parse(text, &options).map_err(|error| error.to_string());
    let ast = parse(text)?;
    let rebuilt = module(&ast);
    for (old, new) in code(&ast).zip(code(&parse(&rebuilt)?)) {
        assert_eq!(rebuilt[new.span().range()], instruction(old));
    }
    // The bytes show whether a default was written out, and the views do not.
    let [old, new] = [text, &rebuilt].map(|text| wgc::assemble(text, &options).unwrap().binary);
    let printed = |binary| {
        wasmprinter::print_bytes(binary)
            .unwrap()
            .replace("(table 0) ", "")
            .replace(" (pagesize 0x10000)", "")
    };
    if old == new || printed(&old) == printed(&new) { Ok(()) } else { Err(rebuilt) }
}

fn code<'a>(ast: &'a Ast) -> impl Iterator<Item = InstrView<'a>> {
    ast.funcs().filter_map(|func| func.body()).flat_map(ExprView::instrs)
}

fn join<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(" ")
}

fn when(condition: bool, word: &str) -> &str {
    if condition { word } else { "" }
}

fn wrapped(condition: bool, head: &str, text: String) -> String {
    if condition { format!("({head} {text})") } else { text }
}

fn string(bytes: impl AsRef<[u8]>) -> String {
    format!("\"{}\"", bytes.as_ref().iter().map(|it| format!("\\{it:02x}")).collect::<String>())
}

fn module(ast: &Ast) -> String {
    let items = (ast.funcs().map(Item::Func).chain(ast.tables().map(Item::Table)))
        .chain(ast.memories().map(Item::Memory))
        .chain(ast.globals().map(Item::Global))
        .chain(ast.tags().map(Item::Tag));
    let imported: Vec<Item> = ast.imports().map(|import| import.item()).collect();
    let fields = [
        join(ast.rec_groups(), |it| wrapped(it.is_explicit(), "rec", join(it.types(), definition))),
        join(ast.imports(), |it| {
            format!(
                "(import {} {} {})",
                string(&*it.module()),
                string(&*it.name()),
                item(it.item())
            )
        }),
        join(items.filter(|it| !imported.contains(it)), item),
        join(ast.exports(), |it| {
            format!("(export {} ({}))", string(&*it.name()), index(it.item()))
        }),
        join(ast.start(), |func| format!("(start {})", func.index())),
        join(ast.elem_segments(), |elem| {
            let (mut ty, mut items) =
                (ValueType::from(elem.element_type()).to_string(), Vec::new());
            if ty == "(ref func)" && elem.items().all(|it| matches!(it, ElemItem::Func(_))) {
                ty = "func".into();
            }
            items.extend(elem.items().map(|item| match item {
                ElemItem::Func(func) => func.index().to_string(),
                ElemItem::Expr(item) => format!("(item {})", expr(item)),
                _ => unreachable!(),
            }));
            format!("(elem {} {ty} {})", mode(elem.mode(), Item::Table), items.join(" "))
        }),
        join(ast.data_segments(), |data| {
            format!("(data {} {})", mode(data.mode(), Item::Memory), string(data.bytes()))
        }),
    ];
    fields.join("\n")
}

fn definition(ty: TypeView) -> String {
    let fields = ty.fields().map(|field| {
        let storage = match field.ty() {
            StorageType::Value(ty) => ty.to_string(),
            packed => format!("{packed:?}").to_lowercase(),
        };
        wrapped(field.is_mutable(), "mut", storage)
    });
    let types = |list: &mut dyn Iterator<Item = ValueType>| join(list, |ty| ty.to_string());
    let composite = match ty.composite() {
        CompositeType::Struct => format!("(struct (field {}))", join(fields, |it| it)),
        CompositeType::Array => format!("(array {})", join(fields, |it| it)),
        CompositeType::Cont(func) => format!("(cont {})", func.index()),
        _ => format!(
            "(func (param {}) (result {}))",
            types(&mut ty.params()),
            types(&mut ty.results())
        ),
    };
    let describes = join(ty.describes(), |it| format!("(describes {})", it.index()));
    let descriptor = join(ty.descriptor(), |it| format!("(descriptor {})", it.index()));
    let body = wrapped(ty.is_shared(), "shared", format!("{describes} {descriptor} {composite}"));
    let name = join(ty.name(), |name| format!("${}", string(&*name)));
    let supertype = join(ty.supertype(), |it| it.index().to_string());
    format!("(type {name} (sub {} {supertype} {body}))", when(ty.is_final(), "final"))
}

fn item(item: Item) -> String {
    let limits = |size: Size| {
        format!(
            "{} {} {}",
            when(size.is_64, "i64"),
            size.min,
            join(size.max, |max| max.to_string())
        )
    };
    match item {
        Item::Func(func) => {
            let locals = func.locals().filter(|local| !local.is_param());
            let locals = join(locals, |local| format!("(local {})", local.ty()));
            let ty = wrapped(func.is_exact(), "exact", format!("(type {})", func.ty().index()));
            format!("(func {ty} {locals} {})", join(func.body(), expr))
        }
        Item::Table(table) => {
            let (shared, ty) = (when(table.is_shared(), "shared"), reference(table.element_type()));
            format!("(table {shared} {} {ty} {})", limits(table.size()), join(table.init(), expr))
        }
        Item::Memory(memory) => {
            let (size, shared) = (limits(memory.size()), when(memory.is_shared(), "shared"));
            let page = format!("(pagesize {})", memory.page_size());
            format!("(memory {size} {shared} {})", when(memory.page_size() != 1 << 16, &page))
        }
        Item::Global(global) => {
            let head =
                [when(global.is_shared(), "shared"), when(global.is_mutable(), "mut")].join(" ");
            let ty = wrapped(head != " ", &head, global.ty().to_string());
            format!("(global {ty} {})", join(global.init(), expr))
        }
        Item::Tag(tag) => format!("(tag (type {}))", tag.ty().index()),
        _ => unreachable!(),
    }
}

fn index(item: Item) -> String {
    match item {
        Item::Func(it) => format!("func {}", it.index()),
        Item::Table(it) => format!("table {}", it.index()),
        Item::Memory(it) => format!("memory {}", it.index()),
        Item::Global(it) => format!("global {}", it.index()),
        Item::Tag(it) => format!("tag {}", it.index()),
        _ => unreachable!(),
    }
}

fn mode<'a, T>(mode: SegmentMode<T>, item: fn(T) -> Item<'a>) -> String {
    match mode {
        SegmentMode::Active { target, offset } => {
            format!("({}) (offset {})", index(item(target)), expr(offset))
        }
        SegmentMode::Declared => "declare".into(),
        _ => String::new(),
    }
}

fn reference(ty: ReferenceType) -> String {
    ValueType::from(ty).to_string()
}

fn expr(expr: ExprView) -> String {
    join(expr.instrs(), instruction)
}

fn instruction(instr: InstrView) -> String {
    let name = instr.name();
    let is_access = instr.immediates().iter().any(|it| matches!(it, Immediate::Offset(_)));
    let takes_type_use = is_access
        || name.ends_with("indirect")
        || ["block", "loop", "if", "try", "try_table"].contains(&name);
    let immediates = join(instr.immediates(), |immediate| match immediate {
        Immediate::Type(it) => wrapped(takes_type_use, "type", it.index().to_string()),
        Immediate::Func(it) => it.index().to_string(),
        Immediate::Table(it) => it.index().to_string(),
        Immediate::Memory(it) => it.index().to_string(),
        Immediate::Global(it) => it.index().to_string(),
        Immediate::Tag(it) => it.index().to_string(),
        Immediate::Elem(it) => it.index().to_string(),
        Immediate::Data(it) => it.index().to_string(),
        Immediate::Local(it) => it.index().to_string(),
        Immediate::Field(it) => it.index().to_string(),
        Immediate::Label(number) | Immediate::Count(number) => number.to_string(),
        Immediate::Result(ty) => format!("(result {ty})"),
        Immediate::Heap(heap) => {
            let text = reference(ReferenceType { nullable: false, heap });
            text["(ref ".len()..text.len() - 1].to_owned()
        }
        Immediate::Ref(ty) => reference(ty),
        Immediate::I32(value) => value.to_string(),
        Immediate::I64(value) => value.to_string(),
        Immediate::F32(bits) => {
            float(f32::from_bits(bits), bits >> 31 == 1, (bits << 9 >> 9).into())
        }
        Immediate::F64(bits) => float(f64::from_bits(bits), bits >> 63 == 1, bits << 12 >> 12),
        Immediate::Bytes(bytes) => {
            format!("{}{}", when(name == "v128.const", "i8x16 "), join(bytes, |it| it.to_string()))
        }
        Immediate::Lane(lane) => lane.to_string(),
        Immediate::Offset(offset) => format!("offset={offset}"),
        Immediate::Align(align) => format!("align={align}"),
        Immediate::Order(MemoryOrder::SeqCst) => "seqcst".into(),
        Immediate::Order(MemoryOrder::AcqRel) => "acqrel".into(),
        Immediate::Catch { tag, with_ref, label } => {
            let head = ["catch", when(tag.is_none(), "_all"), when(with_ref, "_ref")].concat();
            format!("({head} {} {label})", join(tag, |tag| tag.index().to_string()))
        }
        Immediate::On { tag, label } => {
            format!("(on {} {})", tag.index(), label.map_or("switch".into(), |it| it.to_string()))
        }
        _ => unreachable!(),
    });
    format!("{name} {immediates}").trim_end().to_owned()
}

fn float(value: impl std::fmt::LowerExp, is_negative: bool, payload: u64) -> String {
    format!("{value:e}").replace("NaN", &format!("{}nan:{payload:#x}", when(is_negative, "-")))
}
