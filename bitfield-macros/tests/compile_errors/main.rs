//! The wording and the carets of every compile error. Update with `TRYBUILD=overwrite`.
//!
//! The cases are few files of many mistakes, which also shows that one run reports them all.

#[test]
fn each_mistake_has_one_error_at_its_cause() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/cases/*.rs");
}
