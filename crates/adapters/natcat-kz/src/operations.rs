use markirovka_http::{
    Effect::{self, Read, Write, WriteSafe},
    Method, Operation,
};

/// The limit that the setting `requests_per_minute` puts on all operations together.
pub(crate) const LIMIT: &str = "requests";

const fn new(name: &'static str, method: Method, path: &'static str, effect: Effect) -> Operation {
    Operation::new(name, method, path, effect).limited_by(&[LIMIT])
}

const fn read(name: &'static str, path: &'static str) -> Operation {
    new(name, Method::GET, path, Read)
}

pub(crate) const CREATE_REQUEST: Operation =
    new("create-request", Method::POST, "/portal/api/v1/products/requests", Write);
pub(crate) const UPDATE_REQUEST: Operation =
    new("update-request", Method::PUT, "/portal/api/v1/products/requests/{id}", WriteSafe);
pub(crate) const DELETE_REQUEST: Operation =
    new("delete-request", Method::DELETE, "/portal/api/v1/products/requests/{id}", Write);
pub(crate) const MODERATION: Operation =
    new("moderation", Method::PUT, "/portal/api/v1/products/requests/{id}/moderation", Write);
pub(crate) const PUBLISH: Operation =
    new("publish", Method::PUT, "/portal/api/v1/products/requests/{id}/publish", Write);
pub(crate) const CANCEL: Operation =
    new("cancel", Method::PUT, "/portal/api/v1/products/requests/{id}/cancel", Write);
pub(crate) const EDIT_PRODUCT: Operation = new(
    "edit-product",
    Method::POST,
    "/portal/api/v1/products/requests/{ntin}/edit-product",
    Write,
);
pub(crate) const DUPLICATE_DECISION: Operation = new(
    "duplicate-decision",
    Method::POST,
    "/portal/api/v1/products/requests/{id}/duplicate-decision",
    Write,
);
pub(crate) const REQUESTS: Operation = read("requests", "/portal/api/v1/products/requests");
pub(crate) const DETAILS: Operation =
    read("details", "/portal/api/v1/products/requests/{id}/details");
pub(crate) const STATUS: Operation = read("status", "/portal/api/v1/products/requests/{id}/status");
pub(crate) const DUPLICATES: Operation =
    read("duplicates", "/portal/api/v1/products/requests/{id}/duplicates");
pub(crate) const PRODUCT: Operation = read("product", "/portal/api/v1/products/{tin}");
pub(crate) const PRODUCTS: Operation = read("products", "/portal/api/v2/products/{tin}");
pub(crate) const ATTRIBUTES: Operation =
    read("attributes", "/portal/api/v1/products/requests/attributes");
pub(crate) const GOV_ATTRIBUTES: Operation =
    read("gov-attributes", "/portal/api/v1/products/requests/categories/{oktru}/gov-attributes");
pub(crate) const DICTIONARIES: Operation = read("dictionaries", "/portal/api/v1/dictionaries");
pub(crate) const DICTIONARY_ROOTS: Operation =
    read("dictionary-roots", "/portal/api/v1/dictionaries/{code}/roots");
pub(crate) const DICTIONARY_CHILDREN: Operation =
    read("dictionary-children", "/portal/api/v1/dictionaries/{code}/children/{parentId}");
pub(crate) const DICTIONARY_ITEMS: Operation =
    read("dictionary-items", "/portal/api/v1/dictionaries/{code}/items");
pub(crate) const UPLOAD_IMAGE: Operation =
    new("upload-image", Method::POST, "/portal/api/v1/storage/{id}/upload", Write);
pub(crate) const UPLOAD_DOCUMENT: Operation =
    new("upload-document", Method::POST, "/portal/api/v1/storage/{id}/upload/document", Write);
pub(crate) const DELETE_FILE: Operation =
    new("delete-file", Method::DELETE, "/portal/api/v1/storage/{id}/{fileName}", Write);

pub(crate) const ALL: [Operation; 23] = [
    CREATE_REQUEST,
    UPDATE_REQUEST,
    DELETE_REQUEST,
    MODERATION,
    PUBLISH,
    CANCEL,
    EDIT_PRODUCT,
    DUPLICATE_DECISION,
    REQUESTS,
    DETAILS,
    STATUS,
    DUPLICATES,
    PRODUCT,
    PRODUCTS,
    ATTRIBUTES,
    GOV_ATTRIBUTES,
    DICTIONARIES,
    DICTIONARY_ROOTS,
    DICTIONARY_CHILDREN,
    DICTIONARY_ITEMS,
    UPLOAD_IMAGE,
    UPLOAD_DOCUMENT,
    DELETE_FILE,
];
