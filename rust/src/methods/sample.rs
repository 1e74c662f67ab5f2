//! The price of weight on a huge model that looks the same everywhere, from two small parts of it.
//!
//! A growth at the wrong price is the dearest mistake there, and the spanning forest tells the price
//! only to within a fifth.

use super::contracting::Contraction;
use super::spanning::Spanning;
use crate::control::Control;
use crate::effort::sample::*;
use crate::error::Result;
use crate::graph::{Components, Subgraph, flags};
use crate::model::{Model, Multiplier, Weight};
use crate::number::maximise;

/// `None` unless the parts are typical of the model, and agree.
pub fn multiplier_by_samples(
    model: &Model,
    quota: Weight,
    control: &Control,
) -> Result<Option<Multiplier>> {
    let share = quota as f64 / model.total_weight as f64;
    if model.len() < FEWEST_VERTICES || !model.required.is_empty() || !SHARES.contains(&share) {
        return Ok(None);
    }
    let multiplier_near = |index: usize, control: &Control| {
        let centre = (index + 1) * model.len() / 3;
        let sample = ball(model, centre as u32).filter(|sample| is_typical(sample, model));
        control.spend(model.len() / 4)?;
        sample.map_or(Ok(None), |sample| multiplier_of(sample, share, control))
    };
    Ok(match control.tasks(2, multiplier_near)?[..] {
        [Some(a), Some(b)] if are_alike(a, b) => Some(Multiplier::Quota(a.max(b))),
        _ => None,
    })
}

/// The vertices that are the fewest edges away, unless too many edges leave them.
fn ball(model: &Model, centre: u32) -> Option<Model> {
    let (mut vertices, mut inside) = (vec![centre], flags(model.len(), &[centre]));
    let mut next = 0;
    while vertices.len() < VERTICES {
        let heads = model.adjacency.of(*vertices.get(next)?).iter().map(|arc| arc.head);
        let fresh = heads.filter(|&head| !std::mem::replace(&mut inside[head], true));
        vertices.extend(fresh.take(VERTICES));
        next += 1;
    }
    vertices.sort_unstable();
    let arcs =
        || vertices.iter().flat_map(|&v| model.adjacency.of(v).iter().map(move |arc| (v, arc)));
    let inner = arcs().filter(|&(v, arc)| inside[arc.head] && v < arc.head);
    let edges: Vec<u32> = inner.map(|(_, arc)| arc.edge).collect();
    let is_sparse = (2 * edges.len()) as f64 >= LEAST_INNER_SHARE * arcs().count() as f64;
    is_sparse.then(|| model.restricted(Subgraph { vertices, edges }))
}

fn is_typical(sample: &Model, model: &Model) -> bool {
    let means = |model: &Model| {
        let prizes = model.prizes.iter().sum();
        [model.adjacency.horizon, model.total_weight, prizes]
            .map(|sum| sum as f64 / model.len() as f64)
    };
    means(sample).into_iter().zip(means(model)).all(|(own, all)| are_alike(own, all))
}

fn are_alike(a: f64, b: f64) -> bool {
    a.max(b) <= ALIKE * a.min(b)
}

/// Where the bound of a contraction peaks. Under many ties the levels find a sharper peak, so `None`.
fn multiplier_of(mut sample: Model, share: f64, control: &Control) -> Result<Option<f64>> {
    let quota = ((share * sample.total_weight as f64) as Weight).max(1);
    let Spanning { multiplier: start, is_tied: false, .. } =
        Spanning::new(&sample, quota, control)?
    else {
        return Ok(None);
    };
    sample.adjacency.sort_all();
    let whole = Components::connected(sample.len());
    maximise(start.amount(), STRIDE, CONTRACTIONS, |amount| {
        let relaxation = Multiplier::Quota(amount).relaxation(&sample, quota);
        Ok(Some(Contraction::new(&sample, &whole, relaxation, control)?.bound.value))
    })
    .map(Some)
}
