//! The exact form: the boundaries themselves, cut into surfaces. A pair is cut once, and mirrored.

use ifc_bem_algorithms::{
    cbip::{Side, children, pairing::Mirror},
    exact::{self, Panel, SHORTEST, openings, weld::cleaned},
    geometry::{Region, V2, max_by, region},
    ids::{ProductId, SurfaceId},
    zone_model::{MOST_CORNERS, Placed, is_strip},
};
use rayon::prelude::*;

use super::{
    Condition, Figure, Needs, Opening, Surface,
    geometry::{Input, Layout},
};
use crate::{
    ifc::faceted::Faceted,
    rules::{build_ups::BuildUps, films::Films, glazing},
};

/// A 2b boundary is the end of a wall or the edge of a slab if the zone model would take it for one at this detail.
const EDGE_DETAIL: f64 = 0.3;

/// A boundary that is being cut.
#[derive(Clone, Copy)]
struct Cut {
    boundary: usize,
    /// Its partner, if that gets surfaces too.
    twin: Option<usize>,
    /// The product, if all that it crosses is a curtain wall, or a door or window in no opening.
    infill: Option<ProductId>,
    /// There is nothing between it and its twin.
    is_air: bool,
}

/// A surface before it has a number and constructions.
struct Piece {
    of: Cut,
    region: Region,
    /// The outline of its twin, in the frame of that.
    far: Option<Region>,
    /// The unfilled opening that it is.
    hole: Option<ProductId>,
    openings: Vec<Placed>,
}

/// A region of a boundary that is all of one kind.
struct Part {
    region: Region,
    /// The unfilled opening that it is.
    hole: Option<ProductId>,
}

struct Cutter<'a> {
    input: &'a Input<'a>,
    faceted: &'a Faceted,
    /// One for each boundary.
    panels: Vec<Panel>,
    needs: Needs,
}

/// Adds the surfaces of the spaces that are not in the zone model, each twin after its first side.
pub fn add_surfaces(input: &Input, builder: &mut BuildUps, needs: Needs, layout: &mut Layout) {
    let boundaries = input.boundaries;
    let panels = exact::panels(input.shells, boundaries, needs.reference);
    let cutter = Cutter { input, faceted: builder.faceted, panels, needs };
    let is_wanted = |number: usize| layout.zone_of[boundaries[number].on.space].is_none();
    let pieces_of = |number: usize| {
        let boundary = &boundaries[number];
        let twin = boundary.partner.filter(|&partner| is_wanted(partner) && !boundary.is_within_room());
        if boundary.parent.is_some() || !is_wanted(number) || twin.is_some_and(|twin| twin < number) {
            return Vec::new();
        }
        cutter.pieces(number, twin)
    };
    let pieces: Vec<Vec<Piece>> = (0..boundaries.len()).into_par_iter().map(pieces_of).collect();

    let start = layout.surfaces.next_idx();
    for mut piece in pieces.into_iter().flatten() {
        let far_side = piece.of.twin.zip(piece.far.take());
        let surface = cutter.surface(builder, piece);
        let first = layout.surfaces.push(surface);
        if let Some((twin, far)) = far_side {
            let other = cutter.mirrored(builder, &layout.surfaces[first], first, twin, &far);
            layout.surfaces[first].condition = Condition::Twin(layout.surfaces.push(other));
        }
    }
    for (id, surface) in layout.surfaces.iter_enumerated().skip(start.index()) {
        layout.surface_of[surface.boundary].get_or_insert(id);
    }
}

