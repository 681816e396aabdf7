//! The operations that both installations have, each with its effect and its request limit.

/// The limit that orders, packs and reports share.
pub const ORDERING: &str = "orders and reports";
/// The limit on checking owners and verifying codes.
pub const CODE_CHECKS: &str = "code checks";
pub(crate) const KEY_CHECKS: &str = "key checks";
pub(crate) const KEY_REFRESHES: &str = "key refreshes";
pub(crate) const PARTIES: &str = "party look-ups";

/// Declares a constant of the given visibility for each operation, and the list `ALL` of them.
#[macro_export]
macro_rules! operations {
    ($vis:vis, {
        $($constant:ident $name:literal $effect:ident [$($limit:ident)?] $method:ident $path:literal;)+
    }) => {
        $(
            #[doc = concat!("`", stringify!($method), " ", $path, "`")]
            $vis const $constant: markirovka_http::Operation = markirovka_http::Operation::new(
                $name,
                markirovka_http::Method::$method,
                $path,
                markirovka_http::Effect::$effect,
            )
            .limited_by(&[$($limit)?]);
        )+

        pub(crate) static ALL: [markirovka_http::Operation; [$($name),+].len()] = [$($constant),+];
    };
}

operations!(pub, {
    CHECK_API_KEY "check-api-key" Read [KEY_CHECKS]
        GET "/public/api/v1/party/parties/{tin}/api-keys/check";
    REFRESH_API_KEY "refresh-api-key" Write [KEY_REFRESHES]
        POST "/public/api/v1/party/parties/{tin}/api-keys/refresh";
    AUTHENTICATE "authenticate" Login [] POST "/api/users/authenticate";
    REFRESH_TOKEN "refresh-token" Login [] POST "/api/users/tokens/refresh";
    CREATE_ORDER "create-order" Write [ORDERING] POST "/api/orders";
    ORDERS "orders" Read [ORDERING] GET "/api/orders";
    SUB_ORDERS "sub-orders" Read [ORDERING] GET "/api/orders/sub-orders";
    CODES "codes" WriteSafe [ORDERING] GET "/api/codes";
    CODE_PACKS "code-packs" Read [ORDERING] GET "/api/codes/packs";
    CLOSE_ORDER "close-order" Write [ORDERING] POST "/api/order/close";
    UTILISATION "utilisation" Write [ORDERING] POST "/api/utilisation";
    VALIDATION "validation" Write [ORDERING] POST "/public/api/v1/doc/validation";
    AGGREGATION "aggregation" Write [ORDERING] POST "/public/api/v1/doc/aggregation";
    CORRECTION "correction" Write [ORDERING] POST "/public/api/v1/doc/correction";
    DISAGGREGATION "disaggregation" Write [ORDERING]
        POST "/public/api/v1/doc/transport-code-disaggregation";
    CREATE_EXPORT "create-export" Read [] POST "/public/api/cod/exports";
    EXPORT_STATUS "export-status" Read [] GET "/public/api/cod/exports/{id}/status";
    EXPORT_RESULT "export-result" Read [] GET "/public/api/cod/exports/{id}/result";
    PUBLIC_CODES "public-codes" Read [] POST "/public/api/cod/public/codes";
    PRIVATE_CODES "private-codes" Read [] POST "/public/api/cod/private/codes";
    SEARCH_PRODUCTS "search-products" Read [] GET "/public/api/v1/product-registry/product";
    PRODUCTS_BY_GTIN "products-by-gtin" Read []
        GET "/public/api/v1/product-registry/product/search-by-gtin";
    PRODUCT_CARD "product-card" Read [] GET "/public/api/v1/product-registry/product/{id}";
    PRODUCT_FILE "product-file" Read [] GET "/public/api/v1/product-registry/file/{id}";
    UTILISATION_STATUS "utilisation-status" Read [ORDERING] GET "/api/utilisation/{reportId}";
    DOCUMENTS "documents" Read [] GET "/public/api/v1/doc/storage/docs/search";
    DOCUMENT "document" Read [] GET "/public/api/v1/doc/storage/docs/{documentId}";
    DOCUMENT_CONTENT "document-content" Read [] GET "/public/api/v1/doc/storage/json/{documentId}";
    DOCUMENT_ERRORS "document-errors" Read [] GET "/public/api/v1/doc/storage/errors/{documentId}";
    DOCUMENT_CODES "document-codes" Read []
        GET "/public/api/v1/doc/storage/docs/{documentId}/codes";
    PARTY_STATUS "party-status" Read [PARTIES] GET "/public/api/v1/party/parties/{tin}/status";
});
