//! How hard each part tries, and why. No guarantee and no bound depends on a value here: a change
//! trades time against the gap, and `make bench` and `make quality` show by how much.
//!
//! A *size* is a count of vertices and edges together.

use crate::control::Work;

/// Growths at inexact prices, and the DP on their forests.
pub mod fast {
    /// Up to these, a few more growths and passes cost little, and give better trees.
    pub const FEW_VERTICES: usize = 4096;
    pub const SMALL_SIZE: usize = 200_000;
    /// The ratio between the ends of the bracket on the price, for a small model and a large one.
    /// A narrower bracket gives nearly the same forests.
    pub const SMALL_PRECISION: f64 = 1.04;
    pub const LARGE_PRECISION: f64 = 1.1;
    /// Passes of spanning and choosing again. Nearly all the gain is in the first.
    pub const SMALL_PASSES: usize = 4;
    pub const LARGE_PASSES: usize = 1;
    /// A bracket this narrow holds a tie that only the exact threshold can break.
    pub const STUCK_RATIO: f64 = 1.001;
    /// Growths before the exact rounds take over: enough to cross every price that fits 64 bits.
    pub const MOST_GROWTHS: usize = 40;
    /// The first step of the price, which is squared each time, up to the last.
    pub const FIRST_STRIDE: f64 = 1.4;
    pub const LAST_STRIDE: f64 = 1e4;
    /// With at most this many edges for each of its spanning forest, a graph has little else for
    /// growth to find. On denser ones the spanning forest alone gives trees 6% worse.
    pub const NEARLY_FOREST: f64 = 1.1;
    /// Evaluations of the levels bound, and the first step between them. Each costs a tenth of a
    /// growth. A large model gets the fewer, and more only while the bound still rises.
    pub const LEVELS_EVALUATIONS: usize = 10;
    pub const FEWEST_LEVELS_EVALUATIONS: usize = 4;
    pub const LEVELS_STRIDE: f64 = 1.3;
    /// Levels are blind to long paths, so their price counts only down to this share of the mean.
    pub const LEAST_MULTIPLIER_FRACTION: f64 = 1.0 / 16.0;
    /// Once a tree is proven to be within this factor, further growths gain 0.01% on average.
    pub const NEAR: f64 = 1.03;
    /// Contractions on a small model, and the first step between their prices. A large model gets one,
    /// a step above the price of the levels, which is too low where their bound is weak.
    pub const CONTRACTIONS: usize = 3;
    pub const CONTRACTION_STRIDE: f64 = 1.1;
    /// With more edges for each vertex, sorting them all takes longer than the growths.
    pub const MOST_EDGES_TO_CONTRACT: usize = 16;
    /// A Steiner tree is also grown by shortest paths if at most this share of the vertices are
    /// terminals. With more, that gains little.
    pub const FEW_TERMINALS: f64 = 0.2;
    /// Under a size limit that binds: the vertices from which a tree is grown, and the passes that
    /// refit the best. Each takes about as long as the growth, and more gain little.
    pub const SIZE_LIMIT_STARTS: usize = 2;
    pub const SIZE_LIMIT_PASSES: usize = 2;
    /// The toll on their paths, and that of the first bound, as shares of what a vertex gains on
    /// average. The best bound mostly lies between 0.6 and 0.9.
    pub const PATH_MULTIPLIER_FRACTION: f64 = 0.4;
    pub const BOUND_MULTIPLIER_FRACTION: f64 = 0.75;
}

/// The price from samples.
pub mod sample {
    /// The size of one. It fits the processor's cache, and on a grid little of it is border.
    pub const VERTICES: usize = 12_000;
    /// In a smaller model the two samples would be over a third of it.
    pub const FEWEST_VERTICES: usize = 6 * VERTICES;
    /// A smaller share of the weight lies in some lucky spot, which no sample shows. For a larger one
    /// the spanning forest gives a good price and a better bound.
    pub const SHARES: std::ops::Range<f64> = 0.1..0.5;
    /// With fewer of its arcs inside, as in a small world, a sample is mostly border.
    pub const LEAST_INNER_SHARE: f64 = 0.95;
    /// The ratio up to which two prices, or two means, agree.
    pub const ALIKE: f64 = 1.07;
    /// Prices tried on each, and the first step between them.
    pub const CONTRACTIONS: usize = 6;
    pub const STRIDE: f64 = 1.08;
    /// Growth runs at this multiple of their price, since one that is too low costs more than one that
    /// is too high. If its tree is not proven to be within the factor, the samples have misled it.
    pub const LEAD: f64 = 1.03;
    pub const GOOD_ENOUGH: f64 = 1.11;
}

