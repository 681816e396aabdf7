//! What a refused user lacks, by the manuals. The service does not say.

use markirovka_http::Operation;

/// What `operation` needs of a technical user, or else of a business user.
pub(crate) fn needed(operation: &Operation, technical: bool) -> Option<String> {
    let creator = |privilege| format!("Создатель документов with the privilege {privilege}");
    let role = match operation.name {
        "orders" | "sub-orders" if technical => {
            format!("Интегратор API, and {}", creator("Документы работы с КМ"))
        }
        "create-order" | "codes" | "code-packs" | "close-order" if technical => {
            "Интегратор API".to_owned()
        }
        "create-order" | "orders" | "sub-orders" | "codes" | "code-packs" | "close-order" => {
            "Эмитент кодов маркировки".to_owned()
        }
        "utilisation" | "utilisation-status" | "validation" => creator("Документы работы с КМ"),
        "aggregation" => creator("Агрегация"),
        "correction" => creator("Корректировка сведений о КМ"),
        "disaggregation" => creator("Расформирование КИТУ"),
        "import" => creator("Импорт товаров"),
        "withdrawal" => creator("Списание / Вывод из оборота"),
        "return-to-turnover" => creator("Уведомление о повторном вводе товара в оборот"),
        "documents" | "document" | "document-content" | "document-errors" | "document-codes" => {
            creator("for this type of document")
        }
        "public-codes" | "private-codes" | "create-export" | "export-status" | "export-result" => {
            return Some("it needs an API key with the privilege Коды маркировки".to_owned());
        }
        "search-products" | "products-by-gtin" | "product-card" | "product-file" => {
            "Наблюдатель описаний товаров".to_owned()
        }
        "check-api-key" | "refresh-api-key" => {
            return Some("it needs the role Менеджер API ключей участника".to_owned());
        }
        _ => return None,
    };
    Some(format!("it needs the role {role}, and access to the product group and business place"))
}
