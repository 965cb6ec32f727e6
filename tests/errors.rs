//! Compile errors, one mistake a file. A file that defines its type goes on to use it, which must add no error.
//! `TRYBUILD=overwrite` rewrites the expected messages.

#[test]
fn each_mistake_is_explained_at_its_own_tokens() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
