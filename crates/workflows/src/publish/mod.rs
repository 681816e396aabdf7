//! Plan, publish and status.

mod columns;
mod decide;
mod entry;
mod judge;
mod line;
mod run;
mod status;
mod write;

use std::{
    collections::{HashMap, HashSet},
    fmt,
    sync::Arc,
    time::Duration,
};

use futures::future::join_all;
pub use line::{Action, Line, Outcome, State};
use markirovka_core::{
    Description, Descriptions, Error, ErrorKind, FeedSink, Field, Gtin, Problem, Progress,
    Requirements, Result, Signer, Tracked,
};
use markirovka_store::Store;
use run::{Mode, Run};

use crate::{Event, event::Observer, fit, timing::Timing};

/// A catalog to publish in, and the key that signs its cards.
#[derive(Clone)]
pub struct Target {
    sink: Arc<dyn FeedSink>,
    signer: Option<Arc<dyn Signer>>,
}

impl Target {
    /// A catalog with no signer. Its cards go as far as they can, and then wait for a signature.
    pub fn new(sink: impl FeedSink + 'static) -> Self {
        Self::shared(Arc::new(sink))
    }

    /// As [`new`](Self::new), for a catalog that is chosen at run time.
    pub fn shared(sink: Arc<dyn FeedSink>) -> Self {
        Self { sink, signer: None }
    }

    /// Signs the catalog's cards with `signer`.
    #[must_use]
    pub fn signed_by(self, signer: Arc<dyn Signer>) -> Self {
        Self { signer: Some(signer), ..self }
    }

    /// What the catalog asks of a product like `description`, of which the TN VED code is enough.
    pub async fn requirements(&self, description: &Description) -> Result<Requirements> {
        let selectors = self.sink.feed_capabilities().selectors;
        self.sink.requirements(&fit::probe(description, self.system(), &selectors, None)).await
    }

    /// The catalog's short name.
    pub fn system(&self) -> &'static str {
        self.sink.capabilities().system
    }

    async fn progress_of(&self, items: Vec<Tracked>) -> Result<HashMap<Gtin, Progress>> {
        if items.is_empty() {
            return Ok(HashMap::new());
        }
        let progress = self.one_each(items.len(), self.sink.progress(&items).await?)?;
        Ok(items.iter().map(|item| item.gtin).zip(progress).collect())
    }

    /// Answers are matched with items by position, so a wrong count must not pass.
    fn one_each<T>(&self, asked: usize, answers: Vec<T>) -> Result<Vec<T>> {
        if answers.len() != asked {
            let message =
                format!("{} gave {} answers for {asked} cards", self.system(), answers.len());
            return Err(Error::new(ErrorKind::Decode, message));
        }
        Ok(answers)
    }

    fn check_signer(&self) -> Result<()> {
        let accepted = self.sink.feed_capabilities().signatures;
        let signer = self.signer.as_ref().filter(|_| !accepted.is_empty());
        let chosen = signer.map(|signer| signer.capabilities().choose(&accepted)).transpose();
        chosen.map(drop).map_err(|error| error.context(self.system()))
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Target({})", self.system())
    }
}

/// Gets described products registered in every target.
///
/// One bad row does not stop the others, and one failing catalog does not stop the others: both are
/// in the [`Outcome`]. An `Err` means that nothing was started.
#[derive(Debug, Clone)]
pub struct Publisher {
    store: Store,
    targets: Vec<Target>,
    timing: Timing,
    observer: Observer,
    resend_rejected: bool,
}

impl Publisher {
    /// A publisher that keeps its journal in `store`.
    pub fn new(store: Store) -> Self {
        let (timing, observer) = (Timing::default(), Observer::default());
        Self { store, targets: Vec::new(), timing, observer, resend_rejected: false }
    }

    /// Adds a target.
    #[must_use]
    pub fn target(mut self, target: Target) -> Self {
        self.targets.push(target);
        self
    }

