//! Terms to and from the types that have serde's traits.

use crate::term;
use resugar::{Language, Paper, Portable, Scheme, Term};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Debug;

#[track_caller]
fn converts<T: Serialize + DeserializeOwned + PartialEq + Debug>(data: T, text: &str) {
    let term = Term::from_data(&data).unwrap();
    assert_eq!(term.to_string(), text);
    assert_eq!(term.to_data::<T>().unwrap(), data);
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Item {
    name: String,
    price: Cents,
    colour: Option<Colour>,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Cents(u64);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Colour {
    Red,
    Grey(f32),
    Mixed { red: u8, blue: u8 },
}

#[test]
fn data_converts_there_and_back() {
    let item = Item { name: "tea".into(), price: Cents(u64::MAX), colour: Some(Colour::Red) };
    converts(item, r#"(Item "tea" 18446744073709551615 (Some Red))"#);
    converts(
        [Colour::Grey(0.5), Colour::Mixed { red: 1, blue: 2 }],
        "(list (Grey 0.5) (Mixed 1 2))",
    );
    converts(
        vec![None, Some(None), Some(Some(()))],
        "(list None (Some None) (Some (Some #<void>)))",
    );
    converts(
        BTreeMap::from([(('a', true), i128::MIN)]),
        &format!(r"(map ((list #\a #t) {}))", i128::MIN),
    );
    converts((Vec::<u8>::new(), term("(f 'x . 1)")), "(list (list) (f (quote x) . 1))");
    let json = serde_json::json!({ "a": [1, -2, 2.5, null, "None"], "b": {} });
    converts(json, r#"(map ("a" (list 1 -2 2.5 #<void> "None")) ("b" (map)))"#);
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(rename_all = "lowercase")]
enum Expr {
    #[serde(rename = "#number")]
    Int(i64),
    #[serde(rename = "#symbol")]
    Var(String),
    #[serde(rename = "#group")]
    Call(Box<Expr>, Box<Expr>),
    Let(Box<Binding>, Box<Expr>),
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(rename = "#group")]
struct Binding(Name, Expr);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(rename = "#symbol")]
struct Name(String);

#[test]
fn a_syntax_tree_is_a_program_and_each_step_is_a_tree() {
    let var = |name: &str| Box::new(Expr::Var(name.into()));
    let binding = Binding(Name("x".into()), Expr::Int(3));
    let tree = Expr::Let(binding.into(), Expr::Call(var("-"), var("x")).into());
    let steps = Paper::program(&Term::from_data(&tree).unwrap()).unwrap().trace();
    let trees = Vec::from_iter(steps.map(|step| step.unwrap().term().to_data::<Expr>().unwrap()));
    assert_eq!(trees, [tree, Expr::Call(var("-"), Expr::Int(3).into()), Expr::Int(-3)]);
}

#[test]
fn objects_convert_as_what_they_stand_for() {
    let value = Scheme::parse("(define l (list 1 2)) (set-car! l 1/2) l").unwrap().run().unwrap();
    assert_eq!(value.to_data::<Vec<f64>>().unwrap(), [0.5, 2.0]);
}

#[test]
fn a_term_of_another_shape_is_an_error() {
    fn error<T: DeserializeOwned + Debug>(text: &str) -> String {
        term(text).to_data::<T>().unwrap_err().to_string()
    }
    assert_eq!(error::<u8>("256"), "expected u8, but found integer `256`");
    assert_eq!(error::<i64>("1/2"), "expected i64, but found 1/2");
    assert_eq!(error::<String>("a"), "expected a string, but found a");
    assert_eq!(error::<Vec<u8>>("(list 1 . 2)"), "expected (list ...), but found (list 1 . 2)");
    assert_eq!(error::<Item>("(Thing 1)"), "expected (Item ...), but found (Thing 1)");
    assert_eq!(error::<Colour>("Blue"), "expected one of `Red`, `Grey`, `Mixed`, but found Blue");
    assert_eq!(error::<Colour>("(Red 1)"), "expected a name, but found (Red 1)");
    assert!(error::<Colour>("(Mixed 1 2 3)").starts_with("invalid length 3"));
    let doubled = (0..100).fold(Term::from(1), |it, _| resugar::term!((list {&it} {&it})));
    assert!(doubled.to_data::<serde_json::Value>().unwrap_err().to_string().contains("limit"));
}

#[test]
fn a_skipped_field_is_an_error_and_moves_no_other() {
    #[derive(Serialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        first: Option<u8>,
        second: Option<u8>,
    }
    let error = Term::from_data(&Sparse { first: None, second: Some(1) }).unwrap_err();
    assert!(error.to_string().contains("`first` cannot be skipped"));
}

#[test]
fn in_json_a_term_is_its_text() {
    let json = serde_json::to_string(&term("(|a b| \"c\" 1/2)")).unwrap();
    assert_eq!(json, r#""(|a b| \"c\" 1/2)""#);
    assert_eq!(serde_json::from_str::<Portable>(&json).unwrap().to_string(), "(|a b| \"c\" 1/2)");
    assert!(serde_json::to_string(&Term::opaque("procedure")).is_err());
    assert!(serde_json::from_str::<Term>(r#""(a""#).is_err());
}
