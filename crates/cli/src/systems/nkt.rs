use markirovka::{Nkt, Result};
use markirovka_sandbox::nkt::{API_KEY, NktSandbox};

use super::Definition;
use crate::{
    client::{Client, Setup},
    sandbox::SIGNER_SETTING,
    settings::{CERTIFICATE_LOGIN, SIGNER},
};

pub(super) const NKT: Definition = Definition {
    name: "nkt",
    about: "Kazakhstan's earlier catalog",
    country: Some("kz"),
    settings: &[&["api_key", "token", "publication_agreement"], CERTIFICATE_LOGIN, SIGNER],
    connect,
    simulate: |site| site.serve(NktSandbox::demo(), &[("api_key", API_KEY), SIGNER_SETTING]),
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
    let nkt = Nkt::builder()
        .environment(setup.environment.clone())
        .maybe_api_key(credentials.secret("api_key"))
        .maybe_token(credentials.secret("token"))
        .maybe_certificate(certificate)
        .maybe_publication_agreement(setup.settings.flag("publication_agreement")?)
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(nkt).reads_cards().takes_cards().finish())
}
