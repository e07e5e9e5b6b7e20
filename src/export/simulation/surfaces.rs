//! Cuts boundaries into surfaces. A pair is cut once, and mirrored.

use ifc_bem_algorithms::{
    cbip::{Boundary, Side, pairing::Mirror},
    geometry::{Basis, Region, V2, max_by, region},
    simplify::{self, Panel, SHORTEST, openings, weld::cleaned},
};
use rayon::prelude::*;

use super::{
    Condition, Filling, Needs, Opening, Surface,
    constructions::{Builder, is_opaque},
};
use crate::{Finding, drawing::children, pipeline::Analysis};

/// What simplifying cost, in square metres.
#[derive(Default)]
pub struct Changed {
    pub surfaces: f64,
    pub openings: f64,
    pub warnings: Vec<Finding>,
}

/// A surface before it has a number and constructions.
struct Piece {
    region: Region,
    /// The outline of its twin, in the frame of that.
    far: Option<Region>,
    /// The unfilled opening that it is.
    hole: Option<usize>,
    openings: Vec<(usize, Filling, Vec<V2>)>,
}

struct Cut {
    boundary: usize,
    twin: Option<usize>,
    /// The product, if all that it crosses is a curtain wall, or a door or window in no opening.
    infill: Option<usize>,
    pieces: Vec<Piece>,
    /// The area that its doors and windows had.
    wanted: f64,
}

pub fn surfaces(boundaries: &[Boundary], builder: &mut Builder, needs: Needs) -> (Vec<Surface>, Changed) {
    let analysis = builder.analysis;
    let shells: Vec<_> = analysis.spaces.iter().map(|space| &space.shell).collect();
    let panels = simplify::panels(&shells, boundaries, needs.reference);
    let twin = |i: usize| boundaries[i].partner.filter(|&j| boundaries[j].on.space != boundaries[i].on.space);
    let is_first = |&i: &usize| boundaries[i].parent.is_none() && twin(i).is_none_or(|j| i < j);
    let cuts: Vec<Cut> = (0..boundaries.len())
        .into_par_iter()
        .filter(is_first)
        .map(|i| cut(builder, boundaries, i, twin(i), &panels, needs))
        .collect();
    let (mut surfaces, mut changed) = (Vec::new(), Changed::default());
    for cut in cuts {
        let (boundary, sides) = (&boundaries[cut.boundary], 1.0 + f64::from(cut.twin.is_some()));
        let area: f64 = cut.pieces.iter().map(|piece| piece.region.area()).sum();
        let opened = cut.pieces.iter().flat_map(|piece| &piece.openings).map(|o| Region::from(o.2.clone()).area());
        let lost = cut.wanted - opened.sum::<f64>();
        changed.surfaces += sides * (area - boundary.region.area()).abs();
        changed.openings += sides * lost.abs();
        changed.warnings.extend(
            (lost > 0.1 && lost > 0.5 * cut.wanted).then(|| lost_opening(analysis, boundaries, cut.boundary, lost)),
        );
        let holes =
            children(boundaries, cut.boundary).iter().filter(|child| child.is_virtual && child.side == Side::External);
        changed.warnings.extend(holes.filter(|hole| hole.region.area() > 0.1).map(|hole| open_hole(analysis, hole)));
        for mut piece in cut.pieces {
            let far = cut.twin.zip(piece.far.take());
            let mut surface = surface(builder, boundaries, cut.boundary, cut.twin, cut.infill, piece);
            surface.basis = panels[cut.boundary].basis;
            let other = far.map(|(j, far)| {
                mirrored(builder, &surface, (j, &boundaries[j]), (panels[j].basis, far), surfaces.len())
            });
            if other.is_some() {
                surface.condition = Condition::Twin(surfaces.len() + 1);
            }
            surfaces.extend(std::iter::once(surface).chain(other));
        }
    }
    (in_order(surfaces), changed)
}

fn lost_opening(analysis: &Analysis, boundaries: &[Boundary], number: usize, area: f64) -> Finding {
    let (boundary, items) = (&boundaries[number], &analysis.design.items);
    let message = format!(
        "{area:.2} m2 of door or window has earth, solid fabric or a slanting face behind it, and is exported as wall"
    );
    let finding = Finding::warning("lost-opening", message, "check the ground level, and what lies behind the opening");
    let products = children(boundaries, number).iter().chain([boundary]).filter_map(|boundary| boundary.product);
    let place = boundary.basis.lift(boundary.region.centre()) + analysis.design.origin;
    finding.about(products.map(|product| &items[product].global_id)).at(place).sized(area, "m2")
}

