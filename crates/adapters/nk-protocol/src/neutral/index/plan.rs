//! Cuts time into periods that the list by date accepts.
//!
//! A refusal says only "too many", so halving alone would take some 30 requests to find one busy
//! hour. Instead a few cards are sampled from all over `etagslist`, and time is cut at the
//! quantiles of their dates. Each period is counted before any is listed, so a listing that must
//! go by `etagslist` does so from its start, and gives no card twice.

use std::collections::VecDeque;

use markirovka_core::Result;

use super::{FIRST_SECOND, Fork, LAST_SECOND, List, has_too_many_cards};
use crate::CardKey;

/// One page of `etagslist` is sampled in every so many cards.
const STRIDE: u64 = 2000;
/// Each page lies this much further into its stride than the last, so that imports of equal size
/// are not all met at the same point.
const DRIFT: u64 = 1237;
/// This far apart, eight of a page's hundred cards are read.
const STEP_IN_A_PAGE: usize = 13;
const MOST_PAGES: u64 = 1000;
/// Far more than halving needs. It ends the search if the service contradicts itself.
const MOST_PROBES: usize = 10_000;

/// The dates of a sample of the account's cards, in order.
#[derive(Default)]
struct Sample {
    dates: Vec<i64>,
    /// How many cards they stand for.
    total: u64,
}

/// The first second of each period from `from` on, and how many cards they hold. There are no
/// periods if the list by date cannot reach every card.
pub(super) async fn periods(fork: &dyn Fork, from: i64) -> Result<(VecDeque<i64>, Option<u64>)> {
    let protocol = fork.protocol();
    let ceiling = protocol.dialect.list.ceiling.unwrap_or(10_000);
    let sample = Sample::take(fork).await?;
    // Aim below the ceiling, since the sample is rough and cards keep changing.
    let aim = ceiling / 4 * 3;

    let mut periods: Vec<(i64, u64)> = Vec::new();
    let mut start = from;
    let mut refused_up_to = Some(LAST_SECOND);
    for probe in 0..MOST_PROBES {
        let end = match refused_up_to {
            Some(limit) if limit <= start => break,
            Some(limit) if probe > 0 => sample.halve(start, limit),
            _ => sample.reach(start, aim),
        };
        let count = match List::ByDate(start, end).page(fork, 0, 1).await {
            Err(error) if has_too_many_cards(&error) => {
                refused_up_to = Some(end);
                continue;
            }
            page => page?.total,
        };
        match periods.last_mut() {
            Some((_, last)) if count == 0 || last.saturating_add(count) <= aim => *last += count,
            _ => periods.push((start, count)),
        }
        if end == LAST_SECOND {
            let counted = periods.iter().map(|(_, count)| *count).fold(0, u64::saturating_add);
            if from <= FIRST_SECOND && misses_cards(fork, counted, &sample).await? {
                break;
            }
            return Ok((periods.into_iter().map(|(start, _)| start).collect(), Some(counted)));
        }
        start = end + 1;
        refused_up_to = refused_up_to.filter(|_| count == 0);
    }
    Ok((VecDeque::new(), None))
}

/// Whether `etagslist` has cards that no period does. Some may have been deleted since the sample.
async fn misses_cards(fork: &dyn Fork, counted: u64, sample: &Sample) -> Result<bool> {
    Ok(counted < sample.total && counted < List::ETags.page(fork, 0, 1).await?.total)
}

impl Sample {
    async fn take(fork: &dyn Fork) -> Result<Self> {
        let protocol = fork.protocol();
        let first = List::ETags.page(fork, STRIDE / 2, 1).await?;
        let total = first.total;
        let stride = STRIDE.max(total / MOST_PAGES);
        let offset =
            |n: u64| stride.saturating_mul(n).saturating_add((STRIDE / 2 + n * DRIFT) % stride);
        let offsets = (1..MOST_PAGES).map(offset).take_while(|offset| *offset < total);
        let pages = protocol.all(offsets.map(|at| List::ETags.page(fork, at, 1)).collect()).await?;

        let rows =
            pages.iter().chain([&first]).flat_map(|it| it.entries.iter().step_by(STEP_IN_A_PAGE));
        let keys: Vec<_> = rows.filter_map(|row| row.id.parse().ok()).map(CardKey::Id).collect();
        let times =
            fork.own_cards(&keys).await?.into_iter().flatten().filter_map(|it| it.updated_at);
        let mut dates: Vec<_> =
            times.map(|it| it.to_utc(protocol.dialect.zone).timestamp()).collect();
        // A list of mostly foreign cards says nothing of the account's.
        if dates.len() * 2 <= keys.len() {
            return Ok(Self::default());
        }
        dates.sort_unstable();
        Ok(Self { dates, total })
    }

    fn within(&self, start: i64, end: i64) -> &[i64] {
        let first = self.dates.partition_point(|date| *date < start);
        let past = self.dates.partition_point(|date| *date <= end);
        self.dates.get(first..past).unwrap_or_default()
    }

    /// The end of a period from `start` that should hold `cards`.
    fn reach(&self, start: i64, cards: u64) -> i64 {
        let share = cards.saturating_mul(self.dates.len() as u64) / self.total.max(1);
        let first_left_out =
            self.within(start, LAST_SECOND).get(usize::try_from(share).unwrap_or(0));
        first_left_out.map_or(LAST_SECOND, |date| (date - 1).max(start))
    }

    /// A cut before `limit`: in the middle of the sampled dates, or failing those, of the time.
    fn halve(&self, start: i64, limit: i64) -> i64 {
        let dates = self.within(start, limit);
        dates.get(dates.len() / 2).map_or(start.midpoint(limit), |date| (*date).min(limit - 1))
    }
}
