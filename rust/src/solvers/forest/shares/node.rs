//! What has been decided about the answers of a node, and all that follows from it.
//!
//! An *answer* here is a forest with a set of pairs that it claims. Each of its trees claims some,
//! ends only at their ends, and is *led* by the first. It claims no pair without a penalty that the
//! quota can do without. Some best forest is of that form.

use super::conflict::{Concluded, Conflict, decide};
use super::leader::Leader;
use super::ranked::Ranked;
use crate::ascent::subproblem::{Fixing, Subproblem};
use crate::error::Result;
use crate::graph::NONE;
use crate::indexed::Indexed;
use crate::model::Weight;
use crate::solvers::forest::network::Network;

#[derive(Clone)]
pub struct Node {
    /// By rank: whether the pair is claimed.
    pub fixings: Vec<Fixing>,
    /// The pairs that may still lead a tree, by rank.
    pub leaders: Vec<Leader>,
    /// What the claimed pairs leave of the quota, and by rank what the others can add to that.
    pub quota: Weight,
    pub weights: Vec<Weight>,
    /// By rank.
    pub shares: Vec<f64>,
    /// By rank: how much of the pair the relaxation claims.
    pub claimed: Vec<f64>,
    /// About what a share comes to.
    pub typical: f64,
    /// How far a share moves for a pair that is claimed once too often.
    pub stride: f64,
    /// Whether it is the root, and so holds every improving answer.
    pub is_root: bool,
}

impl Node {
    /// All answers, with these shares to start from.
    pub fn whole(ranked: &Ranked, shares: Vec<f64>, typical: f64, stride: f64) -> Self {
        let (pairs, sub) = (&ranked.pairs, Subproblem::whole(&ranked.graph));
        Self {
            fixings: pairs
                .iter()
                .map(|p| if p.is_needed { Fixing::In } else { Fixing::Free })
                .collect(),
            leaders: (0..pairs.len()).map(|rank| Leader::new(ranked, rank, sub.clone())).collect(),
            quota: ranked.quota,
            weights: Vec::new(),
            shares,
            claimed: vec![0.0; pairs.len()],
            typical,
            stride,
            is_root: true,
        }
    }

    /// What the root can come to.
    pub fn most_bytes(ranked: &Ranked) -> usize {
        let (graph, pairs) = (&ranked.graph, ranked.pairs.len());
        pairs * (5 * graph.len() + graph.ends.len() / 4 + 64 * pairs)
    }

    pub fn bytes(&self) -> usize {
        self.leaders.iter().map(Leader::bytes).sum::<usize>() + 40 * self.fixings.len()
    }

    /// Draws every conclusion, and says whether any answer can be left.
    pub fn propagate(&mut self, ranked: &Ranked, network: &Network) -> Result<bool> {
        loop {
            let each = 2 * ranked.pairs.len() + ranked.graph.len() / 2;
            network.control.spend((1 + self.leaders.len()) * each)?;
            match self.conclude(ranked, network) {
                Ok(true) => {}
                Ok(false) => break,
                Err(Conflict) => return Ok(false),
            }
        }
        self.weigh(ranked);
        let fixings = &self.fixings;
        self.leaders.iter_mut().for_each(|leader| leader.drop_stale_trees(ranked, fixings));
        Ok(true)
    }

    /// The conclusions that a checker can draw at a glance: no tree holds an end of a pair that is
    /// claimed and ranks before its leader.
    pub fn propagate_plainly(&mut self, ranked: &Ranked) {
        let fixings = &self.fixings;
        self.leaders.retain_mut(|leader| leader.avoid_earlier(ranked, fixings).is_ok());
        self.weigh(ranked);
    }

    fn weigh(&mut self, ranked: &Ranked) {
        let all = || ranked.pairs.iter().zip(&self.fixings);
        let claimed: Weight = all().filter(|(_, f)| **f == Fixing::In).map(|(p, _)| p.weight).sum();
        self.quota = ranked.quota.beyond(claimed);
        let left = |weight: Weight, fixing| {
            if fixing == Fixing::Free { weight.min(self.quota) } else { Weight::ZERO }
        };
        self.weights = all().map(|(pair, &fixing)| left(pair.weight, fixing)).collect();
    }

    /// One pass of every rule. Says whether it found anything.
    fn conclude(&mut self, ranked: &Ranked, network: &Network) -> Concluded {
        let mut is_news = self.follow_quota(ranked, network)?;
        let mut holders = Indexed::filled(NONE, ranked.graph.len());
        for leader in self.leaders.iter().filter(|leader| leader.is_sure) {
            is_news |= decide(&mut self.fixings[leader.rank], Fixing::In)?;
            let held =
                holders.iter_mut().zip(&leader.sub.fixings).filter(|(_, f)| **f == Fixing::In);
            held.for_each(|(holder, _)| *holder = leader.rank as u32);
        }
        for mut leader in std::mem::take(&mut self.leaders) {
            match leader.follow(ranked, &self.fixings, &holders) {
                Ok(has_learnt) => {
                    is_news |= has_learnt;
                    self.leaders.push(leader);
                }
                Err(Conflict) if leader.is_sure => return Err(Conflict),
                Err(Conflict) => {}
            }
        }
        for (rank, pair) in ranked.pairs.iter().enumerate() {
            let mut hosts = self.leaders.iter_mut().filter(|leader| leader.can_claim(rank, pair));
            match (hosts.next(), hosts.next()) {
                (None, _) => is_news |= decide(&mut self.fixings[rank], Fixing::Out)?,
                (Some(only), None) if self.fixings[rank] == Fixing::In => {
                    is_news |= only.claim(pair)?
                }
                _ => {}
            }
        }
        Ok(is_news)
    }

    fn follow_quota(&mut self, ranked: &Ranked, network: &Network) -> Concluded {
        let mut most = Weight::ZERO;
        let mut least = Weight::ZERO;
        for (pair, &fixing) in ranked.pairs.iter().zip(&self.fixings) {
            most += if fixing == Fixing::Out { Weight::ZERO } else { pair.weight };
            least += if fixing == Fixing::In {
                pair.weight.beyond(ranked.weight_error)
            } else {
                Weight::ZERO
            };
        }
        if most < ranked.quota {
            return Err(Conflict);
        }
        let mut is_news = false;
        for (pair, fixing) in
            ranked.pairs.iter().zip(&mut self.fixings).filter(|(_, f)| **f == Fixing::Free)
        {
            if most - pair.weight < ranked.quota {
                (*fixing, is_news) = (Fixing::In, true);
            } else if least >= ranked.quota && !network.demands[pair.demand].has_penalty {
                (*fixing, is_news) = (Fixing::Out, true);
            }
        }
        Ok(is_news)
    }
}
