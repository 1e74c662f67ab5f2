//! Where a node is split: on whether a pair is claimed, and then on which tree holds it.

use super::node::Node;
use super::ranked::Ranked;
use crate::ascent::subproblem::Fixing;
use crate::solvers::forest::network::Network;

/// The score of branching on which tree holds a pair, beside that of branching on whether the pair is
/// claimed. The latter mostly settles the former.
const PLACING: f64 = 0.1;
/// The fractionality that a question with a whole LP value counts for.
const LEAST_FRACTIONALITY: f64 = 1e-3;

#[derive(Clone, Copy)]
pub enum Question {
    IsClaimed {
        rank: usize,
    },
    /// `leader` is a place in the node's list.
    IsHeld {
        rank: usize,
        leader: usize,
    },
}

/// The question whose LP value is most fractional, weighted by the length of its pair. `None` once
/// all are answered.
pub fn most_fractional(ranked: &Ranked, network: &Network, node: &Node) -> Option<Question> {
    // Among questions with whole LP values, one with the value 1 goes first.
    let fractionality =
        |amount: f64| amount.min(1.0 - amount).max(0.0) + LEAST_FRACTIONALITY * (1.0 + amount);
    let mut questions = Vec::new();
    for (rank, pair) in ranked.pairs.iter().enumerate() {
        let length = network.demands[pair.demand].distance as f64 + 1.0;
        match node.fixings[rank] {
            Fixing::Free => questions
                .push((fractionality(node.claimed[rank]) * length, Question::IsClaimed { rank })),
            Fixing::In => {
                for (leader, own) in node.leaders.iter().enumerate() {
                    if own.can_claim(rank, pair) && !(own.is_sure && own.holds(pair)) {
                        let score = PLACING * fractionality(own.claims(rank)) * length;
                        questions.push((score, Question::IsHeld { rank, leader }));
                    }
                }
            }
            Fixing::Out => {}
        }
    }
    questions.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, question)| question)
}

/// The children in which the answer is no, and yes. The node must be propagated.
pub fn split(ranked: &Ranked, node: Node, question: Question) -> Vec<Node> {
    let mut no = Node { is_root: false, ..node };
    let mut yes = no.clone();
    match question {
        Question::IsClaimed { rank } => {
            (no.fixings[rank], yes.fixings[rank]) = (Fixing::Out, Fixing::In)
        }
        Question::IsHeld { rank, leader } => {
            let pair = &ranked.pairs[rank];
            // If every tree of the leader holds the pair, it leads none. It was not sure to.
            if no.leaders[leader].place(pair, Fixing::Out).is_err() {
                debug_assert!(!no.leaders[leader].is_sure);
                no.leaders.remove(leader);
            }
            let claimed = yes.leaders[leader].claim(pair);
            debug_assert!(claimed.is_ok(), "the leader can claim the pair");
        }
    }
    vec![no, yes]
}
