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

#[test]
fn a_reprint_warns_of_codes_that_no_report_will_name() {
    let mut user = User::new();
    let _asl = user.asl();
    order(&user, 3);
    user.run(&take(3)).ok();
    user.write("one.txt", user.read("a.txt").lines().next().unwrap());
    user.run("codes discard one.txt").ok();
    user.run(&take(3)).ok().says("has 1 spoiled, discarded or lapsed code");
}

#[test]
fn a_refused_date_of_production_names_the_rule() {
    let mut user = User::new();
    let asl = user.asl();
    asl.state().set_strict_dates(true);
    order(&user, 3);
    user.run(&take(3)).ok();
    user.run(&format!("{APPLIED} --produced 2020-01-01"))
        .exits(1)
        .says("after their codes are ordered");
}

/// Three applied codes of water in the sandbox's `system`, and a spoiled one in `spoiled.txt`.
fn applied_in(user: &User, system: &str) -> Vec<String> {
    let order = format!("--gtin {GTIN} --quantity 4 --group water --release production --ref a");
    user.run(&format!("--sandbox codes order --system {system} {order}")).ok();
    user.run(&format!("--sandbox {}", take(4))).ok();
    let mut codes: Vec<_> = user.read("a.txt").lines().map(String::from).collect();
    user.write("spoiled.txt", codes.pop().unwrap());
    let facts = format!("--country {system} --expires 2999-01-01 --spoiled spoiled.txt");
    user.run(&format!("--sandbox codes report applied --job a {facts}")).ok();
    codes
}

#[test]
fn unpacking_a_box_takes_its_pallet_apart_and_can_be_run_again() {
    let [pallet, one, other] = ["13", "20", "37"].map(|end| format!("000460999900000000{end}"));
    for system in ["ru", "kz", "uz"] {
        let user = User::new();
        let codes = applied_in(&user, system);
        let rows = format!("{pallet}\t{one}\t{}\n{pallet}\t{other}\t{}", codes[0], codes[1]);
        user.write("boxes.tsv", format!("pallet\tbox\tunit\n{rows}"));
        user.run("--sandbox codes report aggregated boxes.tsv").ok();

        user.write("box.txt", &one);
        for counts in ["1 0", "0 1"] {
            let unpacked = user.run("--sandbox --json codes report unpacked box.txt").ok();
            assert_eq!(unpacked.fields(&["accepted", "already_reported"]), [counts], "{system}");
        }
        let found = user.run(&format!("--sandbox --json codes find {other}")).ok();
        assert_eq!(found.fields(&["package"]), ["null"], "{system}");
        user.run("--sandbox codes check box.txt").exits(1).says("the SSCC of a box or pallet");
    }
}

#[test]
fn a_spoiled_label_that_is_written_off_does_not_count_as_applied() {
    let user = User::new();
    applied_in(&user, "ru");
    let write_off = "withdrawn spoiled.txt --write-off --reason defect --invoice 9";
    user.run(&format!("--sandbox codes report {write_off}")).ok();
    assert_eq!(user.run("--sandbox --json codes stock").fields(&["applied", "spoiled"]), ["3 1"]);
}

#[test]
fn a_packing_sheet_with_no_rows_gets_a_warning() {
    let mut user = User::new();
    let _asl = user.asl();
    user.write("boxes.csv", "box,unit\n");
    user.run("codes report aggregated boxes.csv").ok().says("boxes.csv has no packages");
}
