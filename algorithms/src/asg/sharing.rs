//! Shares out the air of a room among the spaces that are drawn in it, so that none is left over.
//!
//! The room is cut into cells once more, by the faces of its tenants. Air that no tenant holds becomes a space of its
//! own if it has a floor of its own, as a forgotten corridor has. All other air goes to the tenant that it lies over
//! or against.

use std::collections::{BTreeMap, BinaryHeap};

use super::{Settings, ShapedAir, partition::Partition, regions::Regions};
use crate::{
    building::{Drawn, Sight},
    geometry::{
        Bounds, Convex, Index, Matrix, OverBudget, Polygon, Shell, V2, V3, min_by, range, ring, tolerance::DRAFTING,
    },
    ids::CavityId,
};

/// A space that differs from its share of the air by less than this share of its volume differs by rounding alone.
pub const ROUNDING: f64 = 0.001;
/// Air is a space of its own if it has this many square metres of floor, under this share of its plan, and is this wide.
const LEAST_FLOOR: f64 = 2.0;
const FLOORED: f64 = 0.3;
const NARROWEST: f64 = 0.6;
/// A tenant's sides cut the air this far beyond their ends, and this far above and below, so that what it gains is plain.
const SIDE_REACH: f64 = 0.3;
const HEIGHT_REACH: f64 = 5.0;
/// The cells grow with the cube of the faces that cut. A space that has more follows mouldings.
const MOST_FACES: usize = 400;
/// Air lies on a tenant if this share of its plan does.
const ON_TENANT: f64 = 0.8;
/// Air belongs this many times as much to what it lies on as to what it lies beside.
const UNDERNEATH: f64 = 4.0;

/// What a drawn space does about the air of one room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// It takes its share, unless it has just that.
    Grows,
    /// It takes its share in any case.
    Takes,
    /// It keeps what it has, since it lies in other rooms too.
    Stays,
    /// It gives up what it has, since its home is another room. No generated space is drawn through it.
    Leaves,
}

pub struct Tenant<'a> {
    pub drawn: &'a Drawn,
    pub claim: Claim,
}

/// Air that becomes a space.
pub struct Vacancy {
    pub shell: Shell,
    /// With what leaving tenants give it, where that matters.
    pub true_shell: Option<Shell>,
}

pub struct Shares {
    /// For each tenant, its new shape.
    pub reshaped: Vec<Option<Shell>>,
    pub vacancies: Vec<Vacancy>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Tenant(usize),
    Vacancy(usize),
}

pub struct Sharing<'a> {
    pub air: &'a ShapedAir,
    pub sight: &'a Sight<'a>,
    pub settings: &'a Settings,
    /// Air with a floor of its own goes to the tenants too, if there is one to take it.
    pub is_refit: bool,
}

impl Claim {
    fn takes_air(self) -> bool {
        matches!(self, Self::Grows | Self::Takes)
    }
}

