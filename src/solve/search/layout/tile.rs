//! Values for sixteen clients at once, the unit of every vectorised loop.
//!
//! Sums keep one total for each lane and add the lanes last, so the result is the same whatever
//! instructions the processor has.

pub(crate) const LANES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(crate) struct Tile(pub [f64; LANES]);

impl Tile {
    pub const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut tile = Self::ZERO;
        for (lane, slot) in tile.0.iter_mut().enumerate() {
            *slot = value(lane);
        }
        tile
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|lane| change(self.0[lane]))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|lane| combine(self.0[lane], other.0[lane]))
    }

    /// Like the processor's instruction, this gives `other` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    /// Like the processor's instruction, this gives `other` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    /// `then` in the lanes where `self` is below `bound`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        Self::from_fn(|i| if self.0[i] < bound.0[i] { then.0[i] } else { otherwise.0[i] })
    }

    /// One bit for each lane in which `self` is below `bound`.
    #[inline(always)]
    pub fn below(self, bound: Self) -> u32 {
        let mut bits = 0;
        for lane in 0..LANES {
            bits |= u32::from(self.0[lane] < bound.0[lane]) << lane;
        }
        bits
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        // Seen together with this reduction, a loop's running total is split into uneven vectors.
        let Self(mut lanes) = std::hint::black_box(self);
        for width in [8, 4, 2, 1] {
            for lane in 0..width {
                lanes[lane] += lanes[lane + width];
            }
        }
        lanes[0]
    }

    /// No lane may be NaN.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        let Self(mut lanes) = self;
        for width in [8, 4, 2, 1] {
            for lane in 0..width {
                let (a, b) = (lanes[lane], lanes[lane + width]);
                lanes[lane] = if a > b { a } else { b };
            }
        }
        lanes[0]
    }
}

macro_rules! lanewise {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl std::ops::$name for Tile {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $operator b)
            }
        }

        impl std::ops::$name<f64> for Tile {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.map(|a| a $operator other)
            }
        }
    )*};
}

lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl std::ops::AddAssign for Tile {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The lanes whose bits are set, lowest first.
#[inline(always)]
pub(crate) fn lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// A value for each client, indexed as a flat list.
pub(crate) trait PerClient {
    fn at(&self, client: usize) -> f64;
    fn at_mut(&mut self, client: usize) -> &mut f64;
    fn total(&self) -> f64;
}

impl PerClient for [Tile] {
    #[inline(always)]
    fn at(&self, client: usize) -> f64 {
        self[client / LANES].0[client % LANES]
    }

    #[inline(always)]
    fn at_mut(&mut self, client: usize) -> &mut f64 {
        &mut self[client / LANES].0[client % LANES]
    }

    #[inline(always)]
    fn total(&self) -> f64 {
        let mut total = Tile::ZERO;
        for &tile in self {
            total += tile;
        }
        total.sum()
    }
}

/// Compiles functions once for each family of vector instructions, and picks at run time.
macro_rules! vectorised {
    ($($function:item)*) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
        $function
    )*};
}
pub(crate) use vectorised;
