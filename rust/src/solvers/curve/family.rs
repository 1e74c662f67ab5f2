//! A tree of the graph whose subtrees serve many points of the curve.

use crate::control::Control;
use crate::error::Result;
use crate::graph::Tree;
use crate::heuristics::Context;
use crate::heuristics::density::by_density;
use crate::heuristics::pareto::Profile;
use crate::heuristics::postorder::{Choice, Postorder};
use crate::heuristics::span::{extend, respan};
use crate::model::{Money, Weight};

/// The DP is quadratic. In a family with more vertices, nested trees are hardly worse than its own.
const MOST_FOR_DP: usize = 3000;
/// With many distinct weights, the DP tells so many of them apart for each point.
const CELLS_PER_POINT: usize = 2;

pub struct Family {
    /// Its weights are rounded down, so that each subtree meets its quota on the caller's numbers.
    pub layout: Postorder,
    /// What a unit of weight is worth where subtrees are thinned.
    multiplier: f64,
}

/// The subtrees of a family for some quotas.
pub enum Members {
    Chosen(Profile),
    /// Where the DP is too dear: an order of the nodes, and for each quota that the family meets the
    /// length of a prefix.
    Nested {
        order: Vec<u32>,
        lengths: Vec<usize>,
    },
}

impl Family {
    /// A good tree, and as much again of what lies nearest to it.
    pub fn around(context: Context, tree: &Tree) -> Result<Self> {
        let extended =
            extend(context, respan(context, &tree.vertices, Money::MAX)?, |_, arc| arc.cost)?;
        let mut layout = Postorder::new(context.model, &extended);
        let is_nested = layout.nodes.len() > MOST_FOR_DP;
        layout
            .nodes
            .iter_mut()
            .for_each(|node| node.weight = node.weight.beyond(context.model.weight_error));
        if let Some(top) = layout.nodes.last_mut() {
            top.forced |= is_nested;
        }
        Ok(Self { layout, multiplier: context.multiplier.net() })
    }

    /// The quotas rise.
    pub fn members(&self, quotas: &[Weight], control: &Control) -> Result<Members> {
        let nodes = &self.layout.nodes;
        let total: Weight = nodes.iter().map(|node| node.weight).sum();
        let quotas = &quotas[..quotas.partition_point(|&quota| quota <= total)];
        if nodes.len() <= MOST_FOR_DP {
            let cells = CELLS_PER_POINT * quotas.len();
            return Profile::new(&self.layout, quotas, cells, self.multiplier, control)
                .map(Members::Chosen);
        }
        let order = by_density(&self.layout, control)?;
        let mut length = nodes.iter().filter(|node| node.forced).count();
        let mut weight: Weight = order[..length].iter().map(|&index| nodes[index].weight).sum();
        let prefix = |&quota: &Weight| {
            while weight < quota {
                weight += nodes[order[length]].weight;
                length += 1;
            }
            length
        };
        let lengths = quotas.iter().map(prefix).collect();
        Ok(Members::Nested { order, lengths })
    }

    /// For the first quotas, as far as it has a subtree.
    pub fn costs(&self, members: &Members) -> Vec<Money> {
        match members {
            Members::Chosen(profile) => profile.costs(),
            Members::Nested { order, lengths } => {
                let mut sums = vec![0];
                for &index in order {
                    sums.push(sums[sums.len() - 1] + self.layout.nodes[index].cost);
                }
                lengths.iter().map(|&length| sums[length]).collect()
            }
        }
    }

    /// The subtree for a quota that has a cost.
    pub fn tree(&self, members: &Members, point: usize) -> Tree {
        let choice: Choice = match members {
            Members::Chosen(profile) => profile.choice(point).expect("the quota has a cost"),
            Members::Nested { order, lengths } => {
                crate::graph::flags(order.len(), &order[..lengths[point]]).into_vec()
            }
        };
        self.layout.tree(&choice)
    }
}
