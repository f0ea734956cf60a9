use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use wardrop_linalg::Metric;
use wardrop_sets::{ConvexSet, LinearOracle};

use crate::driver::{Driver, Observer};
use crate::error::{check, check_finite, check_positive, check_size};
use crate::limits::Limits;
use crate::problem::{Domain, Problem};
use crate::{Accelerated, Criterion, Error, FrankWolfe, Iterate, Map, Method, Solution};

/// Solves VI(`map`, `set`) from `start` by the default method, to a natural residual of 1e-10.
///
/// It needs no step size and no Jacobian. [`Solver`] has the settings.
pub fn solve(map: &dyn Map, set: &dyn ConvexSet, start: &[f64]) -> Result<Solution, Error> {
    Solver::new().solve(map, set, start)
}

/// The settings of a run: a method, when to stop, and who watches.
///
/// ```
/// use std::ops::ControlFlow;
/// use wardrop_sets::Simplex;
/// use wardrop_vi::{Criterion, FrankWolfe, Solver, from_fn};
///
/// let costs = from_fn(|x, out| out.copy_from_slice(&[10.0 + x[0], 20.0 + x[1], 30.0 + x[2]]));
/// let mut gaps = Vec::new();
/// let solution = Solver::new()
///     .method(FrankWolfe::biconjugate())
///     .criterion(Criterion::RelativeGap)
///     .tolerance(1e-9)
///     .observer(|iterate| {
///         gaps.push(iterate.relative_gap());
///         ControlFlow::Continue(())
///     })
///     .solve(&costs, &Simplex::new(3, 60.0)?, &[60.0, 0.0, 0.0])?;
/// assert!(solution.status().is_solved());
/// assert_eq!(gaps.last(), Some(&solution.relative_gap()));
/// # Ok::<(), wardrop_vi::Error>(())
/// ```
#[must_use]
pub struct Solver<'a> {
    method: Option<Method<'a>>,
    criterion: Option<Criterion>,
    tolerance: f64,
    metric: Metric,
    initial_step: Option<f64>,
    averaging: bool,
    limits: Limits<'a>,
    time_limit: Option<Duration>,
    observer: Option<Box<Observer<'a>>>,
}

