//! The form of a JSON value.

use serde_json::Value;

/// Holds `found` to the form of `example`, whatever its values are.
///
/// An object has at least the example's keys. A list has some items, each in the form of the
/// example's first; an empty example allows any list. A whole number stays whole, and `null` allows
/// anything.
#[track_caller]
pub fn assert_form(found: &Value, example: &Value) {
    match (found, example) {
        (Value::Object(object), Value::Object(examples)) => {
            for (key, example) in examples {
                assert!(object.contains_key(key), "`{key}` is not in {found}");
                assert_form(&object[key], example);
            }
        }
        (Value::Array(items), Value::Array(examples)) => {
            if let Some(example) = examples.first() {
                assert!(!items.is_empty(), "an empty list, in place of {example}");
                for item in items {
                    assert_form(item, example);
                }
            }
        }
        (Value::Number(_), Value::Number(_)) => {
            assert!(example.is_f64() || !found.is_f64(), "{found} is not whole");
        }
        (Value::String(_), Value::String(_)) | (Value::Bool(_), Value::Bool(_)) => {}
        (_, Value::Null) => {}
        _ => panic!("{found} does not have the form of {example}"),
    }
}
