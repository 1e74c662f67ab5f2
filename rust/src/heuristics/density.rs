//! Horn's order for scheduling under tree precedence: each prefix is a subtree with the root, and the
//! cheapest per unit of weight come first.
//!
//! From the leaves up, each node heads a *block*, which takes in the cheapest blocks below it while
//! they are no dearer than itself. So every block that is left is dearer than those above it.

use super::postorder::{Node, Postorder};
use crate::control::Control;
use crate::error::Result;
use crate::graph::NONE;
use crate::indexed::Indexed;
use crate::moats::parked::Parked;

/// Keeps the density of a weightless block finite. Any true weight is at least one.
const NO_WEIGHT: f64 = 1e-9;

struct Block {
    cost: f64,
    weight: f64,
    /// Its nodes are a list, from the head to the `last`.
    next: u32,
    last: u32,
    /// The heap of the blocks below it.
    below: u32,
    is_taken_in: bool,
}

impl Block {
    /// Integers in the order of the densities, whose differences do not overflow.
    fn key(&self) -> i64 {
        let bits = (self.cost / (self.weight + NO_WEIGHT)).to_bits() as i64;
        (if bits < 0 { bits ^ i64::MAX } else { bits }) >> 1
    }
}

/// The positions of all nodes, the forced ones first. The last node must be forced, and the only top.
pub fn by_density(layout: &Postorder, control: &Control) -> Result<Vec<u32>> {
    let nodes = &layout.nodes;
    let block = |(index, node): (u32, &Node)| Block {
        cost: (node.cost - node.prize) as f64,
        weight: node.weight.as_f64(),
        next: NONE,
        last: index,
        below: NONE,
        is_taken_in: false,
    };
    let mut blocks: Indexed<Block> = (0..).zip(nodes).map(block).collect();
    let mut heaps = Parked::<i64, u32>::default();
    let positions = || 0..nodes.len() as u32;
    for index in positions().filter(|&index| !nodes[index].forced) {
        control.spend(16)?;
        let mut below = blocks[index].below;
        while let Some((_, child)) =
            heaps.top(below).filter(|(key, _)| **key <= blocks[index].key())
        {
            below = heaps.pop(below);
            blocks[child].is_taken_in = true;
            let Block { cost, weight, last, .. } = blocks[child];
            let own = &mut blocks[index];
            (own.cost, own.weight) = (own.cost + cost, own.weight + weight);
            let tail = std::mem::replace(&mut own.last, last);
            blocks[tail].next = child;
        }
        let parent = nodes[index].parent;
        if !nodes[parent].forced {
            let own = heaps.insert(below, blocks[index].key(), index);
            blocks[parent].below = heaps.meld(blocks[parent].below, own);
        }
    }
    let heads = positions().filter(|&index| !nodes[index].forced && !blocks[index].is_taken_in);
    let mut heads: Vec<(i64, u32)> = heads.map(|index| (blocks[index].key(), index)).collect();
    heads.sort_unstable();
    let next = |&index: &u32| Some(blocks[index].next).filter(|&next| next != NONE);
    let free = heads.into_iter().flat_map(|(_, head)| std::iter::successors(Some(head), next));
    Ok(positions().rev().filter(|&index| nodes[index].forced).chain(free).collect())
}