    /// Calls `observer` as the work goes on.
    #[must_use]
    pub fn on_event(self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(observer), ..self }
    }

    /// The first pause between looks while waiting. It grows to 5 minutes. The default is 2 seconds.
    #[must_use]
    pub fn poll_interval(mut self, interval: Duration) -> Self {
        self.timing.poll_interval = interval;
        self
    }

    /// How long a write whose reply was lost is looked for before it is sent again. The default is
    /// each catalog's own; a shorter one risks a doubled card.
    #[must_use]
    pub fn settle_time(mut self, time: Duration) -> Self {
        self.timing.settle_time = Some(time);
        self
    }

    /// Sends rejected cards again even if their description is the same, as after a picture's URL
    /// has been made reachable.
    #[must_use]
    pub fn resend_rejected(self, resend_rejected: bool) -> Self {
        Self { resend_rejected, ..self }
    }

    /// Says what [`publish`](Self::publish) would do. It writes to no catalog.
    pub async fn plan(&self, products: &Descriptions) -> Result<Outcome> {
        self.run(products, Mode::Plan).await
    }

    /// Takes every card as far as it can go now. Moderation takes days, so call it again later.
    pub async fn publish(&self, products: &Descriptions) -> Result<Outcome> {
        self.run(products, Mode::Publish).await
    }

    /// Publishes, and goes on until every card is published, rejected, or waits for a signer that
    /// its target does not have.
    pub async fn publish_and_wait(&self, products: &Descriptions) -> Result<Outcome> {
        self.run(products, Mode::Wait).await
    }

    /// Every card in the journal. Those in flight in one of the targets are looked up afresh.
    pub async fn status(&self) -> Result<Outcome> {
        status::read(self).await
    }

    async fn run(&self, products: &Descriptions, mode: Mode) -> Result<Outcome> {
        let mut systems = HashSet::new();
        for target in &self.targets {
            target.check_signer()?;
            if !systems.insert(target.system()) {
                return Err(Error::config(format!("{} is a target twice", target.system())));
            }
        }
        let (unique, repeats) = without_repeats(&products.items);
        let runs =
            self.targets.iter().map(|target| Run::new(self, target, &unique).carry_out(mode));
        let runs = join_all(runs).await;

        let mut outcome = Outcome::default();
        for problem in products.problems.iter().chain(&repeats) {
            if problem.is_error() {
                outcome.lines.extend(
                    self.targets.iter().map(|target| Line::refused(target.system(), problem)),
                );
            } else {
                outcome.warnings.push(problem.clone());
            }
        }
        outcome.warnings.extend(columns::unknown(&unique, &runs));
        let mut lines = Vec::new();
        for run in runs {
            lines.extend(
                run.items.into_iter().enumerate().filter_map(|(at, item)| Some((at, item.line?))),
            );
            outcome.failures.extend(run.failure);
        }
        lines.sort_by_key(|(at, _)| *at);
        outcome.lines.extend(lines.into_iter().map(|(_, line)| line));
        outcome.lines.sort_by_key(|line| line.row.unwrap_or(usize::MAX));
        Ok(outcome)
    }
}

/// A GTIN that is described twice in the same words counts once. If the words differ, neither is
/// published, since there is no telling which is right.
fn without_repeats(items: &[Description]) -> (Vec<Description>, Vec<Problem>) {
    let mut first_of = HashMap::new();
    let (mut unique, mut problems) = (Vec::<Description>::new(), Vec::new());
    for item in items {
        let gtin = item.product.gtin;
        let first = *first_of.entry(gtin).or_insert(unique.len());
        let Some(first) = unique.get_mut(first) else {
            unique.push(item.clone());
            continue;
        };
        let conflict = |at: &Description, other: &Description| {
            let place = other.row.map_or("elsewhere".to_owned(), |row| format!("in row {row}"));
            let problem =
                Problem::error(format!("{gtin} also stands {place}, with different data"));
            fit::Places::of(at).locate(problem.field(Field::Gtin))
        };
        if (&first.product, &first.properties) != (&item.product, &item.properties) {
            problems.push(conflict(item, first));
            first.problems.push(conflict(first, item));
        }
    }
    (unique, problems)
}
