//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use wardrop_sets::{LinearOracle, Simplex};
use wardrop_vi::diagnostics::{
    Class, ComposedConstants, Diagnosis, Finding, Monotonicity, NormCondition, Sampling, Splitting, Verdict, Witness,
    composed_constants,
};
use wardrop_vi::{
    Accelerated, Affine, Counts, Criterion, DenseMatrix, Error, Extragradient, FrankWolfe, Iterate, Linearization, Map,
    MapError, MatrixFree, Method, Metric, Operator, Projection, Relaxation, Scheme, Solution, Solver, SparseMatrix,
    Status, from_fn, solve, try_from_fn,
};

/// fᵢ = exp(xᵢ) + i/2, with every optional method.
struct Growth;

impl Map for Growth {
    fn eval(&self, x: &[f64], out: &mut [f64]) -> Result<(), MapError> {
        self.eval_block(0..2, x, out)
    }

    fn dim(&self) -> Option<usize> {
        Some(2)
    }

    fn is_symmetric(&self) -> Option<bool> {
        Some(true)
    }

    fn eval_block(&self, block: Range<usize>, x: &[f64], out: &mut [f64]) -> Result<(), MapError> {
        block.zip(out).for_each(|(i, out)| *out = x[i].exp() + 0.5 * i as f64);
        Ok(())
    }

    fn jacobian_product(&self, x: &[f64], v: &[f64], out: &mut [f64]) -> Result<(), MapError> {
        self.jacobian(x).map(|jacobian| jacobian.apply(v, out))
    }

    fn jacobian(&self, x: &[f64]) -> Result<Box<dyn Operator + '_>, MapError> {
        Ok(Box::new(SparseMatrix::from_diagonal(&[x[0].exp(), x[1].exp()]).map_err(MapError::other)?))
    }
}

/// The unit simplex in the plane, by its oracle alone.
struct Corners;

impl LinearOracle for Corners {
    fn dim(&self) -> usize {
        2
    }

    fn minimize(&mut self, cost: &[f64], out: &mut [f64]) -> Result<(), wardrop_sets::Error> {
        out.copy_from_slice(if cost[0] <= cost[1] { &[1.0, 0.0] } else { &[0.0, 1.0] });
        Ok(())
    }
}

#[test]
fn every_method_runs_under_every_setting() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let (set, never) = (Simplex::new(2, 1.0)?, AtomicBool::new(false));
    let methods: [Method; 15] = [
        Accelerated::new().memory(3).into(),
        Projection::fixed(0.5).into(),
        Projection::adaptive().into(),
        Extragradient::fixed(0.2).into(),
        Extragradient::adaptive().into(),
        FrankWolfe::plain().into(),
        FrankWolfe::biconjugate().into(),
        Linearization::newton().into(),
        Linearization::symmetrized_newton().into(),
        Linearization::jacobi().into(),
        Relaxation::jacobi().into(),
        FrankWolfe::conjugate().require_symmetry(true).into(),
        Linearization::contracting_ellipsoid().step(1.0).damping(1.0).into(),
        Relaxation::gauss_seidel().blocks([1, 1]).damping(0.9).into(),
        Scheme::new(|x, _, out| Growth.eval(x, out).unwrap()).damping(0.9).into(),
    ];
    for method in methods {
        let mut seen: Option<(usize, Counts, Duration, Option<f64>)> = None;
        let solution: Solution = Solver::default()
            .method(method)
            .criterion(Criterion::Residual)
            .tolerance(1e-9)
            .metric(Metric::diagonal([1.0, 2.0])?)
            .initial_step(0.1)
            .averaging(false)
            .max_iterations(1000)
            .max_evaluations(100_000)
            .time_limit(Duration::MAX)
            .cancel_on(&never)
            .observer(|at: &Iterate| {
                seen = Some((at.iteration(), at.counts(), at.elapsed(), at.residual()));
                ControlFlow::Continue(())
            })
            .solve(&Growth, &set, &[1.0, 0.0])?;
        let (iteration, counts, elapsed, residual) = seen.ok_or("the observer saw nothing")?;
        assert_eq!((iteration, counts, residual), (solution.iterations(), solution.counts(), solution.residual()));
        assert!(elapsed <= solution.elapsed() && solution.gap() < Some(1e-8) && solution.relative_gap() < Some(1e-8));
        assert_eq!((solution.status(), solution.status().to_string().as_str()), (Status::Solved, "solved"));
        let (x, value) = Solver::new().solve_from(&Growth, &set, &solution)?.into_parts();
        assert!((value[0] - value[1]).abs() < 1e-9 && (x[0] + x[1] - 1.0).abs() < 1e-15);
    }
    Ok(())
}

