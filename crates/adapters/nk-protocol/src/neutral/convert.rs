//! From a card to the neutral product.

use markirovka_core::{
    Attribute, AttributeValue, Country, Field, Gtin, Image, ImageView, Language, Package,
    PackageLevel, Product, Readiness, SetItem, Skipped, Status, Tnved, Value,
};

use super::{CATEGORY, KIT, KIT_LABEL, KPVED};
use crate::{
    Dialect, attribute_ids as ids,
    model::{Card, CardAttribute, CardStatus, Level, Photo, PhotoKind},
};

pub(super) const KPVED_LABEL: &str = "Код КПВЭД";

const VIEWS: [(ImageView, PhotoKind); 6] = [
    (ImageView::Front, PhotoKind::Front),
    (ImageView::Back, PhotoKind::Back),
    (ImageView::Left, PhotoKind::Left),
    (ImageView::Right, PhotoKind::Right),
    (ImageView::Top, PhotoKind::Top),
    (ImageView::Bottom, PhotoKind::Bottom),
];

pub(super) fn product(card: &Card, dialect: &Dialect) -> Result<Product, Skipped> {
    let id = card.id.map(|id| id.to_string());
    let Some(gtin) = card.gtin() else {
        let id = id.unwrap_or_default();
        let mut claimed =
            card.identifiers.iter().filter(|it| it.claims_gtin() && it.gtin().is_none());
        return Err(match claimed.find_map(|it| it.value.as_ref()) {
            Some(code) => Skipped::damaged(id, format!("\"{}\" is no GTIN", code.as_str())),
            None => Skipped::without_gtin(id),
        });
    };
    let values = |id| unit_values(card, id).map(|it| it.value.trim());
    let text = |own: &Option<String>, id| own.clone().or_else(|| values(id).next().map(Into::into));

    let mut product = Product::new(gtin);
    product.id = id;
    product.status = status(card);
    product.names.extend(text(&card.name, ids::NAME).map(|name| (Language::Ru, name)));
    product.brand = text(&card.brand, ids::BRAND);
    product.tnved = tnved(card);
    product.origin = values(ids::COUNTRY).filter_map(|code| code.parse().ok()).collect();
    product.packaging = packaging(card, gtin);
    product.contents = (card.set_members.iter())
        .filter_map(|it| Some(SetItem::new(it.gtin.as_ref()?.gtin()?, it.quantity.unwrap_or(1))))
        .collect();
    product.attributes = attributes(card, dialect);
    product.images = images(card);
    product.created_at = card.created_at.map(|time| time.to_utc(dialect.zone));
    product.updated_at = card.updated_at.map(|time| time.to_utc(dialect.zone));
    product.readiness = readiness(card);
    let mut statuses = card.detailed_status.iter().chain(&card.status);
    product.is_pending_edit = statuses.any(|it| *it == CardStatus::Published)
        && !matches!(product.status, Status::Published | Status::Archived);
    Ok(product)
}

pub(super) fn readiness(card: &Card) -> Option<Readiness> {
    match (card.ready_for_codes, card.ready_for_circulation) {
        (None, None) => None,
        (codes, circulation) => {
            Some(Readiness::new(codes == Some(true), circulation == Some(true)))
        }
    }
}

pub(super) fn kit(is_kit: bool) -> Attribute {
    Attribute::new(KIT, KIT_LABEL, [AttributeValue::new(Value::Boolean(is_kit))])
}

/// Whether a neutral field of the product says what this value says.
fn is_in_neutral_field(card: &Card, value: &CardAttribute) -> bool {
    let text = value.value.trim();
    let is_of_unit = || package_of(card, value).is_none();
    match value.id {
        Some(ids::PACKAGE_CONTENT) => true,
        Some(ids::NAME | ids::BRAND) => is_of_unit(),
        Some(ids::COUNTRY) => is_of_unit() && text.parse::<Country>().is_ok(),
        Some(ids::TNVED | ids::TNVED_GROUP) => {
            let codes = Tnved::from_unpadded(text).ok().zip(tnved(card));
            is_of_unit() && codes.is_some_and(|(own, kept)| kept.as_str().starts_with(own.as_str()))
        }
        _ => false,
    }
}

/// The status of the card's latest version.
pub(super) fn status(card: &Card) -> Status {
    let all = || card.detailed_status.iter().chain(&card.status);
    let latest_first = [
        (CardStatus::Archived, Status::Archived),
        (CardStatus::Errors, Status::Rejected),
        (CardStatus::Moderation, Status::Moderation),
        (CardStatus::NotSigned, Status::AwaitingSignature),
    ];
    if let Some((_, status)) = latest_first.into_iter().find(|(own, _)| all().any(|it| it == own)) {
        return status;
    }
    let shown = if card.detailed_status.is_empty() {
        card.status.as_slice()
    } else {
        &card.detailed_status
    };
    match shown.iter().find(|it| **it != CardStatus::Published) {
        Some(other) => Status::from(other.as_str()),
        None if shown.is_empty() => Status::Unknown(String::new()),
        None => Status::Published,
    }
}

