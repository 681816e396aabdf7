//! The product registry (chapter 10).

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    Installation, Profile, Simulator,
    terms::{CardStatus, Group, Package, spelling},
    wire::{Answer, Call, Refusal, file, ok, stamp},
};

const PHOTO_ID: &str = "f07a0000-0000-4000-8000-000000000001";
const PHOTO: &[u8] =
    b"\xff\xd8\xff\xe0\x00\x10JFIF\x00\x01\x01\x00\x00\x01\x00\x01\x00\x00\xff\xd9";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Card {
    pub id: String,
    pub name: String,
    pub brand: String,
    pub group: Group,
    pub package: Package,
    pub tnved: String,
    pub country: String,
    pub millilitres: u32,
    pub status: CardStatus,
    pub created: DateTime<Utc>,
    pub updated: DateTime<Utc>,
}

/// A card's id ends in its GTIN, so that one map finds a card by either.
pub(crate) fn card_id(gtin: &str) -> String {
    let (head, rest) = gtin.split_at_checked(2).unwrap_or(("00", gtin));
    format!("ca4d0000-0000-4000-80{head}-{rest}")
}

fn gtin_of(card_id: &str) -> Option<String> {
    Some(card_id.strip_prefix("ca4d0000-0000-4000-80")?.replace('-', ""))
}

fn localized(profile: &Profile, text: &str) -> Value {
    json!({ "ru": text, profile.language: text })
}

impl Card {
    /// Each drink is also bottled at `home`.
    pub(crate) fn is_made_in(&self, country: &str, home: &str) -> bool {
        let is_drink = !matches!(self.group, Group::Autofluids | Group::Clothes);
        country == self.country || (country == home && is_drink)
    }

    /// The card's dictionary values, each with its code under `key`.
    fn terms(&self, profile: &Profile, key: &str) -> [Value; 4] {
        let unit = self.package == Package::Unit;
        let status_name = match self.status {
            CardStatus::Published => "Опубликован",
            CardStatus::Blocked => "Заблокирован",
            CardStatus::Inactive => "Неактивен",
        };
        let package = spelling(self.package);
        [
            (spelling(self.group), self.group.title()),
            (self.group.category().to_owned(), self.group.title()),
            (
                if key == "value" { package.to_lowercase() } else { package },
                if unit {
                    "Единица товара"
                } else {
                    "Групповая упаковка"
                },
            ),
            (spelling(self.status), status_name),
        ]
        .map(|(code, name)| json!({ key: code, "name": localized(profile, name) }))
    }

    /// What 10.1 and 10.3 have in common, with each one's own `extra` fields.
    fn render<const N: usize>(
        &self,
        profile: &Profile,
        gtin: &str,
        extra: [(&str, Value); N],
    ) -> Value {
        let [group, category, package, status] = self.terms(profile, "code");
        let shared = [
            ("id", json!(self.id)),
            ("gtin", json!(gtin)),
            ("inn", json!(profile.tin)),
            ("productGroup", group),
            ("productCategory", category),
            (
                "tnved",
                json!({ "code": self.tnved, "name": localized(profile, self.group.title()) }),
            ),
            ("packageType", package),
            ("status", status),
            ("createdAt", json!(stamp(self.created))),
            ("updatedAt", json!(stamp(self.updated))),
        ];
        shared.into_iter().chain(extra).collect()
    }

    fn attributes(&self) -> Value {
        let country = match self.country.as_str() {
            "RU" => "Россия",
            "KZ" => "Казахстан",
            "CN" => "Китай",
            _ => "Узбекистан",
        };
        let millilitre = json!({ "code": "111", "name": { "ru": "мл", "en": "ml" } });
        let rows = [
            ("brand", "Товарный знак", "STRING", json!(self.brand), None),
            ("country", "Страна производства", "ENUM", json!({ "ru": country }), None),
            ("volume", "Заявленный объем", "NUMBER", json!(self.millilitres), Some(millilitre)),
            ("front_side", "Фото", "FILE_LIST", json!([format!("{PHOTO_ID}.jpg")]), None),
        ];
        let rows = rows.into_iter().filter(|(code, ..)| *code != "volume" || self.millilitres > 0);
        Value::from_iter(rows.map(|(code, name, kind, value, unit)| {
            let meta = json!({ "code": code, "name": { "ru": name }, "type": kind });
            json!({ "meta": meta, "value": value, "unit": unit })
        }))
    }
}

