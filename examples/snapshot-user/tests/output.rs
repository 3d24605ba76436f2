use snapshot_user::compile;

#[test]
fn a_polynomial() -> wgc::Result<()> {
    insta::assert_snapshot!(wgc::snapshot(compile("x x * 1 +"))?);
    Ok(())
}

#[test]
fn a_sum() {
    wgc::assert_wat_eq!(
        compile("x 16 +"),
        r#"(func (export "main") (param $x i32) (result i32)
             (i32.add (local.get $x) (i32.const 0x10)))"#
    );
}

#[test]
fn a_missing_operand_is_invalid() {
    let error = wgc::assemble(&compile("x +"), &wgc::Options::default()).unwrap_err();
    assert!(error.to_string().contains("i32.add"));
}
