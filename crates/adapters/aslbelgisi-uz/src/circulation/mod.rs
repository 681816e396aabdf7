//! [`Circulation`]: unpacking, and the customs code with the transfer that some groups need first.

mod amount;
mod contents;
mod customs;
mod note;
mod standing;
mod transfer;

use chrono::{DateTime, Utc};
use markirovka_core::{
    Circulation, CodeFacts, CodeOrders, DocumentId, Error, ReportStatus, Result, Signer, Standing,
    Statement, Step, async_trait,
};
use markirovka_xtrace_protocol::unpacking;

use crate::{Asl, operations::SYSTEM};

#[async_trait]
impl Circulation for Asl {
    async fn documents(&self, statement: &Statement) -> Result<Vec<Statement>> {
        match statement.step {
            Step::Unpacked => unpacking::documents(&self.protocol, statement),
            Step::Transferred => transfer::documents(self, statement).await,
            Step::Customs => customs::documents(self, statement).await,
            other => Err(unsupported(other)),
        }
    }

    async fn file(&self, document: &Statement, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        match document.step {
            Step::Unpacked => unpacking::file(&self.protocol, document, signer).await,
            Step::Transferred => transfer::file(self, document, signer).await,
            Step::Customs => customs::file(self, document, signer).await,
            other => Err(unsupported(other)),
        }
    }

    async fn find_statements(
        &self,
        document: &Statement,
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        match document.step {
            Step::Unpacked => unpacking::find(&self.protocol, document, since).await,
            Step::Transferred => transfer::find(self, document, since).await,
            Step::Customs => customs::find(self, document, since).await,
            other => Err(unsupported(other)),
        }
    }

    async fn statement_status(
        &self,
        id: &DocumentId,
        document: &Statement,
    ) -> Result<ReportStatus> {
        match document.step {
            Step::Transferred => transfer::status(self, id, document).await,
            Step::Customs => customs::status(self, id).await,
            _ => self.report_status(id).await,
        }
    }

    fn standing(&self, statement: &Statement, code: &CodeFacts) -> Standing {
        standing::of(statement, code)
    }
}

fn unsupported(step: Step) -> Error {
    let instead = match step {
        Step::Applied | Step::Aggregated => "send it as a report",
        Step::Produced => "goods made in Uzbekistan enter circulation when reported as applied",
        Step::Imported => {
            "report `customs` and name that code in the declaration, and customs puts the goods \
             into circulation"
        }
        _ => "its API has no such document, so file it in the cabinet",
    };
    Error::unsupported(format!("{SYSTEM} takes no `{step}` statement: {instead}"))
}