fn open_hole(analysis: &Analysis, hole: &Boundary) -> Finding {
    let (area, space) = (hole.region.area(), &analysis.spaces[hole.on.space]);
    let message = format!(
        "space \"{}\" has an unfilled opening of {area:.2} m2 to the outside, exported as a thin panel",
        space.title()
    );
    let finding = Finding::warning("open-space", message, "put a door or window in the opening");
    let ids =
        hole.product.map(|product| &analysis.design.items[product].global_id).into_iter().chain([&space.global_id]);
    finding.about(ids).at(hole.basis.lift(hole.region.centre()) + analysis.design.origin).sized(area, "m2")
}

/// A convex region in halves, until none has too many corners.
pub fn within_corners(region: Region, most: usize) -> Vec<Region> {
    let points = region.outer();
    if points.len() <= most {
        return vec![region];
    }
    let middle = points.len() / 2;
    let halves = [points[..=middle].to_vec(), [&points[middle..], &points[..1]].concat()];
    halves.into_iter().flat_map(|half| within_corners(half.into(), most)).collect()
}

fn cut(
    builder: &Builder,
    boundaries: &[Boundary],
    number: usize,
    twin: Option<usize>,
    panels: &[Panel],
    needs: Needs,
) -> Cut {
    let (analysis, panel, boundary) = (builder.analysis, &panels[number], &boundaries[number]);
    let filling = |product: usize| match analysis.design.items[product].is_door() {
        true => Filling::Door,
        false => Filling::Window,
    };
    let infill = analysis.infill(boundary).filter(|&product| !is_opaque(analysis, builder.given, product));
    let is_air = twin.is_some_and(|j| boundary.is_virtual && boundaries[j].is_virtual);
    let (mut solid, mut holes) = (panel.regions.clone(), Vec::new());
    let (mut fillers, mut outlines, mut wanted) = (Vec::new(), Vec::new(), 0.0);
    for child in children(boundaries, number).iter().filter(|_| !is_air) {
        let (Some(product), outline) = (child.product, child.region.snapped(&solid, SHORTEST)) else { continue };
        if child.is_virtual && twin.is_some() {
            let hole: Vec<Region> = region::intersection(&[outline], &solid).into_iter().flat_map(cleaned).collect();
            solid = region::difference(&solid, &hole).into_iter().flat_map(cleaned).collect();
            holes.extend(hole.into_iter().map(|region| (region, Some(product))));
        } else if !child.is_virtual || boundary.side == Side::External {
            fillers.push((product, if child.is_virtual { Filling::None } else { filling(product) }));
            outlines.push(outline);
            wanted += child.region.area();
        }
    }
    let takes_openings = twin.is_some() || boundary.side == Side::External;
    if let Some(product) = infill.filter(|_| takes_openings || boundary.side == Side::Earth) {
        let framed: Vec<Region> = outlines.iter().map(|outline| outline.offset(SHORTEST)).collect();
        let glazed = if framed.is_empty() { solid.clone() } else { region::difference(&solid, &framed) };
        wanted += region::area(&glazed);
        fillers.extend(glazed.iter().map(|_| (product, filling(product))));
        outlines.extend(glazed);
    }
    let mut pieces = Vec::new();
    for (region, hole) in solid.into_iter().map(|region| (region, None)).chain(holes) {
        let is_whole = (needs.takes_holes || region.rings.len() == 1)
            && !(needs.convex_outdoors && boundary.side == Side::External)
            && region.outer().len() <= needs.most_corners;
        let parts = match is_whole {
            true => vec![region],
            false => region
                .cut_convex(if infill.is_some() { &[] } else { &outlines }, SHORTEST)
                .into_iter()
                .flat_map(cleaned)
                .collect(),
        };
        for region in parts.into_iter().flat_map(|part| within_corners(part, needs.most_corners)) {
            let mirror = twin.map(|j| Mirror { from: panel.basis, to: panels[j].basis });
            let far = mirror.zip(twin).map(|(mirror, j)| fitted(mirror.region(&region), &panels[j], needs));
            // An opening must lie within both sides.
            let back = mirror.zip(far.as_ref()).map(|(mirror, far)| mirror.back().region(far));
            let host = || match back {
                Some(back) if !back.holds(&region) => {
                    max_by(region::intersection(&[back], std::slice::from_ref(&region)), Region::area)
                }
                _ => Some(region.clone()),
            };
            let fitted = match (takes_openings && hole.is_none() && !outlines.is_empty()).then(host).flatten() {
                Some(host) => openings::fit(&host, &outlines, needs.margin),
                None => Vec::new(),
            };
            let each =
                |(rings, &(product, filling)): (Vec<Vec<V2>>, _)| rings.into_iter().map(move |r| (product, filling, r));
            pieces.push(Piece {
                region,
                far,
                hole,
                openings: fitted.into_iter().zip(&fillers).flat_map(each).collect(),
            });
        }
    }
    Cut { boundary: number, twin, infill, pieces, wanted }
}

