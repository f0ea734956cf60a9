use std::cell::RefCell;
use std::ops::Range;

use wardrop_linalg::Metric;
use wardrop_sets::{ConvexSet, Product};

use super::scheme::outer_loop;
use super::subproblem::Subproblem;
use super::{Recipe, Standing, Stepper};
use crate::error::check_size;
use crate::problem::Problem;
use crate::{Error, try_from_fn};

/// The relaxation methods of §4 (PIES, diagonalization): each block of f is solved for its own variables, with the
/// others held fixed.
///
/// They run on any set. Where it is a product ([`ConvexSet::factors`]), the subproblem falls apart and is solved piece
/// by piece; elsewhere f is evaluated at mixes of two points of the set. Each block is evaluated on its own, so a
/// large map should implement [`Map::eval_block`](crate::Map::eval_block). The averages converge under the norm
/// condition of Theorem 5, and the iterates when it is strict.
///
/// It is no method for strong coupling. Where skew cross terms are c times the own terms, Jacobi's iterates circle
/// unless the [`damping`](Self::damping) is below 2 / (1 + c²), and then take at least about 5c² iterations a digit.
#[derive(Clone, Debug, PartialEq)]
pub struct Relaxation {
    /// Whether a block sees the new values of the blocks before it.
    pub(crate) in_order: bool,
    sizes: Option<Vec<usize>>,
    damping: f64,
}

impl Relaxation {
    /// Every block sees the last iterate of the others: gᵢ(x, y) = fᵢ(y₁, …, xᵢ, …, yₙ).
    pub fn jacobi() -> Self {
        Self { in_order: false, sizes: None, damping: 1.0 }
    }

    /// Every block sees the new values of those before it: gᵢ(x, y) = fᵢ(x₁, …, xᵢ, yᵢ₊₁, …, yₙ).
    pub fn gauss_seidel() -> Self {
        Self { in_order: true, ..Self::jacobi() }
    }

    /// The sizes of consecutive blocks, which must add up to the dimension. Default: a block for each coordinate.
    #[must_use]
    pub fn blocks(mut self, sizes: impl IntoIterator<Item = usize>) -> Self {
        self.sizes = Some(sizes.into_iter().collect());
        self
    }

    /// Moves only this share, in (0, 1], of the way to the subproblem's solution. Default: 1.
    ///
    /// Under the condition of Theorem 5, any share below 1 makes the iterates themselves converge.
    #[must_use]
    pub fn damping(mut self, share: f64) -> Self {
        self.damping = share;
        self
    }

    /// The coordinates of each block that has any.
    pub(crate) fn ranges(&self, dim: usize) -> Result<Vec<Range<usize>>, Error> {
        let Some(sizes) = &self.sizes else { return Ok((0..dim).map(|i| i..i + 1).collect()) };
        let mut end = 0_usize;
        let next = |&size: &usize| {
            let start = end;
            end = end.saturating_add(size);
            start..end
        };
        let ranges = sizes.iter().map(next).filter(|range| !range.is_empty()).collect();
        check_size("the union of the blocks", dim, end)?;
        Ok(ranges)
    }

    fn sweep(
        &self,
        problem: &Problem,
        blocks: &[Range<usize>],
        standing: &Standing,
        next: &mut [f64],
    ) -> Result<bool, Error> {
        let set = problem.set()?;
        let factors = set.factors().unwrap_or_else(|| vec![Box::new(set)]);
        check_size("the product of the set's factors", next.len(), factors.iter().map(|factor| factor.dim()).sum())?;
        // The point at which a block is evaluated: the others' fixed values, with its own variables written in.
        let mixed = RefCell::new(next.to_vec());
        for (blocks, factors) in pieces(blocks, &factors) {
            let span = blocks[0].start..blocks[blocks.len() - 1].end;
            let old = next[span.clone()].to_vec();
            let map = &try_from_fn(|x, out| {
                let mixed = &mut *mixed.borrow_mut();
                mixed[span.clone()].copy_from_slice(&old);
                blocks.iter().try_for_each(|block| {
                    let local = block.start - span.start..block.end - span.start;
                    mixed[block.clone()].copy_from_slice(&x[local.clone()]);
                    problem.count(|counts| counts.evaluations += 1);
                    problem.map.eval_block(block.clone(), mixed, &mut out[local.clone()])?;
                    if !self.in_order {
                        mixed[block.clone()].copy_from_slice(&old[local]);
                    }
                    Ok(())
                })
            });
            let metric = &match problem.metric.as_diagonal() {
                _ if span.len() == problem.dim => problem.metric.clone(),
                Some(weights) => Metric::diagonal(&weights[span.clone()])?,
                None => Metric::identity(),
            };
            let piece = Product::new(factors);
            let set = if span.len() == problem.dim { set } else { &piece };
            let scale = (span.len() as f64 / problem.dim as f64).sqrt();
            if !(Subproblem { map, set, metric, scale, counted: false }).solve(
                problem,
                standing,
                &mut next[span.clone()],
            )? {
                return Ok(false);
            }
            mixed.borrow_mut()[span.clone()].copy_from_slice(if self.in_order { &next[span.clone()] } else { &old });
        }
        Ok(true)
    }
}

/// The shortest runs of blocks and of factors that cover the same coordinates.
fn pieces<'a, S: ConvexSet>(
    mut blocks: &'a [Range<usize>],
    mut factors: &'a [S],
) -> impl Iterator<Item = (&'a [Range<usize>], &'a [S])> {
    std::iter::from_fn(move || {
        let (mut end, mut block_count, mut factor_count) = (blocks.first()?.start, 1, 0);
        while end != blocks[block_count - 1].end {
            if end < blocks[block_count - 1].end {
                (end, factor_count) = (end + factors[factor_count].dim(), factor_count + 1);
            } else {
                block_count += 1;
            }
        }
        Some((blocks.split_off(..block_count)?, factors.split_off(..factor_count)?))
    })
}

impl Recipe for Relaxation {
    fn start(&mut self, problem: &Problem, _: Option<f64>) -> Result<Box<dyn Stepper + '_>, Error> {
        problem.set()?;
        let blocks = self.ranges(problem.dim)?;
        outer_loop(problem, self.damping, move |problem, _, standing, next| {
            self.sweep(problem, &blocks, standing, next)
        })
    }
}
