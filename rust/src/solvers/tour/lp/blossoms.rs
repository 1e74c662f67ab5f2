//! Blossom inequalities. A cycle crosses a cut an even number of times, so if it has all of an odd
//! number of edges that leave a set, the *teeth* of that *handle*, it has one more.

use super::cut::Cut;
use super::support::{LEAST_VIOLATION, Support};
use crate::control::Control;
use crate::coverage;
use crate::error::Result;
use crate::graph::{Components, flags};

/// The handles are the components of the edges that are at least so far from being whole.
const FRACTIONALITIES: [f64; 3] = [1e-4, 0.15, 0.3];

pub fn cuts(support: &Support, control: &Control) -> Result<Vec<Cut>> {
    let mut cuts = Vec::new();
    for least in FRACTIONALITIES {
        let edges =
            support.values.edges.iter().filter(|&&(_, value)| value.min(1.0 - value) >= least);
        let parts = Components::new(support.len(), &Vec::from_iter(edges.map(|edge| edge.0)));
        for handle in parts.members().into_iter().filter(|handle| handle.len() >= 3) {
            let own = parts.of[handle[0]];
            let arcs = handle
                .iter()
                .flat_map(|&stop| support.arcs(stop))
                .filter(|arc| parts.of[arc.head] != own);
            let leaving = Vec::from_iter(arcs.map(|arc| support.values.edges[arc.edge as usize]));
            let slack: f64 = leaving.iter().map(|&(_, value)| value.min(1.0 - value)).sum();
            let teeth =
                Vec::from_iter(leaving.iter().filter(|edge| edge.1 > 0.5).map(|edge| (edge.0, -2)));
            if teeth.len() % 2 == 1 && slack < 1.0 - LEAST_VIOLATION {
                coverage::hit("blossom");
                let around = Cut::around(&flags(support.len(), &handle), 1 - teeth.len() as i32);
                let cut = Cut { edges: teeth, ..around };
                cuts.extend((!cuts.contains(&cut)).then_some(cut));
            }
        }
        control.spend(40 * support.len())?;
    }
    Ok(cuts)
}
