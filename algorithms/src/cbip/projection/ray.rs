//! Follows a ray from a face through fabric and enclosed air to what ends it.

use super::{Answer, CLEARANCE, Content, FaceId, OVERLAP, Probe, SAME, Side, Stack, TOUCH};
use crate::geometry::Linear;

/// Air this thin is a joint, whatever it opens on.
const JOINT: f64 = 0.06;
/// Deeper air behind fabric is a plenum or a crawl space, and no layer of a construction.
const VOID: f64 = 0.299;

/// Where a ray ended, and the elements that it crossed.
pub struct End<'a> {
    pub side: Side,
    pub depth: Linear,
    pub stack: Stack<'a>,
}

/// A ray on its way.
struct Ray<'a> {
    depth: Linear,
    /// The part of that depth that was air.
    air: Linear,
    crossed: Stack<'a>,
    ahead: Stack<'a>,
    is_behind_void: bool,
}

/// A face of a space that a ray meets.
#[derive(Clone, Copy)]
struct Entrance {
    face: FaceId,
    is_parallel: bool,
    depth: Linear,
}

/// What a ray finds across some air.
enum Across {
    /// More fabric or a space, at this depth.
    More(Linear),
    Nothing(Side),
}

impl<'a> Ray<'a> {
    fn ended(self, side: Side) -> End<'a> {
        End { side, depth: self.depth, stack: self.crossed }
    }
}

