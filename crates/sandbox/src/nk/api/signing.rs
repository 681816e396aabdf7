//! `feed-product-document` and the two methods that take its signature.

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::SignatureKind;
use serde::Deserialize;
use serde_json::json;

use crate::nk::{
    Catalog,
    attributes::Attribute,
    call::{Call, Outcome, Refusal},
    card::{Card, Stage},
    entry::{Flag, Number},
    gtin::Gtin,
    xml::{DECLARATION, text},
};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Wanted {
    good_ids: Vec<Number>,
    gtins: Vec<String>,
    publication_agreement: Flag,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Enveloped {
    good_id: Number,
    xml: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Detached {
    good_id: Number,
    base64_xml: String,
    signature: String,
}

/// A card's id, and a test of whether the signature that came with it covers a document.
type Claim<'a> = (u64, Box<dyn Fn(&[u8]) -> bool + 'a>);

pub(super) fn documents(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let wanted: Wanted = call.json()?;
    check_count(catalog, wanted.good_ids.len() + wanted.gtins.len())?;
    let mut xmls = Vec::new();
    let mut errors = Vec::new();
    let mut ids: Vec<_> = wanted.good_ids.iter().map(|id| id.0).collect();
    for gtin in &wanted.gtins {
        let card = Gtin::parse(gtin).and_then(|gtin| catalog.shelf.with_gtin(gtin));
        match card.filter(|card| card.owner == call.account) {
            Some(card) => ids.push(card.id),
            None => {
                errors.push(json!({"GTIN": gtin, "message": "Не удалось получить товар по GTIN"}))
            }
        }
    }
    for id in ids {
        match ready(catalog, call, id) {
            Ok(card) => xmls.push(json!({
                "goodId": id,
                "GTIN": card.gtin.to_string(),
                "xml": document(card, wanted.publication_agreement.0),
            })),
            Err(message) => errors.push(json!({"goodId": id, "message": message})),
        }
    }
    call.answer(json!({"xmls": xmls, "errors": errors}))
}

pub(super) fn enveloped(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let claims = call.json::<Vec<Enveloped>>()?.into_iter().map(|sent| -> Claim<'_> {
        let covers = move |document: &[u8]| {
            call.context.verify(SignatureKind::EnvelopedXml, document, sent.xml.as_bytes())
        };
        (sent.good_id.0, Box::new(covers))
    });
    publish(catalog, call, claims.collect())
}

pub(super) fn detached(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let claims = call.json::<Vec<Detached>>()?.into_iter().map(|sent| -> Claim<'_> {
        let covers =
            move |document: &[u8]| is_signed(call, document, &sent.base64_xml, &sent.signature);
        (sent.good_id.0, Box::new(covers))
    });
    publish(catalog, call, claims.collect())
}

/// Whether `copy` is exactly `document`, and `signature` is its detached signature; both in base64.
pub(super) fn is_signed(call: &Call<'_>, document: &[u8], copy: &str, signature: &str) -> bool {
    let verifies = |cms: Vec<u8>| call.context.verify(SignatureKind::Detached, document, &cms);
    STANDARD.decode(copy).is_ok_and(|copy| copy == document)
        && STANDARD.decode(signature).is_ok_and(verifies)
}

fn publish(catalog: &mut Catalog, call: &Call<'_>, claims: Vec<Claim<'_>>) -> Outcome {
    check_count(catalog, claims.len())?;
    let mut signed = Vec::new();
    let mut errors = Vec::new();
    for (id, covers) in claims {
        let checked = ready(catalog, call, id).and_then(|card| {
            let covered =
                [false, true].iter().any(|&agreed| covers(document(card, agreed).as_bytes()));
            if covered {
                return Ok(());
            }
            Err(format!(
                "Информация о товаре {id} устарела или скомпрометирована. Попробуйте еще раз."
            ))
        });
        match checked {
            Ok(()) => {
                catalog.publish(id, call.now);
                signed.push(id);
            }
            Err(message) => errors.push(json!({"goodId": id, "message": message})),
        }
    }
    call.answer(json!({"signed": signed, "errors": errors}))
}

fn check_count(catalog: &Catalog, count: usize) -> Outcome<()> {
    if count == 0 {
        return Err(Refusal::schema("не указан ни один товар".to_owned()));
    }
    Refusal::over(count, catalog.fork.cards_in_a_signing())
}

fn ready<'a>(catalog: &'a Catalog, call: &Call<'_>, id: u64) -> Result<&'a Card, String> {
    let card = catalog.shelf.get(id).filter(|card| card.owner == call.account);
    card.filter(|card| card.stage() == Some(Stage::NotSigned))
        .ok_or_else(|| format!("Товар goodId: {id} не готов к подписанию"))
}

/// It has both kinds of line end, so that a client which normalises either breaks the signature.
fn document(card: &Card, agreed: bool) -> String {
    let content = card.content();
    let category = content.category().map_or("", |category| category.name);
    let mut xml = format!(
        "{DECLARATION}<good><schemaVersion>2.0</schemaVersion><name>{}</name>\
         <categories><category>{category}</category></categories><barcodes>",
        text(&content.name)
    );
    xml.extend(content.packs.iter().map(|pack| format!("<barcode>{}</barcode>", pack.gtin)));
    xml += "</barcodes><attributes>";
    xml.extend(content.all_values().map(|value| {
        let name = Attribute::find(value.attribute).map_or("", |attribute| attribute.name);
        let unit = value.unit.as_ref().map(|unit| format!(" type=\"{unit}\"")).unwrap_or_default();
        format!("<attribute name=\"{name}\"{unit}>{}</attribute>", text(&value.text))
    }));
    xml += "</attributes>\r\n<photos>";
    xml.extend(content.images.iter().map(|image| format!("<photo>{}</photo>", text(&image.url))));
    xml += "</photos>";
    if content.is_set {
        let members = content.members.iter();
        xml.extend(members.map(|(gtin, n)| format!("<item quantity=\"{n}\">{gtin}</item>")));
    } else {
        xml += &format!(
            "<publicationAgreement><text>Вы хотите, чтобы Ваш товар отображался на сайте \
             каталога?</text><answer>{}</answer></publicationAgreement>",
            if agreed { "Да" } else { "Нет" }
        );
    }
    xml + "</good>\n"
}
