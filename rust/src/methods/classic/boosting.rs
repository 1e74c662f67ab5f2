//! Factor 17 for k-MST: Theorems 1 and 6 of Blum, Ravi and Vempala.

use super::bicriteria::{dense_subtree, reach};
use super::guess::{Ball, Case, Guesses, union};
use crate::error::Result;
use crate::graph::{Adjacency, Tree, flags};
use crate::indexed::Indexed;

pub const FACTOR: u32 = 17;

/// Bisects on the guess L of the optimum. Every guess from the optimum up succeeds.
pub fn solve(guesses: &mut Guesses) -> Result<Option<Tree>> {
    let mut best = None;
    for root in guesses.roots.clone() {
        let surveyed = guesses.survey(root)?;
        let (mut low, mut high) = (-1, guesses.upper + 1);
        let mut guess = guesses.upper;
        while high - low > 1 {
            let mut succeeded = false;
            if let Some(mut ball) = guesses.ball(&surveyed, guess)?
                && let Some(tree) = attempt(guesses, &mut ball, guess)?
            {
                if guesses.keep(&mut best, &ball, &tree, FACTOR) {
                    return Ok(best);
                }
                succeeded = true;
            }
            if succeeded {
                high = guess
            } else {
                low = guess
            }
            guess = low.midpoint(high);
        }
    }
    Ok(best)
}

/// A tree on at least k vertices that costs at most 17·`guess`.
pub fn attempt(guesses: &mut Guesses, ball: &mut Ball, guess: i64) -> Result<Option<Tree>> {
    let k = ball.model.quota;
    let size = |tree: &Tree| tree.vertices.len() as i64;
    let Some(mut tree) = add(guesses, ball, &Tree::single(0), guess, k - 1, 0)? else {
        return Ok(None);
    };
    let mut case = Case::FirstTreeSuffices;
    // Theorem 6: the tree costs at most 4L, and lacks γk vertices.
    while size(&tree) < k {
        let missing = k - size(&tree);
        let Some(both) = add(guesses, ball, &tree, guess, missing, 1)? else { return Ok(None) };
        if size(&both) >= k {
            (tree, case) = (both, Case::SecondTreeSuffices);
            break;
        }
        // The (2, 4)-tree approximator, with ε = γ/3: it leaves out at most 2εp of the p vertices.
        let spare = (missing * size(&both)) as f64 / (3 * k) as f64;
        let mut budgets = Indexed::filled(0, ball.model.len());
        both.vertices.iter().for_each(|&v| budgets[v] = (guess as f64 / spare) as i64);
        let cheap = guesses.collect(&mut ball.model.adjacency, budgets.into_vec())?;
        let is_enough =
            size(&cheap) as f64 >= size(&both) as f64 - 2.0 * spare && size(&cheap) > size(&tree);
        if is_enough && ball.model.cost(&cheap) <= 4 * guess {
            guesses.cases.insert(Case::Boosted);
            tree = cheap;
            continue;
        }
        // So the optimum has many vertices outside, and half of those are enough.
        let outside = k - size(&both) + spare.ceil() as i64;
        let Some(all) = add(guesses, ball, &both, guess, outside, 2)?.filter(|all| size(all) >= k)
        else {
            return Ok(None);
        };
        (tree, case) = (all, Case::ThirdTree);
    }
    guesses.cases.insert(case);
    Ok(Some(tree))
}

/// Contracts `tree` into the root, and adds a bicriteria tree for `count` more vertices: with
/// α = 5/7 at `stage` 1, and otherwise 1/2. One that is too large is cut down by Lemma 3.
fn add(
    guesses: &mut Guesses,
    ball: &Ball,
    tree: &Tree,
    guess: i64,
    count: i64,
    stage: u8,
) -> Result<Option<Tree>> {
    let model = &ball.model;
    guesses.control.spend(2 * model.size())?;
    let inside = flags(model.len(), &tree.vertices);
    let ends: Vec<[u32; 2]> =
        model.ends.iter().map(|ends| ends.map(|v| if inside[v] { 0 } else { v })).collect();
    let (numerator, denominator) = if stage == 1 { (5, 7) } else { (1, 2) };
    let share = (numerator * count + denominator - 1) / denominator;
    let penalty = guess * denominator / ((denominator - numerator) * count).max(1) + 1;
    let mut adjacency = Adjacency::new(model.len(), &ends, &model.costs);
    let Some(mut more) = reach(guesses, &mut adjacency, penalty, share)? else {
        guesses.cases.insert(Case::GuessTooLow);
        return Ok(None);
    };
    if more.edges.len() as i64 > count {
        guesses.cases.insert(Case::CutDown(stage));
        let weights: Vec<i64> = inside.iter().map(|&inside| i64::from(!inside)).collect();
        more = dense_subtree(
            &ends,
            &model.costs,
            more,
            &weights,
            if stage == 0 { count } else { share },
        );
        // The ball's vertices are numbered by their distance from the root.
        more.edges.extend(guesses.path_to(ball, more.vertices.iter().copied().min().unwrap_or(0)));
    }
    union(model, [&tree.edges[..], &more.edges].concat(), guesses.control).map(Some)
}