impl<'a> Probe<'a> {
    pub(super) fn look_through(&self) -> Answer<End<'a>> {
        let zero = Linear::constant(0.0);
        let ahead = self.elements().collect();
        let mut ray = Ray { depth: zero, air: zero, crossed: Stack::new(), ahead, is_behind_void: false };
        loop {
            self.settle_solids(ray.depth + TOUCH)?;
            if let Some(entrance) = self.space_within(ray.depth + TOUCH)? {
                return self.enter(ray, entrance);
            }
            if self.less(self.conducting_depth(&ray), ray.depth)? {
                let is_on_earth =
                    self.is_foundation(&ray.crossed) && self.outside(ray.depth, &ray.crossed)? == Side::Earth;
                return Ok(ray.ended(if is_on_earth { Side::Earth } else { Side::Adiabatic }));
            }
            if self.cross_fabric(&mut ray)? {
                continue;
            }
            let next = match self.across_air(&ray)? {
                Across::More(next) => next,
                Across::Nothing(side) => return Ok(ray.ended(side)),
            };
            ray.is_behind_void |= !ray.crossed.is_empty() && self.less(ray.depth + VOID, next)?;
            ray.air = ray.air + (next - ray.depth);
            ray.depth = next;
        }
    }

    /// Heat from any deeper does not come through.
    fn conducting_depth(&self, ray: &Ray) -> Linear {
        ray.air + (self.scene.settings.max_thickness + SAME)
    }

    fn enter(&self, mut ray: Ray<'a>, entrance: Entrance) -> Answer<End<'a>> {
        // A space that reaches into a wall, or right through it, still has that wall before it.
        let limit = entrance.depth + if ray.crossed.is_empty() { SAME } else { -SAME };
        for &(element, prism) in &ray.ahead {
            if self.less(prism.entry, limit)? && self.less(Linear::constant(SAME), prism.exit)? {
                ray.crossed.push((element, prism));
            }
        }
        let conducts = entrance.is_parallel && self.less(entrance.depth, self.conducting_depth(&ray))?;
        let side = if conducts { Side::Internal(entrance.face) } else { Side::Adiabatic };
        Ok(End { side, depth: entrance.depth, stack: ray.crossed })
    }

    /// Carries a ray through the elements that it touches. Returns whether there were any.
    fn cross_fabric(&self, ray: &mut Ray<'a>) -> Answer<bool> {
        let start = ray.depth;
        let mut farther = 0;
        for number in 0..ray.ahead.len() {
            let (element, prism) = ray.ahead[number];
            if !self.less(prism.entry, start + TOUCH)? {
                ray.ahead.swap(farther, number);
                farther += 1;
            } else if self.less(Linear::constant(SAME / 5.0), prism.exit)? {
                ray.crossed.push((element, prism));
                if self.less(ray.depth, prism.exit)? {
                    ray.depth = prism.exit;
                }
            }
        }
        let has_touched = farther < ray.ahead.len();
        ray.ahead.truncate(farther);
        Ok(has_touched)
    }

    fn across_air(&self, ray: &Ray) -> Answer<Across> {
        let depth = ray.depth;
        let is_bare = ray.crossed.is_empty();
        let joint = if is_bare { CLEARANCE } else { JOINT };
        if let Some(next) = self.next_within(&ray.ahead, depth + joint, depth + CLEARANCE)? {
            return Ok(Across::More(next));
        }

        let limit = depth - ray.air + (self.scene.settings.max_gap + SAME);
        let is_outdoors = self.is_outdoors(depth)?;
        let next = if !is_outdoors {
            self.next_within(&ray.ahead, limit, limit)?
        } else if is_bare {
            // The wall between two spaces may not have been drawn.
            self.next_within(&Stack::new(), depth, limit)?
        } else {
            None
        };
        if let Some(next) = next {
            return Ok(Across::More(next));
        }

        if is_bare && self.faces_next_storey()? {
            return Ok(Across::Nothing(Side::Adiabatic));
        }
        // A room with no floor may reach below its space.
        if !is_outdoors && !self.is_outdoors(limit)? {
            return Ok(Across::Nothing(Side::Adiabatic));
        }
        Ok(Across::Nothing(match self.outside(depth, &ray.crossed)? {
            // The weather lies behind the void, and not behind this boundary.
            Side::External if ray.is_behind_void => Side::Adiabatic,
            side => side,
        }))
    }

    /// Whether a floor or a ceiling has a space before it, as where the slab between them is in another trade's file.
    fn faces_next_storey(&self) -> Answer<bool> {
        let reach = Linear::constant(self.scene.settings.reach());
        Ok(self.basis.normal.z.abs() > 0.7 && self.next_within(&Stack::new(), Linear::constant(0.0), reach)?.is_some())
    }

    /// The nearest way into a space, up to a depth. Of two at the same depth, that into the smaller space.
    fn space_within(&self, depth: Linear) -> Answer<Option<Entrance>> {
        let mut nearest: Option<Entrance> = None;
        for prism in self.whole {
            let Content::Space { id, parallel } = prism.content else { continue };
            let earliest = if parallel && id.space != self.on.space { -OVERLAP } else { -SAME };
            if !self.less(prism.entry, depth)? || self.less(prism.entry, Linear::constant(earliest))? {
                continue;
            }
            if let Some(other) = nearest {
                let is_smaller = self.scene.volumes[id.space] < self.scene.volumes[other.face.space] - 1e-6;
                if !self.less(prism.entry, other.depth + if is_smaller { TOUCH } else { -TOUCH })? {
                    continue;
                }
            }
            nearest = Some(Entrance { face: id, is_parallel: parallel, depth: prism.entry });
        }
        Ok(nearest)
    }

    /// The depth of the next element or space, each up to its own limit.
    fn next_within(&self, ahead: &Stack, elements: Linear, spaces: Linear) -> Answer<Option<Linear>> {
        let mut next = self.space_within(spaces)?.map(|entrance| entrance.depth);
        for (_, prism) in ahead {
            if self.less(prism.entry, elements)?
                && next.map_or(Ok(true), |next| self.less(prism.entry, next + -SAME))?
            {
                next = Some(prism.entry);
            }
        }
        self.settle(next.unwrap_or(elements), |content| matches!(content, Content::Element(_)))?;
        self.settle(next.unwrap_or(spaces), |content| matches!(content, Content::Space { .. }))?;
        Ok(next)
    }
}
