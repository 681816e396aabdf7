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
