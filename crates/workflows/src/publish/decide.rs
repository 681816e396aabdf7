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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// Create, update or finish the card.
    Write,
    /// The card is, or is becoming, what the description asks for: follow it and sign it.
    Follow(State),
    /// Something else is under way. Look again later, and do not sign meanwhile.
    Hold(State),
}

pub(super) fn decide(facts: Facts) -> Step {
    let Facts { state, card_exists, differs, last, written, resend_rejected } = facts;
    let is_reached = card_exists && !differs;
    let is_ours = last.is_some_and(|last| last.is_same);
    let last_state = last.map(|last| last.state);
    let is_on_its_way = matches!(state, State::Moderation | State::AwaitingSignature);

    if is_reached && (is_on_its_way || state == State::Published) {
        return Step::Follow(state);
    }
    if state == State::Processing {
        return Step::Hold(state);
    }
    if last.is_some_and(|last| last.state == State::Unconfirmed && last.is_recent) {
        return Step::Hold(State::Unconfirmed);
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
        // The card is not what this run wrote, so it must not be signed.
        State::AwaitingSignature => Step::Hold(state),
        _ => Step::Follow(state),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STATES: [State; 8] = [
        State::Absent,
        State::Unconfirmed,
        State::Processing,
        State::Draft,
        State::Moderation,
        State::AwaitingSignature,
        State::Published,
        State::Rejected,
    ];

    /// The state space is small enough to try whole.
    fn all_facts() -> impl Iterator<Item = Facts> {
        let lasts = move || [None].into_iter().chain(STATES.map(Some));
        let pairs =
            STATES.into_iter().flat_map(move |state| lasts().map(move |last| (state, last)));
        pairs.flat_map(|(state, last)| {
            (0..64_u8).map(move |bits| {
                let bit = |n: u8| bits >> n & 1 == 1;
                Facts {
                    state,
                    card_exists: bit(0),
                    differs: bit(1),
                    last: last.map(|state| LastWrite { state, is_same: bit(2), is_recent: bit(3) }),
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
        for facts in
            all_facts().filter(|f| f.state == State::Published && f.card_exists && !f.differs)
        {
            assert_eq!(decide(facts), Step::Follow(State::Published), "{facts:?}");
        }
    }

    #[test]
    fn a_write_that_never_showed_is_sent_again_once_it_is_old() {
        let last = Some(LastWrite { state: State::Unconfirmed, is_same: true, is_recent: false });
        let (state, written, resend_rejected) = (State::Absent, false, false);
        let facts =
            Facts { state, card_exists: false, differs: true, last, written, resend_rejected };
        assert_eq!(decide(facts), Step::Write);
    }
}
