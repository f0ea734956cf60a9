//! How the elimination tree divides among threads.

use std::ops::Range;

use crate::hierarchy::Shape;

/// Less work than this, in triangles, is not worth a task.
const GRAIN: u64 = 30_000;

/// A forest of whole subtrees: two smaller forests that share no triangle, and the ranks above them.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    pub(crate) below: Option<Box<[Schedule; 2]>>,
    pub(crate) ranks: Range<usize>,
    /// The spans of the whole forest.
    pub(crate) spans: Range<usize>,
}

impl Schedule {
    pub(crate) fn new(shape: &Shape) -> Self {
        let count = shape.rank.len();
        let mut work_before = vec![0; count + 1];
        for rank in shape.ends..count {
            let triangles: u64 = shape.fans(rank).iter().map(|&[span, end]| u64::from(end - span) + 4).sum();
            work_before[rank + 1] = work_before[rank] + triangles + 8;
        }
        Self::divide(shape, &work_before, shape.ends..count, 0)
    }

    fn divide(shape: &Shape, work_before: &[u64], forest: Range<usize>, level: u32) -> Self {
        let spans = shape.first_span[forest.start] as usize..shape.first_span[forest.end] as usize;
        let work = |from: usize, to: usize| work_before[to] - work_before[from];
        let subtree_start = |rank: usize| shape.subtree_start[rank] as usize;
        let (start, mut end) = (forest.start, forest.end);
        // Take roots off the last tree while it dwarfs the others.
        while work(start, end) > GRAIN && 10 * work(subtree_start(end - 1), end) > 9 * work(start, end) {
            end -= 1;
        }
        if work(start, end) <= GRAIN || level == 64 {
            return Self { below: None, ranks: forest, spans };
        }
        let mut cut = subtree_start(end - 1);
        while subtree_start(cut - 1) > start && work(cut, end) < work(start, subtree_start(cut - 1)) {
            cut = subtree_start(cut - 1);
        }
        let below = [start..cut, cut..end].map(|part| Self::divide(shape, work_before, part, level + 1));
        Self { below: Some(Box::new(below)), ranks: end..forest.end, spans }
    }
}
