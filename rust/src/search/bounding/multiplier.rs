//! The search for the Lagrange multiplier that gives the best bound.

use crate::control::Control;
use crate::coverage;
use crate::error::Result;
use crate::heuristics::span::extend;
use crate::model::{Bound, Multiplier, Weight};
use crate::number::Peak;
use crate::search::incumbent::Snapshot;

#[derive(Debug, Clone, Copy)]
pub struct Params {
    /// The multipliers that are tried, and the factor of the first step between them.
    pub evaluations: usize,
    pub stride: f64,
    /// The work for all ascents and for one, as fractions of the base work. They leave time for the
    /// heuristics even where an ascent would not end.
    pub work: f64,
    pub ascent_work: f64,
}

impl Params {
    /// The first step is small, since `Fast` has found a multiplier near the best.
    pub const DEFAULT: Self = Self { evaluations: 10, stride: 1.15, work: 0.5, ascent_work: 0.25 };
}

/// The multiplier at which the best subtree of an extension of the best tree just meets the quota.
/// Without a tree, it is the snapshot's own.
pub fn from_tree(snapshot: &Snapshot, control: &Control) -> Result<Multiplier> {
    let Some(tree) = snapshot.tree.as_deref() else { return Ok(snapshot.multiplier) };
    coverage::hit("multiplier from the tree");
    let context = snapshot.context(control);
    context.multiplier_for_aim(&extend(context, tree.clone(), |_, arc| arc.cost)?)
}

/// It names the multipliers to try, and its caller records the bound at each.
pub struct MultiplierSearch {
    start: Multiplier,
    peak: Peak,
    stride: f64,
    /// Under a budget the quota rises, so bounds are compared where their lines meet this first one.
    quota: Weight,
    evaluations_left: usize,
}

impl MultiplierSearch {
    /// Starts near the snapshot's multiplier. A model that needs no multiplier gets one evaluation,
    /// at zero.
    pub fn new(snapshot: &Snapshot, params: &Params) -> Self {
        let Params { evaluations, stride, .. } = *params;
        let amount = snapshot.multiplier.amount().max(snapshot.least_multiplier());
        let start = snapshot.multiplier.with_amount(amount).admissible(&snapshot.model);
        Self {
            start,
            peak: Peak::new(start.amount(), stride),
            stride,
            quota: snapshot.target.quota,
            evaluations_left: if start.amount() > 0.0 { evaluations } else { 1 },
        }
    }

    pub fn is_finished(&self) -> bool {
        self.evaluations_left == 0
    }

    pub fn next(&self) -> Multiplier {
        self.start.with_amount(self.peak.next())
    }

    /// Another multiplier, to try at the same time as the `next`.
    pub fn second(&self) -> Multiplier {
        self.start.with_amount(self.peak.second())
    }

    pub fn record(&mut self, multiplier: Multiplier, bound: Bound) {
        self.peak.record(multiplier.amount(), bound.at_quota(self.quota));
        self.evaluations_left = self.evaluations_left.saturating_sub(1);
    }

    /// Forgets all but the best multiplier, since bounds on a new model do not compare with the old.
    pub fn restart(&mut self) {
        self.peak = Peak::new(self.peak.best(), self.stride);
    }

    pub fn best(&self) -> Multiplier {
        self.start.with_amount(self.peak.best())
    }
}
