//! [`Circulation`]: imports, exports, withdrawals, returns and unpacking.

mod notice;
mod reasons;
mod search;
mod standing;

use std::collections::HashSet;

use chrono::{DateTime, Utc};
use markirovka_core::{
    Circulation, CodeFacts, CodeOrders, DocumentId, ReportStatus, Result, Signer, Standing,
    Statement, Step, async_trait,
};
use markirovka_xtrace_protocol::unpacking;
use notice::{Notice, prepare};

use crate::{
    Ismpt,
    config::limits,
    operations::{IMPORT, RETURN, WITHDRAWAL},
};

#[async_trait]
impl Circulation for Ismpt {
    async fn documents(&self, statement: &Statement) -> Result<Vec<Statement>> {
        if statement.step == Step::Unpacked {
            return unpacking::documents(&self.protocol, statement);
        }
        let (notice, _) = prepare(statement)?;
        self.protocol.business_place(&notice.operation())?;
        let mut seen = HashSet::new();
        let distinct = statement.codes.iter().filter(|code| seen.insert(*code)).cloned();
        Ok(statement.about(distinct).split(limits::DOCUMENT_CODES))
    }

    /// None of these documents takes a signature.
    async fn file(&self, document: &Statement, _signer: Option<&dyn Signer>) -> Result<DocumentId> {
        if document.step == Step::Unpacked {
            return unpacking::file(&self.protocol, document, None).await;
        }
        let (notice, texts) = prepare(document)?;
        let count = document.codes.len();
        match &notice {
            Notice::Import(it) => self.send_notice(IMPORT, it, count, &texts).await,
            Notice::Withdrawal(it) => self.send_notice(WITHDRAWAL, it, count, &texts).await,
            Notice::Return(it) => self.send_notice(RETURN, it, count, &texts).await,
        }
    }

    async fn find_statements(
        &self,
        document: &Statement,
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        if document.step == Step::Unpacked {
            return unpacking::find(&self.protocol, document, since).await;
        }
        let (notice, _) = prepare(document)?;
        search::find(&self.protocol, &notice, &document.codes, since).await
    }

    async fn statement_status(
        &self,
        id: &DocumentId,
        _document: &Statement,
    ) -> Result<ReportStatus> {
        self.report_status(id).await
    }

    fn standing(&self, statement: &Statement, code: &CodeFacts) -> Standing {
        standing::of(statement, code)
    }
}
