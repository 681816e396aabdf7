//! Shows the server's XML to serde as the tree that its JSON would be.
//!
//! An element without children is a string, one whose children are all `<item>` is an array, and
//! any other is an object, in which neighbours of one name are an array.

use std::borrow::Cow;

use markirovka_http::MAX_DEPTH;
use quick_xml::{
    Reader,
    escape::resolve_xml_entity,
    events::{BytesRef, BytesStart, Event},
};
use serde::de::{
    DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor,
    value::{BorrowedStrDeserializer, Error},
};

/// In bytes, with its tags.
const USUAL_ELEMENT_SIZE: usize = 40;

/// An element. Its descendants follow it in the document's list.
struct Node<'a> {
    name: &'a str,
    text: Cow<'a, str>,
    descendants: usize,
}

pub(super) struct Document<'a> {
    nodes: Vec<Node<'a>>,
    /// The positions in `nodes` of the elements whose end tags are still to come.
    open: Vec<usize>,
}

impl<'a> Document<'a> {
    /// Line ends stay as they came, since a document to sign must keep its bytes.
    pub(super) fn parse(xml: &'a str) -> Result<Self, Error> {
        let nodes = Vec::with_capacity(xml.len() / USUAL_ELEMENT_SIZE);
        let mut document = Self { nodes, open: Vec::new() };
        let mut reader = Reader::from_str(xml);
        loop {
            let start = xml.len() - reader.get_ref().len();
            let fault = |cause: &str| Error::custom(format!("{cause}, byte {start}"));
            // An event lends its name only while it lives, so the name is cut out of the input.
            let name = |tag: &BytesStart<'_>| {
                let length = tag.name().into_inner().len();
                xml.get(start + 1..start + 1 + length).unwrap_or_default()
            };
            match reader.read_event().map_err(|cause| fault(&cause.to_string()))? {
                Event::Start(_) if document.open.len() == MAX_DEPTH => {
                    return Err(fault("the elements are nested too deeply"));
                }
                Event::Start(tag) => document.start_element(name(&tag)),
                Event::Empty(tag) => {
                    document.start_element(name(&tag));
                    document.end_element();
                }
                Event::End(_) => document.end_element(),
                Event::Text(text) => document.add_text(text.into_inner()),
                Event::CData(text) => document.add_text(text.into_inner()),
                Event::GeneralRef(reference) => {
                    document.add_text(resolve(&reference).ok_or_else(|| fault("unknown entity"))?);
                }
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
                Event::Eof if document.open.is_empty() => return Ok(document),
                Event::Eof => return Err(fault("the document is cut short")),
            }
        }
    }

    pub(super) fn root(&self) -> Result<Content<'_>, Error> {
        let root = Siblings(&self.nodes).next();
        root.map(Content::of).ok_or_else(|| Error::custom("it has no element"))
    }

    fn start_element(&mut self, name: &'a str) {
        self.open.push(self.nodes.len());
        self.nodes.push(Node { name, text: Cow::Borrowed(""), descendants: 0 });
    }

    fn end_element(&mut self) {
        if let Some(position) = self.open.pop()
            && let Some([element, descendants @ ..]) = self.nodes.get_mut(position..)
        {
            element.descendants = descendants.len();
        }
    }

    /// Only an element without children keeps text. Between children it is indentation.
    fn add_text(&mut self, text: Cow<'a, str>) {
        let Some(&position) = self.open.last() else { return };
        match self.nodes.get_mut(position..) {
            Some([leaf]) if leaf.text.is_empty() => leaf.text = text,
            Some([leaf]) => leaf.text.to_mut().push_str(&text),
            _ => {}
        }
    }
}

fn resolve(reference: &BytesRef<'_>) -> Option<Cow<'static, str>> {
    match reference.resolve_char_ref().ok()? {
        Some(character) => Some(character.to_string().into()),
        None => resolve_xml_entity(reference).map(Cow::Borrowed),
    }
}

/// Elements of one parent, each followed by its descendants.
#[derive(Clone, Copy)]
pub(super) struct Siblings<'a>(&'a [Node<'a>]);

pub(super) struct Element<'a> {
    node: &'a Node<'a>,
    children: Siblings<'a>,
}

impl<'a> Iterator for Siblings<'a> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        let (node, rest) = self.0.split_first()?;
        let (descendants, rest) = rest.split_at_checked(node.descendants)?;
        self.0 = rest;
        Some(Element { node, children: Self(descendants) })
    }
}

pub(super) enum Content<'a> {
    Text(&'a str),
    Array(Siblings<'a>),
    Object(Siblings<'a>),
}

impl<'a> Content<'a> {
    fn of(Element { node, children }: Element<'a>) -> Self {
        let mut each_child = children;
        if children.0.is_empty() {
            Self::Text(&node.text)
        } else if each_child.all(|child| child.node.name == "item") {
            Self::Array(children)
        } else {
            Self::Object(children)
        }
    }
}

impl<'de> Deserializer<'de> for Content<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Text(text) => visitor.visit_borrowed_str(text),
            Self::Array(items) => visitor.visit_seq(items),
            Self::Object(fields) => visitor.visit_map(fields),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier
    }
}

impl<'de> SeqAccess<'de> for Siblings<'de> {
    type Error = Error;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.next().map(|element| seed.deserialize(Content::of(element))).transpose()
    }
}

impl<'de> MapAccess<'de> for Siblings<'de> {
    type Error = Error;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        let name = |node: &Node<'de>| BorrowedStrDeserializer::new(node.name);
        self.0.first().map(|node| seed.deserialize(name(node))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let before = self.0;
        let first = self.next().ok_or_else(|| Error::custom("a field has no element"))?;
        let mut repeated = false;
        while self.0.first().is_some_and(|next| next.name == first.node.name) {
            repeated = true;
            self.next();
        }
        let run = before.get(..before.len() - self.0.len()).unwrap_or_default();
        seed.deserialize(if repeated { Content::Array(Self(run)) } else { Content::of(first) })
    }
}
