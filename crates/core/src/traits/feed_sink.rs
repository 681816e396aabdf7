use std::{borrow::Cow, time::Duration};

use async_trait::async_trait;

use crate::{
    Error, Field, Gtin, Ntin, Problem, Product, ProductSource, Readiness, Requirements, Result,
    SignatureKind, Signer, macros::opaque_id,
};

/// A catalog that cards can be published in.
///
/// The order of steps is the adapter's: the caller [submits](Self::submit), asks for
/// [progress](Self::progress), and [signs](Self::sign) whatever waits for a signature.
#[async_trait]
pub trait FeedSink: ProductSource {
    /// The catalog's limits and abilities.
    fn feed_capabilities(&self) -> FeedCapabilities;

    /// What the catalog asks of a product like this one.
    ///
    /// The answer depends only on the TN VED code, on whether it is a set, and on the attributes
    /// named in [`FeedCapabilities::selectors`], so callers ask once for each such combination. If
    /// no category fits, or several do, the error is `Invalid`, with a problem that names the field
    /// and the allowed values.
    async fn requirements(&self, product: &Product) -> Result<Requirements>;

    /// The account's own cards of these GTINs, drafts too, as [`submit`](Self::submit) would find
    /// them. A card that exists but cannot be read is an error, so that it is not made again.
    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        self.products(gtins).await
    }

    /// What [`submit`](Self::submit) would refuse before it sent anything: the errors of each
    /// submission, in order. Any number may be given, and nothing is written.
    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        Ok(vec![Vec::new(); batch.len()])
    }

    /// Warnings for each of these whole cards, in order, from look-ups outside the catalog's rules,
    /// such as a permit that has expired. A look-up that fails is a warning too.
    async fn warnings(&self, cards: &[&Product]) -> Vec<Vec<Problem>> {
        vec![Vec::new(); cards.len()]
    }

    /// Creates, updates or finishes at most [`FeedCapabilities::submit_size`] cards, and sends them
    /// as far as they go without a signature. Gives one outcome for each, in order.
    ///
    /// If the catalog refuses the whole batch, the error is `Invalid` or `TooLarge` and nothing was
    /// written. After any error, submitting again with a fresh [`Submission::current`] goes on from
    /// what was written.
    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>>;

    /// Where each item stands, in order. Any number may be asked for. It writes nothing.
    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>>;

    /// Signs items that wait for a signature, and sends them on. Gives one outcome for each, in
    /// order: no problems if the signature was accepted. Any number may be given; the signer gets
    /// as many documents a call as possible.
    async fn sign(&self, items: &[Tracked], signer: &dyn Signer) -> Result<Vec<Vec<Problem>>> {
        let _ = (items, signer);
        Err(Error::unsupported(format!("{} takes no signatures", self.capabilities().system)))
    }

    /// `text` as the catalog will keep it, for a catalog that silently drops characters.
    fn stored_text<'a>(&self, text: &'a str) -> Cow<'a, str> {
        Cow::Borrowed(text)
    }

    /// `text` in the form that the catalog wants in `field`, for a field with a grammar of its own,
    /// such as a permit's number and date. Text that already has the form stays as it is.
    fn formatted<'a>(&self, field: &Field, text: &'a str) -> Result<Cow<'a, str>, Problem> {
        let _ = field;
        Ok(Cow::Borrowed(text))
    }

    /// Has the catalog issue up to `count` new GTINs, which is at most
    /// [`FeedCapabilities::gtins_at_once`]. They are used up for good, so after `OutcomeUnknown`
    /// look for them with [`issued_gtins`](Self::issued_gtins).
    async fn issue_gtins(&self, count: usize) -> Result<Vec<Gtin>> {
        let _ = count;
        Err(Error::unsupported(format!("{} issues no GTINs", self.capabilities().system)))
    }

    /// The GTINs that the catalog issued to the account earlier, as far as it lists them.
    async fn issued_gtins(&self) -> Result<Vec<Gtin>> {
        Err(Error::unsupported(format!("{} issues no GTINs", self.capabilities().system)))
    }
}

