//! Doors and windows keep their area, direction and height, and slide or stretch to fit the face that they land on.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Aperture, Label, NARROWEST, OUTSIDE, Placed, SMALLEST,
    physics::{Exposure, Physics, Source},
    sheet::Sheet,
};
use crate::{
    cbip::{Boundary, Side},
    geometry::{Basis, Linear, Region, V2, V3, max_by, min_by, region, ring},
    ids::ProductId,
};

/// What is left between an opening and the edge of its face, or another opening.
const MARGIN: f64 = 0.004;
/// A face with a smaller share of an opening leaves it to the others, unless that is a real area in square metres.
const LEAST_SHARE: f64 = 0.3;
const REAL_AREA: f64 = 0.4;
/// From this share of a face on, pieces of glass have no room to slide.
const NEARLY_FULL: f64 = 0.9;
/// Each round makes up a part of what is lacking, and never too much.
const REFITS: usize = 3;

/// A convex outline on a face, and the area that it should have.
#[derive(Clone)]
struct Request {
    face: usize,
    aperture: usize,
    outline: Vec<V2>,
    area: f64,
}

/// What lies of a door or window on one face.
struct Share {
    face: usize,
    region: Region,
    /// The true area that this stands for.
    area: f64,
}

/// The convex part of a face that an opening goes into.
struct Home {
    part: usize,
    walls: Vec<Linear>,
}

/// For each face, its openings as triangles and rectangles.
pub fn place(physics: &Physics, sheets: &[Sheet<Source>], of_zone: &[Vec<usize>]) -> Vec<Vec<Placed>> {
    let apertures = physics.apertures;
    let zones = |i: usize| {
        let host = &physics.input.boundaries[apertures[i].host];
        [physics.zone_of[host.on.space], physics.beyond(host)]
    };
    let side = |aperture: &Aperture| physics.input.boundaries[aperture.host].side;
    let inner: FxHashSet<ProductId> =
        apertures.iter().filter(|own| matches!(side(own), Side::Internal(_))).map(|own| own.product).collect();
    // What an inner door has before a slab or the end of a wall must not land in the envelope.
    let is_buried = |aperture: &Aperture| side(aperture) == Side::Adiabatic && inner.contains(&aperture.product);
    let is_on_a_face =
        |&i: &usize| !is_buried(&apertures[i]) && matches!(zones(i), [own, beyond] if own != OUTSIDE && own != beyond);
    // The parts of one window, on several facets or boundaries, are placed together.
    let key = |&i: &usize| (zones(i), apertures[i].product, apertures[i].is_glass);
    let mut order: Vec<usize> = (0..apertures.len()).filter(is_on_a_face).collect();
    order.sort_by_key(key);
    let groups = order.par_chunk_by(|a, b| key(a) == key(b));
    let found: Vec<_> = groups.flat_map_iter(|group| requests(physics, sheets, of_zone, group)).collect();
    let mut by_face: Vec<Vec<Request>> = sheets.iter().map(|_| Vec::new()).collect();
    for request in found {
        by_face[request.face].push(request);
    }
    let fitted = |(sheet, requests): (&Sheet<Source>, &Vec<Request>)| fit(&sheet.region, requests.clone());
    let mut placed: Vec<Vec<Placed>> = sheets.par_iter().zip(&by_face).map(fitted).collect();
    // What a face cannot take of a large window goes to its other faces.
    let wanted = areas_on_several_faces(&by_face);
    for _ in 0..REFITS {
        let factors = shortfalls(&wanted, &placed);
        if factors.is_empty() {
            break;
        }
        by_face.par_iter_mut().zip(&mut placed).enumerate().for_each(|(face, (requests, placed))| {
            if enlarge(requests, &factors) {
                *placed = fit(&sheets[face].region, requests.clone());
            }
        });
    }
    placed
}

/// Scales each request by its aperture's factor. Returns whether any had one.
fn enlarge(requests: &mut [Request], factors: &FxHashMap<usize, f64>) -> bool {
    let mut has_grown = false;
    for request in requests {
        if let Some(factor) = factors.get(&request.aperture) {
            request.area *= factor;
            has_grown = true;
        }
    }
    has_grown
}

