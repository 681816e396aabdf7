//! Whether a card is written now. This is where a doubled write is prevented, so it does no I/O.

use super::State;

/// All that the decision rests on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Facts {
    /// Where the catalog says that the card stands, or its last write if that is followed.
    pub(super) state: State,
    pub(super) card_exists: bool,
    /// The card differs from the description.
    pub(super) differs: bool,
    /// The card is an unfinished edit that this store did not make.
    pub(super) is_foreign_edit: bool,
    /// The description answers a question of the catalog.
    pub(super) has_answer: bool,
    /// The journal's last write, if there is one.
    pub(super) last: Option<LastWrite>,
    /// This run has already had a write of this card answered.
    pub(super) written: bool,
    pub(super) resend_rejected: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct LastWrite {
    pub(super) state: State,
    /// It asked for what the description asks for now.
    pub(super) is_same: bool,
    /// It is too recent for its absence to prove anything.
    pub(super) is_recent: bool,
    /// It was to change every field that still differs, and changed none of them.
    pub(super) had_no_effect: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// Create, update or finish the card.
    Write,
    /// The card is, or is becoming, what the description asks for: follow it and sign it.
    Follow(State),
    /// Something else is under way. Look again later, and do not sign meanwhile.
    Hold(State),
    /// Only a person can take it further.
    Stop(Obstacle),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// Sending the card on or signing it would publish someone else's unfinished work.
    ForeignEdit,
    /// The same update would be applied with the same result, for ever.
    UpdateHadNoEffect,
    /// The card waits for a signature, and is not what this run wrote.
    NotWhatWasSent,
}

pub(super) fn decide(facts: Facts) -> Step {
    let Facts { state, card_exists, differs, last, written, resend_rejected, .. } = facts;
    let is_reached = card_exists && !differs;
    let is_ours = last.is_some_and(|last| last.is_same);
    let last_state = last.map(|last| last.state);
    let is_on_its_way = matches!(state, State::Moderation | State::AwaitingSignature);

    let is_unsettled = last.is_some_and(|last| last.state == State::Unconfirmed && last.is_recent);

    if state == State::Processing {
        return Step::Hold(state);
    }
    if facts.is_foreign_edit {
        return if is_unsettled {
            Step::Hold(State::Unconfirmed)
        } else {
            Step::Stop(Obstacle::ForeignEdit)
        };
    }
    if is_reached && (is_on_its_way || state == State::Published) {
        return Step::Follow(state);
    }
    if is_unsettled {
        return Step::Hold(State::Unconfirmed);
    }
    if state == State::AwaitingDecision {
        let has_news = facts.has_answer || (differs && !is_ours);
        return if has_news && !written { Step::Write } else { Step::Follow(state) };
    }
    if let Some(last) = last
        && is_ours
        && last.had_no_effect
        && last.state == State::Published
        && state == State::Published
    {
        if last.is_recent {
            return Step::Hold(State::Processing);
        }
        if written || !resend_rejected {
            return Step::Stop(Obstacle::UpdateHadNoEffect);
        }
    }
    // While an edit is moderated, a catalog may still show the published values.
    if is_ours && is_on_its_way && last_state == Some(state) {
        return Step::Follow(state);
    }
    if state == State::Moderation || (!card_exists && is_on_its_way) {
        return Step::Hold(state);
    }
    let was_rejected = (is_ours && last_state == Some(State::Rejected))
        || (is_reached && state == State::Rejected && (is_ours || last.is_none()));
    if was_rejected && (written || !resend_rejected) {
        return Step::Follow(State::Rejected);
    }
    match state {
        _ if !written => Step::Write,
        State::AwaitingSignature => Step::Stop(Obstacle::NotWhatWasSent),
        _ => Step::Follow(state),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STATES: [State; 9] = [
        State::Absent,
        State::Unconfirmed,
        State::Processing,
        State::Draft,
        State::Moderation,
        State::AwaitingSignature,
        State::Published,
        State::Rejected,
        State::AwaitingDecision,
    ];

    /// The state space is small enough to try whole.
    fn all_facts() -> impl Iterator<Item = Facts> {
        let lasts = move || [None].into_iter().chain(STATES.map(Some));
        let pairs =
            STATES.into_iter().flat_map(move |state| lasts().map(move |last| (state, last)));
        pairs.flat_map(|(state, last)| {
            (0..512_u16).map(move |bits| {
                let bit = |n: u8| bits >> n & 1 == 1;
                Facts {
                    state,
                    card_exists: bit(0),
                    differs: bit(1),
                    is_foreign_edit: bit(6),
                    has_answer: bit(7),
                    last: last.map(|state| LastWrite {
                        state,
                        is_same: bit(2),
                        is_recent: bit(3),
                        had_no_effect: bit(8),
                    }),
                    written: bit(4),
                    resend_rejected: bit(5),
                }
            })
        })
    }

    #[test]
    fn nothing_is_written_while_another_write_may_be_under_way() {
        for facts in all_facts().filter(|facts| decide(*facts) == Step::Write) {
            assert!(!facts.written, "{facts:?}");
            assert!(!matches!(facts.state, State::Processing | State::Moderation), "{facts:?}");
            assert!(
                !facts.last.is_some_and(|l| l.state == State::Unconfirmed && l.is_recent),
                "{facts:?}"
            );
            assert!(facts.card_exists || facts.state != State::AwaitingSignature, "{facts:?}");
        }
    }

    #[test]
    fn only_what_the_description_asks_for_is_signed() {
        for facts in
            all_facts().filter(|facts| decide(*facts) == Step::Follow(State::AwaitingSignature))
        {
            let is_reached = facts.card_exists && !facts.differs;
            assert!(is_reached || facts.last.is_some_and(|last| last.is_same), "{facts:?}");
        }
    }

    #[test]
    fn a_published_card_that_is_the_same_is_left_alone() {
        for facts in all_facts().filter(|f| {
            f.state == State::Published && f.card_exists && !f.differs && !f.is_foreign_edit
        }) {
            assert_eq!(decide(facts), Step::Follow(State::Published), "{facts:?}");
        }
    }

    #[test]
    fn a_write_that_never_showed_is_sent_again_once_it_is_old() {
        let is_lost = |last: LastWrite| last.state == State::Unconfirmed && !last.is_recent;
        for facts in all_facts().filter(|facts| facts.last.is_some_and(is_lost)) {
            if facts.state == State::Absent && !facts.is_foreign_edit && !facts.written {
                assert_eq!(decide(facts), Step::Write, "{facts:?}");
            }
        }
    }

    #[test]
    fn someone_elses_edit_is_neither_written_to_nor_signed() {
        for facts in all_facts().filter(|facts| facts.is_foreign_edit) {
            assert!(matches!(decide(facts), Step::Hold(_) | Step::Stop(_)), "{facts:?}");
        }
    }
}
