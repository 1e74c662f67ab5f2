//! Criterion on the crate alone. `benches/speed.py` writes the instances, so that the wheel is
//! measured on the same ones, and names their folder in `KMST_INSTANCES`.

use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use kmst::{Column, Graph, Method, Options, Problem, Pruning, Ratio};

struct Instance {
    ends: Vec<[u32; 2]>,
    prizes: Vec<f64>,
    costs: Vec<f64>,
    /// The root for the drop-in, and k for k-MST.
    parameter: f64,
}

/// Little-endian floats: n, m, the parameter, n prizes, m costs, and m pairs of ends.
fn load(path: &Path) -> std::io::Result<Instance> {
    let bytes = std::fs::read(path)?;
    let values: Vec<f64> =
        bytes.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk)).collect();
    let (prizes, rest) = values[3..].split_at(values[0] as usize);
    let (costs, ends) = rest.split_at(values[1] as usize);
    let ends = ends.as_chunks().0.iter().map(|pair: &[f64; 2]| pair.map(|v| v as u32)).collect();
    Ok(Instance { ends, prizes: prizes.to_vec(), costs: costs.to_vec(), parameter: values[2] })
}

/// Builds the graph too, as the Python side does.
fn solve(
    kind: &str,
    Instance { ends, prizes, costs, parameter }: &Instance,
) -> kmst::Result<usize> {
    if kind == "drop_in" {
        let root = (*parameter >= 0.0).then_some(*parameter as u32);
        return Ok(kmst::pcst_fast(ends, prizes, costs, root, 1, Pruning::Gw, None)?.0.len());
    }
    let problem =
        Problem::new(&Graph::new(prizes.len(), ends.clone(), Column::from_floats(costs.clone())?)?);
    let problem = match kind {
        "k_mst" => problem.with_quota(Ratio::from_integer((*parameter as u64).into()))?,
        _ => problem.with_required(
            (0..prizes.len() as u32).filter(|&v| prizes[v as usize] > 0.0).collect(),
        )?,
    };
    let mut options = Options::default();
    options.method = Method::Fast;
    Ok(kmst::solve(&problem, &options, None)?.edges.len())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::var("KMST_INSTANCES")
        .map_err(|_| "run `make bench`, which sets KMST_INSTANCES")?;
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("native");
    group.sampling_mode(SamplingMode::Flat).sample_size(40);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let (name, instance) =
            (path.file_name().unwrap_or_default().to_string_lossy(), load(&path)?);
        let kind = name.split('-').next().unwrap_or_default();
        solve(kind, &instance)?;
        group.bench_function(&*name, |bencher| bencher.iter(|| solve(kind, &instance)));
    }
    group.finish();
    Ok(())
}
