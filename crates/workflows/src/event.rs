use std::{fmt, sync::Arc, time::Duration};

/// Something that a workflow is doing, for a progress display.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// So many items of a step are done.
    #[non_exhaustive]
    Progress {
        /// The system.
        system: &'static str,
        /// What is being done, in a word or two.
        step: &'static str,
        /// Items done.
        done: u64,
        /// Items in all, if that is known.
        total: Option<u64>,
    },
    /// Nothing can be done until the service moves on.
    #[non_exhaustive]
    Waiting {
        /// The system.
        system: &'static str,
        /// What is awaited, in a few words.
        subject: &'static str,
        /// The time until the next look.
        duration: Duration,
        /// Which one, or how many: an order's reference, a document's id, a lock's name.
        detail: String,
    },
}

type Callback = dyn Fn(&Event) + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Observer(Option<Arc<Callback>>);

impl Observer {
    pub(crate) fn new(callback: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    pub(crate) fn progress(
        &self,
        system: &'static str,
        step: &'static str,
        done: u64,
        total: Option<u64>,
    ) {
        self.tell(&Event::Progress { system, step, done, total });
    }

    pub(crate) fn tell(&self, event: &Event) {
        tracing::debug!(?event);
        if let Some(callback) = &self.0 {
            callback(event);
        }
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}
