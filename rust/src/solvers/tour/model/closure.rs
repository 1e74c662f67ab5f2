//! The distances between all stops: by Dijkstra's algorithm from each, or on a dense graph by that of
//! Floyd and Warshall, which is some ten times as fast there.

use super::network::{Model, Network};
use super::stops::Stops;
use super::units::FAR;
use crate::control::{Control, Work};
use crate::coverage;
use crate::error::Result;
use crate::graph::{NONE, Paths};
use crate::model::Money;
use crate::simd::vectorised;

/// Floyd and Warshall's algorithm takes so many intermediate vertices at a time, and so many columns.
/// Those columns stay in registers, and their part of the intermediate rows in the nearest cache.
const BLOCK: usize = 64;
const LANES: usize = 32;
/// Its updates for one unit of work.
const UPDATES_PER_WORK: usize = 16;
/// The searches of one task.
const SOURCES_PER_TASK: usize = 32;

fn dense_work(network: &Network) -> Work {
    Work((network.len() as u64).saturating_pow(3) / (2 * UPDATES_PER_WORK) as u64)
}

fn sparse_work(network: &Network, stops: usize) -> Work {
    Work((stops * (40 * network.len() + 8 * network.ends.len())) as u64)
}

/// The most that `distances` takes.
pub fn work(network: &Network, stops: usize) -> Work {
    dense_work(network).min(sparse_work(network, stops))
}

/// For each stop but the gate, its distances to the later ones. Any that is of no interest may
/// be `FAR`.
pub fn distances(
    Model { network, units }: &Model,
    stops: &Stops,
    may_use_floyd_warshall: bool,
    control: &Control,
) -> Result<Vec<Vec<Money>>> {
    let count = stops.vertices.len();
    if may_use_floyd_warshall && dense_work(network) < sparse_work(network, count) {
        coverage::hit("Floyd-Warshall");
        let (matrix, width) = floyd_warshall(network, control)?;
        let entry = |u: u32, v: u32| matrix[u.min(v) as usize * width + u.max(v) as usize] as Money;
        let row = |a: usize| {
            stops.vertices[a + 1..].iter().map(|&v| entry(stops.vertices[a], v)).collect()
        };
        return Ok((0..count).map(row).collect());
    }
    coverage::hit("Dijkstra from each stop");
    let rows = control.tasks(count.div_ceil(SOURCES_PER_TASK), |task, control| {
        let mut paths = Paths::new(network.len());
        let sources = task * SOURCES_PER_TASK..count.min((task + 1) * SOURCES_PER_TASK);
        let row = |source: usize| {
            let (mut row, mut left) = (vec![FAR; count - source - 1], count - source - 1);
            control.spend(network.explore(
                &mut paths,
                stops.vertices[source],
                |distance, v, _| {
                    let stop = stops.stop_at[v];
                    if stop != NONE && stop as usize > source {
                        (row[stop as usize - source - 1], left) = (distance, left - 1);
                    }
                    if left == 0 || control.expired() { 0 } else { units.most_money + 1 }
                },
            ))?;
            Ok(row)
        };
        sources.map(row).collect::<Result<Vec<_>>>()
    })?;
    Ok(rows.into_iter().flatten().collect())
}

/// The distances between all vertices above the diagonal of a matrix, and the width of that. Floats
/// hold them exactly, and have a vector instruction for the minimum.
fn floyd_warshall(network: &Network, control: &Control) -> Result<(Vec<f64>, usize)> {
    let (len, width) = (network.len(), network.len().next_multiple_of(LANES));
    control.need_memory(8 * width * (len + BLOCK))?;
    let mut matrix = vec![FAR as f64; len * width];
    (0..len).for_each(|v| matrix[v * width + v] = 0.0);
    for (&[u, v], &cost) in network.ends.iter().zip(&network.costs) {
        let entry = &mut matrix[u.min(v) as usize * width + u.max(v) as usize];
        *entry = entry.min(cost as f64);
    }
    for first in (0..len).step_by(BLOCK) {
        let count = BLOCK.min(len - first);
        let mut panel = vec![FAR as f64; count * width];
        for v in 0..len {
            for k in 0..count {
                panel[k * width + v] = matrix[v.min(first + k) * width + v.max(first + k)];
            }
        }
        vectorised(|| close_panel(&mut panel, first, width));
        let across =
            Vec::from_iter((0..len * count).map(|at| panel[at % count * width + at / count]));
        for column in (0..width).step_by(LANES) {
            let rows = len.min(column + LANES);
            let part = |row: &[f64]| *row[column..].first_chunk::<LANES>().expect("a whole chunk");
            let parts = Vec::from_iter(panel.chunks(width).map(part));
            vectorised(|| {
                for (row, ways) in matrix.chunks_mut(width).zip(across.chunks(count)).take(rows) {
                    relax(row[column..].first_chunk_mut().expect("a whole chunk"), ways, &parts);
                }
            });
            control.spend(rows * count * LANES / UPDATES_PER_WORK)?;
        }
    }
    Ok((matrix, width))
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Lets the whole rows of a block's vertices, from `first` on, use each other as intermediate vertices.
#[inline(always)]
fn close_panel(panel: &mut [f64], first: usize, width: usize) {
    for k in 0..panel.len() / width {
        let through = panel[k * width..][..width].to_vec();
        for row in panel.chunks_mut(width) {
            let way = row[first + k];
            row.iter_mut()
                .zip(&through)
                .for_each(|(own, onward)| *own = lesser(*own, way + onward));
        }
    }
}

#[inline(always)]
fn relax(entries: &mut [f64; LANES], ways: &[f64], parts: &[[f64; LANES]]) {
    let mut least = *entries;
    for (way, onward) in ways.iter().zip(parts) {
        for lane in 0..LANES {
            least[lane] = lesser(least[lane], way + onward[lane]);
        }
    }
    *entries = least;
}
