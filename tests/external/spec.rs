//! The official test suite: the right verdict for the right reason, and the bytes of `wat`.

use libtest_mimic::Trial;

use crate::inputs::{assert_none, with_suites};
use crate::packaged;
use crate::script::{self, Case, SPEC_FOLDERS, Verdict};

/// How a script's message starts, and the codes that say the same. The first match counts.
const REASONS: &[(&str, &[&str])] = &[
    // Malformed.
    ("alignment must be a power of two", &["E0106", "E0008"]),
    ("alignment must not be larger", &["E0408"]),
    ("alignment", &["E0106"]),
    ("constant out of range", &["E0105"]),
    ("duplicate export name", &["E0503"]),
    ("duplicate ", &["E0202"]),
    ("empty ", &["E0009", "E0004", "E0005"]),
    ("i8 constant out of range", &["E0105"]),
    ("i32 constant out of range", &["E0105"]),
    ("i64 constant out of range", &["E0105"]),
    ("illegal character", &["E0004"]),
    ("import after", &["E0110"]),
    ("inline function type", &["E0203"]),
    ("invalid custom page size", &["E0106", "E0506"]),
    ("invalid lane length", &["E0107"]),
    ("malformed UTF-8", &["E0010", "E0001"]),
    ("mismatching label", &["E0109"]),
    ("multiple start", &["E0111"]),
    ("unclosed annotation", &["E0101"]),
    ("unclosed string", &["E0005"]),
    ("unexpected token", &["E0103", "E0101", "E0102", "E0108", "E0113"]),
    ("unknown operator", &["E0104", "E0008", "E0120"]),
    ("wrong number of lane ", &["E0107"]),
    ("@custom annotation: malformed UTF-8", &["E0010"]),
    ("@custom annotation", &["E0103"]),
    ("@metadata.code.branch_hint annotation: invalid target", &["E0420"]),
    ("@", &["E0112"]),
    ("misplaced @", &["E0112"]),
    // Invalid.
    ("array is immutable", &["E0404"]),
    ("array type", &["E0417"]),
    ("constant expression required", &["E0407"]),
    ("described type is outside", &["E0314", "E0301"]),
    ("described type", &["E0314"]),
    ("descriptor type is outside", &["E0314", "E0301"]),
    ("descriptor type", &["E0314"]),
    ("field is immutable", &["E0404"]),
    ("forward use of described type", &["E0314"]),
    ("immutable ", &["E0404"]),
    ("invalid lane index", &["E0410"]),
    ("invalid result arity", &["E0415"]),
    ("invalid rethrow label", &["E0416"]),
    ("memory size", &["E0502"]),
    ("multiple ", &["E0501"]),
    ("non-empty tag result type", &["E0505"]),
    ("offset out of range", &["E0409"]),
    ("shared memory must have maximum", &["E0502"]),
    ("size minimum", &["E0502"]),
    ("start function", &["E0504"]),
    ("sub type", &["E0310", "E0312", "E0314"]),
    ("table size", &["E0502"]),
    ("type mismatch", &["E0401", "E0402", "E0403", "E0412", "E0413", "E0414", "E0415", "E0417"]),
    ("type ", &["E0314"]),
    ("undeclared function reference", &["E0406"]),
    ("uninitialized local", &["E0405"]),
    ("unknown type", &["E0301", "E0302", "E0203"]),
    ("unknown ", &["E0301", "E0201"]),
];

/// The modules that have a second fault beside the one that their script names, with its code.
const SECOND_FAULTS: &[(&str, &str)] = &[
    // The offset is too large too.
    ("align.wast:1016", "E0409"),
    // The text ends without the annotation's `)` too.
    ("annotations.wast:91", "E0101"),
    // A segment of non-null references holds `ref.null`. The second place is the GC draft's.
    ("array.wast:315", "E0401"),
    ("array.wast:278", "E0401"),
    // An `else` arm leaves a value that its `if` does not declare.
    ("local_init.wast:39", "E0403"),
    // The declared results are missing.
    ("ref.wast:55", "E0402"),
    ("ref.wast:72", "E0402"),
    // The lanes are out of range too.
    ("simd_const.wast:479", "E0105"),
    // The function leaves an `f32` and declares an `i32`.
    ("simd_lane.wast:466", "E0401"),
    // The function declares a result, and ends with a store.
    ("simd_store8_lane.wast:417", "E0402"),
    ("simd_store8_lane.wast:423", "E0402"),
    ("simd_store16_lane.wast:289", "E0402"),
    ("simd_store16_lane.wast:295", "E0402"),
    ("simd_store32_lane.wast:189", "E0402"),
    ("simd_store32_lane.wast:195", "E0402"),
    ("simd_store64_lane.wast:121", "E0402"),
    ("simd_store64_lane.wast:127", "E0402"),
];

/// The scripts of threads and memory64 are older than these features, and assert that they are
/// not there.
const LATER_FEATURES: [(&str, &str); 3] = [
    ("multiple memories", "-multi-memory"),
    ("multiple tables", "-reference-types"),
    ("i32 constant out of range", "-memory64"),
];

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for suite in packaged::suites() {
        trials.push(Trial::test(format!("spec::packaged::{}", suite.name), move || {
            run(&suite.cases(), &suite.features);
            Ok(())
        }));
    }
    for (folder, features) in SPEC_FOLDERS {
        let name = if folder.is_empty() { "core" } else { folder };
        trials.push(with_suites(&format!("spec::{name}"), move |suites| {
            run(&script::cases_in(&suites.join("spec").join(folder)), features)
        }));
    }
    trials
}

