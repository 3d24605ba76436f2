"""Prints a large, valid module for `scripts/release` to train on: `generate_program.py linear|gc`.

The mix of instructions imitates a compiler's output: `linear` that of a C compiler, and `gc` that of
a compiler for a language with classes. The same argument always gives the same text.
"""

import random
import sys
from collections.abc import Callable

FUNCTIONS = 2500
CLASSES = 1500
CONSTANTS = 4000
SEGMENTS = 600
WORDS = ["get", "node", "list", "value", "render", "index", "buffer", "state", "of", "hash"]

# A weight, and a function that makes the text for a given depth of nesting.
Choice = tuple[int, Callable[[int], str]]


class LinearProgram:
    """Functions on numbers and a memory."""

    def __init__(self) -> None:
        self.random = random.Random(1)
        self.functions = [self.name(index) for index in range(FUNCTIONS)]
        self.labels: list[str] = []

    def name(self, number: int) -> str:
        words = self.random.choices(WORDS, k=self.random.randint(1, 5))
        return f"${'_'.join(words)}.{number}"

    def choose(self, choices: list[Choice], depth: int) -> str:
        weights, makers = zip(*choices, strict=True)
        return str(self.random.choices(makers, weights)[0](depth - 1))

    def one_of(self, words: str) -> str:
        return self.random.choice(words.split())

    def number(self) -> int:
        return self.random.randrange(10 ** self.random.choice([1, 1, 1, 2, 3, 6]))

    def local(self) -> str:
        return self.one_of("$a $b $count $i $pointer $end")

    def address(self, depth: int) -> str:
        offset = self.random.choice(["", f" offset={4 * self.number() + 4}"])
        align = " align=1" if self.random.random() < 0.05 else ""
        return f"{offset}{align} {self.i32(depth)}"

    def i32_leaves(self) -> list[Choice]:
        return [
            (60, lambda _: f"(local.get {self.local()})"),
            (35, lambda _: f"(i32.const {self.number()})"),
            (3, lambda _: f"(i32.const -{self.number()})"),
            (2, lambda _: "(global.get $stack)"),
        ]

    def i32_forms(self) -> list[Choice]:
        binary = "add add add add sub and or shl shr_u mul eq ne lt_s lt_u gt_s ge_u xor"
        return [
            (50, lambda d: f"(i32.{self.one_of(binary)} {self.i32(d)} {self.i32(d)})"),
            (25, lambda d: f"(i32.{self.one_of('load load load8_u')}{self.address(d)})"),
            (15, lambda d: f"(local.tee {self.local()} {self.i32(d)})"),
            (8, lambda d: f"(i32.eqz {self.i32(d)})"),
            (10, lambda d: f"(call {self.random.choice(self.functions)} {self.arguments(d)})"),
            (1, lambda d: f"(call_indirect (type $f) {self.arguments(d)} {self.i32(d)})"),
            (2, lambda d: f"(select {self.i32(d)} {self.i32(d)} {self.i32(d)})"),
            (4, lambda d: f"(i32.wrap_i64 {self.i64(d)})"),
            (2, lambda d: f"(f64.lt {self.f64(d)} {self.f64(d)})"),
            (
                1,
                lambda d: (
                    f"(if (result i32) {self.i32(d)} (then {self.i32(d)}) (else {self.i32(d)}))"
                ),
            ),
        ]

    def i32(self, depth: int) -> str:
        is_leaf = depth <= 0 or self.random.random() < 0.45
        return self.choose(self.i32_leaves() if is_leaf else self.i32_forms(), depth)

    def i64(self, depth: int) -> str:
        choices: list[Choice] = [
            (3, lambda _: f"(i64.const {self.number() ** 2})"),
            (3, lambda _: "(local.get $wide)"),
            (3, lambda d: f"(i64.load{self.address(d)})"),
            (2, lambda d: f"(i64.{self.one_of('add and shl')} {self.i64(d)} {self.i64(d)})"),
        ]
        return self.choose(choices, depth)

    def f64(self, depth: int) -> str:
        choices: list[Choice] = [
            (3, lambda _: f"(f64.const {self.number() / 8})"),
            (2, lambda d: f"(f64.promote_f32 (f32.load{self.address(d)}))"),
            (2, lambda d: f"(f64.{self.one_of('add mul div')} {self.f64(d)} {self.f64(d)})"),
        ]
        return self.choose(choices, depth)

    def arguments(self, depth: int) -> str:
        return f"{self.i32(depth)} {self.i32(depth)}"

    def block(self, keyword: str, depth: int) -> str:
        self.labels.append(f"$l{len(self.labels)}")
        statements = self.statements(depth)
        return f"({keyword} {self.labels.pop()}{statements})"

    def simple_statements(self) -> list[Choice]:
        def labels(count: int) -> str:
            return " ".join(self.random.choices(self.labels, k=count))

        return [
            (30, lambda _: f"(local.set {self.local()} {self.i32(3)})"),
            (15, lambda _: f"(i32.{self.one_of('store store8')}{self.address(2)} {self.i32(2)})"),
            (3, lambda _: f"(i64.store{self.address(2)} {self.i64(2)})"),
            (
                8,
                lambda _: f"(drop (call {self.random.choice(self.functions)} {self.arguments(2)}))",
            ),
            (15, lambda _: f"(br_if {labels(1)} {self.i32(3)})"),
            (4, lambda _: f"(if {self.i32(2)} (then (br {labels(1)})))"),
            (1, lambda _: f"(block (br_table {labels(6)} {self.i32(1)}))"),
            (1, lambda _: f"(if {self.i32(2)} (then (return {self.i32(1)})))"),
            (1, lambda _: f"(global.set $stack {self.i32(2)})"),
            (1, lambda _: f";; {self.name(0)}\n"),
        ]

    def nested_statements(self) -> list[Choice]:
        return [
            (4, lambda d: self.block("block", d)),
            (2, lambda d: self.block("loop", d)),
            (4, lambda d: f"(if {self.i32(3)} (then{self.statements(d)}))"),
            (
                1,
                lambda d: (
                    f"(if {self.i32(3)} (then{self.statements(d)}) (else{self.statements(d)}))"
                ),
            ),
        ]

    def statements(self, depth: int) -> str:
        def statement() -> str:
            is_nested = depth > 0 and self.random.random() < 0.36
            return self.choose(
                self.nested_statements() if is_nested else self.simple_statements(), depth
            )

        return "".join(f"\n    {statement()}" for _ in range(self.random.randint(1, 4)))

    def locals(self) -> str:
        return " ".join(f"(local ${name} i32)" for name in ["count", "i", "pointer", "end"])

    def prologue(self) -> str:
        return ""

    def function(self, name: str) -> str:
        header = f"{name} (type $f) (param $a i32) (param $b i32) (result i32)"
        body = self.block("block", self.random.choice([0, 1, 3, 8, 20]))
        return f"(func {header}\n    {self.locals()} (local $wide i64){self.prologue()}\n    {body} {self.i32(2)})"

    def segment(self, index: int) -> str:
        pieces = [*WORDS, " ", "\\00", "\\00\\00\\00", "\\c4\\01", "\\n"]
        text = "".join(self.random.choices(pieces, k=self.random.choice([2, 10, 200])))
        return f'(data (i32.const {index * 2048}) "{text}")'

    def types(self) -> list[str]:
        return ["(type $f (func (param i32 i32) (result i32)))"]

    def globals(self) -> list[str]:
        return ["(global $stack (mut i32) (i32.const 65536))"]

    def text(self) -> str:
        imported, defined = self.functions[:50], self.functions[50:]
        fields = [
            *self.types(),
            *(f'(import "env" "{name[1:]}" (func {name} (type $f)))' for name in imported),
            f"(table {FUNCTIONS} funcref)",
            "(memory 64)",
            *self.globals(),
            *(f'(export "{name[1:]}" (func {name}))' for name in defined[::20]),
            f"(elem (i32.const 0) func {' '.join(defined)})",
            *map(self.function, defined),
            *map(self.segment, range(SEGMENTS)),
        ]
        return "(module\n  " + "\n  ".join(fields) + ")"


