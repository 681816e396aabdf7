use markirovka::{Kmt, Result};
use markirovka_sandbox::kmt::{API_KEY, KmtSandbox};

use super::Definition;
use crate::{
    client::{Client, Setup},
    sandbox::SIGNER_SETTING,
    settings::{CERTIFICATE_LOGIN, SIGNER},
};

pub(super) const KMT: Definition = Definition {
    name: "kmt",
    about: "Russia's catalog",
    country: Some("ru"),
    settings: &[&["api_key", "token", "publication_agreement"], CERTIFICATE_LOGIN, SIGNER],
    connect,
    simulate: |site| site.serve(KmtSandbox::demo(), &[("api_key", API_KEY), SIGNER_SETTING]),
    groups: None,
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let credentials = setup.settings.first_with(&["api_key", "token"]);
    let certificate = if credentials.is_empty() {
        let missing = || setup.no_credentials("api_key", ", a token, or a signer to log in with");
        Some(setup.certificate_login().ok_or_else(missing)?)
    } else {
        None
    };
    let kmt = Kmt::builder()
        .environment(setup.environment.clone())
        .maybe_api_key(credentials.secret("api_key"))
        .maybe_token(credentials.secret("token"))
        .maybe_certificate(certificate)
        .maybe_publication_agreement(setup.settings.flag("publication_agreement")?)
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(kmt).reads_cards().takes_cards().finish())
}
