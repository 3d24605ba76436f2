//! Each case ends as its first line says, and all that `wgc fix` prints for it is a snapshot.

use crate::cases::{self, Case, Outcome};
use crate::sandbox::Sandbox;
use crate::{assert_none, binary, fix};

fn judge(case: &Case) -> Result<(), String> {
    let fixed = fix(&case.text);
    let again = fix(&fixed.text);
    if again.text != fixed.text || !again.changes.is_empty() {
        return Err("a second `fix` changes it".into());
    } else if fixed.changes.is_empty() != (fixed.text == case.text) {
        return Err("the list of changes does not match the text".into());
    }
    match &case.outcome {
        Outcome::Valid if fixed.text != case.text => Err("a valid text was changed".into()),
        Outcome::Fixed if binary(&case.text).is_ok() => Err("it needs no fix".into()),
        Outcome::Valid | Outcome::Fixed => binary(&fixed.text).map(drop),
        Outcome::Stuck { phrases } => {
            let said = fixed.errors.iter().map(|error| {
                let labels = error.labels().iter().map(|label| &label.message);
                let remarks: Vec<&str> = labels.chain(error.notes()).map(String::as_str).collect();
                format!("{error}\n{}\n", remarks.join("\n")).to_lowercase()
            });
            let said: String = said.collect();
            match phrases.iter().find(|&phrase| !said.contains(phrase)) {
                Some(phrase) => Err(format!("nothing says `{phrase}` in:\n{said}")),
                None => Ok(()),
            }
        }
    }
}

#[test]
fn each_case_ends_as_it_expects() {
    let failure = |case: &Case| Some(format!("{}: {}", case.name, judge(case).err()?));
    assert_none(cases::all().iter().filter_map(failure));
}

#[test]
fn what_is_printed() {
    let sandbox = Sandbox::new();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/fix");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for case in cases::all().into_iter().filter(|case| case.outcome != Outcome::Valid) {
        let run = sandbox.run_with_stdin("fix - --stdin-filename case.wat", &case.text);
        let new_text = Some(run.stdout()).filter(|&text| text != case.text).unwrap_or_default();
        let printed = format!("{}\n{new_text}", run.stderr());
        settings.bind(|| insta::assert_snapshot!(case.name, printed));
    }
}
