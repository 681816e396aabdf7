//! Progress bars on standard error, one for each system. They show only on a terminal.

use std::{
    collections::BTreeMap,
    fmt::Display,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressStyle};
use markirovka::{Wait, WaitReason, workflows::Event};

use crate::terminal::remark;

/// Where there is no terminal, as in a job's log, a wait this long is announced once.
const NOTABLE_WAIT: Duration = Duration::from_secs(2);
/// A wait this long is announced each time.
const LONG_WAIT: Duration = Duration::from_secs(10);

/// Work that shows no progress for this long is taken to be waiting.
const SILENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Default)]
pub(crate) struct Progress {
    all: MultiProgress,
    bars: Arc<Mutex<BTreeMap<&'static str, ProgressBar>>>,
    activity: Arc<Mutex<Activity>>,
}

struct Activity {
    last_seen: Instant,
    /// The last pause of a request, in words, and its end.
    pause: Option<(String, Instant)>,
    /// What each system was last said to wait for.
    awaited: BTreeMap<&'static str, String>,
}

impl Default for Activity {
    fn default() -> Self {
        Self { last_seen: Instant::now(), pause: None, awaited: BTreeMap::new() }
    }
}

impl Progress {
    pub(crate) fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let progress = self.clone();
        move |event| match event {
            Event::Progress { system, step, done, total, .. } => {
                progress.step(system, step, *done, *total)
            }
            Event::Waiting { system, subject, duration, detail, .. } => {
                progress.waiting(system, format!("waiting for {subject} ({detail})"), *duration);
            }
            _ => {}
        }
    }

    /// What the work waits for, if it is in a long pause or has gone silent.
    pub(crate) fn stalled_on(&self) -> Option<String> {
        let activity = locked(&self.activity);
        match &activity.pause {
            Some((text, end)) if *end > Instant::now() + Duration::from_secs(1) => {
                Some(text.clone())
            }
            _ if activity.last_seen.elapsed() > SILENCE => {
                Some("waiting for a service, a signer or the store to answer".to_owned())
            }
            _ => None,
        }
    }

    fn waiting(&self, system: &'static str, awaited: String, duration: Duration) {
        let text = format!("{awaited}; next look in {}", HumanDuration(duration));
        let is_news = {
            let mut activity = locked(&self.activity);
            activity.last_seen = Instant::now();
            duration >= NOTABLE_WAIT
                && activity.awaited.insert(system, awaited.clone()) != Some(awaited)
        };
        if (is_news || duration >= LONG_WAIT) && self.all.is_hidden() {
            self.say(format_args!("{system}: {text}"));
        }
        self.bar(system, "{spinner} {prefix}: {msg}").set_message(text);
    }

    pub(crate) fn step(
        &self,
        system: &'static str,
        step: &'static str,
        done: u64,
        total: Option<u64>,
    ) {
        locked(&self.activity).last_seen = Instant::now();
        let template = match total {
            Some(_) => "{spinner} {prefix}: {msg} {wide_bar} {human_pos}/{human_len}",
            None => "{spinner} {prefix}: {msg} {human_pos}",
        };
        let bar = self.bar(system, template);
        bar.set_message(step);
        bar.set_length(total.unwrap_or(done));
        bar.set_position(done);
    }

    pub(crate) fn wait(&self, wait: &Wait) {
        let cause =
            if wait.reason == WaitReason::Quota { "for the request quota" } else { "to try again" };
        let text = format!("waiting {} {cause}", HumanDuration(wait.duration));
        let pause = (format!("{} was {text}", wait.system), Instant::now() + wait.duration);
        let earlier = locked(&self.activity).pause.replace(pause.clone());
        // Every request in flight reports the same wait.
        if earlier.is_none_or(|(earlier, _)| earlier != pause.0) {
            self.say(format_args!("{}: {text}", wait.system));
        }
    }

    pub(crate) fn say(&self, text: impl Display) {
        self.all.suspend(|| remark(text));
    }

    pub(crate) fn clear(&self) {
        std::mem::take(&mut *locked(&self.bars)).values().for_each(ProgressBar::finish_and_clear);
    }

    fn bar(&self, system: &'static str, template: &str) -> ProgressBar {
        let new_bar = || {
            let bar = self.all.add(ProgressBar::no_length().with_prefix(system));
            bar.enable_steady_tick(Duration::from_millis(120));
            bar
        };
        let bar = locked(&self.bars).entry(system).or_insert_with(new_bar).clone();
        bar.set_style(
            ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
