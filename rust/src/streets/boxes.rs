//! An R-tree of segments, searched by metres on the ground.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder, hilbert_xy_to_index};

use super::scale::{Point, ROUNDING, Spot};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::NONE;

/// The work of looking at one box, in the units of [`Control::spend`].
const WORK_PER_BOX: usize = 16;

/// The first nodes are the boxes of the segments, and the last is the root.
pub struct Boxes(StaticAABB2DIndex<f64>);

impl Boxes {
    pub fn new(segments: impl ExactSizeIterator<Item = [Point; 2]>) -> Result<Self> {
        let mut boxes = StaticAABB2DIndexBuilder::new(segments.len());
        for [[ax, ay], [bx, by]] in segments {
            boxes.add(ax.min(bx), ay.min(by), ax.max(bx), ay.max(by));
        }
        boxes.build().map(Self).map_err(|_| Error::Internal("a segment has no box"))
    }

    /// A key by which near points are near. Searches in its order find their data in the cache.
    pub fn nearness(&self, [x, y]: Point) -> u32 {
        let cell = |x: f64, low: f64, high: f64| ((x - low) / (high - low) * 65535.0) as u16;
        self.0.bounds().map_or(0, |all| {
            hilbert_xy_to_index(cell(x, all.min_x, all.max_x), cell(y, all.min_y, all.max_y))
        })
    }

    /// The segments within so many metres, among others.
    pub fn around(&self, spot: &Spot, metres: f64, control: &Control) -> Result<Vec<usize>> {
        let ([x, y], reach) = (spot.point, metres / spot.scale.least());
        let near = self.0.query(x - reach, y - reach, x + reach, y + reach);
        control.spend(WORK_PER_BOX * (1 + near.len()))?;
        Ok(near)
    }

    fn children(&self, node: usize) -> Range<usize> {
        let first = self.0.all_box_indices()[node];
        let level_end = self.0.level_bounds().iter().find(|&&end| end > first);
        first..(first + self.0.node_size()).min(level_end.copied().unwrap_or(first))
    }

    /// For each node, the group that all its segments are in, or else `NONE`.
    pub fn groups(&self, group_of: impl Fn(usize) -> u32) -> Vec<u32> {
        let mut groups: Vec<u32> = self.0.item_indices().iter().map(|&i| group_of(i)).collect();
        for node in groups.len()..self.0.all_boxes().len() {
            let below = self.children(node).map(|child| groups[child]);
            groups.push(below.reduce(|a, b| if a == b { a } else { NONE }).unwrap_or(NONE));
        }
        groups
    }

    /// Calls `visit` with each segment that may lie within `metres`, the nearest boxes first. It
    /// returns the metres that are still of interest. Only the nodes that are `wanted` are opened.
    ///
    /// The library's own search measures in the map's units. In degrees, it would have to open all
    /// that lies in an ellipse around the nearest segment.
    pub fn search(
        &self,
        spot: &Spot,
        mut metres: f64,
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize) -> f64,
        control: &Control,
    ) -> Result<()> {
        let boxes = self.0.all_boxes();
        // The bits of distances are ordered as the distances are.
        let mut open = BinaryHeap::from_iter(boxes.len().checked_sub(1).map(|r| Reverse((0, r))));
        while let Some(Reverse((least, node))) = open.pop()
            && f64::from_bits(least) <= metres
        {
            if node < self.0.count() {
                metres = visit(self.0.item_indices()[node]);
                continue;
            }
            control.spend(WORK_PER_BOX * self.0.node_size())?;
            for child in self.children(node).filter(|&child| wanted(child)) {
                let own = &boxes[child];
                let away = spot.metres_to_box([own.min_x, own.min_y], [own.max_x, own.max_y]);
                // Without the margin, rounding could hide a segment that ties with the best.
                let least = (away * (1.0 - 1e-9) - ROUNDING).max(0.0);
                if least <= metres {
                    open.push(Reverse((least.to_bits(), child)));
                }
            }
        }
        Ok(())
    }
}
