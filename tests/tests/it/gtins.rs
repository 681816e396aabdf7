//! GTINs that the catalog issues for rows that have none.

use markirovka::{
    FeedSink, Gtin,
    sheets::Sheet,
    workflows::{Action, Mode, Outcome, State},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{KmtRig, Place};

use crate::{
    clothes::{HEADER, shirt},
    publish::{problems, standings},
};

fn row(name: &str, size: &str) -> String {
    shirt("", name, &format!("{size} [МЕЖДУНАРОДНЫЙ]"))
}

async fn run(kmt: &KmtRig, place: &Place, rows: &[String], mode: Mode) -> Outcome {
    let sheet = Sheet::from_bytes(format!("{HEADER}\n{}", rows.join("\n")).as_bytes()).unwrap();
    let publisher = place.publisher([kmt.target()]).await.issue_gtins(true);
    publisher.run(&sheet.product_rows(), mode).await.unwrap()
}

fn gtins(outcome: &Outcome) -> Vec<Gtin> {
    outcome.issued.iter().map(|(_, gtin)| *gtin).collect()
}

async fn used_up(kmt: &KmtRig) -> usize {
    kmt.client.issued_gtins().await.unwrap().len()
}

crate::on_both_engines!(a_row_keeps_its_gtin_when_the_sheet_is_sorted_and_edited);

async fn a_row_keeps_its_gtin_when_the_sheet_is_sorted_and_edited(place: &Place) {
    let kmt = KmtRig::start().await;
    let rows = [row("Футболка", "S"), row("Футболка", "M")];
    let plan = run(&kmt, place, &rows, Mode::Plan).await;
    assert_eq!(
        (standings(&plan), used_up(&kmt).await),
        (vec![(Action::Create, State::Absent); 2], 0)
    );
    let first = gtins(&run(&kmt, place, &rows, Mode::PublishAndWait).await);

    let edited =
        [row("Футболка белая", "M"), row("Футболка", "L"), rows[0].replace("хлопок", "лён")];
    let second = run(&kmt, place, &edited, Mode::PublishAndWait).await;
    let actions: Vec<_> = second.lines.iter().map(|line| line.action).collect();
    assert_eq!(actions, [Action::Update, Action::Create, Action::Update], "{second:#?}");
    assert_eq!([gtins(&second)[2], gtins(&second)[0]], *first);
    assert_eq!((used_up(&kmt).await, kmt.server.state().card_count()), (3, 3));
}

#[tokio::test]
async fn a_lost_reply_uses_up_no_further_gtin() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    // The first request only lists the GTINs that were issued before.
    kmt.server.script(Fault::drop_reply().on("GET", "/generate-gtins").after(1));
    let outcome =
        run(&kmt, &place, &[row("Футболка", "S"), row("Футболка", "M")], Mode::PublishAndWait)
            .await;
    assert_eq!(standings(&outcome), [(Action::Create, State::Published); 2]);
    assert_eq!((kmt.server.clear_faults(), used_up(&kmt).await), (0, 2));
}

#[tokio::test]
async fn twins_faulty_rows_and_doubtful_edits_get_no_gtin() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let faulty = row("Майка", "L").replace("мужской", "кошачий");
    let rows = [row("Футболка", "S"), row("Футболка", "S"), faulty, row("Футболка", "M")];
    let outcome = run(&kmt, &place, &rows, Mode::PublishAndWait).await;
    let said = problems(&outcome);
    assert!(
        said[0].contains("cannot be told apart from row 3") && said[2].contains("кошачий"),
        "{said:#?}"
    );
    assert_eq!(used_up(&kmt).await, 1);

    let resized = row("Футболка", "XL");
    let said = problems(&run(&kmt, &place, std::slice::from_ref(&resized), Mode::Publish).await);
    assert!(
        said[0].contains(&format!("may be an edit of the row that got {}", gtins(&outcome)[0])),
        "{said:#?}"
    );
    for action in [Action::Create, Action::Unchanged] {
        let declared = run(&kmt, &place, &[format!("new{resized}")], Mode::PublishAndWait).await;
        assert_eq!(
            (standings(&declared), used_up(&kmt).await),
            (vec![(action, State::Published)], 2)
        );
    }
}

#[tokio::test]
async fn a_size_that_is_corrected_in_the_name_too_gets_no_second_gtin() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let first = run(&kmt, &place, &[row("Футболка XL", "XL")], Mode::PublishAndWait).await;
    let said = problems(&run(&kmt, &place, &[row("Футболка L", "L")], Mode::Publish).await);
    let doubt = format!("may be an edit of the row that got {}", gtins(&first)[0]);
    assert!(said[0].contains(&doubt), "{said:#?}");
    assert_eq!(used_up(&kmt).await, 1);
}
