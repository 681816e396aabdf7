use markirovka::{Gismt, Result, gismt::group_capabilities};
use markirovka_sandbox::gismt::{GismtSandbox, OMS_CONNECTION, OMS_ID, TAXPAYER_ID};

use super::Definition;
use crate::{
    client::{Client, Setup},
    sandbox::SIGNER_SETTING,
    settings::SIGNER,
};

pub(super) const GISMT: Definition = Definition {
    name: "gismt",
    about: "Russia's marking system: the order station (СУЗ) and True API",
    country: Some("ru"),
    settings: &[&["oms_id", "oms_connection", "taxpayer_id"], SIGNER],
    connect,
    simulate: |site| {
        let settings = [
            ("oms_id", OMS_ID),
            ("oms_connection", OMS_CONNECTION),
            ("taxpayer_id", TAXPAYER_ID),
            SIGNER_SETTING,
        ];
        site.serve(GismtSandbox::demo(), &settings)
    },
    groups: Some(group_capabilities),
};

fn connect(setup: Setup<'_>) -> Result<Client> {
    let settings = &setup.settings;
    let signer = setup.signer.clone().ok_or_else(|| setup.no_credentials("signer", ""))?;
    let gismt = Gismt::builder()
        .environment(setup.environment.clone())
        .signer(signer)
        .maybe_oms_id(settings.text("oms_id"))
        .maybe_oms_connection(settings.text("oms_connection"))
        .maybe_taxpayer_id(settings.text("taxpayer_id"))
        .maybe_token_cache(setup.token_cache.clone())
        .http(setup.http.clone())
        .build()?;
    Ok(setup.client(gismt).issues_codes().finish())
}
