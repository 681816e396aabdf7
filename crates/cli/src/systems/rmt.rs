use markirovka::{Result, Rmt};
use markirovka_sandbox::rmt::{RmtSandbox, TOKEN};

use super::Definition;
use crate::{
    client::{Client, Setup},
    sandbox::SIGNER_SETTING,
    settings::{CERTIFICATE_LOGIN, SIGNER},
};

pub(super) const RMT: Definition = Definition {
    name: "rmt",
    about: "Uzbekistan's catalog",
    country: Some("uz"),
    settings: &[&["token"], CERTIFICATE_LOGIN, SIGNER],
    connect,
    simulate: |site| site.serve(RmtSandbox::demo(), &[("token", TOKEN), SIGNER_SETTING]),
    groups: None,
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let token = setup.settings.secret("token");
    let certificate = if token.is_none() {
        let missing = || setup.no_credentials("token", ", or a signer to log in with");
        Some(setup.certificate_login().ok_or_else(missing)?)
    } else {
        None
    };
    let rmt = Rmt::builder()
        .environment(setup.environment.clone())
        .maybe_token(token)
        .maybe_certificate(certificate)
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(rmt).reads_cards().takes_cards().finish())
}
