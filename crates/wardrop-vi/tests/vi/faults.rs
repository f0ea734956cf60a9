//! Kinds of fault that solvers of this sort are known for, each under every method that it applies to.

use wardrop_sets::{BoxSet, ConvexSet, Orthant, Simplex};
use wardrop_vi::diagnostics::Diagnosis;
use wardrop_vi::{
    Error, Linearization, Map, MapError, Method, Relaxation, Solution, Solver, Status, from_fn, solve, try_from_fn,
};

use crate::support::*;

fn run_all(map: &dyn Map, set: &dyn ConvexSet, start: &[f64]) -> Vec<(String, Result<Solution, Error>)> {
    let mut methods = projection_methods();
    methods.extend([Linearization::newton().into(), Linearization::jacobi().into()]);
    methods.extend([Relaxation::jacobi().into(), Relaxation::gauss_seidel().into()]);
    // These two need a positive definite Jacobian, which the one problem on the whole plane lacks at its solution.
    if set.dim() == 1 || set.has_oracle() {
        methods.extend([Linearization::symmetrized_newton().into(), Linearization::contracting_ellipsoid().into()]);
    }
    if set.has_oracle() {
        methods.extend(searching_methods().map(Method::from));
    }
    let run =
        |method| (format!("{method:?}"), Solver::new().method(method).max_iterations(3000).solve(map, set, start));
    methods.into_iter().map(run).collect()
}

#[track_caller]
fn all_reach(map: &dyn Map, set: &dyn ConvexSet, start: &[f64], expected: &[f64]) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    for (method, solution) in run_all(map, set, start) {
        let solution = solution.unwrap();
        assert!(solution.status().is_solved() && distance(solution.x(), expected) < 1e-8, "{method}: {solution:?}");
        points.push(solution.into_parts().0);
    }
    points
}

#[test]
fn a_problem_without_a_solution_is_never_solved() {
    for start in [0.0, 1e17, 1e99] {
        for (method, solution) in run_all(&from_fn(|_, out| out[0] = -1.0), &Orthant::new(1), &[start]) {
            assert!(!solution.unwrap().status().is_solved(), "{method}");
        }
    }
}

#[test]
fn running_away_is_divergence_and_a_distant_solution_is_not() {
    let status = |map: &dyn Map| solve(map, &Orthant::new(1), &[2.0]).unwrap().status();
    assert_eq!(status(&from_fn(|_, out| out[0] = -1.0)), Status::Diverged);
    assert_ne!(status(&from_fn(|x, out| out[0] = 0.3 * x[0] - 1e15 - 0.01)), Status::Diverged);
}

#[test]
fn a_map_that_forgets_an_entry_is_refused() {
    let (forgetful, set) = (from_fn(|x, out| out[0] = x[0] - 1.0), BoxSet::uniform(2, 0.0, 5.0).unwrap());
    for (method, result) in run_all(&forgetful, &set, &[3.0; 2]) {
        assert!(matches!(result, Err(Error::Unset(1))), "{method}");
    }
    assert!(matches!(Diagnosis::sampled(&forgetful, &set, &[3.0; 2]), Err(Error::Unset(1))));
    // Whether a sum keeps the mark of a NaN depends on the processor.
    let adding = solve(&from_fn(|x, out| out[0] += x[0]), &Orthant::new(1), &[3.0]);
    assert!(matches!(adding, Err(Error::Unset(0) | Error::UndefinedAtStart)));
}

fn hidden_coupling() -> Vec<Vec<f64>> {
    let map = from_fn(|x, out| out.copy_from_slice(&[x[0] + x[1] * x[1] - 2.0, x[1] - 1.0]));
    all_reach(&map, &BoxSet::free(2), &[0.0, 0.0], &[1.0, 1.0])
}

fn constant_map() -> Vec<Vec<f64>> {
    let (map, simplex) = (from_fn(|_, out| out.copy_from_slice(&[1.0, 2.0])), Simplex::new(2, 1.0).unwrap());
    [[0.5, 0.5], [1.0, 0.0]].iter().flat_map(|start| all_reach(&map, &simplex, start, &[1.0, 0.0])).collect()
}

fn logarithm() -> Vec<Vec<f64>> {
    all_reach(&from_fn(|x, out| out[0] = x[0].ln()), &BoxSet::uniform(1, 0.0, 5.0).unwrap(), &[3.0], &[1.0])
}

fn single_points() -> Vec<Vec<f64>> {
    let map = affine([[1.0, 2.0], [0.0, 3.0]], [-4.0, 1.0]);
    let mut points = all_reach(&map, &Simplex::new(2, 0.0).unwrap(), &[1.0, 2.0], &[0.0, 0.0]);
    points.extend(all_reach(&map, &BoxSet::uniform(2, 7.0, 7.0).unwrap(), &[1.0, 2.0], &[7.0, 7.0]));
    points
}

#[test]
fn a_coupling_that_vanishes_at_the_start_is_found() {
    hidden_coupling();
}

#[test]
fn a_constant_map_breaks_no_step_estimate() {
    constant_map();
}

#[test]
fn a_trial_point_may_leave_the_maps_domain() {
    logarithm();
    let refusing = try_from_fn(|x, out| {
        out[0] = (x[0] - 0.9).ln() + 2.0;
        if x[0] > 0.9 { Ok(()) } else { Err(MapError::Undefined) }
    });
    all_reach(&refusing, &BoxSet::uniform(1, 0.0, 5.0).unwrap(), &[3.0], &[0.9 + (-2.0_f64).exp()]);
}

#[test]
fn a_map_that_is_always_nan_is_a_typed_error() {
    let set = BoxSet::uniform(1, 0.0, 5.0).unwrap();
    for (method, result) in run_all(&from_fn(|_, out| out[0] = f64::NAN), &set, &[3.0]) {
        assert!(matches!(result, Err(Error::UndefinedAtStart)), "{method}");
    }
}

#[test]
fn a_degenerate_set_gives_its_point_and_an_empty_one_is_refused() {
    single_points();
    assert!(matches!(BoxSet::uniform(2, 1.0, 0.0), Err(wardrop_sets::Error::Empty(_))));
    assert!(Simplex::new(2, -1.0).is_err() && Simplex::new(0, 1.0).is_err());
}

#[test]
fn runs_share_no_state() {
    let cases = [hidden_coupling, constant_map, logarithm, single_points];
    let alone = cases.map(|case| case());
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..8).map(|k| scope.spawn(cases[k % 4])).collect();
        for (k, thread) in threads.into_iter().enumerate() {
            assert_eq!(thread.join().unwrap(), alone[k % 4]);
        }
    });
}
