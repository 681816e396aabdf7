//! A simulator for Sfera MDM, API 2.0.
//!
//! It starts with four made-up drinks, two organisations with a user each, a request, a task and a
//! price list. Like the manual's service, it keeps no GTIN unique and has no moderation or quota.
//! The manual shows one error, so the other `ORA-20xxx` numbers here are made up in its style; a
//! refused command is `success: false` under HTTP 200.

mod attributes;
mod call;
mod catalogs;
mod controls;
mod files;
mod office;
mod packages;
mod products;
mod schema;
mod stock;
mod subscriptions;

use std::{
    collections::{BTreeMap, VecDeque},
    time::Duration,
};

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, text::count};
use serde::{Deserialize, Serialize};
use serde_json::json;

use self::call::{Answer, Call, Id, Refusal};
pub use self::{products::Filtering, subscriptions::Delivery};
use crate::kit::{Context, Request, Response, Service};

/// The account's name.
pub const LOGIN: &str = "sandbox";
/// The account's password.
pub const PASSWORD: &str = "sandbox-sfera-password";
/// The GLN of the account's organisation.
pub const GLN: &str = "4609998999998";

/// The state of the simulator. Serve it with [`Server`](crate::Server).
#[derive(Serialize, Deserialize)]
pub struct SferaSandbox {
    /// All objects share one sequence, so an id of the wrong kind finds nothing.
    last_id: Id,
    /// When each session began.
    sessions: BTreeMap<String, DateTime<Utc>>,
    session_lifetime: Duration,
    page_limit: Option<usize>,
    gtin_filter: Filtering,
    name_filter: Filtering,
    listing_delay: Duration,
    products: BTreeMap<Id, products::Product>,
    packages: BTreeMap<Id, packages::Package>,
    files: BTreeMap<Id, files::File>,
    catalogs: BTreeMap<Id, catalogs::Catalog>,
    office: office::Office,
    subscribers: BTreeMap<Id, subscriptions::Subscriber>,
    outbox: VecDeque<Delivery>,
    /// Each product that `addProduct` made, and the GTIN that it came to be known by.
    creations: BTreeMap<Id, Option<Gtin>>,
    /// The text with which to refuse values, by the attribute's name.
    rejections: BTreeMap<String, String>,
    /// The text with which to refuse every write of the account.
    account_refusal: Option<String>,
}

impl Default for SferaSandbox {
    fn default() -> Self {
        let mut sandbox = Self::empty();
        sandbox.stock_drinks();
        sandbox
    }
}

impl Service for SferaSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        let segments = request.segments();
        let segments: Vec<_> = segments.iter().map(String::as_str).collect();
        match (request.method.as_str(), segments.as_slice()) {
            ("POST", ["login"]) => self.log_in(request, context.now),
            (_, ["2.0"] | ["media", ..]) if !self.has_session(request, context.now) => {
                unauthorized()
            }
            ("POST", ["2.0"]) => self.command(request, context.now),
            ("GET", ["media", id] | ["media", id, _]) => {
                self.download(id).unwrap_or_else(Refusal::into_response)
            }
            ("POST", ["media", id] | ["media", id, _]) => {
                self.upload(id, &request.body, context.now).unwrap_or_else(Refusal::into_response)
            }
            (_, ["login" | "2.0"]) => ords_page(405, "Method Not Allowed"),
            _ => ords_page(404, "Not Found"),
        }
    }
}

impl SferaSandbox {
    fn log_in(&mut self, request: &Request, now: DateTime<Utc>) -> Response {
        if request.header("login") != Some(LOGIN) || request.header("password") != Some(PASSWORD) {
            return unauthorized();
        }
        let lifetime = self.session_lifetime;
        self.sessions.retain(|_, began| is_within(*began, lifetime, now));
        let sid = uuid::Uuid::new_v4().simple().to_string().to_uppercase();
        self.sessions.insert(sid.clone(), now);
        Response::json(200, &json!({ "sid": sid }))
    }

    fn has_session(&self, request: &Request, now: DateTime<Utc>) -> bool {
        let began = request.header("sid").and_then(|sid| self.sessions.get(sid));
        began.is_some_and(|began| is_within(*began, self.session_lifetime, now))
    }

