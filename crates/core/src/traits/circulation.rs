use async_trait::async_trait;
use chrono::{DateTime, Utc};

use crate::{
    CodeFacts, CodeOrders, CodeState, DocumentId, Ownership, ReportStatus, Result, Signer,
    Statement, Step,
};

/// A service that takes statements about goods: that they were produced, imported, exported,
/// withdrawn, returned or unpacked, or go through customs together.
///
/// The caller states facts, and the adapter chooses the operator's document. The state of the codes
/// is the truth: ask [`standing`](Self::standing) before sending again or believing a refusal.
#[async_trait]
pub trait Circulation: CodeOrders {
    /// The documents that `statement` takes, in the order in which they are filed: each within the
    /// limits, and with any step before it that the group needs. It writes nothing.
    ///
    /// Facts that are missing or at odds are `Invalid`. A step that the system lacks is
    /// `Unsupported`, with what to do instead. A statement with no codes has its facts checked too.
    async fn documents(&self, statement: &Statement) -> Result<Vec<Statement>>;

    /// Files one of those documents, signed if the service wants a signature on it. After
    /// `OutcomeUnknown`, look at the codes, and then use [`find_statements`](Self::find_statements).
    async fn file(&self, document: &Statement, signer: Option<&dyn Signer>) -> Result<DocumentId>;

    /// The documents registered since about `since` that state just this, in any state, oldest
    /// first. The adapter allows for a difference between the clocks.
    async fn find_statements(
        &self,
        document: &Statement,
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>>;

    /// Where a filed document stands. One that is too new to be found is `Processing`.
    async fn statement_status(&self, id: &DocumentId, document: &Statement)
    -> Result<ReportStatus>;

    /// How one of the statement's codes stands towards it, by what the service tells of that code.
    fn standing(&self, statement: &Statement, code: &CodeFacts) -> Standing {
        Standing::usual(statement.step, code)
    }
}

/// How a code stands towards a statement.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// The statement can be filed for it, as far as can be told.
    Ready,
    /// What the statement says is already so.
    Done,
    /// It is filed, and waits for someone else, who is named: "customs", for one.
    Waiting(String),
    /// The statement would fail, for this reason.
    Barred(String),
}

impl Standing {
    /// By the rules that the systems share: the code is the account's own, and in the state from
    /// which `step` starts.
    pub fn usual(step: Step, code: &CodeFacts) -> Self {
        use CodeState::{Applied, InCirculation, Issued, Unpacked, Withdrawn, WrittenOff};

        let state = match (code.ownership, &code.state) {
            (Ownership::Foreign, _) => return Self::Barred("it is someone else's".into()),
            (Ownership::Own, Some(state)) => state,
            _ => return Self::Barred("the service does not know it".into()),
        };
        match (step, state) {
            (Step::Customs, _) if code.customs_code.is_some() => Self::Done,
            (Step::Applied, Applied | InCirculation | Withdrawn)
            | (Step::Produced | Step::Imported | Step::Returned, InCirculation)
            | (Step::Exported | Step::Withdrawn, Withdrawn)
            | (Step::Withdrawn, WrittenOff)
            | (Step::Unpacked, Unpacked) => Self::Done,
            // The service has the last word on a state that this version does not know.
            (_, CodeState::Unknown(_))
            | (Step::Applied, Issued)
            | (Step::Transferred | Step::Customs | Step::Produced | Step::Imported, Applied)
            | (Step::Exported | Step::Withdrawn, InCirculation)
            | (Step::Returned, Withdrawn)
            | (Step::Aggregated | Step::Unpacked, Applied | InCirculation) => Self::Ready,
            (_, Issued) => Self::Barred("it is not yet reported as applied".into()),
            (_, Applied) => Self::Barred("it is not yet in circulation".into()),
            (_, other) => Self::Barred(format!("it is {}", other.as_str().replace('_', " "))),
        }
    }
}
