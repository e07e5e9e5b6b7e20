//! The lines where heat bridges lie.
//!
//! The outer surfaces of all rooms make a closed skin, so each of their edges runs beside another. Each such seam is
//! looked at once, and [`kinds`] tells from its two surfaces and the fabric whether it is a junction, and which. The
//! edges of doors and windows are junctions where no other door or window lies beside them.

mod junction;
mod kinds;
mod lines;

use ifc_bem_algorithms::{
    cbip::Boundary,
    geometry::{Matrix, V3, ring},
    ids::SurfaceId,
    zone_model::Aperture,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Condition, EnergyModel, Geometry, Places, Room, Surfaces, cache::once};
use crate::{
    rules::{glazing::Filling, library::Library},
    stages::boundaries::Bounded,
    timing::timed,
};
pub use junction::{Junction, Kind};
use kinds::Balconies;
use lines::{Line, PARALLEL, SHORTEST, Seam};

/// Edges of the zone model that lie this near are one. Its narrowest face is wider.
const TOUCHING: f64 = 0.02;
/// The exact surfaces of two rooms end on either side of the wall or slab between them, which may be this thick.
const ACROSS_FABRIC: f64 = 0.7;
/// What parts two panes by no more than this is a mullion, or the cut between two surfaces, and no wall.
const MULLION: f64 = 0.12;

/// What junctions are found from.
pub struct Skin<'a> {
    pub bounded: Bounded<'a>,
    pub boundaries: &'a [Boundary],
    pub apertures: &'a [Aperture],
    pub rooms: &'a [Room],
    pub surfaces: &'a Surfaces,
    pub library: &'a Library,
    pub places: &'a Places,
}

/// Edges, and the surface that each belongs to.
#[derive(Default)]
struct Edges {
    lines: Vec<Line>,
    surfaces: Vec<SurfaceId>,
}

impl EnergyModel<'_> {
    /// They are found when first asked for, since most exports need none.
    pub fn junctions(&self) -> &[Junction] {
        let skin = Skin::new(self.bounded, self.geometry, &self.surfaces, &self.library, &self.places);
        once(&self.survey.junctions, || skin.junctions()).as_slice()
    }

    /// Whether a junction lies on the thermal envelope.
    pub fn is_on_envelope(&self, junction: &Junction) -> bool {
        self.places[self.surfaces[junction.surfaces[0]].space].is_inside()
    }

    /// In W/K, as far as the surfaces could take it; none if its kind has no ψ.
    pub fn junction_loss(&self, junction: &Junction) -> Option<f64> {
        let taken: f64 =
            junction.bearers(&self.surfaces, &self.places).map(|room| self.bridges.taken(room)).iter().sum();
        Some(junction.psi(self.psi)? * junction.line.length() * taken / 2.0)
    }
}

impl Edges {
    fn add(&mut self, surface: SurfaceId, lines: impl IntoIterator<Item = Line>) {
        self.lines.extend(lines);
        self.surfaces.resize(self.lines.len(), surface);
    }
}

impl<'a> Skin<'a> {
    pub(super) fn new(
        bounded: Bounded<'a>,
        geometry: &'a Geometry,
        surfaces: &'a Surfaces,
        library: &'a Library,
        places: &'a Places,
    ) -> Self {
        let Geometry { apertures, rooms, .. } = geometry;
        Self { bounded, boundaries: geometry.boundaries(bounded), apertures, rooms, surfaces, library, places }
    }

    /// In the order of their rooms, then of their kinds.
    pub fn junctions(&self) -> Vec<Junction> {
        let find = || rayon::join(|| self.between_surfaces(), || self.around_openings());
        let (mut pieces, of_openings) = timed("junctions", find);
        pieces.extend(of_openings);
        let group = |own: &Junction| (self.surfaces[own.surfaces[0]].space, own.kind, own.product);
        pieces.par_sort_by_key(group);
        pieces.par_chunk_by(|a, b| group(a) == group(b)).flat_map_iter(|same| self.joined(same)).collect()
    }

    fn axes(&self) -> Matrix {
        self.bounded.rooms.enclosure.fabric.index.axes()
    }

    fn between_surfaces(&self) -> Vec<Junction> {
        let mut edges = Edges::default();
        for (id, surface) in self.surfaces.iter_enumerated() {
            if !matches!(surface.condition, Condition::Twin(_)) {
                edges.add(id, lines::edges(&surface.basis, &surface.outline));
            }
        }
        let seams = lines::seams(self.axes(), &edges.lines, TOUCHING, |a, b| edges.surfaces[a] != edges.surfaces[b]);
        self.continue_envelope(&mut edges, &seams);

        // Only exact surfaces leave edges open.
        let mut open = Edges::default();
        for (i, line) in edges.lines.iter().enumerate() {
            if self.surfaces[edges.surfaces[i]].condition.is_envelope() {
                open.add(edges.surfaces[i], lines::unjoined(line, &seams[i]));
            }
        }
        let space = |edge: usize| self.surfaces[open.surfaces[edge]].space;
        let across = lines::seams(self.axes(), &open.lines, ACROSS_FABRIC, |a, b| space(a) != space(b));

        let balconies = Balconies::new(self);
        let mut junctions = self.of_seams(&edges, &seams, &balconies);
        junctions.extend(self.of_seams(&open, &across, &balconies));
        junctions
    }

