//! Codes in a JSON file, of whatever shape an operator's cabinet or an API gave it.

use markirovka_core::{Error, Result, text::fold};
use serde_json::Value;

use crate::{
    names::code_tier,
    read::{cells::is_code, encoding::decode_text},
};

/// Whether a file begins as JSON does, and not as `[GS]` or `{FNC1}` before a code.
pub(super) fn is_json(start: &[u8]) -> bool {
    let mut signs = start.iter().filter(|byte| byte.is_ascii_graphic());
    matches!(
        (signs.next(), signs.next()),
        (Some(b'[' | b'{'), None | Some(b'"' | b'[' | b'{' | b']' | b'}'))
    )
}

/// The codes, and whether their key says that they are identification codes.
pub(super) fn codes(bytes: &[u8]) -> Result<(Vec<String>, bool)> {
    let text = decode_text(bytes)?;
    let mut found = (Vec::new(), false);
    for value in serde_json::Deserializer::from_str(&text).into_iter() {
        let value = value.map_err(|error| {
            Error::invalid(format!("the JSON cannot be read: {error}")).with_source(error)
        })?;
        let is_list = matches!(&value, Value::Array(items) if items.iter().all(Value::is_string));
        collect(value, is_list, &mut found);
    }
    if found.0.is_empty() {
        return Err(Error::invalid("the file is JSON, and has no codes in it"));
    }
    Ok(found)
}

/// Under a key that names codes every text counts, so that a faulty one is refused and not skipped.
fn collect(value: Value, is_named: bool, found: &mut (Vec<String>, bool)) {
    match value {
        Value::String(text) if is_named || is_code(&text) => found.0.push(text),
        Value::Array(items) => {
            for item in items {
                collect(item, is_named, found);
            }
        }
        Value::Object(mut fields) => {
            let keys = fields.iter().filter(|(_, value)| holds_codes(value));
            let best =
                keys.filter_map(|(key, _)| Some((code_tier(&fold(key))?, key.clone()))).min();
            match best.and_then(|((_, are_identification), key)| {
                Some((are_identification, fields.remove(&key)?))
            }) {
                Some((are_identification, value)) => {
                    found.1 |= are_identification;
                    collect(value, true, found);
                }
                None => {
                    for value in fields.into_values() {
                        collect(value, false, found);
                    }
                }
            }
        }
        _ => {}
    }
}

fn holds_codes(value: &Value) -> bool {
    match value {
        Value::String(text) => is_code(text),
        Value::Array(items) => items.iter().any(holds_codes),
        _ => false,
    }
}
