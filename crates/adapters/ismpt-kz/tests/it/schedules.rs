//! Seeded runs of statements whose requests or replies are lost, on a service that lags.

use std::time::Duration;

use chrono::Utc;
use markirovka_core::{Circulation, ErrorKind, Standing, Statement, Step};
use markirovka_sandbox::{Fault, ismpt::NEVER};
use proptest::prelude::*;

use crate::support::{Rig, from_russia, of, statement};

const LAG: Duration = Duration::from_secs(20);

#[derive(Debug, Clone, Copy)]
enum Loss {
    Request,
    Reply,
    ReplyAndSearch,
}

/// Loses the first attempt, and checks that the search and the codes tell what became of it.
async fn file_with(rig: &Rig, statement: &Statement, loss: Loss) {
    assert_eq!(rig.standing(statement).await, Standing::Ready);
    let search_lag = if matches!(loss, Loss::ReplyAndSearch) { NEVER } else { LAG };
    rig.server.state().set_document_search_lag(search_lag);
    let since = Utc::now();
    rig.server.script(match loss {
        Loss::Request => Fault::drop_request(),
        _ => Fault::drop_reply(),
    });
    let lost = rig.ismpt.file(statement, None).await.unwrap_err();
    assert_eq!(lost.kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(rig.standing(statement).await, Standing::Ready);

    rig.server.advance(LAG);
    let found = rig.ismpt.find_statements(statement, since).await.unwrap();
    assert_eq!(found.len(), usize::from(matches!(loss, Loss::Reply)));
    if matches!(loss, Loss::Request) {
        assert_eq!(rig.standing(statement).await, Standing::Ready);
        rig.ismpt.file(statement, None).await.unwrap();
        rig.server.advance(LAG);
    }
    assert_eq!(rig.standing(statement).await, Standing::Done);
    let (_, last) = rig.facts(&statement.codes[0]).await.history.pop().unwrap();
    assert_eq!(last.as_str(), rig.server.state().documents().pop().unwrap().id);
}

async fn walk(losses: [Loss; 5]) {
    let rig = Rig::start().await;
    let package = [rig.pack(1, &rig.at_the_border(2).await).await];
    let loose = rig.in_circulation(1).await;
    rig.server.state().set_effect_lag(LAG);
    let mut write_off = statement(Step::Withdrawn, &loose).reason("loss");
    write_off.write_off = true;
    let road = [
        from_russia(&package),
        statement(Step::Exported, &package).country(of("UZ")),
        statement(Step::Returned, &package),
        statement(Step::Unpacked, &package),
        write_off,
    ];
    let filed = rig.server.state().documents().len();
    for (statement, loss) in road.iter().zip(losses) {
        file_with(&rig, statement, loss).await;
    }
    assert_eq!(rig.server.state().documents().len(), filed + road.len());
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(12))]

    #[test]
    fn a_lost_statement_is_told_from_one_that_arrived(
        losses in prop::array::uniform5(
            prop::sample::select(&[Loss::Request, Loss::Reply, Loss::ReplyAndSearch][..])
        )
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(walk(losses));
    }
}
