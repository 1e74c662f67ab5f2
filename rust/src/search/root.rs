//! The root node: its fixings on the incumbent's current model. If there is any improving tree, the
//! root holds a best one.

use super::bounding::lp_run::LpState;
use super::incumbent::Incumbent;
use super::worker::Effort;
use crate::ascent::subproblem::Subproblem;
use crate::control::Phase;
use crate::error::Result;
use crate::model::Bound;
use crate::objective::DualBound;
use crate::presolve::{Presolved, basic_presolve, richest};

/// How a step leaves the root.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub enum Status {
    Open,
    /// No improving tree is left, so the incumbent is as good as was asked for.
    Solved,
}

pub struct Root {
    pub sub: Subproblem,
    /// The best bound on `sub` so far.
    pub bound: DualBound,
    /// Whether the model has been through the presolve tests.
    pub is_presolved: bool,
    /// What the nodes of branch-and-bound inherit of the root's LP.
    pub lp: LpState,
}

impl Root {
    pub fn new(incumbent: &Incumbent) -> Self {
        let sub = Subproblem::whole(incumbent.model());
        Self { sub, bound: DualBound::None, is_presolved: false, lp: LpState::Untried }
    }

    /// Takes a bound on `sub` as the global bound, and says whether it is the best so far.
    pub fn raise(&mut self, bound: Bound, incumbent: &mut Incumbent) -> bool {
        let dual_bound = incumbent.target().dual_bound(bound);
        let is_best = dual_bound > self.bound;
        if is_best {
            self.bound = dual_bound;
            incumbent.raise_global_bound(Some(dual_bound));
        }
        is_best
    }

    /// Takes the bound of an ascent on a copy of `sub`, and the fixings that the ascent has left of that
    /// copy. `None` stands for fixings that no improving tree obeys.
    pub fn absorb(
        &mut self,
        bound: Bound,
        fixed: Option<Subproblem>,
        incumbent: &mut Incumbent,
    ) -> Status {
        self.raise(bound, incumbent);
        let is_open = !incumbent.target().prunes(self.bound)
            && fixed.is_some_and(|fixed| self.sub.intersect(incumbent.model(), &fixed));
        if is_open { Status::Open } else { Status::Solved }
    }

    /// Gives a subproblem without a root the vertex with the greatest prize as its root, if that loses
    /// no best tree. Says whether it has.
    pub fn require_richest(&mut self, incumbent: &Incumbent) -> bool {
        if self.sub.root.is_some() {
            return false;
        }
        let found = richest::find(incumbent.model(), incumbent.tree(), incumbent.target().cutoff);
        found.filter(|&v| self.sub.has_vertex(v)).map(|v| self.sub.include(v)).is_some()
    }

    /// The most that presolve would keep of the model's edges, as a fraction. It keeps the best tree.
    pub fn fraction_left(&self, incumbent: &Incumbent) -> f64 {
        let (_, mut edges) = self.sub.remains(incumbent.model());
        incumbent.tree().iter().flat_map(|tree| &tree.edges).for_each(|&edge| edges[edge] = true);
        1.0 - edges.iter().filter(|&&is_left| !is_left).count() as f64 / edges.len().max(1) as f64
    }

    /// Moves the search to a smaller model: one without what is fixed out, after all presolve tests.
    pub fn presolve(&mut self, incumbent: &mut Incumbent, effort: Effort) -> Result<()> {
        let (control, cutoff) = (incumbent.control(), incumbent.target().cutoff);
        control.in_phase(Phase::Presolve, || {
            let presolved = basic_presolve(
                incumbent.model(),
                &self.sub,
                incumbent.tree(),
                effort.large,
                control,
            )?
            .extended_presolve(cutoff, effort.large, control)?;
            self.move_to(presolved, incumbent);
            Ok(())
        })
    }

    /// Goes on with a presolved model, on which no earlier LP holds.
    pub fn move_to(&mut self, presolved: Presolved, incumbent: &mut Incumbent) {
        self.sub = incumbent.move_to(presolved);
        self.is_presolved = true;
        self.lp = LpState::Untried;
    }
}
