//! Runs the primal heuristics as tasks, and gives most work to those that have lately gained most.

use super::heuristic::{self, Found, Heuristic, Input};
use crate::control::{Phase, Tasks, Work};
use crate::coverage;
use crate::error::Result;
use crate::model::Money;
use crate::search::incumbent::Incumbent;
use crate::search::subsolve::Subsolver;
use crate::search::worker::{Effort, Worker};

#[derive(Debug, Clone, Copy)]
pub struct Params {
    pub each: heuristic::Params,
    /// A heuristic that gains less for its work than the best is charged so many times more for that
    /// work, up to this rate.
    pub max_rate: f64,
    /// A heuristic that finds nothing is charged double with each failure in a row, up to so many.
    pub max_failures: u32,
    /// A round of a parallel search has a task for every so many vertices and edges.
    pub size_per_task: usize,
    /// The fewest and the most tasks of such a round. More would spread the work too thinly.
    pub tasks: [usize; 2],
    /// The tasks of a round in which annealing leads. It gains most from long chains.
    pub annealing_tasks: usize,
}

impl Params {
    pub const DEFAULT: Self = Self {
        each: heuristic::Params::DEFAULT,
        max_rate: 8.0,
        max_failures: 3,
        size_per_task: 50_000,
        tasks: [4, 16],
        annealing_tasks: 2,
    };
}

/// How one heuristic has done.
#[derive(Debug, Clone, Copy, Default)]
struct Record {
    /// Its work so far, each part times the rate at the time. The next task goes to the least charged.
    charged: f64,
    /// The gain of its last task, for a unit of work.
    gain: f64,
    /// Its tasks in a row that have gained nothing.
    failures: u32,
}

pub struct Portfolio<'a> {
    params: &'a Params,
    is_parallel: bool,
    subsolver: Option<Subsolver<'a>>,
    /// In the order of `Heuristic::ALL`.
    records: [Record; Heuristic::ALL.len()],
}

impl<'a> Portfolio<'a> {
    /// Without a `subsolver`, the heuristics that need one stay out.
    pub fn new(params: &'a Params, effort: Effort, subsolver: Option<Subsolver<'a>>) -> Self {
        Self { params, is_parallel: effort.is_parallel, subsolver, records: Default::default() }
    }

    /// Spends `work` on the heuristics, and says whether they found a better tree.
    pub fn run(
        &mut self,
        incumbent: &mut Incumbent,
        worker: &mut Worker,
        work: Work,
    ) -> Result<bool> {
        let before = incumbent.progress_key();
        self.round(incumbent, worker, work, None::<fn(&mut Incumbent, &mut Worker) -> Result<()>>)?;
        Ok(incumbent.progress_key() != before)
    }

    /// Spends `work` on the heuristics while this thread runs `lead`, which must keep the model.
    pub fn run_beside<'i, 'w, L>(
        &mut self,
        incumbent: &mut Incumbent<'i>,
        worker: &mut Worker<'w>,
        work: Work,
        lead: impl FnOnce(&mut Incumbent<'i>, &mut Worker<'w>) -> Result<L>,
    ) -> Result<L> {
        coverage::hit("heuristics beside a lead");
        let led = self.round(incumbent, worker, work, Some(lead))?;
        Ok(led.expect("a round with a lead has the lead's answer"))
    }

    fn round<'i, 'w, L>(
        &mut self,
        incumbent: &mut Incumbent<'i>,
        worker: &mut Worker<'w>,
        work: Work,
        lead: Option<impl FnOnce(&mut Incumbent<'i>, &mut Worker<'w>) -> Result<L>>,
    ) -> Result<Option<L>> {
        let snapshot = &incumbent.snapshot();
        let input = Input { snapshot, subsolver: self.subsolver, params: &self.params.each };
        let is_wanted = !incumbent.is_done() && !worker.is_spent();
        let Some(tree) = snapshot.feasible_tree().filter(|_| is_wanted) else {
            return lead.map(|lead| lead(incumbent, worker)).transpose();
        };
        let suited =
            Vec::from_iter(Heuristic::ALL.into_iter().filter(|own| own.suits(tree, input)));
        let count = self.count_tasks(&suited, snapshot.model.size());
        let (work, needs_multiplier) =
            (work.times(1.0 / count as f64), snapshot.model.needs_multiplier());
        let chosen =
            Vec::from_iter((0..count).map(|_| self.choose(&suited, work, needs_multiplier)));
        let task = |index: usize, worker: &mut Worker| {
            Ok((chosen[index].run(tree.clone(), input, worker)?, worker.control.work()))
        };
        worker.control.in_phase(Phase::Heuristics, || {
            let lead = lead.map(|lead| {
                |worker: &mut Worker<'w>| {
                    Ok((lead(incumbent, worker)?, Tasks::unless(incumbent.is_done())))
                }
            });
            let (led, found) = worker.round(lead, count, work, task)?;
            let value = snapshot.model.objective(tree);
            for (&heuristic, (Found { tree, bound }, work)) in chosen.iter().zip(found) {
                self.record(heuristic, value - snapshot.model.objective(&tree), work);
                incumbent.merge(snapshot, tree)?;
                if let Some(bound) = bound {
                    incumbent.raise_global_bound(Some(incumbent.target().dual_bound(bound)));
                }
            }
            Ok(led)
        })
    }

    fn count_tasks(&self, suited: &[Heuristic], size: usize) -> usize {
        let [fewest, most] = self.params.tasks;
        match suited {
            _ if !self.is_parallel => 1,
            [Heuristic::Annealing, Heuristic::Perturbation] => self.params.annealing_tasks,
            _ => (size / self.params.size_per_task).clamp(fewest, most),
        }
    }

    /// The heuristic that will have been charged least after a task of this much work. It is charged.
    fn choose(&mut self, suited: &[Heuristic], work: Work, needs_multiplier: bool) -> Heuristic {
        let candidates = suited.iter().map(|&heuristic| {
            let charged = self.records[heuristic as usize].charged;
            // A parallel search has enough tasks to give each heuristic one of the first.
            let is_tried = !self.is_parallel || charged > 0.0;
            (is_tried, charged + work.0 as f64 * self.rate(heuristic, needs_multiplier), heuristic)
        });
        let first = candidates.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (_, charged, heuristic) = first.expect("perturbation suits every model");
        self.records[heuristic as usize].charged = charged;
        heuristic
    }

    /// What a heuristic is charged for a unit of work.
    fn rate(&self, heuristic: Heuristic, needs_multiplier: bool) -> f64 {
        let Record { gain, failures, .. } = self.records[heuristic as usize];
        let best_gain = self.records.iter().map(|record| record.gain).fold(0.0, f64::max);
        let after_failures = f64::from(1 << failures);
        match heuristic {
            _ if gain > 0.0 => (best_gain / gain).min(self.params.max_rate),
            // Without a multiplier, the other heuristics nearly always find more than perturbation.
            Heuristic::Perturbation if !needs_multiplier => self.params.max_rate * after_failures,
            _ => after_failures,
        }
    }

    fn record(&mut self, heuristic: Heuristic, gain: Money, work: Work) {
        let record = &mut self.records[heuristic as usize];
        record.gain = gain as f64 / (work.0 + 1) as f64;
        record.failures =
            if gain > 0 { 0 } else { (record.failures + 1).min(self.params.max_failures) };
    }
}
