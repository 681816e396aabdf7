//! Running the stock from day to day.

use std::{fs, time::Duration};

use crate::{GTIN, User};

const APPLIED: &str = "codes report applied --job a --country RU --expires 2999-01-01";

fn order(user: &User, quantity: u32) {
    user.run(&format!("codes order --gtin {GTIN} --quantity {quantity} --group water --ref a"))
        .ok();
}

fn take(count: u32) -> String {
    format!("--json codes take --gtin {GTIN} --count {count} --job a -o a.txt")
}

#[test]
fn a_part_of_a_job_is_reported_and_a_reprint_says_so() {
    let mut user = User::new();
    let _asl = user.asl();
    order(&user, 10);
    user.run(&take(6)).ok();
    assert_eq!(
        user.run(&format!("--json {APPLIED} --range 2-4")).ok().fields(&["accepted"]),
        ["3"]
    );
    assert_eq!(user.run(&take(6)).ok().says("3").fields(&["reprint", "on_goods"]), ["true 3"]);
    assert_eq!(user.run("--json codes jobs").ok().fields(&["applied", "next"]), ["3 applied"]);
    assert_eq!(user.run("--json codes documents").ok().fields(&["state", "codes"]), ["accepted 3"]);

    let second = user.read("a.txt").lines().nth(1).unwrap().to_owned();
    let found = user.run(&format!("--json codes find {second}")).ok();
    assert_eq!(found.fields(&["job", "number", "state"]), ["a 2 applied"]);
    assert_eq!(user.run("--json codes discard --order a").ok().fields(&["discarded"]), ["4"]);
}

#[test]
fn codes_from_elsewhere_are_added_once_and_with_no_account() {
    let user = User::new();
    user.write("bought.txt", format!("01{GTIN}215aB3dE6gH9jKm\u{1d}93Xy7z\n"));
    for expected in ["1 0", "0 1"] {
        let added = user.run("--json codes add bought.txt --system uz --group water --ref b").ok();
        assert_eq!(added.fields(&["added", "known"]), [expected]);
    }
    user.run(&take(1)).ok();
    assert_eq!(user.read("a.txt"), user.read("bought.txt"));
}

#[test]
fn after_a_restored_backup_no_reported_code_is_handed_out_again() {
    let mut user = User::new();
    let _asl = user.asl();
    order(&user, 10);
    let backup = fs::read(user.path("markirovka.db")).unwrap();
    user.run(&take(6)).ok();
    user.run(APPLIED).ok();
    let reported = user.read("a.txt");

    user.write("markirovka.db", backup);
    assert_eq!(user.run("--json codes reconcile").ok().fields(&["removed_from_stock"]), ["6"]);
    user.run(&take(5)).exits(1);
    user.run(&take(4)).ok();
    assert!(user.read("a.txt").lines().all(|code| !reported.contains(code)));
}

#[test]
fn a_deadline_ends_a_wait_and_the_next_run_goes_on() {
    let mut user = User::new();
    let asl = user.asl();
    asl.state().set_delays(Duration::from_secs(3600), Duration::ZERO);
    let line = format!("codes order --gtin {GTIN} --quantity 3 --group water --ref a");
    user.run(&format!("{line} --deadline 0")).exits(3);
    asl.advance(Duration::from_secs(3600));
    user.run(&line).ok().says("3 of 3");
    assert_eq!(asl.state().orders().len(), 1);
}

#[cfg(unix)]
#[test]
fn a_refused_pin_is_not_offered_by_the_next_run() {
    let mut user = User::new();
    let _kmt = user.kmt();
    user.few(1);
    user.write("sign.sh", "echo tried >> tries; exit 11");
    user.set("KMT_SIGNER", "command");
    user.set("KMT_SIGNER_PROGRAM", "sh");
    user.set("KMT_SIGNER_ARGUMENTS", "sign.sh 1234");
    let publish = "publish few.csv --to ru --wait";
    user.run(publish).exits(1);
    user.run(publish).exits(1).says("--retry-pin");
    assert_eq!(user.read("tries").lines().count(), 1);
    user.run(&format!("{publish} --retry-pin")).exits(1);
    assert_eq!(user.read("tries").lines().count(), 2);
}
