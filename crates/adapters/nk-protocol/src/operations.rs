//! The operations that have one path in both catalogs.

use markirovka_http::{Effect, Method, Operation};

/// The quota that every request counts against.
pub(crate) const COMMON_QUOTA: &str = "api";
pub(crate) const PRODUCT_QUOTA: &str = "product";
pub(crate) const FEED_QUOTA: &str = "feed";

/// A GET that counts against the common quota.
pub const fn get(name: &'static str, path: &'static str, effect: Effect) -> Operation {
    Operation::new(name, Method::GET, path, effect).limited_by(&[COMMON_QUOTA])
}

/// A POST that counts against the common quota.
pub const fn post(name: &'static str, path: &'static str, effect: Effect) -> Operation {
    Operation::new(name, Method::POST, path, effect).limited_by(&[COMMON_QUOTA])
}

/// The account's own cards, in any status.
pub const FEED_PRODUCT: Operation = get("feed-product", "/v3/feed-product", Effect::Read);
/// Anyone's published cards.
pub const PRODUCT: Operation =
    get("product", "/v3/product", Effect::Read).limited_by(&[COMMON_QUOTA, PRODUCT_QUOTA]);
/// Published cards in short.
pub const SHORT_PRODUCT: Operation = get("short-product", "/v3/short-product", Effect::Read);
/// The versions of an owner's cards.
pub const ETAGSLIST: Operation = get("etagslist", "/v3/etagslist", Effect::Read);
/// Whether marking applies.
pub const MARK_CHECK: Operation = post("mark-check", "/v3/mark-check", Effect::Read);
/// Issues GTINs, although it is a GET.
pub const GENERATE_GTINS: Operation = get("generate-gtins", "/v3/generate-gtins", Effect::Write);
/// Creates and changes cards.
pub const FEED: Operation =
    post("feed", "/v3/feed", Effect::Write).limited_by(&[COMMON_QUOTA, FEED_QUOTA]);
/// What became of a feed.
pub const FEED_STATUS: Operation = get("feed-status", "/v3/feed-status", Effect::Read);
/// Resizes a picture.
pub const IMAGE: Operation = get("image", "/v3/image", Effect::Read);
/// Sends a draft to a moderator, although it is a GET.
pub const FEED_MODERATION: Operation = get("feed-moderation", "/v3/feed-moderation", Effect::Write);
/// The tree of categories.
pub const CATEGORIES: Operation = get("categories", "/v3/categories", Effect::Read);
/// The attributes of a category.
pub const ATTRIBUTES: Operation = get("attributes", "/v3/attributes", Effect::Read);
/// The countries of production.
pub const ISOCOUNTRY: Operation = get("isocountry", "/v3/dictionary/isocountry", Effect::Read);
/// The trademarks.
pub const BRANDS: Operation = get("brands", "/v3/brands", Effect::Read);
/// Documents to sign.
pub const FEED_PRODUCT_DOCUMENT: Operation =
    post("feed-product-document", "/v3/feed-product-document", Effect::Read);
/// Publishes cards with enveloped signatures.
pub const FEED_PRODUCT_SIGN: Operation =
    post("feed-product-sign", "/v3/feed-product-sign", Effect::Write);
/// Publishes cards with detached signatures.
pub const FEED_PRODUCT_SIGN_PKCS: Operation =
    post("feed-product-sign-pkcs", "/v3/feed-product-sign-pkcs", Effect::Write);