/// The DP that chooses a subtree.
pub mod subtree {
    /// It runs whole while nodes × cells stays below this, which takes about as long as a growth,
    /// or while there are so few cells that it is linear anyway.
    pub const WHOLE: usize = 1 << 16;
    pub const FEW_CELLS: usize = 64;
    /// Otherwise it decides on this many vertices on either side of the quota, plus the square
    /// root of the count, which keeps it linear.
    pub const LEAST_CORE: usize = 32;
    /// Its cells for each of those: twice what unit weights need, as they lie on both sides.
    pub const CELLS_PER_CORE_VERTEX: usize = 4;
    /// Bisections that bring the price of weight to within a percent.
    pub const BISECTIONS: usize = 7;
    /// What is clearly unprofitable is left out by this margin on the price. A tree of many nodes
    /// has a sharper price, and what is clearly profitable there is taken without being ordered.
    pub const MARGIN: f64 = 1.0 / 8.0;
    pub const MANY_NODES: usize = 20_000;
    pub const MARGIN_FOR_MANY: f64 = 1.0 / 32.0;
    /// A tree is extended to twice its size and this many more, so that the DP has a choice.
    pub const EXTRA_VERTICES: usize = 64;
}

/// Local search and its restarts. The ranges are wide enough to leave a local optimum, and narrow
/// enough that the descent from there is short.
pub mod local {
    use std::ops::Range;

    /// The shares of the price at which a vertex is inserted, and at which a tree is refitted.
    pub const INSERTION_MULTIPLIER: Range<f64> = 0.5..1.0;
    pub const REFIT_MULTIPLIER: Range<f64> = 0.7..1.3;
    /// By how much a restart varies the lengths of edges.
    pub const NOISE: Range<f64> = 0.1..0.6;
    /// One restart in this many begins from nothing.
    pub const FRESH_START_ODDS: u8 = 10;
    /// The others rebuild from this many vertices of the tree to this many more.
    pub const FEWEST_RUINED: u32 = 3;
    pub const MOST_RUINED: u32 = 60;
    /// But no more than one in so many, or it would be a fresh start.
    pub const RUINED_DIVISOR: u32 = 3;
    /// They find those along each vertex's cheapest arcs, which keeps to its neighbourhood.
    pub const RUIN_ARCS: usize = 12;
    /// The rest of the tree counts at this share of its cost, so that it is found again.
    pub const KEPT_SHARE: f64 = 0.01;
    /// Draws before a restart makes do with a worthless start.
    pub const START_DRAWS: usize = 200;
    /// A reconnection settles this many vertices, plus its share of the model.
    pub const LEAST_REACH: usize = 12;
}

/// Simulated annealing.
pub mod anneal {
    use std::ops::Range;

    /// The first temperature, as a share of the tree's mean edge. Unit costs do best near the top
    /// of this range, and costs that differ a little near the bottom.
    pub const HEAT: Range<f64> = 0.05..0.13;
    /// It falls to about a quarter, below which next to no move uphill is taken.
    pub const STAGES: usize = 32;
    pub const COOLING: f64 = 0.96;
    /// The edges of a new vertex that are offered, the vertices that it may then replace, and those
    /// of a subtree that are searched for a way out. More make a move dearer and no better.
    pub const MOST_SPOKES: usize = 12;
    pub const MOST_RIVALS: usize = 3;
    pub const MOST_BELOW: usize = 6;
}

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
    /// The tasks of a pass over all vertices. Each fills buffers for the whole model.
    pub const PIECES: usize = 4;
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
    /// A cut may outgrow the next by one part in so many before it yields, since each turn scans it
    /// again.
    pub const CUT_LEEWAY: usize = 4;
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
    /// By how much a value moves for a reduced cost as large as the median dual. Unit costs do
    /// best with 1, and plane graphs with 0.3.
    pub const STEP_SIZE: f64 = 0.5;
    /// The fewest sweeps of a round. They let the values settle, so that its cuts are no noise.
    pub const SWEEPS_PER_ROUND: usize = 10;
    /// Newton's method is nearly always done with a row after one or two.
    pub const NEWTON_STEPS: usize = 4;
    /// A row whose dual is zero for more rounds is dropped. It is found again if it is needed.
    pub const IDLE_ROUNDS: u32 = 2;

    /// By how much a cut must be violated, at first and in the end. That is halved whenever a round
    /// adds less than one row for every `FEW_CUTS`: slight cuts only bloat an early program.
    pub const FIRST_VIOLATION: f64 = 0.1;
    pub const LEAST_VIOLATION: f64 = 0.005;
    pub const FEW_CUTS: usize = 20;
    /// The most cuts and paths for one vertex in a round, and the narrowest path. The rest of its
    /// flow is mostly noise in the values.
    pub const MOST_NESTED: usize = 20;
    pub const MOST_PATHS: usize = 10;
    pub const LEAST_FLOW: f64 = 1e-4;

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
    /// A vertex is worth a branch if its share is this far from whole.
    pub const LEAST_FRACTIONALITY: f64 = 0.1;

    /// The share of the work left that it may take, and the sweeps that this must be enough for.
    /// With fewer it would not even catch up with the ascent.
    pub const SHARE: f64 = 0.7;
    pub const FEWEST_SWEEPS: u64 = 200;
    /// Few programs have fewer entries for each vertex and edge, so a larger model is not even tried.
    pub const FEWEST_ENTRIES_PER_ITEM: usize = 6;
    /// The most entries of its first rows, which then take 64 MB.
    pub const MOST_ENTRIES: u64 = 1 << 24;
}

