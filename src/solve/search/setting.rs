//! What every part of one search is given.

use super::aim::Aim;
use super::layout::coarse::Coarse;
use super::layout::problem::Problem;
use super::time::control::Control;

/// What both ends of a search share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub problem: &'a Problem<'a>,
    pub coarse: Option<&'a Coarse<'a>>,
    pub control: &'a Control<'a>,
    pub aim: Aim,
}
