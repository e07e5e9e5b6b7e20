//! The account: holds the finished energy model against the file. `docs/indoors.md` explains it to users.

mod close_calls;
mod doors;
mod envelope;
pub mod fates;
mod floor;
mod glazing;
mod questions;
pub mod remedies;
mod shading;
mod uses;

use ifc_bem_algorithms::{
    audit::{Auditor, Outline, Outlines},
    building::Sight,
    cbip::Boundary,
    geometry::V3,
    ids::{IndexSlice, IndexVec, ProductId, SpaceId, SurfaceId},
};
use rustc_hash::FxHashSet;

pub use questions::ACCEPT;

use super::{
    boundaries::Bounded,
    energy::{Condition, Places, Room, Shade, Surfaces, Zone},
};
use crate::{
    Account, Doubt, Finding, FindingKind, FloorAccount, Stake, Verdict, VolumeAccount,
    api::finding::rounded,
    ifc::{
        read::Item,
        space::{Space, Use},
    },
    input::project::ProjectFile,
    rules::{glazing::Filling, names, reveals::Bodies, screens::Screening},
};

/// Doubts that put a greater share of the heated floor, the glazing or the envelope at stake call for a review.
const TOLERATED: f64 = 0.03;
/// A doubt about fewer square metres counts, but is not listed.
const LEAST_LISTED: f64 = 0.5;

/// What is audited.
pub struct Audited<'a> {
    pub bounded: Bounded<'a>,
    /// As they are simulated.
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// Of those.
    pub boundaries: &'a [Boundary],
    pub is_heated: &'a IndexVec<SpaceId, bool>,
    pub places: &'a Places,
    pub zones: &'a [Zone],
    pub rooms: &'a [Room],
    pub surfaces: &'a Surfaces,
    pub bodies: &'a Bodies,
    /// The shades as they are drawn, and as they are simulated.
    pub screening: &'a Screening,
    pub shades: &'a [Shade],
    pub project: &'a ProjectFile,
    /// What the project file has settled, and is no doubt.
    pub chosen_adiabatic: &'a FxHashSet<SurfaceId>,
    pub chosen_glazing: &'a FxHashSet<ProductId>,
    /// Finds the product near a place whose class is not read.
    pub unread_at: &'a (dyn Fn(V3) -> Option<Item> + Sync),
}

struct Audit<'a> {
    books: &'a Audited<'a>,
    auditor: Auditor<'a>,
}

impl Audited<'_> {
    /// Adds to `warnings` the doubts that are faults of the file, whatever their size.
    pub fn account(&self, warnings: &mut Vec<Finding>) -> Account {
        let sight = Sight::new(&self.bounded.faceted.building, &self.bounded.rooms.enclosure.fabric);
        let faces = self.surfaces.iter().map(|own| Outline { space: own.space, basis: &own.basis, ring: &own.outline });
        let audit = Audit { books: self, auditor: Auditor::new(&sight, faces) };

        let (mut glazing, ((envelope, closures), (patches, in_rooms))) = rayon::join(
            || audit.glazing(),
            || (audit.envelope(), rayon::join(|| audit.auditor.floor_in_no_zone(), || audit.floor_doubts_in_rooms())),
        );
        let left_out = audit.floor_left_out(&patches, &mut glazing.strays);
        let lost_glass = glazing.strays.into_iter().filter_map(|stray| stray.doubt).collect();
        let floor = FloorAccount {
            heated: self.total(Use::Room, |room| room.floor_area),
            unheated: self.total(Use::Unheated, |room| room.floor_area),
            left_out: stake_of(&left_out).floor,
        };
        let (doors, lost_doors) = audit.doors();
        let (shading, lost_shades) = audit.shading();
        let mut account = Account {
            floor,
            volume: VolumeAccount { heated: self.total(Use::Room, |room| room.volume) },
            glazing: glazing.account,
            doors,
            shading,
            envelope,
            doubts: [
                audit.close_calls(&left_out),
                left_out,
                in_rooms,
                audit.guessed_uses(),
                lost_glass,
                glazing.guesses,
                lost_doors,
                lost_shades,
                closures,
            ]
            .concat(),
            ..Account::default()
        };
        let findings = account.doubts.iter().map(|doubt| &doubt.finding);
        warnings.extend(findings.filter(|finding| finding.is(FindingKind::WallInSpace)).cloned());
        account.doubts = questions::gather(account.doubts);
        account.accepted = questions::accept(&mut account.doubts, self.project, warnings);
        self.conclude(&mut account);
        account
    }

    fn rooms_for(&self, purpose: Use) -> impl Iterator<Item = &Room> {
        let zones = self.zones.iter().filter(move |zone| zone.purpose == purpose);
        zones.flat_map(|zone| &zone.rooms).map(|&room| &self.rooms[room])
    }

    fn total(&self, purpose: Use, measure: impl Fn(&Room) -> f64) -> f64 {
        rounded(self.rooms_for(purpose).map(measure).sum())
    }

    /// Says what lies in the largest closure, if it is a ramp, a stair or a proxy. The search reads the file again.
    fn name_unread(&self, doubts: &mut [Doubt]) {
        let mut findings = doubts.iter_mut().map(|doubt| &mut doubt.finding);
        let Some(finding) = findings.find(|finding| finding.is(FindingKind::MadeUpEnvelope)) else { return };
        let place = finding.position.map(|position| V3::from(position) - self.bounded.faceted.design.origin);
        if let Some(item) = place.and_then(self.unread_at) {
            finding.message += &format!("; {} lies there, whose class is not read", item.label());
            finding.global_ids.push(item.global_id);
        }
    }

    /// Adds the doubts up, and puts them in order.
    fn conclude(&self, account: &mut Account) {
        let wholes =
            Stake { floor: account.floor.heated, glazing: account.glazing.in_file, envelope: account.envelope.area() };
        let largest_share = |stake: &Stake| {
            let share = |part: f64, whole: f64| part / whole.max(1.0);
            let of_floor = share(stake.floor, wholes.floor);
            of_floor.max(share(stake.glazing, wholes.glazing)).max(share(stake.envelope, wholes.envelope))
        };
        account.at_stake = stake_of(&account.doubts);
        account.verdict = if largest_share(&account.at_stake) > TOLERATED { Verdict::Review } else { Verdict::Sound };
        account.doubts.sort_by_key(|doubt| (largest_share(&doubt.at_stake) * -1e6).round() as i64);
        // A review always has a place to begin at.
        let largest = account.doubts.first().cloned().filter(|_| account.verdict == Verdict::Review);
        account.doubts.retain(|doubt| doubt.finding.size.is_some_and(|size| size >= LEAST_LISTED));
        if account.doubts.is_empty() {
            account.doubts.extend(largest);
        }
        if account.verdict == Verdict::Review {
            self.name_unread(&mut account.doubts);
        }
        let accepted = account.accepted.iter_mut().map(|accepted| &mut accepted.doubt);
        let doubts: Vec<&mut Doubt> = account.doubts.iter_mut().chain(accepted).collect();
        let mut findings: Vec<Finding> = doubts.iter().map(|doubt| doubt.finding.clone()).collect();
        names::name(&self.bounded.faceted.design, self.spaces, &mut findings);
        for (doubt, finding) in doubts.into_iter().zip(findings) {
            doubt.finding = finding;
        }
    }
}

