//! Eight values side by side, and the choice of vector instructions.

use pulp::{Arch, Simd};

/// How many searches run together.
pub const LANES: usize = 8;

/// One value for each lane, filling a cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Row<T>(pub [T; LANES]);

/// Two 32-bit numbers as one lane's worth.
#[inline(always)]
pub const fn pack([first, second]: [u32; 2]) -> u64 {
    (second as u64) << 32 | first as u64
}

/// The inverse of [`pack`].
#[inline(always)]
pub const fn unpack(packed: u64) -> [u32; 2] {
    [packed as u32, (packed >> 32) as u32]
}

impl<T> Row<T> {
    const HAS_NO_PADDING: () = assert!(size_of::<Self>() == LANES * size_of::<T>());

    /// The rows' lanes, end to end.
    #[inline(always)]
    pub fn flatten(rows: &[Self]) -> &[T] {
        let () = Self::HAS_NO_PADDING;
        // SAFETY: a row is `repr(C)` around an array of `LANES` values, and no larger than it.
        unsafe { std::slice::from_raw_parts(rows.as_ptr().cast(), rows.len() * LANES) }
    }

    /// The rows' lanes, end to end, to change.
    #[inline(always)]
    pub fn flatten_mut(rows: &mut [Self]) -> &mut [T] {
        let () = Self::HAS_NO_PADDING;
        // SAFETY: as in `flatten`, and the borrow of the rows is exclusive.
        unsafe { std::slice::from_raw_parts_mut(rows.as_mut_ptr().cast(), rows.len() * LANES) }
    }
}

impl Row<f64> {
    #[inline(always)]
    pub(crate) fn vectors<S: Simd>(&self) -> &[S::f64s] {
        S::as_simd_f64s(&self.0).0
    }

    #[inline(always)]
    pub(crate) fn vectors_mut<S: Simd>(&mut self) -> &mut [S::f64s] {
        S::as_mut_simd_f64s(&mut self.0).0
    }
}

impl Row<i64> {
    /// The lanes that are not zero, as bits.
    #[inline(always)]
    pub fn nonzero(&self) -> u32 {
        Row(self.0.map(i64::cast_unsigned)).differs(&Row::default())
    }
}

impl Row<u64> {
    /// The lanes in which two rows differ, as bits.
    #[inline(always)]
    pub fn differs(&self, other: &Self) -> u32 {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has SSE2, and any 64 bytes are four of its vectors.
        unsafe {
            use std::arch::x86_64::*;
            let [a, b] = [self, other].map(|row| std::mem::transmute::<[u64; LANES], [__m128i; 4]>(row.0));
            let halves =
                |at: usize| _mm_packs_epi32(_mm_cmpeq_epi32(a[at], b[at]), _mm_cmpeq_epi32(a[at + 1], b[at + 1]));
            let whole = _mm_packs_epi16(halves(0), halves(2));
            let lanes = _mm_packs_epi16(_mm_cmpeq_epi16(whole, _mm_set1_epi16(-1)), _mm_setzero_si128());
            _mm_movemask_epi8(lanes) as u32 ^ 0xff
        }
        #[cfg(not(target_arch = "x86_64"))]
        self.differs_plainly(other)
    }

    #[cfg(any(test, not(target_arch = "x86_64")))]
    #[inline(always)]
    fn differs_plainly(&self, other: &Self) -> u32 {
        (0..LANES).fold(0, |bits, lane| bits | u32::from(self.0[lane] != other.0[lane]) << lane)
    }

    #[inline(always)]
    pub(crate) fn vectors_mut<S: Simd>(&mut self) -> &mut [S::u64s] {
        S::as_mut_simd_u64s(&mut self.0).0
    }
}

/// The values that are at most `bound`, as bits.
#[inline(always)]
pub(crate) fn at_most(values: [f32; 8], bound: f32) -> u8 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and any eight `f32` are two of its vectors.
    unsafe {
        use std::arch::x86_64::*;
        let halves = std::mem::transmute::<[f32; 8], [__m128; 2]>(values);
        let [low, high] = halves.map(|half| _mm_movemask_ps(_mm_cmple_ps(half, _mm_set1_ps(bound))));
        (low | high << 4) as u8
    }
    #[cfg(not(target_arch = "x86_64"))]
    at_most_plainly(values, bound)
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn at_most_plainly(values: [f32; 8], bound: f32) -> u8 {
    (0..8).fold(0, |bits, at| bits | u8::from(values[at] <= bound) << at)
}

/// The packed numbers `new` where `mask` is set, and else `old`. Neither half of `new` may be less than that of `old`.
///
/// A plain selection that replaces a value in memory compiles to a masked store, which is slow on AMD's processors.
#[inline(always)]
pub(crate) fn later_if<S: Simd>(simd: S, mask: S::m64s, new: S::u64s, old: S::u64s) -> S::u64s {
    if size_of::<S::u32s>() != size_of::<S::u64s>() {
        return simd.select_u64s(mask, new, old);
    }
    let new = simd.select_u64s(mask, new, simd.splat_u64s(0));
    pulp::bytemuck::cast(simd.max_u32s(pulp::bytemuck::cast(new), pulp::bytemuck::cast(old)))
}

/// Runs plain code compiled for the best instructions that this processor has. It must be inlined to gain by them.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(work)
}

/// Each set of instructions that this processor can run, for testing the kernels against each other.
#[cfg(test)]
pub(crate) fn every_arch() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    [Arch::Scalar, Arch::new()].into_iter().chain(narrower).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_differ_where_any_bit_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for lanes in 0..256 {
            let row = Row([(); LANES].map(|()| random.u64(..)));
            let other = Row(std::array::from_fn(|lane| row.0[lane] ^ u64::from(lanes >> lane & 1) << random.u32(..64)));
            assert_eq!((row.differs(&other), row.differs_plainly(&other)), (lanes, lanes));
        }
    }

    #[test]
    fn values_up_to_the_bound_are_marked() {
        for bits in 0..=255 {
            let value = |at: usize| [[2.5, f32::INFINITY], [2.0, -1.0]][usize::from(bits >> at & 1_u8)][at % 2];
            let values = std::array::from_fn(value);
            assert_eq!((at_most(values, 2.0), at_most_plainly(values, 2.0)), (bits, bits));
        }
    }

    #[test]
    fn flattened_rows_are_their_lanes_in_order() {
        let mut rows = [0, 8, 16].map(|first| Row(std::array::from_fn(|lane| first + lane as u64)));
        assert!(Row::flatten(&rows).iter().copied().eq(0..24));
        Row::flatten_mut(&mut rows)[13] = 99;
        assert_eq!(rows[1].0[5], 99);
    }
}
