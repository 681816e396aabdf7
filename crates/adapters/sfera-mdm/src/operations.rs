//! Every operation of the manual, with its effect.
//!
//! All commands are a POST to one URL, so the command decides whether it may be sent again.

use markirovka_core::RawRequest;
use markirovka_http::{
    Effect::{self, Login, Read, Write, WriteSafe},
    Method, Operation,
};
use serde::Deserialize;

const COMMAND_PATH: &str = "/2.0";
const MEDIA_PATH: &str = "/media/{file_id}/{filename}";

pub(crate) const LOGIN: Operation = Operation::new("login", Method::POST, "/login", Login);
pub(crate) const DOWNLOAD_MEDIA: Operation =
    Operation::new("download-media", Method::GET, MEDIA_PATH, Read);
pub(crate) const UPLOAD_MEDIA: Operation =
    Operation::new("upload-media", Method::POST, MEDIA_PATH, WriteSafe);

/// An operation that is chosen by the `cmd` of the body.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Command {
    pub(crate) cmd: &'static str,
    name: &'static str,
    effect: Effect,
}

impl Command {
    pub(crate) fn operation(self) -> Operation {
        Operation::new(self.name, Method::POST, COMMAND_PATH, self.effect)
    }
}

macro_rules! commands {
    ($($constant:ident = $cmd:literal, $name:literal, $effect:ident;)+) => {
        $(pub(crate) const $constant: Command = Command { cmd: $cmd, name: $name, effect: $effect };)+
        const COMMANDS: &[Command] = &[$($constant),+];
    };
}

commands! {
    GET_PRODUCTS = "getProducts", "get-products", Read;
    GET_PRODUCT = "getProduct", "get-product", Read;
    GET_MERCURY_INFO = "getMercuryInfo", "get-mercury-info", Read;
    GET_CATALOGS = "getCatalogs", "get-catalogs", Read;
    GET_CATALOG_ITEMS = "getCatalogItems", "get-catalog-items", Read;
    GET_CHANGES = "getChanges", "get-changes", Read;
    GET_CHANGED_FIELDS = "getChangedFields", "get-changed-fields", Read;
    GET_ORGANIZATIONS = "getOrganizations", "get-organizations", Read;
    GET_USERS = "getUsers", "get-users", Read;
    GET_DICTIONARIES = "getDictionaries", "get-dictionaries", Read;
    GET_DICTIONARY = "getDictionary", "get-dictionary", Read;
    GET_REQUESTS = "getRequests", "get-requests", Read;
    GET_TASKS = "getTasks", "get-tasks", Read;
    GET_PRICE_LISTS = "getPriceLists", "get-price-lists", Read;
    GET_PRICE_LIST_ITEMS = "getPriceListItems", "get-price-list-items", Read;
    ADD_PRODUCT = "addProduct", "add-product", Write;
    ADD_ATTRIBUTE = "addAttribute", "add-attribute", Write;
    ADD_PHOTO = "addPhoto", "add-photo", Write;
    ADD_DOCUMENT = "addDocument", "add-document", Write;
    ADD_3D = "add3D", "add-3d", Write;
    ADD_PACKAGE = "addPackage", "add-package", Write;
    ADD_CATALOG = "addCatalog", "add-catalog", Write;
    ADD_CATALOG_ITEM = "addCatalogItem", "add-catalog-item", Write;
    ADD_TASK = "addTask", "add-task", Write;
    UPDATE_PRODUCT = "updateProduct", "update-product", WriteSafe;
    UPDATE_ATTRIBUTE = "updateAttribute", "update-attribute", WriteSafe;
    UPDATE_PHOTO = "updatePhoto", "update-photo", WriteSafe;
    UPDATE_DOCUMENT = "updateDocument", "update-document", WriteSafe;
    UPDATE_3D = "update3D", "update-3d", WriteSafe;
    UPDATE_PACKAGE = "updatePackage", "update-package", WriteSafe;
    UPDATE_CATALOG = "updateCatalog", "update-catalog", WriteSafe;
    SET_REQUEST_STATUS = "setRequestStatus", "set-request-status", Write;
    SET_TASK_STATUS = "setTaskStatus", "set-task-status", Write;
    DELEGATE_TASK = "delegateTask", "delegate-task", Write;
    DELETE_PRODUCT = "deleteProduct", "delete-product", Write;
    DELETE_ATTRIBUTE = "deleteAttribute", "delete-attribute", Write;
    DELETE_PHOTO = "deletePhoto", "delete-photo", Write;
    DELETE_DOCUMENT = "deleteDocument", "delete-document", Write;
    DELETE_3D = "delete3D", "delete-3d", Write;
    DELETE_PACKAGE = "deletePackage", "delete-package", Write;
    DELETE_CATALOG = "deleteCatalog", "delete-catalog", Write;
    DELETE_CATALOG_ITEM = "deleteCatalogItem", "delete-catalog-item", Write;
    GET_ATTRIBUTES = "metadata/getAttributes", "get-attributes", Read;
    SET_ATTR_VALUE = "setAttrValue", "set-attr-value", WriteSafe;
    GRANT_CATALOG_ACCESS = "grantCatalogAccess", "grant-catalog-access", Write;
    REVOKE_CATALOG_ACCESS = "revokeCatalogAccess", "revoke-catalog-access", Write;
    CALLBACK_ENUM_HANDLERS = "callbackEnumHandlers", "callback-enum-handlers", Read;
    CALLBACK_REGISTER = "callbackRegister", "callback-register", Write;
    CALLBACK_UNREGISTER = "callbackUnRegister", "callback-unregister", Write;
    CALLBACK_DISABLE = "callbackDisable", "callback-disable", WriteSafe;
    CALLBACK_ENABLE = "callbackEnable", "callback-enable", WriteSafe;
}

/// The operation that `raw` calls. A command that is not known is a write.
pub(crate) fn of_raw(raw: &RawRequest) -> Operation {
    #[derive(Deserialize)]
    struct Named {
        cmd: String,
    }
    let named = raw.body.as_deref().and_then(|body| serde_json::from_slice::<Named>(body).ok());
    let command = named.and_then(|named| COMMANDS.iter().find(|known| known.cmd == named.cmd));
    let mut known = vec![DOWNLOAD_MEDIA, UPLOAD_MEDIA];
    if let Some(command) = command {
        known.push(command.operation());
    }
    Operation::of_raw(&known, raw)
}
