//! Branch-and-bound, best bound first, for any problem that can bound and split a part of itself.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::effort::search::MOST_OPEN_BYTES;
use crate::error::Result;

pub trait Branching {
    /// A set of answers.
    type Branch;
    /// A lower bound on them.
    type Bound: Ord + Copy;

    /// Whether no answer with this bound is of interest. Once true, it stays so.
    fn prunes(&self, bound: Self::Bound) -> bool;

    /// Bounds a branch, and may narrow it. Returns `None` if nothing of interest lies in it.
    fn bound(&mut self, branch: &mut Self::Branch) -> Result<Option<Self::Bound>>;

    /// Follows `bound` on the same branch. Each answer of interest in it is either recorded now,
    /// or lies in one of the parts.
    fn split(&mut self, branch: Self::Branch) -> Result<Vec<Self::Branch>>;

    fn bytes(branch: &Self::Branch) -> usize;
}

struct Open<P: Branching> {
    branch: P::Branch,
    bound: P::Bound,
}

impl<P: Branching> Ord for Open<P> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound)
    }
}
impl<P: Branching> PartialOrd for Open<P> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
impl<P: Branching> PartialEq for Open<P> {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound
    }
}
impl<P: Branching> Eq for Open<P> {}

/// The open branches. Every answer that is still of interest lies in one of them.
pub struct Frontier<P: Branching> {
    best_first: BinaryHeap<Open<P>>,
    /// Those that were opened while memory was short.
    depth_first: Vec<Open<P>>,
}

impl<P: Branching> Frontier<P> {
    pub fn new(branch: P::Branch, bound: P::Bound) -> Self {
        Self { best_first: [Open { branch, bound }].into(), depth_first: Vec::new() }
    }

    /// `None` once no branch is open.
    pub fn least_bound(&self) -> Option<P::Bound> {
        self.depth_first.iter().chain(self.best_first.peek()).map(|open| open.bound).min()
    }

    /// Visits one branch, and says whether there was one.
    pub fn visit(&mut self, problem: &mut P) -> Result<bool> {
        let next = self.depth_first.pop().or_else(|| self.best_first.pop());
        let Some(Open { mut branch, bound }) = next else { return Ok(false) };
        if !problem.prunes(bound)
            && let Some(own) = problem.bound(&mut branch)?
        {
            let is_full = self.best_first.len() * P::bytes(&branch) > MOST_OPEN_BYTES;
            for branch in problem.split(branch)? {
                let open = Open { branch, bound: bound.max(own) };
                if is_full { self.depth_first.push(open) } else { self.best_first.push(open) }
            }
        }
        Ok(true)
    }
}
