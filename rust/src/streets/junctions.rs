//! Which places on the lines are one junction, before any link or bridge cuts them.

use super::joins::{Join, Places};
use super::lines::{Foot, Lines};
use crate::graph::{Components, NONE, UnionFind};
use crate::indexed::Indexed;

/// A junction goes by one of its places. Each point of a line is in one, perhaps alone.
pub struct Junctions {
    of_point: Indexed<u32>,
    /// For each junction, a segment in whose middle it lies, or else `NONE`.
    on_segment: Indexed<u32>,
    sizes: Indexed<u32>,
}

impl Junctions {
    pub fn new(lines: &Lines, places: &Places, joins: &[Join]) -> Self {
        let mut sets = UnionFind::new(places.len());
        let points = 0..lines.points.len() as u32;
        let twins = points.clone().map(|point| [point, lines.twin(point)]);
        for [a, b] in twins.chain(joins.iter().map(|join| join.places)) {
            sets.union(a, b);
        }
        let mut on_segment = Indexed::filled(NONE, places.len());
        for (cut, &(segment, _)) in (points.end..).zip(&places.cuts) {
            on_segment[sets.find(cut)] = segment;
        }
        let mut sizes = Indexed::filled(0, places.len());
        (0..places.len() as u32).for_each(|place| sizes[sets.find(place)] += 1);
        Self { of_point: points.map(|point| sets.find(point)).collect(), on_segment, sizes }
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    pub fn of_point(&self, point: u32) -> u32 {
        self.of_point[point]
    }

    /// The junction at a foot, if that is an end of its segment.
    pub fn of_foot(&self, lines: &Lines, foot: &Foot) -> Option<u32> {
        let is_there = |&point: &u32| lines.points[point] == foot.point;
        [foot.segment, foot.segment + 1].into_iter().find(is_there).map(|end| self.of_point[end])
    }

    pub fn segment_through(&self, junction: u32) -> Option<u32> {
        Some(self.on_segment[junction]).filter(|&segment| segment != NONE)
    }

    /// Whether a line that ends at this point meets nothing there.
    pub fn is_dead_end(&self, end: u32) -> bool {
        self.sizes[self.of_point[end]] == 1
    }
}

/// The connected piece of each line.
pub fn pieces(lines: &Lines, places: &Places, joins: &[Join]) -> Components {
    let twins = (0..lines.points.len() as u32).map(|point| [point, lines.twin(point)]);
    let pairs = twins.chain(joins.iter().map(|join| join.places));
    let meetings: Vec<[u32; 2]> = pairs.map(|pair| pair.map(|place| places.line(place))).collect();
    Components::new(lines.spans().count(), &meetings)
}
