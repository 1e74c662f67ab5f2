//! Covering rows with their duals, and the step that settles one row.

use fastrand::Rng;

/// The most steps of Newton's method on a row. It is nearly always done after one or two.
const NEWTON_STEPS: usize = 4;
/// A row whose dual is zero for more iterations is dropped. Separation finds it again if it is needed.
const IDLE_ITERATIONS: u32 = 2;

#[derive(Debug, Clone, Copy, Default)]
pub struct Variable {
    /// The variable's LP value, before that is cut off at zero.
    pub level: f64,
    /// By how much the level rises with a dual. Zero fixes the variable at zero.
    pub step_size: f64,
}

impl Variable {
    #[inline]
    pub fn value(self) -> f64 {
        if self.level > 0.0 { self.level } else { 0.0 }
    }
}

#[derive(Debug, Clone)]
struct Row {
    /// Its variables are `members[start..end]`.
    start: u32,
    end: u32,
    dual: f64,
    /// For how many iterations its dual has been zero.
    idle: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Rows {
    rows: Vec<Row>,
    members: Vec<u32>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.members.len()
    }

    pub fn bytes(&self) -> usize {
        self.members.capacity() * size_of::<u32>() + self.rows.capacity() * size_of::<Row>()
    }

    /// The most that is allocated at once: the lists may double, or be copied.
    pub fn growth(&self) -> usize {
        2 * size_of_val(&self.members[..]) + 4 * size_of_val(&self.rows[..])
    }

    /// The variables and the dual of each row.
    pub fn iter(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.rows.iter().map(|row| (&self.members[row.start as usize..row.end as usize], row.dual))
    }

    pub fn push(&mut self, members: impl IntoIterator<Item = u32>, dual: f64) {
        let start = self.members.len() as u32;
        self.members.extend(members);
        self.rows.push(Row { start, end: self.members.len() as u32, dual, idle: 0 });
    }

    /// Adds a row, and raises its dual until its values sum to one.
    pub fn cover(&mut self, members: impl IntoIterator<Item = u32>, variables: &mut [Variable]) {
        self.push(members, 0.0);
        let row = self.rows.last_mut().expect("a row was just added");
        settle(&self.members[row.start as usize..], &mut row.dual, variables);
    }

    pub fn sweep(&mut self, variables: &mut [Variable], rng: &mut Rng) {
        rng.shuffle(&mut self.rows);
        for row in &mut self.rows {
            settle(&self.members[row.start as usize..row.end as usize], &mut row.dual, variables);
        }
    }

    /// Ends an iteration, and drops the rows that have long been idle.
    pub fn age(&mut self) {
        self.rows
            .iter_mut()
            .for_each(|row| row.idle = if row.dual > 0.0 { 0 } else { row.idle + 1 });
        self.rows.retain(|row| row.idle <= IDLE_ITERATIONS);
        self.retain(|_| true);
    }

    /// Takes the other variables out of every row, and merges the rows that are then the same.
    pub fn retain(&mut self, is_kept: impl Fn(u32) -> bool) {
        let old = std::mem::take(self);
        let mut known = foldhash::HashMap::<u64, usize>::default();
        for row in old.rows {
            let members = &old.members[row.start as usize..row.end as usize];
            self.push(members.iter().copied().filter(|&member| is_kept(member)), row.dual);
            let last = self.rows.len() - 1;
            let start = self.rows[last].start as usize;
            self.rows[last].idle = row.idle;
            // Should two rows differ and hash alike, one is lost, and no bound is the less true.
            let twin = *known.entry(fingerprint(&self.members[start..])).or_insert(last);
            if twin != last {
                self.rows.pop();
                self.members.truncate(start);
                self.rows[twin].dual += row.dual;
            }
        }
    }
}

/// A hash of a row's members that does not depend on their order.
fn fingerprint(members: &[u32]) -> u64 {
    let mixed = |&member: &u32| {
        let spread = (u64::from(member) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    members.iter().map(mixed).fold(0, u64::wrapping_add)
}

/// The sum of the values if the dual were higher by `step`, and its slope there.
#[inline]
fn sum_at(members: &[u32], variables: &[Variable], step: f64) -> (f64, f64) {
    let (mut sum, mut slope) = (0.0, 0.0);
    for &member in members {
        let Variable { level, step_size } = variables[member as usize];
        let level = level + step_size * step;
        sum += if level > 0.0 { level } else { 0.0 };
        slope += if level > 0.0 { step_size } else { 0.0 };
    }
    (sum, slope)
}

/// Moves a dual to where the values sum to one, or else to zero. The sum is convex in the dual, so
/// Newton's method comes down on that place from above, and may stop anywhere on the way.
#[inline]
fn settle(members: &[u32], dual: &mut f64, variables: &mut [Variable]) {
    let (sum, slope) = sum_at(members, variables, 0.0);
    if sum >= 1.0 && *dual == 0.0 {
        return;
    }
    let mut step = if slope > 0.0 {
        (1.0 - sum) / slope
    } else {
        let all = members.iter().map(|&member| variables[member as usize]);
        let alone = all.filter(|v| v.step_size > 0.0).map(|v| (1.0 - v.level) / v.step_size);
        alone.reduce(f64::min).unwrap_or(0.0)
    };
    let mut assumed = slope;
    let further_steps = if sum < 1.0 { NEWTON_STEPS } else { 0 };
    for _ in 0..further_steps {
        let (sum, slope) = sum_at(members, variables, step);
        if slope == assumed || slope == 0.0 {
            break;
        }
        (step, assumed) = (step + (1.0 - sum) / slope, slope);
    }
    step = step.max(-*dual);
    *dual += step;
    for &member in members {
        let variable = &mut variables[member as usize];
        variable.level += variable.step_size * step;
    }
}