/// The whole area of each aperture that is shared out among several faces.
fn areas_on_several_faces(by_face: &[Vec<Request>]) -> FxHashMap<usize, f64> {
    let mut requests: Vec<&Request> = by_face.iter().flatten().collect();
    requests.sort_by_key(|request| request.aperture);
    let apertures = requests.chunk_by(|a, b| a.aperture == b.aperture);
    let shared = apertures.filter(|same| same.iter().any(|request| request.face != same[0].face));
    shared.map(|same| (same[0].aperture, same.iter().map(|request| request.area).sum())).collect()
}

/// For each aperture that came out too small, the factor that it lacks.
fn shortfalls(wanted: &FxHashMap<usize, f64>, placed: &[Vec<Placed>]) -> FxHashMap<usize, f64> {
    let mut found = FxHashMap::<usize, f64>::default();
    for piece in placed.iter().flatten().filter(|piece| wanted.contains_key(&piece.aperture)) {
        *found.entry(piece.aperture).or_default() += ring::area(&piece.outline);
    }
    let factors = found.into_iter().map(|(aperture, area)| (aperture, wanted[&aperture] / area));
    factors.filter(|&(_, factor)| factor > 1.005).collect()
}

/// Shares the parts of one door or window out among the faces.
fn requests(physics: &Physics, sheets: &[Sheet<Source>], of_zone: &[Vec<usize>], group: &[usize]) -> Vec<Request> {
    let first = &physics.input.boundaries[physics.apertures[group[0]].host];
    let own = physics.zone_of[first.on.space];
    let beyond = physics.beyond(first);
    let between = |own: Label| {
        let takes = |&face: &usize| {
            let sheet = &sheets[face];
            sheet.labels == [own.min(beyond), own.max(beyond)]
                && matches!(sheet.data.exposure, Exposure::Zone | Exposure::Outdoors)
        };
        let faces = of_zone[own as usize].iter().copied().filter(takes).collect();
        Targets { physics, sheets, faces, outward: if own < beyond { 1.0 } else { -1.0 } }
    };
    let mut targets = between(own);
    // A skylight whose well was too small to keep goes into the roof over the ceiling, and not into a wall.
    let is_skylight = beyond == OUTSIDE && first.basis.normal.z > 0.5;
    if is_skylight
        && !targets.faces.iter().any(|&face| targets.cosine(face, first) > 0.5)
        && let Some(above) =
            zone_above(sheets, of_zone, own, first.basis.lift(physics.apertures[group[0]].region.centre()))
    {
        targets = between(above);
    }
    let mut shares: Vec<Share> = group.iter().flat_map(|&i| targets.shares(&physics.apertures[i])).collect();
    shares.sort_by_key(|share| share.face);
    let mut requests = Vec::new();
    for same in shares.chunk_by(|a, b| a.face == b.face) {
        let regions: Vec<Region> = same.iter().map(|share| share.region.clone()).collect();
        let outlines = convex_outlines(&regions);
        let wanted: f64 = same.iter().map(|share| share.area).sum();
        let scale = wanted / outlines.iter().map(|outline| ring::area(outline)).sum::<f64>();
        for outline in outlines {
            requests.push(Request {
                face: same[0].face,
                aperture: group[0],
                area: scale * ring::area(&outline),
                outline,
            });
        }
    }
    requests
}

/// The zone beyond the nearest ceiling of another, over a point.
fn zone_above(sheets: &[Sheet<Source>], of_zone: &[Vec<usize>], zone: Label, point: V3) -> Option<Label> {
    let ceilings = of_zone[zone as usize].iter().filter_map(|&face| {
        let Sheet { basis, region, labels: [behind, ahead], .. } = &sheets[face];
        let (other, rise) = if *behind == zone { (*ahead, basis.normal.z) } else { (*behind, -basis.normal.z) };
        let distance = (basis.lift(nearest_in(region, basis.flat(point))) - point).norm();
        (other != OUTSIDE && rise > 0.5).then_some((other, distance))
    });
    min_by(ceilings, |&(_, distance)| distance).map(|(other, _)| other)
}