fn run(cases: &[Case], features: &str) {
    assert!(!cases.is_empty());
    let failures = cases
        .iter()
        .filter_map(|case| Some(format!("{}: {}", case.place, judge(case, features).err()?)));
    assert_none(&failures.collect::<Vec<_>>());
    let count = |wanted: fn(&Verdict) -> bool| {
        cases.iter().filter(|case| !case.is_binary && wanted(&case.verdict)).count()
    };
    println!(
        "text modules: {} valid, {} invalid, {} malformed; binary modules: {}",
        count(|verdict| *verdict == Verdict::Valid),
        count(|verdict| matches!(verdict, Verdict::Invalid(_))),
        count(|verdict| matches!(verdict, Verdict::Malformed(_))),
        cases.iter().filter(|case| case.is_binary).count(),
    );
}

pub fn options_for(case: &Case, features: &str) -> wgc::Options {
    let mut options = wgc::Options::default();
    let mut features = features.to_owned();
    if let Verdict::Invalid(message) | Verdict::Malformed(message) = &case.verdict
        && (features.contains("threads") || case.place.starts_with("memory64.wast"))
        && let Some((_, off)) = LATER_FEATURES.iter().find(|(start, _)| message.starts_with(start))
    {
        features = format!("{features},{off}");
    }
    options.features = features.parse().unwrap();
    options
}

pub fn judge(case: &Case, features: &str) -> Result<(), String> {
    let mut options = options_for(case, features);
    let assemble = |options: &wgc::Options| match std::str::from_utf8(&case.source) {
        Ok(text) => wgc::assemble(text, options).map(|assembly| assembly.binary),
        Err(_) => wgc::parse_bytes(&case.source).map(Vec::from),
    };
    let validated = assemble(&options);
    options.validate = false;
    match (&case.verdict, validated, assemble(&options)) {
        (Verdict::Valid, Ok(binary), _) => same_bytes(case, &binary),
        (Verdict::Valid, Err(error), _) => Err(format!("refused:{error:?}")),
        (verdict, Ok(_), _) => Err(format!("accepted, but is {verdict:?}")),
        (_, Err(_), _) if case.is_binary => Ok(()),
        (Verdict::Invalid(message), Err(error), Ok(binary)) => {
            same_reason(case, message, &error).and_then(|()| same_bytes(case, &binary))
        }
        (Verdict::Invalid(_), _, Err(error)) => Err(format!("refused before validation:{error:?}")),
        // One edition of this script has the first message for a bad lane, and another the second.
        (Verdict::Malformed(message), _, Err(error)) if case.place.starts_with("simd_lane") => {
            same_reason(case, message, &error).or_else(|problem| match message.as_str() {
                "unexpected token" => same_reason(case, "i8 constant out of range", &error),
                _ => Err(problem),
            })
        }
        (Verdict::Malformed(message), _, Err(error)) => same_reason(case, message, &error),
        (Verdict::Malformed(_), Err(error), Ok(_)) => {
            Err(format!("refused only by validation:{error:?}"))
        }
    }
}

/// Every error has a code that fits the script's message, but for those of [`SECOND_FAULTS`].
pub fn same_reason(case: &Case, message: &str, error: &wgc::Error) -> Result<(), String> {
    let (_, codes) = REASONS
        .iter()
        .find(|(start, _)| message.starts_with(start))
        .ok_or(format!("no codes for {message:?}"))?;
    let second = SECOND_FAULTS.iter().find(|(place, _)| *place == case.place).map(|row| row.1);
    let errors = error.diagnostics().iter().filter(|it| it.severity() == wgc::Severity::Error);
    let (fitting, others): (Vec<_>, Vec<_>) =
        errors.map(|error| error.code()).partition(|code| codes.contains(code));
    let agrees = !fitting.is_empty() && others.into_iter().all(|code| Some(code) == second);
    if agrees { Ok(()) } else { Err(format!("the script says {message:?}:{error:?}")) }
}

fn same_bytes(case: &Case, binary: &[u8]) -> Result<(), String> {
    let text = std::str::from_utf8(&case.source).unwrap();
    match script::oracle_bytes(text) {
        Some(expected) if expected == binary => Ok(()),
        // Here `wat` departs from the specification, and adds a type.
        Some(expected) if expected.len() > binary.len() && has_lone_func_in_rec(binary) => {
            same_verdict(case, binary)
        }
        // `wat` cannot read a folded `try`, so it gets the flat text of our binary.
        None if text.contains("(do") => {
            let flat = wasmprinter::print_bytes(binary).map_err(|error| error.to_string())?;
            let agrees = script::oracle_bytes(&flat).is_some_and(|expected| expected == binary);
            if agrees { same_verdict(case, binary) } else { Err(format!("bytes differ:\n{flat}")) }
        }
        Some(expected) => Err(format!(
            "bytes differ:\n{}\n{}",
            wasmprinter::print_bytes(binary).unwrap_or_default(),
            wasmprinter::print_bytes(expected).unwrap_or_default()
        )),
        None => Err("`wat` refuses this".into()),
    }
}

fn same_verdict(case: &Case, binary: &[u8]) -> Result<(), String> {
    let agrees = crate::corpus::is_valid(binary) == (case.verdict == Verdict::Valid);
    if agrees { Ok(()) } else { Err("`wasmparser` has another verdict on our binary".into()) }
}

pub fn has_lone_func_in_rec(binary: &[u8]) -> bool {
    use wasmparser::{CompositeInnerType, Parser, Payload};
    Parser::new(0).parse_all(binary).any(|payload| {
        let Ok(Payload::TypeSection(groups)) = payload else { return false };
        groups.into_iter().flatten().any(|group| {
            let kinds: Vec<_> = group.types().map(|ty| &ty.composite_type.inner).collect();
            group.is_explicit_rec_group() && matches!(kinds[..], [CompositeInnerType::Func(_)])
        })
    })
}
