//! The trees of all points in little memory, with their exact costs.
//!
//! Trees take *places* in a row, in which neighbours are much alike. An edge is stored once for each
//! stretch of places whose trees have it.

use num_bigint::BigInt;

use super::family::{Family, Members};
use super::survey::Survey;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Tree;
use crate::number::{Column, Ratio, sum};

/// A row of the edges, and the places from `first` to `last`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub edge: u32,
    pub first: u32,
    pub last: u32,
}

/// The work of two exact sums, beside that of their terms.
const WORK_PER_SUM: usize = 100;

#[derive(Default)]
pub struct Row {
    pub spans: Vec<Span>,
    /// By place: a vertex of the tree.
    pub members: Vec<u32>,
    /// The spans that reach the last place, by their edges.
    open: Vec<(u32, usize)>,
}

impl Row {
    fn push(&mut self, mut tree: Tree) -> u32 {
        let place = self.members.len() as u32;
        self.members.push(tree.vertices[0]);
        tree.edges.sort_unstable();
        let before = std::mem::take(&mut self.open);
        for edge in tree.edges {
            let span = before
                .binary_search_by_key(&edge, |open| open.0)
                .map_or(self.spans.len(), |at| before[at].1);
            match self.spans.get_mut(span) {
                Some(span) => span.last = place,
                None => self.spans.push(Span { edge, first: place, last: place }),
            }
            self.open.push((edge, span));
        }
        place
    }

    /// Gives places to the trees of a family at these points, and returns the first.
    fn extend(
        &mut self,
        family: &Family,
        members: &Members,
        points: &[usize],
        control: &Control,
    ) -> Result<u32> {
        let (first, nodes) = (self.members.len() as u32, &family.layout.nodes);
        let Members::Nested { order, lengths } = members else {
            for &point in points {
                control.spend(8 * nodes.len())?;
                self.push(family.tree(members, point));
            }
            return Ok(first);
        };
        let (last, mut taken) = (first + points.len() as u32 - 1, 1);
        self.open.clear();
        for (place, &point) in (first..).zip(points) {
            let added = order[taken..lengths[point]].iter().map(|&index| nodes[index].edge);
            self.spans.extend(added.map(|edge| Span { edge, first: place, last }));
            self.members.push(nodes[order[0]].vertex);
            taken = lengths[point];
        }
        Ok(first)
    }

    /// By place.
    fn costs(&self, costs: &Column, control: &Control) -> Result<Vec<Ratio>> {
        let mut changes = vec![[Vec::new(), Vec::new()]; self.members.len() + 1];
        for span in &self.spans {
            changes[span.first as usize][0].push(span.edge);
            changes[span.last as usize + 1][1].push(span.edge);
        }
        let mut total = Ratio::default();
        let next = |[added, removed]: [Vec<u32>; 2]| {
            control.spend(WORK_PER_SUM + added.len() + removed.len())?;
            total = sum(&sum(&total, &costs.sum(added)), &-costs.sum(removed));
            Ok(total.clone())
        };
        changes.into_iter().take(self.members.len()).map(next).collect()
    }
}

/// The place of a point's tree, its cost, and the bound in grains.
pub type Placed = (u32, Ratio, BigInt);

/// Neither costs nor bounds fall from one point to the next.
pub fn assemble(survey: Survey, control: &Control) -> Result<(Row, Vec<Placed>)> {
    let (mut row, mut places) = (Row::default(), vec![Vec::new(); survey.points.len()]);
    let mut won = vec![Vec::new(); survey.families.len()];
    for (index, point) in survey.points.iter().enumerate() {
        if let Some(family) = point.family {
            won[family].push(index);
        }
    }
    for (family, points) in
        survey.families.iter().zip(won).filter_map(|(own, won)| Some((own.as_ref()?, won)))
    {
        let first =
            row.extend(family, &family.members(&survey.aims, control)?, &points, control)?;
        points.into_iter().zip(first..).for_each(|(point, place)| places[point].push(place));
    }
    let (mut bounds, mut highest) = (Vec::new(), BigInt::ZERO);
    for (point, places) in survey.points.into_iter().zip(&mut places) {
        places.extend(point.solved.map(|(tree, _)| row.push(tree)));
        highest = highest.max(point.bound);
        bounds.push(highest.clone());
    }
    let costs = row.costs(survey.problem.graph.costs(), control)?;
    let (mut placed, mut later) = (Vec::new(), None);
    for (own, bound) in places.into_iter().zip(bounds).rev() {
        later = own.into_iter().chain(later).min_by_key(|&place| &costs[place as usize]);
        let place = later.expect("the last point has a tree");
        placed.push((place, costs[place as usize].clone(), bound));
    }
    placed.reverse();
    Ok((row, placed))
}
