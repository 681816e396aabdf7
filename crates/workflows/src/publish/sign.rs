//! Signing, and taking in what the catalog says after a write or a signature.

use chrono::Utc;
use markirovka_core::{ErrorKind, Result, Stage};

use super::{
    State,
    judge::told,
    look::Seen,
    run::{Pass, Run, WINDOW},
};
use crate::fit::Places;

impl Run<'_> {
    pub(super) async fn sign(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        let (positions, tracked): (Vec<_>, Vec<_>) =
            std::mem::take(&mut pass.to_sign).into_iter().unzip();
        let Some(signer) = self.target.signer.as_deref() else { return Ok(()) };
        if positions.is_empty() || self.mode == super::Mode::Plan {
            return Ok(());
        }
        self.report("signing", 0, positions.len());
        let answers = self.target.sink.sign(&tracked, signer).await;
        let answers =
            match answers.and_then(|answers| self.target.one_each(positions.len(), answers)) {
                // A signer's fault is never retried: a wrong PIN locks a token.
                Err(error) if error.kind() != ErrorKind::OutcomeUnknown => return Err(error),
                answers => answers,
            };
        let mut answers = answers.map(Vec::into_iter);
        for window in positions.chunks(WINDOW) {
            // Ask first: a card that was signed after all has not failed.
            let mut all = self.read_journal(pass, window).await?;
            self.poll(all.iter_mut().collect()).await?;
            for entry in all.iter_mut().filter_map(|seen| seen.entry.as_mut()) {
                entry.sent_at = Utc::now();
                entry.is_changed = true;
            }
            let mut unfinished: Vec<_> = all.iter_mut().filter(|seen| !is_finished(seen)).collect();
            self.read_wanted(pass, &mut unfinished).await?;
            self.take_progress(pass, &mut all).await?;
            for seen in &all {
                let answer = answers.as_mut().map(|answers| answers.next().unwrap_or_default());
                pass.to_sign.remove(&seen.at);
                let places = self.places_of(seen);
                let Some(item) = self.items.get_mut(seen.at) else { continue };
                let state = State::AwaitingSignature;
                if seen.progress.as_ref().is_none_or(|it| State::of(it.stage) != state) {
                    continue;
                }
                match answer {
                    Ok(problems) if !problems.is_empty() => item.show(state, problems, &places),
                    Ok(_) => {
                        let cause = "the catalog took the signature, and still asks for one";
                        item.note_lost_reply(state, cause.to_owned());
                    }
                    Err(error) => item.note_lost_reply(state, error.to_string()),
                }
            }
        }
        Ok(())
    }

    /// Shows and stores where these items stand, and notes what the pass has left to do for them.
    pub(super) async fn take_progress(
        &mut self,
        pass: &mut Pass<'_>,
        all: &mut [Seen],
    ) -> Result<()> {
        for seen in all.iter() {
            let progress = seen.progress.as_ref();
            let state = match (&seen.entry, progress) {
                (Some(entry), _) => entry.state,
                (None, Some(progress)) => State::of_write(progress.stage),
                (None, None) => continue,
            };
            // `Absent` is a write that the catalog dropped.
            if state == State::Absent || seen.entry.as_ref().is_some_and(|it| it.needs_the_card()) {
                pass.to_revisit.push(seen.at);
                continue;
            }
            let problems = told(state, progress, seen.entry.as_ref(), seen.wanted.as_ref());
            let places = if problems.is_empty() { Places::default() } else { self.places_of(seen) };
            let Some(item) = self.items.get_mut(seen.at) else { continue };
            if let (Some(line), Some(progress)) = (&mut item.line, progress) {
                line.ntin = progress.ntin.or(line.ntin);
                line.readiness = progress.readiness.or(line.readiness);
            }
            item.show(state, problems, &places);
            item.follow(state, self.target.signer.is_some());
            if state == State::AwaitingSignature && !item.is_done() {
                pass.to_sign.insert(seen.at, seen.tracked());
            }
        }
        self.save(pass, all).await
    }

    /// Where the item's values stand in today's sheet, whose rows may have moved since the write.
    fn places_of(&self, seen: &Seen) -> Places {
        let mut places =
            seen.wanted.as_ref().map(|wanted| wanted.places.clone()).unwrap_or_default();
        places.row = self.items.get(seen.at).and_then(|item| item.line.as_ref()?.row);
        places
    }
}

/// Whether the card is published, and the catalog has nothing to say of it.
fn is_finished(seen: &Seen) -> bool {
    seen.progress.as_ref().is_some_and(|it| it.stage == Stage::Published && it.problems.is_empty())
}
