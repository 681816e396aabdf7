//! The operations. Those that NKT has too are declared in the shared protocol.

use markirovka_http::{Effect, Operation};
pub(crate) use markirovka_nk_protocol::operations::*;

pub(crate) const PRODUCT_LIST: Operation = get("product-list", "/v4/product-list", Effect::Read);
pub(crate) const RD_SUGGEST: Operation = post("rd-suggest", "/v3/rd/suggest", Effect::Read);
pub(crate) const RD_INFO: Operation = post("rd-info", "/v4/rd-info", Effect::Read);
pub(crate) const RD_INFO_BY_GTIN: Operation =
    post("rd-info-by-gtin", "/v4/rd-info-by-gtin", Effect::Read);
pub(crate) const LINKED_ACCOUNTS: Operation =
    get("linked-accounts", "/v3/linked-accounts", Effect::Read);
pub(crate) const LINKED_GTINS: Operation = get("linked-gtins", "/v3/linked-gtins", Effect::Read);
pub(crate) const LINKED_ACCOUNTS_DOCUMENTS: Operation =
    post("linked-accounts-documents", "/v3/linked-accounts-documents", Effect::Read);
pub(crate) const LINKED_ACCOUNTS_SIGN: Operation =
    post("linked-accounts-sign", "/v3/linked-accounts-sign", Effect::Write);

pub(crate) const ALL: &[Operation] = &[
    FEED_PRODUCT,
    PRODUCT,
    SHORT_PRODUCT,
    PRODUCT_LIST,
    ETAGSLIST,
    MARK_CHECK,
    GENERATE_GTINS,
    FEED,
    FEED_STATUS,
    IMAGE,
    FEED_MODERATION,
    CATEGORIES,
    ATTRIBUTES,
    ISOCOUNTRY,
    BRANDS,
    RD_SUGGEST,
    RD_INFO,
    RD_INFO_BY_GTIN,
    FEED_PRODUCT_DOCUMENT,
    FEED_PRODUCT_SIGN,
    FEED_PRODUCT_SIGN_PKCS,
    LINKED_ACCOUNTS,
    LINKED_GTINS,
    LINKED_ACCOUNTS_DOCUMENTS,
    LINKED_ACCOUNTS_SIGN,
];
