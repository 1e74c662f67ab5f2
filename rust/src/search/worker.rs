//! What one thread of the search owns. A worker only reads the model, and knows no incumbent.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;

use crate::ascent::raise::Ascent;
use crate::control::{Control, Tasks, Work, WorkLimit};
use crate::error::Result;
use crate::heuristics::Context;
use crate::heuristics::local::LocalSearch;
use crate::model::LargeModel;

/// The scale on which a search works, which its schedule sets.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The amount of which the parameters give each step a fraction.
    pub base_work: Work,
    /// Whether the steps make rounds of several tasks. That depends on the model alone, and never on
    /// the number of threads.
    pub is_parallel: bool,
    /// The models on which a presolve test is split into tasks.
    pub large: LargeModel,
}

impl Effort {
    pub fn work(self, fraction: f64) -> Work {
        self.base_work.times(fraction)
    }
}

pub struct Worker<'a> {
    pub control: &'a Control<'a>,
    pub work_limit: WorkLimit,
    pub rng: Rng,
    /// The buffers of an earlier ascent. Each `Dual` takes them, and puts them back when it is dropped.
    pub spare_ascent: Rc<Cell<Ascent>>,
}

impl<'a> Worker<'a> {
    pub fn new(control: &'a Control<'a>, seed: u64, work_limit: WorkLimit) -> Self {
        Self { control, work_limit, rng: Rng::with_seed(seed), spare_ascent: Rc::default() }
    }

    /// Whether its work or the time is used up.
    pub fn is_spent(&self) -> bool {
        self.control.is_past(self.work_limit)
    }

    pub fn work_left(&self) -> Work {
        self.control.until(self.work_limit)
    }

    /// The limit after so much more work, or the worker's own if that comes first.
    pub fn limit_after(&self, work: Work) -> WorkLimit {
        self.control.after(work).min(self.work_limit)
    }

    pub fn local_search<'b>(&'b mut self, context: Context<'b>) -> LocalSearch<'b> {
        LocalSearch { context, rng: &mut self.rng, work_limit: self.work_limit }
    }

    /// Runs `lead` on this worker, beside `count` tasks on whatever threads there are. Each task has a
    /// worker of its own with at most `work`. The answers come in the order of the tasks, so they never
    /// depend on the threads.
    pub fn round<L, T: Send>(
        &mut self,
        lead: Option<impl FnOnce(&mut Self) -> Result<(L, Tasks)>>,
        count: usize,
        work: Work,
        task: impl Fn(usize, &mut Worker) -> Result<T> + Sync,
    ) -> Result<(Option<L>, Vec<T>)> {
        if count == 0 {
            let led = lead.map(|lead| lead(self)).transpose()?;
            return Ok((led.map(|(led, _)| led), Vec::new()));
        }
        let (control, work_limit) = (self.control, self.work_limit);
        let runners = count + usize::from(lead.is_some());
        let work = work.min(self.work_left().times(1.0 / runners as f64));
        let seed = self.rng.u64(..);
        let task = |index: usize, control: &Control| {
            task(
                index,
                &mut Worker::new(control, seed.wrapping_add(index as u64), control.after(work)),
            )
        };
        // The work of the tasks is counted only at the end, so the lead must leave room for it.
        self.work_limit = work_limit.sooner_by(work.times(count as f64));
        let outcome = control.round(lead.map(|lead| || lead(self)), count, task);
        self.work_limit = work_limit;
        outcome
    }

    /// A round of `lead` and, if `is_parallel`, one task.
    pub fn beside<L, T: Send>(
        &mut self,
        is_parallel: bool,
        lead: impl FnOnce(&mut Self) -> Result<(L, Tasks)>,
        work: Work,
        task: impl Fn(&mut Worker) -> Result<T> + Sync,
    ) -> Result<(L, Option<T>)> {
        let (led, mut found) =
            self.round(Some(lead), is_parallel.into(), work, |_, own| task(own))?;
        Ok((led.expect("a round with a lead has the lead's answer"), found.pop()))
    }
}
