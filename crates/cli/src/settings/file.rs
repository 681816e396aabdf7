//! `markirovka.toml`.

use std::path::Path;

use markirovka::{Error, Result};

use super::{Layer, names};

pub(super) fn read(path: &Path) -> Result<Layer> {
    let text = std::fs::read_to_string(path).map_err(|error| Error::config(error.to_string()))?;
    // The parser's own display would quote the line, which may hold a key.
    let table: toml::Table =
        toml::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| {
            let before = error.span().map_or(0, |span| span.start);
            let line = text.bytes().take(before).filter(|byte| *byte == b'\n').count() + 1;
            Error::config(format!("line {line}: {}", error.message()))
        })?;
    let mut layer = Layer { folder: path.parent().unwrap_or(path).to_owned(), ..Layer::default() };
    let mut open: Vec<_> = table.into_iter().collect();
    while let Some((name, value)) = open.pop() {
        let name = name.to_lowercase();
        match value {
            toml::Value::Table(section) => open
                .extend(section.into_iter().map(|(key, value)| (format!("{name}.{key}"), value))),
            value => {
                names::check(&name)?;
                let text = text_of(value).ok_or_else(|| {
                    Error::config(format!("{name} must be a text, a number or a list of texts"))
                })?;
                layer.values.insert(name, text);
            }
        }
    }
    Ok(layer)
}

/// The value as it would stand in an environment variable.
fn text_of(value: toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text),
        toml::Value::Integer(number) => Some(number.to_string()),
        toml::Value::Boolean(flag) => Some(flag.to_string()),
        toml::Value::Float(number) => Some(number.to_string()),
        toml::Value::Array(items) => {
            serde_json::to_string(&items.into_iter().map(text_of).collect::<Option<Vec<_>>>()?).ok()
        }
        _ => None,
    }
}
