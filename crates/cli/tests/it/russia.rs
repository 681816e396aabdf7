//! The commands of `docs/russia.md`, as they stand there.

use std::{path::Path, process::Command};

use markirovka_sandbox::gismt::{self, GismtSandbox};

use crate::{GTIN, Run, User};

const PAGE: &str = include_str!("../../../../docs/russia.md");

pub(crate) fn in_shell(user: &User, script: &str) -> Run {
    let folder = Path::new(env!("CARGO_BIN_EXE_markirovka")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).env_clear().env("PATH", path).current_dir(&user.folder);
    let output = shell.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

#[test]
fn the_page_walks_from_an_order_to_an_export() {
    let user = User::new();
    let scripts: Vec<_> =
        PAGE.split("```sh").skip(1).filter_map(|it| it.split("```").next()).collect();
    let results = [
        "3000 of 3000 codes are in the store",
        "shirts.txt",
        "0 refused",
        "Customs code: 00",
        "3000 accepted, 0 refused",
        "3000 accepted, 0 refused",
    ];
    assert_eq!(scripts.len(), results.len());
    for (script, result) in scripts.iter().zip(results) {
        in_shell(&user, script).ok().says(result);
    }

    let saved = user.read(".markirovka-sandbox/gismt.json");
    let service: GismtSandbox = serde_json::from_str(&saved).unwrap();
    let kinds: Vec<_> = service.documents().into_iter().map(|document| document.kind).collect();
    assert_eq!(
        kinds,
        ["AGGREGATION_DOCUMENT", "ATK_AGGREGATION", "LP_FTS_INTRODUCE", "LK_RECEIPT"]
    );
    let left =
        service.issued_codes().filter(|code| service.code_status(code).unwrap() == "RETIRED");
    assert_eq!(left.count(), 3000);
    assert!(service.orders()[0].closed_by_hand);
}

#[test]
fn processes_that_share_a_store_share_the_stations_token() {
    let mut user = User::new();
    let settings = [
        ("OMS_ID", gismt::OMS_ID),
        ("OMS_CONNECTION", gismt::OMS_CONNECTION),
        ("TAXPAYER_ID", gismt::TAXPAYER_ID),
        ("SIGNER", "sandbox"),
    ];
    let server = user.serve("GISMT", GismtSandbox::default(), &settings);
    let order = |name| {
        format!("codes order --group lp --release import --gtin {GTIN} --quantity 5 --ref {name}")
    };
    for running in ["a", "b", "c"].map(|name| user.spawn(&order(name))) {
        Run::of(running).ok();
    }
    user.run("doctor").says("lp").says("RUB");
    assert_eq!(server.state().logins(), 1);
    assert_eq!(server.state().issued_codes().count(), 15);
}
