//! What a node is split on: a cluster, a stop or an edge, whichever a few iterations of the simplex
//! method show to raise the bounds of both children most (strong branching).

use crate::control::WorkLimit;
use crate::coverage;
use crate::error::Result;
use crate::graph::{Components, NONE, flags};
use crate::indexed::Indexed;
use crate::search::bnb::driver::Task;
use crate::simplex::{Ending, Simplex};
use crate::solvers::tour::lp::{
    Cut, Fixing, Fixings, INTEGRALITY, Lp, Scope, Support, is_fractional,
};
use crate::solvers::tour::model::Pair;

/// A child counts as gaining at least this fraction of the gap, so that the other's gain still counts.
const LEAST_GAIN: f64 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub struct Params {
    /// The candidates of each kind, and the iterations that each child of one gets.
    pub clusters: usize,
    pub stops: usize,
    pub edges: usize,
    pub iterations: usize,
}

impl Params {
    pub const DEFAULT: Self = Self { clusters: 6, stops: 2, edges: 2, iterations: 25 };
}

#[derive(Debug, Clone, PartialEq)]
pub enum Decision {
    /// The tour has none of these stops.
    Avoid(Vec<u32>),
    /// It has one of them, and one outside.
    Enter(Vec<u32>),
    Visit(u32),
    Edge(Pair, Fixing),
}

impl Decision {
    pub fn apply(&self, fixings: &mut Fixings, lp: &mut Lp) {
        match self {
            Self::Avoid(cluster) => {
                cluster.iter().for_each(|&stop| fixings.stops[stop] = Fixing::Out)
            }
            Self::Enter(cluster) => {
                lp.add_cut(Cut::around(&flags(fixings.stops.len(), cluster), 2), true)
            }
            Self::Visit(stop) => fixings.stops[*stop] = Fixing::In,
            Self::Edge(ends, fixing) => {
                fixings.edges.push((*ends, *fixing));
                lp.add_edges([*ends]);
            }
        }
    }
}

/// Two decisions that together cover the node. `None` if the support is whole, and all its edges are fixed.
pub fn choose(
    lp: &Lp,
    scope: Scope,
    support: &Support,
    duals: &[f64],
    params: &Params,
    task: Task,
) -> Result<Option<[Decision; 2]>> {
    let values = &support.values;
    let on_edge = |ends: Pair| [Fixing::Out, Fixing::In].map(|fixing| Decision::Edge(ends, fixing));
    let is_free = |ends: Pair| scope.fixings.edges.iter().all(|own| own.0 != ends);
    let clusters = clusters(lp, scope, support, duals).into_iter().take(params.clusters);
    let mut candidates =
        Vec::from_iter(clusters.map(|own| [Decision::Avoid(own.clone()), Decision::Enter(own)]));
    let first_open = scope.stops.all().find(|&stop| scope.fixings.stops[stop] == Fixing::In);
    // A far stop brings its whole way with it.
    let reach =
        |stop: u32| first_open.map_or(1.0, |own| 1.0 + scope.table.row(own)[stop as usize] as f64);
    let free = scope.stops.all().filter(|&stop| scope.fixings.stops[stop] == Fixing::Free);
    let stops =
        most_fractional(free.map(|stop| (stop, values.stops[stop], reach(stop))), params.stops);
    candidates.extend(stops.map(|stop| [Decision::Avoid(vec![stop]), Decision::Visit(stop)]));
    let length = |[a, b]: Pair| 1.0 + scope.table.row(a)[b as usize] as f64;
    let edges = values
        .edges
        .iter()
        .filter(|edge| is_free(edge.0))
        .map(|&(ends, value)| (ends, value, length(ends)));
    candidates.extend(most_fractional(edges, params.edges).map(on_edge));
    if candidates.len() <= 1 {
        // Only rounding keeps a whole solution from closing its node.
        let whole = values.edges.iter().map(|edge| edge.0).find(|&ends| is_free(ends));
        return Ok(candidates.pop().or(whole.map(on_edge)));
    }
    let best = strongest(lp, scope, &candidates, params.iterations, task)?;
    coverage::hit(match candidates[best][1] {
        Decision::Enter(_) => "branching on a cluster of stops",
        Decision::Visit(_) => "branching on a stop",
        _ => "branching on a leg",
    });
    Ok(Some(candidates.swap_remove(best)))
}

/// So many of the items with a fractional value, by their distance from a whole one times their size.
fn most_fractional<T>(
    items: impl Iterator<Item = (T, f64, f64)>,
    count: usize,
) -> impl Iterator<Item = T> {
    let mut items = Vec::from_iter(items.filter(|item| is_fractional(item.1)));
    let score = |&(_, value, size): &(T, f64, f64)| value * (1.0 - value) * size;
    items.sort_by(|a, b| score(b).total_cmp(&score(a)));
    items.into_iter().take(count).map(|item| item.0)
}

