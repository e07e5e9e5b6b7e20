//! Which drawn space gets which air, and what air is left for generated spaces.

use ifc_bem_algorithms::{
    asg::{
        ShapedAir,
        sharing::{Claim, ROUNDING, Sharing, Tenant, Vacancy},
        tenants::{Share, Tenancy},
    },
    building::Drawn,
    geometry::Shell,
    ids::{CavityId, DrawnId, IndexSlice, IndexVec, index_vec},
    quality::Clash,
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Enclosure;

/// A space lies in a second room on purpose if it has this share of its volume there.
const SECOND_HOME: f64 = 0.15;
/// Fewer cubic metres of a space in a room are drafting error, and a smaller overlap of two spaces is.
const LEAST_SHARE: f64 = 0.01;
const LEAST_OVERLAP: f64 = 0.1;

/// How a drawn space fits its home.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    /// It has no one home: a stair or a hall in several rooms, or a space that fabric does not enclose.
    Spanning,
    Within,
    /// It reaches into the fabric or into other rooms.
    Astray,
}

pub struct Claims<'a> {
    pub enclosure: &'a Enclosure<ShapedAir>,
    pub sharing: Sharing<'a>,
    pub drawn: &'a IndexSlice<DrawnId, [Drawn]>,
    /// Of the drawn spaces that are zones.
    pub tenancy: &'a Tenancy,
    pub overlaps: &'a [Clash<DrawnId>],
}

pub struct Settled {
    /// For each drawn space that differs from its share of the air, that share.
    pub reshaped: IndexVec<DrawnId, Option<Shell>>,
    pub vacant: Vec<Vacant>,
}

pub struct Vacant {
    pub room: CavityId,
    pub vacancy: Vacancy,
}

impl Claims<'_> {
    pub fn settle(&self) -> Settled {
        let air = &self.enclosure.air;
        let overlapping = self.overlapping();
        let fits = self.fits(&overlapping);

        let share_out = |room: CavityId| {
            let shares: Vec<&Share> =
                self.tenancy.tenants[room].iter().filter(|own| own.volume > LEAST_SHARE).collect();
            let mut found = (Vec::new(), Vec::new());
            if shares.is_empty() {
                found.1.push(Vacant { room, vacancy: Vacancy { shell: air.shell(room), true_shell: None } });
                return found;
            }
            let tenant = |share: &&Share| {
                let is_at_home = self.tenancy.homes[share.space] == Some(room);
                let claim = match (fits[share.space], is_at_home) {
                    (Fit::Spanning, _) | (Fit::Within, false) => Claim::Stays,
                    (Fit::Within, true) => Claim::Grows,
                    (Fit::Astray, true) => Claim::Takes,
                    (Fit::Astray, false) => Claim::Leaves,
                };
                Tenant { drawn: &self.drawn[share.space], claim }
            };
            let tenants: Vec<Tenant> = shares.iter().map(tenant).collect();
            let is_full = self.tenancy.taken(room) >= (1.0 - ROUNDING) * air.cavities[room].volume;
            let is_settled = is_full
                && tenants.iter().all(|tenant| matches!(tenant.claim, Claim::Grows | Claim::Stays))
                && !shares.iter().any(|share| overlapping.contains(&share.space));
            if !is_settled {
                let shared = self.sharing.share_out(room, &tenants);
                found.0.extend(shares.iter().map(|share| share.space).zip(shared.reshaped));
                found.1.extend(shared.vacancies.into_iter().map(|vacancy| Vacant { room, vacancy }));
            }
            found
        };
        let rooms: Vec<CavityId> = air.rooms().collect();
        let by_room: Vec<_> = rooms.into_par_iter().with_max_len(4).map(share_out).collect();

        let mut settled = Settled { reshaped: index_vec![None; self.drawn.len()], vacant: Vec::new() };
        for (reshaped, vacant) in by_room {
            for (space, shell) in reshaped.into_iter().filter(|(_, shell)| shell.is_some()) {
                settled.reshaped[space] = shell;
            }
            settled.vacant.extend(vacant.into_iter().filter(|own| own.vacancy.shell.faces.len() >= 4));
        }
        settled
    }

    fn overlapping(&self) -> FxHashSet<DrawnId> {
        let is_zone = |space: &DrawnId| !self.tenancy.shares[*space].is_empty();
        let clashes = self.overlaps.iter().filter(|clash| clash.volume > LEAST_OVERLAP);
        clashes.filter(|clash| clash.between.iter().all(is_zone)).flat_map(|clash| clash.between).collect()
    }

    fn fits(&self, overlapping: &FxHashSet<DrawnId>) -> IndexVec<DrawnId, Fit> {
        let astray = |space: DrawnId| 1.0 - self.tenancy.at_home(space) / self.drawn[space].shell.volume();
        let fit = |space: DrawnId| match self.tenancy.homes[space] {
            None => Fit::Spanning,
            Some(_) if self.sharing.is_refit => Fit::Astray,
            Some(home) if self.has_second_home(space, home, overlapping) => Fit::Spanning,
            Some(_) if astray(space) > ROUNDING => Fit::Astray,
            Some(_) => Fit::Within,
        };
        self.drawn.indices().map(fit).collect()
    }

    fn has_second_home(&self, space: DrawnId, home: CavityId, overlapping: &FxHashSet<DrawnId>) -> bool {
        let air = &self.enclosure.air;
        let is_joined = |room: CavityId| {
            let unfilled = self.enclosure.passages.iter().filter(|passage| !passage.is_filled);
            let mut ends = unfilled.map(|passage| passage.ends.map(|end| end.room));
            air.wholes[room] == air.wholes[home]
                || ends.any(|ends| ends.contains(&Some(home)) && ends.contains(&Some(room)))
        };
        let mut elsewhere = self.tenancy.shares[space].iter().filter(|share| share.cavity != home);
        elsewhere.any(|&Share { cavity: room, volume, .. }| {
            let room_volume = air.cavities[room].volume;
            let taken = self.tenancy.taken(room);
            let has_place_kept = taken > volume + LEAST_OVERLAP && !overlapping.contains(&space);
            let is_much = volume > SECOND_HOME * self.drawn[space].shell.volume();
            volume > 0.5 * room_volume || is_much && (has_place_kept || taken < room_volume && is_joined(room))
        })
    }
}
