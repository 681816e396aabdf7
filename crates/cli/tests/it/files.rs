//! A user's files are neither destroyed nor misread.

use rust_xlsxwriter::Workbook;

use crate::{GTIN, User};

#[test]
fn a_file_that_a_person_wrote_or_changed_is_kept() {
    let user = User::new();
    let template = "--sandbox template --tnved 2201101100 --to ru -o water.xlsx";
    user.write("water.xlsx", "a week's work");
    user.run(template).ok().says("water.1.xlsx");
    user.run(template).ok();
    assert!(!user.path("water.2.xlsx").exists());
    user.write("water.xlsx", "filled in");
    user.run(template).ok().says("water.2.xlsx");
    assert_eq!(
        [user.read("water.1.xlsx"), user.read("water.2.xlsx")],
        ["a week's work", "filled in"]
    );
}

#[test]
fn an_output_that_cannot_be_written_stops_the_run_before_any_request() {
    let mut user = User::new();
    let kmt = user.kmt();
    user.run("publish products.csv --to ru --annotate absent/notes.xlsx").exits(2).says("absent");
    assert!(kmt.requests().is_empty());
}

#[test]
fn an_order_refuses_a_workbook_that_shows_something_else_than_would_be_read() {
    let mut user = User::new();
    let asl = user.asl();
    let mut book = Workbook::new();
    for (name, quantity) in [("May", 900), ("June", 7)] {
        let sheet = book.add_worksheet().set_name(name).unwrap().set_active(name == "June");
        sheet.write_row(0, 0, ["gtin", "quantity"]).unwrap();
        sheet.write(1, 0, GTIN).unwrap().write(1, 1, quantity).unwrap();
    }
    book.save(user.path("order.xlsx")).unwrap();
    let order = "codes order order.xlsx --group water --ref a";
    user.run(order).exits(2).says("June").says("--sheet");
    let preview = user.run(&format!("--json {order} --sheet June --dry-run")).ok();
    assert_eq!(preview.fields(&["quantity"]), ["7"]);
    assert!(asl.state().orders().is_empty());
}

#[test]
fn a_repeated_problem_is_printed_once() {
    let user = User::new();
    let sheet = user.read("products.csv").replace(",Бутылка,", ",Бутлка,");
    user.write("typo.csv", sheet);
    let run = user.run("--sandbox plan typo.csv --to ru --problems").exits(1);
    assert_eq!(format!("{}{}", run.out, run.err).matches("Бутлка").count(), 1, "{run:#?}");
}

#[test]
fn a_command_in_the_wrong_folder_says_that_there_is_no_store() {
    let user = User::new();
    user.run("codes stock").ok().says("markirovka.db");
    assert!(!user.path("markirovka.db").exists());
}