/// The limits and abilities of a [`FeedSink`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedCapabilities {
    /// The most cards in one [`FeedSink::submit`]. It is 1 where a card takes several writes.
    pub submit_size: usize,
    /// Whether a card can be changed. If not, a draft can still be given its missing files.
    pub update: bool,
    /// Whether a moderator sees the cards.
    pub moderation: bool,
    /// The signatures that it takes, best first. Empty if it takes none.
    pub signatures: Vec<SignatureKind>,
    /// The ids of its own fields that choose the requirements, such as `category`.
    pub selectors: Vec<&'static str>,
    /// How long a write whose reply was lost may stay unseen by [`FeedSink::cards`].
    pub settle_time: Duration,
    /// The selectors that a column with no system's prefix may fill too, each as its id and the
    /// column's Russian name.
    pub named_selectors: Vec<(&'static str, &'static str)>,
    /// The most GTINs that one [`FeedSink::issue_gtins`] gives. It is 0 if the catalog issues none.
    pub gtins_at_once: usize,
}

impl Default for FeedCapabilities {
    fn default() -> Self {
        Self {
            submit_size: 1,
            update: false,
            moderation: false,
            signatures: Vec::new(),
            selectors: Vec::new(),
            settle_time: Duration::from_secs(30),
            named_selectors: Vec::new(),
            gtins_at_once: 0,
        }
    }
}

/// One card to write.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Submission {
    /// The values, with the catalog's own attribute ids, choice codes and unit codes.
    ///
    /// In an update it holds only the fields that change, and the TN VED code. A field that is
    /// given replaces all the card's values of that field; packaging is replaced level by level,
    /// images view by view, and names language by language. It may hold no change at all, to send
    /// on a draft.
    pub product: Product,
    /// The card as [`FeedSink::cards`] gave it, or `None` to create one.
    pub current: Option<Product>,
}

impl Submission {
    /// A new card.
    pub fn create(product: Product) -> Self {
        Self { product, current: None }
    }

    /// Changes to the card `current`.
    pub fn update(current: Product, changes: Product) -> Self {
        Self { product: changes, current: Some(current) }
    }
}

/// What became of one [`Submission`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Submitted {
    /// The catalog took it.
    Accepted(Receipt),
    /// The catalog refused it.
    Refused(Vec<Problem>),
}

opaque_id! {
    /// What an adapter needs to follow a submitted card, such as a feed id and a position.
    ///
    /// Receipts are stored, so an adapter reads those of every earlier version.
    Receipt
}

/// A card to follow.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tracked {
    /// Its GTIN.
    pub gtin: Gtin,
    /// Its last receipt. Without one, the card is found by GTIN and a rejection may lack its reason.
    pub receipt: Option<Receipt>,
}

impl Tracked {
    /// The card of `gtin`.
    pub fn new(gtin: Gtin, receipt: Option<Receipt>) -> Self {
        Self { gtin, receipt }
    }
}

/// What a card waits for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The catalog has neither the card nor a write under way.
    Absent,
    /// The catalog took the write and has not yet applied it. This wins over the card's status.
    Processing,
    /// A draft that needs another [`FeedSink::submit`] to move on.
    Draft,
    /// It waits for a moderator.
    Moderation,
    /// It waits for [`FeedSink::sign`].
    Signature,
    /// It is in force.
    Published,
    /// The write or the card was rejected, or the card is blocked or archived.
    Rejected,
    /// It waits for a person's decision, which [`Progress::problems`] asks for. The answer is
    /// submitted in a field that [is an answer](crate::Rule::is_answer).
    Decision,
    /// The write was dropped through no fault of this card, as in a batch that was rejected for
    /// another card. It can be submitted again at once.
    Dropped,
}

/// Where a card stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it waits for.
    pub stage: Stage,
    /// Why it was rejected, each with its field where the catalog names one.
    pub problems: Vec<Problem>,
    /// The national number that the catalog gave the product.
    pub ntin: Option<Ntin>,
    /// What the card is good for, where the catalog says.
    pub readiness: Option<Readiness>,
}

impl Progress {
    /// A card at `stage`.
    pub fn new(stage: Stage) -> Self {
        Self { stage, problems: Vec::new(), ntin: None, readiness: None }
    }

    /// A rejected card.
    pub fn rejected(problems: Vec<Problem>) -> Self {
        Self { problems, ..Self::new(Stage::Rejected) }
    }
}
