//! An LP, and a basis of it with its primal and dual values.

use super::DUAL_TOLERANCE;
use super::elimination::Elimination;
use super::factor::Factor;
use super::sparse::{Sparse, dot, subtract};
use crate::control::Control;
use crate::coverage;
use crate::error::Result;

/// Minimise the costs. The variables are the columns, and after them the activity of each row.
pub struct Program {
    pub(super) costs: Vec<f64>,
    pub(super) rows: Sparse,
    pub(super) columns: Sparse,
}

impl Program {
    pub fn new(mut costs: Vec<f64>, rows: Sparse) -> Self {
        let mut columns = rows.transposed(costs.len());
        (0..rows.len() as u32).for_each(|row| columns.push([(row, -1.0)]));
        costs.resize(columns.len(), 0.0);
        Self { costs, rows, columns }
    }

    /// The variable that is the activity of the first row.
    pub fn first_row(&self) -> usize {
        self.costs.len() - self.rows.len()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    Lower,
    Upper,
    /// With its weight for the steepest-edge rule, which is 1 if nothing better is known.
    Basic(f32),
}

#[derive(Clone)]
pub struct Simplex<'a> {
    pub(super) program: &'a Program,
    /// These four are by variable.
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) values: Vec<f64>,
    pub(super) reduced_costs: Vec<f64>,
    /// The way in which a nonbasic variable can move: 1 up, −1 down, and 0 if it is fixed or basic.
    pub(super) ways: Vec<f64>,
    /// These two are by position in the basis.
    pub(super) basis: Vec<u32>,
    pub(super) weights: Vec<f64>,
    pub(super) factor: Factor,
}

impl<'a> Simplex<'a> {
    /// A basis that is singular, or of the wrong size, is mended.
    pub fn new(
        program: &'a Program,
        bounds: Vec<[f64; 2]>,
        statuses: &[Status],
        control: &Control,
    ) -> Result<Self> {
        let weighed = (0..).zip(statuses).filter_map(|(variable, status)| match status {
            Status::Basic(weight) => Some((variable, f64::from(*weight))),
            _ => None,
        });
        let filler = std::iter::repeat((program.first_row() as u32, 1.0));
        let (basis, weights) = weighed.chain(filler).take(program.rows.len()).unzip();
        let values =
            bounds.iter().zip(statuses).map(|(own, &at)| own[usize::from(at == Status::Upper)]);
        let mut simplex = Self {
            program,
            values: values.collect(),
            reduced_costs: program.costs.clone(),
            ways: vec![0.0; bounds.len()],
            bounds,
            basis,
            weights,
            factor: Factor::default(),
        };
        simplex.refactor(control)?;
        Ok(simplex)
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// For each row.
    pub fn duals(&self) -> &[f64] {
        &self.reduced_costs[self.program.first_row()..]
    }

    /// That of the dual solution, which is a lower bound.
    pub fn objective(&self) -> f64 {
        self.program.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    pub fn statuses(&self) -> Vec<Status> {
        let at_bound = |&way: &f64| if way < 0.0 { Status::Upper } else { Status::Lower };
        let mut statuses = Vec::from_iter(self.ways.iter().map(at_bound));
        for (&variable, &weight) in self.basis.iter().zip(&self.weights) {
            statuses[variable as usize] = Status::Basic(weight as f32);
        }
        statuses
    }

    pub fn set_bounds(
        &mut self,
        changes: impl IntoIterator<Item = (usize, [f64; 2])>,
        control: &Control,
    ) -> Result<()> {
        changes.into_iter().for_each(|(variable, bounds)| self.bounds[variable] = bounds);
        self.compute_values(control)
    }

    /// New factors, and from them all values anew.
    pub(super) fn refactor(&mut self, control: &Control) -> Result<()> {
        let (program, first_row) = (self.program, self.program.first_row());
        let elimination = loop {
            let mut columns = Sparse::default();
            for &variable in &self.basis {
                columns.push(program.columns.line(variable as usize).iter().copied());
            }
            let elimination = Elimination::of(&columns);
            control.spend(elimination.work)?;
            if elimination.pivots.len() == self.basis.len() {
                break elimination;
            }
            coverage::hit("singular basis");
            let left = |flags: &[bool]| Vec::from_iter((0..flags.len()).filter(|&at| !flags[at]));
            let rows = left(&elimination.is_row_done);
            for (position, row) in left(&elimination.is_column_done).into_iter().zip(rows) {
                (self.basis[position], self.weights[position]) = ((first_row + row) as u32, 1.0);
            }
        };
        self.factor = Factor::new(elimination);
        let mut duals = Vec::from_iter(self.basis.iter().map(|&own| program.costs[own as usize]));
        let work = self.factor.solve_transposed(&mut duals);
        for (variable, reduced) in self.reduced_costs.iter_mut().enumerate() {
            *reduced = program.costs[variable] - dot(&duals, program.columns.line(variable));
        }
        self.basis.iter().for_each(|&variable| self.reduced_costs[variable as usize] = 0.0);
        control.spend(work + program.columns.nonzeros())?;
        self.compute_values(control)
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for, and solves for the rest.
    fn compute_values(&mut self, control: &Control) -> Result<()> {
        for (variable, &[lower, upper]) in self.bounds.iter().enumerate() {
            let reduced = self.reduced_costs[variable];
            let is_tied = reduced.abs() <= 100.0 * DUAL_TOLERANCE;
            let is_upper = if is_tied { self.values[variable] >= upper } else { reduced < 0.0 };
            let (value, way) = if is_upper { (upper, -1.0) } else { (lower, 1.0) };
            self.values[variable] = value;
            self.ways[variable] = if lower < upper { way } else { 0.0 };
        }
        for &variable in &self.basis {
            (self.values[variable as usize], self.ways[variable as usize]) = (0.0, 0.0);
        }
        let (mut rest, mut work) = (vec![0.0; self.basis.len()], 4 * self.values.len());
        for (variable, &value) in self.values.iter().enumerate().filter(|(_, x)| **x != 0.0) {
            work += subtract(&mut rest, value, self.program.columns.line(variable));
        }
        work += self.factor.solve(&mut rest);
        for (&variable, value) in self.basis.iter().zip(rest) {
            self.values[variable as usize] = value;
        }
        control.spend(work)
    }
}