impl Sharing<'_> {
    pub fn share_out(&self, room: CavityId, tenants: &[Tenant]) -> Shares {
        if let Some(shares) = self.all_to_one(room, tenants) {
            return shares;
        }
        let Ok(mut partition) = self.cut_by_tenants(room, tenants) else {
            // The spaces stay as they are drawn, and the account names the floor that they leave out.
            return Shares { reshaped: vec![None; tenants.len()], vacancies: Vec::new() };
        };
        let holders = holders(&partition.tree.cells, tenants);
        let mut owners: Vec<Option<Owner>> = holders
            .iter()
            .map(|holder| holder.filter(|&tenant| tenants[tenant].claim != Claim::Leaves).map(Owner::Tenant))
            .collect();
        let is_earth = self.earth_under_tenants(&partition, &holders);
        partition.portals.retain(|portal| !portal.cells.iter().any(|&cell| is_earth[cell]));
        let risen = risen(&partition, &holders, tenants);
        for (owner, tenant) in owners.iter_mut().zip(&risen) {
            *owner = owner.or(tenant.filter(|&own| tenants[own].claim.takes_air()).map(Owner::Tenant));
        }
        let mut vacant = self.vacant_cells(&mut partition, &risen, tenants);
        vacant.retain(|cells| !is_earth[cells[0]]);
        for (number, cells) in vacant.iter().enumerate() {
            for &cell in cells {
                owners[cell] = Some(Owner::Vacancy(number));
            }
        }
        flood(&partition, &mut owners, |owner| match owner {
            Owner::Tenant(tenant) => tenants[tenant].claim.takes_air(),
            Owner::Vacancy(_) => true,
        });

        let mut cells_of = BTreeMap::<Owner, Vec<usize>>::new();
        for (cell, owner) in owners.iter().enumerate() {
            if let Some(owner) = owner {
                cells_of.entry(*owner).or_default().push(cell);
            }
        }
        let volume = |cells: &[usize]| partition.volume(cells);
        let reshaped = |(number, tenant): (usize, &Tenant)| {
            if !tenant.claim.takes_air() {
                return None;
            }
            let cells = cells_of.get(&Owner::Tenant(number))?;
            let kept: Vec<usize> = cells.iter().copied().filter(|&cell| holders[cell] == Some(number)).collect();
            let drawn = tenant.drawn.shell.volume();
            let gained = volume(cells) - volume(&kept);
            let lost = drawn - volume(&kept);
            if tenant.claim == Claim::Grows && gained.max(lost) <= ROUNDING * drawn {
                return None;
            }
            self.shell(&partition, cells, tenants).filter(|shell| shell.lis() == 0.0)
        };
        let vacancy = |(number, cells): (usize, &Vec<usize>)| {
            let all = &cells_of[&Owner::Vacancy(number)];
            let has_grown = volume(all) > (1.0 + ROUNDING) * volume(cells);
            let true_shell = if has_grown { self.shell(&partition, all, tenants) } else { None };
            Some(Vacancy { shell: self.shell(&partition, cells, tenants)?, true_shell })
        };
        Shares {
            reshaped: tenants.iter().enumerate().map(reshaped).collect(),
            vacancies: vacant.iter().enumerate().filter_map(vacancy).collect(),
        }
    }

    /// The usual case, which needs no cutting: one tenant stands on all of the floor.
    fn all_to_one(&self, room: CavityId, tenants: &[Tenant]) -> Option<Shares> {
        let mut staying = tenants.iter().filter(|tenant| tenant.claim != Claim::Leaves);
        let only = staying.next().filter(|tenant| tenant.claim.takes_air())?;
        if staying.next().is_some() {
            return None;
        }
        let shell = self.air.shell(room);
        let core = self.air.cells[self.air.cavities[room].cells[0]].centre();
        if shell.bounds().low.z < only.drawn.shell.bounds().low.z - DRAFTING && self.sight.escapes(core, -V3::z()) {
            return None;
        }
        let own_volume: f64 = only.drawn.cells.iter().map(|cell| self.air.volume_within(cell, room)).sum();
        let own_plan = only.drawn.shell.floor_area() * own_volume / only.drawn.shell.volume();
        if !self.is_refit && own_plan < shell.floor_area() - LEAST_FLOOR {
            return None;
        }
        let reshaped = tenants.iter().map(|tenant| tenant.claim.takes_air().then(|| shell.clone())).collect();
        Some(Shares { reshaped, vacancies: Vec::new() })
    }

    fn cut_by_tenants(&self, room: CavityId, tenants: &[Tenant]) -> Result<Partition, OverBudget> {
        let mut faces = self.air.skin(room);
        let bounds = Bounds::of(faces.iter().flat_map(|face| face.points.iter().copied())).grown(0.5);
        for face in tenants.iter().flat_map(|tenant| main_faces(&tenant.drawn.shell)) {
            let face = if face.plane.normal.z.abs() < 0.01 { extended(&face) } else { face };
            if Bounds::of(face.points.iter().copied()).meets(&bounds) {
                faces.push(face);
            }
        }
        Partition::within(&faces, self.settings.tolerance, |point| self.air.cavity_at(point) == Some(room))
    }

    /// For each cell, whether it lies under the tenants of a room that has no floor. Walls often reach below the floor
    /// that the spaces were drawn on.
    fn earth_under_tenants(&self, partition: &Partition, holders: &[Option<usize>]) -> Vec<bool> {
        let cells = &partition.tree.cells;
        let held = cells.iter().zip(holders).filter(|(_, holder)| holder.is_some());
        let (floor, _) = range(held.flat_map(|(cell, _)| cell.points()).map(|point| point.z));
        let is_earth = |cell: &Convex| {
            floor.is_finite()
                && cell.points().all(|point| point.z < floor + DRAFTING)
                && self.sight.escapes(cell.centre(), -V3::z())
        };
        cells.iter().map(is_earth).collect()
    }

    /// The cells of each piece of the air that becomes a space.
    fn vacant_cells(
        &self,
        partition: &mut Partition,
        holders: &[Option<usize>],
        tenants: &[Tenant],
    ) -> Vec<Vec<usize>> {
        let (free, held): (Vec<_>, Vec<_>) = std::mem::take(&mut partition.portals)
            .into_iter()
            .partition(|portal| portal.cells.iter().all(|&cell| holders[cell].is_none()));
        partition.portals = free;
        let regions = Regions::join(partition, &vec![1; holders.len()], self.settings);

        let mut has_taker = vec![false; holders.len()];
        for portal in &held {
            if portal.cells.iter().filter_map(|&cell| holders[cell]).any(|tenant| tenants[tenant].claim.takes_air()) {
                portal.cells.iter().for_each(|&cell| has_taker[regions.of_cell[cell]] = true);
            }
        }
        partition.portals.extend(held);
        let mut pieces = BTreeMap::<usize, Vec<usize>>::new();
        for cell in (0..holders.len()).filter(|&cell| holders[cell].is_none()) {
            pieces.entry(regions.of_cell[cell]).or_default().push(cell);
        }
        pieces.retain(|&number, cells| {
            let region = &regions.all[number];
            region.is_room(self.settings)
                && (!has_taker[number] || !self.is_refit && self.has_own_floor(partition, cells, region.volume))
        });
        pieces.into_values().collect()
    }

    fn has_own_floor(&self, partition: &Partition, cells: &[usize], volume: f64) -> bool {
        let is_floor = |point: V3| {
            let below = point - V3::z() * 0.01;
            let is_earth = self.air.tree().locate(below).is_some_and(|cell| self.air.cavity_of(cell).is_none());
            is_earth || !self.sight.is_clear(point + V3::z() * 0.005, below)
        };
        let (mut floor, mut plan, mut sides) = (0.0, 0.0, 0.0);
        for face in partition.skin(cells) {
            let downward = -face.plane.normal.z;
            if downward > 0.7 {
                let points = face.points.iter().map(|corner| corner.lerp(&face.centre(), 0.5));
                let floored = points.filter(|&point| is_floor(point)).count() as f64 / face.points.len() as f64;
                floor += downward * face.area() * floored;
                plan += downward * face.area();
            } else if downward > -0.7 {
                sides += face.area();
            }
        }
        floor >= LEAST_FLOOR.max(FLOORED * plan) && 2.0 * volume >= NARROWEST * sides
    }

    /// As for a whole room, an object that touches nothing bounds no space, unless it has one inside.
    fn shell(&self, partition: &Partition, cells: &[usize], tenants: &[Tenant]) -> Option<Shell> {
        let holds_space = |void: &Bounds| {
            let is_within = |own: Bounds| void.grown(0.01).joined(&own) == void.grown(0.01);
            tenants.iter().any(|tenant| is_within(tenant.drawn.shell.bounds()))
                || self.air.cores.iter().any(|core| !core.is_empty() && is_within(Bounds::of(core.iter().copied())))
        };
        let shell = Shell::from_polygons(&partition.skin(cells)).filled(|void| !holds_space(void));
        (shell.faces.len() >= 4).then_some(shell)
    }
}

