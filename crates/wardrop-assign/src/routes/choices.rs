//! Choices that each divide their flow among options. Pairs, entries and arcs are all kept this way.

use wardrop_routing::internals::{LANES, Row};

/// A flow, as a whole number of the problem's `unit`. Sums of these do not depend on their order, so the results do not
/// depend on the threads, and a change can be loaded without rounding.
pub(crate) type Flow = i64;

/// One option of a choice that has several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    /// Its two smaller choices, packed.
    pub(crate) parts: u64,
    pub(crate) flow: Flow,
    /// Its choice, as row × [`LANES`] + lane.
    pub(crate) owner: u32,
    /// For the solver: the swap that it last belonged to.
    pub(crate) swap: u32,
}

impl Way {
    pub(crate) fn new(owner: usize, parts: u64, flow: Flow) -> Self {
        Self { parts, flow, owner: owner as u32, swap: u32::MAX }
    }

    pub(crate) fn row(&self) -> usize {
        self.owner as usize / LANES
    }

    pub(crate) fn lane(&self) -> usize {
        self.owner as usize % LANES
    }

    /// For cutting a list of ways into its choices.
    pub(crate) fn same_owner(&self, other: &Self) -> bool {
        self.owner == other.owner
    }
}

/// Rows of choices. Most have one option, their *base*, and take 16 bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// The flow through each.
    pub(crate) flows: Vec<Row<Flow>>,
    /// The parts of each one's base, packed.
    pub(crate) bases: Vec<Row<u64>>,
    /// The options of those that are *divided*, by rising owner, each one's base first. They sum to its flow.
    pub(crate) ways: Vec<Way>,
}

/// The lanes whose bits are set, from the lowest.
#[inline(always)]
pub(super) fn each_lane(mut lanes: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize % LANES);
        lanes &= lanes.wrapping_sub(1);
        lane
    })
}

/// Cuts the first choice's options off a list of ways.
#[inline(always)]
pub(super) fn take_choice<'a>(ways: &mut &'a [Way]) -> &'a [Way] {
    let more = ways[2..].iter().take_while(|way| way.same_owner(&ways[0])).count();
    let (options, rest) = ways.split_at(2 + more);
    *ways = rest;
    options
}

/// Cuts the last choice's options off a list of ways.
#[inline(always)]
pub(super) fn take_last_choice<'a>(ways: &mut &'a mut [Way]) -> &'a mut [Way] {
    let second = ways.len() - 2;
    let more = ways[..second].iter().rev().take_while(|way| way.same_owner(&ways[second])).count();
    let options;
    (*ways, options) = std::mem::take(ways).split_at_mut(second - more);
    options
}

impl Choices {
    pub(super) fn new(rows: usize) -> Self {
        Self { flows: vec![Row::default(); rows], bases: vec![Row::default(); rows], ways: Vec::new() }
    }

    /// Takes all the flow away.
    pub(super) fn clear(&mut self) {
        self.flows.fill(Row::default());
        self.ways.clear();
    }

    /// Makes each divided choice's busiest option its base.
    pub(super) fn rebase(&mut self) {
        for ways in self.ways.chunk_by_mut(Way::same_owner) {
            let busiest = (1..ways.len()).fold(0, |top, at| if ways[at].flow > ways[top].flow { at } else { top });
            if busiest != 0 {
                ways.swap(0, busiest);
                self.bases[ways[0].row()].0[ways[0].lane()] = ways[0].parts;
            }
        }
    }

    /// Calls `visit(owner, parts, share)` for each option that has flow, from the last choice to the first.
    pub(crate) fn each_share_downward(&self, mut visit: impl FnMut(usize, u64, f64)) {
        let mut divided = self.ways.chunk_by(Way::same_owner).rev().peekable();
        for owner in (0..self.flows.len() * LANES).rev() {
            let flow = self.flows[owner / LANES].0[owner % LANES];
            match divided.next_if(|ways| ways[0].owner as usize == owner) {
                Some(ways) => ways.iter().filter(|way| way.flow > 0).for_each(|way| {
                    visit(owner, way.parts, way.flow as f64 / flow as f64);
                }),
                None if flow > 0 => visit(owner, self.bases[owner / LANES].0[owner % LANES], 1.0),
                None => {}
            }
        }
    }
}
