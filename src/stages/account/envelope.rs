//! What lies around the thermal envelope, and how much of that is made up or loses no heat.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{
    asg::SLIT,
    cbip::{Boundary, Side},
    geometry::{V3, ring},
    ids::SpaceId,
};

use super::{Audit, remedies};
use crate::{
    Doubt, EnvelopeAccount, Finding, FindingKind, Stake,
    api::finding::rounded,
    ifc::space::Use,
    stages::energy::{Condition, Surface, Tilt},
};

/// A neighbour's block is looked for this far behind the fabric.
const PARTY_GAP: f64 = 0.15;
/// A room may be outdoors if its holes are this share of its floor. A smaller gap takes no storey out of the model.
const WIDE_OPEN: f64 = 0.15;
const NO_SLAB: &str = "The ground slab is missing";

/// Some faces of one room: their area, and where the largest is.
#[derive(Default)]
struct Faces<'a> {
    area: f64,
    largest: f64,
    position: V3,
    /// Of a hole.
    boundaries: Vec<&'a Boundary>,
}

impl Faces<'_> {
    fn add(&mut self, area: f64, position: V3) {
        self.area += area;
        if area > self.largest + 1e-6 {
            self.largest = area;
            self.position = position;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    OpenToOutdoors,
    /// The same, where it is too narrow for anything to be missing.
    Slit,
    OpenToEarth,
    Adiabatic,
}

impl Audit<'_> {
    pub(super) fn envelope(&self) -> (EnvelopeAccount, Vec<Doubt>) {
        let surfaces = self.books.surfaces;
        let mut account = EnvelopeAccount::default();
        let mut faults = BTreeMap::<(SpaceId, Fault), Faces>::new();
        for (id, surface) in surfaces.iter_enumerated().filter(|(_, surface)| surface.in_envelope) {
            match surface.condition {
                Condition::Outdoors => account.outdoors += surface.area(),
                Condition::Ground => account.earth += surface.area(),
                Condition::Twin(_) => account.unheated += surface.area(),
                Condition::Adiabatic => account.adiabatic += surface.area(),
            }
            if surface.condition == Condition::Adiabatic
                && !self.books.chosen_adiabatic.contains(&id)
                && !self.is_party_wall(surface)
            {
                let middle = surface.basis.lift(ring::mean(&surface.outline));
                faults.entry((surface.space, Fault::Adiabatic)).or_default().add(surface.area(), middle);
            }
        }
        // From the boundaries, since the zone model passes over a slit, and gives it the construction of the wall.
        let is_inside = |boundary: &Boundary| self.books.places[boundary.on.space].is_inside();
        for boundary in self.books.boundaries.iter().filter(|own| is_inside(own) && self.is_made_up(own)) {
            let fault = match boundary.side {
                Side::Earth => Fault::OpenToEarth,
                _ if boundary.region.mean_width() < SLIT => Fault::Slit,
                _ => Fault::OpenToOutdoors,
            };
            let faces = faults.entry((boundary.on.space, fault)).or_default();
            faces.add(boundary.region.area(), boundary.basis.lift(boundary.region.centre()));
            if boundary.region.mean_width() >= SLIT {
                faces.boundaries.push(boundary);
            }
            account.made_up += boundary.region.area();
        }
        let EnvelopeAccount { outdoors, earth, unheated, adiabatic, made_up } = &mut account;
        for area in [outdoors, earth, unheated, adiabatic, made_up] {
            *area = rounded(*area);
        }
        let doubts = faults.into_iter().map(|((space, fault), faces)| self.envelope_doubt(space, fault, &faces));
        (account, doubts.chain(self.glazed_voids()).collect())
    }

    /// Nobody puts a rooflight over a void. Most likely the roof's build-up or the ceiling was not cut under it.
    fn glazed_voids(&self) -> Vec<Doubt> {
        let mut voids = BTreeMap::<SpaceId, Faces>::new();
        for surface in self.books.surfaces {
            let is_roof = surface.condition == Condition::Outdoors && surface.tilt() == Tilt::Ceiling;
            if is_roof && self.books.spaces[surface.space].purpose == Use::Void && surface.glazed_area() > 0.0 {
                let middle = surface.basis.lift(ring::mean(&surface.outline));
                voids.entry(surface.space).or_default().add(surface.glazed_area(), middle);
            }
        }
        let doubt = |(space, Faces { area, position, .. }): (SpaceId, Faces)| {
            let space = &self.books.spaces[space];
            let message = format!("{area:.1} m2 of rooflights light the void \"{}\", and no room", space.title());
            let remedy = "none, if it is a loft; else cut the opening through all that lies under the glass";
            let finding = Finding::warning(FindingKind::GlazedVoid, message, remedy).about([&space.global_id]);
            let origin = self.books.bounded.faceted.design.origin;
            let doubt = Doubt::of_glazing(finding.at(position + origin), area).because("rooflights");
            doubt.offering("It is a heated loft", remedies::room_use(space, origin, "room"))
        };
        voids.into_iter().map(doubt).collect()
    }

    fn is_made_up(&self, boundary: &Boundary) -> bool {
        let lies_in_gap = boundary.parent.is_some_and(|parent| self.books.boundaries[parent].is_virtual);
        boundary.is_virtual && !lies_in_gap && matches!(boundary.side, Side::External | Side::Earth)
    }

    fn is_party_wall(&self, surface: &Surface) -> bool {
        let boundary = &self.books.boundaries[surface.boundary];
        let behind =
            boundary.basis.lift(boundary.region.centre()) + boundary.basis.normal * (boundary.depth + PARTY_GAP);
        let neighbours = self.books.bounded.faceted.building.obstacles.iter().filter(|obstacle| obstacle.is_building);
        neighbours.flat_map(|block| &block.solid.cells).any(|cell| cell.distance(behind) < 0.0)
    }

    fn envelope_doubt(&self, number: SpaceId, fault: Fault, faces: &Faces) -> Doubt {
        let space = &self.books.spaces[number];
        let title = space.title();
        let area = faces.area;
        let finding = match fault {
            Fault::OpenToOutdoors | Fault::Slit => Finding::warning(
                FindingKind::MadeUpEnvelope,
                format!(
                    "space \"{title}\" is open to the outside over {area:.1} m2, which is closed with made-up surfaces"
                ),
                "add the missing wall, roof or window, or its class with --include, or its file with --with",
            ),
            Fault::OpenToEarth => Finding::warning(
                FindingKind::MadeUpEnvelope,
                format!(
                    "space \"{title}\" meets the earth with no fabric over {area:.1} m2, which gets a made-up slab"
                ),
                "add the missing slab or wall, or its class with --include, or its file with --with",
            ),
            Fault::Adiabatic => Finding::warning(
                FindingKind::Adiabatic,
                format!(
                    "space \"{title}\" loses no heat through {area:.1} m2, with neither a zone nor the weather behind"
                ),
                "say what lies behind it in the project file, or raise --max-thickness if it is thick fabric",
            ),
        };
        let origin = self.books.bounded.faceted.design.origin;
        let doubt = Doubt::of_envelope(finding.about([&space.global_id]).at(faces.position + origin), area);
        let patches = |kind: Option<&str>| remedies::patches(&faces.boundaries, origin, kind);
        match fault {
            Fault::OpenToOutdoors => {
                let is_opening = faces.boundaries.iter().any(|boundary| boundary.parent.is_some());
                let fabric = if is_opening { String::new() } else { patches(None) };
                let mut doubt = doubt.offering("A wall or a roof is missing there", fabric);
                doubt = doubt.offering("The hole is a window", patches(Some("window")));
                if area > WIDE_OPEN * space.floor_area {
                    doubt = doubt.offering("The room is outdoors", remedies::room_use(space, origin, "outdoor"));
                }
                doubt
            }
            Fault::Slit => doubt.because("slits"),
            // Under what is surely a room only the slab's construction is assumed, and its geometry is not at stake.
            Fault::OpenToEarth if space.namesake.is_some() || self.has_opening(number) => {
                Doubt { at_stake: Stake::default(), ..doubt }.because("no slab").offering(NO_SLAB, patches(None))
            }
            Fault::OpenToEarth => doubt
                .because(format!("earth {}", space.global_id))
                .offering("It is not heated, as a shed or a crawl space", remedies::room_use(space, origin, "unheated"))
                .offering(NO_SLAB, patches(None)),
            Fault::Adiabatic => doubt
                .because("adiabatic")
                .offering("It faces the outdoors", remedies::adiabatic(false))
                .offering("There is a neighbour against it", remedies::adiabatic(true)),
        }
    }

    fn has_opening(&self, space: SpaceId) -> bool {
        let all = self.books.boundaries;
        let own = all[all.partition_point(|boundary| boundary.on.space < space)..].iter();
        own.take_while(|boundary| boundary.on.space == space).any(|boundary| boundary.parent.is_some())
    }
}