/// The faces between two labels that can take an opening.
struct Targets<'a> {
    physics: &'a Physics<'a>,
    sheets: &'a [Sheet<Source>],
    faces: Vec<usize>,
    /// The sign that makes their normals leave the opening's zone.
    outward: f64,
}

impl Targets<'_> {
    fn cosine(&self, face: usize, host: &Boundary) -> f64 {
        (self.sheets[face].basis.normal * self.outward).dot(&host.basis.normal)
    }

    fn projected(&self, face: usize, host: &Boundary, region: &Region) -> Region {
        region.map(|point| self.sheets[face].basis.flat(host.basis.lift(point)))
    }

    /// What a region of a boundary covers of the faces that lie where that did.
    fn overlaps(&self, host: &Boundary, region: &Region) -> Vec<Share> {
        let mut parts = Vec::new();
        for &face in &self.faces {
            let Sheet { basis, region: outline, .. } = &self.sheets[face];
            let is_near =
                self.cosine(face, host) > 0.9 && self.physics.distance(host, &basis.plane()) < self.physics.reach();
            if !is_near {
                continue;
            }
            let whole = self.projected(face, host, region);
            if !outline.may_meet(&whole) {
                continue;
            }
            let share = |region: Region| Share { face, area: region.area(), region };
            if outline.holds(&whole) {
                parts.push(share(whole));
            } else {
                let common = region::intersection(&[whole], std::slice::from_ref(outline));
                parts.extend(common.iter().filter_map(|part| part.simplified(1e-3)).map(share));
            }
        }
        parts
    }

    /// An aperture in parts, if it lies well on several faces; else whole, on the best one.
    fn shares(&self, aperture: &Aperture) -> Vec<Share> {
        let host = &self.physics.input.boundaries[aperture.host];
        let area = aperture.region.area();
        let mut parts = self.overlaps(host, &aperture.region);
        let largest = max_by(&parts, |part| part.area).map(|part| part.face);
        parts.retain(|part| part.area > (LEAST_SHARE * area).min(REAL_AREA) && part.region.mean_width() > NARROWEST);
        if parts.len() > 1 || parts.first().is_some_and(|part| part.area < 0.5 * area && area > 4.0) {
            let sum: f64 = parts.iter().map(|part| part.area).sum();
            return parts.into_iter().map(|part| Share { area: part.area / sum * area, ..part }).collect();
        }
        let middle = host.basis.lift(aperture.region.centre());
        let remoteness = |&face: &usize| {
            let Sheet { basis, region, .. } = &self.sheets[face];
            let distance = (basis.lift(nearest_in(region, basis.flat(middle))) - middle).norm();
            let lack_of_room = if region.area() < area { 2.0 * (1.0 - region.area() / area) } else { 0.0 };
            distance + 6.0 * (1.0 - self.cosine(face, host)) + lack_of_room
        };
        let covered = parts.first().map(|part| part.face).or(largest);
        let Some(face) = covered.or_else(|| min_by(self.faces.iter().copied(), remoteness)) else { return Vec::new() };
        // On a face that looks another way it is drawn as it was, about the nearest point.
        let region = if self.cosine(face, host) > 0.7 {
            self.projected(face, host, &aperture.region)
        } else {
            carried(&aperture.region, &self.sheets[face].basis, middle)
        };
        vec![Share { face, region, area }]
    }
}

fn carried(region: &Region, onto: &Basis, middle: V3) -> Region {
    let shift = onto.flat(middle) - ring::mean(region.outer());
    region.map(|point| point + shift)
}

fn nearest_in(region: &Region, point: V2) -> V2 {
    if region.contains(point) {
        return point;
    }
    let feet = ring::edges(region.outer()).map(|(a, b)| ring::nearest_on(a, b, point));
    min_by(feet, |foot| (foot - point).norm()).unwrap_or(point)
}

