//! JSON objects whose fields keep their order. Serde's derive macros would add seconds to a user's first build.

use serde_json::Value;

/// The text of the fields so far.
#[derive(Default)]
#[must_use]
pub(super) struct Object(String);

impl Object {
    pub fn field(self, name: &str, value: impl Into<Value>) -> Object {
        self.text(name, &value.into().to_string())
    }

    /// Leaves out a field whose text is empty.
    pub fn unless_empty(self, name: &str, text: &str) -> Object {
        if text.is_empty() { self } else { self.field(name, text) }
    }

    pub fn object(self, name: &str, object: Option<Object>) -> Object {
        self.text(name, &object.map_or("null".into(), Object::finish))
    }

    /// Leaves out an empty array.
    pub fn objects(self, name: &str, objects: impl Iterator<Item = Object>) -> Object {
        let items = Vec::from_iter(objects.map(Object::finish));
        if items.is_empty() { self } else { self.text(name, &format!("[{}]", items.join(","))) }
    }

    /// No name needs an escape.
    fn text(mut self, name: &str, json: &str) -> Object {
        let comma = if self.0.is_empty() { "" } else { "," };
        self.0.extend([comma, "\"", name, "\":", json]);
        self
    }

    pub fn finish(self) -> String {
        format!("{{{}}}", self.0)
    }
}
