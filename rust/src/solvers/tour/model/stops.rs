//! The vertices that a tour may have a reason to visit.

use super::network::Network;
use super::units::{FAR, Units};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{NONE, Paths, flags, select};
use crate::indexed::Indexed;
use crate::model::{Money, Weight};
use crate::problem::Problem;
use crate::solvers::tour::route::Route;

/// An open walk becomes a cycle through one more stop, the *gate*, which lies at no distance from
/// both ends and is `FAR` from all others.
#[derive(Debug, Clone, Copy)]
pub struct Gate {
    pub stop: u32,
    /// The stops at the root and at the end.
    pub ends: [u32; 2],
}

impl Gate {
    pub fn distance(self, other: u32) -> Money {
        if other == self.stop || self.ends.contains(&other) { 0 } else { FAR }
    }
}

#[derive(Debug, Clone)]
pub struct Stops {
    /// The vertex of each stop but the gate, which is the last.
    pub vertices: Indexed<u32>,
    /// For each vertex its stop, or `NONE`.
    pub stop_at: Indexed<u32>,
    /// A required stop has no prize.
    pub prizes: Indexed<Money>,
    pub weights: Indexed<Weight>,
    pub is_required: Indexed<bool>,
    pub required: Vec<u32>,
    pub gate: Option<Gate>,
    /// The prizes of the vertices that are out of reach.
    pub forgone: Money,
}

impl Stops {
    /// The stops of all walks that cost no more than the units' `most_money`.
    pub fn new(
        problem: &Problem,
        route: &Route,
        units: &Units,
        network: &Network,
        control: &Control,
    ) -> Result<Self> {
        let (len, prizes) = (network.len(), Indexed::from(units.money_of(&problem.prizes)));
        let weights = match route.budget.is_some() || units.quota.is_positive() {
            true => units.weights_of(&problem.weights).into(),
            false => Indexed::filled(Weight::ZERO, len),
        };
        // No walk of interest leaves out a prize that is above the objective.
        let mut is_required = flags(len, &problem.required);
        (0..len).for_each(|v| is_required[v] |= prizes[v] > units.most_money);
        let anchor = (0..len as u32).find(|&v| is_required[v]);
        let ends = route.root.or(anchor).map(|root| [root, route.end.unwrap_or(root)]);
        let is_in_reach = reach(network, ends, units.most_money, control)?;
        let matters =
            |&v: &u32| is_required[v] || !problem.prizes.is_zero_at(v) || weights[v].is_positive();
        let (vertices, lost): (Vec<u32>, Vec<u32>) =
            (0..len as u32).filter(matters).partition(|&v| is_in_reach[v]);
        // Nor does it leave out a vertex without which the quota is out of reach.
        let total: Weight = vertices.iter().map(|&v| weights[v]).sum();
        vertices.iter().for_each(|&v| is_required[v] |= total - weights[v] < units.quota);
        let prize = |&v: &u32| if is_required[v] { 0 } else { prizes[v] };
        let mut stops = Self {
            prizes: vertices.iter().map(prize).collect(),
            weights: select(&weights, &vertices).into(),
            is_required: select(&is_required, &vertices).into(),
            vertices: vertices.into(),
            stop_at: Indexed::filled(NONE, len),
            required: Vec::new(),
            gate: None,
            forgone: lost.iter().map(prize).sum(),
        };
        if route.end.is_some() {
            stops.prizes.push(0);
            stops.weights.push(Weight::ZERO);
            stops.is_required.push(true);
        }
        stops.index(ends.filter(|_| route.end.is_some()));
        Ok(stops)
    }

    /// Fills in what follows from the vertices. The `ends` are those of an open walk.
    fn index(&mut self, ends: Option<[u32; 2]>) {
        (0..).zip(&self.vertices).for_each(|(stop, &v)| self.stop_at[v] = stop);
        self.required = self.all().filter(|&stop| self.is_required[stop]).collect();
        let stop = self.vertices.len() as u32;
        self.gate = ends.map(|ends| Gate { stop, ends: ends.map(|v| self.stop_at[v]) });
    }

    /// Keeps the gate and these stops, and numbers them in this order. All required ones must be there.
    pub fn keep(&mut self, order: &[u32]) {
        let is_kept = flags(self.len(), order);
        self.forgone +=
            self.all().filter(|&stop| !is_kept[stop]).map(|stop| self.prizes[stop]).sum::<Money>();
        self.vertices.iter().for_each(|&v| self.stop_at[v] = NONE);
        let ends = self.gate.map(|gate| gate.ends.map(|stop| self.vertices[stop]));
        let all = Vec::from_iter(order.iter().copied().chain(self.gate.map(|gate| gate.stop)));
        self.vertices = select(&self.vertices, order).into();
        self.prizes = select(&self.prizes, &all).into();
        self.weights = select(&self.weights, &all).into();
        self.is_required = select(&self.is_required, &all).into();
        self.index(ends);
    }

    pub fn len(&self) -> usize {
        self.prizes.len()
    }

    pub fn all(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    /// Whether the stop is the gate or lies beside it, so that no move may take it out even for a while.
    #[inline]
    pub fn is_pinned(&self, stop: u32) -> bool {
        self.gate.is_some_and(|gate| gate.distance(stop) == 0)
    }
}

/// For each vertex, whether a walk between the ends can pass it within this length.
fn reach(
    network: &Network,
    ends: Option<[u32; 2]>,
    length: Money,
    control: &Control,
) -> Result<Indexed<bool>> {
    let Some([root, end]) = ends else { return Ok(Indexed::filled(true, network.len())) };
    let mut paths = Paths::new(network.len());
    control.spend(network.explore(&mut paths, root, |_, _, _| length + 1))?;
    let out = Vec::from_iter((0..network.len() as u32).map(|v| paths.distance(v)));
    if end != root {
        control.spend(network.explore(&mut paths, end, |_, _, _| length + 1))?;
    }
    Ok((0..).zip(out).map(|(v, out)| out.saturating_add(paths.distance(v)) <= length).collect())
}
