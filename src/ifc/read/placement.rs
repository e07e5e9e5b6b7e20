//! Where a product stands: in its parent, on a grid, or along a curve.

use ifc_bem_algorithms::geometry::{Frame, V3, min_by};

use super::{
    curve::reversed,
    reader::{Read, Reader, axes},
    track::{FINE, Station},
};
use crate::ifc::{
    limits,
    step::{Entity, Fault},
};

impl Reader<'_> {
    /// From a product's own coordinates to the project's.
    pub fn placement(&self, id: Option<u64>) -> Read<Frame> {
        let (mut frame, mut next) = (Frame::identity(), id);
        for _ in 0..limits::CHAIN {
            let Some(placement) = next.map(|id| self.get(id)).transpose()? else { return Ok(frame) };
            let (own, parent) = match placement.kind {
                "IFCLOCALPLACEMENT" => (self.position(&placement, 1)?, placement.optional(0)),
                "IFCGRIDPLACEMENT" => self.on_grid(&placement)?,
                "IFCLINEARPLACEMENT" => (self.on_curve(&placement)?, self.parent(&placement)),
                _ => return Err(placement.unsupported()),
            };
            (frame, next) = (own.then(&frame), parent);
        }
        Err(Fault::TooDeep(id.unwrap_or(0)))
    }

    /// Before IFC4X2 only a local placement began with its parent.
    fn parent(&self, placement: &Entity) -> Option<u64> {
        placement.optional(0).filter(|&id| self.file.kind_of(id).is_none_or(|kind| kind.ends_with("PLACEMENT")))
    }

    /// The frame within the grid, and the grid's placement.
    fn on_grid(&self, placement: &Entity) -> Read<(Frame, Option<u64>)> {
        let first = usize::from(placement.arguments.len() > 2);
        let location = self.follow(placement, first)?;
        let (origin, tangent) = self.crossing(&location)?;
        let x = match placement.optional(first + 1).map(|id| self.get(id)).transpose()? {
            None => tangent,
            Some(direction) if direction.kind == "IFCDIRECTION" => self.direction(direction.id)?,
            Some(other) => self.crossing(&other)?.0 - origin,
        };
        let (axis, mut parent) = (location.references(0).next(), self.parent(placement));
        for position in self.file.positions(|kind| kind == "IFCGRID") {
            let Ok(grid) = self.get(self.file.records[position].id) else { continue };
            if (7..10).flat_map(|index| grid.references(index)).any(|id| Some(id) == axis) {
                parent = grid.optional(5);
                break;
            }
        }
        Ok((Frame::from_axes(axes(V3::z(), x), origin), parent))
    }

    /// The point of an IfcVirtualGridIntersection, and the tangent of its first axis there.
    fn crossing(&self, intersection: &Entity) -> Read<(V3, V3)> {
        let offset =
            |i: usize| intersection.list(1).get(i).and_then(|by| by.number()).unwrap_or(0.0) * self.units.length;
        let invalid = || intersection.invalid(0, "two grid axes that cross");
        let edges = |i: usize| self.grid_axis(intersection.references(0).nth(i).ok_or_else(invalid)?, offset(i));
        let (first, second) = (edges(0)?, edges(1)?);
        self.spend(first.len().saturating_mul(second.len()) / 8)?;
        let meet = |[a, b]: &[Station; 2], [c, d]: &[Station; 2]| {
            let (u, v, apart) = ((b.point - a.point).xy(), (d.point - c.point).xy(), (c.point - a.point).xy());
            let (s, t) = (apart.perp(&v) / u.perp(&v), apart.perp(&u) / u.perp(&v));
            // Axes that stop short of one another are carried on.
            let beyond = |share: f64| (share - share.clamp(0.0, 1.0)).abs();
            (u.perp(&v).abs() > 1e-9 * u.norm() * v.norm()).then(|| {
                let point = (a.point.xy() + u * s).push(offset(2));
                (beyond(s) * u.norm() + beyond(t) * v.norm(), point, a.after.lerp(&b.before, s.clamp(0.0, 1.0)))
            })
        };
        let meetings = first.iter().flat_map(|one| second.iter().filter_map(move |other| meet(one, other)));
        min_by(meetings, |meeting| meeting.0).map(|(_, point, tangent)| (point, tangent)).ok_or_else(invalid)
    }

    /// The edges of a grid axis, moved to its left.
    fn grid_axis(&self, id: u64, mut offset: f64) -> Read<Vec<[Station; 2]>> {
        let axis = self.get(id)?;
        let (mut curve, is_backward) = (self.follow(&axis, 1)?, axis.is(2, "F"));
        // Parallel axes are often offsets of one another.
        while curve.kind == "IFCOFFSETCURVE2D" {
            self.count_instance()?;
            offset += curve.number(1)? * self.units.length * if is_backward { -1.0 } else { 1.0 };
            curve = self.follow(&curve, 0)?;
        }
        let stroke = self.stroke(curve.id)?;
        let track = self.track(&curve, &if is_backward { reversed(&stroke) } else { stroke }, |_| FINE)?;
        let moved = |end: Station, tangent: V3| Station { point: end.point + V3::z().cross(&tangent) * offset, ..end };
        Ok(track
            .stations
            .windows(2)
            .map(|ends| [moved(ends[0], ends[0].after), moved(ends[1], ends[1].before)])
            .collect())
    }

    fn on_curve(&self, placement: &Entity) -> Read<Frame> {
        // The plain position comes last in every schema, and holds for curves that are not read too.
        let count = placement.arguments.len();
        if count < 3 || placement.optional(count - 1).is_some() {
            return self.axis_placement(placement.reference(count.max(3) - 1)?);
        }
        let (curve, position) = match count {
            3 => {
                let position = self.follow(placement, 1)?;
                (self.follow(&self.follow(&position, 0)?, 4)?, position)
            }
            _ => (self.follow(placement, count - 4)?, self.follow(placement, count - 3)?),
        };
        let (distance, mut frame) = self.beside(&curve, &position)?;
        // The drafts give the lateral and the vertical axis apart.
        if let Some(turn) = placement.optional(count - 2).filter(|_| count > 3).map(|id| self.get(id)).transpose()? {
            let (y, z) = (self.direction_or(&turn, 0, V3::y())?, self.direction_or(&turn, 1, V3::z())?);
            frame = Frame::from_axes(axes(z, y.cross(&z)), frame.origin);
        }
        Ok(self.track(&curve, &self.stroke(curve.id)?, |_| FINE)?.at(distance).upright().then(&frame))
    }

    /// The distance along a curve of an IfcAxis2PlacementLinear, or of a draft's IfcDistanceExpression, and its
    /// frame within the one that the curve has there.
    pub fn beside(&self, curve: &Entity, position: &Entity) -> Read<(f64, Frame)> {
        let (expression, z, x) = match position.kind {
            "IFCAXIS2PLACEMENTLINEAR" => (
                self.follow(position, 0)?,
                self.direction_or(position, 1, V3::z())?,
                self.direction_or(position, 2, V3::x())?,
            ),
            _ => (position.clone(), V3::z(), V3::x()),
        };
        if !expression.kind.ends_with("DISTANCEEXPRESSION") {
            return Err(expression.unsupported());
        }
        let offset = V3::from([3, 1, 2].map(|index| expression.number(index).unwrap_or(0.0) * self.units.length));
        let distance = self.distance(curve, &expression)?;
        if offset.amax().max(distance.abs()) > limits::COORDINATE {
            return Err(expression.invalid(0, "a distance with offsets within the limit"));
        }
        Ok((distance, Frame::from_axes(axes(z, x), offset)))
    }
}
