//! Table I for any map, from pairs of points in the set.
//!
//! Random pairs seldom meet the narrow cone of directions in which a map fails to be monotone. So at some points the
//! map is also linearized on the span of nearby points of the set, and tried along that model's worst directions.

use fastrand::Rng;
use wardrop_linalg::{DenseMatrix, Metric, spectrum, vector};
use wardrop_sets::ConvexSet;

use super::{Finding, Monotonicity, Witness};
use crate::error::{check, check_finite, check_positive, check_size};
use crate::problem::{Point, is_defined};
use crate::{Counts, Error, Map, jacobian};

/// The most directions in a local model.
const DIRECTIONS: usize = 100;
/// The distance of nearby points, as a share of the sample's spread.
const NEAR: f64 = 1e-3;

/// Where a nonlinear map is sampled: at projections of random points of a cube around the center.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampling {
    points: usize,
    radius: Option<f64>,
    seed: u64,
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new()
    }
}

impl Sampling {
    /// The default settings, which each setter states.
    pub fn new() -> Self {
        Self { points: 200, radius: None, seed: 0 }
    }

    /// How many points to draw and keep, at least 2. Every tenth gets a local model, at up to 110 more evaluations.
    /// Default: 200.
    pub fn points(mut self, points: usize) -> Self {
        self.points = points;
        self
    }

    /// Half the side of the cube. Default: the center's largest entry, and at least 1.
    pub fn radius(mut self, radius: f64) -> Self {
        self.radius = Some(radius);
        self
    }

    /// The seed of the random points. Default: 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }
}

pub(super) struct Samples<'a> {
    pub(super) map: &'a dyn Map,
    set: &'a dyn ConvexSet,
    pub(super) points: Vec<Point>,
    rng: Rng,
}

impl<'a> Samples<'a> {
    pub(super) fn draw(
        map: &'a dyn Map,
        set: &'a dyn ConvexSet,
        center: &[f64],
        sampling: Sampling,
    ) -> Result<Self, Error> {
        check_size("the map", set.dim(), map.dim().unwrap_or(set.dim()))?;
        check_size("the center", set.dim(), center.len())?;
        check_finite("the center", center)?;
        check(sampling.points >= 2, "the number of points", sampling.points as f64, "at least 2")?;
        let radius = sampling.radius.unwrap_or_else(|| center.iter().fold(1.0, |radius, x| x.abs().max(radius)));
        check_positive("the radius", radius)?;
        let mut first = center.to_vec();
        set.project(&mut first)?;
        let mut samples =
            Self { map, set, points: vec![Point::first(map, first)?], rng: Rng::with_seed(sampling.seed) };
        for k in 1..sampling.points {
            let mut x: Vec<f64> = center.iter().map(|x| x + radius * (2.0 * samples.rng.f64() - 1.0)).collect();
            // Projections crowd on the boundary, so some points are drawn toward earlier ones.
            if k % 3 == 0 {
                set.project(&mut x)?;
                let (other, share) = (&samples.points[samples.rng.usize(..samples.points.len())].x, samples.rng.f64());
                vector::update(&mut x, |i, x| x + share * (other[i] - x));
            }
            let point = samples.visit(x)?;
            samples.points.extend(point);
        }
        Ok(samples)
    }

    /// The projection of `x` with its value, if the map is defined there.
    fn visit(&self, mut x: Vec<f64>) -> Result<Option<Point>, Error> {
        self.set.project(&mut x)?;
        let mut value = vec![0.0; x.len()];
        Ok(is_defined(self.map.eval(&x, &mut value), &value)?.then_some(Point { x, value }))
    }

    fn visit_along(&self, from: &Point, direction: &[f64], distance: f64) -> Result<Option<Point>, Error> {
        let share = distance / vector::norm(direction);
        match share.is_finite() {
            true => self.visit(from.x.iter().zip(direction).map(|(x, d)| x + share * d).collect()),
            false => Ok(None),
        }
    }

    pub(super) fn monotonicity(&self) -> Result<Monotonicity, Error> {
        let (points, rng) = (&self.points, &mut self.rng.clone());
        let spread = points.iter().map(|point| vector::distance(&point.x, &points[0].x)).fold(0.0, f64::max);
        let mut tally = Tally::new(1e-3 * NEAR * spread);
        for (k, point) in points.iter().enumerate() {
            points[k.saturating_sub(20)..k].iter().for_each(|other| tally.add(point, other));
        }
        for point in points.iter().step_by(10).filter(|_| spread > 0.0) {
            for direction in self.worst_directions(point, NEAR * spread, rng)? {
                for distance in [NEAR * spread, -NEAR * spread, 0.1 * spread] {
                    self.visit_along(point, &direction, distance)?.iter().for_each(|other| tally.add(point, other));
                }
            }
        }
        Ok(tally.conclude(self.set.dim()))
    }

