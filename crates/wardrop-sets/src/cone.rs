use crate::ConvexSet;
use crate::error::{Error, check_point, check_weighted, finite_or_error};
use crate::root::{bisect, length};

/// The second-order cone {(t, v) : ‖v‖ ≤ t}. The first coordinate is t.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SecondOrderCone {
    dim: usize,
}

impl SecondOrderCone {
    /// The cone in `dim` dimensions, t included.
    pub fn new(dim: usize) -> Self {
        Self { dim }
    }
}

impl ConvexSet for SecondOrderCone {
    fn dim(&self) -> usize {
        self.dim
    }

    fn project(&self, x: &mut [f64]) -> Result<(), Error> {
        check_point(self.dim, x)?;
        let Some((t, v)) = x.split_first_mut() else { return Ok(()) };
        let radius = length(v.len(), |i| v[i]);
        if radius > *t {
            *t = (0.5 * *t + 0.5 * radius).max(0.0);
            v.iter_mut().for_each(|v| *v = if *t > 0.0 { *v / radius * *t } else { 0.0 });
        }
        finite_or_error(t.is_finite())
    }

    /// With a multiplier μ, the answer has yᵢ = wᵢvᵢ / (wᵢ + μ) and (w₀ − μ)‖y‖ = w₀t, which has one root.
    fn project_diagonal(&self, weights: &[f64], x: &mut [f64]) -> Result<(), Error> {
        check_weighted(self.dim, weights, x)?;
        let (Some((t, v)), Some((&first, weights))) = (x.split_first_mut(), weights.split_first()) else {
            return Ok(());
        };
        let shrunk = |i: usize, v: f64, multiplier: f64| v * (weights[i] / (weights[i] + multiplier));
        let radius = |multiplier: f64| length(v.len(), |i| shrunk(i, v[i], multiplier));
        if radius(0.0) <= *t {
            return Ok(());
        }
        if length(v.len(), |i| weights[i] / first * v[i]) <= -*t {
            x.fill(0.0);
            return Ok(());
        }
        let multiplier = bisect(0.0, f64::MAX, |multiplier| (1.0 - multiplier / first) * radius(multiplier) > *t);
        *t = radius(multiplier);
        v.iter_mut().enumerate().for_each(|(i, v)| *v = shrunk(i, *v, multiplier));
        finite_or_error(t.is_finite())
    }
}
