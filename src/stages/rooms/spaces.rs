//! Which spaces a run ends with: those drawn, those refitted and those generated.

use ifc_bem_algorithms::{
    asg::{
        ShapedAir,
        sharing::{Sharing, Vacancy},
        survey::Survey,
        tenants::Tenancy,
    },
    building::{Drawn, Sight},
    geometry::Shell,
    ids::{CavityId, DrawnId, IndexVec, ProductId, SpaceId, index_vec},
    quality::{self, Clash},
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    Enclosure, Settings,
    claims::{Claims, Settled, Vacant},
    identity::{self, Housed},
    warnings,
};
use crate::{
    Finding, Method, SpaceMode,
    ifc::{
        faceted::Faceted,
        space::{Origin, Space, Use},
    },
    rules::uses::{Candidate, Evidence, Verdict},
    stages::cross_check,
};

pub struct Found {
    pub spaces: IndexVec<SpaceId, Space>,
    /// The products that were spaces, and go.
    pub removed: Vec<ProductId>,
    /// For each cavity, whether it is outdoors.
    pub loggias: IndexVec<CavityId, bool>,
}

struct Finder<'a> {
    faceted: &'a Faceted,
    enclosure: &'a Enclosure<ShapedAir>,
    settings: Settings<'a>,
    sight: &'a Sight<'a>,
    evidence: Evidence<'a>,
}

/// The drawn spaces that stay.
struct Kept {
    drawn: IndexVec<DrawnId, Drawn>,
    /// Why each is no zone, if it is none.
    no_zones: IndexVec<DrawnId, Option<Verdict>>,
    /// Of those that are zones.
    tenancy: Tenancy,
    overlaps: Vec<Clash<DrawnId>>,
}

pub fn find(
    faceted: &Faceted,
    enclosure: &Enclosure<ShapedAir>,
    settings: Settings,
    findings: &mut Vec<Finding>,
) -> Found {
    let sight = Sight::new(&faceted.building, &enclosure.fabric);
    let survey = Survey::new(&sight, &enclosure.air);
    let evidence =
        Evidence::new(faceted, &enclosure.air, &survey, &enclosure.passages, &enclosure.blocks, &enclosure.fabric);
    let finder = Finder { faceted, enclosure, settings, sight: &sight, evidence };

    let removed: Vec<ProductId> = faceted.design.items.indices().filter(|&product| finder.removes(product)).collect();
    let (gone, kept): (Vec<Drawn>, Vec<Drawn>) =
        faceted.building.spaces.iter().cloned().partition(|space| finder.removes(space.product));
    findings.extend(warnings::isolated(faceted, &kept, &enclosure.fabric));

    let kept = finder.sort_out(kept.into());
    let Settled { reshaped, vacant } = finder.share_out_air(&kept, findings);
    let mut housed = finder.drawn_spaces(kept, reshaped, findings);
    if settings.mode.is_some() {
        housed.extend(finder.generated_spaces(vacant, &gone.into(), findings));
    }
    finder.heat_lone_voids(&mut housed);
    finder.apply_overrides(&mut housed);

    let loggias = finder.loggias(&housed);
    let mut spaces: Vec<Space> = housed.into_iter().map(|own| own.space).collect();
    findings.extend(settings.overrides.idle(&spaces));
    spaces.par_iter_mut().for_each(|space| space.floor_area = survey.floor_area(space.simulated()));
    identity::make_unique(&mut spaces);
    Found { spaces: spaces.into(), removed, loggias }
}

fn give_use(space: &mut Space, verdict: Verdict) {
    space.purpose = verdict.purpose;
    space.reason = verdict.reason;
    space.evidence = verdict.evidence;
    space.is_use_guessed = verdict.is_guess;
}

