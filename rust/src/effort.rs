//! How hard each part tries, and why. No guarantee and no bound depends on a value here: a change
//! trades time against the gap, and `make bench` and `make quality` show by how much.
//!
//! A *size* is a count of vertices and edges together.

use crate::control::Work;

/// Which way out of a local optimum is taken, and how far.
pub mod restarts {
    /// Annealing takes in two vertices at a time, so this share of a tree must be valuable.
    pub const SHORT_PATHS: f64 = 0.3;
    /// In a larger model it cannot visit each vertex often enough, and blends gain more.
    pub const MOST_TO_ANNEAL_ALONE: usize = 100_000;
    /// The vertices of a window, which the search mostly closes at its root. A huge model is cut in
    /// no more than so many, since each costs a pass over the tree.
    pub const WINDOW: usize = 500;
    pub const MOST_WINDOWS: usize = 64;
    /// Windows need a model that holds a few of them, with at most this many edges for each vertex.
    /// In a denser one, a window is nearly all border.
    pub const FEWEST_WINDOWS: usize = 4;
    pub const FLAT: usize = 4;
    /// The trees that are blended with the best. A union of more is no longer quick to search.
    pub const BLENDED: usize = 3;
    /// The work for the search on a part, the share of it that is left however late that starts, and
    /// the gap at which it stops.
    pub const WORK_PER_EDGE: u64 = 1500;
    pub const LEAST_SHARE: f64 = 0.25;
    pub const PART_GAP: f64 = 1e-5;
    /// A way that gains less for its work than another is charged as much more, up to this rate.
    pub const HIGHEST_RATE: f64 = 8.0;
    /// One that has found nothing pays double with each failure in a row, up to so many. Without a
    /// price, kicks seldom find more after that, and start from the highest rate.
    pub const MOST_FAILURES: u32 = 3;
    /// The tasks of a round on a wide model. More would share out the work too thinly.
    pub const FEWEST_TASKS: usize = 4;
    pub const MOST_TASKS: usize = 16;
    pub const ITEMS_PER_TASK: usize = 50_000;
    pub const ANNEALING_CHAINS: usize = 2;
}

pub mod threads {
    /// From this size on a model is *wide*: a round has several tasks, each of which takes many
    /// times as long as starting a thread.
    pub const LARGE: usize = 20_000;
    /// On fewer vertices most edges are never looked at, and branching is likely to finish.
    pub const MANY_VERTICES: usize = 2000;
    pub const LARGE_IF_DENSE: usize = 100_000;
}

/// `Auto` and `Exact`.
pub mod search {
    use std::ops::Range;

    /// The shares of the allowance for all ascents at the root, for one of them, and for one on a
    /// smaller model. They leave time for trees even where an ascent would not end.
    pub const ROOT_SHARE: f64 = 1.0 / 2.0;
    pub const ROOT_ASCENT_SHARE: f64 = 1.0 / 4.0;
    pub const LATER_ASCENT_SHARE: f64 = 1.0 / 8.0;
    /// A model of this size is reduced before its first ascent if this share of its vertices is
    /// worthless and has at most three edges. A smaller one is mostly closed by that ascent.
    pub const FEWEST_TO_REDUCE_FIRST: usize = 10_000;
    pub const STRINGY: f64 = 0.2;
    /// The share of the allowance for the first descent on a wide model. Windows gain more after it.
    pub const DESCENT_SHARE: f64 = 1.0 / 10.0;
    /// While restarts find better trees they go before the bounds, which gain much from those. Each
    /// turn gets this share of all the work so far, up to a share of the allowance, and so do all.
    pub const EARLY_TURN: f64 = 0.5;
    pub const LONGEST_EARLY_TURN: f64 = 0.2;
    pub const EARLY_SHARE: f64 = 0.5;
    /// Prices tried at the root, and the first step between them. Growth's price is that near.
    pub const ROOT_PRICES: usize = 10;
    pub const ROOT_STRIDE: f64 = 1.15;
    /// The same for `Fast` on a directed model, and the share of the allowance for each ascent.
    /// Its first price comes from a spanning forest, and is further off.
    pub const GLANCE_PRICES: usize = 4;
    pub const GLANCE_STRIDE: f64 = 1.3;
    pub const GLANCE_SHARE: f64 = 1.0 / 8.0;
    /// A price starts from at least this share of the tree's mean, as factors cannot move a zero.
    pub const LEAST_MULTIPLIER_FRACTION: f64 = 1.0 / 8.0;
    /// Ascents on each smaller model, at these shares of the price: each deletes other arcs.
    pub const ASCENTS_PER_MODEL: usize = 3;
    pub const PRICE_JITTER: Range<f64> = 0.97..1.03;
    /// A model is made anew, or an ascent repeated, while that removes this share.
    pub const WORTHWHILE_SHRINKAGE: f64 = 0.1;
    /// The search for a price moves to a smaller model once no more than this share of the edges is
    /// left, unless the model is so small that ascents on it cost less than the move.
    pub const EARLY_SHRINK: f64 = 0.25;
    pub const FEWEST_TO_SHRINK_EARLY: usize = 1000;
    /// With at most this share of valuable vertices, cuts grow large, and a first ascent spends most of
    /// its time on scanning them again.
    pub const FEW_VALUABLE: f64 = 0.05;
    /// Along the linear relaxation, an edge counts for its cost times this less its share. Above one,
    /// the costs still decide among the edges that it takes whole.
    pub const ABOVE_WHOLE: f64 = 1.01;
    /// At the root, further ascents on a model follow one that removes this share.
    pub const WORTHWHILE_ASCENT: f64 = 0.01;
    /// A tree along saturated arcs is polished if it is within this share of the best. Branches
    /// are many, so theirs must be nearer.
    pub const ROOT_POLISH: f64 = 0.03;
    pub const BRANCH_POLISH: f64 = 0.004;
    pub const NO_POLISH: f64 = -1.0;
    /// The first branches each give such a tree, and later ones in turn, as they differ less.
    pub const EAGER_BRANCHES: u64 = 20;
    pub const BRANCHES_PER_TREE: u64 = 4;
    /// A branch tries this many prices, within this share of its parent's best.
    pub const ASCENTS_PER_BRANCH: usize = 3;
    pub const PRICE_STEP: f64 = 0.3;
    /// A branch gets a model of its own once it has no more than this share of the edges left. Below
    /// this size, making one takes longer than the branch would.
    pub const FEWEST_TO_SHRINK_BRANCH: usize = 300;
    pub const BRANCH_SHRUNK: f64 = 0.6;
    /// What such a model takes for each vertex and edge, shared between two open branches.
    pub const MODEL_BYTES: usize = 40;
    /// The share of the allowance for the blocks beyond cut vertices.
    pub const BLOCKS_SHARE: f64 = 1.0 / 4.0;
    /// Under a price, branching has this share of the allowance before the linear relaxation.
    pub const BRANCHING_FIRST: f64 = 1.0 / 4.0;
    /// Branching and restarts take turns. The first turn has this share of the allowance, and each
    /// is longer by a factor, up to about a tenth of a second.
    pub const FIRST_TURN_SHARE: f64 = 1.0 / 32.0;
    pub const TURN_GROWTH: f64 = 1.25;
    pub const LONGEST_TURN: super::Work = super::Work(1 << 24);
    /// Restarts get this multiple of a turn, over the count of their fruitless turns up to a limit.
    pub const RESTART_TURNS: f64 = 3.0;
    pub const MOST_FRUITLESS_TURNS: u32 = 64;
    /// Past this much memory in open branches, the search goes depth first and opens few more.
    pub const MOST_OPEN_BYTES: usize = 1 << 29;

