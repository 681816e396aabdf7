//! KMT's sub-accounts: who may order codes for whose GTINs.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::Deserialize;
use serde_json::{Value, json};

use super::signing::is_signed;
use crate::nk::{
    Catalog,
    account::{Account, Grant},
    call::{Call, Outcome, Refusal},
    entry::Flag,
    gtin::Gtin,
    xml::{DECLARATION, Element},
};

const ROWS_IN_A_PAGE: usize = 10_000;
const ACCOUNTS_IN_A_REQUEST: usize = 100;
const GTINS_FOR_AN_ACCOUNT: usize = 1000;

/// A grant or a revocation: of these GTINs, or with none, of full access.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AccessChange {
    linked_account_inn: String,
    #[serde(default)]
    linked_goods: Vec<String>,
    is_access_allowed: Flag,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Signed {
    linked_account_inn: String,
    base64_xml: String,
    signature: String,
}

impl Catalog {
    fn grant(&self, owner: Account, tax_id: &str) -> Option<&Grant> {
        self.grants.iter().find(|grant| grant.owner == owner && grant.tax_id == tax_id)
    }

    /// Whether `owner` lets the other account use `gtin`.
    pub(super) fn is_shared(&self, owner: Account, gtin: Gtin) -> bool {
        self.grant(owner, owner.other().tax_id(self.fork)).is_some_and(|grant| grant.covers(gtin))
    }
}

fn page<T>(call: &Call<'_>, rows: impl Iterator<Item = T>) -> Outcome<impl Iterator<Item = T>> {
    let limit = call.count("limit", 1..=ROWS_IN_A_PAGE)?.unwrap_or(ROWS_IN_A_PAGE);
    Ok(rows.skip(call.offset()?).take(limit))
}

fn malformed(inn: &str) -> Option<String> {
    let fits = [10, 12].contains(&inn.len()) && inn.bytes().all(|byte| byte.is_ascii_digit());
    let rule = "должно быть указано в цифровом формате и содержать 10 или 12 цифр";
    (!fits).then(|| format!("Значение ИНН:{inn} {rule}"))
}

/// A bad `inn` is an error inside HTTP 200, beside an empty list.
fn refuse_inn(call: &Call<'_>, list: &str) -> Option<Outcome> {
    let message = malformed(call.text("inn")?)?;
    Some(call.answer(json!({list: [], "errors": [{"message": message, "code": 97}]})))
}

pub(super) fn linked_accounts(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    if let Some(refusal) = refuse_inn(call, "linked_accounts") {
        return refusal;
    }
    let show = |grant: &Grant, gtins: Option<Value>| -> Value {
        let account = Account::with_tax_id(catalog.fork, &grant.tax_id);
        let fields = [
            ("account_inn", grant.tax_id.as_str().into()),
            ("account_name", account.map_or("ООО «Субаккаунт»", |it| it.name(catalog.fork)).into()),
            ("full_access", grant.full.into()),
        ];
        fields.into_iter().chain(gtins.map(|gtins| ("access_allowed", gtins))).collect()
    };
    let accounts: Vec<_> = match call.text("inn").map(|inn| catalog.grant(call.account, inn)) {
        Some(None) => Vec::new(),
        Some(Some(grant)) => {
            let gtins = page(call, grant.gtins.iter())?.map(|it| json!({"gtin": it.padded()}));
            vec![show(grant, Some(gtins.collect()))]
        }
        None => {
            let own = catalog.grants.iter().filter(|grant| grant.owner == call.account);
            page(call, own)?.map(|grant| show(grant, None)).collect()
        }
    };
    call.answer(json!({"linked_accounts": accounts}))
}

pub(super) fn linked_gtins(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    if let Some(refusal) = refuse_inn(call, "linked_gtins") {
        return refusal;
    }
    let wanted = call.text("gtin").map(|list| list.split(';').map(Gtin::parse).collect::<Vec<_>>());
    Refusal::over(wanted.as_ref().map_or(0, Vec::len), GTINS_FOR_AN_ACCOUNT)?;
    let owner = call.account.other();
    let inn = owner.tax_id(catalog.fork);
    let name = owner.name(catalog.fork);
    let shared = (catalog.shelf.ids(owner).iter())
        .filter_map(|&id| Some(catalog.shelf.get(id)?.gtin))
        .filter(|&gtin| {
            catalog.is_shared(owner, gtin) && call.text("inn").is_none_or(|it| it == inn)
        })
        .filter(|&gtin| wanted.as_ref().is_none_or(|wanted| wanted.contains(&Some(gtin))));
    let rows = page(call, shared)?
        .map(|gtin| json!({"producer_inn": inn, "producer_name": name, "gtin": gtin.padded()}));
    call.answer(json!({"linked_gtins": rows.collect::<Value>()}))
}

pub(super) fn documents(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let changes = if call.has_xml_body() {
        let change = AccessChange::from_xml(&call.request.body);
        vec![change.ok_or_else(|| Refusal::schema("ожидается XML с корнем account".to_owned()))?]
    } else {
        call.json::<Vec<AccessChange>>()?
    };
    Refusal::over(changes.len(), ACCOUNTS_IN_A_REQUEST)?;
    let mut xmls = Vec::new();
    let mut errors = Vec::new();
    for change in changes {
        Refusal::over(change.linked_goods.len(), GTINS_FOR_AN_ACCOUNT)?;
        match change.applied(catalog, call.account) {
            Ok(_) => xmls.push(json!({
                "linked_account_inn": change.linked_account_inn,
                "xml": change.document(call.account.tax_id(catalog.fork)),
            })),
            Err(error) => errors.push(error),
        }
    }
    call.answer(json!({"xmls": xmls, "errors": errors}))
}