#[test]
fn an_oracle_is_enough_for_frank_wolfe_and_for_nothing_else() -> Result<(), Error> {
    let solution = Solver::new().solve_with_oracle(&Growth, &mut Corners, &[1.0, 0.0])?;
    assert!(solution.status().is_solved() && solution.residual().is_none() && solution.weights().is_some());
    let refusal = Solver::new().method(Linearization::newton()).solve_with_oracle(&Growth, &mut Corners, &[1.0, 0.0]);
    assert!(matches!(refusal, Err(Error::NeedsProjection)));
    Ok(())
}

#[test]
fn a_scheme_of_ones_own_sees_each_iterate() -> Result<(), Error> {
    let scheme = Scheme::with_solver(|at: &Iterate, next: &mut [f64]| {
        assert!(at.gap().is_some() && at.relative_gap().is_some());
        let shift = 0.25 * (at.value()[0] - at.value()[1]);
        next.copy_from_slice(&[at.x()[0] - shift, at.x()[1] + shift]);
        Ok(())
    });
    let solution = Solver::new().method(scheme).solve_with_oracle(&Growth, &mut Corners, &[1.0, 0.0])?;
    assert!(solution.status().is_solved() && solution.step().is_none());
    let mut solver =
        Solver::new().method(FrankWolfe::successive_averages()).criterion(Criterion::Gap).max_iterations(1);
    let halfway = solver.solve_with_oracle(&Growth, &mut Corners, &[1.0, 0.0])?;
    assert_eq!(halfway.to_string(), "iteration limit: iterations 1, evaluations 2, gap 2.5e-1");
    let Counts { evaluations, jacobians, projections, oracle_calls, .. } = halfway.counts();
    assert_eq!([evaluations, jacobians, projections, oracle_calls], [2, 0, 0, 2]);
    Ok(())
}

#[test]
fn a_map_is_a_closure_a_matrix_or_a_pointer_to_either() -> Result<(), Error> {
    let copy = |x: &[f64], out: &mut [f64]| out.copy_from_slice(x);
    let affine = Affine::new(MatrixFree::new(2, 2, copy, copy), [0.0, 0.5])?;
    let maps: [Box<dyn Map + Send>; 3] = [
        Box::new(from_fn(|x, out| out.copy_from_slice(&[x[0], x[1] + affine.offset()[1]]))),
        Box::new(try_from_fn(|x, out| if x[0] < 0.0 { Err(MapError::Undefined) } else { affine.eval(x, out) })),
        Box::new(std::sync::Arc::new(&affine)),
    ];
    for map in &maps {
        let solution = solve(map, &Simplex::new(2, 1.0)?, &[1.0, 0.0])?;
        assert!((solution.x()[0] - 0.75).abs() < 1e-10 && (solution.value()[1] - 0.75).abs() < 1e-10);
    }
    assert!(matches!(maps[0].jacobian(&[0.0; 2]), Err(MapError::NoDerivative)) && maps[2].dim() == Some(2));
    Ok(())
}

