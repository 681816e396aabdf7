//! From the bytes of a reply to what its `result` holds.

use std::fmt::Display;

use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::decode_json;
use serde::{
    Deserialize,
    de::{self, IgnoredAny, MapAccess},
};
use serde_json::Value;

use super::{Key, Read, Shape, Wire, xml_reader::Document};

/// Decodes the `result` of a reply, in JSON or XML. A fault names its path.
pub fn decode<T: Wire>(body: &[u8]) -> Result<T> {
    let direct: Option<Read<Envelope<T>>> = match Body::of(body)? {
        Body::Json(json) => serde_json::from_str(json).ok(),
        Body::Xml(xml) => from_xml(xml).ok(),
    };
    // Tracking the path slows decoding down, so only a reply that failed is decoded again with it.
    let Envelope(result) = match direct {
        Some(Read(envelope)) => envelope,
        None => from_tree(&decode_tree(body)?)?,
    };
    Ok(result)
}

/// A whole reply, untyped.
pub(crate) fn decode_tree(body: &[u8]) -> Result<Value> {
    match Body::of(body)? {
        Body::Json(json) => decode_json(json.as_bytes()),
        Body::Xml(xml) => from_xml(xml).map_err(|fault| unreadable("is malformed XML", fault)),
    }
}

enum Body<'a> {
    Json(&'a str),
    Xml(&'a str),
}

impl<'a> Body<'a> {
    fn of(bytes: &'a [u8]) -> Result<Self> {
        // The standard check is slow on Cyrillic text, so it only explains a fault.
        let text = simdutf8::basic::from_utf8(bytes)
            .or_else(|_| str::from_utf8(bytes))
            .map_err(|fault| unreadable("is not UTF-8", fault).with_source(fault))?;
        let text = text.trim_start_matches(|c: char| c == '\u{feff}' || c.is_whitespace());
        Ok(if text.starts_with('<') { Self::Xml(text) } else { Self::Json(text) })
    }
}

fn from_xml<T: de::DeserializeOwned>(xml: &str) -> Result<T, de::value::Error> {
    T::deserialize(Document::parse(xml)?.root()?)
}

pub(crate) fn from_tree<T: Wire>(tree: &Value) -> Result<T> {
    let mut track = serde_path_to_error::Track::new();
    let read = Read::deserialize(serde_path_to_error::Deserializer::new(tree, &mut track));
    read.map(|Read(value)| value).map_err(|fault| {
        let error = unreadable("has an unexpected shape", fault);
        match track.path().to_string() {
            path if path == "." => error,
            path => error.with_path(path),
        }
    })
}

/// A parser's fault may quote the reply, and so a secret. It goes into the message, which is
/// scrubbed, and is not kept as the source.
fn unreadable(what: &str, fault: impl Display) -> Error {
    Error::new(ErrorKind::Decode, format!("the reply {what}: {fault}"))
}

struct Envelope<T>(T);

impl<T: Wire> Wire for Envelope<T> {
    const SHAPE: Shape = Shape::Object;

    fn from_map<'de, A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        let mut result = None;
        while let Some(Key(key)) = map.next_key()? {
            if key == "result" {
                result = map.next_value::<Read<Option<T>>>()?.0;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        result.map(Self).ok_or_else(|| de::Error::missing_field("result"))
    }
}
