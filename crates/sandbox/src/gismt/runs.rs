//! A map from numbers that keeps neighbours with equal values as one run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// By a run's first number: the number after its last, and its value.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Runs<T>(BTreeMap<u64, (u64, T)>);

impl<T: Clone + PartialEq> Runs<T> {
    pub(super) fn get(&self, number: u64) -> Option<&T> {
        let (_, (end, value)) = self.0.range(..=number).next_back()?;
        (number < *end).then_some(value)
    }

    pub(super) fn set(&mut self, number: u64, value: T) {
        self.cut_before(number);
        self.cut_before(number + 1);
        self.0.remove(&number);
        let mut end = number + 1;
        if let Some((next_end, next)) = self.0.get(&end)
            && *next == value
        {
            end = *next_end;
            self.0.remove(&(number + 1));
        }
        match self.0.range_mut(..number).next_back() {
            Some((_, (last_end, last))) if *last_end == number && *last == value => *last_end = end,
            _ => {
                self.0.insert(number, (end, value));
            }
        }
    }

    fn cut_before(&mut self, number: u64) {
        if let Some((_, (end, value))) = self.0.range_mut(..number).next_back()
            && *end > number
        {
            let rest = (std::mem::replace(end, number), value.clone());
            self.0.insert(number, rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_agree_with_a_plain_map_and_join_up() {
        let (mut runs, mut plain) = (Runs::default(), BTreeMap::new());
        let mut seed = 1_u64;
        for _ in 0..2_000 {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let (number, value) = ((seed >> 33) % 40, (seed >> 50) % 3);
            runs.set(number, value);
            plain.insert(number, value);
            assert!((0..41).all(|number| runs.get(number) == plain.get(&number)));
        }
        (0..40).for_each(|number| runs.set(number, 7));
        assert_eq!(runs.0.len(), 1);
    }
}
