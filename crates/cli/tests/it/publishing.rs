use std::{fs, time::Duration};

use calamine::Reader;
use markirovka_testkit::fixtures_dir;

use crate::{GTIN, User};

#[test]
fn the_main_job_runs_in_the_sandbox_and_then_changes_nothing() {
    let user = User::new();
    let first = user.run("--sandbox publish products.csv --to ru,kz,uz --wait").ok();
    let first = first.says("Cards: 36 published.\nThis is the sandbox");
    assert_eq!((first.out.matches("create  published").count(), first.err.as_str()), (36, ""));

    let second = user.run("--sandbox --json --record tape publish products.csv --to ru,kz,uz").ok();
    assert_eq!(
        second.fields(&["action", "state", "problems", "sandbox"]),
        ["unchanged published [] true"; 36]
    );
    assert_eq!(
        second.fields(&["gtin", "target"])[..3],
        ["kmt", "nkt", "rmt"].map(|system| format!("{GTIN} {system}"))
    );
    assert!(user.path("tape/kmt/feed-product").is_dir() && !user.path("tape/kmt/feed").exists());
    assert!(!user.path("markirovka.db").exists());

    assert_eq!(user.run("--sandbox --json status").ok().fields(&["state"]), ["published"; 36]);
    for system in ["ru", "kz", "uz", "asl"] {
        let card =
            user.run(&format!("--sandbox --json product get 4609999000013 --from {system}")).ok();
        assert_eq!(card.fields(&["gtin", "status"]), [format!("{GTIN} published")], "{system}");
    }
    user.run("--sandbox product get 96385074 --from ru")
        .exits(1)
        .says("kmt has no card of 00000096385074");
    assert_eq!(user.run("--sandbox --json product list --from uz").ok().json().len(), 12);
    user.run("--sandbox plan --from sfera --to ru")
        .ok()
        .says("Plan: 4 create. Nothing was written.");
}

#[test]
fn the_sample_gets_its_ntins_in_the_national_catalog() {
    let user = User::new();
    let publish = "--sandbox --json publish products.csv --to ru,natcat,uz";
    let first = user.run(&format!("{publish} --wait")).ok();
    assert_eq!(first.fields(&["action", "state"]), ["create published"; 36]);
    let second = user.run(publish).ok();
    assert_eq!(second.fields(&["action", "state", "problems"]), ["unchanged published []"; 36]);
    assert_eq!(second.fields(&["ntin"]), first.fields(&["ntin"]));

    let ntin = first.json()[1]["ntin"].as_str().unwrap().to_owned();
    user.run("--sandbox status").ok().says(&ntin);
    user.run(&format!("--sandbox product get {GTIN} --from natcat")).ok().says(&ntin);
}

#[test]
fn the_sample_in_the_package_is_the_workspaces_fixture() {
    let user = User::new();
    for name in ["products.csv", "bottle.png"] {
        assert!(
            fs::read(user.path(name)).unwrap() == fs::read(fixtures_dir().join(name)).unwrap(),
            "{name}"
        );
    }
    user.write("products.csv", "mine");
    user.run("sample").exits(2).says("already there");
}

#[test]
fn a_bad_row_is_named_and_noted_on_its_cell_while_the_rest_go_on() {
    let mut user = User::new();
    let kmt = user.kmt();
    user.few(3);
    user.write(
        "few.csv",
        user.read("few.csv")
            .replacen("Бутылка", "Бутылко", 1)
            .replace("04609999000020", "\"4,61E+12\""),
    );
    let plan = user.run("--json plan few.csv --to ru --annotate notes.xlsx").exits(1);
    assert_eq!(
        plan.fields(&["gtin", "row", "action"]),
        [&format!("{GTIN} 2 invalid"), "null 3 invalid", "04609999000037 4 create"]
    );
    assert_eq!(plan.json()[0]["problems"][0]["column"], "Тип упаковки");
    assert_eq!(user.run("--json plan notes.xlsx --to ru").exits(1).json(), plan.json());

    user.run("publish few.csv --to ru --wait").exits(1).says(
        "row 2, column \"Тип упаковки\": \"Бутылко\" is not in the list; did you mean \"БУТЫЛКА\"?",
    );
    assert_eq!(kmt.state().card_count(), 1);
}

