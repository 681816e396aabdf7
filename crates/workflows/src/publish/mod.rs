//! Plan, publish and status.

mod categories;
mod change;
mod columns;
mod decide;
mod entry;
mod identity;
mod input;
mod issue;
mod item;
mod judge;
mod line;
mod look;
mod run;
mod sign;
mod status;
mod wanted;
mod write;

use std::{
    collections::HashSet,
    fmt,
    sync::Arc,
    time::{Duration, Instant},
};

pub use change::Change;
use futures::future::join_all;
use input::Input;
pub use line::{Action, Line, Outcome, State};
use markirovka_core::{
    Description, Descriptions, Error, ErrorKind, FeedSink, ProductList, Progress, Requirements,
    Result, Signer, Tracked,
};
use markirovka_store::Store;
use run::Run;
pub(crate) use status::last_published;

use crate::{Event, event::Observer, fit, waiting::Waiter};

/// How far [`Publisher::run`] goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// As [`Publisher::plan`].
    Plan,
    /// As [`Publisher::publish`].
    Publish,
    /// As [`Publisher::publish_and_wait`].
    PublishAndWait,
}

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
        let abilities = self.sink.feed_capabilities();
        self.sink.requirements(&fit::probe(description, self.system(), &abilities, None)).await
    }

    /// The catalog's short name.
    pub fn system(&self) -> &'static str {
        self.sink.capabilities().system
    }

    async fn progress_of(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        self.one_each(items.len(), self.sink.progress(items).await?)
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
        if let Some(signer) = &self.signer
            && !accepted.is_empty()
        {
            signer
                .capabilities()
                .choose(&accepted)
                .map_err(|error| error.context(self.system()))?;
        }
        Ok(())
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
    waiter: Waiter,
    resend_rejected: bool,
    issue_gtins: bool,
}

impl Publisher {
    /// A publisher that keeps its journal in `store`.
    pub fn new(store: Store) -> Self {
        Self {
            store,
            targets: Vec::new(),
            waiter: Waiter::default(),
            resend_rejected: false,
            issue_gtins: false,
        }
    }

    /// Adds a target.
    #[must_use]
    pub fn target(mut self, target: Target) -> Self {
        self.targets.push(target);
        self
    }

    /// Calls `observer` as the work goes on.
    #[must_use]
    pub fn on_event(mut self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        self.waiter.observer = Observer::new(observer);
        self
    }

    /// The first pause between looks while waiting. It grows to 5 minutes. The default is 2 seconds.
    #[must_use]
    pub fn poll_interval(mut self, interval: Duration) -> Self {
        self.waiter.poll_interval = interval;
        self
    }

    /// How long a write whose reply was lost is looked for before it is sent again. The default is
    /// each catalog's own; a shorter one risks a doubled card.
    #[must_use]
    pub fn settle_time(mut self, time: Duration) -> Self {
        self.waiter.settle_time = Some(time);
        self
    }

    /// Ends any wait at `deadline`, with a failure of the kind `Deadline` and the lines as they
    /// stand. The same call again goes on from there.
    #[must_use]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.waiter.deadline = Some(deadline.into());
        self
    }

    /// Has the first target that issues GTINs issue one for each valid product that has none. The
    /// store keeps which product got which, by its name, brand, article, size and colour. Only a
    /// [`ProductList`] can hold such products, so this is for [`run`](Self::run).
    #[must_use]
    pub fn issue_gtins(self, issue_gtins: bool) -> Self {
        Self { issue_gtins, ..self }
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

    /// Publishes, and goes on until every card is published, rejected, or waits for a person's
    /// decision or for a signer that its target does not have.
    pub async fn publish_and_wait(&self, products: &Descriptions) -> Result<Outcome> {
        self.run(products, Mode::PublishAndWait).await
    }

    /// Every card in the journal. Those in flight in one of the targets are looked up afresh.
    pub async fn status(&self) -> Result<Outcome> {
        status::read(self).await
    }

    /// Plans or publishes any list of products, such as a sheet's rows, which takes less memory
    /// than its [`Descriptions`].
    pub async fn run(&self, products: &dyn ProductList, mode: Mode) -> Result<Outcome> {
        let mut systems = HashSet::new();
        for target in &self.targets {
            target.check_signer()?;
            if !systems.insert(target.system()) {
                return Err(Error::config(format!("{} is a target twice", target.system())));
            }
        }
        let mut outcome = Outcome::default();
        let (mut refused, warnings): (Vec<_>, _) =
            products.problems().iter().cloned().partition(|problem| problem.is_error());
        outcome.warnings = warnings;
        let listed = issue::list_products(self, products, mode, &mut outcome, &mut refused).await?;
        let input = Input::new(products, listed);

        let runs =
            self.targets.iter().map(|target| Run::new(self, target, &input, mode).carry_out());
        let mut runs = join_all(runs).await;
        outcome.warnings.extend(columns::warnings(&runs));
        outcome.failures.extend(runs.iter_mut().filter_map(|run| run.failure.take()));

        outcome.lines.reserve_exact(runs.len() * (refused.len() + input.products.len()));
        for problem in refused.iter().chain(&input.refused) {
            let systems = self.targets.iter().map(Target::system);
            outcome.lines.extend(systems.map(|system| Line::refused(system, problem)));
        }
        for position in 0..input.products.len() {
            let items = runs.iter_mut().filter_map(|run| run.items.get_mut(position));
            outcome.lines.extend(items.filter_map(|item| item.line.take()));
        }
        drop(runs);
        outcome.lines.sort_by_cached_key(|line| line.row.unwrap_or(usize::MAX));
        Ok(outcome)
    }
}
