//! `markirovka.toml`.

use std::path::Path;

use markirovka::{Error, Result, sheets::decode_text};

use super::{Layer, names};

const WINDOWS_PATH: &str =
    "; write a Windows path in single quotes, since a backslash in double quotes is an escape";

pub(super) fn read(path: &Path) -> Result<Layer> {
    let bytes =
        std::fs::read(path).map_err(|error| Error::config(error.to_string()).with_source(error))?;
    let text =
        decode_text(&bytes).map_err(|_| Error::config("the file is not text; save it in UTF-8"))?;
    // The parser's own display would quote the line, which may hold a key.
    let table: toml::Table = toml::from_str(&text).map_err(|error| {
        let before = error.span().map_or(0, |span| span.start);
        let line = text.bytes().take(before).filter(|byte| *byte == b'\n').count();
        let has_backslash =
            text.lines().nth(line).is_some_and(|line| line.contains('"') && line.contains('\\'));
        let hint = if has_backslash { WINDOWS_PATH } else { "" };
        Error::config(format!("line {}: {}{hint}", line + 1, error.message()))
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
                // `"C:\temp\new"` is valid TOML, and holds a tab and a line feed.
                if !names::is_secret(&name)
                    && text.contains(['\t', '\n', '\r', '\u{8}', '\u{c}', '\u{1b}'])
                    && text.contains(':')
                    && !text.contains("://")
                {
                    return Err(Error::config(format!(
                        "{name} holds a control character{WINDOWS_PATH}"
                    )));
                }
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