#[test]
fn waiting_is_no_failure_and_says_what_for() {
    let mut user = User::new();
    let kmt = user.kmt();
    user.set("KMT_SIGNER", "none");
    user.few(1);
    kmt.state().set_delays(Duration::ZERO, Duration::from_secs(3600));
    user.run("publish few.csv --to ru")
        .ok()
        .says("Cards: 1 moderation.\nSome cards are on their way");
    kmt.advance(Duration::from_secs(7200));
    user.run("status").ok().says("Cards: 1 awaiting signature.");
    user.run("publish few.csv --to ru --wait")
        .ok()
        .says("wait for a signature: set MARKIROVKA_KMT_SIGNER");
}

#[test]
fn a_filled_template_publishes_as_it_is() {
    let user = User::new();
    user.run("--sandbox template --tnved 2203000100 --to ru,kz,uz -o beer.xlsx").ok();
    let headings = calamine::open_workbook_auto(user.path("beer.xlsx"))
        .unwrap()
        .worksheet_range_at(0)
        .unwrap()
        .unwrap()
        .headers()
        .unwrap();
    let values = [
        ("gtin", GTIN),
        ("name:uz", "Pivo"),
        ("name", "Пиво"),
        ("brand", "Пристань"),
        ("tnved", "2203000100"),
        ("country", "Россия"),
        ("Заявленный объем", "450"),
        ("Состав:uz", "Suv"),
        ("Состав", "Вода"),
        ("Тип упаковки", "БУТЫЛКА"),
        ("Крепость", "4,6"),
        ("nkt:kpved", "11.05.10"),
        ("rmt:front_side", "bottle.png"),
    ];
    let value = |heading: &String| {
        let value =
            values.iter().find(|(start, _)| heading.starts_with(start)).map(|(_, value)| *value);
        if heading.contains(" * (") {
            value.unwrap_or_else(|| panic!("{heading} is mandatory"))
        } else {
            ""
        }
    };
    assert_eq!(
        headings.iter().filter(|heading| heading.starts_with("Крепость")).collect::<Vec<_>>(),
        ["Крепость [%] * (kmt, nkt, rmt)"]
    );
    let mut filled = rust_xlsxwriter::Workbook::new();
    filled
        .add_worksheet()
        .write_row(0, 0, &headings)
        .unwrap()
        .write_row(1, 0, headings.iter().map(value))
        .unwrap();
    filled.save(user.path("filled.xlsx")).unwrap();
    let run = user.run("--sandbox --json publish filled.xlsx --to ru,kz,uz --wait").ok();
    assert_eq!(run.fields(&["state", "problems"]), ["published []"; 3]);

    user.run("--sandbox template --tnved 2202991900 --to uz -o t.xlsx")
        .exits(1)
        .says("--with rmt:")
        .says("category_020");
    user.run(
        "--sandbox template --tnved 2202991900 --to uz --with rmt:category=category_020 -o t.xlsx",
    )
    .ok();
}

#[test]
fn an_export_makes_no_request_and_plans_as_unchanged() {
    let mut user = User::new();
    let kmt = user.kmt();
    user.write("products.csv", user.read("products.csv").replace("Кедровый ключ,22", "=1+1,22"));
    user.run("publish products.csv --to ru --wait").ok();
    user.run("export --from ru").exits(2).says("markirovka sync --from kmt");
    assert_eq!(user.run("--json sync --from ru").ok().fields(&["total", "changed"]), ["12 12"]);

    kmt.clear_requests();
    assert_eq!(user.run("export --from ru").ok().fields(&["status"]), ["published"; 12]);
    for file in ["cards.jsonl", "cards.csv", "cards.xlsx"] {
        user.run(&format!("export --from ru -o {file}")).ok().says("cards: 12");
    }
    assert_eq!((kmt.requests().len(), user.read("cards.jsonl").lines().count()), (0, 12));
    assert!(user.read("cards.csv").contains("\"'=1+1\""));
    for file in ["cards.csv", "cards.xlsx"] {
        user.run(&format!("plan {file} --to ru")).ok().says("Plan: 12 unchanged.");
    }
}

#[test]
fn a_name_is_shown_under_its_russian_column_wherever_that_stands() {
    let user = User::new();
    user.write("names.csv", format!("gtin,name:en,name,tnved\n{}, Water,,2201101100", crate::GTIN));
    user.run("--sandbox plan names.csv --to ru").exits(1).says("column \"name\":");
}