/// Sets of stops that the LP enters only in part, the most promising first. They come in turns from
/// the cuts with the greatest duals, and from the connected groups of fractional stops. None has a
/// stop that is fixed in, and there is such a stop outside.
fn clusters(lp: &Lp, scope: Scope, support: &Support, duals: &[f64]) -> Vec<Vec<u32>> {
    let fixings = &scope.fixings.stops;
    let Some(anchor) = scope.stops.all().find(|&stop| fixings[stop] == Fixing::In) else {
        return Vec::new();
    };
    let candidate = |is_inside: Indexed<bool>, size: f64| {
        let is_member =
            |&stop: &u32| is_inside[stop] != is_inside[anchor] && fixings[stop] != Fixing::Out;
        let members = Vec::from_iter(scope.stops.all().filter(is_member));
        let is_open =
            members.len() > 1 && members.iter().all(|&stop| fixings[stop] == Fixing::Free);
        let entered = support.crossing(&members) / 2.0;
        (members, if is_open { entered } else { 0.0 }, size)
    };
    let mut cuts = Vec::from_iter(lp.cuts.iter().zip(&duals[scope.stops.len() + 1..]));
    cuts.retain(|&(cut, &dual)| {
        dual > INTEGRALITY && !cut.item.stops.is_empty() && !cut.item.set.is_empty()
    });
    let of_cuts =
        cuts.into_iter().map(|(cut, &dual)| candidate(flags(support.len(), &cut.item.set), dual));

    let is_open = |stop: &u32| is_fractional(support.values.stops[*stop]);
    let inner =
        support.values.edges.iter().map(|edge| edge.0).filter(|ends| ends.iter().all(is_open));
    let (parts, owners) =
        (Components::new(support.len(), &Vec::from_iter(inner)), support.owners(scope));
    let groups = parts.members().into_iter().filter(|group| group.len() > 1).map(|group| {
        let is_owned = |&owner: &u32| owner != NONE && parts.of[owner] == parts.of[group[0]];
        candidate(owners.iter().map(is_owned).collect(), group.len() as f64)
    });
    let mut sources = [
        most_fractional(of_cuts, usize::MAX).collect::<Vec<_>>(),
        most_fractional(groups, usize::MAX).collect(),
    ]
    .map(Vec::into_iter);
    let mut clusters = Vec::new();
    while sources.iter().any(|source| source.len() > 0) {
        for cluster in sources.iter_mut().filter_map(Iterator::next) {
            clusters.extend((!clusters.contains(&cluster)).then_some(cluster));
        }
    }
    clusters
}

/// The candidate with the greatest product of its children's gains.
fn strongest(
    lp: &Lp,
    scope: Scope,
    candidates: &[[Decision; 2]],
    iterations: usize,
    task: Task,
) -> Result<usize> {
    // Each cluster gets a row that holds anyway, and whose bound a child can raise.
    let (mut lp, first_cut, control) = (lp.clone(), lp.cuts.len(), task.control);
    for [_, decision] in candidates {
        if let Decision::Enter(cluster) = decision {
            lp.add_cut(Cut::around(&flags(scope.stops.len(), cluster), 0), true);
        }
    }
    let loaded = lp.load(scope, control)?;
    let (parent, cutoff) = (loaded.simplex(control)?, loaded.objective_for(scope.target.cutoff));
    let (base, ample) = (parent.objective(), 2.0 * scope.stops.len() as f64);
    let gain = |index: usize, decision: &Decision| -> Result<f64> {
        let changes = match decision {
            Decision::Avoid(cluster) => {
                cluster.iter().map(|&stop| (stop as usize, [0.0; 2])).collect()
            }
            Decision::Enter(_) => vec![(lp.cut_variable(first_cut + index), [2.0, ample])],
            Decision::Visit(stop) => vec![(*stop as usize, [1.0; 2])],
            Decision::Edge(ends, fixing) => {
                Vec::from_iter(lp.edge_variable(*ends).map(|own| (own, fixing.bounds())))
            }
        };
        let mut child: Simplex = parent.clone();
        child.set_bounds(changes, control)?;
        let is_cut_off =
            child.solve(cutoff, iterations, WorkLimit::NONE, control)? == Ending::CutOff;
        Ok(if is_cut_off {
            1.0
        } else {
            ((child.objective() - base) / (cutoff - base)).clamp(LEAST_GAIN, 1.0)
        })
    };
    let mut best = (0.0, 0);
    for (index, [down, up]) in candidates.iter().enumerate() {
        let score = gain(index, down)? * gain(index, up)?;
        if score > best.0 {
            best = (score, index);
        }
        if score >= 1.0 || control.expired() {
            break;
        }
    }
    Ok(best.1)
}
