use crate::{GTIN, User};

fn with_codes(quantity: u32) -> User {
    let user = User::new();
    let codes: Vec<_> = (0..quantity)
        .map(|number| format!("01{GTIN}215aB3dE6gH9{number:03}\u{1d}93Xy7z"))
        .collect();
    user.write("bought.txt", codes.join("\n"));
    user.run("codes add bought.txt --system uz --group water --ref b").ok();
    user
}

fn unused(user: &User) -> Vec<String> {
    user.run("--json codes stock").ok().fields(&["unused"])
}

#[test]
fn a_preview_and_a_label_that_does_not_fit_take_no_codes() {
    let user = with_codes(5);
    let take = format!("codes take --gtin {GTIN} --label goods --data products.csv -o a.svg");
    user.run(&format!("{take} --preview")).ok();
    assert!(user.read("a.svg").contains("Кедровый"));
    user.run(&format!("{take} --job a --count 5 --size 20x15")).exits(2);
    assert_eq!(unused(&user), ["5"]);
}

#[test]
fn a_range_reprints_part_of_a_job_with_its_numbers() {
    let user = with_codes(5);
    user.run(&format!("codes take --gtin {GTIN} --job a --count 5 -o a.txt")).ok();
    user.run("codes take --job a --range 4-4 --label goods --data products.csv -o a.svg").ok();
    let label = user.read("a.svg");
    assert!(label.contains(">5aB3dE6gH9003<") && label.contains(">№ 4<"), "{label}");
}

#[test]
fn no_sscc_is_given_out_twice_and_a_reprint_has_the_same_ones() {
    let user = with_codes(10);
    let boxes = |job: &str| {
        let flags =
            "--count 5 --label box --per-box 2 --gs1-prefix 4609999 --data products.csv -o a.pdf";
        let run = user.run(&format!("--json codes take --gtin {GTIN} --job {job} {flags}")).ok();
        run.json()[0]["boxes"].as_array().unwrap().clone()
    };
    let (first, second) = (boxes("a"), boxes("b"));
    assert_eq!((first.len(), second.len()), (3, 3));
    assert!(first.iter().all(|sscc| !second.contains(sscc)));
    assert_eq!(boxes("a"), first);
}

#[test]
fn a_reprint_of_boxes_under_another_prefix_says_that_it_keeps_the_first() {
    let user = with_codes(4);
    let take = format!(
        "codes take --gtin {GTIN} --job a --count 4 --label box --per-box 2 --data products.csv -o a.pdf"
    );
    user.run(&format!("{take} --gs1-prefix 4609999")).ok();
    user.run(&format!("{take} --gs1-prefix 4608888")).ok().says("SSCCs of their first print");
}

#[test]
fn the_files_of_a_range_are_named_by_their_running_numbers() {
    let user = with_codes(5);
    user.run(&format!("codes take --gtin {GTIN} --job a --count 5 --range 4-5 -o a.svg")).ok();
    assert!(user.read("a.svg/0000004.svg").contains("5aB3dE6gH9003"));
}

/// A design with nothing but `text`.
fn preview_of(user: &User, text: &str, more: &str) -> crate::Run {
    let part = format!("x = 1, y = 1, width = 90, height = 20, text = '{text}'{more}");
    user.write("own.toml", format!("width = 100\nheight = 30\ntext = [{{ {part} }}]"));
    user.run(&format!("--sandbox codes take --gtin {GTIN} --label own.toml --preview -o a.svg"))
}

#[test]
fn a_name_in_another_language_comes_from_the_catalog_that_keeps_it() {
    let user = User::new();
    user.run("--sandbox publish products.csv --to ru,natcat,kz,uz").ok();
    preview_of(&user, "{name:kk} {Состав:uz}", "").ok();
    let label = user.read("a.svg");
    assert!(label.contains("газдалмаған") && label.contains("Tabiiy"), "{label}");
}

#[test]
fn a_text_that_cannot_be_printed_is_refused_with_its_place() {
    let user = User::new();
    preview_of(&user, "茶", "").exits(2).says("the design's text: the label's font has no");
    preview_of(&user, "Чай", ", size = 0").exits(2).says("a text has a size of 0");

    user.write("tea.csv", format!("gtin,name\n{GTIN},Чай 茶"));
    user.run(&format!("codes take --gtin {GTIN} --label goods --data tea.csv --preview -o a.svg"))
        .exits(2)
        .says(&format!("{{name}} of {GTIN}"));
}
