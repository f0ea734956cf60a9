//! Limits, counts, observers, warm starts, oracles and reproducibility.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fastrand::Rng;
use wardrop_sets::{ConvexSet, LinearOracle, Orthant, Simplex, SimplexProduct};
use wardrop_vi::*;

use crate::problems::{five_firms, harker_pang};
use crate::support::*;

fn cournot(mut solver: Solver) -> Solution {
    solver.solve(&five_firms(), &Orthant::new(5), &[10.0; 5]).unwrap()
}

#[test]
fn each_limit_gives_its_status_and_a_consistent_point() {
    let cancelled = AtomicBool::new(true);
    let stop_at_two =
        |at: &Iterate| if at.iteration() == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    for (solver, status, iterations) in [
        (Solver::new().max_iterations(3), Status::IterationLimit, 3),
        (Solver::new().max_evaluations(2), Status::EvaluationLimit, 1),
        (Solver::new().time_limit(Duration::ZERO), Status::TimeLimit, 0),
        (Solver::new().cancel_on(&cancelled), Status::Cancelled, 0),
        (Solver::new().observer(stop_at_two), Status::Cancelled, 2),
    ] {
        let solution = cournot(solver);
        assert_eq!((solution.status(), solution.iterations()), (status, iterations));
        assert_eq!(solution.value(), value(&five_firms(), solution.x()));
        let residual = natural_residual(&five_firms(), &Orthant::new(5), solution.x());
        assert_near(&[solution.residual().unwrap()], &[residual], 1e-12);
    }
}

#[test]
fn a_flag_cancels_a_run_under_way() {
    let flag = AtomicBool::new(false);
    let solution = cournot(Solver::new().cancel_on(&flag).observer(|iterate| {
        flag.store(iterate.iteration() == 4, Ordering::Relaxed);
        ControlFlow::Continue(())
    }));
    assert_eq!((solution.status(), solution.iterations()), (Status::Cancelled, 4));
}

#[test]
fn every_evaluation_is_counted() {
    for method in projection_methods().into_iter().chain(scheme_methods()) {
        let calls = Cell::new(0);
        let map = try_from_fn(|x, out| {
            calls.set(calls.get() + 1);
            five_firms().eval(x, out)
        });
        let solution = Solver::new().method(method).solve(&map, &Orthant::new(5), &[10.0; 5]).unwrap();
        assert_solved(&five_firms(), &Orthant::new(5), &solution, 1e-10);
        assert_eq!(solution.counts().evaluations, calls.get());
    }
}

#[test]
fn a_failing_map_ends_the_run_with_its_own_error() {
    for method in projection_methods().into_iter().chain(scheme_methods()) {
        let map =
            try_from_fn(|x, out| if x[0] > 20.0 { Err(MapError::other("boom")) } else { five_firms().eval(x, out) });
        let result = Solver::new().method(method).solve(&map, &Orthant::new(5), &[10.0; 5]);
        assert!(matches!(result, Err(Error::Map(cause)) if cause.to_string() == "boom"));
    }
}

#[test]
fn bad_settings_are_errors() {
    let run = |mut solver: Solver, start: &[f64]| solver.solve(&five_firms(), &Orthant::new(5), start).unwrap_err();
    let start = &[10.0; 5];
    assert!(matches!(run(Solver::new(), &[1.0]), Error::Dimension { expected: 5, found: 1, .. }));
    assert!(matches!(run(Solver::new(), &[f64::NAN; 5]), Error::Parameter { .. }));
    assert!(matches!(run(Solver::new().tolerance(f64::NAN), start), Error::Parameter { .. }));
    assert!(matches!(run(Solver::new().method(Projection::fixed(0.0)), start), Error::Parameter { .. }));
    assert!(matches!(run(Solver::new().metric(Metric::diagonal([1.0]).unwrap()), start), Error::Dimension { .. }));
    assert!(matches!(run(Solver::new().method(FrankWolfe::plain()), start), Error::NeedsOracle));
    assert!(matches!(run(Solver::new().criterion(Criterion::Gap), start), Error::NeedsOracle));
}

#[test]
fn a_tolerance_below_rounding_stalls() {
    for method in projection_methods() {
        let mut solver = Solver::new().method(method).tolerance(1e-30);
        let solution = solver.solve(&harker_pang(10, 1), &Simplex::new(10, 10.0).unwrap(), &[1.0; 10]).unwrap();
        assert_eq!(solution.status(), Status::Stalled);
        assert!(solution.residual().unwrap() < 1e-10);
    }
}

