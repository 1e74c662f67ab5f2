//! The search for violated cuts.

use super::cut::Cut;
use super::scope::Scope;
use super::support::Support;
use super::{blossoms, connectivity};
use crate::control::Control;
use crate::error::Result;
use crate::solvers::tour::primal::Preferences;

/// The weight of the latest solution in the running mean. With fewer cuts against that mean than
/// `FEW_CUTS`, those against the solution itself are sought too.
const LATEST_SHARE: f64 = 0.3;
const FEW_CUTS: usize = 3;

/// Cuts that the support violates. If it is whole and no single cycle, there is at least one.
///
/// The solutions of an LP jump about from round to round, and a cut against one often leaves the next
/// untouched. So cuts are first sought against the running `mean` of the solutions, which this
/// updates (in-out separation, after Ben-Ameur and Neto).
pub fn separate(
    scope: Scope,
    support: &Support,
    mean: &mut Option<Preferences>,
    control: &Control,
) -> Result<Vec<Cut>> {
    let mut cuts = Vec::new();
    if let Some(mean) = mean {
        let mixed = support.mixed_with(mean, LATEST_SHARE);
        cuts = violated_by(&mixed, scope, control)?;
        cuts.retain(|cut| support.violates(cut));
        *mean = mixed.values;
    }
    mean.get_or_insert_with(|| support.values.clone());
    if cuts.len() < FEW_CUTS {
        let more = violated_by(support, scope, control)?;
        cuts.extend(Vec::from_iter(more.into_iter().filter(|cut| !cuts.contains(cut))));
    }
    Ok(cuts)
}

fn violated_by(support: &Support, scope: Scope, control: &Control) -> Result<Vec<Cut>> {
    let mut cuts = connectivity::edges_above_their_ends(support);
    cuts.extend(connectivity::cuts(scope, support, control)?);
    cuts.extend(blossoms::cuts(support, control)?);
    Ok(cuts)
}
