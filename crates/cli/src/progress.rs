//! Progress bars on standard error, one for each system. They show only on a terminal.

use std::{
    collections::BTreeMap,
    fmt::Display,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressStyle};
use markirovka::{Wait, WaitReason, workflows::Event};

use crate::terminal::remark;

/// A wait this long is also announced where there is no terminal, as in a job's log.
const LONG_WAIT: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub(crate) struct Progress {
    all: MultiProgress,
    bars: Arc<Mutex<BTreeMap<&'static str, ProgressBar>>>,
    last_wait: Arc<Mutex<String>>,
}

impl Progress {
    pub(crate) fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let progress = self.clone();
        move |event| match *event {
            Event::Progress { system, step, done, total, .. } => {
                progress.step(system, step, done, total)
            }
            Event::Waiting { system, subject, duration, .. } => {
                let text =
                    format!("waiting for {subject}; next look in {}", HumanDuration(duration));
                if duration >= LONG_WAIT && progress.all.is_hidden() {
                    progress.say(format_args!("{system}: {text}"));
                }
                progress.bar(system, "{spinner} {prefix}: {msg}").set_message(text);
            }
            _ => {}
        }
    }

    pub(crate) fn step(
        &self,
        system: &'static str,
        step: &'static str,
        done: u64,
        total: Option<u64>,
    ) {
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
        let text = format!("{}: waiting {} {cause}", wait.system, HumanDuration(wait.duration));
        // Every request in flight reports the same wait.
        if std::mem::replace(&mut *locked(&self.last_wait), text.clone()) != text {
            self.say(text);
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