impl Default for Solver<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Solver<'a> {
    /// The default settings, which each setter states.
    pub fn new() -> Self {
        Self {
            method: None,
            criterion: None,
            tolerance: 1e-10,
            metric: Metric::identity(),
            initial_step: None,
            averaging: false,
            limits: Limits { iterations: 100_000, evaluations: usize::MAX, deadline: None, cancel: None },
            time_limit: None,
            observer: None,
        }
    }

    /// The method. Default: [`Accelerated`], or [`FrankWolfe::biconjugate`] for a set known only by its oracle.
    pub fn method(mut self, method: impl Into<Method<'a>>) -> Self {
        self.method = Some(method.into());
        self
    }

    /// The measure to stop on. Default: the residual, or the gap for Frank-Wolfe and where there is no projection.
    pub fn criterion(mut self, criterion: Criterion) -> Self {
        self.criterion = Some(criterion);
        self
    }

    /// The problem is solved once the criterion is at most this. Default: 1e-10.
    ///
    /// The residual and the gap are absolute. A map whose values are all tiny passes anywhere, so scale it to near 1.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// The metric G in which the methods step and project; best near the Jacobian. Default: the identity.
    ///
    /// It changes neither the solutions nor the certificate, and Frank-Wolfe has no use for it.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = metric;
        self
    }

    /// The first step size of an adaptive method, such as [`Solution::step`] of a run on a similar problem.
    ///
    /// Default, and with `None`: an estimate from one more evaluation of the map.
    pub fn initial_step(mut self, step: impl Into<Option<f64>>) -> Self {
        self.initial_step = step.into();
        self
    }

    /// Reports the averages (x₀ + … + x_k) / (k + 1) in place of the iterates x_k. Default: off.
    ///
    /// An iterate that itself meets the tolerance is reported, and ends the run. The averages are proved to converge
    /// for projection with ρ ≤ 2aλ (Theorem 3) and for relaxation under the norm condition (Theorem 5), in general
    /// only as 1/k. Each costs one more evaluation and one more certificate.
    pub fn averaging(mut self, averaging: bool) -> Self {
        self.averaging = averaging;
        self
    }

    /// The most iterations. Default: 100,000.
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.limits.iterations = iterations;
        self
    }

    /// Starts no iteration after this many evaluations of the map. Default: no limit.
    pub fn max_evaluations(mut self, evaluations: usize) -> Self {
        self.limits.evaluations = evaluations;
        self
    }

    /// Starts no iteration after this much time. Default: no limit.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Starts no iteration once `flag` is true. Another thread or a signal handler may set it.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.limits.cancel = Some(flag);
        self
    }

    /// Shows `observer` every iterate, from the start to the one returned.
    ///
    /// `Break` ends the run at that iterate, with [`Status::Cancelled`](crate::Status::Cancelled) unless it is solved.
    pub fn observer(mut self, observer: impl FnMut(&Iterate) -> ControlFlow<()> + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Solves VI(`map`, `set`), starting from the projection of `start`. No state is kept between calls.
    pub fn solve(&mut self, map: &dyn Map, set: &dyn ConvexSet, start: &[f64]) -> Result<Solution, Error> {
        self.run(map, Domain::Set(set), set.dim(), start, self.initial_step)
    }

    /// Solves from the point and the step size of an earlier run. The map and the set may have changed.
    pub fn solve_from(&mut self, map: &dyn Map, set: &dyn ConvexSet, earlier: &Solution) -> Result<Solution, Error> {
        self.run(map, Domain::Set(set), set.dim(), earlier.x(), earlier.step().or(self.initial_step))
    }

    /// Solves on a set known only by its linear oracle, by [`FrankWolfe`] or [`Scheme::with_solver`].
    ///
    /// The oracle is called once at each iterate, with its f(x), just before the observer sees it. An oracle cannot
    /// tell whether a point is in the set, so the certificate holds only if `start` is: any answer of the oracle will do.
    ///
    /// [`Scheme::with_solver`]: crate::Scheme::with_solver
    pub fn solve_with_oracle(
        &mut self,
        map: &dyn Map,
        oracle: &mut dyn LinearOracle,
        start: &[f64],
    ) -> Result<Solution, Error> {
        let (dim, oracle) = (oracle.dim(), RefCell::new(oracle));
        let minimize = |cost: &[f64], out: &mut [f64]| oracle.borrow_mut().minimize(cost, out);
        self.run(map, Domain::Oracle(&minimize), dim, start, None)
    }

    fn run(
        &mut self,
        map: &dyn Map,
        domain: Domain,
        dim: usize,
        start: &[f64],
        initial_step: Option<f64>,
    ) -> Result<Solution, Error> {
        let began = Instant::now();
        self.validate(map, dim, start)?;
        let limits = Limits { deadline: self.time_limit.and_then(|limit| began.checked_add(limit)), ..self.limits };
        let (metric, tolerance, counts) = (&self.metric, self.tolerance, &Cell::default());
        let problem = Problem { dim, map, domain, metric, tolerance, limits, counts };

        let mut default: Method =
            if problem.has_projection() { Accelerated::new().into() } else { FrankWolfe::biconjugate().into() };
        let stepper = match &mut self.method {
            Some(method) => method.start(&problem, initial_step)?,
            None => default.start(&problem, initial_step)?,
        };
        let by_gap = stepper.uses_vertex() || !problem.has_projection();
        let criterion = self.criterion.unwrap_or(if by_gap { Criterion::Gap } else { Criterion::Residual });
        let observer = self.observer.as_deref_mut().map(|observer| observer as &mut Observer);
        Driver { problem, criterion, averaging: self.averaging, observer, began }.solve(stepper, start)
    }

    fn validate(&self, map: &dyn Map, dim: usize, start: &[f64]) -> Result<(), Error> {
        check_size("the map", dim, map.dim().unwrap_or(dim))?;
        check_size("the starting point", dim, start.len())?;
        check_size("the metric", dim, self.metric.dim().unwrap_or(dim))?;
        check_finite("the starting point", start)?;
        let tolerance = self.tolerance;
        check((0.0..f64::INFINITY).contains(&tolerance), "the tolerance", tolerance, "finite and at least 0")?;
        self.initial_step.map_or(Ok(()), |step| check_positive("the initial step", step))
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("method", &self.method)
            .field("criterion", &self.criterion)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
