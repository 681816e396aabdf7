//! Statements about goods, as True API's documents.

mod acceptance;
mod body;
mod declaration;
mod items;
mod paper;
mod plan;
mod products;
mod reasons;
mod route;
mod standing;

use chrono::{DateTime, Utc};
use markirovka_core::{
    Circulation, CodeFacts, DocumentId, ReportStatus, Result, Signer, Standing, Statement,
    async_trait,
};

use self::route::{Note, Route};
use crate::{Gismt, api::ProductGroup, code_facts::Spellings, config::limits, wire};

#[async_trait]
impl Circulation for Gismt {
    async fn documents(&self, statement: &Statement) -> Result<Vec<Statement>> {
        self.plan(statement).await
    }

    async fn file(&self, document: &Statement, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        let group = ProductGroup::named(&document.group);
        let route = Route::of(document)?;
        plan::check_each_code_is_once(document)?;
        match Note::of(document) {
            Some(Note::CustomsCode(code)) => self.check_covers(document, code, &group).await?,
            _ => wire::check_count("codes", document.codes.len(), limits::DOCUMENT_CODES)?,
        }
        let spellings = self.spellings(document.trees().flatten().collect(), &group).await?;
        let json = self.json_of(document, route, &spellings).await?;
        Ok(DocumentId::new(
            self.send_document(&group, &route.document_type(), &json, signer).await?,
        ))
    }

    async fn find_statements(
        &self,
        document: &Statement,
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        let route = Route::of(document)?;
        plan::check_each_code_is_once(document)?;
        let json = self.json_of(document, route, &self.default_spellings()).await?;
        let group = ProductGroup::named(&document.group);
        self.find_documents(&group, route.document_type(), &json, since).await
    }

    async fn statement_status(
        &self,
        id: &DocumentId,
        document: &Statement,
    ) -> Result<ReportStatus> {
        let group = ProductGroup::named(&document.group);
        self.document_status(id, Some(&group), Some(document.trees().flatten().collect())).await
    }

    fn standing(&self, statement: &Statement, code: &CodeFacts) -> Standing {
        standing::of(statement, code)
    }
}

impl Gismt {
    async fn json_of(
        &self,
        document: &Statement,
        route: Route,
        spellings: &Spellings,
    ) -> Result<Vec<u8>> {
        match Note::of(document) {
            Some(Note::Shipment(id)) => self.acceptance(document, id).await,
            _ => body::json(document, route, self.taxpayer_id()?, spellings),
        }
    }
}
