use std::io::Write;

use markirovka_sandbox::Fault;

use crate::{GTIN, Run, User};

const CODE: &str = "010460999900002021Wq4Lm8Zr2Tx6b\u{1d}93pK9d";

#[test]
fn codes_go_from_order_to_report() {
    let mut user = User::new();
    let asl = user.asl();
    user.write("order.csv", format!("Штрихкод;Количество\n{GTIN};30\n4609999000020;5\n"));
    for downloaded in [35, 0] {
        let order = user.run("--json codes order order.csv --group water --ref week-1").ok();
        assert_eq!(order.fields(&["stored", "downloaded"]), [format!("35 {downloaded}")]);
    }
    user.run(&format!("codes order --gtin {GTIN} --quantity 9 --group water --ref week-1"))
        .exits(1)
        .says("another order");

    let take = |rest: &str| user.run(&format!("codes take --gtin {GTIN} {rest}"));
    take("--count 31 --job a -o a.txt").exits(1).says("30 are unused");
    take("--count 6 --job a -o a.doc").exits(2).says("must end in");
    take("--count 6 --job a -o absent/a.txt").exits(2);
    take("--count 6 --job a -o a.pdf --size 8x8").exits(2).says("too small");
    assert!(!user.path("a.txt").exists() && !user.path("a.pdf").exists());
    take("--count 6 --job a -o a.txt").ok().says("has taken 6 codes");
    let codes: Vec<_> = user.read("a.txt").lines().map(String::from).collect();
    assert_eq!(codes, asl.state().issued_codes().take(6).collect::<Vec<_>>());
    for file in ["a.csv", "a.xlsx", "a.pdf", "a.zpl", "a.svg", "a.png"] {
        take(&format!("--count 6 --job a -o {file}")).ok().says("reprint");
    }
    for file in ["a.csv", "a.xlsx"] {
        assert_eq!(user.run(&format!("--json codes parse {file}")).ok().fields(&["code"]), codes);
    }
    assert_eq!(
        (user.read("a.zpl").matches("^XZ").count(), user.path("a.png").read_dir().unwrap().count()),
        (6, 6)
    );

    user.write("spoiled.txt", format!("]d2{}\r\n", codes[5]));
    asl.script(Fault::drop_reply().on("POST", "/utilisation"));
    let applied = user.run("--json codes report applied --job a --country Россия --expires 31.12.2999 --spoiled spoiled.txt").ok();
    assert_eq!(applied.fields(&["accepted", "spoiled"]), ["5 1"]);
    user.write(
        "boxes.tsv",
        format!("box\tunit\n00106141411234567897\t{}\n\t{}\n", codes[0], codes[1]),
    );
    user.run("codes report aggregated boxes.tsv").ok().says("3 accepted");
    assert_eq!(asl.state().documents().len(), 2);
    let stock = user.run("--json codes stock").ok();
    assert_eq!(
        stock.fields(&["order", "unused", "applied", "aggregated", "spoiled"]),
        ["week-1 24 3 2 1", "week-1 5 0 0 0"]
    );

    asl.state().give_away(codes[3].split('\u{1d}').next().unwrap());
    user.write("scans.txt", [&codes[2], &codes[3], &codes[5], CODE, "?"].join("\n"));
    let checked = user.run("--json codes check scans.txt --expect applied").exits(1);
    assert_eq!(
        checked.fields(&["line", "result"]),
        ["1 ok", "2 foreign", "3 wrong_status", "4 unknown", "5 null"]
    );
}

#[test]
fn the_sandboxs_stock_lasts_from_one_command_to_the_next() {
    let user = User::new();
    user.run(&format!("--sandbox codes order --gtin {GTIN} --quantity 20 --group water --ref a"))
        .ok();
    user.run(&format!("--sandbox codes take --gtin {GTIN} --count 5 --job a -o a.txt")).ok();
    user.run("--sandbox codes report applied --job a --country RU --expires 2999-01-01")
        .ok()
        .says("5 accepted");
    assert_eq!(
        user.run("--sandbox --json codes check a.txt").ok().fields(&["status"]),
        ["applied"; 5]
    );
    user.run("codes stock").ok().says("Unused codes: 0.");
}

#[test]
fn parse_reads_standard_input_numbers_its_lines_and_flags_duplicates() {
    let mut child = User::new().spawn("--json codes parse");
    let scans = format!(
        "{CODE}\n\n{}\n{}\n00106141411234567897\n",
        CODE.replace('\u{1d}', "<GS>"),
        &CODE.replace("9d", "")
    );
    child.stdin.take().unwrap().write_all(scans.as_bytes()).unwrap();
    let run = Run::of(child).exits(1).says("Scans: 4 (1 repaired, 1 duplicate, 1 refused).");
    let expected = [
        "1 04609999000020 Wq4Lm8Zr2Tx6b [] null null",
        "3 04609999000020 Wq4Lm8Zr2Tx6b [\"separator_spelt_out\"] 1 null",
        "4 null null null null the code is cut short (at character 37)",
        "5 null null [] null null",
    ];
    assert_eq!(
        run.fields(&["line", "gtin", "serial", "repairs", "duplicate_of", "error"]),
        expected
    );
    assert_eq!(run.json()[1]["code"], CODE);
}
