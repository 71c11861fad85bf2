//! The measure by which the parts of a search take turns.

/// An estimate from counts alone, in units of one or two nanoseconds. Turns by the clock would
/// make the result depend on the machine.
pub(crate) type Work = usize;
