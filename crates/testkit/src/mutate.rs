//! Changes one value of a reply at a time. A field whose change leaves the typed result the same
//! was dropped, however the adapter decodes.

use std::{collections::BTreeMap, sync::LazyLock};

use regex::Regex;
use serde_json::{Value, json};

use crate::Fixture;

/// How many places of one field are tried. A list may repeat it hundreds of times.
const PLACES: usize = 6;

/// For the path of each field, such as `result[].good_id`, bodies in which one of its values differs.
pub(crate) fn mutations(fixture: &Fixture) -> BTreeMap<String, Vec<String>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    let mut add = |path: String, bodies: &dyn Fn() -> Vec<String>| {
        let known = found.entry(path).or_default();
        if known.len() < PLACES {
            known.extend(bodies());
        }
    };
    match fixture.format.as_str() {
        "json" => {
            let Ok(root) = serde_json::from_slice::<Value>(&fixture.body) else { return found };
            for (path, pointer, value) in leaves(&root, String::new(), String::new()) {
                add(path, &|| {
                    others(value).into_iter().map(|v| replaced(&root, &pointer, v)).collect()
                });
            }
        }
        "xml" => {
            let text = String::from_utf8_lossy(&fixture.body);
            for (path, start, end) in xml_leaves(&text) {
                let spliced = |other| format!("{}{other}{}", &text[..start], &text[end..]);
                add(path, &|| other_texts(&text[start..end]).into_iter().map(spliced).collect());
            }
        }
        _ => {}
    }
    found
}

pub(crate) fn replaced(root: &Value, pointer: &str, value: Value) -> String {
    let mut changed = root.clone();
    *changed.pointer_mut(pointer).unwrap() = value;
    changed.to_string()
}

/// The path, JSON pointer and value of every scalar and empty list.
pub(crate) fn leaves(
    value: &Value,
    path: String,
    pointer: String,
) -> Vec<(String, String, &Value)> {
    match value {
        Value::Object(fields) => (fields.iter())
            .flat_map(|(name, value)| {
                let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
                leaves(
                    value,
                    path,
                    format!("{pointer}/{}", name.replace('~', "~0").replace('/', "~1")),
                )
            })
            .collect(),
        Value::Array(items) if !items.is_empty() => (items.iter().enumerate())
            .flat_map(|(index, item)| {
                leaves(item, format!("{path}[]"), format!("{pointer}/{index}"))
            })
            .collect(),
        _ => vec![(path, pointer, value)],
    }
}

fn others(value: &Value) -> Vec<Value> {
    match value {
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(number) => vec![json!(number.as_i64().map_or(7, |n| n ^ 1)), json!("x")],
        Value::String(text) => other_texts(text).into_iter().map(Value::from).collect(),
        _ => vec![
            json!("1"),
            json!(["1"]),
            json!([{}]),
            json!("2020-01-02T03:04:05Z"),
            json!("04609999000013"),
        ],
    }
}

/// Texts that differ from `text`. One is a valid GTIN, for a field that drops invalid ones.
fn other_texts(text: &str) -> Vec<String> {
    let other = if text == "1" || text == "true" { "0" } else { "1" };
    vec![other.to_owned(), format!("{text}x"), "04609999000013".to_owned()]
}

/// The path and the span of the text of every element that has no children.
fn xml_leaves(text: &str) -> Vec<(String, usize, usize)> {
    static TAG: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)<!\[CDATA\[.*?\]\]>|<(/?)([\w:.-]+)[^<>]*?(/?)>").unwrap()
    });
    let (mut open, mut found, mut text_start) = (Vec::new(), Vec::new(), None);
    for tag in TAG.captures_iter(text).filter(|tag| tag.get(2).is_some()) {
        let whole = tag.get_match();
        if &tag[1] == "/" {
            found.extend(text_start.take().map(|start| (open.join("."), start, whole.start())));
            open.pop();
        } else if &tag[3] == "/" {
            text_start = None;
        } else {
            open.push(tag[2].to_owned());
            text_start = Some(whole.end());
        }
    }
    found
}