/// The parts of an opening as few convex outlines: one rectangle, if that is about what they are.
fn convex_outlines(regions: &[Region]) -> Vec<Vec<V2>> {
    let area = region::area(regions);
    let all = regions.iter().flat_map(|region| region.outer()).copied();
    let hull = ring::simplify(&ring::hull(all.collect()), 0.005);
    if hull.is_empty() {
        return Vec::new();
    }
    let about = |along: V2| {
        let across = V2::new(-along.y, along.x);
        let turned: Vec<V2> = hull.iter().map(|point| V2::new(point.dot(&along), point.dot(&across))).collect();
        ring::rectangle_about(&turned, 0.0).iter().map(|p| along * p.x + across * p.y).collect::<Vec<V2>>()
    };
    let (_, along) = ring::caliper(&hull);
    let [upright, turned] = [V2::x(), along].map(about);
    let rectangle = if ring::area(&turned) < 0.9 * ring::area(&upright) { turned } else { upright };
    let filled = area / ring::area(&rectangle);
    let is_small = area < 6.0;
    if filled > 0.97 || filled > 0.7 && is_small {
        let middle = ring::mean(&rectangle);
        return vec![rectangle.iter().map(|corner| middle.lerp(corner, filled.sqrt().min(1.0))).collect()];
    }
    if area > 0.95 * ring::area(&hull) {
        return vec![hull];
    }
    // Closes the joints between the parts.
    let whole = region::offset(regions, 0.02).into_iter().filter_map(|region| region.simplified(0.03));
    let parts = whole.flat_map(|region| region.cut_convex(&[], 0.1)).flat_map(|part| part.rings);
    parts.filter(|part| width(part) > 0.08).collect()
}

fn width(outline: &[V2]) -> f64 {
    let (width, _) = ring::caliper(outline);
    width
}

/// The line that parts two convex outlines best, halfway between them and positive on the side of the first.
fn parting(first: &[V2], second: &[V2]) -> Option<Linear> {
    let lines = ring::lines(first).chain(ring::lines(second).map(|line| -line));
    let gaps = lines.map(|line| {
        let (own, _) = line.range(first);
        let (_, other) = line.range(second);
        (line, own, other)
    });
    max_by(gaps, |(_, own, other)| ((own - other) * 1e5).round()).map(|(line, own, other)| line + -(own + other) / 2.0)
}

/// Glass in many pieces that nearly fills a face goes in as the face's own convex parts. Piece by piece, the corners
/// that hang over would be lost.
fn wholly_glazed(face: &Region, requests: &[Request]) -> Option<Vec<Placed>> {
    let aperture = requests.first()?.aperture;
    let share = requests.iter().map(|request| request.area).sum::<f64>() / face.area();
    if share < NEARLY_FULL || requests.len() < 2 || requests.iter().any(|request| request.aperture != aperture) {
        return None;
    }
    let mut placed = Vec::new();
    for part in face.cut_convex(&[], NARROWEST) {
        let limits: Vec<Linear> = ring::lines(part.outer()).map(|wall| wall + -MARGIN).collect();
        let outline = stretched(part.outer(), share.min(1.0) * part.area(), &limits);
        placed.extend(pieces(outline).into_iter().map(|outline| Placed { aperture, outline }));
    }
    Some(placed)
}

