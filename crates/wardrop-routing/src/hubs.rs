//! The hubs of a batch, with bounds that rule many of them out for any one batch at the other end.
//!
//! Take from each lane's distances a constant of its own, its mean. That changes no pair's best hub, and leaves the lanes
//! of a batch nearly alike. So two numbers, the least and the greatest of what is left, describe a hub well. Between two
//! batches, a hub is of no use if its two least add up to more than another hub's two greatest.

use std::array::from_fn;

use crate::lanes::{LANES, Row, at_most, pack};
use crate::metric::CLEARLY_LESS;

/// Hubs come in runs of ranks, so they are kept and compared in blocks of this many.
const BLOCK: usize = 8;
/// A bound is widened by this part of the distances behind it, which covers its rounding to `f32`.
const SLACK: f64 = 1e-6;
/// No mean and no least is above this, so that no sum of two overflows. Its inverse widens each bound against underflow.
const HUGE: f64 = 1e37;

/// Whether a vertex may be a hub, given its distance along upward arcs and by any way. One that is nearer by way of a
/// higher vertex is the hub of no shortest route.
#[inline(always)]
pub(crate) fn is_hub(climbed: f64, nearest: f64) -> bool {
    (climbed < f64::INFINITY) & (nearest >= climbed * CLEARLY_LESS)
}

/// A vertex that may be a hub for some lane of a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hub {
    pub(crate) rank: u32,
    pub(crate) row: u32,
}

/// The bounds and rows of some consecutive ranks. Both bounds are infinite for a rank that is no hub.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Block {
    least: [f32; BLOCK],
    greatest: [f32; BLOCK],
    rows: [u32; BLOCK],
}

/// The hubs of one batch, from the lowest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hubs {
    /// Each block's first rank, divided by [`BLOCK`].
    numbers: Vec<u32>,
    blocks: Vec<Block>,
}

impl Hubs {
    /// Takes the hubs of a batch of `lanes` vertices, from the highest, and each row's distances as [`is_hub`] wants them.
    #[inline(always)]
    pub(crate) fn set(&mut self, hubs: &[Hub], lanes: usize, climbed: &[Row<f64>], nearest: &[Row<f64>]) {
        let is_used: [bool; LANES] = from_fn(|lane| lane < lanes);
        let means = means(hubs.iter().map(|hub| &nearest[hub.row as usize]), is_used);
        let above = means.map(|mean| mean * (1.0 + SLACK) + HUGE.recip());
        let below = means.map(|mean| mean * (1.0 - SLACK) - HUGE.recip());
        self.numbers.clear();
        self.blocks.clear();
        for run in hubs.chunk_by(|a, b| a.rank as usize / BLOCK == b.rank as usize / BLOCK).rev() {
            let mut block = Block { least: [f32::INFINITY; BLOCK], greatest: [f32::INFINITY; BLOCK], rows: [0; BLOCK] };
            for &Hub { rank, row } in run {
                let (climbed, nearest) = (&climbed[row as usize].0, &nearest[row as usize].0);
                let least = minimum(from_fn(|lane| {
                    only_if(is_hub(climbed[lane], nearest[lane]), climbed[lane] * (1.0 - SLACK) - above[lane])
                }));
                let greatest =
                    -minimum(from_fn(|lane| only_if(is_used[lane], below[lane] - climbed[lane] * (1.0 + SLACK))));
                let at = rank as usize % BLOCK;
                (block.least[at], block.greatest[at]) = (lesser(least, HUGE) as f32, greatest as f32);
                block.rows[at] = row;
            }
            self.numbers.push(run[0].rank / BLOCK as u32);
            self.blocks.push(block);
        }
    }
}

/// Each used lane's mean, over the rows that all of them reach.
#[inline(always)]
fn means<'a>(rows: impl Iterator<Item = &'a Row<f64>>, is_used: [bool; LANES]) -> [f64; LANES] {
    let (mut sums, mut count) = ([0.0; LANES], 0.0_f64);
    for row in rows {
        let row: [f64; LANES] = from_fn(|lane| if is_used[lane] { row.0[lane] } else { 0.0 });
        if row.iter().fold(true, |all, &distance| all & (distance < HUGE)) {
            (sums, count) = (from_fn(|lane| sums[lane] + row[lane]), count + 1.0);
        }
    }
    sums.map(|sum| sum / count.max(1.0))
}

/// The hubs of a batch of sources, ready to be matched with those of many batches of targets.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matcher {
    sources: Hubs,
    /// For each block's number, 1 + its place among the sources' blocks; 0 if they have none such.
    place_of: Vec<u32>,
    /// The two places of each block that both batches have.
    shared: Vec<[u32; 2]>,
    found: Vec<u64>,
}