impl<I: Installation> Simulator<I> {
    /// The cards that the filters shared by 10.1 and 10.2 leave.
    fn matching_cards<'a>(
        &'a self,
        call: &Call,
    ) -> Result<impl Iterator<Item = (&'a String, &'a Card)> + use<'a, I>, Refusal> {
        let group: Option<Group> = call.term("productGroup")?;
        let status: Option<CardStatus> = call.term("status")?;
        let cards = match call.query("gtin") {
            Some(gtin) => self.cards.range(gtin.to_owned()..=gtin.to_owned()),
            None => self.cards.range::<String, _>(..),
        };
        Ok(cards.filter(move |(_, card)| {
            group.is_none_or(|it| it == card.group) && status.is_none_or(|it| it == card.status)
        }))
    }

    pub(crate) fn search_cards(&self, call: &Call) -> Answer {
        Self::check_group(call.term("productGroup")?.ok_or(Refusal::missing("productGroup"))?)?;
        let package: Option<Package> = call.term("packageType")?;
        let period = call.period("updatedAtFrom", "updatedAtTo")?;
        let found = (self.matching_cards(call)?)
            .filter(|_| call.query("inn").is_none_or(|tin| tin == I::PROFILE.tin))
            .filter(|(_, card)| call.query("tnved").is_none_or(|tnved| tnved == card.tnved))
            .filter(|(_, card)| package.is_none_or(|package| package == card.package))
            .filter(|(_, card)| period.holds(card.updated))
            .map(|(gtin, card)| {
                card.render(
                    &I::PROFILE,
                    gtin,
                    [("productName", localized(&I::PROFILE, &card.name))],
                )
            });
        ok(Value::from_iter(found))
    }

    pub(crate) fn cards_by_gtin(&self, call: &Call) -> Answer {
        call.query("gtin").ok_or(Refusal::missing("gtin"))?;
        let mut found = self.matching_cards(call)?.skip(call.parsed("offset")?.unwrap_or(0));
        let page = found.by_ref().take(call.limit(20)?).map(|(gtin, card)| {
            let [group, category, package, status] = card.terms(&I::PROFILE, "value");
            json!({
                "id": card.id,
                "gtin": gtin,
                "tnved": card.tnved,
                "productName": localized(&I::PROFILE, &card.name),
                "inn": I::PROFILE.tin,
                "participantName": Self::party_names(I::PROFILE.tin),
                "pg": group,
                "productCategory": category,
                "packageType": package,
                "status": status,
                "languagesComplete": { "ru": true, I::PROFILE.language: true, "en": false },
            })
        });
        let products = Value::from_iter(page);
        ok(json!({ "products": products, "hasNextPage": found.next().is_some() }))
    }

    pub(crate) fn describe_card(&self, id: &str) -> Answer {
        let (gtin, card) = (gtin_of(id).and_then(|gtin| self.cards.get_key_value(&gtin)))
            .ok_or_else(|| Refusal::absent(400, "ProductNotFoundException"))?;
        let scope = if gtin.get(1..4) == Some(I::PROFILE.gs1_prefix) { "LOCAL" } else { "GLOBAL" };
        ok(card.render(
            &I::PROFILE,
            gtin,
            [("scope", json!(scope)), ("attributes", card.attributes())],
        ))
    }

    pub(crate) fn card_file(id: &str) -> Answer {
        match id {
            PHOTO_ID => file("image/jpeg", PHOTO),
            _ => Err(Refusal::absent(404, "FileNotFoundException")),
        }
    }
}
