//! Numbers: integers of any size, exact fractions and floats.

use crate::meter::Charge;
use std::rc::Rc;

/// An integer of any size, an exact fraction or a float.
#[derive(Clone, Debug)]
pub struct Number(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Small(i64),
    /// The bits of an `f64`, so that every variant holds one integer word and travels in registers.
    Float(u64),
    /// Never an integer that fits `Small`.
    Big(Rc<Big>),
}

#[derive(Debug)]
pub(crate) struct Big {
    value: dashu_ratio::RBig,
    _charge: Charge,
}

impl Number {
    /// How many bits the number takes.
    pub fn bits(&self) -> usize {
        use dashu_base::BitTest;
        match &self.0 {
            Kind::Big(big) => big.value.numerator().bit_len() + big.value.denominator().bit_len(),
            _ => 64,
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Kind::Small(a), Kind::Small(b)) => a == b,
            (Kind::Float(a), Kind::Float(b)) => a == b,
            (Kind::Big(a), Kind::Big(b)) => a.value == b.value,
            _ => false,
        }
    }
}
