//! Seeded property tests. `KMST_SEEDS` multiplies the number of cases, for a longer run.

mod classic;
mod decompose;
mod directed;
mod engine;
mod forests;
mod frontier;
mod guarantee;
mod lp;
mod numbers;
mod optimality;
mod oracle;
mod presolve;
mod reach;
mod regions;
mod relatives;
mod restarts;
mod shares;
mod side_constraints;
mod subtrees;

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("KMST_SEEDS").ok().and_then(|text| text.parse().ok()).unwrap_or(1)
}
