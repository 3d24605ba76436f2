//! Generated texts: a program like a compiler's output, and shapes that invite quadratic time.

/// `item` for each index below `count`, a line each.
pub fn lines(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| item(index) + "\n").collect()
}

/// A tree of classes, each with a constructor in folded form and a method in flat form.
pub fn program(classes: usize) -> String {
    let class = |index: usize| {
        let parent = index.checked_sub(1).map_or("$object".into(), |i| format!("$class{}", i / 2));
        format!(
            r#"  (type $class{index} (sub {parent}
    (struct (field $hash (mut i32)) (field $next (ref null $object)))))
  (func $new{index} (export "new{index}") (param $next (ref null $object)) (result (ref $object))
    (local $self (ref $class{index}))
    (local.set $self (struct.new $class{index} (i32.const {index}) (local.get $next)))
    (if (i32.eqz (ref.is_null (local.get $next)))
      (then (struct.set $class{index} $hash (local.get $self) (call $sum{index} (local.get $next)))))
    (local.get $self))
  (func $sum{index} (param $node (ref null $object)) (result i32)
    (local $total i32)
    block $done
      loop $again
        local.get $node
        br_on_null $done
        ref.cast (ref $class{index})
        struct.get $class{index} $hash
        local.get $total
        i32.const 31 ;; a small prime
        i32.mul
        i32.add
        local.set $total
        local.get $node
        struct.get $object $next
        local.set $node
        br $again
      end
    end
    local.get $total)"#
        )
    };
    let root =
        "(type $object (sub (struct (field $hash (mut i32)) (field $next (ref null $object)))))";
    format!("(module\n  {root}\n{})\n", lines(classes, class))
}

pub struct Shape {
    pub name: &'static str,
    /// The fields of a module that has this many of the thing.
    pub fields: fn(usize) -> String,
    /// The commands that end with errors.
    pub refused_by: &'static [&'static str],
}

const fn valid(name: &'static str, fields: fn(usize) -> String) -> Shape {
    Shape { name, fields, refused_by: &[] }
}

const fn fixable(name: &'static str, fields: fn(usize) -> String) -> Shape {
    Shape { name, fields, refused_by: &["asm", "check"] }
}

pub const SHAPES: &[Shape] = &[
    valid("types in one rec group", |count| {
        let member = |i| format!("(type $t{i} (struct (field (ref null $t{}))))", (i + 1) % count);
        format!("(rec\n{})", lines(count, member))
    }),
    valid("distinct types", |count| {
        let link = |i| format!("(type $t{} (struct (field (ref $t{i}))))", i + 1);
        format!("(type $t0 (struct))\n{}", lines(count, link))
    }),
    valid("inline signatures", |count| {
        // The index, in base four, makes each signature differ.
        let param = |i: usize, digit: usize| ["i32", "i64", "f32", "f64"][(i >> (2 * digit)) & 3];
        let params = |i| (0..9).map(|digit| param(i, digit)).collect::<Vec<_>>().join(" ");
        lines(count, |i| format!("(func (param {}))", params(i)))
    }),
    valid("nested labels", |count| {
        let blocks = lines(count, |i| format!("block $l{i}"));
        let branches = lines(count, |i| format!("(br_if $l{i} (local.get 0))"));
        format!("(func (param i32)\n{blocks}{branches}{})", "end\n".repeat(count))
    }),
    valid("non-null locals", |count| {
        let locals = lines(count, |i| format!("(local $v{i} (ref any))"));
        let uses = lines(count, |i| {
            format!("(block (local.set $v{i} (local.get 0)) (drop (local.get $v{i})))")
        });
        format!("(func (param (ref any))\n{locals}{uses})")
    }),
    valid("kilobytes in a data string", |count| {
        format!("(data \"{}\")", r"plain text \00\ff\n ".repeat(count * 50))
    }),
    valid("unused locals", |count| {
        format!("(func\n{})", lines(count, |i| format!("(local $v{i} i32)")))
    }),
    valid("pairs of equivalent types in casts", |count| {
        let link = |side, i: usize| {
            format!("(type ${side}{i} (struct (field (ref null ${side}{}))))", i.saturating_sub(1))
        };
        let test = |i| format!("(func (drop (ref.test (ref $a{i}) (struct.new_default $b{i}))))");
        let [a, b] = ["a", "b"].map(|side| lines(count, |i| link(side, i)));
        a + &b + &lines(count, test)
    }),
    Shape {
        name: "functions that each open a block comment",
        fields: |count| "(func (;\n".repeat(count),
        refused_by: &["asm", "check", "fmt", "fix"],
    },
    Shape {
        name: "`(result …)` and `(param …)` in turn",
        fields: |count| format!("(func\n{})", "(result i32) (param i32)\n".repeat(count)),
        refused_by: &["asm", "check", "fix"],
    },
    fixable("old names", |count| {
        format!("(func (param i32)\n{})", "(drop (get_local 0))\n".repeat(count))
    }),
    fixable("undeclared `ref.func`s, and one `(@if …)`", |count| {
        let functions = lines(count, |i| format!("(func $f{i} (drop (ref.func $f{i})))"));
        format!("(@if true (@then (memory 1)))\n{functions}")
    }),
    fixable("types on one cycle, without `rec`", |count| {
        lines(count, |i| format!("(type $t{i} (array (ref null $t{})))", (i + 1) % count))
    }),
    fixable("nested arms without `then`", |count| {
        format!("(func {}(nop){})", "(if (i32.const 0)\n".repeat(count / 2), ")".repeat(count / 2))
    }),
    Shape {
        name: "misspelt names",
        fields: |count| lines(count, |i| format!("(func $function{i} (call $fucntion{i}))")),
        refused_by: &["asm", "check", "fix"],
    },
];