fn surface(
    builder: &mut Builder,
    boundaries: &[Boundary],
    number: usize,
    twin: Option<usize>,
    infill: Option<usize>,
    piece: Piece,
) -> Surface {
    let boundary = &boundaries[number];
    let construction = match (twin, infill, boundary.side) {
        (Some(j), ..) if piece.hole.is_some() || boundary.is_virtual && boundaries[j].is_virtual => {
            builder.library.air()
        }
        (None, _, Side::External | Side::Earth) if boundary.is_virtual => builder.library.opening(),
        (Some(_), Some(product), _) | (_, Some(product), Side::External) => builder.panel("Frame", product),
        _ => builder.of(boundary, twin.is_none()),
    };
    let opening = |(product, filling, outline)| {
        let construction = match filling {
            Filling::Window => builder.glazing(product),
            Filling::Door => builder.panel("Door", product),
            Filling::None => builder.library.opening(),
        };
        Opening { product, filling, outline, construction }
    };
    Surface {
        zone: boundary.on.space,
        boundary: number,
        product: piece.hole.or(boundary.product),
        basis: boundary.basis,
        region: piece.region,
        condition: match boundary.side {
            Side::External => Condition::Outdoors,
            Side::Earth => Condition::Ground,
            Side::Internal(_) | Side::Adiabatic => Condition::Adiabatic,
        },
        construction,
        openings: piece.openings.into_iter().map(opening).collect(),
    }
}

/// A mirrored outline with its corners where welding left them in its own zone, if that keeps it a twin.
fn fitted(mirrored: Region, panel: &Panel, needs: Needs) -> Region {
    let fitted = mirrored.snapped(&panel.regions, 2.0 * SHORTEST);
    let corners = |region: &Region| region.rings.iter().map(Vec::len).collect::<Vec<_>>();
    let is_twin = fitted != mirrored
        && (fitted.area() - mirrored.area()).abs() <= needs.mismatch * mirrored.area()
        && matches!(&cleaned(fitted.clone())[..], [only] if corners(only) == corners(&mirrored));
    if is_twin { fitted } else { mirrored }
}

/// The twin of the surface of that number.
fn mirrored(
    builder: &mut Builder,
    first: &Surface,
    (number, boundary): (usize, &Boundary),
    (basis, region): (Basis, Region),
    twin: usize,
) -> Surface {
    let mirror = Mirror { from: first.basis, to: basis };
    let outline = |points: &[V2]| points.iter().rev().map(|point| mirror.point(*point)).collect::<Vec<V2>>();
    let openings: Vec<Opening> =
        first.openings.iter().map(|o| Opening { outline: outline(&o.outline), ..o.clone() }).collect();
    let is_hole = first.product != boundary.product
        && builder.library.constructions[first.construction] == super::Construction::Air;
    Surface {
        zone: boundary.on.space,
        boundary: number,
        product: if is_hole { first.product } else { boundary.product.or(first.product) },
        basis,
        region,
        condition: Condition::Twin(twin),
        construction: builder.library.reversed(first.construction),
        openings,
    }
}

fn in_order(surfaces: Vec<Surface>) -> Vec<Surface> {
    let mut numbered: Vec<(usize, Surface)> = surfaces.into_iter().enumerate().collect();
    numbered.sort_by_cached_key(|(_, surface)| surface.boundary);
    let mut places = vec![0; numbered.len()];
    numbered.iter().enumerate().for_each(|(place, (old, _))| places[*old] = place);
    let renumber = |(_, surface): (usize, Surface)| match surface.condition {
        Condition::Twin(twin) => Surface { condition: Condition::Twin(places[twin]), ..surface },
        _ => surface,
    };
    numbered.into_iter().map(renumber).collect()
}
