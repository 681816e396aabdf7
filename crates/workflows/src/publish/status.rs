use std::collections::HashMap;

use markirovka_core::{Result, Stage};

use super::{Action, Line, Outcome, Publisher, State, entry::Entry, judge::rejection};

/// Writes nothing, so that it can run beside a publishing process.
pub(super) async fn read(publisher: &Publisher) -> Result<Outcome> {
    let journal = publisher.store.journal();
    let mut outcome = Outcome::default();
    for system in journal.systems().await? {
        let entries: Vec<(_, Entry)> = journal.all(&system).await?;
        // After an update whose reply was lost, the card's status says nothing of that update.
        let can_tell =
            |entry: &Entry| entry.state != State::Unconfirmed || entry.action == Action::Create;
        // `Absent` in the journal is a write that surely failed, perhaps to a card that is there.
        let is_open = |entry: &Entry| entry.state.is_in_flight() || entry.state == State::Absent;
        let in_flight = entries.iter().filter(|(_, entry)| is_open(entry) && can_tell(entry));
        let tracked = in_flight.map(|(gtin, entry)| Entry::tracked(Some(entry), *gtin)).collect();
        let mut progress = HashMap::new();
        if let Some(target) = publisher.targets.iter().find(|target| target.system() == system) {
            match target.progress_of(tracked).await {
                Ok(found) => progress = found,
                Err(error) => outcome.failures.push(error),
            }
        }
        for (gtin, mut entry) in entries {
            if let Some(progress) = progress
                .remove(&gtin)
                .filter(|progress| progress.stage != Stage::Absent || entry.state != State::Absent)
            {
                entry.follow(progress);
            }
            let problems = if entry.state == State::Rejected {
                rejection(None, Some(&entry))
            } else {
                Vec::new()
            };
            outcome.lines.push(Line {
                gtin: Some(gtin),
                row: entry.places.row,
                name: entry.wanted.name().map(Into::into),
                target: system.clone(),
                action: entry.action,
                state: entry.state,
                changes: Vec::new(),
                problems: problems
                    .into_iter()
                    .map(|problem| entry.places.locate(problem))
                    .collect(),
            });
        }
    }
    outcome.lines.sort_by_key(|line| line.gtin);
    Ok(outcome)
}
