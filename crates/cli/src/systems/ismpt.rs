use markirovka::{Ismpt, Result, ismpt::group_capabilities};
use markirovka_sandbox::ismpt::{API_KEY, BUSINESS_PLACE, IsmptSandbox, TIN};

use super::Definition;
use crate::{
    client::{Client, Setup},
    sandbox::SIGNER_SETTING,
    settings::SIGNER,
};

pub(super) const ISMPT: Definition = Definition {
    name: "ismpt",
    about: "Kazakhstan's marking system, ИС МПТ",
    country: Some("kz"),
    settings: &[&["api_key", "login", "password", "business_place", "taxpayer_id"], SIGNER],
    connect,
    simulate: |site| {
        let place = BUSINESS_PLACE.to_string();
        let settings = [
            ("api_key", API_KEY),
            ("business_place", &place),
            ("taxpayer_id", TIN),
            SIGNER_SETTING,
        ];
        site.serve(IsmptSandbox::demo(), &settings)
    },
    groups: Some(group_capabilities),
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let settings = &setup.settings;
    let credentials = settings.first_with(&["api_key", "login"]);
    if credentials.is_empty() {
        return Err(setup.no_credentials("api_key", ", or a login and a password"));
    }
    let login = credentials.text("login");
    let ismpt = Ismpt::builder()
        .environment(setup.environment.clone())
        .maybe_api_key(credentials.secret("api_key"))
        .maybe_login(login)
        .maybe_password(settings.secret("password").filter(|_| login.is_some()))
        .maybe_token_cache(setup.token_cache.clone())
        .maybe_business_place(settings.number("business_place")?)
        .maybe_tin(settings.text("taxpayer_id"))
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(ismpt).reads_cards().issues_codes().finish())
}
