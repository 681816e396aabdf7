use markirovka_http::{
    Effect::{Read, Write},
    Method, Operation,
};

const fn read(name: &'static str, path: &'static str) -> Operation {
    Operation::new(name, Method::GET, path, Read)
}

pub(crate) const CATEGORIES: Operation = read("categories", "/private/api/v1/categories");
pub(crate) const ENUM: Operation = read("enum", "/private/api/v1/enum/{name}");
pub(crate) const FILE: Operation = read("file", "/private/api/v1/file/{id}");
pub(crate) const PRODUCT: Operation = read("product", "/private/api/v1/product/{id}");
pub(crate) const TEMPLATE: Operation = read("template", "/private/api/v1/product/template");
pub(crate) const PRODUCT_LIST: Operation = read("product-list", "/private/api/v1/product");
pub(crate) const CREATE_PRODUCT: Operation =
    Operation::new("create-product", Method::POST, "/private/api/v1/product", Write);
pub(crate) const ATTACH_FILES: Operation =
    Operation::new("attach-files", Method::POST, "/private/api/v1/product/{id}/file", Write);
pub(crate) const DELETE_FILES: Operation =
    Operation::new("delete-files", Method::DELETE, "/private/api/v1/product/{id}/file", Write);
pub(crate) const SIGN_DATA: Operation = read("sign-data", "/private/api/v1/product/{id}/signdata");
pub(crate) const MODERATE: Operation =
    Operation::new("moderate", Method::PATCH, "/private/api/v1/product/moderate", Write);
pub(crate) const MODERATION_STATUS: Operation =
    read("moderation-status", "/private/api/v1/product/moderation/status");

pub(crate) const ALL: [Operation; 12] = [
    CATEGORIES,
    ENUM,
    FILE,
    PRODUCT,
    TEMPLATE,
    PRODUCT_LIST,
    CREATE_PRODUCT,
    ATTACH_FILES,
    DELETE_FILES,
    SIGN_DATA,
    MODERATE,
    MODERATION_STATUS,
];
