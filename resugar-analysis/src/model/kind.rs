//! What a pattern asks of a term without looking inside it.

use bitflags::bitflags;

bitflags! {
    /// The tests that a term passes, all at once. With none, it is any term.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Kind: u16 {
        const INT = 1;
        const NUMBER = 1 << 1;
        const BOOL = 1 << 2;
        const STRING = 1 << 3;
        const CONTINUATION = 1 << 4;
        const PRIMITIVE = 1 << 5;
        const VAR = 1 << 6;
        const SYMBOL = 1 << 7;
        const ATOM = 1 << 8;
        const VALUE = 1 << 9;
        /// Still to be evaluated, as the term in a hole is.
        const PENDING = 1 << 10;
        const EXPR = 1 << 11;
        /// No test, but a role.
        const DATA = 1 << 12;
    }

    /// Every term is of exactly one class, so kinds compare as sets of these.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Classes: u16 {
        const INT = 1;
        const OTHER_NUMBER = 1 << 1;
        const BOOL = 1 << 2;
        const STRING = 1 << 3;
        const CONTINUATION = 1 << 4;
        const PRIMITIVE = 1 << 5;
        const VOID = 1 << 6;
        const VALUE_VAR = 1 << 7;
        const VALUE_WORD = 1 << 8;
        const VALUE_GROUP = 1 << 9;
        const PENDING_VAR = 1 << 10;
        const PENDING_WORD = 1 << 11;
        const PENDING_GROUP = 1 << 12;
        const DEFINITION = 1 << 13;
        const NIL = 1 << 14;
        const KEYWORD = 1 << 15;

        const VALUES = (1 << 10) - 1;
        const VARS = Self::VALUE_VAR.bits() | Self::PENDING_VAR.bits();
        const WORDS = Self::VALUE_WORD.bits() | Self::PENDING_WORD.bits() | Self::KEYWORD.bits();
        const GROUPS = Self::VALUE_GROUP.bits() | Self::PENDING_GROUP.bits() | Self::DEFINITION.bits();
    }
}

/// What may follow the colon of a metavariable.
pub const NAMED: [(&str, Kind); 13] = [
    ("int", Kind::INT),
    ("number", Kind::NUMBER),
    ("bool", Kind::BOOL),
    ("string", Kind::STRING),
    ("continuation", Kind::CONTINUATION),
    ("primitive", Kind::PRIMITIVE),
    ("var", Kind::VAR),
    ("symbol", Kind::SYMBOL.union(Kind::DATA)),
    ("atom", Kind::ATOM.union(Kind::DATA)),
    ("value", Kind::VALUE),
    ("expr", Kind::EXPR),
    ("data", Kind::DATA),
    ("term", Kind::empty()),
];

impl Kind {
    pub fn classes(self) -> Classes {
        let of = |test| match test {
            Kind::INT => Classes::INT,
            Kind::NUMBER => Classes::INT | Classes::OTHER_NUMBER,
            Kind::BOOL => Classes::BOOL,
            Kind::STRING => Classes::STRING,
            Kind::CONTINUATION => Classes::CONTINUATION,
            Kind::PRIMITIVE => Classes::PRIMITIVE,
            Kind::VAR => Classes::VARS,
            Kind::SYMBOL => Classes::VARS | Classes::WORDS | Classes::PRIMITIVE,
            Kind::ATOM => !Classes::GROUPS,
            Kind::VALUE => Classes::VALUES,
            Kind::PENDING => !(Classes::VALUES | Classes::KEYWORD),
            Kind::EXPR => !Classes::DEFINITION,
            _ => Classes::all(),
        };
        let rest = |bits: &u16| Some(bits & bits.wrapping_sub(1));
        let tests = std::iter::successors(Some(self.bits()), rest).take_while(|bits| *bits != 0);
        tests
            .map(|bits| of(Kind::from_bits_retain(1 << bits.trailing_zeros())))
            .fold(Classes::all(), Classes::intersection)
    }

    pub fn implies(self, other: Kind) -> bool {
        other.classes().contains(self.classes())
    }

    /// The tests that are left to make on a term of the kind `known`.
    pub fn beyond(self, mut known: Kind) -> Vec<Kind> {
        let mut tests = Vec::new();
        for test in self.iter() {
            if !known.implies(test) {
                tests.push(test);
                known |= test;
            }
        }
        tests
    }
}

/// Whether a name is `letter`, then digits or `_…`.
pub fn is_numbered(name: &str, letter: char) -> bool {
    name.strip_prefix(letter)
        .is_some_and(|end| end.starts_with('_') || end.bytes().all(|byte| byte.is_ascii_digit()))
}
