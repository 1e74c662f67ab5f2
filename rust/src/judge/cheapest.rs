//! The best tree and the best bound so far, on the caller's own numbers.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Tree;
use crate::model::{Model, Units};
use crate::number::{
    Ratio, STEP_BITS, approximate, ceil_units, common_grain, floor_units, multiple, ratio, shifted,
    sum,
};
use crate::problem::trim::trim;
use crate::problem::{Options, Problem};
use crate::solution::{Certificate, Proof, Solution, Stats, Status};

/// With floats, bounds within a relative 2^−32 count as met: well inside the promised 1e-9.
const FLOAT_TOLERANCE_BITS: u32 = 32;

/// The least bound that meets `upper`, as closely as the kind of numbers asks. Both count grains.
pub fn meeting(upper: &BigInt, floats: bool) -> BigInt {
    if floats { upper - (upper >> FLOAT_TOLERANCE_BITS) } else { upper.clone() }
}

/// The status of two bounds that count grains.
pub fn status(lower: &BigInt, upper: &BigInt, floats: bool, control: &Control) -> Status {
    match (*lower >= meeting(upper, floats), control.expired()) {
        (true, _) => Status::Optimal,
        (false, true) => Status::TimeLimit,
        (false, false) => Status::Approximate,
    }
}

pub fn stats(control: &Control, threshold: Option<Ratio>) -> Stats {
    Stats {
        seconds: control.seconds(),
        growths: control.growths.get(),
        rounds: control.rounds.get(),
        threshold,
    }
}

/// ⌈value × 2^exponent⌉.
pub fn shift_up(value: &BigInt, exponent: i64) -> BigInt {
    -(-value << exponent.max(0) >> (-exponent).max(0))
}

struct Best {
    tree: Tree,
    cost: Ratio,
    penalty: Ratio,
    /// In grains.
    objective: BigInt,
}

