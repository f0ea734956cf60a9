//! Linearization, relaxation and a user's own g, against steps worked by hand.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use wardrop_sets::{Ball, BoxSet, ConvexSet, Orthant, Product, Simplex, SimplexProduct};
use wardrop_vi::*;

use crate::problems::*;
use crate::support::*;

#[test]
fn each_scheme_takes_the_step_of_its_formula() {
    let map = affine([[4.0, 2.0], [0.0, 2.0]], [-14.0, -14.0]);
    let unknown = from_fn(|x, out| map.eval(x, out).unwrap());
    for (map, tolerance) in [(&map as &dyn Map, 1e-10), (&unknown, 1e-6)] {
        let own = Scheme::new(|x, y, out| {
            out.copy_from_slice(&[7.0 * x[0] - 3.0 * y[0] + 2.0 * y[1] - 14.0, 2.0 * x[1] - 14.0])
        });
        for (method, expected) in [
            (Method::from(Linearization::newton()), [0.0, 7.0]),
            (Linearization::newton().step(0.5).into(), [0.0, 3.5]),
            (Linearization::symmetrized_newton().into(), [2.0, 6.0]),
            (Linearization::contracting_ellipsoid().into(), [1.0, 3.0]),
            (Linearization::jacobi().damping(0.5).into(), [1.75, 3.5]),
            (Relaxation::jacobi().into(), [3.5, 7.0]),
            (Relaxation::jacobi().blocks([2]).into(), [0.0, 7.0]),
            (own.into(), [2.0, 7.0]),
        ] {
            assert_near(&trace(method, 1, map, &BoxSet::free(2), &[0.0; 2]).1[1], &expected, tolerance);
        }
    }
    let lower = affine([[2.0, 0.0], [2.0, 4.0]], [-14.0, -14.0]);
    assert_near(&trace(Relaxation::gauss_seidel(), 1, &lower, &BoxSet::free(2), &[0.0; 2]).1[1], &[7.0, 0.0], 1e-10);
}

#[test]
fn every_scheme_solves_nonlinear_problems_on_products_and_other_sets() {
    for method in scheme_methods() {
        let mut solver = Solver::new().method(method);
        let solution = solver.solve(&five_firms(), &Orthant::new(5), &[10.0; 5]).unwrap();
        assert_solved(&five_firms(), &Orthant::new(5), &solution, 1e-10);
        assert_near(solution.x(), &FIVE_FIRMS, 1e-8);
        let ball = Ball::new([0.0, 1.0, 0.0], 1.0).unwrap();
        assert_solved(&fukushima(), &ball, &solver.solve(&fukushima(), &ball, &[0.0; 3]).unwrap(), 1e-10);
        let mut solver = solver.criterion(Criterion::Gap);
        assert!(solver.solve(&fukushima(), &Simplex::new(3, 4.0).unwrap(), &[0.0; 3]).unwrap().status().is_solved());
    }
}

#[test]
fn newton_converges_quadratically() {
    let (solution, points) = trace(Linearization::newton(), 10, &five_firms(), &Orthant::new(5), &[30.0; 5]);
    assert!(solution.status().is_solved() && solution.iterations() <= 5);
    let errors: Vec<_> = points.iter().map(|x| distance(x, &FIVE_FIRMS)).collect();
    assert!(errors.windows(2).all(|pair| pair[1] <= 0.05 * pair[0] * pair[0] + 1e-8), "{errors:?}");
}

#[test]
fn a_supplied_jacobian_saves_the_differences() {
    let (solution, _) = trace(Linearization::newton(), 10, &sun_linear(1000), &Orthant::new(1000), &[0.0; 1000]);
    let counts = solution.counts();
    assert_eq!(
        (solution.status(), solution.iterations(), counts.evaluations, counts.jacobians),
        (Status::Solved, 1, 2, 1)
    );
}

/// Hides that a set is a product.
struct Whole<S>(S);

impl<S: ConvexSet> ConvexSet for Whole<S> {
    fn dim(&self) -> usize {
        self.0.dim()
    }

    fn project(&self, x: &mut [f64]) -> Result<(), wardrop_sets::Error> {
        self.0.project(x)
    }
}