#[test]
fn statuses_and_errors_can_be_told_apart() -> Result<(), Error> {
    use Status::*;
    assert_eq!(
        [Solved, Cancelled, IterationLimit, EvaluationLimit, TimeLimit, Stalled, Diverged].map(Status::name).join(" "),
        "solved cancelled iteration_limit evaluation_limit time_limit stalled diverged"
    );
    let kind = |error: Error| match error {
        Error::Dimension { what, expected, found } => format!("{what}: {found} for {expected}"),
        Error::Parameter { name, value, need } => format!("{name}: {value} for {need}"),
        Error::UndefinedAtStart | Error::Unset(_) | Error::Map(_) | Error::Asymmetric => "the map".into(),
        Error::NeedsProjection | Error::NeedsOracle | Error::NeedsJacobian => "the method".into(),
        Error::Set(_) | Error::Linalg(_) => "the data".into(),
        other => other.to_string(),
    };
    let mut solver = Solver::new().criterion(Criterion::RelativeGap);
    let refusal = solver.solve(&Growth, &Simplex::new(2, 1.0)?, &[0.0, f64::NAN]).unwrap_err();
    // This is what `?` in `main` prints.
    assert_eq!(format!("{refusal:?}"), "entry 1 of the starting point is NaN; it must be finite");
    assert_eq!(kind(refusal), "entry 1 of the starting point: NaN for finite");
    assert_eq!(kind(MapError::Other("boom".into()).into()), "the map");
    Ok(())
}

#[test]
fn a_diagnosis_gives_each_finding_and_condition() -> Result<(), Error> {
    let (matrix, plain) = (DenseMatrix::from_rows(&[[2.0, 0.0], [0.0, 0.0]])?, Metric::identity());
    let diagnosis = Diagnosis::affine(&matrix)?;
    let found: Monotonicity = diagnosis.monotonicity()?;
    let is_near = |finding: Finding, value: f64| finding.value().is_some_and(|found| (found - value).abs() < 1e-9);
    assert!(
        Class::NotMonotone < Class::Monotone && (Class::FMonotone..Class::StronglyMonotone).contains(&found.class())
    );
    assert!(found.monotone().verdict() == Verdict::Proved && is_near(found.lipschitz(), 2.0));
    assert!(is_near(found.step_limit(&plain)?, 1.0));
    for finding in [found.strictly_monotone(), found.strictly_f_monotone(), found.strongly_monotone()] {
        let witness: &Witness = finding.witness().unwrap();
        assert!(finding.verdict() == Verdict::Refuted && (witness.x()[0] - witness.y()[0]).abs() < 1e-9);
    }
    let long: NormCondition = diagnosis.scaled_norm_condition(Splitting::projection(plain, 2.0))?;
    assert!(long.verdict() == Verdict::Refuted && long.witness().is_some());
    assert!((long.norm() - 3.0).abs() < 1e-9 && long.bound() == 1.0);
    let ComposedConstants { by_norm, by_size, .. } = composed_constants(1.0, &matrix)?;
    assert!(is_near(by_norm, 0.25) && is_near(by_size, 0.0625));

    let set = Simplex::new(2, 1.0)?;
    let sampled = Diagnosis::sampled(&Growth, &set, &[0.5; 2])?;
    for splitting in [Splitting::new(|x, _, out| Growth.eval(x, out).unwrap()), Linearization::newton().into()] {
        assert_eq!(sampled.scaled_norm_condition(splitting)?.verdict(), Verdict::Estimated);
    }
    Ok(())
}

#[test]
fn findings_print_their_verdicts() -> Result<(), Error> {
    let map = Affine::new(DenseMatrix::from_rows(&[[2.0, 0.0], [0.0, 0.0]])?, [1.0, 1.0])?;
    let found = Diagnosis::affine(map.matrix())?.monotonicity()?;
    assert_eq!(
        [found.class().to_string(), found.f_monotone().to_string()],
        ["f-monotone (cocoercive)", "proved: 5.00000e-1"]
    );
    assert!(found.to_string().contains("strongly monotone, μ   refuted"));
    let set = Simplex::new(2, 1.0)?;
    let sampled = Diagnosis::sampled_with(&Growth, &set, &[0.5; 2], Sampling::new().points(20).radius(9.0).seed(7))?;
    assert_eq!(
        sampled.uniform_norm_condition(Relaxation::jacobi())?.to_string(),
        "estimated: 0.00000e0 against 1.00000e0"
    );
    Ok(())
}

#[test]
fn results_cross_threads() {
    fn shareable<T: std::fmt::Debug + Send + Sync + 'static>() {}
    shareable::<(Solution, Error, MapError, Affine, Affine<SparseMatrix>, Monotonicity, NormCondition)>();
}
