use markirovka_core::{Ntin, Stage};
use markirovka_natcat_kz::Natcat;

use crate::support::*;

/// A catalog in which another GTIN's card has the name of `water(1)`.
async fn with_look_alike(checks_drafts: bool) -> (Sandbox, Natcat, Ntin) {
    let (server, natcat) = sandbox().await;
    server.state().set_checks_drafts(checks_drafts);
    let ntin = server.state().add_foreign_card(gtin(99), &name(1)).unwrap();
    (server, natcat, ntin)
}

#[tokio::test]
async fn they_are_shown_and_nothing_moves_until_a_person_answers() {
    for checks_drafts in [false, true] {
        let (server, natcat, ntin) = with_look_alike(checks_drafts).await;
        let waiting = publish(&natcat, water(1)).await;
        assert_eq!((waiting.stage, waiting.ntin), (Stage::Decision, None));
        assert!(waiting.problems.iter().all(|problem| !problem.is_error()));
        assert_eq!(
            waiting.problems[1].message,
            format!(
                "look-alike: NTIN {ntin}, \"{}\", brand Таза бұлақ, GTIN {}, 97.2% alike",
                name(1),
                gtin(99).shortest()
            )
        );

        writes(&server);
        assert_eq!(publish(&natcat, water(1)).await, waiting);
        assert_eq!(writes(&server), [""; 0]);

        let published = publish(&natcat, with(water(1), "duplicate", "Continue")).await;
        assert_eq!(published.stage, Stage::Published);
        assert_eq!(Vec::from_iter(published.ntin), server.state().ntins(gtin(1)));
        assert_eq!(writes(&server), ["duplicate-decision"]);
    }
}

#[tokio::test]
async fn a_chosen_card_gives_its_ntin_and_is_never_edited() {
    let (server, natcat, ntin) = with_look_alike(false).await;
    publish(&natcat, water(1)).await;
    // A spreadsheet drops the leading zero.
    let linked =
        publish(&natcat, with(water(1), "duplicate", &ntin.as_str().replacen('0', "", 1))).await;
    assert_eq!((linked.stage, linked.ntin), (Stage::Published, Some(ntin)));

    writes(&server);
    let problems = refused(&natcat, with(water(1), "article", "A-1")).await;
    assert!(problems[0].contains(ntin.as_str()), "{problems:?}");
    assert_eq!(writes(&server), [""; 0]);
    assert_eq!(server.state().card_count(), 1);
}

#[tokio::test]
async fn an_answer_that_is_none_of_the_choices_is_not_sent() {
    let (server, natcat, ntin) = with_look_alike(false).await;
    publish(&natcat, water(1)).await;
    writes(&server);
    let stranger = refused(&natcat, with(water(1), "duplicate", "0200121958529")).await;
    assert!(stranger[0].ends_with(&format!("(allowed: {ntin}, continue)")), "{stranger:?}");
    let word = refused(&natcat, with(water(1), "duplicate", "да")).await;
    assert!(word[0].starts_with(r#"column "natcat:duplicate": "да" is neither"#), "{word:?}");
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn a_rejection_because_the_card_exists_gives_that_cards_ntin() {
    let (server, natcat) = sandbox().await;
    server.state().set_delays(HOUR);
    let item = accepted(&natcat, water(1)).await;
    let ntin = server.state().add_foreign_card(gtin(1), &name(1));
    server.advance(HOUR);
    let linked = progress(&natcat, &item).await;
    assert_eq!((linked.stage, linked.ntin), (Stage::Published, ntin));
    assert_eq!(server.state().request_status(gtin(1)), Some("rejected"));
}
