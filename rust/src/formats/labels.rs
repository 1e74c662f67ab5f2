//! Numbers the labels of a table in the order of their first appearance.

use std::collections::HashMap;
use std::fmt::Write;

use crate::error::Result;
use crate::indexed::Indexed;
use crate::memory::check_memory;

/// Labels that spell a number of so few digits are found in an array, which beats hashing.
const DIRECT_DIGITS: usize = 7;

/// Strings, stored end to end.
#[derive(Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    fn push(&mut self, name: impl std::fmt::Display) {
        write!(self.text, "{name}").expect("writing to a string cannot fail");
        self.ends.push(self.text.len());
    }

    fn get(&self, index: usize) -> &str {
        &self.text[if index == 0 { 0 } else { self.ends[index - 1] }..self.ends[index]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.get(index))
    }
}

#[derive(Default)]
pub struct Labels {
    hashed: HashMap<Box<str>, i64, foldhash::fast::RandomState>,
    hashed_names: Names,
}

/// The small number that `name` spells in the usual way, if any.
#[inline]
fn spelled(name: &[u8]) -> Option<i64> {
    let add = |(sum, valid): (i64, bool), &b: &u8| {
        (10 * sum + i64::from(b & 15), valid & b.is_ascii_digit())
    };
    let is_usual = name.len() <= DIRECT_DIGITS && (name.len() == 1 || name.first() != Some(&b'0'));
    is_usual.then(|| name.iter().fold((0, true), add)).and_then(|(sum, valid)| valid.then_some(sum))
}

impl Labels {
    /// A key for a label that is not empty: the number that it spells, or else a negative one.
    #[inline]
    pub fn key(&mut self, name: &str) -> i64 {
        spelled(name.as_bytes()).or_else(|| self.hashed.get(name).copied()).unwrap_or_else(|| {
            self.hashed_names.push(name);
            let key = -(self.hashed_names.ends.len() as i64);
            self.hashed.insert(name.into(), key);
            key
        })
    }

    /// Replaces keys by numbers from 0, and returns the labels. In a loop of its own, the cache
    /// misses of many lookups overlap.
    pub fn number(self, keys: &mut [i64]) -> Result<Names> {
        let offset = self.hashed.len() as i64;
        let count = (offset + keys.iter().max().map_or(0, |most| most + 1)) as usize;
        check_memory(4 * count + 32 * count.min(keys.len()) + 2 * self.hashed_names.text.len())?;
        // One more than the number of each key that was seen.
        let mut numbers = Indexed::filled(0u32, count);
        let mut names = Names::default();
        for key in keys {
            let number = &mut numbers[(*key + offset) as usize];
            if *number == 0 {
                if *key < 0 {
                    names.push(self.hashed_names.get(!*key as usize))
                } else {
                    names.push(*key)
                }
                *number = names.ends.len() as u32;
            }
            *key = i64::from(*number - 1);
        }
        Ok(names)
    }
}
