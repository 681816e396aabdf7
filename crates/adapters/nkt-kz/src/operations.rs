//! The operations. Those that KMT has too are declared in the shared protocol.

use markirovka_http::{Effect, Operation};
pub(crate) use markirovka_nk_protocol::operations::*;

pub(crate) const PRODUCT_LIST: Operation = get("product-list", "/v3/product-list", Effect::Read);
/// The most that [`PRODUCT_LIST`] gives at once.
pub(crate) const ROWS_IN_A_PAGE: u32 = 1000;

pub(crate) const ALL: &[Operation] = &[
    PRODUCT,
    SHORT_PRODUCT,
    PRODUCT_LIST,
    ETAGSLIST,
    MARK_CHECK,
    FEED,
    FEED_STATUS,
    IMAGE,
    FEED_MODERATION,
    CATEGORIES,
    ATTRIBUTES,
    BRANDS,
    FEED_PRODUCT_DOCUMENT,
    FEED_PRODUCT_SIGN,
    // A guess: the manual only names these four, so they are taken to be KMT's.
    FEED_PRODUCT,
    GENERATE_GTINS,
    ISOCOUNTRY,
    FEED_PRODUCT_SIGN_PKCS,
];
