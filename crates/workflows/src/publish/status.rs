use std::collections::HashMap;

use markirovka_core::{Gtin, Product, Result, Stage};
use markirovka_store::Store;

use super::{
    Action, Line, Outcome, Publisher, State, Target, entry::Entry, judge::told, run::WINDOW,
    wanted::Wanted,
};

/// Writes nothing, so that it can run beside a publishing process.
pub(super) async fn read(publisher: &Publisher) -> Result<Outcome> {
    let journal = publisher.store.journal();
    let mut outcome = Outcome::default();
    for system in journal.systems().await? {
        let mut target = publisher.targets.iter().find(|target| target.system() == system);
        let mut after = None;
        loop {
            let mut entries: Vec<(Gtin, Entry)> =
                journal.page(&system, after, WINDOW as i64).await?;
            let Some((last, _)) = entries.last() else { break };
            after = Some(*last);
            if let Some(asked) = target
                && let Err(error) = refresh(asked, &mut entries).await
            {
                outcome.failures.push(error);
                target = None;
            }
            let gtins: Vec<_> = entries.iter().map(|(gtin, _)| *gtin).collect();
            let cards = journal.wanted_cards(&system, &gtins).await?;
            let cards: HashMap<Gtin, Wanted> = cards.into_iter().collect();
            for (gtin, entry) in entries {
                outcome.lines.push(line(&system, gtin, &entry, cards.get(&gtin)));
            }
        }
    }
    outcome.lines.sort_by_key(|line| line.gtin);
    Ok(outcome)
}

/// The cards of `gtins` as the journal has them, where the catalog took the write.
pub(crate) async fn last_published(
    store: &Store,
    system: &str,
    gtins: &[Gtin],
) -> Result<Vec<Product>> {
    let entries: Vec<(Gtin, Entry)> = store.journal().entries(system, gtins).await?;
    let is_taken = |entry: &Entry| {
        !matches!(entry.state, State::Absent | State::Unconfirmed | State::Rejected)
    };
    let taken = entries.iter().filter(|(_, entry)| is_taken(entry));
    let gtins: Vec<_> = taken.map(|(gtin, _)| *gtin).collect();
    let cards: Vec<(Gtin, Wanted)> = store.journal().wanted_cards(system, &gtins).await?;
    Ok(cards.into_iter().map(|(_, wanted)| wanted.card).collect())
}

async fn refresh(target: &Target, entries: &mut [(Gtin, Entry)]) -> Result<()> {
    let mut open: Vec<_> = entries.iter_mut().filter(|(_, entry)| is_worth_asking(entry)).collect();
    let tracked: Vec<_> =
        open.iter().map(|(gtin, entry)| Entry::tracked(Some(entry), *gtin)).collect();
    for ((_, entry), progress) in open.iter_mut().zip(target.progress_of(&tracked).await?) {
        if progress.stage != Stage::Absent || entry.state != State::Absent {
            entry.follow(&progress);
        }
    }

    // An update is not published before the card shows it.
    let is_unseen = |entry: &Entry| {
        entry.state == State::Published && entry.receipt.is_some() && entry.needs_the_card()
    };
    let unseen = entries.iter().filter(|(_, entry)| is_unseen(entry));
    let gtins: Vec<_> = unseen.map(|(gtin, _)| *gtin).collect();
    if !gtins.is_empty() {
        for card in target.sink.cards(&gtins).await? {
            if let Some((_, entry)) = entries.iter_mut().find(|(gtin, _)| *gtin == card.gtin)
                && entry.is_hidden_by(&card)
            {
                entry.set_state(State::Processing);
            }
        }
    }
    Ok(())
}

fn is_worth_asking(entry: &Entry) -> bool {
    match entry.state {
        // After an update whose reply was lost, the card's status says nothing of that update.
        State::Unconfirmed => entry.action == Action::Create,
        // The write surely failed, perhaps to a card that is there.
        State::Absent => true,
        state => state.is_in_flight(),
    }
}

fn line(system: &str, gtin: Gtin, entry: &Entry, wanted: Option<&Wanted>) -> Line {
    let problems = told(entry.state, None, Some(entry), wanted).into_iter();
    let mut places = wanted.map(|wanted| wanted.places.clone()).unwrap_or_default();
    places.row = entry.moved_to_row.or(places.row);
    Line {
        gtin: Some(gtin),
        name: wanted.and_then(|wanted| wanted.card.name()).map(Into::into),
        action: entry.action,
        state: entry.state,
        problems: problems.map(|problem| places.locate(problem)).collect(),
        ntin: entry.ntin,
        readiness: entry.readiness,
        ..Line::new(system, places.row)
    }
}
