//! The lines of a map: which points they share, and which segments lie near a spot.

use std::collections::HashMap;
use std::ops::Range;

use super::boxes::Boxes;
use super::scale::{Point, Spot};
use crate::control::Control;
use crate::error::Result;
use crate::graph::NONE;
use crate::indexed::Indexed;

/// Each line has two points or more. A segment goes by the number of its first point.
pub struct Lines {
    pub points: Indexed<Point>,
    /// Where each line begins, and at last the number of points.
    starts: Vec<u32>,
    pub line_of: Indexed<u32>,
    /// The points with equal coordinates form a ring.
    next_twin: Indexed<u32>,
    segments: Vec<u32>,
    boxes: Boxes,
}

/// The point of a segment that is nearest to some spot.
#[derive(Debug, Clone, Copy)]
pub struct Foot {
    pub segment: u32,
    pub point: Point,
    pub metres: f64,
}

impl Foot {
    /// Nearer first, and then in the order of the input.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.metres.total_cmp(&other.metres).then(self.segment.cmp(&other.segment))
    }
}

impl Lines {
    pub fn new(points: Vec<Point>, starts: Vec<u32>) -> Result<Self> {
        let spans = || starts.windows(2).map(|pair| pair[0]..pair[1]);
        let line_of = (0..).zip(spans()).flat_map(|(line, span)| span.map(move |_| line)).collect();
        let segments: Vec<u32> = spans().flat_map(|span| span.start..span.end - 1).collect();
        let points = Indexed::from(points);
        let boxes = Boxes::new(segments.iter().map(|&first| [points[first], points[first + 1]]))?;
        Ok(Self { next_twin: rings(&points), points, starts, line_of, segments, boxes })
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<u32>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn span(&self, line: u32) -> Range<u32> {
        self.starts[line as usize]..self.starts[line as usize + 1]
    }

    pub fn segment(&self, first: u32) -> [Point; 2] {
        [self.points[first], self.points[first + 1]]
    }

    /// The first and the last point of each line in turn.
    pub fn ends(&self) -> impl Iterator<Item = u32> {
        self.spans().flat_map(|span| [span.start, span.end - 1])
    }

    /// The points before and after this one on its line.
    pub fn neighbours(&self, point: u32) -> impl Iterator<Item = u32> {
        let line = self.line_of[point];
        let beside = [point.wrapping_sub(1), point + 1].into_iter();
        beside.filter(move |&other| self.line_of.get(other as usize) == Some(&line))
    }

    pub fn is_end(&self, point: u32) -> bool {
        self.neighbours(point).count() == 1
    }

    /// The next point with the same coordinates, which is the point itself if it is alone.
    pub fn twin(&self, point: u32) -> u32 {
        self.next_twin[point]
    }

    /// A key by which near points are near.
    pub fn nearness(&self, point: Point) -> u32 {
        self.boxes.nearness(point)
    }

    /// For each node of the R-tree, the group that all its segments are in, or else `NONE`.
    pub fn groups(&self, group_of_segment: impl Fn(u32) -> u32) -> Vec<u32> {
        self.boxes.groups(|index| group_of_segment(self.segments[index]))
    }

    fn foot(&self, spot: &Spot, segment: u32) -> Foot {
        let point = spot.foot_on(self.segment(segment));
        Foot { segment, point, metres: spot.metres_to(point) }
    }

    /// The feet of all segments within so many metres, nearest first.
    pub fn within(&self, spot: &Spot, metres: f64, control: &Control) -> Result<Vec<Foot>> {
        let near = self.boxes.around(spot, metres, control)?;
        let feet = near.into_iter().map(|index| self.foot(spot, self.segments[index]));
        let mut feet: Vec<Foot> = feet.filter(|foot| foot.metres <= metres).collect();
        feet.sort_unstable_by(Foot::order);
        Ok(feet)
    }

    /// As `within`, and quicker for a wide disc that is mostly empty, as around a remote site.
    pub fn all_near(&self, spot: &Spot, metres: f64, control: &Control) -> Result<Vec<Foot>> {
        let mut feet = Vec::new();
        let visit = |segment| feet.push(self.foot(spot, segment));
        self.for_each_near(spot, metres, |_| true, visit, control)?;
        feet.retain(|foot| foot.metres <= metres);
        feet.sort_unstable_by(Foot::order);
        Ok(feet)
    }

    /// Visits each segment that may lie within so many metres, among the nodes that are `wanted`.
    pub fn for_each_near(
        &self,
        spot: &Spot,
        metres: f64,
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(u32),
        control: &Control,
    ) -> Result<()> {
        let visit = |index: usize| {
            visit(self.segments[index]);
            metres
        };
        self.boxes.search(spot, metres, wanted, visit, control)
    }

    /// The nearest foot within so many metres, among the nodes of the R-tree that are `wanted`.
    pub fn nearest(
        &self,
        spot: &Spot,
        metres: f64,
        wanted: impl Fn(usize) -> bool,
        control: &Control,
    ) -> Result<Option<Foot>> {
        let mut best = Foot { segment: NONE, point: spot.point, metres };
        let visit = |index: usize| {
            best = std::cmp::min_by(best, self.foot(spot, self.segments[index]), Foot::order);
            best.metres
        };
        self.boxes.search(spot, metres, wanted, visit, control)?;
        Ok(Some(best).filter(|foot| foot.segment != NONE))
    }
}

fn rings(points: &[Point]) -> Indexed<u32> {
    let mut next: Indexed<u32> = (0..points.len() as u32).collect();
    let mut first: HashMap<[u64; 2], u32, foldhash::fast::RandomState> = HashMap::default();
    first.reserve(points.len());
    for (index, point) in (0..).zip(points) {
        // Adding zero turns −0 into 0, whose bits differ.
        let twin = *first.entry(point.map(|x| (x + 0.0).to_bits())).or_insert(index);
        next.swap(twin as usize, index as usize);
    }
    next
}