class GcProgram(LinearProgram):
    """The same functions, with much of their work done on structs and arrays."""

    def __init__(self) -> None:
        super().__init__()
        self.classes = [self.name(index) for index in range(CLASSES)]
        self.constants = [f'$"constant {self.name(index)[1:]}"' for index in range(CONSTANTS)]

    def types(self) -> list[str]:
        def fields(index: int) -> str:
            extra = (
                f" (field $f{n} (mut (ref null {self.classes[n]})))"
                for n in range(index.bit_length())
            )
            return f"(field $id i32) (field $next (mut (ref null $object))){''.join(extra)}"

        def definition(index: int, name: str) -> str:
            parent = self.classes[index // 2] if index else "$object"
            method = f"(type (func (param (ref null {name}) i32) (result (ref null $object))))"
            return f"\n    (type {name} (sub {parent} (struct {fields(index)})))\n    {method}"

        return [
            *super().types(),
            "(type $bytes (array (mut i8)))",
            f"(type $object (sub (struct {fields(0)})))",
            "(type $list (array (mut (ref null $object))))",
            f"(rec{''.join(definition(*it) for it in enumerate(self.classes))})",
        ]

    def globals(self) -> list[str]:
        def constant(index: int, name: str) -> str:
            earlier = f"(global.get {self.constants[index // 2]})" if index else "(ref.null none)"
            return (
                f"(global {name} (ref $object) (struct.new $object (i32.const {index}) {earlier}))"
            )

        def function(name: str) -> str:
            return f"(global {name} (ref $f) (ref.func {name}))"

        constants = (constant(*it) for it in enumerate(self.constants))
        return [
            *super().globals(),
            "(tag $error (param anyref))",
            *constants,
            *map(function, self.functions),
        ]

    def locals(self) -> str:
        return f"{super().locals()} (local $self (ref $object)) (local $any (ref null eq))"

    def prologue(self) -> str:
        return f"\n    (local.set $self (global.get {self.random.choice(self.constants)}))"

    def object(self, depth: int) -> str:
        name = self.random.choice(self.classes)
        choices: list[Choice] = [
            (30, lambda _: "(local.get $self)"),
            (10, lambda _: f"(global.get {self.random.choice(self.constants)})"),
            (4, lambda _: "(ref.null none)"),
            (10, lambda _: f"(ref.cast (ref {name}) (local.get $any))"),
            (10, lambda d: f"(struct.get $object $next {self.object(d)})"),
            (8, lambda _: f"(struct.get {name} 1 (ref.cast (ref null {name}) (local.get $self)))"),
            (5, lambda d: f"(struct.new $object {self.i32(d)} {self.object(d)})"),
            (4, lambda d: f"(ref.as_non_null {self.object(d)})"),
            (
                3,
                lambda d: (
                    f"(array.get $list (array.new_fixed $list 1 {self.object(d)}) {self.i32(d)})"
                ),
            ),
            (3, lambda d: f"(block (result (ref null $object)) {self.object(d)})"),
            (
                1,
                lambda _: (
                    f"(block (result (ref {name})) (br_on_cast 0 eqref (ref {name}) (local.get $any)) unreachable)"
                ),
            ),
        ]
        return self.choose(choices, depth)

    def i32_forms(self) -> list[Choice]:
        pick = self.random.choice
        return [
            *super().i32_forms(),
            (60, lambda d: f"(struct.get $object $id {self.object(d)})"),
            (25, lambda _: f"(ref.test (ref {pick(self.classes)}) (local.get $any))"),
            (25, lambda d: f"(ref.eq (local.get $any) (ref.i31 {self.i32(d)}))"),
            (15, lambda d: f"(ref.is_null {self.object(d)})"),
            (
                15,
                lambda d: f"(call_ref $f {self.arguments(d)} (global.get {pick(self.functions)}))",
            ),
            (5, lambda _: "(array.len (array.new_data $bytes 0 (i32.const 0) (i32.const 2)))"),
        ]

    def simple_statements(self) -> list[Choice]:
        return [
            *super().simple_statements(),
            (60, lambda _: f"(local.set $any {self.object(3)})"),
            (30, lambda _: f"(struct.set $object $next {self.object(2)} {self.object(2)})"),
            (10, lambda _: f"(local.set $self (br_on_null {self.labels[-1]} {self.object(2)}))"),
            (5, lambda _: f"(if {self.i32(2)} (then (throw $error {self.object(1)})))"),
        ]


if __name__ == "__main__":
    print({"linear": LinearProgram, "gc": GcProgram}[sys.argv[1]]().text())
