use markirovka_core::{Error, Gtin, Ntin, Problem, Readiness, Stage};
use serde::{Deserialize, Serialize};

use super::Change;

/// What a run of [`Publisher`](crate::Publisher) found and did.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Outcome {
    /// One line for each product and target, in the order of the sheet.
    pub lines: Vec<Line>,
    /// Remarks on the sheet as a whole, such as a column that no target knows.
    pub warnings: Vec<Problem>,
    /// For each target that had to stop, why. Products that it never looked at have no line.
    pub failures: Vec<Error>,
    /// The GTINs that were issued, now or earlier, for rows that have none, each with its row.
    pub issued: Vec<(usize, Gtin)>,
}

impl Outcome {
    /// Whether everything is done or rightly waiting.
    pub fn is_success(&self) -> bool {
        self.failures.is_empty() && !self.lines.iter().any(Line::has_failed)
    }
}

/// One product in one target.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// The product. `None` for a row whose GTIN cannot be used, or is still to be issued.
    pub gtin: Option<Gtin>,
    /// The sheet's row.
    pub row: Option<usize>,
    /// The product's name.
    pub name: Option<String>,
    /// The target's short name.
    pub target: String,
    /// What the description calls for.
    pub action: Action,
    /// Where the card stands.
    pub state: State,
    /// The headings of the fields that differ from the card.
    pub changes: Vec<String>,
    /// Why it is invalid or rejected, and warnings.
    pub problems: Vec<Problem>,
    /// Old and new of each field that differs. A plan also has the values of a new card.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Change>,
    /// The national number that the catalog gave the product.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ntin: Option<Ntin>,
    /// Whether the card is ready for codes and for circulation, where the catalog says.
    #[serde(rename = "ready", skip_serializing_if = "Option::is_none")]
    pub readiness: Option<Readiness>,
}

impl Line {
    /// Whether it needs a person to mend something.
    pub fn has_failed(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }

    /// A line of which nothing is known yet.
    pub(super) fn new(target: &str, row: Option<usize>) -> Self {
        Self {
            gtin: None,
            row,
            name: None,
            target: target.to_owned(),
            action: Action::Invalid,
            state: State::Absent,
            changes: Vec::new(),
            problems: Vec::new(),
            values: Vec::new(),
            ntin: None,
            readiness: None,
        }
    }

    /// The line of a row that never became a product.
    pub(super) fn refused(target: &str, problem: &Problem) -> Self {
        Self { problems: vec![problem.clone()], ..Self::new(target, problem.row) }
    }
}

/// What a description calls for in a target.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    /// A new card.
    Create,
    /// A change to the card that is there.
    Update,
    /// Nothing: the card already says the same.
    Unchanged,
    /// Nothing can be sent: see the problems.
    Invalid,
}

impl Action {
    /// The word for it in `--json` output.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Create => "create",
            Self::Update => "update",
            Self::Unchanged => "unchanged",
            Self::Invalid => "invalid",
        }
    }
}

/// Where a card stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// The catalog has no such card.
    Absent,
    /// A write may have been sent, and is not seen yet. It is not sent again until it has had time
    /// to show.
    Unconfirmed,
    /// The catalog is applying the write.
    Processing,
    /// The card is a draft.
    Draft,
    /// It waits for a moderator.
    Moderation,
    /// It waits for a signature.
    AwaitingSignature,
    /// It is in force.
    Published,
    /// The catalog or its moderator refused it.
    Rejected,
    /// It waits for a person's decision, which its problems ask for.
    AwaitingDecision,
}

impl State {
    /// The word for it in `--json` output.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Absent => "absent",
            Self::Unconfirmed => "unconfirmed",
            Self::Processing => "processing",
            Self::Draft => "draft",
            Self::Moderation => "moderation",
            Self::AwaitingSignature => "awaiting_signature",
            Self::Published => "published",
            Self::Rejected => "rejected",
            Self::AwaitingDecision => "awaiting_decision",
        }
    }

    /// Whether the card is on its way: neither absent, published nor rejected.
    pub fn is_in_flight(self) -> bool {
        !matches!(self, Self::Absent | Self::Published | Self::Rejected)
    }

    /// A write that was accepted but is not seen is only unconfirmed.
    pub(super) fn of_write(stage: Stage) -> Self {
        if stage == Stage::Absent { Self::Unconfirmed } else { Self::of(stage) }
    }

    pub(super) fn of(stage: Stage) -> Self {
        match stage {
            Stage::Absent | Stage::Dropped => Self::Absent,
            Stage::Decision => Self::AwaitingDecision,
            Stage::Draft => Self::Draft,
            Stage::Moderation => Self::Moderation,
            Stage::Signature => Self::AwaitingSignature,
            Stage::Published => Self::Published,
            Stage::Rejected => Self::Rejected,
            _ => Self::Processing,
        }
    }
}