pub struct Incumbent<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub control: &'a Control<'a>,
    pub grain: Ratio,
    best: Option<Best>,
    /// In grains.
    bound: BigInt,
    /// In grains, if coarser than one: every objective is all but a multiple of this.
    step: Option<Ratio>,
    pub threshold: Option<Ratio>,
    /// In grains. If set, all that matters is whether some tree is within it.
    pub target: Option<BigInt>,
    /// The best bound that has a proof; kept only if a certificate is wanted.
    proven: (BigInt, Proof),
    /// Those of the current model.
    pub units: Units,
    /// In the model's units: no tree that costs this much there is better than the best.
    pub value: i64,
    /// In the model's units: a bound this high ends the search.
    pub cutoff: i64,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem, options: &'a Options, control: &'a Control<'a>) -> Self {
        let grain = problem.grain();
        Self {
            problem,
            options,
            control,
            units: Units::for_money(&grain, &grain),
            grain,
            best: None,
            bound: BigInt::zero(),
            step: None,
            threshold: None,
            target: None,
            proven: (BigInt::zero(), Proof::Zero),
            value: i64::MAX,
            cutoff: i64::MAX,
        }
    }

    /// A model of the problem, as fine as the best tree so far allows.
    pub fn model(&mut self) -> Model {
        let cap = self.objective().map(|objective| objective * ratio(2));
        let (model, units) = Model::new(self.problem, cap.as_ref());
        self.units = units;
        self.update();
        model
    }

    /// Whether rounding leaves the best tree so few digits that a new model would have more.
    pub fn model_is_coarse(&self) -> bool {
        let count = self.problem.graph.num_vertices() + self.problem.graph.ends().len();
        !self.units.exact && (1..(1 << 48) / count as i64).contains(&self.value)
    }

    pub fn tree(&self) -> Option<&Tree> {
        self.best.as_ref().map(|best| &best.tree)
    }

    pub fn objective(&self) -> Option<Ratio> {
        self.best.as_ref().map(|best| sum(&best.cost, &best.penalty))
    }

    pub fn bound(&self) -> Ratio {
        multiple(&self.bound, &self.grain)
    }

    /// The bound in the model's units, rounded down.
    pub fn bound_in_units(&self) -> i64 {
        (-shift_up(&-&self.bound, -self.units.exponent)).to_i64().unwrap_or(i64::MAX)
    }

    /// Keeps a feasible tree, trimmed, if it is the best so far.
    pub fn offer(&mut self, tree: Tree) {
        let new = self.measured(trim(self.problem, tree));
        if self.best.as_ref().is_none_or(|best| new.objective < best.objective) {
            self.best = Some(new);
            self.update();
        }
    }

    /// Takes a feasible tree as it is, better or not.
    pub fn replace(&mut self, tree: Tree) {
        self.best = Some(self.measured(tree));
        self.update();
    }

    fn measured(&self, tree: Tree) -> Best {
        let (cost, penalty) = (self.problem.cost(&tree), self.problem.penalty(&tree));
        let objective = floor_units(&cost, &self.grain) + floor_units(&penalty, &self.grain);
        Best { tree, cost, penalty, objective }
    }

    /// Keeps a tree that `model` admits if it is the best so far.
    pub fn propose(&mut self, model: &Model, tree: &Tree) {
        if model.objective(tree) >= self.value {
            return;
        }
        let own = model.in_problem(tree);
        if model.weight_error > 0 && self.problem.weight(&own) < self.problem.quota {
            model.aim.set((model.weight(tree) + 1).min(model.total_weight));
            return;
        }
        self.offer(own);
    }

    /// Takes a lower bound in grains. `proof` is called only if needed, and may have none to give.
    pub fn raise(&mut self, bound: BigInt, proof: impl FnOnce(&Units) -> Option<Proof>) {
        if self.options.certificate
            && bound > self.proven.0
            && let Some(proof) = proof(&self.units)
        {
            self.proven = (bound.clone(), proof);
        }
        if bound > self.bound {
            self.bound = bound;
            self.report();
        }
    }

    /// The same for a bound in the model's units, which is rounded up to a grain.
    pub fn raise_units(&mut self, bound: i64, proof: impl FnOnce(&Units) -> Option<Proof>) {
        self.raise(shift_up(&bound.into(), self.units.exponent), proof);
    }

    /// Takes the outcome of a search that dropped whatever reached the cutoff: the least bound,
    /// in the model's units, of what is still open.
    pub fn raise_by_search(&mut self, open: Option<i64>) {
        let dropped = self.best.as_ref().map(|best| self.sufficient(&best.objective));
        let open = open.map(|bound| shift_up(&bound.into(), self.units.exponent));
        self.raise(dropped.into_iter().chain(open).min().unwrap_or_default(), |_| None);
    }

    pub fn proves(&self, factor: u32) -> bool {
        let floats = self.problem.has_floats();
        self.best
            .as_ref()
            .is_some_and(|best| &self.bound * factor >= meeting(&best.objective, floats))
    }

    /// The least bound, in grains, that leaves no more than the gap asked for.
    fn sufficient(&self, objective: &BigInt) -> BigInt {
        if let Some(target) = &self.target {
            return if objective <= target { BigInt::zero() } else { target + 1u8 };
        }
        let gap = Ratio::from_float(self.options.gap).unwrap_or_default();
        meeting(objective, self.problem.has_floats())
            .min(objective - objective * gap.numer() / gap.denom())
    }

    pub fn is_closed(&self) -> bool {
        self.best.as_ref().is_some_and(|best| self.bound >= self.sufficient(&best.objective))
    }

    /// Lowers the cutoff for floats that are decimals in all but their last bits, whose ties a
    /// search would otherwise have to enumerate.
    pub fn use_steps(&mut self) {
        if self.problem.has_floats() {
            let step =
                common_grain(&self.problem.graph.costs().step(), &self.problem.prizes.step());
            self.step = Some(step / &self.grain).filter(|step| *step > ratio(1));
            self.update();
        }
    }

    pub fn is_decided(&self) -> bool {
        self.target.is_some() && self.is_closed()
    }

    fn update(&mut self) {
        let Some(Best { objective, .. }) = &self.best else { return };
        // Bounds are rounded up to a grain, so it is enough to pass the grain below.
        let sufficient = self.sufficient(objective);
        let mut grain_below = &sufficient - 1u8;
        if let Some(step) = &self.step {
            // Likewise for the last step at which an objective can lie below what is sufficient.
            let error = shifted(step, -STEP_BITS);
            let steps = ceil_units(&ratio(sufficient), &(step - &error)) - 1u8;
            grain_below = grain_below.min((ratio(steps) * (step + error)).floor().to_integer());
        }
        let cutoff = 1u8 - shift_up(&-grain_below, -self.units.exponent);
        self.value = shift_up(objective, -self.units.exponent).to_i64().unwrap_or(i64::MAX);
        self.cutoff = cutoff.max(BigInt::zero()).to_i64().unwrap_or(i64::MAX);
        self.report();
    }

    fn report(&self) {
        let upper = self.objective().as_ref().map_or(f64::INFINITY, approximate);
        self.control.report(approximate(&self.bound()), upper);
    }

    pub fn finish(self) -> Result<Solution> {
        let lower_bound = self.bound();
        let Best { mut tree, cost, penalty, objective } =
            self.best.ok_or(Error::Internal("no tree was found"))?;
        if self.bound > objective {
            return Err(Error::Internal("a lower bound exceeds a feasible tree"));
        }
        tree.vertices.sort_unstable();
        tree.edges.sort_unstable();
        let problem = self.problem;
        let certificate = self.options.certificate.then(|| {
            let grain = problem.weight_grain();
            Certificate {
                quota: multiple(&ceil_units(&problem.quota, &grain), &grain),
                proof: self.proven.1,
            }
        });
        Ok(Solution {
            upper_bound: sum(&cost, &penalty),
            lower_bound,
            cost,
            penalty,
            weight: problem.weight(&tree),
            status: status(&self.bound, &objective, problem.has_floats(), self.control),
            stats: stats(self.control, self.threshold),
            vertices: tree.vertices,
            edges: tree.edges,
            tour: Vec::new(),
            connected: Vec::new(),
            certificate,
        })
    }
}
