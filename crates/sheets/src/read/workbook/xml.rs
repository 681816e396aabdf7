//! The XML parts of an archive.

use std::{
    borrow::Cow,
    io::{BufRead, BufReader},
};

use markirovka_core::Result;
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::{Archive, unreadable};

/// Real workbooks nest a dozen elements.
const DEEPEST: usize = 200;

pub(super) enum Piece<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

/// Some programs write a part's name in another case, or with backslashes.
pub(super) fn find_part(archive: &Archive<'_>, name: &str) -> Option<usize> {
    let is_it = |index: &usize| {
        let found = archive.name_for_index(*index).and_then(Result::ok);
        found.is_some_and(|found| found.replace('\\', "/").eq_ignore_ascii_case(name))
    };
    (0..archive.len()).find(is_it)
}

/// Shows `visit` each piece of the part called `name`, if there is one, while it says to go on.
pub(super) fn walk(
    archive: &mut Archive<'_>,
    name: &str,
    visit: impl FnMut(Piece<'_>) -> Result<bool>,
) -> Result<()> {
    match find_part(archive, name) {
        Some(index) => {
            walk_text(BufReader::new(archive.by_index(index).map_err(unreadable)?), visit)
        }
        None => Ok(()),
    }
}

fn walk_text(text: impl BufRead, mut visit: impl FnMut(Piece<'_>) -> Result<bool>) -> Result<()> {
    let mut reader = Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    let mut depth = 0_usize;
    loop {
        buffer.clear();
        let goes_on = match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(element) => {
                depth += 1;
                if depth > DEEPEST {
                    return Err(unreadable("its XML is nested too deeply"));
                }
                visit(Piece::Open(element.local_name().as_ref(), &element))?
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                visit(Piece::Close(element.local_name().as_ref()))?
            }
            Event::Text(text) => visit(Piece::Text(&text))?,
            Event::CData(text) => visit(Piece::Text(&text))?,
            Event::GeneralRef(reference) => {
                match reference.resolve_char_ref().map_err(unreadable)? {
                    Some(c) => visit(Piece::Text(c.encode_utf8(&mut [0; 4])))?,
                    None => visit(Piece::Text(resolve_xml_entity(&reference).unwrap_or_default()))?,
                }
            }
            Event::Eof => false,
            _ => true,
        };
        if !goes_on {
            return Ok(());
        }
    }
}

/// The attribute with this name, whatever its prefix.
pub(super) fn attribute<'a>(element: &'a BytesStart<'_>, name: &str) -> Option<Cow<'a, str>> {
    let mut attributes = element.attributes();
    let found =
        attributes.with_checks(false).flatten().find(|it| it.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok()
}

pub(super) fn number(element: &BytesStart<'_>, name: &str) -> Option<usize> {
    attribute(element, name)?.parse().ok()
}
