//! Local search, and seeded restarts around the best tree known.

use fastrand::Rng;

use super::insertion::insertions;
use super::rewire::rewire;
use super::span::{extend, respan};
use super::subtree::{best_subtree, refit};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Arc, Tree, flags};
use crate::model::Model;

/// The adjacency of `model` must be sorted.
pub struct LocalSearch<'a> {
    pub model: &'a Model,
    pub control: &'a Control<'a>,
    pub rng: &'a mut Rng,
    /// What a unit of weight is worth.
    pub price: f64,
    /// The work count at which to stop.
    pub limit: u64,
}

impl LocalSearch<'_> {
    /// Improves a feasible tree until no move helps.
    pub fn descend(&mut self, mut tree: Tree) -> Result<Tree> {
        let (model, control) = (self.model, self.control);
        let budgets = model.budgets(model.multiplier(self.price * (0.5 + self.rng.f64() / 2.0)));
        let (mut value, mut failures) = (model.objective(&tree), 0);
        for kind in (0..3).cycle() {
            if failures == 3 || control.is_past(self.limit) {
                break;
            }
            let candidate = match kind {
                0 => match rewire(model, &tree, self.rng, self.limit, control)? {
                    Some(vertices) => self.best_on(&vertices)?,
                    None => None,
                },
                1 => match insertions(model, &tree, &budgets, control)? {
                    more if more.is_empty() => None,
                    more => self.best_on(&[&tree.vertices[..], &more].concat())?,
                },
                _ if model.total_prize == 0 && model.quota == 0 => None,
                _ => refit(
                    model,
                    tree.clone(),
                    self.price * (0.7 + 0.6 * self.rng.f64()),
                    1,
                    control,
                )?,
            };
            failures += 1;
            if let Some(candidate) =
                candidate.filter(|candidate| model.objective(candidate) <= value)
            {
                failures = if model.objective(&candidate) < value { 0 } else { failures };
                (value, tree) = (model.objective(&candidate), candidate);
            }
        }
        Ok(tree)
    }

    fn best_on(&self, vertices: &[u32]) -> Result<Option<Tree>> {
        best_subtree(
            self.model,
            &respan(self.model, vertices, self.control)?,
            self.price,
            self.control,
        )
    }

    /// Grows a feasible tree from `start` under other arc lengths, and spans it on the true ones.
    pub fn construct(
        &mut self,
        start: u32,
        length: impl Fn(u32, &Arc<i64>) -> i64,
    ) -> Result<Option<Tree>> {
        let (model, control) = (self.model, self.control);
        let budgets = model.budgets(model.multiplier(self.price));
        let toll = model.toll(self.price);
        let wide = extend(
            model,
            Tree::single(start),
            &budgets,
            |tail, arc| length(tail, arc).saturating_add(toll),
            control,
        )?;
        let Some(tree) = best_subtree(model, &wide, self.price, control)? else { return Ok(None) };
        Ok(Some(self.best_on(&tree.vertices)?.unwrap_or(tree)))
    }

    /// A random valuable vertex of `among`, or of the whole model.
    fn random_start(&mut self, among: Option<&Tree>) -> u32 {
        let model = self.model;
        let pick = |rng: &mut Rng| match among.map_or(&model.required, |tree| &tree.vertices) {
            known if known.is_empty() => rng.u32(..model.len() as u32),
            known => known[rng.u32(..known.len() as u32) as usize],
        };
        let mut draws = std::iter::repeat_with(|| pick(self.rng)).take(200);
        draws.find(|&v| model.is_valuable(v)).unwrap_or_else(|| pick(self.rng))
    }

    /// Random lengths: `scale` gives each edge's factor, and each vertex adds up to `noise` to it.
    fn perturbed(
        &mut self,
        start: u32,
        noise: f64,
        scale: impl Fn(u32) -> f64,
    ) -> Result<Option<Tree>> {
        let factors: Vec<f64> =
            (0..self.model.len()).map(|_| 0.5 + noise * (self.rng.f64() - 0.5)).collect();
        self.construct(start, |tail, arc| {
            (arc.cost as f64
                * (factors[tail as usize] + factors[arc.head as usize])
                * scale(arc.edge)) as i64
        })
    }

    /// One attempt to leave the local optimum `tree`. The answer may be worse.
    pub fn kick(&mut self, tree: &Tree) -> Result<Option<Tree>> {
        let model = self.model;
        let known = flags(model.ends.len(), &tree.edges);
        let noise = 0.1 + 0.5 * self.rng.f64();
        // Mostly the tree is grown again but for one region, and now and then from nothing.
        let candidate = if self.rng.u8(..10) == 0 {
            let start = self.random_start(None);
            self.perturbed(start, noise, |_| 1.0)?
        } else {
            let (ruined, start) = (self.region(tree), self.random_start(Some(tree)));
            self.perturbed(start, noise, |edge| match known[edge as usize] {
                false => 1.0,
                true if model.ends[edge as usize].iter().any(|&v| ruined[v as usize]) => {
                    1.0 + noise
                }
                true => 0.01,
            })?
        };
        candidate.map(|candidate| self.descend(candidate)).transpose()
    }

    /// Flags a ball around a random vertex of `tree`, with a random share of its vertices.
    fn region(&mut self, tree: &Tree) -> Vec<bool> {
        let inside = flags(self.model.len(), &tree.vertices);
        let mut wanted = 3 + self.rng.u32(..=(tree.vertices.len() as u32 / 3).min(60));
        let mut ball = vec![tree.vertices[self.rng.u32(..tree.vertices.len() as u32) as usize]];
        let mut flagged = flags(self.model.len(), &ball);
        let mut next = 0;
        while next < ball.len() && wanted > 0 {
            for arc in self.model.adjacency.of(ball[next]).iter().take(12) {
                if wanted > 0 && !std::mem::replace(&mut flagged[arc.head as usize], true) {
                    wanted -= u32::from(inside[arc.head as usize]);
                    ball.push(arc.head);
                }
            }
            next += 1;
        }
        flagged
    }
}
