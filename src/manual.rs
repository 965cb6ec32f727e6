//! Makes a doctest of each Rust block of the manual. `tests/docs` checks that no page is missing.
//! The references of the macros are doctests already, as their rustdoc.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    black_box "../docs/black-box.md"
    judgments "../docs/judgments.md"
    eager "../docs/eager.md"
    formats "../docs/formats.md"
    playground "../docs/playground.md"
    loading "../docs/loading.md"
    testing "../docs/testing.md"
    models "../docs/models.md"
    redex "../docs/redex.md"
    objects "../docs/objects.md"
    own_syntax "../docs/own-syntax.md"
    embedding "../docs/embedding.md"
    data "../docs/data.md"
    tutorial "../docs/tutorial.md"
}
