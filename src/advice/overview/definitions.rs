//! Types as they were once written: `optref`, bare fields, `extend`, and imported types.

use foldhash::{HashMap, HashMapExt};

use crate::advice::editor::enclose;
use crate::advice::era::Era;
use crate::advice::field::Field;
use crate::advice::findings::Findings;
use crate::advice::nodes::{self, head, word};
use crate::advice::scene::Scene;
use crate::diagnostic::{Diagnostic, Edit, clip};
use crate::lex;
use crate::source::{Offset, Span};
use crate::syntax::{Kind, Node};

/// How many times the text's size all `extend`s may copy, beyond a first megabyte.
const COPY_FACTOR: usize = 8;

pub(super) fn advise(scene: &Scene, fields: &[Field], findings: &mut Findings) {
    let mut extending = Vec::new();
    for form in fields.iter().flat_map(|field| nodes::descendants(field.form)) {
        match head(form) {
            "optref" | "ptr" | "ref" => reference(scene, form, findings),
            "struct" if nodes::child(form, "extend").is_some() => extending.push(form),
            "struct" => bare_fields(scene, form, findings),
            "type" => linked_type(scene, form, findings),
            _ => {}
        }
    }
    let mut copier = Copier {
        scene,
        members: HashMap::new(),
        plain_structs: if extending.is_empty() { HashMap::new() } else { plain_structs(scene) },
        budget: scene.text.len().saturating_mul(COPY_FACTOR) + (1 << 20),
    };
    let repairs: Vec<_> = extending.iter().map(|&form| copier.repair(form)).collect();
    findings.withholding(copier.budget == 0, |findings| {
        for (form, edits) in extending.into_iter().zip(repairs) {
            findings.add(extension(scene, form, edits), form.span());
        }
    });
}

fn reference(scene: &Scene, form: Node, findings: &mut Findings) {
    let parts: Vec<Node> = nodes::items(form).take(4).collect();
    let (last, former, today) = match parts[..] {
        [keyword, _] if word(keyword) == "optref" => (keyword, "optref", "ref null"),
        [keyword, _] if word(keyword) == "ptr" => (keyword, "ptr", "ref"),
        [_, opt, _] if word(opt) == "opt" => (opt, "ref opt", "ref null"),
        _ => return,
    };
    let edits = vec![scene.editor.replace(parts[0].span().to(last.span()), today)];
    let span = form.span().to(last.span());
    let (former, today) = (format!("({former} …)"), format!("({today} …)"));
    findings.add(Era::Overview.respelling(span, &former, &today, edits), span);
}

