//! The commands of the README and of the Russian quickstart, as they stand there.

use std::fs;

use crate::{User, russia::in_shell};

const README: &str = include_str!("../../../../README.md");
const QUICKSTART: &str = include_str!("../../../../docs/quickstart.ru.md");

fn commands(page: &str) -> impl Iterator<Item = &str> {
    page.split("```sh").skip(1).flat_map(|block| block.split("```").next().unwrap().lines())
}

#[test]
fn the_readme_goes_from_a_workbook_to_circulation() {
    let user = User::new();
    fs::create_dir(user.path("fixtures")).unwrap();
    user.write("fixtures/clothes.xlsx", include_bytes!("../../../../fixtures/clothes.xlsx"));
    let lines: Vec<_> =
        commands(README).filter_map(|it| it.strip_prefix("cargo run -- ")).collect();
    for line in &lines {
        user.run(line).ok();
    }
    assert_eq!(user.run("--sandbox --json codes jobs").fields(&["in_circulation"]), ["100"]);
    let documents = user.run("--sandbox --json codes documents");
    assert_eq!(documents.fields(&["kind", "job"]), ["imported shirts-2027-05-04"]);
    let again = user.run(&format!("--json {}", lines[0])).ok();
    assert_eq!(again.fields(&["action", "state"]), ["unchanged published"; 6]);
}

#[test]
fn each_step_of_the_quickstart_works_in_the_sandbox() {
    let user = User::new();
    for line in commands(QUICKSTART).filter_map(|it| it.strip_prefix("markirovka ")) {
        let line = line.trim_start_matches("--sandbox ");
        in_shell(&user, &format!("markirovka --sandbox {line}")).ok();
        if line.starts_with("template") {
            // In place of a person who fills the template in.
            user.run("--sandbox sync --from ru").ok();
            user.run("--sandbox export --from ru -o вода.xlsx").ok();
        }
    }
    assert_eq!(user.run("--sandbox --json codes jobs").fields(&["in_circulation"]), ["100"]);
}
