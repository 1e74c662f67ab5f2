//! The points of the lines to which a site is linked.
//!
//! A site links to the nearest point, and to further *local minima*: points from which the lines
//! lead away from the site in every direction. So a street counts once however many lines it is
//! drawn with, and a line that passes in front of a site and behind it counts twice.

use super::junctions::Junctions;
use super::lines::{Foot, Lines};
use super::rules::Rules;
use super::scale::Spot;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::NONE;
use crate::indexed::Indexed;

/// A further link is at most so many metres longer than the first. That reaches the streets all
/// around a block, and keeps the search of a lonely site from scanning the map.
const WIDEST_MARGIN: f64 = 200.0;
/// The search for further links begins with this margin, and doubles it.
const FIRST_MARGIN: f64 = WIDEST_MARGIN / 8.0;
/// Two links to one line must be 45° apart, so that the wiggles of a street use up no links.
const GREATEST_COSINE: f64 = std::f64::consts::FRAC_1_SQRT_2;

pub struct Linker<'a> {
    lines: &'a Lines,
    junctions: &'a Junctions,
    rules: &'a Rules,
    /// The number of the current scan, and of the last one that met each junction and segment.
    scan: u32,
    junction_scans: Indexed<u32>,
    segment_scans: Indexed<u32>,
}

impl<'a> Linker<'a> {
    pub fn new(lines: &'a Lines, junctions: &'a Junctions, rules: &'a Rules) -> Self {
        let junction_scans = Indexed::filled(NONE, junctions.len());
        let segment_scans = Indexed::filled(NONE, lines.points.len());
        Self { lines, junctions, rules, scan: 0, junction_scans, segment_scans }
    }

    /// The feet of a site's links, nearest first. There is at least one.
    pub fn feet(&mut self, site: &Spot, control: &Control) -> Result<Vec<Foot>> {
        let nearest = self.lines.nearest(site, f64::INFINITY, |_| true, control)?;
        let nearest = nearest.ok_or(Error::Internal("a site has no nearest line"))?;
        if self.rules.links == 1 && self.rules.existing_lines == 0 {
            return Ok(vec![nearest]);
        }
        let mut margin = if self.rules.links == 1 { 0.0 } else { FIRST_MARGIN };
        loop {
            let feet = self.feet_within(site, nearest.metres + margin, control)?;
            if feet.len() == self.rules.links || margin >= WIDEST_MARGIN {
                return Ok(feet);
            }
            margin *= 2.0;
        }
    }

    /// Feet within the tolerance of each other are one, and an existing line wins among them: a main
    /// that is drawn on its street is what the houses there connect to.
    fn feet_within(&mut self, site: &Spot, metres: f64, control: &Control) -> Result<Vec<Foot>> {
        let (lines, rules) = (self.lines, self.rules);
        let line = |foot: &Foot| lines.line_of[foot.segment];
        self.scan += 1;
        let mut chosen: Vec<Foot> = Vec::new();
        for foot in lines.all_near(site, metres + rules.tolerance, control)? {
            control.spend(chosen.len())?;
            let is_minimum = self.meet(&foot);
            let there = Spot { point: foot.point, ..*site };
            let is_same = |own: &&mut Foot| there.metres_to(own.point) <= rules.tolerance;
            if let Some(same) = chosen.iter_mut().find(is_same) {
                if line(&foot) < rules.existing_lines && line(same) >= rules.existing_lines {
                    *same = foot;
                }
                continue;
            }
            let is_wiggle = |own: &Foot| {
                line(own) == line(&foot) && site.cosine(own.point, foot.point) > GREATEST_COSINE
            };
            let has_room = chosen.len() < rules.links && foot.metres <= metres;
            if has_room && is_minimum && !chosen.iter().any(is_wiggle) {
                chosen.push(foot);
            }
        }
        Ok(chosen)
    }

    /// Marks the segment of a foot, and says whether the foot is a local minimum. Feet come nearest
    /// first, so it is none just if it lies at a junction of a segment that was met before.
    fn meet(&mut self, foot: &Foot) -> bool {
        let is_met = |junction: u32| {
            let through = self.junctions.segment_through(junction);
            self.junction_scans[junction] == self.scan
                || through.is_some_and(|segment| self.segment_scans[segment] == self.scan)
        };
        let is_minimum = !self.junctions.of_foot(self.lines, foot).is_some_and(is_met);
        self.segment_scans[foot.segment] = self.scan;
        for end in [foot.segment, foot.segment + 1] {
            self.junction_scans[self.junctions.of_point(end)] = self.scan;
        }
        is_minimum
    }
}