    fn command(&mut self, request: &Request, now: DateTime<Utc>) -> Response {
        let call = match Call::read(request, now, self.page_limit) {
            Ok(call) => call,
            Err(refusal) => return refusal.into_response(),
        };
        let reply = self.run_command(&call).unwrap_or_else(|refusal| call.refused(&refusal));
        Response::json(200, &reply)
    }

    fn run_command(&mut self, call: &Call) -> Answer {
        use files::Kind::{Document, Model, Photo};
        if let Some(text) = &self.account_refusal
            && call.is_write()
        {
            return Err(Refusal::invalid(text));
        }
        match call.cmd.as_str() {
            "getProducts" => self.get_products(call),
            "getProduct" => self.get_product(call),
            "getMercuryInfo" => self.get_mercury_info(call),
            "getChanges" => self.get_changes(call),
            "getChangedFields" => self.get_changed_fields(call),
            "addProduct" => self.add_product(call),
            "updateProduct" => self.update_product(call),
            "deleteProduct" => self.delete_product(call),
            "metadata/getAttributes" => self.get_attributes(call),
            "addAttribute" => self.add_attribute(call),
            "updateAttribute" => self.update_attribute(call),
            "setAttrValue" => self.set_attr_value(call),
            "deleteAttribute" => self.delete_attribute(call),
            "addPackage" => self.add_package(call),
            "updatePackage" => self.update_package(call),
            "deletePackage" => self.delete_package(call),
            "addPhoto" => self.add_file(call, Photo),
            "addDocument" => self.add_file(call, Document),
            "add3D" => self.add_file(call, Model),
            "updatePhoto" => self.update_file(call, Photo),
            "updateDocument" => self.update_file(call, Document),
            "update3D" => self.update_file(call, Model),
            "deletePhoto" => self.delete_file(call, Photo),
            "deleteDocument" => self.delete_file(call, Document),
            "delete3D" => self.delete_file(call, Model),
            "getCatalogs" => self.get_catalogs(),
            "getCatalogItems" => self.get_catalog_items(call),
            "addCatalog" => self.add_catalog(call),
            "updateCatalog" => self.update_catalog(call),
            "deleteCatalog" => self.delete_catalog(call),
            "addCatalogItem" => self.add_catalog_item(call),
            "deleteCatalogItem" => self.delete_catalog_item(call),
            "grantCatalogAccess" => self.grant_access(call),
            "revokeCatalogAccess" => self.revoke_access(call),
            "getDictionaries" => schema::get_dictionaries(call),
            "getDictionary" => schema::get_dictionary(call),
            "getOrganizations" => office::get_organizations(call),
            "getUsers" => office::get_users(call),
            "getPriceLists" => office::get_price_lists(call),
            "getPriceListItems" => self.get_price_list_items(call),
            "getRequests" => self.office.get_requests(call),
            "setRequestStatus" => self.office.set_request_status(call),
            "getTasks" => self.office.get_tasks(call),
            "addTask" => self.add_task(call),
            "setTaskStatus" => self.office.set_task_status(call),
            "delegateTask" => self.office.delegate_task(call),
            "callbackEnumHandlers" => self.get_subscribers(),
            "callbackRegister" => self.register(call),
            "callbackUnRegister" => self.unregister(call),
            "callbackDisable" => self.switch_subscriber(call, false),
            "callbackEnable" => self.switch_subscriber(call, true),
            other => Err(Refusal::invalid(format!("Неизвестная команда {other}"))),
        }
    }

    fn next_id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }
}

fn is_within(began: DateTime<Utc>, lifetime: Duration, now: DateTime<Utc>) -> bool {
    (now - began).to_std().unwrap_or_default() < lifetime
}

fn unauthorized() -> Response {
    Refusal::new(401, "Пользователь не зарегистрирован. Доступ запрещен").into_response()
}

fn ords_page(status: u16, title: &str) -> Response {
    let page = format!("<!DOCTYPE html><html><body><h1>{status} {title}</h1></body></html>");
    Response::bytes(status, "text/html", page)
}

impl std::fmt::Debug for SferaSandbox {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "SferaSandbox({})", count(self.products.len(), "product", "products"))
    }
}