/// The tests that compare alternatives.
pub mod reduce {
    /// Vertices settled from each end of an edge, and arcs followed from each. Nearly all detours
    /// have two or three edges, and those are among the cheapest.
    pub const MOST_SETTLED: usize = 8;
    pub const MOST_ARCS: usize = 8;
    /// With at most so many edges for each vertex, few have a detour. Threads then look for those.
    pub const SPARSE: usize = 3;
    /// The way around a star is about twice as long.
    pub const MOST_SETTLED_FOR_DEGREE_K: usize = 12;
    /// The tests are repeated while a round removes this share, since each makes room for others.
    pub const WORTHWHILE: f64 = 0.05;
    pub const MOST_ROUNDS: usize = 12;
}

/// The cut to the part of the graph that can matter.
pub mod region {
    /// A smaller graph is solved whole in about the time that finding a region would take.
    pub const FEWEST_VERTICES: usize = 4096;
    /// With more than this share of valuable vertices, a ball around each is most of the graph.
    pub const MOST_SOURCES: f64 = 1.0 / 128.0;
    /// The first ball has this many vertices, and this many for each that a tree needs.
    pub const FIRST_BALL: usize = 64;
    pub const FIRST_BALL_PER_VERTEX: usize = 8;
    /// Each ball is this many times the last, so that all trials together cost little more.
    pub const GROWTH: usize = 4;
    /// A search gets this many times the radius at which a quick solve kept inside. Moats meet
    /// halfway, while a directed cut goes all the way.
    pub const SEARCH_RADIUS: f64 = 2.0;
    /// But at most this many times the vertices. That is more than such a radius holds in the
    /// plane, while in a small world it would hold everything.
    pub const SEARCH_GROWTH: usize = 6;
    /// The shares of the graph up to which a ball gets a trial solve, and up to which it is grown.
    /// They bound what is lost where the cut fails, as in a small world.
    pub const MOST_TRIED: f64 = 1.0 / 16.0;
    pub const MOST_GROWN: f64 = 1.0 / 4.0;
}

pub mod budget {
    /// Trees beyond the budget after which one that fits is extended no further. Each brings the
    /// two ends of an interpolation closer.
    pub const MOST_OVERSHOOTS: usize = 3;
    /// Extensions of one tree. Each can double it, so these reach any size.
    pub const MOST_EXTENSIONS: usize = 40;
    /// The passes of one: the first grows the tree, and the second spans what it has taken in.
    pub const EXTENSION_PASSES: usize = 2;
}

pub mod tour {
    /// Rounds of kicks, of one for each stop. The last of them still gain on a thousand stops.
    pub const ROUNDS: usize = 60;
    /// Kicks without a gain that end the search, or one for each stop if that is more.
    pub const PATIENCE: usize = 3000;
    /// The two segments that a kick exchanges have up to this many stops, so it is soon mended.
    pub const KICK_SEGMENT: u32 = 25;
    /// A kick whose new legs are this many times its old ones is not worth mending.
    pub const KICK_REACH: i64 = 5;
    /// Moves join a stop to this many nearest ones, as is usual for 2-opt.
    pub const NEIGHBOURS: usize = 10;
    /// Or-opt moves up to so many stops in a row, as Or's own does.
    pub const MOVED_STOPS: usize = 3;
    /// A search for a distance gives up after this many vertices. No good move needs a longer leg.
    pub const MOST_SETTLED: usize = 600;
    /// Insertions that are compared with each removal, cheapest first.
    pub const SWAP_CANDIDATES: usize = 64;
    /// The gap of the tree that a tour starts from. Its own gap is several times as wide.
    pub const TREE_GAP: f64 = 0.02;