    /// The work that `Auto` may do: a floor with which small problems finish, then an amount for
    /// each item, and for huge models a few passes. A price to search for makes each bound dearer.
    pub fn base_work(size: usize, needs_multiplier: bool) -> super::Work {
        let (floor, per_item) =
            if needs_multiplier { (40_000_000, 6000) } else { (10_000_000, 5000) };
        let (size, large) = (size as u64, if needs_multiplier { 450_000_000 } else { 330_000_000 });
        super::Work((floor + per_item * size).min(large + 300 * size))
    }
}

/// The DP on few terminals.
pub mod few {
    /// On a smaller model the linear relaxation is quicker, and on a dense one next to nothing is pruned.
    pub const FEWEST_VERTICES: usize = 1000;
    /// With so many it goes first, for this share of the allowance.
    pub const VERY_FEW: usize = 16;
    pub const FIRST_SHARE: f64 = 1.0 / 3.0;
    /// `Exact` tries it with more, once restarts have lowered the cutoff. Beyond these, the pruning
    /// seldom keeps up with the number of subsets.
    pub const MOST_TERMINALS: usize = 32;
    pub const EXACT_SHARE: f64 = 3.0;
    /// These take about 250 MB.
    pub const MOST_LABELS: usize = 1 << 22;
}

/// The linear relaxation. A *round* looks for cuts and then sweeps over the rows.
pub mod cuts {

    /// Rounds between two bounds, which cost an ascent and a descent each. A branch has fewer,
    /// since it starts from duals that are nearly right.
    pub const ROUNDS: usize = 5;
    pub const BRANCH_ROUNDS: usize = 4;
    /// A program has stalled once so many bounds have left more than this share of the gap. Under a
    /// price it gets less time, since there the gap is often that of the relaxation itself.
    pub const PATIENCE: usize = 4;
    pub const PATIENCE_UNDER_PRICE: usize = 1;
    pub const STALL: f64 = 0.9;
    /// After a bound that gained so little, restarts get this share of its work. On dense graphs
    /// they find better trees than the program does.
    pub const RESTART_SHARE: f64 = 0.5;
    /// A branch has stalled once a single bound leaves this much.
    pub const BRANCH_STALL: f64 = 0.8;
    /// It has paid if it left less than this share of the ascent's gap.
    pub const PAID: f64 = 0.5;
    /// With less than this share of its first arcs left, it starts again on a smaller model.
    pub const SHRUNK: f64 = 0.2;

    /// The share of the work left that it may take, and the sweeps that this must be enough for.
    /// With fewer it would not even catch up with the ascent.
    pub const SHARE: f64 = 0.7;
    pub const FEWEST_SWEEPS: u64 = 200;
    /// Few programs have fewer entries for each vertex and edge, so a larger model is not even tried.
    pub const FEWEST_ENTRIES_PER_ITEM: usize = 6;
    /// The most entries of its first rows, which then take 64 MB.
    pub const MOST_ENTRIES: u64 = 1 << 24;
}
