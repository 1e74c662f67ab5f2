//! Where a branch is split: on whether a pair is claimed, and then on which tree holds it.

use super::branch::Branch;
use super::ranked::Ranked;
use crate::ascent::subproblem::Fate;
use crate::effort::shares::*;
use crate::solvers::forest::network::Network;

#[derive(Clone, Copy)]
pub enum Question {
    IsClaimed {
        rank: usize,
    },
    /// `leader` is a place in the branch's list.
    IsHeld {
        rank: usize,
        leader: usize,
    },
}

/// The one that the relaxation leaves most in doubt, for a long pair. `None` once all are answered.
pub fn most_doubtful(ranked: &Ranked, network: &Network, branch: &Branch) -> Option<Question> {
    // Where there is no doubt, the answer that the relaxation gives is confirmed.
    let doubt = |amount: f64| amount.min(1.0 - amount).max(0.0) + LEAST_DOUBT * (1.0 + amount);
    let mut questions = Vec::new();
    for (rank, pair) in ranked.pairs.iter().enumerate() {
        let length = network.demands[pair.demand].distance as f64 + 1.0;
        match branch.fates[rank] {
            Fate::Open => {
                questions.push((doubt(branch.claimed[rank]) * length, Question::IsClaimed { rank }))
            }
            Fate::In => {
                for (leader, own) in branch.leaders.iter().enumerate() {
                    if own.can_claim(rank, pair) && !(own.is_sure && own.holds(pair)) {
                        let score = PLACING * doubt(own.claims(rank)) * length;
                        questions.push((score, Question::IsHeld { rank, leader }));
                    }
                }
            }
            Fate::Out => {}
        }
    }
    questions.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, question)| question)
}

/// The parts in which the answer is no, and yes. The branch must be settled.
pub fn split(ranked: &Ranked, branch: Branch, question: Question) -> Vec<Branch> {
    let mut no = Branch { is_root: false, ..branch };
    let mut yes = no.clone();
    match question {
        Question::IsClaimed { rank } => (no.fates[rank], yes.fates[rank]) = (Fate::Out, Fate::In),
        Question::IsHeld { rank, leader } => {
            let pair = &ranked.pairs[rank];
            // If every tree of the leader holds the pair, it leads none. It was not sure to.
            if no.leaders[leader].place(pair, Fate::Out).is_err() {
                debug_assert!(!no.leaders[leader].is_sure);
                no.leaders.remove(leader);
            }
            let claimed = yes.leaders[leader].claim(pair);
            debug_assert!(claimed.is_ok(), "the leader can claim the pair");
        }
    }
    vec![no, yes]
}
