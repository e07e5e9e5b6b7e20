//! ASG and CBIP as the papers give them, on the clipping functions F_ins, F_out, F_cod and F_csd.
//!
//! Nothing is repaired here. A gap, a clash or a stack of walls has the effect that the papers say it has.
//!
//! | paper | place | here |
//! |---|---|---|
//! | both | the polygon operators c1 and c2 | [`operators`] |
//! | CBIP | algorithms 1 to 4: partition, BSP trees, clipping | [`crate::geometry::Bsp`] |
//! | CBIP | equation 3, OCS; equation 4, CBI; algorithm 5, RSE | [`brep`] |
//! | CBIP | section 4.3, the primary and derived common boundaries | [`common`] |
//! | CBIP | section 4.4, BIP, with the 2a and 2b boundaries | [`projection`] |
//! | ASG | equations 1 to 4, F_ce, F_sg and F_ise | [`asg`] |

pub mod asg;
pub mod brep;
pub mod common;
pub mod operators;
pub mod projection;