#[test]
fn relaxation_piece_by_piece_takes_the_steps_of_the_whole_subproblem() {
    let rng = &mut Rng::with_seed(1);
    let simplices = SimplexProduct::new([(2, 1.0), (0, 0.0), (3, 2.0)]).unwrap();
    let set = Product::new([simplices.boxed(), Orthant::new(3).boxed(), Simplex::new(0, 0.0).unwrap().boxed()]);
    let cross = random_matrix(rng, 8, 8, 1.0);
    let map =
        Affine::new(DenseMatrix::from_fn(8, 8, |i, j| cross[(i, j)] + 4.0 * f64::from(i == j)), [-3.0; 8]).unwrap();
    for sizes in [&[1; 8][..], &[2, 3, 3], &[3, 0, 3, 2], &[8]] {
        for method in [Relaxation::jacobi(), Relaxation::gauss_seidel()].map(|method| method.blocks(sizes.to_vec())) {
            let metric = random_metric(rng, 8);
            let (solution, pieces) = trace_in(metric.clone(), method.clone(), 200, &map, &set, &[1.0; 8]);
            assert_solved(&map, &set, &solution, 1e-10);
            let (_, whole) = trace_in(metric, method, 3, &map, &Whole(&set), &[1.0; 8]);
            pieces.iter().zip(whole).for_each(|(a, b)| assert_near(a, &b, 1e-10));
        }
    }
}

#[test]
fn bad_settings_of_a_scheme_are_errors() {
    let run =
        |method: Method| Solver::new().method(method).solve(&five_firms(), &Orthant::new(5), &[10.0; 5]).unwrap_err();
    assert!(matches!(run(Relaxation::jacobi().blocks([2, 2]).into()), Error::Dimension { expected: 5, found: 4, .. }));
    assert!(matches!(run(Relaxation::jacobi().blocks([usize::MAX; 2]).into()), Error::Dimension { .. }));
    assert!(matches!(run(Relaxation::jacobi().damping(0.0).into()), Error::Parameter { .. }));
    assert!(matches!(run(Linearization::newton().step(f64::NAN).into()), Error::Parameter { .. }));
}

#[test]
fn cancelling_reaches_into_a_subproblem() {
    let (flag, calls) = (AtomicBool::new(false), Cell::new(0));
    let scheme = Scheme::new(|x, _, out| {
        calls.set(calls.get() + 1);
        flag.store(true, Ordering::Relaxed);
        five_firms().eval(x, out).unwrap();
    });
    let solution =
        Solver::new().method(scheme).cancel_on(&flag).solve(&five_firms(), &Orthant::new(5), &[10.0; 5]).unwrap();
    assert_eq!((solution.status(), solution.x(), calls.get()), (Status::Cancelled, &[10.0; 5][..], 1));
}

#[test]
fn a_wrong_g_is_never_taken_for_a_solution() {
    let scheme = Scheme::new(|x, _, out| out.iter_mut().zip(x).for_each(|(out, x)| *out = x - 1.0));
    assert_eq!(trace(scheme, 100, &five_firms(), &Orthant::new(5), &[10.0; 5]).0.status(), Status::Stalled);
}

#[test]
fn under_strong_cross_terms_relaxation_needs_damping_and_crawls() {
    // A step multiplies the error by |1 − share + 10i·share|, which is least at 1/101 and passes 1 at 2/101.
    let (map, plane) = (affine([[1.0, 10.0], [-10.0, 1.0]], [0.0; 2]), wardrop_sets::BoxSet::free(2));
    let error = |share| {
        let mut solver = Solver::new().method(Relaxation::jacobi().damping(share)).max_iterations(500);
        distance(solver.solve(&map, &plane, &[1.0, 0.0]).unwrap().x(), &[0.0; 2])
    };
    assert!(error(0.021) > 1.0);
    assert_near(&[error(1.0 / 101.0)], &[(100.0_f64 / 101.0).powi(250)], 1e-6);
    assert!(wardrop_vi::solve(&map, &plane, &[1.0, 0.0]).unwrap().iterations() < 10);
}
