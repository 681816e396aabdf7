//! Splits XML into tags and text.
//!
//! Nearly all of a reply is bare tags and plain text, which are recognised here at twice the speed
//! of a general reader. quick-xml reads everything else.

use std::borrow::Cow;

use quick_xml::{
    Reader,
    escape::resolve_xml_entity,
    events::{BytesRef, Event},
};

#[derive(Debug, PartialEq)]
pub(super) enum Token<'a> {
    Start(&'a str),
    End(&'a str),
    Empty(&'a str),
    Text(Cow<'a, str>),
    /// A comment, a declaration or the like.
    Other,
}

/// The token that `xml`, which is not empty, starts with, and what follows it.
#[inline]
pub(super) fn next(xml: &str) -> Result<(Token<'_>, &str), String> {
    plain(xml).map_or_else(|| general(xml), Ok)
}

#[inline]
fn plain(xml: &str) -> Option<(Token<'_>, &str)> {
    let Some(tag) = xml.strip_prefix('<') else {
        let end = memchr::memchr2(b'<', b'&', xml.as_bytes()).unwrap_or(xml.len());
        let (text, rest) = xml.split_at_checked(end).filter(|_| end > 0)?;
        return Some((Token::Text(text.into()), rest));
    };
    let (closes, tag) = tag.strip_prefix('/').map_or((false, tag), |tag| (true, tag));
    let length = tag.bytes().position(|byte| !(byte.is_ascii_lowercase() || byte == b'_'))?;
    let (name, rest) = tag.split_at_checked(length).filter(|_| length > 0)?;
    match (closes, rest.strip_prefix('>')) {
        (false, Some(rest)) => Some((Token::Start(name), rest)),
        (true, Some(rest)) => Some((Token::End(name), rest)),
        (false, None) => Some((Token::Empty(name), rest.strip_prefix("/>")?)),
        (true, None) => None,
    }
}

#[cold]
fn general(xml: &str) -> Result<(Token<'_>, &str), String> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().allow_unmatched_ends = true;
    // An event lends its name only while it lives; the input has it for longer.
    let name = |start: usize, name: &str| xml.get(start..start + name.len()).unwrap_or_default();
    let token = match reader.read_event().map_err(|error| error.to_string())? {
        Event::Start(tag) => Token::Start(name(1, tag.name().into_inner())),
        Event::Empty(tag) => Token::Empty(name(1, tag.name().into_inner())),
        Event::End(tag) => Token::End(name(2, tag.name().into_inner())),
        Event::Text(text) => Token::Text(text.into_inner()),
        Event::CData(text) => Token::Text(text.into_inner()),
        Event::GeneralRef(name) => Token::Text(resolve(&name).ok_or("unknown entity")?),
        Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => Token::Other,
        Event::Eof => return Err("the document is cut short".to_owned()),
    };
    Ok((token, xml.get(xml.len() - reader.get_ref().len()..).unwrap_or_default()))
}

fn resolve(reference: &BytesRef<'_>) -> Option<Cow<'static, str>> {
    match reference.resolve_char_ref().ok()? {
        Some(character) => Some(character.to_string().into()),
        None => resolve_xml_entity(reference).map(Cow::Borrowed),
    }
}