    /// A few seconds, and enough for a descent on any number of stops.
    pub fn base_work(stops: usize) -> super::Work {
        super::Work(600_000_000 + 2000 * stops as u64)
    }
}

pub mod forest {
    /// Prices tried for the bound, and the first step between them.
    pub const MULTIPLIERS: usize = 12;
    pub const MULTIPLIER_STRIDE: f64 = 1.3;
    /// The greedy routes this many demands to choose one, as its estimates are good but not exact.
    pub const MOST_TRIED: usize = 6;
    /// With this many still to choose, it buys a share of them without comparing.
    pub const MANY_TO_GO: usize = 24;
    pub const BATCH_DIVISOR: usize = 4;
    /// The search goes on from a forest this much dearer than the best, to leave a local optimum.
    pub const TOLERANCE: f64 = 0.03;
    /// By how much a round varies the lengths of edges, at most.
    pub const NOISE: f64 = 0.5;
    /// Of so many rounds, one drops all demands if they are few, and some drop those across an edge.
    pub const DROP_ODDS: u8 = 20;
    pub const EDGE_DROPS: u8 = 7;
    pub const FEW_DEMANDS: usize = 50;
    /// The others drop up to this many at random, and each takes in up to so many at any cost.
    pub const MOST_DROPPED: u32 = 32;
    pub const MOST_FORCED: u8 = 3;
    /// Steiner trees are dear. So only the largest trees are rebuilt, each with a share of its
    /// usual work, and all get one part of the work for so many of the rest.
    pub const MOST_REBUILT: usize = 8;
    pub const STEINER_SHARE: f64 = 1.0 / 20.0;
    pub const WORK_PER_STEINER: f64 = 3.0;
    /// The cache of dense trees is emptied when its keys have this many entries.
    pub const MOST_CACHED: usize = 1 << 22;
    /// Shortest paths are kept up to so many times the graph's edges, which keeps the memory linear.
    pub const KEPT_PATHS: usize = 8;

    /// Enough rounds to drop each of the first demands many times.
    pub fn rounds(demands: usize) -> usize {
        100 + 40 * demands.min(60)
    }

    /// As for trees, but a round routes across the whole graph.
    pub fn base_work(size: usize) -> super::Work {
        let size = size as u64;
        super::Work((30_000_000 + 10_000 * size).min(400_000_000 + 100 * size))
    }
}

/// The bound by cost shares, and the search on it. Amounts of money are in typical shares.
pub mod shares {
    use super::Work;

    /// The first shares add up to this much of the best forest. Too much is quicker to mend than
    /// too little.
    pub const FIRST_SHARES: f64 = 0.9;
    /// How far a share first moves for a pair that is claimed once too often. Under a quota most
    /// amounts are small fractions, so it takes more.
    pub const FIRST_STRIDE: f64 = 0.3;
    pub const FIRST_STRIDE_UNDER_QUOTA: f64 = 0.7;
    /// A branch starts between these, as its parent ended with fine steps.
    pub const STRIDES: (f64, f64) = (0.1, 2.0);
    /// The stride grows with each better bound, and shrinks with every so many others.
    pub const STRIDE_GROWTH: f64 = 1.1;
    pub const STRIDE_DECAY: f64 = 0.8;
    pub const MISSES_TO_DECAY: usize = 2;
    /// A tilt or a discount concerns one leader alone, and so may move this much faster.
    pub const TILT_STRIDE: f64 = 2.0;
    pub const DISCOUNT_STRIDE: f64 = 3.0;

    /// The columns of a leader, and for how many steps one may go unused. More made no step better.
    pub const MOST_COLUMNS: usize = 8;
    pub const IDLE_STEPS: u32 = 5;
    /// Passes over the columns in one step. The mix carries over, so it need not settle.
    pub const SWEEPS: usize = 10;
    /// Passes that adjust the shares to the covers. The first does nearly all.
    pub const ADJUSTMENTS: usize = 2;

