use markirovka::{Result, Sfera};
use markirovka_sandbox::sfera::{LOGIN, PASSWORD, SferaSandbox};

use super::Definition;
use crate::client::{Client, Setup};

pub(super) const SFERA: Definition = Definition {
    name: "sfera",
    about: "Sfera MDM",
    country: None,
    settings: &[&["login", "password", "supplier_gln"]],
    connect,
    simulate: |site| site.serve(SferaSandbox::demo(), &[("login", LOGIN), ("password", PASSWORD)]),
    groups: None,
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let settings = &setup.settings;
    let login =
        settings.text("login").ok_or_else(|| setup.no_credentials("login", " and a password"))?;
    let sfera = Sfera::builder()
        .environment(setup.environment.clone())
        .login(login)
        .maybe_password(settings.secret("password"))
        .maybe_supplier_gln(settings.text("supplier_gln"))
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(sfera).reads_cards().takes_cards().finish())
}
