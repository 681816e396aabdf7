//! Checks the entries of a feed, and writes them out.

use markirovka_core::{Error, ErrorKind, Field, Problem, Result};
use serde_json::Value;

use crate::{
    Dialect, Format, attribute_ids as ids,
    model::{EntryPackage, EntryPhoto, FeedEntry, IdentifierKind, Level, PhotoKind},
    wire::{WireEntry, feed_to_json, feed_to_xml},
};

/// The manual says 25 MB. Decimal megabytes are the safer reading.
const BYTES_IN_A_FEED: usize = 25_000_000;
const GTINS_IN_A_SET: usize = 1000;

/// The media type and the bytes of a feed.
pub(crate) fn encode(
    entries: &[FeedEntry],
    dialect: &Dialect,
    format: Format,
) -> Result<(&'static str, String)> {
    let too_large = |message: String| Err(Error::new(ErrorKind::TooLarge, message));
    if entries.len() > dialect.cards_in_a_feed {
        return too_large(format!("a feed holds {} cards at most", dialect.cards_in_a_feed));
    }
    if entries.is_empty() {
        return Err(Error::invalid("the feed has no entries"));
    }
    check(entries, dialect)?;
    let names_category_ids = format == Format::Xml && dialect.names_category_ids_in_xml;
    let entries: Vec<_> = entries.iter().map(|it| WireEntry::of(it, names_category_ids)).collect();
    let (media_type, body) = match format {
        Format::Json => ("application/json", feed_to_json(&entries)?),
        Format::Xml => ("application/xml", feed_to_xml(&entries)?),
    };
    if body.len() > BYTES_IN_A_FEED {
        return too_large(format!("the feed has {} bytes, and 25 MB is the limit", body.len()));
    }
    Ok((media_type, body))
}

/// Fails on the first entry that no feed could carry.
pub(crate) fn check_each(entries: &[FeedEntry], dialect: &Dialect, format: Format) -> Result<()> {
    check(entries, dialect)?;
    for (position, entry) in entries.iter().enumerate() {
        let alone = encode(std::slice::from_ref(entry), dialect, format);
        alone.map_err(|error| error.context(format!("entry {position}")))?;
    }
    Ok(())
}

/// Fails on the first entry that the catalog would surely refuse.
fn check(entries: &[FeedEntry], dialect: &Dialect) -> Result<()> {
    for (position, entry) in entries.iter().enumerate() {
        let problems = problems(entry, dialect);
        if !problems.is_empty() {
            let error = Error::invalid(format!("entry {position} is not valid"));
            return Err(error.with_problems(problems));
        }
    }
    Ok(())
}

pub(crate) fn problems(entry: &FeedEntry, dialect: &Dialect) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut ensure = |holds: bool, field: Field, message: &str| {
        if !holds {
            problems.push(Problem::error(message).field(field));
        }
    };
    let is_new = entry.card_id.is_none();
    let is_text = |text: &String| !text.trim().is_empty();
    let given = |text: &Option<String>| text.as_ref().map_or(!is_new, is_text);
    let kpved = || Field::Attribute("kpved".into());

    let has_one_code = entry.gtin.is_some() != entry.technical_gtin;
    if entry.is_industrial {
        let is_bare = is_new && entry.gtin.is_none() && !entry.technical_gtin && !entry.is_kit;
        ensure(is_bare, Field::Gtin, "an industrial card is new, has no GTIN and is no kit");
    } else {
        ensure(!is_new || has_one_code, Field::Gtin, "a new card needs a GTIN or a technical one");
    }
    ensure(given(&entry.name), Field::Name, "it needs a value");
    ensure(given(&entry.brand), Field::Brand, "it needs a value");
    ensure(!is_new || entry.tnved.is_some(), Field::Tnved, "it needs a value");
    ensure(!dialect.has_kpved || given(&entry.kpved), kpved(), "it needs a value");
    ensure(dialect.has_kpved || entry.kpved.is_none(), kpved(), "this catalog has no such field");

    let members = &entry.set_members;
    ensure(entry.is_set || members.is_empty(), Field::Contents, "only a set has contents");
    ensure(members.len() <= GTINS_IN_A_SET, Field::Contents, "a set holds 1,000 GTINs at most");
    ensure(members.iter().all(|it| it.quantity > 0), Field::Contents, "a quantity is zero");
    let has_count = entry.attributes.iter().any(|it| it.id == ids::SET_COUNT);
    let is_empty_set = is_new && entry.is_set && members.is_empty() && !has_count;
    ensure(!is_empty_set || !entry.moderation, Field::Contents, "an empty set cannot be moderated");

    for EntryPackage { level, multiplier, .. } in &entry.packages {
        let (fits, message) = match level {
            Level::TradeUnit => (*multiplier == 1, "the consumer unit's quantity must be 1"),
            Level::InnerPack | Level::Box => (*multiplier > 0, "a quantity is zero"),
            _ => (false, "a feed takes only the levels trade-unit, inner-pack and box"),
        };
        ensure(fits, Field::Packaging, message);
    }
    for attribute in &entry.attributes {
        let field = || Field::Attribute(attribute.id.to_string());
        let has_value = attribute.value.as_ref().is_some_and(is_text);
        ensure(attribute.delete || has_value, field(), "it needs a value");
        ensure(!attribute.delete || !is_new, field(), "a new card has nothing to delete");
        let added = attribute.value.as_deref().filter(|_| has_value && !attribute.delete);
        let is_code =
            |text: &str| text.len() == 2 && text.bytes().all(|it| it.is_ascii_uppercase());
        let names_country = attribute.id == ids::COUNTRY && !added.is_none_or(is_code);
        ensure(!names_country, Field::Origin, "a country is given by its code, such as RU");
        let has_numero =
            attribute.id == ids::DECLARATION && added.is_some_and(|it| it.contains('№'));
        ensure(!has_numero, field(), "a declaration's number has a Latin N, not №");
        let lacks_id = dialect.deletes_by_value_id && attribute.value_id.is_none();
        ensure(!attribute.delete || !lacks_id, field(), "deleting needs the id of the value");
    }
    for EntryPhoto { kind, urls, identifier, party_id } in &entry.photos {
        let is_read_only = matches!(kind, PhotoKind::Undefined | PhotoKind::Measurement);
        ensure(!is_read_only, Field::Images, "a feed takes no picture of the kinds undef and cubi");
        let is_local = identifier.as_ref().is_some_and(|(kind, _)| *kind != IdentifierKind::Gtin);
        let message = "a picture's code must be a GTIN, or come with its retail chain";
        ensure(!is_local || party_id.is_some(), Field::Images, message);
        let fits = urls.len() == 1 || *kind == PhotoKind::Series && !urls.is_empty();
        ensure(fits, Field::Images, "a picture has one address, and only a 3D series several");
        let is_web = |url: &String| url.starts_with("https://") || url.starts_with("http://");
        ensure(urls.iter().all(is_web), Field::Images, "a picture needs an http(s) address");
    }
    let gets_gtin = entry.technical_gtin || entry.is_industrial;
    let identified = entry.photos.is_empty() || !entry.packages.is_empty() || gets_gtin;
    ensure(identified, Field::Images, "pictures need the packages to be listed too");
    problems
}

/// The object without its null fields and empty lists, which the service refuses.
pub(crate) fn without_blanks(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| {
            !value.is_null() && value.as_array().is_none_or(|it| !it.is_empty())
        });
    }
    object
}