impl<'a> Audit<'a> {
    /// The GlobalId of the storey at a height, or else of the project.
    fn storey_id(&self, height: f64) -> &'a str {
        let project = &self.books.bounded.faceted.design.project;
        project.storey_at(height, |_| true).map_or(&project.global_id, |storey| &project.storeys[storey].item.global_id)
    }

    /// The doors and windows of the model that face the outdoors.
    fn outer_openings(&self, is_wanted: impl Fn(Filling) -> bool) -> Outlines<'a> {
        let mut outlines = Vec::new();
        for surface in self.books.surfaces.iter().filter(|surface| surface.condition == Condition::Outdoors) {
            for opening in surface.openings.iter().filter(|opening| is_wanted(opening.filling)) {
                outlines.push(Outline { space: surface.space, basis: &surface.basis, ring: &opening.outline });
            }
        }
        Outlines::new(self.auditor.sight, outlines)
    }
}

impl Doubt {
    fn new(finding: Finding, area: f64, at_stake: Stake) -> Self {
        let finding = finding.sized(area, "m2");
        Self { finding, at_stake, rule: None, id: String::new(), choices: Vec::new(), cause: String::new() }
    }

    fn of_floor(finding: Finding, area: f64) -> Self {
        Self::new(finding, area, Stake { floor: rounded(area), ..Stake::default() })
    }

    fn of_glazing(finding: Finding, area: f64) -> Self {
        Self::new(finding, area, Stake { glazing: rounded(area), ..Stake::default() })
    }

    fn of_envelope(finding: Finding, area: f64) -> Self {
        Self::new(finding, area, Stake { envelope: rounded(area), ..Stake::default() })
    }
}

/// The cause of what has no GlobalId. It is the same on all storeys, and while walls move a little.
fn in_plan(place: V3) -> String {
    format!("{:.0} {:.0}", (place.x / 4.0).floor(), (place.y / 4.0).floor())
}

/// The end of a sentence about the first of so many.
fn and_others(count: usize) -> String {
    if count > 1 { format!(", and so are {} more", count - 1) } else { String::new() }
}

fn stake_of(doubts: &[Doubt]) -> Stake {
    let sum = |part: fn(&Stake) -> f64| rounded(doubts.iter().map(|doubt| part(&doubt.at_stake)).sum());
    Stake {
        floor: sum(|stake| stake.floor),
        glazing: sum(|stake| stake.glazing),
        envelope: sum(|stake| stake.envelope),
    }
}
