//! Names, spans and relations in `wgc::ast`. `tests/external/ast.rs` rebuilds whole modules from it.

use wgc::ast::{AbstractType, Ast, Heap, Immediate, ReferenceType};
use wgc::{Dialect, Options, Span};

fn parse(text: &str) -> Ast<'_> {
    Ast::parse(text, &Options::default()).unwrap()
}

fn at<'a>(ast: &'a Ast, span: Span) -> &'a str {
    &ast.text()[span.range()]
}

#[test]
fn the_example_lint_finds_the_field_that_is_never_written() {
    let shown =
        crate::lint::lint("counter.wat", include_str!("../../examples/counter.wat")).unwrap();
    assert!(shown.starts_with("warning[needless-mut]: this is never written"), "{shown}");
    assert!(shown.contains("counter.wat:4:78") && shown.contains("^^^^^^^^^ drop the `mut`"));
    assert_eq!(shown.matches("warning").count(), 1, "{shown}");
}

#[test]
fn types_are_related_by_declaration_and_equal_by_the_shape_of_their_group() {
    let text = "(type $base (sub (struct))) (type $same (sub (struct)))
        (type $child (sub $same (struct (field i8)))) (type $final (struct))
        (rec (type $grouped (sub (struct))) (type $other (func)))";
    let (ast, again) = (parse(text), parse(text));
    let [base, same, child, closed, grouped, other] =
        [0, 1, 2, 3, 4, 5].map(|it| ast.ty(it).unwrap());
    assert!(base != same && ast.are_equivalent(base, same));
    assert!(ast.is_subtype(child, base) && !ast.is_subtype(base, child));
    assert!(!ast.are_equivalent(base, closed) && !ast.are_equivalent(base, grouped));
    assert!(grouped.rec_group().types().eq([grouped, other]));
    assert!(at(&ast, other.rec_group().span()).starts_with("(rec (type $grouped"));

    let eqref = ReferenceType { nullable: true, heap: Heap::Abstract(AbstractType::Eq) };
    assert!(ast.is_subtype(child, eqref) && !ast.is_subtype(other, eqref));
    assert!(!ast.is_subtype(again.ty(2).unwrap(), eqref));
    assert_eq!(ast.ty(6), None);
}

#[test]
fn names_are_unescaped_and_spans_cover_what_they_say() {
    let ast = parse(
        r#"(module $m
          (type $t (func (param $unseen i32)))
          (type $s (struct (field $"a b" (mut (ref null $s)))))
          (func $in (import "e\6ev" "log") (type $t))
          (func $f (export "\u{e9}") (param $p i32) (local $l (ref null $s))
            (block $out (br_if $out (; why ;) (local.get $p)))
            i32.const 1 call $in (nop)))"#,
    );
    let (import, export) = (ast.imports().next().unwrap(), ast.exports().next().unwrap());
    assert_eq!([ast.name().unwrap(), import.module(), export.name()], ["m", "env", "é"]);
    assert_eq!([at(&ast, import.span()), at(&ast, export.span())], [r#""log""#, r#""\u{e9}""#]);
    let field = ast.ty(1).unwrap().fields().next().unwrap();
    assert_eq!((&*field.name().unwrap(), at(&ast, field.span())), ("a b", "(mut (ref null $s))"));
    assert_eq!(ast.func(0).unwrap().locals().next().unwrap().name(), None);

    let func = ast.func(1).unwrap();
    assert_eq!(at(&ast, func.name_span().unwrap()), "$f");
    let locals: Vec<_> =
        func.locals().map(|it| format!("{} {}", it.name().unwrap(), it.ty())).collect();
    assert_eq!(locals, ["p i32", "l (ref null $s)"]);
    let instrs: Vec<_> = func.body().unwrap().instrs().collect();
    let spans: Vec<_> = instrs.iter().map(|instr| at(&ast, instr.span())).collect();
    let branch = "(br_if $out (; why ;) (local.get $p))";
    let block = format!("(block $out {branch})");
    assert_eq!(spans, [&block, "(local.get $p)", branch, ")", "i32.const 1", "call $in", "(nop)"]);
    let labels: Vec<_> = instrs.iter().filter_map(|instr| instr.label()).collect();
    assert_eq!(labels, ["out"]);
    assert_eq!(instrs[5].immediates(), [Immediate::Func(ast.func(0).unwrap())]);
}

#[test]
fn only_a_valid_module_of_text_has_an_ast() {
    let mut options = Options::default();
    options.validate = false;
    for (text, code) in [
        ("(func (call 7))", "E0301"),
        ("(component)", "E0115"),
        (r#"(module binary "\00asm\01\00\00\00")"#, "E0002"),
    ] {
        assert_eq!(Ast::parse(text, &options).unwrap_err().diagnostics()[0].code(), code);
    }
}

#[test]
fn the_draft_is_shown_as_the_standard() {
    let mut options = Options::default();
    options.dialect = Dialect::GcDraft;
    let text = "(type $s (struct))
        (func (param anyref) (result anyref) (br_on_cast 0 $s (local.get 0)))";
    let ast = Ast::parse(text, &options).unwrap();
    let cast = ast.func(0).unwrap().body().unwrap().instrs().nth(1).unwrap().immediates();
    assert!(matches!(cast[..], [Immediate::Label(0), Immediate::Ref(_), Immediate::Ref(_)]));
}