pub(super) fn tnved(card: &Card) -> Option<Tnved> {
    let mut codes = unit_values(card, ids::TNVED).chain(unit_values(card, ids::TNVED_GROUP));
    codes.find_map(|it| Tnved::from_unpadded(it.value.trim()).ok())
}

/// The package that a value describes, if not the consumer unit.
pub(super) fn package_of(card: &Card, value: &CardAttribute) -> Option<Gtin> {
    value.gtin.as_ref()?.gtin().filter(|gtin| Some(*gtin) != card.gtin())
}

fn unit_values(card: &Card, id: u64) -> impl Iterator<Item = &CardAttribute> {
    let own = card.attributes.iter().filter(move |it| it.id == Some(id) && !it.value.is_empty());
    own.filter(|it| package_of(card, it).is_none())
}

pub(super) fn packaging(card: &Card, unit: Gtin) -> Vec<Package> {
    let above = card.identifiers.iter().filter(|it| !it.is_unit() && it.gtin() != Some(unit));
    let mut packages: Vec<_> = above
        .filter(|it| it.claims_gtin())
        .filter_map(|it| {
            let level = PackageLevel::from(it.level.as_ref()?.as_str());
            Some(Package::new(level, it.gtin(), it.multiplier.unwrap_or(1)))
        })
        .collect();
    packages.sort_by(|a, b| (a.quantity, &a.level).cmp(&(b.quantity, &b.level)));
    packages
}

fn attributes(card: &Card, dialect: &Dialect) -> Vec<Attribute> {
    let mut attributes: Vec<Attribute> = Vec::new();
    for own in card.attributes.iter().filter(|it| !it.value.is_empty()) {
        if is_in_neutral_field(card, own) {
            continue;
        }
        let id = own.id.map_or_else(|| own.name.clone(), |id| id.to_string());
        let package = package_of(card, own);
        let mut value = AttributeValue::text(&own.value);
        value.unit.clone_from(&own.value_type);
        match attributes.iter_mut().find(|known| known.id == id && known.package == package) {
            Some(known) => known.values.push(value),
            None => {
                let mut attribute = Attribute::new(id, &own.name, [value]);
                attribute.package = package;
                attributes.push(attribute);
            }
        }
    }
    let categories = card.categories.iter().filter_map(|category| category.id);
    let categories = categories.map(|id| AttributeValue::text(id.to_string()));
    let members = card.set_members.iter().filter_map(|member| member.gtin.as_ref());
    let odd_members = members.filter(|code| code.gtin().is_none());
    let odd_members = odd_members.map(|code| AttributeValue::text(code.as_str()));
    let own_fields = [
        Attribute::new("set_gtins", "Код товара для набора", odd_members),
        Attribute::new(CATEGORY, dialect.category_label, categories),
        Attribute::new(KPVED, KPVED_LABEL, card.kpved.iter().map(AttributeValue::text)),
    ];
    attributes.extend(own_fields.into_iter().filter(|field| !field.values.is_empty()));
    if card.is_kit {
        attributes.push(kit(true));
    }
    attributes
}

fn images(card: &Card) -> Vec<Image> {
    let of_photo = |photo: &Photo| -> Vec<Image> {
        let kind = photo.kind.as_ref().unwrap_or(&PhotoKind::Undefined);
        let view = VIEWS.into_iter().find(|(_, own)| own == kind).map(|(view, _)| view);
        let view = view.unwrap_or_else(|| ImageView::Unknown(kind.to_string()));
        photo.urls.iter().map(|url| Image::new(view.clone(), url.trim())).collect()
    };
    let mut images: Vec<_> = card.photos.iter().flat_map(of_photo).collect();
    if images.iter().all(|image| image.view != ImageView::Front) {
        images.extend(card.main_image.iter().map(|url| Image::new(ImageView::Front, url.trim())));
    }
    images
}

pub(super) fn photo_kind(view: &ImageView) -> PhotoKind {
    let known = VIEWS.into_iter().find(|(own, _)| own == view).map(|(_, kind)| kind);
    known.unwrap_or_else(|| PhotoKind::from(view.as_str()))
}

pub(super) fn level(level: &PackageLevel) -> Level {
    match level {
        PackageLevel::Unit => Level::TradeUnit,
        other => Level::from(other.as_str()),
    }
}

/// The field that an attribute is, or repeats.
pub(super) fn field(attribute: u64) -> Field {
    match attribute {
        ids::NAME => Field::Name,
        ids::BRAND => Field::Brand,
        ids::COUNTRY => Field::Origin,
        ids::TNVED | ids::TNVED_GROUP => Field::Tnved,
        ids::PACKAGE_CONTENT => Field::Packaging,
        other => Field::Attribute(other.to_string()),
    }
}