impl Cutter<'_> {
    fn pieces(&self, number: usize, twin: Option<usize>) -> Vec<Piece> {
        let boundary = &self.input.boundaries[number];
        let cut = Cut {
            boundary: number,
            twin,
            infill: glazing::infill(self.faceted, boundary),
            is_air: twin.is_some_and(|twin| boundary.is_virtual && self.input.boundaries[twin].is_virtual),
        };
        let mut solid = self.panels[number].regions.clone();
        let holes = self.take_holes(cut, &mut solid);
        let first_aperture = self.input.apertures.partition_point(|aperture| aperture.host < number);
        let apertures = self.input.apertures[first_aperture..].iter().take_while(|aperture| aperture.host == number);
        let outlines: Vec<Region> = apertures.map(|aperture| aperture.region.snapped(&solid, SHORTEST)).collect();
        let takes_openings = !cut.is_air && (twin.is_some() || boundary.side == Side::External);

        let mut pieces = Vec::new();
        let solid = solid.into_iter().map(|region| Part { region, hole: None });
        for Part { region, hole } in solid.chain(holes) {
            for region in self.plain_parts(cut, region, &outlines) {
                let far = twin.map(|twin| self.fitted(self.mirror(number, twin).region(&region), twin));
                let mut piece = Piece { of: cut, region, far, hole, openings: Vec::new() };
                if takes_openings && hole.is_none() && !outlines.is_empty() {
                    piece.openings = self.openings(&piece, &outlines, first_aperture);
                }
                pieces.push(piece);
            }
        }
        pieces
    }

    /// Cuts the unfilled openings to another zone out of the regions of a boundary.
    fn take_holes(&self, cut: Cut, solid: &mut Vec<Region>) -> Vec<Part> {
        let mut holes = Vec::new();
        if cut.twin.is_none() || cut.is_air {
            return holes;
        }
        for child in children(self.input.boundaries, cut.boundary).iter().filter(|child| child.is_virtual) {
            let outline = child.region.snapped(solid, SHORTEST);
            let parts: Vec<Region> = region::intersection(&[outline], solid).into_iter().flat_map(cleaned).collect();
            *solid = region::difference(solid, &parts).into_iter().flat_map(cleaned).collect();
            holes.extend(parts.into_iter().map(|region| Part { region, hole: child.product }));
        }
        holes
    }

    /// A region in parts with no holes and few corners, convex where the sun shines, and cut clear of the openings.
    fn plain_parts(&self, cut: Cut, region: Region, openings: &[Region]) -> Vec<Region> {
        let is_sunlit = self.input.boundaries[cut.boundary].side == Side::External;
        let parts = if region.rings.len() == 1 && !is_sunlit && region.outer().len() <= MOST_CORNERS {
            vec![region]
        } else {
            let avoid = if cut.infill.is_some() { &[] } else { openings };
            region.cut_convex(avoid, SHORTEST).into_iter().flat_map(cleaned).collect()
        };
        parts.into_iter().flat_map(|part| part.within_corners(MOST_CORNERS)).collect()
    }

    /// The outlines of the apertures from `first_aperture` on, fitted into a piece.
    fn openings(&self, piece: &Piece, outlines: &[Region], first_aperture: usize) -> Vec<Placed> {
        let Some(host) = self.on_both_sides(piece) else { return Vec::new() };
        let mut placed = Vec::new();
        for (aperture, parts) in (first_aperture..).zip(openings::fit(&host, outlines, self.needs.margin)) {
            placed.extend(parts.into_iter().map(|outline| Placed { aperture, outline }));
        }
        placed
    }

    /// The part of a piece that its twin has too.
    fn on_both_sides(&self, piece: &Piece) -> Option<Region> {
        if let (Some(twin), Some(far)) = (piece.of.twin, &piece.far) {
            let back = self.mirror(twin, piece.of.boundary).region(far);
            if !back.holds(&piece.region) {
                return max_by(region::intersection(&[back], std::slice::from_ref(&piece.region)), Region::area);
            }
        }
        Some(piece.region.clone())
    }

    fn mirror(&self, from: usize, to: usize) -> Mirror {
        Mirror { from: self.panels[from].basis, to: self.panels[to].basis }
    }

    /// A mirrored outline with its corners where welding left them in its own zone, if that keeps it a twin.
    fn fitted(&self, mirrored: Region, twin: usize) -> Region {
        let fitted = mirrored.snapped(&self.panels[twin].regions, 2.0 * SHORTEST);
        let corners = |region: &Region| region.rings.iter().map(Vec::len).collect::<Vec<_>>();
        let is_twin = fitted != mirrored
            && (fitted.area() - mirrored.area()).abs() <= self.needs.mismatch * mirrored.area()
            && matches!(&cleaned(fitted.clone())[..], [only] if corners(only) == corners(&mirrored));
        if is_twin { fitted } else { mirrored }
    }

    /// One that has a twin is adiabatic until that is added.
    fn surface(&self, builder: &mut BuildUps, piece: Piece) -> Surface {
        let cut = piece.of;
        let boundary = &self.input.boundaries[cut.boundary];
        let construction = match (cut.twin, cut.infill, boundary.side) {
            (Some(_), ..) if piece.hole.is_some() || cut.is_air => builder.library.air(),
            (None, _, Side::External) if boundary.is_virtual => builder.library.opening(),
            (None, _, Side::Earth) if boundary.is_virtual => builder.library.undrawn_slab(),
            (Some(_), Some(product), _) | (_, Some(product), Side::External) => builder.frame(product),
            _ => {
                let stack = builder.stack(boundary, cut.twin.is_none());
                builder.construction(stack)
            }
        };
        Surface {
            space: boundary.on.space,
            boundary: cut.boundary,
            product: piece.hole.or(boundary.product),
            figure: Figure::shared(self.panels[cut.boundary].basis, piece.region.outer()),
            condition: match boundary.side {
                Side::External => Condition::Outdoors,
                Side::Earth => Condition::Ground,
                Side::Internal(_) | Side::Adiabatic => Condition::Adiabatic,
            },
            construction,
            openings: piece.openings.into_iter().map(|placed| Opening::new(self.input, builder, placed)).collect(),
            films: Films::INDOORS,
            is_edge: cut.twin.is_none() && (boundary.is_within_room() || is_strip(boundary, EDGE_DETAIL)),
            in_envelope: false,
        }
    }

    /// The other side of the surface `first`: the region `far` of the boundary `twin`.
    fn mirrored(&self, builder: &mut BuildUps, first: &Surface, id: SurfaceId, twin: usize, far: &Region) -> Surface {
        let boundary = &self.input.boundaries[twin];
        let mirror = self.mirror(first.boundary, twin);
        let turned = |points: &[V2]| points.iter().rev().map(|point| mirror.point(*point)).collect::<Vec<V2>>();
        let is_air = builder.library.is_air(first.construction);
        Surface {
            space: boundary.on.space,
            boundary: twin,
            product: if is_air { first.product } else { boundary.product.or(first.product) },
            figure: Figure::shared(mirror.to, far.outer()),
            condition: Condition::Twin(id),
            construction: builder.library.reversed(first.construction),
            openings: first.openings.iter().map(|own| Opening { outline: turned(&own.outline), ..*own }).collect(),
            ..*first
        }
    }
}
