//! What a refused user lacks, by the manual's table of roles (3.4). The service does not say.

use markirovka_http::Operation;

/// What `operation` needs of a technical user, or else of a business user.
pub(crate) fn needed(operation: &Operation, technical: bool) -> Option<String> {
    let (role, open_to_technical) = match operation.name {
        "create-order" | "orders" | "sub-orders" | "codes" | "code-packs" | "close-order"
            if technical =>
        {
            ("Интегратор API", true)
        }
        "create-order" | "codes" | "code-packs" | "close-order" => {
            ("Эмитент кодов маркировки", false)
        }
        "orders" | "sub-orders" => ("Наблюдатель заказов", false),
        "utilisation" | "validation" | "aggregation" | "disaggregation" | "utilisation-status"
        | "documents" | "document" | "document-content" | "document-errors" | "document-codes" => {
            (CREATOR, true)
        }
        "correction"
        | "transfer-request"
        | "transfer-confirmation"
        | "generate-customs-code"
        | "register-customs-code"
        | "withdraw-customs-code" => (CREATOR, false),
        "transfer-requests" => ("Наблюдатель документов", false),
        "create-export" | "export-status" | "export-result" | "private-codes" | "owner-check"
        | "verify-codes" => ("Наблюдатель (Коды маркировки)", false),
        "search-products" | "products-by-gtin" | "product-card" | "product-file" => {
            ("Наблюдатель описаний товаров", false)
        }
        "refresh-api-key" => ("Менеджер API-ключей", false),
        "check-api-key" | "public-codes" | "party-status" if technical => return Some(KEY.into()),
        _ => return None,
    };
    Some(if technical && !open_to_technical {
        KEY.into()
    } else {
        format!("it needs the role {role}, and access to the product group and business place")
    })
}

const CREATOR: &str = "Создатель документов for this type of document";
const KEY: &str = "it is closed to a technical user: give an API key";
