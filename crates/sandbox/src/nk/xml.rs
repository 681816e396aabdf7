//! The server's XML, which is its JSON spelt differently.

use std::borrow::Cow;

use quick_xml::{
    Reader,
    escape::{escape, unescape},
    events::Event,
};
use serde_json::{Map, Value};

pub(super) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const MAX_DEPTH: usize = 16;

/// A parser would turn a bare carriage return into a line feed.
pub(super) fn text(raw: &str) -> Cow<'_, str> {
    let escaped = escape(raw);
    if escaped.contains('\r') { escaped.replace('\r', "&#13;").into() } else { escaped }
}

pub(super) fn render(root: &Value) -> String {
    let mut out = DECLARATION.to_owned();
    write(&mut out, "root", root);
    out + "\n"
}

/// A list is `<item>`s, but a name that ends with `*` is repeated for each of its values.
fn write(out: &mut String, name: &str, value: &Value) {
    if let (Some(name), Value::Array(items)) = (name.strip_suffix('*'), value) {
        for item in items {
            write(out, name, item);
        }
        return;
    }
    out.extend(["<", name, ">"]);
    match value {
        Value::Null | Value::Bool(false) => {}
        Value::Bool(true) => out.push('1'),
        Value::Number(number) => out.push_str(&number.to_string()),
        Value::String(string) => out.push_str(&text(string)),
        Value::Array(items) => items.iter().for_each(|item| write(out, "item", item)),
        Value::Object(fields) => fields.iter().for_each(|(name, field)| write(out, name, field)),
    }
    out.extend(["</", name, ">"]);
}

#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) text: String,
    /// Its XML attribute `value`, the only one that a request has.
    pub(super) value: Option<String>,
    pub(super) children: Vec<Element>,
}

impl Element {
    /// The root of a well-formed document.
    pub(super) fn parse(document: &[u8]) -> Option<Self> {
        let mut reader = Reader::from_str(str::from_utf8(document).ok()?);
        reader.config_mut().expand_empty_elements = true;
        let mut open = vec![Self::default()];
        loop {
            match reader.read_event().ok()? {
                Event::Start(_) if open.len() > MAX_DEPTH => return None,
                Event::Start(start) => open.push(Self {
                    name: start.name().as_ref().to_owned(),
                    value: start.try_get_attribute("value").ok()?.map(|it| it.value.into_owned()),
                    ..Self::default()
                }),
                Event::End(_) => {
                    let element = open.pop()?;
                    open.last_mut()?.children.push(element);
                }
                Event::Text(text) => open.last_mut()?.text.push_str(&text.xml10_content()),
                Event::CData(text) => open.last_mut()?.text.push_str(&text.xml10_content()),
                Event::GeneralRef(name) => {
                    open.last_mut()?.text.push_str(&unescape(&format!("&{};", &*name)).ok()?);
                }
                Event::Eof => break,
                _ => {}
            }
        }
        let [document] = <[Self; 1]>::try_from(open).ok()?;
        let [root] = <[Self; 1]>::try_from(document.children).ok()?;
        Some(root)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// As JSON in which every scalar is text. `lists` names the elements that are always lists.
    pub(super) fn into_json(self, lists: &[&str]) -> Value {
        let all_items = self.children.iter().all(|it| matches!(&*it.name, "item" | "entry"));
        if self.children.is_empty() && !lists.contains(&self.name.as_str()) {
            Value::String(self.text)
        } else if all_items {
            self.children.into_iter().map(|child| child.into_json(lists)).collect()
        } else {
            let fields = self.children.into_iter().map(|it| (it.name.clone(), it.into_json(lists)));
            Value::Object(fields.collect::<Map<_, _>>())
        }
    }
}
