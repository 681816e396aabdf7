//! What release 0.1.0 did, as `fixtures/release` has it from that release's own output.

use serde_json::Value;

use crate::User;

const FLAGS: &str = include_str!("../../../../fixtures/release/flags.tsv");
const RUNS: &str = include_str!("../../../../fixtures/release/runs.tsv");

#[test]
fn every_released_command_and_flag_is_there() {
    let user = User::new();
    for row in FLAGS.lines().skip(1) {
        let (command, flags) = row.split_once('\t').unwrap();
        let help = user.run(&format!("{command} --help")).ok().out;
        let words: Vec<_> = help.split([' ', ',', '\n']).collect();
        for flag in flags.split_whitespace() {
            assert!(words.contains(&flag), "{command} has no {flag}");
        }
    }
}

/// A fact is a path such as `problems.0.row`, perhaps with `=` and a type or a value.
fn holds(line: &Value, fact: &str) -> bool {
    let (path, expected) = fact.split_once('=').unwrap_or((fact, "anything"));
    let Some(found) = line.pointer(&format!("/{}", path.replace('.', "/"))) else { return false };
    match expected {
        "anything" => true,
        "text" => found.is_string(),
        "number" => found.is_number(),
        "flag" => found.is_boolean(),
        "list" => found.is_array(),
        value => *found == serde_json::from_str::<Value>(value).unwrap(),
    }
}

#[test]
fn a_released_script_gets_the_same_statuses_and_fields() {
    let user = User::new();
    let unit = "0104609999000013215aB3dE6gH9jKm";
    user.write("products.csv", include_str!("../../../../fixtures/release/products.csv"));
    user.write("bad.csv", "gtin,name,tnved\n04609999000136,Вода,2201101100\n");
    user.write("scans.txt", format!("]d2{unit}93Xy7z\n"));
    user.write("cut.txt", format!("{unit}\n"));
    user.write("boxes.csv", format!("box,unit\n00146099990000000010,{unit}\n"));
    let mut broken = Vec::new();
    for row in RUNS.lines().skip(1) {
        let [status, command, facts] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row} has not three columns");
        };
        let run = user.run(&format!("--sandbox --json {command}")).exits(status.parse().unwrap());
        let first = serde_json::from_str(run.out.lines().next().unwrap_or_default());
        let first = first.unwrap_or(Value::Null);
        for fact in facts.split_whitespace().filter(|fact| !holds(&first, fact)) {
            broken.push(format!("{command}: {fact} in {first}"));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