    /// A climb ends once a window of steps has closed less than a share of its gap. The root gets
    /// longer, since all branches start from it, and a certificate has nothing else.
    pub const ROOT_WINDOW: usize = 15;
    pub const BRANCH_WINDOW: usize = 4;
    pub const STALL: f64 = 0.1;
    pub const CERTIFICATE_STALL: f64 = 0.02;
    /// Steps between two forests from the relaxation, and between two tests by reduced costs. Each
    /// costs about a step or two.
    pub const STEPS_PER_FOREST: usize = 15;
    pub const STEPS_PER_FIXING: usize = 10;

    /// Which tree holds a pair counts this much beside whether it is claimed, which mostly settles it.
    pub const PLACING: f64 = 0.1;
    /// A question that the relaxation answers clearly counts this much.
    pub const LEAST_FRACTIONALITY: f64 = 1e-3;
    /// The share of the work left that a Steiner tree at a leaf may take.
    pub const LEAF_SHARE: f64 = 0.5;

    /// The local search first gets this share of its work, for a fair cutoff. It gets all of it only
    /// once the bounds have taken the other share, since small problems are proven before that.
    pub const FIRST_SEARCH: f64 = 0.05;
    pub const PATIENCE: f64 = 0.3;
    /// The tasks among which the leaders of a step are dealt.
    pub const MOST_TASKS: usize = 16;
    /// A certificate has a number for any two pairs, so with more it would pass some 5 MB.
    pub const MOST_CERTIFIED: usize = 500;

    /// The work of a step for each pair, and each vertex, edge and other pair; and the steps of a usual root.
    const STEP_WORK: u64 = 60;
    const USUAL_STEPS: u64 = 33;

    pub fn climb_work(pairs: usize, size: usize) -> Work {
        Work((pairs as u64).saturating_mul(USUAL_STEPS * STEP_WORK * (size + pairs) as u64))
    }

    /// One such climb, which goes much further once leaders are ruled out. Large problems get about
    /// as much as their local search.
    pub fn base_work(pairs: usize, size: usize) -> Work {
        let most = (200_000_000 + 5000 * size as u64).min(400_000_000 + 100 * size as u64);
        Work(climb_work(pairs, size).0.saturating_add(30_000_000).min(most))
    }

    /// Whether that is enough for one step, which already beats the moats by far.
    pub fn is_affordable(pairs: usize, size: usize) -> bool {
        climb_work(pairs, size).0 / USUAL_STEPS <= base_work(pairs, size).0
    }
}

pub mod curve {
    use super::Work;

    /// The points that get a quick solve. Their families are mostly within 0.1% of the optimum.
    pub const QUICK_POINTS: usize = 8;
    /// The ascents or local searches of a round.
    pub const TASKS: usize = 16;
    /// Rounds of ascents. The first ones do nearly all, and the rest go only to points that are not
    /// `CLOSE`, as the local search does.
    pub const BOUND_ROUNDS: usize = 4;
    pub const FIRST_BOUND_ROUNDS: usize = 2;
    pub const POLISH_ROUNDS: usize = 2;
    pub const CLOSE: f64 = 0.01;
    /// By how much the slope of an ascent may differ from the best so far, at first and from round
    /// to round.
    pub const FIRST_SPREAD: f64 = 0.3;
    pub const SPREAD_DECAY: f64 = 0.7;
    /// The slope at a point is measured on either side, over this share of the way to the nearer end.
    pub const SLOPE_REACH: f64 = 0.1;
    /// A local search takes so many kicks, and at most this share of the work of a single solve.
    pub const KICKS: usize = 4;
    pub const POLISH_SHARE: f64 = 0.02;
    /// In the end, single points are solved for this share of the work so far. The least is enough
    /// for all points of a small graph. Each gets a share of its usual work.
    pub const SOLVING: f64 = 0.2;
    pub const LEAST_SOLVING: Work = Work(3_000_000);
    pub const SOLVE_SHARE: f64 = 0.1;
    pub const SOLVED_AT_ONCE: usize = 4;

    /// The DP is quadratic. On a larger family, nested trees are hardly worse.
    pub const MOST_FOR_DP: usize = 3000;
    /// With wide weights the DP tells so many apart for each point.
    pub const CELLS_PER_POINT: usize = 2;
    /// This keeps the memory linear in the size of the last tree.
    pub const MOST_FAMILIES: usize = 128;
}
