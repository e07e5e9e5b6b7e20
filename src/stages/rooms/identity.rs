//! Gives a space its GlobalId, its name and its storey.

use ifc_bem_algorithms::{
    asg::{
        Air,
        tenants::{Share, Tenancy},
    },
    building::{Drawn, Fabric},
    geometry::{Frame, Shell, V2, V3, max_by, ring},
    ids::{CavityId, DrawnId, IndexSlice, ProductId},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ifc::{
    faceted::Faceted,
    guid::{self, whole_steps},
    space::{Chosen, Origin, Space, Use},
};

/// The grids that name generated spaces have steps of these powers of two, in metres. Their zero is no round point, so
/// that no wall lies on them.
const COARSEST_GRID: i32 = 10;
const FINEST_GRID: i32 = -4;
const GRID_ZERO: V2 = V2::new(0.3137, 0.5772);
const MOST_POINTS: usize = 4096;

/// A space while its use is still to be found.
pub struct Housed {
    pub space: Space,
    pub room: Option<CavityId>,
}

fn unnamed(shell: Shell, origin: Origin, global_id: String, placement: Frame) -> Space {
    Space {
        purpose: Use::Room,
        reason: "",
        evidence: String::new(),
        is_use_guessed: false,
        floor_area: 0.0,
        true_shell: None,
        chosen: Chosen::default(),
        part: None,
        alias: None,
        origin,
        namesake: None,
        key: global_id.clone(),
        global_id,
        name: None,
        long_name: None,
        storey: None,
        lis: shell.lis(),
        shell,
        to_own: placement.inverse().unwrap_or(Frame::identity()),
    }
}

pub fn drawn(faceted: &Faceted, product: ProductId, shell: Shell) -> Space {
    let item = &faceted.design.items[product];
    let project = &faceted.design.project;
    let storey = project.storeys.iter().position(|storey| Some(storey.item.id) == item.parent);
    let storey = storey.or_else(|| project.storey_at(standing_height(&shell), |_| true));
    let space = unnamed(shell, Origin::Drawn(product), item.global_id.clone(), item.placement);
    let capped = faceted.building.repairs_of(product).map_or(0.0, |repairs| repairs.open_length);
    Space {
        namesake: Some(product),
        name: item.name.clone(),
        long_name: item.long_name.clone(),
        storey,
        lis: space.lis + capped,
        ..space
    }
}

pub fn generated(faceted: &Faceted, shell: Shell, fabric: &Fabric) -> Space {
    let design = &faceted.design;
    let project = &design.project;
    let building = building_about(faceted, &shell, fabric);
    let storey =
        project.storey_at(standing_height(&shell), |storey| building.is_none_or(|id| storey.item.parent == Some(id)));
    let placement = storey.map_or(Frame::at(-design.origin), |i| project.storeys[i].item.placement);
    let storey_id = storey.map_or("", |i| &project.storeys[i].item.global_id);
    let key = format!("space {:?} {storey_id}", landmark(&shell, design.origin));
    Space { storey, ..unnamed(shell, Origin::Generated, guid::derive(&project.global_id, key), placement) }
}

/// Generated spaces take the names of those that they succeed, or of a footprint that lies in them. `former` is the
/// tenancy of the spaces that are `gone`.
pub fn give_names(
    faceted: &Faceted,
    air: &Air,
    gone: &IndexSlice<DrawnId, [Drawn]>,
    former: &Tenancy,
    generated: &mut [Housed],
) {
    let design = &faceted.design;
    let mut footprints: FxHashMap<CavityId, ProductId> =
        design.markers.iter().rev().filter_map(|&(product, point)| Some((air.cavity_at(point)?, product))).collect();
    let mut succeeded = FxHashSet::default();
    generated.sort_by_cached_key(|own| (own.space.storey, place(&own.space.shell)));
    for (Housed { space, room }, number) in generated.iter_mut().zip(1..) {
        let Some(room) = *room else { continue };
        // The space most like the room gives its name, and not a flat that holds it.
        let likeness = |share: &&Share| {
            let together = gone[share.space].shell.volume() + air.cavities[room].volume - share.volume;
            (1e4 * share.volume / together).round()
        };
        let is_free = |share: &&Share| former.homes[share.space] == Some(room) && !succeeded.contains(&share.space);
        let predecessor = max_by(former.tenants[room].iter().filter(is_free), likeness).map(|share| share.space);
        succeeded.extend(predecessor);
        space.namesake = footprints.remove(&room).or(predecessor.map(|i| gone[i].product));
        let Some(item) = space.namesake.map(|product| &design.items[product]) else {
            space.name = Some(format!("Space {number}"));
            continue;
        };
        space.name = item.name.clone();
        space.long_name = item.long_name.clone();
        if item.is_ours {
            space.global_id = item.global_id.clone();
            space.key = item.global_id.clone();
        }
    }
}

/// The drawn space whose names and marks speak for a space. A number that an earlier run gave says nothing.
pub fn speaking_namesake(faceted: &Faceted, space: &Space) -> Option<ProductId> {
    let product = space.namesake?;
    let is_numbered = faceted.design.items[product].is_ours && space.is_nameless();
    (!is_numbered).then_some(product)
}

pub fn make_unique(spaces: &mut [Space]) {
    let mut seen = FxHashMap::<String, usize>::default();
    for space in spaces {
        let count = seen.entry(space.global_id.clone()).and_modify(|count| *count += 1).or_default();
        if *count > 0 {
            space.key = format!("{} {count}", space.global_id);
            if space.origin == Origin::Generated {
                space.global_id = guid::derive(&space.key, "");
                // As a later run finds it, which reads this space from the file.
                space.key = space.global_id.clone();
            }
        }
    }
}

/// Where a file has several buildings, the one whose storeys hold most of the elements about a shell.
fn building_about(faceted: &Faceted, shell: &Shell, fabric: &Fabric) -> Option<u64> {
    if !faceted.design.project.has_several_buildings() {
        return None;
    }
    let elements = shell.points.iter().flat_map(|point| fabric.elements_at(*point, 0.02));
    let mut votes: Vec<u64> = elements.filter_map(|element| faceted.building_of(element)).collect();
    votes.sort_unstable();
    max_by(votes.chunk_by(|a, b| a == b), |same| same.len() as f64).map(|same| same[0])
}

/// A little above the floor, since a storey's level may be that of the finish.
fn standing_height(shell: &Shell) -> f64 {
    let floor = max_by(&shell.faces, |face| -face.plane.normal.z * shell.face_area(face));
    let bounds = shell.bounds();
    floor.map_or(bounds.low.z, |face| shell.points[face.rings[0][0] as usize].z) + (bounds.size().z / 2.0).min(0.6)
}

/// The point of the coarsest grid that lies on a shell's floor, as the grid's power of two and its steps in project
/// coordinates. It stays the same while walls move, unless one passes over it or over a coarser one.
fn landmark(shell: &Shell, origin: V3) -> [i64; 3] {
    let floors = shell.faces.iter().filter(|face| face.plane.normal.z < -1e-3);
    let plan = |ring: &Vec<u32>| -> Vec<V2> {
        shell.ring(ring).iter().map(|point| (point + origin).xy() - GRID_ZERO).collect()
    };
    let floors: Vec<Vec<Vec<V2>>> = floors.map(|face| face.rings.iter().map(plan).collect()).collect();
    let is_on_floor =
        |point: V2| floors.iter().any(|rings| rings.iter().filter(|own| ring::contains(own, point)).count() % 2 == 1);
    let bounds = shell.bounds();
    let [low, high] = [bounds.low, bounds.high].map(|corner| (corner + origin).xy() - GRID_ZERO);
    for power in (FINEST_GRID..=COARSEST_GRID).rev() {
        let step = 2_f64.powi(power);
        let steps = |axis: usize| (low[axis] / step).ceil() as i64..=(high[axis] / step).floor() as i64;
        let points = steps(0).flat_map(|x| steps(1).map(move |y| [x, y]));
        if let Some([x, y]) = points.take(MOST_POINTS).find(|&[x, y]| is_on_floor(V2::new(x as f64, y as f64) * step)) {
            return [power.into(), x, y];
        }
    }
    [i64::MIN, whole_steps(low.x * 100.0), whole_steps(low.y * 100.0)]
}

/// A shell's box in centimetres, which puts it in order.
fn place(shell: &Shell) -> [i64; 6] {
    let bounds = shell.bounds();
    [bounds.low.z, bounds.low.y, bounds.low.x, bounds.high.z, bounds.high.y, bounds.high.x]
        .map(|x| whole_steps(x * 100.0))
}
