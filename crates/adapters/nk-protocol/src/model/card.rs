//! A card, as `feed-product`, `product` and `short-product` give it.

use chrono::NaiveDate;
use markirovka_core::{Gtin, open_enum};
use rust_decimal::Decimal;

use super::{Barcode, Timestamp};

crate::reply! {
    /// A product card (карточка товара). Each of the three reads leaves some fields out.
    #[derive(Default)]
    pub struct Card {
        /// The catalog's id of the card (`good_id`). A short card has none.
        id: Option<u64> = "good_id",
        /// The codes of the product and of its packages. It can be empty.
        identifiers: Vec<Identifier> = "identified_by",
        /// The product's name.
        name: Option<String> = "good_name",
        /// Whether it is a kit (комплект): several things sold under one code.
        is_kit: bool = "is_kit",
        /// Whether it is a set (набор) of products that have codes of their own.
        is_set: bool = "is_set",
        /// What a set holds.
        set_members: Vec<SetMember> = "set_gtins",
        /// The card's public page.
        url: Option<String> = "good_url",
        /// The address of the main picture.
        main_image: Option<String> = "good_img",
        /// The technological status: draft, published or archived.
        status: Option<CardStatus> = "good_status",
        /// Every status that it has now. A published card with an edit under way has two.
        detailed_status: Vec<CardStatus> = "good_detailed_status",
        /// Whether it is signed.
        signed: Option<bool> = "good_signed",
        /// Whether the first layer of attributes is filled, so that codes can be ordered.
        ready_for_codes: Option<bool> = "good_mark_flag",
        /// Whether the second layer is filled, so that the product can enter circulation.
        ready_for_circulation: Option<bool> = "good_turn_flag",
        /// When those flags last changed.
        flags_updated_at: Option<Timestamp> = "flags_updated_date" | "flag_updated_date",
        /// When it was made.
        created_at: Option<Timestamp> = "create_date",
        /// When it last changed.
        updated_at: Option<Timestamp> = "update_date" | "updated_date",
        /// When it was first signed.
        first_signed_at: Option<Timestamp> = "first_sign_date",
        /// The taxpayer id (ИНН, ИИН) of the producer or importer.
        producer_tax_id: Option<String> = "producer_inn" | "producer_iin" | "producet_iin",
        /// The name of the producer or importer.
        producer_name: Option<String> = "producer_name",
        /// The categories that it stands in.
        categories: Vec<CardCategory> = "categories",
        /// The trademark's id.
        brand_id: Option<u64> = "brand_id",
        /// The trademark.
        brand: Option<String> = "brand_name",
        /// Kazakhstan only: the product's class (КПВЭД).
        kpved: Option<String> = "kpved",
        /// The buyers' rating.
        rating: Option<Decimal> = "good_rating",
        /// How many reviews it has.
        review_count: Option<u32> = "good_reviews_count",
        /// Its pictures.
        photos: Vec<Photo> = "good_images",
        /// Its attributes, one record a value.
        attributes: Vec<CardAttribute> = "good_attrs" | "good_attr",
        /// How it is described, if it is leftover stock (остатки).
        remainder: Option<RemainderKind> = "remainder_type",
        /// Whether its GTIN is a technical one, issued by the catalog.
        has_technical_gtin: bool = "is_tech_gtin",
    }

    /// A code of a product or of one of its packages.
    pub struct Identifier {
        /// The code.
        value: Option<Barcode> = "value",
        /// What kind of code it is.
        kind: Option<IdentifierKind> = "type",
        /// The retail chain that a local code belongs to.
        party_id: Option<u64> = "party_id",
        /// How many consumer units the package holds.
        multiplier: Option<u32> = "multiplier",
        /// The level of packaging.
        level: Option<Level> = "level",
    }

    /// One kind of product inside a set.
    pub struct SetMember {
        /// Its code.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// How many of it the set holds.
        quantity: Option<u32> = "quantity",
    }

    /// A category that a card stands in.
    pub struct CardCategory {
        /// Its id.
        id: Option<u64> = "cat_id",
        /// Its name.
        name: String = "cat_name",
    }

    /// A picture on a card.
    pub struct Photo {
        /// What it shows.
        kind: Option<PhotoKind> = "photo_type",
        /// When it was made.
        taken_at: Option<Timestamp> = "photo_date",
        /// The address of its medium size; several for a 3D series.
        urls: Vec<String> = "photo_url",
        /// The code of the package that it shows.
        barcode: Option<Barcode> = "barcode",
    }

    /// One value of one attribute of a card.
    #[derive(Default)]
    pub struct CardAttribute {
        /// The attribute's id.
        id: Option<u64> = "attr_id",
        /// The attribute's name.
        name: String = "attr_name",
        /// The value.
        value: String = "attr_value",
        /// The value's unit or type.
        value_type: Option<String> = "attr_value_type",
        /// The id of this value on this card.
        value_id: Option<u64> = "value_id",
        /// The value's id in a dictionary, for producers, plants and trademarks.
        dictionary_id: Option<u64> = "attr_value_id",
        /// The id of the attribute's group.
        group_id: Option<u64> = "attr_group_id",
        /// The name of the attribute's group.
        group_name: Option<String> = "attr_group_name",
        /// When it was measured.
        measured_at: Option<Timestamp> = "measure_date",
        /// When it was published.
        published_at: Option<Timestamp> = "published_date",
        /// When it takes effect.
        effective_at: Option<Timestamp> = "effective_date",
        /// When it stops being valid.
        expires_at: Option<Timestamp> = "expired_date",
        /// Where it was measured.
        location_id: Option<u64> = "location_id",
        /// The owner's own id of that place, shown only to the owner.
        party_location_id: Option<String> = "party_location_id",
        /// The level of the package that it describes.
        level: Option<Level> = "level",
        /// The code of the package that it describes.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// How many consumer units that package holds.
        multiplier: Option<u32> = "multiplier",
        /// For a certificate: its number.
        certificate_number: Option<String> = "certificate_number",
        /// For a certificate: its first day.
        certificate_issued_on: Option<NaiveDate> = "certificate_issued_date",
        /// For a certificate: its last day.
        certificate_valid_until: Option<NaiveDate> = "certificate_valid_until_date",
        /// For a certificate: who applied for it.
        certificate_applicant: Option<String> = "certificate_applicant",
        /// For a certificate: the manufacturer that it names.
        certificate_manufacturer: Option<String> = "certificate_manufacturer",
        /// For a certificate: the goods that it covers.
        certificate_products: Option<String> = "certificate_product_description",
    }
}

