//! SSCCs for a job's boxes.

use markirovka_core::{Error, ErrorKind, Result, Sscc};
use serde::{Deserialize, Serialize};

use super::{Job, Stock};

const NOTE: &str = "ssccs";

/// The digits of an SSCC before its check digit.
const DIGITS: usize = 17;

/// The numbers that one job's boxes were given. This is a stored format.
#[derive(Serialize, Deserialize)]
struct Given {
    job: String,
    per_box: u32,
    /// The first SSCC, without its check digit.
    first: u64,
    count: u64,
}

impl Stock {
    /// An SSCC for each box of `per_box` units that the whole `job` fills, each with the units in it.
    ///
    /// `prefix` is the extension digit and then the user's GS1 company prefix. The store gives no SSCC
    /// twice, and the same job and `per_box` get the same ones again. It cannot know of SSCCs that were
    /// made elsewhere, so give this store an extension digit of its own.
    pub async fn boxes(&self, job: &Job, prefix: &str, per_box: u32) -> Result<Vec<(Sscc, u32)>> {
        let is_prefix =
            (5..=13).contains(&prefix.len()) && prefix.bytes().all(|byte| byte.is_ascii_digit());
        let prefix_number: u64 =
            prefix.parse().ok().filter(|_| is_prefix && per_box > 0).ok_or_else(|| {
                Error::invalid(
                    "a GS1 company prefix has 4 to 12 digits, and a box holds at least one unit",
                )
            })?;
        let numbers = 10_u64.pow((DIGITS - prefix.len()) as u32);
        let own = prefix_number * numbers..(prefix_number + 1) * numbers;
        let units = self.job(job.name()).await?.map_or(job.count(), |whole| whole.count());
        let count = units.div_ceil(per_box.into());

        let lock = self.waiter.lock(&self.store, "codes", NOTE).await?;
        let mut all: Vec<Given> = lock.store().notes().get(NOTE).await?.unwrap_or_default();
        let earlier = all.iter().find(|it| it.job == job.name() && it.per_box == per_box);
        let first = match earlier {
            Some(given) => given.first,
            None => {
                let touches =
                    |given: &&Given| given.first < own.end && given.first + given.count > own.start;
                let ends = all.iter().filter(touches).map(|given| given.first + given.count);
                let first = ends.max().unwrap_or(own.start + 1);
                if first + count > own.end {
                    let message = format!(
                        "the SSCCs under {prefix} are used up; take another extension digit"
                    );
                    return Err(Error::new(ErrorKind::OutOfStock, message));
                }
                all.push(Given { job: job.name().to_owned(), per_box, first, count });
                lock.store().notes().set(NOTE, &all).await?;
                first
            }
        };
        let one = |index: u64| {
            let sscc = Sscc::with_check_digit(&format!("{:0DIGITS$}", first + index))?;
            Ok((sscc, (units - index * u64::from(per_box)).min(per_box.into()) as u32))
        };
        (0..count).map(one).collect()
    }
}
