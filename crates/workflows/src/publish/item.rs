//! One product's way through a run. Its phase changes in this file only.

use markirovka_core::{Gtin, Problem};

use super::{Action, Line, State, input::Listed};
use crate::fit::Places;

/// How many replies of one card may be lost before a run gives up on it.
const LOST_REPLIES: u32 = 5;

pub(super) struct Item {
    pub(super) listed: Listed,
    /// `None` until the catalog has been looked at.
    pub(super) line: Option<Line>,
    phase: Phase,
}

#[derive(Debug, Clone)]
enum Phase {
    /// The catalog holds no write of this run, as far as is known.
    Unsent(Setbacks),
    /// The catalog has answered a write of this run, so the run makes no other.
    Sent(Setbacks),
    /// Nothing more can be done in this run.
    Done,
}

#[derive(Debug, Clone, Default)]
struct Setbacks {
    lost_replies: u32,
    drops: usize,
    /// The warning about the last lost reply. It is withdrawn once that write's fate is known.
    warning: Option<Box<Problem>>,
}

impl Item {
    pub(super) fn new(listed: Listed) -> Self {
        Self { listed, line: None, phase: Phase::Unsent(Setbacks::default()) }
    }

    pub(super) fn gtin(&self) -> Gtin {
        self.listed.gtin
    }

    pub(super) fn state(&self) -> Option<State> {
        self.line.as_ref().map(|line| line.state)
    }

    pub(super) fn is_sent(&self) -> bool {
        matches!(self.phase, Phase::Sent(_))
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Puts `state` on the line.
    pub(super) fn show_state(&mut self, state: State) {
        self.show_located(state, []);
    }

    /// Puts `state` and `problems` on the line. An error ends the item.
    pub(super) fn show(&mut self, state: State, problems: Vec<Problem>, places: &Places) {
        self.show_located(state, problems.into_iter().map(|problem| places.locate(problem)));
    }

    fn show_located(&mut self, state: State, problems: impl IntoIterator<Item = Problem>) {
        let Some(line) = &mut self.line else { return };
        line.state = state;
        if !matches!(state, State::Unconfirmed | State::AwaitingSignature)
            && let Phase::Unsent(setbacks) | Phase::Sent(setbacks) = &mut self.phase
            && let Some(warning) = setbacks.warning.take()
        {
            line.problems.retain(|problem| *problem != *warning);
        }
        for problem in problems {
            if !line.problems.contains(&problem) {
                line.problems.push(problem);
            }
        }
        if line.has_failed() {
            self.phase = Phase::Done;
        }
    }

    /// A problem of the whole card is placed at its row in today's sheet.
    fn at_row(&self, mut problem: Problem) -> Problem {
        problem.row = self.line.as_ref().and_then(|line| line.row);
        problem
    }

    /// Ends the item as one of which nothing is sent.
    pub(super) fn refuse(&mut self, problems: Vec<Problem>, places: &Places) {
        let Some(line) = &mut self.line else { return };
        line.action = Action::Invalid;
        if line.changes.is_empty() {
            line.values.clear();
        }
        let state = line.state;
        self.show(state, problems, places);
        self.finish();
    }

    pub(super) fn finish(&mut self) {
        self.phase = Phase::Done;
    }

    /// The catalog accepted or refused a write.
    pub(super) fn note_answer(&mut self) {
        if let Phase::Unsent(setbacks) = &mut self.phase {
            self.phase = Phase::Sent(std::mem::take(setbacks));
        }
    }

    /// The catalog dropped a write for another card's fault. It is sent again, up to `limit` times.
    pub(super) fn note_dropped(&mut self, limit: usize) {
        let (Phase::Unsent(setbacks) | Phase::Sent(setbacks)) = &mut self.phase else { return };
        let mut setbacks = std::mem::take(setbacks);
        setbacks.drops += 1;
        let is_hopeless = setbacks.drops > limit;
        self.phase = Phase::Unsent(setbacks);
        if is_hopeless {
            let message = "the catalog keeps dropping this card's feed, and names no fault in it";
            let state = self.state().unwrap_or(State::Absent);
            self.show_located(state, [self.at_row(Problem::error(message))]);
        }
    }

    /// A write or a signature got no reply.
    pub(super) fn note_lost_reply(&mut self, state: State, cause: String) {
        let (warning, error) =
            (self.at_row(Problem::warning(&cause)), self.at_row(Problem::error(cause)));
        let (Phase::Unsent(setbacks) | Phase::Sent(setbacks)) = &mut self.phase else { return };
        setbacks.lost_replies += 1;
        let problem = if setbacks.lost_replies < LOST_REPLIES { warning } else { error };
        let earlier = setbacks.warning.replace(Box::new(problem.clone()));
        if let (Some(earlier), Some(line)) = (earlier, &mut self.line) {
            line.problems.retain(|problem| *problem != *earlier);
        }
        self.show_located(state, [problem]);
    }

    /// The card is at `state` and is what was asked for. Ends the item if nothing is left to wait for.
    pub(super) fn follow(&mut self, state: State, can_sign: bool) {
        match state {
            State::Draft | State::Absent if self.is_sent() => {
                let message = "the catalog took the card, but has not sent it on";
                self.show_located(state, [self.at_row(Problem::error(message))]);
            }
            State::AwaitingSignature if !can_sign => self.finish(),
            State::Published | State::Rejected | State::AwaitingDecision => self.finish(),
            _ => {}
        }
    }
}
