use wardrop_linalg::vector;

use super::history::{History, UNMIXED};
use super::{Recipe, Standing, Stepper, conjugate, line_search};
use crate::Error;
use crate::problem::{Point, Problem};

/// The Frank-Wolfe method of §5: find y minimizing f(x)·y over the set, then move toward it.
///
/// It needs a compact set with a linear oracle, and calls that once an iteration; the same call gives the gap. It
/// converges when f is f-monotone (cocoercive) with a symmetric Jacobian (Theorem 6), and may circle for ever when the
/// Jacobian is asymmetric. [`Solution::weights`](crate::Solution::weights) gives x as a mix of the oracle's answers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrankWolfe {
    /// How many earlier directions the next is made conjugate to.
    depth: usize,
    line_search: bool,
    require_symmetry: bool,
}

impl FrankWolfe {
    /// The paper's method: straight toward the oracle's answer, as far as the line search says.
    pub fn plain() -> Self {
        Self { depth: 0, line_search: true, require_symmetry: false }
    }

    /// Each direction is conjugate to the last (Mitradjieva and Lindberg 2013), for one Jacobian-vector product.
    pub fn conjugate() -> Self {
        Self { depth: 1, ..Self::plain() }
    }

    /// Each direction is conjugate to the last two, for two Jacobian-vector products. It is mostly the fastest.
    pub fn biconjugate() -> Self {
        Self { depth: 2, ..Self::plain() }
    }

    /// No line search: each iterate is the average of the start and all the oracle's answers so far.
    pub fn successive_averages() -> Self {
        Self { line_search: false, ..Self::plain() }
    }

    /// Fails with [`Error::Asymmetric`] if [`Map::is_symmetric`](crate::Map::is_symmetric) says no. Default: off.
    #[must_use]
    pub fn require_symmetry(mut self, require: bool) -> Self {
        self.require_symmetry = require;
        self
    }
}

impl Recipe for FrankWolfe {
    fn start(&mut self, problem: &Problem, _: Option<f64>) -> Result<Box<dyn Stepper + '_>, Error> {
        if !problem.has_oracle() {
            return Err(Error::NeedsOracle);
        }
        if self.require_symmetry && problem.map.is_symmetric() == Some(false) {
            return Err(Error::Asymmetric);
        }
        Ok(Box::new(Walk {
            settings: *self,
            targets: Vec::new(),
            direction: vec![0.0; problem.dim],
            next: Point::zeros(problem.dim),
            guess: 1.0,
            history: History::default(),
        }))
    }
}

struct Walk {
    settings: FrankWolfe,
    /// The targets of the last steps, newest first.
    targets: Vec<Vec<f64>>,
    direction: Vec<f64>,
    next: Point,
    guess: f64,
    history: History,
}

impl Walk {
    /// Points the direction at a mix of the vertex and the earlier targets. Returns that target and f(x)·d.
    fn aim(&mut self, from: &Point, vertex: &[f64], mix: [f64; 3]) -> (Vec<f64>, f64) {
        let mut target = vec![0.0; vertex.len()];
        vector::fill(&mut target, |i| {
            self.targets.iter().zip(&mix[1..]).fold(mix[0] * vertex[i], |sum, (old, weight)| sum + weight * old[i])
        });
        vector::fill(&mut self.direction, |i| target[i] - from.x[i]);
        (target, vector::dot(&from.value, &self.direction))
    }

    /// Leaves the next point in `self.next`, unless the mix leads nowhere.
    fn search(&mut self, problem: &Problem, from: &Point, standing: &Standing, mix: [f64; 3]) -> Result<bool, Error> {
        let (target, slope) = self.aim(from, standing.vertex, mix);
        // With exact line searches the old targets add nothing to the slope. They may not take most of it away.
        if slope >= -0.1 * mix[0] * standing.certificate.gap.unwrap_or(0.0).max(0.0) {
            return Ok(false);
        }
        let step = line_search::search(problem, from, &self.direction, slope, self.guess, &mut self.next)?;
        let Some(step) = step.filter(|_| self.next.x != from.x) else { return Ok(false) };
        self.guess = step;
        self.history.push(step, mix);
        self.targets.insert(0, target);
        // A full step ends at the target, and leaves no direction to be conjugate to.
        self.targets.truncate(if step < 1.0 { self.settings.depth } else { 0 });
        Ok(true)
    }

    fn average(&mut self, problem: &Problem, from: &Point, standing: &Standing) -> Result<bool, Error> {
        let step = 1.0 / (standing.iteration + 2) as f64;
        let taken = problem.eval_along(&from.x, standing.vertex, step, &mut self.next)?;
        Ok(taken.map(|step| self.history.push(step, UNMIXED)).is_some())
    }
}

impl Stepper for Walk {
    fn advance(&mut self, problem: &Problem, point: &mut Point, standing: &Standing) -> Result<bool, Error> {
        let moved = if self.settings.line_search {
            let Self { targets, direction, next, .. } = self;
            let mix = conjugate::mix(problem, point, standing.vertex, targets, direction, next)?;
            self.search(problem, point, standing, mix)?
                || (mix != UNMIXED && self.search(problem, point, standing, UNMIXED)?)
        } else {
            self.average(problem, point, standing)?
        };
        if moved {
            std::mem::swap(point, &mut self.next);
        }
        Ok(moved)
    }

    fn uses_vertex(&self) -> bool {
        true
    }

    fn history(&self) -> Option<&History> {
        Some(&self.history)
    }
}
