//! Writes a feed as XML: objects become elements, and arrays rows of `<item>`.

use markirovka_core::{Error, Result};
use quick_xml::escape::escape;
use serde_json::Value;

use super::feed::{WireEntry, unwritable};

pub(crate) fn feed_to_xml(entries: &[WireEntry<'_>]) -> Result<String> {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<entries>");
    for entry in entries {
        element(&mut xml, "entry", &serde_json::to_value(entry).map_err(unwritable)?)?;
    }
    Ok(xml + "</entries>")
}

fn element(xml: &mut String, name: &str, value: &Value) -> Result<()> {
    xml.extend(["<", name, ">"]);
    match value {
        Value::Object(fields) => {
            for (name, field) in fields {
                element(xml, name, field)?;
            }
        }
        Value::Array(items) => {
            for item in items {
                element(xml, "item", item)?;
            }
        }
        Value::String(text) => xml.push_str(&escaped(text)?),
        Value::Number(number) => xml.push_str(&number.to_string()),
        Value::Bool(flag) => xml.push(if *flag { '1' } else { '0' }),
        Value::Null => {}
    }
    xml.extend(["</", name, ">"]);
    Ok(())
}

fn escaped(text: &str) -> Result<String> {
    let is_legal =
        |c: &char| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..=char::MAX);
    match text.chars().find(|c| !is_legal(c)) {
        Some(illegal) => Err(Error::invalid(format!(
            "XML cannot carry the character U+{:04X}; remove it from \"{}\"",
            u32::from(illegal),
            text.replace(|c| !is_legal(&c), "\u{fffd}"),
        ))),
        // A parser would turn a bare carriage return into a line feed.
        None => Ok(escape(text).replace('\r', "&#13;")),
    }
}