    /// At an inward corner a wall runs on past the outdoors, as an adiabatic strip. Its edges become the wall's.
    fn continue_envelope(&self, edges: &mut Edges, seams: &[Vec<Seam>]) {
        let mut wall_of = FxHashMap::default();
        for (&id, seams) in edges.surfaces.iter().zip(seams) {
            let strip = &self.surfaces[id];
            if strip.condition != Condition::Adiabatic || ring::caliper(&strip.outline).0 > ACROSS_FABRIC {
                continue;
            }
            for other in seams.iter().map(|seam| edges.surfaces[seam.other]) {
                let wall = &self.surfaces[other];
                let is_in_line = wall.space == strip.space && wall.basis.normal.dot(&strip.basis.normal) > PARALLEL;
                if is_in_line && wall.condition.is_envelope() {
                    wall_of.entry(id).or_insert(other);
                }
            }
        }
        for id in &mut edges.surfaces {
            *id = wall_of.get(id).copied().unwrap_or(*id);
        }
    }

    fn of_seams(&self, edges: &Edges, seams: &[Vec<Seam>], balconies: &Balconies) -> Vec<Junction> {
        let of_edge = |edge: usize| {
            let mut junctions = Vec::new();
            // Both edges have the seam, and the first lists it.
            for seam in seams[edge].iter().filter(|seam| seam.other > edge) {
                let line = edges.lines[edge].part(&seam.span);
                let mut surfaces = [edges.surfaces[edge], edges.surfaces[seam.other]];
                surfaces.sort_by_key(|&id| self.places[self.surfaces[id].space]);
                if let Some(kind) = self.kind(surfaces, &line) {
                    junctions.extend(balconies.split(self, Junction { kind, line, surfaces, product: None }));
                }
            }
            junctions
        };
        (0..seams.len()).into_par_iter().flat_map_iter(of_edge).collect()
    }

    /// From the openings as they are drawn, since those of the zone model slide and stretch to fit their surfaces.
    fn around_openings(&self) -> Vec<Junction> {
        let mut surface_of = FxHashMap::default();
        for (id, surface) in self.surfaces.iter_enumerated().filter(|(_, own)| own.condition.is_envelope()) {
            for opening in surface.openings.iter().filter(|opening| opening.filling != Filling::None) {
                surface_of.entry((opening.product, Some(surface.space))).or_insert(id);
                // For a space that has become a part of another.
                surface_of.entry((opening.product, None)).or_insert(id);
            }
        }
        let apertures = self.apertures;
        let mut edges = Edges::default();
        let mut aperture_of = Vec::new();
        for (number, aperture) in apertures.iter().enumerate() {
            let host = &self.boundaries[aperture.host];
            let surface_in = |space| surface_of.get(&(aperture.product, space));
            if host.side.is_envelope()
                && let Some(&id) = surface_in(Some(host.on.space)).or(surface_in(None))
            {
                edges.add(id, aperture.region.rings.iter().flat_map(|own| lines::edges(&host.basis, own)));
                aperture_of.resize(edges.lines.len(), number);
            }
        }
        let seams = lines::seams(self.axes(), &edges.lines, MULLION, |a, b| aperture_of[a] != aperture_of[b]);
        let mut junctions = Vec::new();
        for (i, edge) in edges.lines.iter().enumerate() {
            let product = Some(apertures[aperture_of[i]].product);
            for line in lines::unjoined(edge, &seams[i]) {
                junctions.push(Junction { kind: Kind::Opening, line, surfaces: [edges.surfaces[i]; 2], product });
            }
        }
        junctions
    }

    /// Surfaces are cut into convex pieces, and their junctions with them. This makes one of each straight run.
    fn joined(&self, pieces: &[Junction]) -> Vec<Junction> {
        // No edge of a building is square to this, so all the pieces of a run come to point the same way.
        let forward = V3::new(0.8171, 0.5233, 0.2419);
        let mut pieces = pieces.to_vec();
        for piece in pieces.iter_mut().filter(|piece| piece.line.direction().dot(&forward) < 0.0) {
            piece.line = piece.line.reversed();
        }
        pieces.sort_by(|a, b| a.line.from.dot(&forward).total_cmp(&b.line.from.dot(&forward)));

        let key = |piece: &Junction, point: V3| {
            let millimetres: [i64; 3] = point.map(|x| (x * 1e3).round() as i64).into();
            (self.surfaces[piece.surfaces[1]].space, millimetres)
        };
        let mut runs = Vec::<Junction>::new();
        let mut ending_at = FxHashMap::<_, Vec<usize>>::default();
        for piece in pieces {
            let before = ending_at.get(&key(&piece, piece.line.from)).into_iter().flatten();
            let continued = before.copied().find(|&i| runs[i].line.direction().dot(&piece.line.direction()) > PARALLEL);
            let run = continued.unwrap_or(runs.len());
            match continued {
                Some(i) => runs[i].line.to = piece.line.to,
                None => runs.push(piece),
            }
            ending_at.entry(key(&piece, piece.line.to)).or_default().push(run);
        }
        runs.retain(|run| run.line.length() >= SHORTEST);
        runs
    }
}
