//! The best feasible subtree of a forest, and the cycle of spanning and choosing again.

use super::pareto::{Range, cheapest};
use super::postorder::Postorder;
use super::span::{extend, respan};
use super::window;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{NONE, Tree};
use crate::model::Model;

/// The DP runs whole while nodes × cells stays below this, or cells below `FEW_CELLS`.
const WHOLE_DP: usize = 1 << 16;
const FEW_CELLS: usize = 64;

/// `price` is a guess at what a unit of weight is worth.
pub fn best_subtree(
    model: &Model,
    forest: &Tree,
    price: f64,
    control: &Control,
) -> Result<Option<Tree>> {
    control.spend(model.len() / 8 + 8 * forest.vertices.len())?;
    let mut layout = Postorder::new(model, forest);
    let range = Range { least: model.aim.get(), most: model.ceiling };
    let free = layout.most_profitable(0.0);
    let free_weight = layout.weight(&free);
    let tree = if range.contains(free_weight) {
        Some(layout.tree(&free))
    } else {
        layout = without_dead_ends(model, &layout);
        let size = layout.nodes.len();
        let cells = (range.top() as usize).min(FEW_CELLS.max(2 * size));
        if size * cells <= WHOLE_DP || cells <= FEW_CELLS {
            let choice = cheapest(&layout, range, cells, price, control)?;
            choice.map(|choice| layout.tree(&choice))
        } else {
            let target = if free_weight < range.least { range.least } else { range.top() };
            window::choose(layout, range, target, 32 + size.isqrt(), price, control)?
        }
    };
    Ok(tree.filter(|tree| model.admits(tree)))
}

fn without_dead_ends(model: &Model, layout: &Postorder) -> Postorder {
    let mut useful: Vec<bool> =
        layout.nodes.iter().map(|node| model.is_valuable(node.vertex)).collect();
    for (index, node) in layout.nodes.iter().enumerate() {
        if useful[index] && node.parent != NONE {
            useful[node.parent as usize] = true;
        }
    }
    if useful.contains(&true) { layout.restricted(&useful) } else { layout.clone() }
}

/// Spans the vertices of `tree` anew, extends it, and chooses again, for at most `passes` passes
/// and while that helps. `tree` need not be feasible; the answer is.
pub fn refit(
    model: &Model,
    tree: Tree,
    price: f64,
    passes: usize,
    control: &Control,
) -> Result<Option<Tree>> {
    let budgets = model.budgets(model.multiplier(price));
    let mut value = if model.admits(&tree) { model.objective(&tree) } else { i64::MAX };
    let (mut best, toll) = (tree, model.toll(price));
    for _ in 0..passes {
        let wider = extend(
            model,
            respan(model, &best.vertices, control)?,
            &budgets,
            |_, arc| arc.cost + toll,
            control,
        )?;
        match best_subtree(model, &wider, price, control)? {
            Some(tree) if model.objective(&tree) < value => {
                (value, best) = (model.objective(&tree), tree)
            }
            _ => break,
        }
    }
    Ok((value < i64::MAX).then_some(best))
}
