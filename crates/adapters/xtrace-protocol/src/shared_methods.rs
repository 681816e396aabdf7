/// Gives a client whose field `protocol` is a [`Protocol`](crate::Protocol) the native methods
/// that are the same in both installations. Call it in a module of its own.
#[macro_export]
macro_rules! shared_methods {
    ($client:ty) => {
        use std::time::Duration;

        use futures::stream::BoxStream;
        use markirovka_core::{
            DocumentId, Gtin, OrderId, Pack, PackRequest, Result, Secret, Signer,
        };
        use $crate::api::*;

        impl $client {
            /// Says whether the client's API key belongs to the participant `tin`, and when it
            /// expires.
            pub async fn check_api_key(&self, tin: &str) -> Result<KeyCheck> {
                self.protocol.check_api_key(tin).await
            }

            /// Replaces one of the API keys of the participant `tin`; the old key stops working.
            ///
            /// If the client's own key is named by its value, the client and its clones go on with
            /// the new one. After `OutcomeUnknown` the old key may be dead, and only the cabinet
            /// can issue another.
            pub async fn refresh_api_key(&self, tin: &str, which: &KeyChoice) -> Result<NewApiKey> {
                self.protocol.refresh_api_key(tin, which).await
            }

            /// Replaces the client's own API key, as [`refresh_api_key`](Self::refresh_api_key)
            /// does.
            pub async fn rotate_api_key(&self, tin: &str) -> Result<NewApiKey> {
                self.protocol.rotate_api_key(tin).await
            }

            /// Logs a technical user in, cancelling its last token. A client that was built with a
            /// login does this by itself.
            pub async fn authenticate(&self, login: &str, password: &Secret) -> Result<Tokens> {
                self.protocol.authenticate(login, password).await
            }

            /// Trades a refresh token for new tokens. A client that was built with a login does
            /// this by itself.
            pub async fn refresh_tokens(&self, refresh_token: &Secret) -> Result<Tokens> {
                self.protocol.refresh_tokens(refresh_token).await
            }

            /// Places an order, which the service may still reject later.
            ///
            /// It has no idempotency key: after `OutcomeUnknown`, look for its `po_number`.
            pub async fn create_order(&self, order: &NewOrder) -> Result<OrderId> {
                self.protocol.create_order(order).await
            }

            /// One page of orders.
            pub async fn orders_page(&self, filter: &OrderFilter) -> Result<Vec<Order>> {
                self.protocol.orders_page(filter).await
            }

            /// The orders of all pages.
            pub fn orders(&self, filter: OrderFilter) -> BoxStream<'_, Result<Order>> {
                self.protocol.orders(filter)
            }

            /// Closes an order, or only its sub-order for `gtin`. Codes not yet downloaded are
            /// void, and packs can no longer be repeated.
            pub async fn close_order(
                &self,
                order: &OrderId,
                gtin: Option<Gtin>,
            ) -> Result<ClosedOrder> {
                self.protocol.close_order(order, gtin).await
            }

            /// One page of sub-orders.
            pub async fn sub_orders_page(&self, filter: &SubOrderFilter) -> Result<Vec<SubOrder>> {
                self.protocol.sub_orders_page(filter).await
            }

            /// The sub-orders of all pages. A `limit` is raised so that a page holds at least one
            /// order.
            pub fn sub_orders(&self, filter: SubOrderFilter) -> BoxStream<'_, Result<SubOrder>> {
                self.protocol.sub_orders(filter)
            }

            /// The pack that follows `request.after`: a new one after the latest, and otherwise the
            /// same one again. Move the cursor only when the pack is stored.
            ///
            /// A new pack of more codes than are left is refused.
            pub async fn download_codes(&self, request: &PackRequest) -> Result<Pack> {
                self.protocol.download_codes(request).await
            }

            /// The packs that have left the sub-order for `gtin`.
            pub async fn issued_packs(&self, order: &OrderId, gtin: Gtin) -> Result<IssuedPacks> {
                self.protocol.issued_packs(order, gtin).await
            }

            /// Where a utilisation report stands. The operator prefers
            /// [`document`](Self::document).
            pub async fn utilisation_status(
                &self,
                report: &DocumentId,
            ) -> Result<UtilisationStatus> {
                self.protocol.utilisation_status(report).await
            }

            /// Registers an aggregation report, signed if there is a `signer`. How much fits into
            /// each kind of package is for the service to say.
            pub async fn report_aggregation(
                &self,
                report: &Aggregation,
                signer: Option<&dyn Signer>,
            ) -> Result<DocumentId> {
                self.protocol.report_aggregation(report, signer).await
            }

            /// Asks for an export, waits at most `patience` for it, and reads it.
            pub async fn export_codes(
                &self,
                filter: &ExportFilter,
                patience: Duration,
            ) -> Result<Vec<CodeDetails>> {
                self.protocol.export_codes(filter, patience).await
            }

            /// Asks for an export, and gives its id.
            pub async fn create_export(&self, filter: &ExportFilter) -> Result<String> {
                self.protocol.create_export(filter).await
            }

            /// Where an export stands.
            pub async fn export_status(&self, id: &str) -> Result<ExportStatus> {
                self.protocol.export_status(id).await
            }

            /// The codes of a finished export, which is kept for an hour. One that unpacks to more
            /// than the client's `max_export_size` is `TooLarge`.
            pub async fn export_result(&self, id: &str) -> Result<Vec<CodeDetails>> {
                self.protocol.export_result(id).await
            }

            /// What is public of `codes`. Those that the service does not know are left out.
            pub async fn public_codes(&self, codes: &[CodeId]) -> Result<Vec<PublicCode>> {
                self.protocol.public_codes(codes).await
            }

            /// All that is known of those `codes` that the account issued or owns, with their
            /// history.
            pub async fn private_codes(&self, codes: &[CodeId]) -> Result<PrivateCodes> {
                self.protocol.private_codes(codes).await
            }

            /// The cards of a product group. The service does not page them.
            pub async fn search_products(
                &self,
                filter: &ProductFilter,
            ) -> Result<Vec<ProductSummary>> {
                self.protocol.search_products(filter).await
            }

            /// One page of a GTIN's cards.
            pub async fn products_by_gtin_page(
                &self,
                filter: &GtinFilter,
            ) -> Result<ProductMatches> {
                self.protocol.products_by_gtin_page(filter).await
            }

            /// A GTIN's cards, over all pages.
            pub fn products_by_gtin(
                &self,
                filter: GtinFilter,
            ) -> BoxStream<'_, Result<ProductMatch>> {
                self.protocol.products_by_gtin(filter)
            }

            /// The card with this id.
            pub async fn product_card(&self, id: &str) -> Result<ProductCard> {
                self.protocol.product_card(id).await
            }

            /// The file that a `FILE_LIST` attribute names, with or without its extension.
            pub async fn product_file(&self, id: &str) -> Result<ProductFile> {
                self.protocol.product_file(id).await
            }

            /// One page of documents.
            pub async fn documents_page(&self, filter: &DocumentFilter) -> Result<Vec<Document>> {
                self.protocol.documents_page(filter).await
            }

            /// The documents of all pages.
            pub fn documents(&self, filter: DocumentFilter) -> BoxStream<'_, Result<Document>> {
                self.protocol.documents(filter)
            }

            /// One document. A new one may be `NotFound` for a few seconds.
            pub async fn document(&self, id: &DocumentId) -> Result<Document> {
                self.protocol.document(id).await
            }

            /// What a document says.
            pub async fn document_content(&self, id: &DocumentId) -> Result<DocumentContent> {
                self.protocol.document_content(id).await
            }

            /// Waits until the service has finished with a document, and gives the result for each
            /// code. After `patience` it fails with `Timeout`, and may be called again.
            pub async fn wait_for_document(
                &self,
                id: &DocumentId,
                patience: Duration,
            ) -> Result<DocumentOutcome> {
                self.protocol.wait_for_document(id, patience).await
            }

            /// The result of a document, or `None` while it is in process or too new to be found.
            pub async fn document_outcome(
                &self,
                id: &DocumentId,
            ) -> Result<Option<DocumentOutcome>> {
                self.protocol.document_outcome(id).await
            }

            /// One page of a document's errors.
            pub async fn document_errors_page(
                &self,
                id: &DocumentId,
                filter: &ErrorFilter,
            ) -> Result<Vec<DocumentError>> {
                self.protocol.document_errors_page(id, filter).await
            }

            /// A document's errors, over all pages.
            pub fn document_errors(
                &self,
                id: &DocumentId,
                filter: ErrorFilter,
            ) -> BoxStream<'_, Result<DocumentError>> {
                self.protocol.document_errors(id, filter)
            }

            /// One page of the results for a document's codes.
            pub async fn document_codes_page(
                &self,
                id: &DocumentId,
                range: &CodeRange,
            ) -> Result<Vec<DocumentCode>> {
                self.protocol.document_codes_page(id, range).await
            }

            /// The results for a document's codes, over all pages.
            pub fn document_codes(
                &self,
                id: &DocumentId,
                range: CodeRange,
            ) -> BoxStream<'_, Result<DocumentCode>> {
                self.protocol.document_codes(id, range)
            }

            /// The participant with the taxpayer number `tin`, if there is one.
            pub async fn party(&self, tin: &str) -> Result<Option<Party>> {
                self.protocol.party(tin).await
            }
        }
    };
}