fn fit(face: &Region, mut requests: Vec<Request>) -> Vec<Placed> {
    if requests.is_empty() {
        return Vec::new();
    }
    if let Some(placed) = wholly_glazed(face, &requests) {
        return placed;
    }
    let avoid = || requests.iter().map(|request| Region::from(request.outline.clone())).collect::<Vec<_>>();
    let parts = if face.is_convex() { vec![face.clone()] } else { face.cut_convex(&avoid(), NARROWEST) };
    // Each goes into a convex part of the face first, so that the lines between them are drawn where they will be.
    let mut homes = Vec::new();
    for request in &mut requests {
        let middle = ring::mean(&request.outline);
        let claim = |&i: &usize| {
            ring::area(&ring::overlap(&request.outline, parts[i].outer())) + 1e-3 * parts[i].area().min(request.area)
                - 1e-3 * (nearest_in(&parts[i], middle) - middle).norm()
        };
        let home = max_by(0..parts.len(), claim).unwrap_or(0);
        let walls: Vec<Linear> = parts.get(home).map_or(Vec::new(), |part| ring::lines(part.outer()).collect());
        if ring::area(&ring::overlap(&request.outline, parts.get(home).map_or(&[], Region::outer))) < 0.5 * request.area
        {
            request.outline = slid(request.outline.clone(), &walls);
        }
        homes.push(Home { part: home, walls });
    }
    let mut limits: Vec<Vec<Linear>> =
        homes.iter().map(|home| home.walls.iter().map(|w| *w + -MARGIN).collect()).collect();
    for (i, j) in (0..requests.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        if homes[i].part == homes[j].part
            && let Some(line) = parting(&requests[j].outline, &requests[i].outline)
        {
            limits[j].push(line + -MARGIN / 2.0);
            limits[i].push(-line + -MARGIN / 2.0);
        }
    }
    // What one cannot take goes to the next part of the same opening.
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_key(|&i| (requests[i].aperture, (requests[i].area * 1e6) as i64));
    let mut placed = Vec::new();
    for same in order.chunk_by(|&a, &b| requests[a].aperture == requests[b].aperture) {
        let mut owed = 0.0;
        for &i in same {
            let request = &requests[i];
            let wanted = request.area + owed;
            let pieces = pieces(stretched(&request.outline, wanted, &limits[i]));
            owed = wanted - pieces.iter().map(|piece| ring::area(piece)).sum::<f64>();
            placed.extend(pieces.into_iter().map(|outline| Placed { aperture: request.aperture, outline }));
        }
    }
    placed
}

/// The outline moved to within some lines, or as near as it gets.
fn slid(mut outline: Vec<V2>, limits: &[Linear]) -> Vec<V2> {
    for _ in 0..12 {
        let pushes = limits.iter().map(|limit| {
            let (lowest, _) = limit.range(&outline);
            limit.slope * (-lowest).max(0.0)
        });
        let pushes: Vec<V2> = pushes.filter(|push| push.norm() > 1e-9).collect();
        // Pushes from opposite sides cancel, which leaves an outline that is too wide in the middle.
        let shift = ring::mean(&pushes);
        if pushes.is_empty() {
            break;
        }
        outline.iter_mut().for_each(|point| *point += shift);
    }
    outline
}

/// An outline of the wanted area within some lines: moved, and where that is not enough, clipped and grown elsewhere.
fn stretched(outline: &[V2], wanted: f64, limits: &[Linear]) -> Vec<V2> {
    let scaled = |outline: &[V2], factor: f64| -> Vec<V2> {
        let middle = ring::mean(outline);
        outline.iter().map(|point| middle.lerp(point, factor)).collect()
    };
    let outline = slid(scaled(outline, (wanted / ring::area(outline)).sqrt()), limits);
    let clipped = |factor: f64| {
        let mut rest = scaled(&outline, factor).into();
        ring::trim(&mut rest, limits.iter().copied());
        rest.into_vec()
    };
    if ring::area(&clipped(1.0)) > wanted - 1e-6 {
        return clipped(1.0);
    }
    let (mut low, mut high) = (1.0, 6.0);
    for _ in 0..24 {
        let middle = (low + high) / 2.0;
        if ring::area(&clipped(middle)) < wanted {
            low = middle;
        } else {
            high = middle;
        }
    }
    clipped(high)
}

/// A convex outline as EnergyPlus takes it without changing it: a rectangle, or else triangles.
fn pieces(outline: Vec<V2>) -> Vec<Vec<V2>> {
    let mut points = ring::simplify(&outline, NARROWEST / 2.0);
    let is_square = |(a, b, c): (V2, V2, V2)| (a - b).normalize().dot(&(c - b).normalize()).abs() < 0.01;
    let is_sound = |piece: &Vec<V2>| ring::area(piece) > SMALLEST && width(piece) > NARROWEST;
    let mut pieces = Vec::new();
    if !(points.len() == 4 && ring::corners(&points).all(is_square)) {
        while points.len() > 3 {
            let ears = ring::corners(&points).map(|(a, b, c)| vec![a, b, c]).enumerate();
            let Some((i, ear)) = max_by(ears, |(_, ear)| (width(ear) * 1e4).round()) else { break };
            points.remove(i);
            pieces.push(ear);
        }
    }
    pieces.push(points);
    pieces.retain(is_sound);
    pieces
}