impl Card {
    /// The GTIN of the consumer unit, if the card names a valid one.
    pub fn gtin(&self) -> Option<Gtin> {
        // A card with no consumer unit, such as a box's own, goes by its first package.
        let has_unit = self.identifiers.iter().any(Identifier::is_unit);
        self.identifiers.iter().filter(|it| it.is_unit() || !has_unit).find_map(Identifier::gtin)
    }

    /// Takes `gtin` for the consumer unit's, if the card names none and has no such package.
    pub(crate) fn assume_gtin(&mut self, gtin: Gtin) {
        if self.gtin().is_none() && self.identifiers.iter().all(|it| it.gtin() != Some(gtin)) {
            self.identifiers.push(Identifier::bare(gtin.into()));
        }
    }

    /// A card that lists no codes still names its own beside the values that describe its package.
    pub(crate) fn infer_gtin(&mut self) {
        if !self.identifiers.is_empty() {
            return;
        }
        let of_unit = |it: &&CardAttribute| matches!(it.level, None | Some(Level::TradeUnit));
        let mut named =
            self.attributes.iter().filter(of_unit).filter_map(|it| it.gtin.as_ref()?.gtin());
        if let Some(gtin) = named.next().filter(|first| named.all(|it| it == *first)) {
            self.assume_gtin(gtin);
        }
    }
}

impl Identifier {
    /// The code, if it is a valid GTIN and is not said to be of another kind.
    pub fn gtin(&self) -> Option<Gtin> {
        self.value.as_ref().filter(|_| self.claims_gtin())?.gtin()
    }

    pub(crate) fn bare(value: Barcode) -> Self {
        Self { value: Some(value), kind: None, party_id: None, multiplier: None, level: None }
    }

    pub(crate) fn claims_gtin(&self) -> bool {
        matches!(self.kind, None | Some(IdentifierKind::Gtin))
    }

    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.level, None | Some(Level::TradeUnit))
    }
}

open_enum! {
    /// A status of a card.
    pub enum CardStatus {
        /// A draft (черновик).
        Draft = "draft",
        /// With a moderator (на модерации).
        Moderation = "moderation",
        /// Sent back (требует изменений). Only the status of its feed says why.
        Errors = "errors",
        /// Waiting for a signature (ожидает подписания).
        NotSigned = "notsigned",
        /// Published (опубликована).
        Published = "published",
        /// Archived.
        Archived = "archived",
    }
}

open_enum! {
    /// A kind of product code.
    pub enum IdentifierKind {
        /// A GTIN.
        Gtin = "gtin",
        /// A national code.
        Ntin = "ntin",
        /// A local code, as of goods sold by weight.
        Ltin = "ltin",
        /// An article number.
        Sku = "sku",
        /// A barcode with a wrong check digit.
        Barcode = "barcode",
    }
}

open_enum! {
    /// A level of packaging. A feed takes the first three.
    pub enum Level {
        /// The consumer unit (потребительская).
        TradeUnit = "trade-unit",
        /// A group of consumer units (групповая потребительская).
        InnerPack = "inner-pack",
        /// A shipping box (транспортная).
        Box = "box",
        /// One layer of a pallet.
        Layer = "layer",
        /// A pallet.
        Pallet = "pallet",
        /// A wholesaler's unit (метро-юнит).
        MetroUnit = "metro-unit",
        /// A display pack (шоу-пак).
        ShowPack = "show-pack",
    }
}

open_enum! {
    /// What a picture shows.
    pub enum PhotoKind {
        /// The front: the main picture.
        Front = "default",
        /// The product cut out along its outline, for planograms.
        Facing = "facing",
        /// The left side.
        Left = "7" | "left",
        /// The right side.
        Right = "19" | "right",
        /// The back.
        Back = "13" | "back",
        /// The top.
        Top = "si1",
        /// The bottom.
        Bottom = "si2",
        /// The product in its package.
        Packed = "si3",
        /// The product out of its package.
        Unpacked = "si4",
        /// The group package.
        GroupPack = "si5",
        /// A 3D series.
        Series = "3ds",
        /// The text on the product.
        Text = "text",
        /// A commercial picture.
        Marketing = "marketing",
        /// A picture for online shops.
        Ecommerce = "ecommerce",
        /// A single shot from no set angle.
        Undefined = "undef",
        /// The measuring of weight and size.
        Measurement = "cubi",
    }
}

open_enum! {
    /// How leftover stock is described.
    pub enum RemainderKind {
        /// In full.
        Full = "full",
        /// In short.
        Short = "short",
    }
}

crate::words!(CardStatus, IdentifierKind, Level, PhotoKind, RemainderKind);
