//! The methods, and which fork has which.

mod accounts;
mod cards;
mod feed_status;
mod feeds;
mod image;
mod lists;
mod marking;
mod permits;
mod reference;
mod signing;

use self::Served::{Both, KmtOnly, NamedInNkt, NktOnly};
pub(crate) use self::permits::Permit;
use super::{
    Catalog, Fork,
    call::{Call, Outcome},
};
use crate::kit::Request;

type Run = fn(&mut Catalog, &Call<'_>) -> Outcome;

pub(super) struct Method {
    verb: &'static str,
    pub(super) path: &'static str,
    served: Served,
    pub(super) run: Run,
    pub(super) has_etag: bool,
}

#[derive(Clone, Copy)]
enum Served {
    Both,
    KmtOnly,
    NktOnly,
    /// KMT's, which NKT's manual names without describing.
    NamedInNkt,
}

const fn get(path: &'static str, served: Served, run: Run) -> Method {
    Method { verb: "GET", path, served, run, has_etag: false }
}

const fn cached(path: &'static str, run: Run) -> Method {
    Method { has_etag: true, ..get(path, Both, run) }
}

const fn post(path: &'static str, served: Served, run: Run) -> Method {
    Method { verb: "POST", ..get(path, served, run) }
}

static METHODS: &[Method] = &[
    get("/v3/feed-product", NamedInNkt, cards::own),
    cached("/v3/product", cards::published),
    cached("/v3/short-product", cards::short),
    get("/v4/product-list", KmtOnly, lists::products),
    get("/v3/product-list", NktOnly, lists::products),
    get("/v3/etagslist", Both, lists::etags),
    post("/v3/mark-check", Both, marking::check),
    get("/v3/generate-gtins", NamedInNkt, feeds::generate_gtins),
    post("/v3/feed", Both, feeds::feed),
    get("/v3/feed-status", Both, feed_status::status),
    get("/v3/image", Both, image::resize),
    get("/v3/feed-moderation", Both, feeds::moderation),
    cached("/v3/categories", reference::categories),
    get("/v3/attributes", Both, reference::attributes),
    get("/v3/dictionary/isocountry", NamedInNkt, reference::countries),
    cached("/v3/brands", reference::brands),
    post("/v3/rd/suggest", KmtOnly, reference::permits),
    post("/v4/rd-info", KmtOnly, permits::by_number),
    post("/v4/rd-info-by-gtin", KmtOnly, permits::by_gtin),
    post("/v3/feed-product-document", Both, signing::documents),
    post("/v3/feed-product-sign", Both, signing::enveloped),
    post("/v3/feed-product-sign-pkcs", NamedInNkt, signing::detached),
    get("/v3/linked-accounts", KmtOnly, accounts::linked_accounts),
    get("/v3/linked-gtins", KmtOnly, accounts::linked_gtins),
    post("/v3/linked-accounts-documents", KmtOnly, accounts::documents),
    post("/v3/linked-accounts-sign", KmtOnly, accounts::sign),
];

impl Method {
    pub(super) fn writes(&self) -> bool {
        let writes = ["/v3/feed", "/v3/feed-moderation", "/v3/generate-gtins"];
        writes.contains(&self.path) || self.path.contains("-sign")
    }
}

pub(super) fn find(catalog: &Catalog, request: &Request) -> Option<&'static Method> {
    let method = METHODS.iter().find(|it| it.verb == request.method && it.path == request.path);
    method.filter(|method| match method.served {
        Both => true,
        KmtOnly => catalog.fork == Fork::Kmt,
        NktOnly => catalog.fork == Fork::Nkt,
        NamedInNkt => catalog.has_undescribed_methods,
    })
}