impl Finder<'_> {
    fn is_refit(&self) -> bool {
        self.settings.mode == Some(SpaceMode::Refit)
    }

    /// What an earlier run generated is made anew.
    fn removes(&self, product: ProductId) -> bool {
        let item = &self.faceted.design.items[product];
        let Some(mode) = self.settings.mode else { return false };
        item.kind == "IFCSPACE" && (item.is_ours || mode == SpaceMode::Replace)
    }

    /// Tells the zones from the other drawn spaces.
    fn sort_out(&self, drawn: IndexVec<DrawnId, Drawn>) -> Kept {
        let mut tenancy = Tenancy::new(&self.enclosure.air, &drawn);
        let overlaps = quality::space_overlaps(&drawn);
        let mut no_zones = self.evidence.no_zones(&drawn, &overlaps, &tenancy, self.settings.mode.is_some());
        for (space, verdict) in drawn.iter().zip(&mut no_zones).filter(|(_, verdict)| verdict.is_some()) {
            let mut named = identity::drawn(self.faceted, space.product, space.shell.clone());
            named.purpose = verdict.as_ref().map_or(named.purpose, |verdict| verdict.purpose);
            let (wanted, _) = self.settings.overrides.of(&named);
            if wanted.is_some_and(|wanted| wanted.purpose.is_zone()) {
                *verdict = None;
            }
        }
        // A gross area leaves its rooms vacant, and so does the part of a terrace that reaches into one.
        let homes = tenancy.homes.clone();
        let is_in_loggia =
            |space: DrawnId| homes[space].is_some_and(|home| self.enclosure.air.cavities[home].is_loggia);
        tenancy.evict(|space| no_zones[space].is_some() && !is_in_loggia(space));
        Kept { drawn, no_zones, tenancy, overlaps }
    }

    fn share_out_air(&self, kept: &Kept, findings: &mut Vec<Finding>) -> Settled {
        let Enclosure { air, fabric, .. } = self.enclosure;
        if self.settings.method == Method::Published {
            let mut settled = Settled { reshaped: index_vec![None; kept.drawn.len()], vacant: Vec::new() };
            if self.settings.mode.is_some() {
                let is_vacant = |room: CavityId| !kept.tenancy.is_taken(air, room);
                for (room, shell) in cross_check::shells(self.faceted, (fabric, air), is_vacant, findings) {
                    settled.vacant.push(Vacant { room, vacancy: Vacancy { shell, true_shell: None } });
                }
            }
            return settled;
        }
        if self.settings.mode.is_some() {
            findings.extend(warnings::leaks(self.faceted, fabric, air));
        }
        let sharing = Sharing { air, sight: self.sight, settings: &self.settings.asg, is_refit: self.is_refit() };
        let Kept { drawn, tenancy, overlaps, .. } = kept;
        Claims { enclosure: self.enclosure, sharing, drawn, tenancy, overlaps }.settle()
    }

    fn drawn_spaces(
        &self,
        kept: Kept,
        reshaped: IndexVec<DrawnId, Option<Shell>>,
        findings: &mut Vec<Finding>,
    ) -> Vec<Housed> {
        let mut housed = Vec::with_capacity(kept.drawn.len());
        for ((number, drawn), share) in kept.drawn.into_iter_enumerated().zip(reshaped) {
            let no_zone = kept.no_zones[number].clone();
            if self.is_refit() && share.is_none() && no_zone.is_none() {
                findings.push(warnings::homeless(self.faceted, &drawn, true));
            }
            let mut space = identity::drawn(self.faceted, drawn.product, drawn.shell);
            match share {
                Some(shell) if self.is_refit() => {
                    space = Space { origin: Origin::Refitted(drawn.product), lis: shell.lis(), shell, ..space };
                }
                _ if no_zone.is_some() => {}
                share => space.true_shell = share,
            }
            let room = kept.tenancy.homes[number];
            let candidate = Candidate {
                shell: space.simulated(),
                cavity: room,
                namesake: space.namesake,
                storey: space.storey,
                is_drawn: true,
            };
            let verdict = no_zone.unwrap_or_else(|| self.evidence.zone(&candidate));
            give_use(&mut space, verdict);
            housed.push(Housed { space, room });
        }
        housed
    }

    fn generated_spaces(
        &self,
        vacant: Vec<Vacant>,
        gone: &IndexVec<DrawnId, Drawn>,
        findings: &mut Vec<Finding>,
    ) -> Vec<Housed> {
        let Enclosure { air, fabric, .. } = self.enclosure;
        let former = Tenancy::new(air, gone);
        for (space, home) in gone.iter().zip(&former.homes) {
            if home.is_none() && !self.faceted.design.items[space.product].is_ours {
                findings.push(warnings::homeless(self.faceted, space, false));
            }
        }
        let house = |Vacant { room, vacancy }: Vacant| {
            let space = identity::generated(self.faceted, vacancy.shell, fabric);
            Housed { space: Space { true_shell: vacancy.true_shell, ..space }, room: Some(room) }
        };
        let mut housed: Vec<Housed> = vacant.into_par_iter().map(house).collect();
        identity::give_names(self.faceted, air, gone, &former, &mut housed);
        housed.par_iter_mut().for_each(|Housed { space, room }| {
            let namesake = identity::speaking_namesake(self.faceted, space);
            let verdict = self.evidence.zone(&Candidate {
                shell: &space.shell,
                cavity: *room,
                namesake,
                storey: space.storey,
                is_drawn: false,
            });
            give_use(space, verdict);
        });
        housed
    }

    /// A building of voids alone is heated.
    fn heat_lone_voids(&self, housed: &mut [Housed]) {
        if housed.iter().all(|own| own.space.purpose != Use::Void) {
            return;
        }
        let block = |space: &Space| self.enclosure.blocks.at(space.shell.points[0]);
        let rooms = housed.iter().filter(|own| matches!(own.space.purpose, Use::Room | Use::Unheated));
        let with_rooms: FxHashSet<_> = rooms.map(|own| block(&own.space)).collect();
        for Housed { space, .. } in housed {
            if space.purpose == Use::Void && !with_rooms.contains(&block(space)) {
                give_use(space, Verdict::new(Use::Room, "is all that the building has", "it has no other room"));
            }
        }
    }

    fn apply_overrides(&self, housed: &mut [Housed]) {
        housed.par_iter_mut().for_each(|Housed { space, .. }| {
            let (verdict, chosen) = self.settings.overrides.of(space);
            space.chosen = chosen;
            if let Some(verdict) = verdict {
                give_use(space, verdict);
            }
        });
    }

    /// A loggia that the user has made a zone is outdoors no longer, and a room that the user has put outdoors is.
    fn loggias(&self, housed: &[Housed]) -> IndexVec<CavityId, bool> {
        let mut loggias: IndexVec<CavityId, bool> =
            self.enclosure.air.cavities.iter().map(|cavity| cavity.is_loggia).collect();
        for room in housed.iter().filter(|own| own.space.purpose == Use::Outdoor).filter_map(|own| own.room) {
            loggias[room] = true;
        }
        for room in housed.iter().filter(|own| own.space.purpose.is_zone()).filter_map(|own| own.room) {
            loggias[room] = false;
        }
        loggias
    }
}