/// The type of a struct's member that is written without `field`.
fn bare_type(member: Node<'_>) -> Option<Node<'_>> {
    match head(member) {
        "mut" | "ref" | "optref" | "ptr" => Some(member),
        // `(i32)`
        keyword if nodes::arguments(member).next().is_none() && nodes::is_type_word(keyword) => {
            nodes::items(member).next()
        }
        _ => Some(member).filter(|&member| nodes::is_type_word(word(member))),
    }
}

fn field_keywords(form: Node) -> Vec<Edit> {
    let edits = |member| match bare_type(member) {
        Some(ty) if ty == member => enclose(ty.span(), "field"),
        Some(ty) => vec![Edit::insert(ty.span().start, "field ")],
        None => Vec::new(),
    };
    nodes::arguments(form).flat_map(edits).collect()
}

fn bare_fields(scene: &Scene, form: Node, findings: &mut Findings) {
    let short = |member: Node| lex::form_at(scene.text, member.span().start);
    if let Some(inner) = nodes::child(form, "type") {
        let remedy = "repeat that type's fields here, or hold a reference to it in one field";
        let error = Era::Overview.dead_end(short(inner), "a struct inside a struct", remedy);
        return findings.add(error, form.span());
    }
    let Some(first) = nodes::arguments(form).find(|&member| bare_type(member).is_some()) else {
        return;
    };
    // In `(struct $x i32)`, a name would be left outside its field.
    if nodes::arguments(form).all(|member| head(member) == "field" || bare_type(member).is_some()) {
        let error = Era::Overview
            .error(short(first), "a struct's field now stands in `(field …)`")
            .fix("enclose each field in `(field …)`", field_keywords(form));
        findings.add(error, form.span());
    }
}

fn extension(scene: &Scene, form: Node, edits: Option<Vec<Edit>>) -> Diagnostic {
    let extend = nodes::child(form, "extend").unwrap_or(form);
    let base = nodes::arguments(extend).next().map_or("$base".into(), |base| clip(base.text()));
    let message = format!("`(extend {base})` is now written `(sub {base} (struct …))`");
    let error = Era::Overview
        .error(lex::form_at(scene.text, extend.span().start), message)
        .note("fields are not inherited: a subtype repeats those of its supertype");
    match edits {
        Some(edits) => error.fix(format!("repeat the fields of `{base}`"), edits),
        None => error,
    }
}

/// Writes out `extend`, which stood for the fields of another struct.
struct Copier<'s, 'a> {
    scene: &'s Scene<'a>,
    /// All the fields of the structs seen so far, by where each starts.
    members: HashMap<Offset, String>,
    /// The structs without `extend` or `sub`, by their [`shape`].
    plain_structs: HashMap<String, Vec<Span>>,
    /// The bytes that may still be copied. A chain of `extend`s can double them at each step.
    budget: usize,
}

impl Copier<'_, '_> {
    fn repair(&mut self, form: Node) -> Option<Vec<Edit>> {
        let mut edits = field_keywords(form);
        for extend in nodes::arguments(form).filter(|&member| head(member) == "extend") {
            let fields = self.inherited(extend)?;
            edits.push(match fields.is_empty() {
                true => self.scene.editor.remove(extend.span()),
                false => self.scene.editor.replace(extend.span(), fields),
            });
        }
        let own = self.fields_of(form)?;
        let own_shape = shape(&own);
        self.members.insert(form.span().start, own);
        // Only a prefix of the fields makes a supertype.
        let first = nodes::arguments(form).next().filter(|&first| head(first) == "extend");
        if let Some(base) = first.and_then(|extend| nodes::arguments(extend).next())
            && form.parent().is_some_and(|parent| head(parent) == "type")
        {
            // The same fields written out were the same type, and must stay so.
            let has_own_fields = nodes::arguments(form).nth(1).is_some();
            let twins = self.plain_structs.remove(&own_shape).filter(|_| has_own_fields);
            for span in twins.into_iter().flatten().chain([form.span()]) {
                edits.extend(enclose(span, &format!("sub {}", base.text())));
            }
        }
        Some(edits)
    }

    /// `None` if the base is no struct, or comes later and has an `extend` of its own.
    fn inherited(&mut self, extend: Node) -> Option<String> {
        let base =
            self.scene.type_index(nodes::arguments(extend).next().filter(|_| self.budget > 0)?)?;
        let definition = self.scene.node_at(self.scene.def(base).span.start)?;
        let form = nodes::child(nodes::child(definition, "sub").unwrap_or(definition), "struct")?;
        if !self.members.contains_key(&form.span().start) && nodes::child(form, "extend").is_none()
        {
            let fields = self.fields_of(form)?;
            self.members.insert(form.span().start, fields);
        }
        let fields = self.members.get(&form.span().start)?;
        self.budget = self.budget.saturating_sub(fields.len());
        Some(fields.clone())
    }

    fn fields_of(&mut self, form: Node) -> Option<String> {
        let field = |member: Node| match (head(member), bare_type(member)) {
            ("extend", _) => self.inherited(member),
            (_, Some(ty)) => Some(format!("(field {})", nodes::on_one_line(ty))),
            _ => Some(nodes::on_one_line(member)),
        };
        let fields: Option<Vec<String>> = nodes::arguments(form).map(field).collect();
        Some(fields?.join(" ").trim().to_owned())
    }
}

fn plain_structs(scene: &Scene) -> HashMap<String, Vec<Span>> {
    let mut by_shape: HashMap<String, Vec<Span>> = HashMap::new();
    let types = scene.forms.iter().filter(|&&form| head(form) == "type");
    for form in types.filter_map(|&form| nodes::child(form, "struct")) {
        by_shape.entry(shape(form.text())).or_default().push(form.span());
    }
    by_shape
}

/// The field types in a struct's text, without names and punctuation.
fn shape(text: &str) -> String {
    let (mut shape, mut previous) = (String::new(), "");
    for token in lex::tokens_from(text, 0).map(|token| &text[token.span.range()]) {
        let is_name = previous == "field" && token.starts_with('$');
        if !(is_name
            || matches!(token, "(" | ")" | "struct" | "field")
                && previous != "ref"
                && previous != "null")
        {
            shape.extend([token, " "]);
        }
        previous = token;
    }
    shape
}

/// A type that is imported or exported, in the type's form or around it.
fn linked_type(scene: &Scene, form: Node, findings: &mut Findings) {
    let is_link = |&node: &Node| matches!(head(node), "import" | "export");
    // In `(import "m" "f" (type $t))` of the time before 1.0, the type is a function's.
    let is_signature =
        |link: Node| nodes::arguments(link).next().is_some_and(|first| first.kind() == Kind::Id);
    let around = form.parent().filter(is_link).filter(|&link| !is_signature(link));
    let Some(link) = around.or_else(|| nodes::arguments(form).find(is_link)) else { return };
    let (what, remedy) = match head(link) {
        "import" => (
            "an imported type",
            "define the same type in each module, since equal definitions are one type; for a host's type, use `externref`",
        ),
        _ => (
            "an exported type",
            "drop the export, and define the same type in each module: equal definitions are one type",
        ),
    };
    let span: Span = lex::form_at(scene.text, link.span().start);
    findings.add(Era::Overview.dead_end(span, what, remedy), around.unwrap_or(form).span());
}