/// The largest convex parts of a space's surface. Where the rest would have cut, a cell goes by its middle.
fn main_faces(shell: &Shell) -> Vec<Polygon> {
    let mut faces = shell.polygons();
    if faces.len() > MOST_FACES {
        faces.sort_by_cached_key(|face| (face.area() * -1e6).round() as i64);
        faces.truncate(MOST_FACES);
    }
    faces
}

/// An upright face as a larger rectangle. A small face grows in proportion: the facets of a moulding would otherwise
/// all cross one another.
fn extended(face: &Polygon) -> Polygon {
    let basis = face.basis();
    let about = ring::rectangle_about(&basis.flat_ring(&face.points), 0.0);
    let size = about[2] - about[0];
    let reach = V2::new(SIDE_REACH.min(size.x), HEIGHT_REACH.min(2.0 * size.y));
    let outward = |corner: &V2| corner + V2::new(reach.x.copysign(corner.x), reach.y.copysign(corner.y));
    Polygon::lifted(&about.iter().map(outward).collect::<Vec<_>>(), &basis, face.plane)
}

/// For each cell, the tenant that is drawn there. Of two, one that does not leave, and then the smaller.
fn holders(cells: &[Convex], tenants: &[Tenant]) -> Vec<Option<usize>> {
    let parts: Vec<(usize, &Convex)> =
        tenants.iter().enumerate().flat_map(|(i, own)| own.drawn.cells.iter().map(move |part| (i, part))).collect();
    let index = Index::new(Matrix::identity(), parts.iter().map(|(_, part)| part.points()));
    let rank = |tenant: &Tenant| match tenant.claim {
        Claim::Stays => 0.0,
        Claim::Grows | Claim::Takes => tenant.drawn.shell.volume(),
        Claim::Leaves => f64::MAX,
    };
    let ranks: Vec<f64> = tenants.iter().map(rank).collect();
    let holder = |cell: &Convex| {
        let centre = cell.centre();
        let near = index.near([centre], 0.0).into_iter().map(|i| parts[i]);
        min_by(near.filter(|(_, part)| part.distance(centre) < 1e-9).map(|(tenant, _)| tenant), |&i| ranks[i])
    };
    cells.iter().map(holder).collect()
}