    /// The directions of least curvature, of least curvature beside the change of f, and of greatest change.
    fn worst_directions(&self, at: &Point, distance: f64, rng: &mut Rng) -> Result<Vec<Vec<f64>>, Error> {
        let (identity, dim) = (Metric::identity(), at.x.len());
        let mut directions = Vec::new();
        if let Some(jacobian) = jacobian::supplied(self.map, at, &mut Counts::default())? {
            directions.extend(spectrum::least(&jacobian, &identity).ok().map(|least| least.vector().to_vec()));
        }
        let secants = self.secants(at, distance, rng)?;
        let small = |entry: &dyn Fn(&Point, &Point) -> f64| {
            DenseMatrix::from_fn(secants.len(), secants.len(), |i, j| entry(&secants[i], &secants[j]))
        };
        let curvature = small(&|a, b| vector::dot(&a.x, &b.value));
        let change = small(&|a, b| vector::dot(&a.value, &b.value));
        let (flattest, steepest) = (spectrum::least(&curvature, &identity)?, spectrum::greatest(&change, &identity)?);
        let padding = 2.0 * (-flattest.value()).max(0.0) + 1e-9 * steepest.value().sqrt() + f64::MIN_POSITIVE;
        let padded = DenseMatrix::from_fn(secants.len(), secants.len(), |i, j| {
            0.5 * (curvature[(i, j)] + curvature[(j, i)]) + f64::from(i == j) * padding
        });
        let beside_change = spectrum::greatest(&change, &Metric::dense(&padded)?)?;
        for found in [flattest, beside_change, steepest] {
            let entry = |i: usize| secants.iter().zip(found.vector()).map(|(secant, share)| share * secant.x[i]).sum();
            directions.push((0..dim).map(entry).collect());
        }
        Ok(directions)
    }

    /// Orthonormal moves within the span of the set near a point, each with the change of f that goes with it.
    fn secants(&self, at: &Point, distance: f64, rng: &mut Rng) -> Result<Vec<Point>, Error> {
        let (dim, mut secants) = (at.x.len(), Vec::<Point>::new());
        for _ in 0..(3 * dim).min(DIRECTIONS) {
            // A direction outside the span so far keeps the orthogonalization from magnifying the map's curvature.
            let mut direction: Vec<f64> = (0..dim).map(|_| rng.f64() - 0.5).collect();
            for earlier in &secants {
                let share = vector::dot(&earlier.x, &direction);
                vector::update(&mut direction, |i, d| d - share * earlier.x[i]);
            }
            let Some(mut secant) = self.visit_along(at, &direction, distance)? else { continue };
            subtract(&mut secant, 1.0, at);
            for earlier in secants.iter().chain(&secants) {
                let share = vector::dot(&earlier.x, &secant.x);
                subtract(&mut secant, share, earlier);
            }
            let length = vector::norm(&secant.x);
            if length > 0.02 * distance {
                secant.x.iter_mut().chain(&mut secant.value).for_each(|entry| *entry /= length);
                secants.push(secant);
            }
            if secants.len() == dim {
                break;
            }
        }
        Ok(secants)
    }
}

fn subtract(point: &mut Point, share: f64, other: &Point) {
    vector::update(&mut point.x, |i, x| x - share * other.x[i]);
    vector::update(&mut point.value, |i, value| value - share * other.value[i]);
}

/// The extremes over the pairs seen, with s = x − y and d = f(x) − f(y).
struct Tally {
    /// Pairs closer than this show only rounding.
    closest: f64,
    /// The least d·s / ‖s‖², the least d·s / ‖d‖² and the greatest ‖d‖ / ‖s‖.
    strong: f64,
    cocoercive: f64,
    lipschitz: f64,
    /// Pairs with d·s < 0; with d·s = 0 and d ≠ 0; and with d·s = 0.
    against: [Option<Witness>; 3],
}

impl Tally {
    fn new(closest: f64) -> Self {
        Self { closest, strong: f64::INFINITY, cocoercive: f64::INFINITY, lipschitz: 0.0, against: [None, None, None] }
    }

    fn add(&mut self, a: &Point, b: &Point) {
        let (moved, changed) = (vector::distance(&a.x, &b.x), vector::distance(&a.value, &b.value));
        if moved <= self.closest {
            return;
        }
        let product = vector::sum(a.x.len(), |i| (a.value[i] - b.value[i]) * (a.x[i] - b.x[i]));
        self.lipschitz = self.lipschitz.max(changed / moved);
        // The rounding of f is that of its terms, which may be far larger than their sum.
        let size = |point: &Point| vector::norm(&point.value) + changed / moved * vector::norm(&point.x);
        let rounding = 8.0 * f64::EPSILON * (size(a) + size(b));
        let margin = 1e3 * (rounding + f64::EPSILON * self.lipschitz * vector::norm(&a.x)) * moved;
        let flat = product <= rounding * moved;
        let fails = [product < -margin, product < -margin || (flat && changed * moved > 1e6 * margin), flat];
        for (slot, _) in self.against.iter_mut().zip(fails).filter(|(slot, fails)| *fails && slot.is_none()) {
            *slot = Some(Witness { x: a.x.clone(), y: b.x.clone() });
        }
        self.strong = self.strong.min(product / moved / moved);
        if product > margin {
            self.cocoercive = self.cocoercive.min(product / changed / changed);
        }
    }

    fn conclude(self, dim: usize) -> Monotonicity {
        let finding = |k: usize, value| self.against[k].as_ref().map_or(Finding::holds(false, value), Finding::refuted);
        Monotonicity {
            dim,
            monotone: finding(0, None),
            f_monotone: finding(1, Some(self.cocoercive.min(1.0 / self.lipschitz))),
            strongly_monotone: finding(2, Some(self.strong)),
            lipschitz: Finding::holds(false, self.lipschitz),
        }
    }
}