impl Matcher {
    pub(crate) fn set_sources(&mut self, vertices: usize, sources: &Hubs) {
        self.sources.numbers.iter().for_each(|&number| self.place_of[number as usize] = 0);
        self.place_of.resize(vertices.div_ceil(BLOCK), 0);
        (1..).zip(&sources.numbers).for_each(|(place, &number)| self.place_of[number as usize] = place);
        self.sources.numbers.clone_from(&sources.numbers);
        self.sources.blocks.clone_from(&sources.blocks);
    }

    /// The hubs that may be best from some source to some target, from the lowest, each as its two rows, packed.
    #[inline(always)]
    pub(crate) fn candidates(&mut self, targets: &Hubs) -> &[u64] {
        if self.shared.len() < targets.numbers.len() {
            self.shared.resize(targets.numbers.len(), [0; 2]);
            self.found.resize(BLOCK * targets.numbers.len(), 0);
        }
        let (mut count, shared, place_of) = (0, &mut self.shared[..], &self.place_of[..]);
        for (target, &number) in (0..).zip(&targets.numbers) {
            let source = place_of[number as usize];
            shared[count] = [source.wrapping_sub(1), target];
            count += usize::from(source != 0);
        }
        let (shared, sources, targets) = (&shared[..count], &self.sources.blocks[..], &targets.blocks[..]);
        let blocks = |[source, target]: [u32; 2]| (&sources[source as usize], &targets[target as usize]);

        let mut bounds = [f32::MAX; BLOCK];
        for (up, down) in shared.iter().copied().map(blocks) {
            bounds = from_fn(|at| lesser(up.greatest[at] + down.greatest[at], bounds[at]));
        }
        let (bound, found, mut count) = (minimum(bounds), &mut self.found[..], 0);
        for shared in shared.chunks(u64::BITS as usize / BLOCK) {
            let mut bits = shared.iter().rev().copied().map(blocks).fold(0, |bits, (up, down)| {
                bits << BLOCK | u64::from(at_most(from_fn(|at| up.least[at] + down.least[at]), bound))
            });
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                let (up, down) = blocks(shared[bit / BLOCK]);
                found[count] = pack([up.rows[bit % BLOCK], down.rows[bit % BLOCK]]);
                (count, bits) = (count + 1, bits & (bits - 1));
            }
        }
        &found[..count]
    }
}

#[inline(always)]
fn only_if(counts: bool, value: f64) -> f64 {
    if counts { value } else { f64::INFINITY }
}

#[inline(always)]
fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
fn minimum<T: PartialOrd + Copy>(values: [T; 8]) -> T {
    let four: [T; 4] = from_fn(|at| lesser(values[at], values[at + 4]));
    lesser(lesser(four[0], four[2]), lesser(four[1], four[3]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::unpack;

    /// The lanes differ by offsets that dwarf the gaps between the hubs, at every scale that `f64` has.
    #[test]
    fn every_best_hub_is_a_candidate_and_many_others_are_not() {
        let (mut random, mut matcher) = (fastrand::Rng::with_seed(4), Matcher::default());
        let (mut offered, mut kept) = (0, 0);
        for _ in 0..2000 {
            let hubs: Vec<Hub> = (0..random.u32(1..90)).rev().map(|rank| Hub { rank, row: rank }).collect();
            let scale = 10_f64.powi([0, 0, 0, random.i32(-50..50), random.i32(-320..300)][random.usize(..5)]);
            let (gap, lanes) = (scale * 10_f64.powi(random.i32(-9..=0)), random.usize(1..=LANES));
            let [(up, sources), (down, targets)] = [(); 2].map(|()| {
                let offsets = [(); LANES].map(|()| scale * random.f64());
                let row = |_| {
                    let detour = f64::from(random.u8(..20));
                    Row(from_fn(|lane| {
                        let distance = offsets[lane] + gap * (detour + f64::from(random.u8(..2)));
                        only_if(lane < lanes && (lane == 0 || random.u8(..30) > 0), distance)
                    }))
                };
                let (rows, mut all) = ((0..hubs.len()).map(row).collect::<Vec<_>>(), Hubs::default());
                all.set(&hubs, lanes, &rows, &rows);
                (rows, all)
            });
            matcher.set_sources(hubs.len(), &sources);
            let found: Vec<usize> = matcher.candidates(&targets).iter().map(|&hub| unpack(hub)[0] as usize).collect();
            assert!(found.is_sorted());
            for (from, to) in (0..lanes).flat_map(|from| (0..lanes).map(move |to| (from, to))) {
                let cost = |hub: usize| up[hub].0[from] + down[hub].0[to];
                let least = (0..hubs.len()).map(cost).fold(f64::MAX, f64::min);
                assert!((0..hubs.len()).all(|hub| cost(hub) > least || found.contains(&hub)));
            }
            (offered, kept) = (offered + hubs.len(), kept + found.len());
        }
        assert!(3 * kept < 2 * offered, "{kept} of {offered}");
    }
}