/// The holders, with the free air that lies mostly on a tenant given to that. It has no floor of its own.
fn risen(partition: &Partition, holders: &[Option<usize>], tenants: &[Tenant]) -> Vec<Option<usize>> {
    let cells = &partition.tree.cells;
    let mut below = vec![Vec::new(); cells.len()];
    for portal in &partition.portals {
        let rise = portal.polygon.plane.normal.z;
        let [lower, upper] = if rise > 0.0 { portal.cells } else { [portal.cells[1], portal.cells[0]] };
        below[upper].push((lower, rise.abs() * portal.area));
    }
    let mut free: Vec<usize> = (0..cells.len()).filter(|&cell| holders[cell].is_none()).collect();
    free.sort_by_cached_key(|&cell| (cells[cell].centre().z * 1e4) as i64);
    let mut risen = holders.to_vec();
    for cell in free {
        let plan: f64 = cells[cell].faces.iter().map(Polygon::plan_area).sum();
        let mut areas = BTreeMap::<usize, f64>::new();
        for &(lower, area) in &below[cell] {
            if let Some(tenant) = risen[lower].filter(|&tenant| tenants[tenant].claim.takes_air()) {
                *areas.entry(tenant).or_default() += area;
            }
        }
        risen[cell] = areas.into_iter().find(|(_, area)| *area > ON_TENANT * plan).map(|(tenant, _)| tenant);
    }
    risen
}

/// Gives each cell that has no owner to that of a neighbour, the closest contacts first.
fn flood(partition: &Partition, owners: &mut [Option<Owner>], takes_air: impl Fn(Owner) -> bool) {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    struct Contact {
        /// In millionths of the surface of the cell that is taken.
        share: u64,
        taken: usize,
        from: usize,
    }
    let mut contacts = vec![Vec::new(); owners.len()];
    for portal in &partition.portals {
        let [behind, ahead] = portal.cells;
        let rise = portal.polygon.plane.normal.z;
        for (from, taken, rise) in [(behind, ahead, rise), (ahead, behind, -rise)] {
            if owners[taken].is_none() {
                let weight = if rise > 0.5 { UNDERNEATH } else { 1.0 };
                let share = (1e6 * weight * portal.area / partition.sizes[taken].surface) as u64;
                contacts[from].push(Contact { share, taken, from });
            }
        }
    }
    let takers = (0..owners.len()).filter(|&cell| owners[cell].is_some_and(&takes_air));
    let mut heap: BinaryHeap<Contact> = takers.flat_map(|cell| contacts[cell].iter().copied()).collect();
    while let Some(Contact { taken, from, .. }) = heap.pop() {
        if owners[taken].is_none() {
            owners[taken] = owners[from];
            heap.extend(&contacts[taken]);
        }
    }
}
