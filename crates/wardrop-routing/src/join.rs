//! The least costs from eight sources to eight targets, over the hubs that their labels share.

use pulp::{Arch, Simd, WithSimd};

use crate::Hierarchy;
use crate::hierarchy::NONE;
use crate::labels::Labels;
use crate::lanes::{LANES, Row, pack, unpack};

/// The answers for 64 pairs, indexed by the target's lane and then by the source's.
#[derive(Clone, Debug, Default)]
pub struct Tile {
    /// The least cost; infinite where there is no route.
    pub least: [Row<f64>; LANES],
    /// The hub that gives it, packed: its row among the sources and its row among the targets. Ties go to the lowest.
    pub hubs: [Row<u64>; LANES],
}

/// One thread's space for joining a batch of sources with many batches of targets.
#[derive(Clone, Debug, Default)]
pub struct Meeting {
    /// The row of each rank that is a hub of the sources; 0 for their other rows, and [`NONE`] for the rest.
    row_of: Vec<u32>,
    ranks: Vec<u32>,
    distances: Vec<Row<f64>>,
    /// The hubs of both batches, each as its two rows, packed.
    shared: Vec<u64>,
    tile: Tile,
}

impl Meeting {
    /// Takes the searched labels of the sources.
    pub fn set_sources(&mut self, hierarchy: &Hierarchy, sources: &Labels) {
        self.ranks.drain(..).for_each(|rank| self.row_of[rank as usize] = NONE);
        self.row_of.resize(hierarchy.vertices(), NONE);
        self.ranks.extend(&sources.ranks[1..]);
        self.ranks.iter().for_each(|&rank| self.row_of[rank as usize] = 0);
        sources.hubs.iter().for_each(|hub| self.row_of[hub.rank as usize] = hub.row);
        self.distances.clear();
        self.distances.extend_from_slice(sources.distances());
    }

    /// The answers from the sources to these searched targets.
    #[inline]
    pub fn join(&mut self, targets: &Labels) -> &Tile {
        self.join_with(Arch::new(), targets)
    }

    fn join_with(&mut self, arch: Arch, targets: &Labels) -> &Tile {
        if self.shared.len() <= targets.hubs.len() {
            self.shared.resize(targets.hubs.len() + 1, 0);
        }
        let (mut count, shared, row_of) = (0, &mut self.shared[..], &self.row_of[..]);
        let mut place = 0;
        while let Some(hub) = targets.hubs.get(place) {
            let source = row_of[hub.rank as usize];
            if source == NONE {
                // The sources do not climb through this vertex, so not through any below it either.
                place = hub.beyond as usize;
                continue;
            }
            shared[count] = pack([source, hub.row]);
            (count, place) = (count + usize::from(source != 0), place + 1);
        }
        let (shared, tile) = (&self.shared[..count], &mut self.tile);
        arch.dispatch(MinPlus { shared, sources: &self.distances, targets: targets.distances(), tile });
        &self.tile
    }
}

struct MinPlus<'a> {
    shared: &'a [u64],
    sources: &'a [Row<f64>],
    targets: &'a [Row<f64>],
    tile: &'a mut Tile,
}

impl WithSimd for MinPlus<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        // As many targets at a time as the registers hold.
        for part in 0..LANES * size_of::<f64>() / size_of::<S::f64s>() {
            if S::REGISTER_COUNT >= 32 {
                self.block::<S, 8>(simd, part, 0);
            } else {
                self.block::<S, 4>(simd, part, 0);
                self.block::<S, 4>(simd, part, 4);
            }
        }
    }
}

impl MinPlus<'_> {
    /// One vector of sources against `N` targets.
    #[inline(always)]
    fn block<S: Simd, const N: usize>(&mut self, simd: S, part: usize, first: usize) {
        let (mut least, mut best) = ([simd.splat_f64s(f64::INFINITY); N], [simd.splat_u64s(0); N]);
        for &hub in self.shared.iter().rev() {
            let ([source, target], rows) = (unpack(hub), simd.splat_u64s(hub));
            let (up, down) = (self.sources[source as usize].vectors::<S>()[part], &self.targets[target as usize].0);
            for lane in 0..N {
                let offered = simd.add_f64s(up, simd.splat_f64s(down[first + lane]));
                best[lane] = simd.select_u64s(simd.less_than_f64s(offered, least[lane]), rows, best[lane]);
                least[lane] = simd.min_f64s(offered, least[lane]);
            }
        }
        for lane in 0..N {
            self.tile.least[first + lane].vectors_mut::<S>()[part] = least[lane];
            self.tile.hubs[first + lane].vectors_mut::<S>()[part] = best[lane];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;
    use crate::labels::{Direction, Search};
    use crate::lanes::every_arch;

    #[test]
    fn every_instruction_set_gives_the_scalar_bits() {
        let mut random = fastrand::Rng::with_seed(3);
        for vertices in 1..60 {
            let edges: Vec<_> = (0..3 * vertices).map(|_| [random.u32(..vertices), random.u32(..vertices)]).collect();
            let weights: Vec<_> = edges.iter().map(|_| f64::from(random.u8(..6)) / 3.0).collect();
            let hierarchy = Hierarchy::new(vertices as usize, &edges).unwrap();
            let metric = Metric::new(&hierarchy, &weights).unwrap();
            let ends =
                [(); 2].map(|()| (0..random.usize(1..=LANES)).map(|_| random.u32(..vertices)).collect::<Vec<_>>());
            let answer = |arch: Arch| {
                let (mut search, mut meeting) = (Search::default(), Meeting::default());
                let mut sources = Labels::new(&hierarchy, Direction::Forward, &ends[0]);
                let mut targets = Labels::new(&hierarchy, Direction::Backward, &ends[1]);
                sources.search_with(arch, &metric, &mut search);
                targets.search_with(arch, &metric, &mut search);
                meeting.set_sources(&hierarchy, &sources);
                let tile = meeting.join_with(arch, &targets);
                (tile.least, tile.hubs, targets.distances().to_vec(), search.ways)
            };
            for arch in every_arch() {
                assert_eq!(answer(arch), answer(Arch::Scalar), "{arch:?}");
            }
        }
    }
}
