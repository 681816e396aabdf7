//! Every operation of the two APIs, in the manuals' order, with its effect and its request limit.
//! The logins are those of [`Bearer`](markirovka_http::Bearer).

use markirovka_http::{Effect, Method, Operation};

pub(crate) const SYSTEM: &str = "gismt";

pub(crate) const STATION: &str = "order station";
pub(crate) const TRUE_API: &str = "True API";

macro_rules! operations {
    ($($constant:ident $name:literal $effect:ident $api:ident $method:ident $path:literal;)+) => {
        $(pub(crate) const $constant: Operation =
            Operation::new($name, Method::$method, $path, Effect::$effect).limited_by(&[$api]);)+

        pub(crate) static ALL: [Operation; 41] = [$($constant),+];
    };
}

operations! {
    CREATE_ORDER "create-order" Write STATION POST "/api/v3/order";
    BUFFERS "buffers" Read STATION GET "/api/v3/order/status";
    ALL_ORDERS "all-orders" Read STATION GET "/api/v3/order/list";
    DRAW_CODES "draw-codes" Write STATION GET "/api/v3/codes";
    BLOCKS "blocks" Read STATION GET "/api/v3/order/codes/blocks";
    REPEAT_BLOCK "repeat-block" Read STATION GET "/api/v3/order/codes/retry";
    ORDER_PRODUCTS "order-products" Read STATION GET "/api/v3/order/product";
    CLOSE_ORDER "close-order" Write STATION POST "/api/v3/order/close";
    DROPOUT "dropout" Write STATION POST "/api/v3/dropout";
    AGGREGATION "aggregation" Write STATION POST "/api/v3/aggregation";
    UTILISATION "utilisation" Write STATION POST "/api/v3/utilisation";
    SURPLUS "surplus" Write STATION POST "/api/v3/surplus";
    REPORT_INFO "report-info" Read STATION GET "/api/v3/report/info";
    PROVIDERS "providers" Read STATION GET "/api/v3/providers";
    QUALITY_REPORTS "quality-reports" Read STATION GET "/api/v3/quality";
    QUALITY_REPORT "quality-report" Read STATION GET "/api/v3/quality/cisList";
    STATION_SITES "station-sites" Read STATION GET "/api/v3/mod";
    RECEIPTS "receipts" Read STATION GET "/api/v3/receipts/receipt";
    SEARCH_RECEIPTS "search-receipts" Read STATION POST "/api/v3/receipts/receipt/search";
    RECEIPT_DOCUMENT "receipt-document" Read STATION GET "/api/v3/receipts/document";
    WAITING_DOCUMENTS "waiting-documents" Read STATION GET "/api/v3/documents/search";
    WAITING_DOCUMENT "waiting-document" Read STATION GET "/api/v3/documents/content";
    DELETE_WAITING "delete-waiting-document" Write STATION DELETE "/api/v3/documents/delete";
    SIGN_WAITING "sign-waiting-document" Write STATION POST "/api/v3/documents/sign";
    PING "ping" Read STATION GET "/api/v3/ping";
    CONNECTIONS "connections" Read STATION GET "/api/v3/integration/connection";
    DELETE_CONNECTION "delete-connection" Write STATION DELETE "/api/v3/integration/connection";
    PROFILE "profile" Read STATION GET "/api/v3/integration/profile";
    SEARCH_ORDERS "search-orders" Read STATION POST "/api/v3/orders/search";
    REGISTER_CONNECTION "register-connection" Write STATION POST "/api/v3/integration/connection";
    SITES "sites" Read TRUE_API GET "/api/v3/true-api/mods/list";
    BALANCES "balances" Read TRUE_API GET "/api/v3/true-api/elk/product-groups/balance/all";
    CREATE_DOCUMENT "create-document" Write TRUE_API POST "/api/v3/true-api/lk/documents/create";
    SEARCH_CODES "search-codes" Read TRUE_API POST "/api/v4/true-api/cises/search";
    CODES_INFO "codes-info" Read TRUE_API POST "/api/v3/true-api/cises/info";
    CHECK_EXPORT "check-export" Read TRUE_API POST "/api/v3/true-api/cises/eaes/check-export";
    PACKAGE_CONTENTS "package-contents" Read TRUE_API POST "/api/v3/true-api/cises/aggregated/list";
    PRODUCTS_INFO "products-info" Read TRUE_API POST "/api/v4/true-api/product/info";
    DOCUMENTS "documents" Read TRUE_API GET "/api/v4/true-api/doc/list";
    DOCUMENT_INFO "document-info" Read TRUE_API GET "/api/v4/true-api/doc/{docId}/info";
    DOCUMENT_CODES "document-codes" Read TRUE_API GET "/api/v3/true-api/doc/cises";
}

pub(crate) fn is_true_api(operation: &Operation) -> bool {
    operation.limits.contains(&TRUE_API)
}

/// Whether `operation` takes True API's token. The station's profile does, since it tells `omsId`.
pub(crate) fn takes_bearer(operation: &Operation) -> bool {
    is_true_api(operation) || operation.name == PROFILE.name
}
