use markirovka::{Natcat, Result};
use markirovka_sandbox::natcat::{API_KEY, NatcatSandbox};

use super::Definition;
use crate::client::{Client, Setup};

pub(super) const NATCAT: Definition = Definition {
    name: "natcat",
    about: "Kazakhstan's National Catalog",
    country: Some("kz"),
    settings: &[&["api_key", "requests_per_minute"]],
    connect,
    simulate: |site| site.serve(NatcatSandbox::demo(), &[("api_key", API_KEY)]),
    groups: None,
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let settings = &setup.settings;
    let api_key = settings.secret("api_key").ok_or_else(|| setup.no_credentials("api_key", ""))?;
    let natcat = Natcat::builder()
        .environment(setup.environment.clone())
        .api_key(api_key)
        .maybe_requests_per_minute(settings.number("requests_per_minute")?)
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(natcat).reads_cards().takes_cards().finish())
}