pub(super) fn sign(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let documents: Vec<Signed> = call.json()?;
    Refusal::over(documents.len(), ACCOUNTS_IN_A_REQUEST)?;
    let mut signed = Vec::new();
    let mut errors = Vec::new();
    for Signed { linked_account_inn: inn, base64_xml, signature } in documents {
        let change = STANDARD.decode(&base64_xml).ok().and_then(|xml| AccessChange::from_xml(&xml));
        let change = change.filter(|change| {
            let document = change.document(call.account.tax_id(catalog.fork));
            change.linked_account_inn == inn
                && is_signed(call, document.as_bytes(), &base64_xml, &signature)
        });
        let forged = || error(&inn, None, 96, "Документ или подпись не прошли проверку");
        match change.ok_or_else(forged).and_then(|it| Ok((it.applied(catalog, call.account)?, it)))
        {
            Ok((grant, change)) => {
                catalog.grants.retain(|old| (old.owner, &old.tax_id) != (grant.owner, &inn));
                catalog.grants.extend(Some(grant).filter(|it| it.full || !it.gtins.is_empty()));
                let access = if change.is_access_allowed.0 { "allowed" } else { "deleted" };
                signed.push(json!({"linked_account_inn": inn, "access": access}));
            }
            Err(error) => errors.push(error),
        }
    }
    call.answer(json!({"signed": signed, "errors": errors}))
}

fn error(inn: &str, gtin: Option<&str>, code: u16, message: &str) -> Value {
    let fields =
        [("linked_account_inn", inn.into()), ("message", message.into()), ("code", code.into())];
    fields.into_iter().chain(gtin.map(|gtin| ("gtin", Value::from(gtin)))).collect()
}

impl AccessChange {
    fn from_xml(document: &[u8]) -> Option<Self> {
        let root = Element::parse(document).filter(|root| root.name == "account")?;
        let goods = root.child("linkedGoods").into_iter().flat_map(|goods| &goods.children);
        Some(Self {
            linked_account_inn: root.child("linkedAccountInn")?.text.clone(),
            linked_goods: goods.map(|gtin| gtin.text.clone()).collect(),
            is_access_allowed: root.child("isAccessAllowed")?.value.clone()?.try_into().ok()?,
        })
    }

    /// The sub-account's grant as it would be after this change.
    fn applied(&self, catalog: &Catalog, owner: Account) -> Result<Grant, Value> {
        let inn = self.linked_account_inn.as_str();
        let allow = self.is_access_allowed.0;
        if let Some(message) = malformed(inn) {
            return Err(error(inn, None, 97, &message));
        }
        let blank = Grant { owner, tax_id: inn.to_owned(), full: false, gtins: [].into() };
        let mut grant = catalog.grant(owner, inn).cloned().unwrap_or(blank);
        let already = if allow { "уже" } else { "еще не был" };
        let needless = |what: &str| format!("Для ИНН {inn} {already} предоставлен доступ {what}.");
        if self.linked_goods.is_empty() && std::mem::replace(&mut grant.full, allow) == allow {
            return Err(error(
                inn,
                None,
                if allow { 98 } else { 99 },
                &needless("ко всем Кодам Товаров"),
            ));
        }
        for text in &self.linked_goods {
            let card = Gtin::parse(text).and_then(|gtin| catalog.shelf.with_gtin(gtin));
            let card = card.filter(|card| card.owner == owner && card.gtin.is_russian());
            let foreign = "Код Товара не российский или не принадлежит организации";
            let gtin = card.ok_or_else(|| error(inn, Some(text), 111, foreign))?.gtin;
            if !(if allow { grant.gtins.insert(gtin) } else { grant.gtins.remove(&gtin) }) {
                let message = needless(&format!("к Коду Товара {gtin}"));
                return Err(error(inn, Some(text), if allow { 112 } else { 113 }, &message));
            }
        }
        Ok(grant)
    }

    fn document(&self, main_inn: &str) -> String {
        let inn = &self.linked_account_inn;
        let gtins: String =
            self.linked_goods.iter().map(|it| format!("<gtin>{it}</gtin>")).collect();
        let goods =
            if gtins.is_empty() { gtins } else { format!("<linkedGoods>{gtins}</linkedGoods>") };
        let (value, verb) = if self.is_access_allowed.0 {
            (1, "разрешаю")
        } else {
            (0, "отзываю разрешение у")
        };
        format!(
            "{DECLARATION}<account><schemaVersion>6.0</schemaVersion>\
             <mainAccountInn>{main_inn}</mainAccountInn><linkedAccountInn>{inn}</linkedAccountInn>\
             {goods}<isAccessAllowed value=\"{value}\">Я {verb} {inn} использовать свои коды товара \
             для заказа кодов маркировки и ввода товаров в оборот</isAccessAllowed></account>\n"
        )
    }
}