#[test]
fn a_warm_start_saves_work() {
    let rough = cournot(Solver::new().tolerance(1e-6));
    let warm = Solver::new().solve_from(&five_firms(), &Orthant::new(5), &rough).unwrap();
    assert_solved(&five_firms(), &Orthant::new(5), &warm, 1e-10);
    assert!(warm.counts().evaluations < cournot(Solver::new()).counts().evaluations);
}

/// A simplex that offers its oracle alone, and keeps its answers.
struct Recorder(Simplex, Vec<Vec<f64>>);

impl LinearOracle for Recorder {
    fn dim(&self) -> usize {
        self.0.dim()
    }

    fn minimize(&mut self, cost: &[f64], out: &mut [f64]) -> Result<(), wardrop_sets::Error> {
        self.0.minimize(cost, out)?;
        self.1.push(out.to_vec());
        Ok(())
    }
}

fn quartic_delays() -> impl Map {
    from_fn(|x, out| (0..x.len()).for_each(|i| out[i] = (1.0 + 0.1 * i as f64) * (1.0 + x[i].powi(4))))
}

#[test]
fn frank_wolfe_calls_the_oracle_once_an_iterate_and_its_weights_give_the_point() {
    let start = [8.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    for method in searching_methods().into_iter().chain([FrankWolfe::successive_averages()]) {
        for averaging in [false, true] {
            let mut oracle = Recorder(Simplex::new(8, 8.0).unwrap(), vec![start.to_vec()]);
            let mut solver = Solver::new().method(method).max_iterations(20).averaging(averaging);
            let solution = solver.solve_with_oracle(&quartic_delays(), &mut oracle, &start).unwrap();
            let weights = solution.weights().unwrap();
            assert!(weights.len() == 21 && weights.iter().all(|&weight| weight >= 0.0));
            assert_near(&[weights.iter().sum()], &[1.0], 1e-14);
            if !averaging {
                assert_eq!(solution.counts().oracle_calls, 21);
                let mix = |i: usize| weights.iter().zip(&oracle.1).map(|(weight, y)| weight * y[i]).sum();
                assert_near(solution.x(), &(0..8).map(mix).collect::<Vec<f64>>(), 1e-12);
            }
        }
    }
}

#[test]
fn conjugate_directions_take_fewer_iterations() {
    let iterations = searching_methods().map(|method| {
        let mut solver = Solver::new().method(method).criterion(Criterion::RelativeGap).tolerance(1e-9);
        let solution = solver.solve(&quartic_delays(), &Simplex::new(20, 30.0).unwrap(), &[1.5; 20]).unwrap();
        assert!(solution.status().is_solved(), "{method:?}");
        solution.iterations()
    });
    assert!(iterations[1] < iterations[0] && iterations[2] < iterations[0], "{iterations:?}");
}

#[test]
fn a_scheme_runs_on_a_users_subproblem_solver() {
    // f = (2x + y − 3, −x + 3y − 2), each entry solved for its own variable.
    let (map, set) = (affine([[2.0, 1.0], [-1.0, 3.0]], [-3.0, -2.0]), Orthant::new(2));
    let scheme = Scheme::with_solver(|at, next| {
        next.copy_from_slice(&[((3.0 - at.x()[1]) / 2.0).max(0.0), (2.0 + at.x()[0]) / 3.0]);
        Ok(())
    });
    let solution = Solver::new().method(scheme).solve(&map, &set, &[9.0, 9.0]).unwrap();
    assert_solved(&map, &set, &solution, 1e-10);
    assert_near(solution.x(), &[1.0, 1.0], 1e-9);
}

#[test]
fn results_are_the_same_to_the_last_bit_on_any_number_of_threads() {
    let rng = &mut Rng::with_seed(1);
    let set = SimplexProduct::new((0..30_000).map(|_| (rng.usize(1..6), rng.f64()))).unwrap();
    let n = set.dim();
    let entries = (0..n).flat_map(|i| [(i, i, 2.0 + rng.f64()), (i, rng.usize(..n), 0.3)]);
    let map = Affine::new(SparseMatrix::from_triplets(n, n, entries).unwrap(), random_vector(rng, n, 1.0)).unwrap();
    let metric = Metric::diagonal(map.matrix().diagonal()).unwrap();
    let on_threads = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let methods = projection_methods().into_iter().chain([FrankWolfe::biconjugate().into()]);
            let run = |method| Solver::new().method(method).metric(metric.clone()).max_iterations(5);
            methods.map(|method| run(method).solve(&map, &set, &vec![0.0; n]).unwrap().into_parts()).collect::<Vec<_>>()
        })
    };
    let alone = on_threads(1);
    assert!(alone == on_threads(2) && alone == on_threads(5));
}
