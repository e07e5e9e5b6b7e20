//! The rules of the project file that answer a doubt, as text to copy.

use ifc_bem_algorithms::{
    cbip::Boundary,
    geometry::{Basis, Shell, V2, V3, max_by, ring, tolerance::DRAFTING},
};

use crate::{
    ifc::space::{Origin, Space},
    input::project::values::literal,
    rules::project::{patches::THICKNESS, rooms::is_inside},
};

/// More patches than this are no rule that anybody would read.
const MOST_PATCHES: usize = 24;

/// `place` is in project coordinates.
pub fn room_at(place: V3, purpose: &str) -> String {
    format!("[[rooms]]\nwhere = {{ at = [{:.2}, {:.2}, {:.2}] }}\nuse = \"{purpose}\"\n", place.x, place.y, place.z)
}

/// A generated room is named by a place in it, since its number shifts from one revision to the next.
pub fn lasting_place(space: &Space) -> Option<V3> {
    if space.origin == Origin::Generated && space.part.is_none() { inner_point(space.simulated()) } else { None }
}

pub fn room_use(space: &Space, origin: V3, purpose: &str) -> String {
    match lasting_place(space) {
        Some(point) => room_at(point + origin, purpose),
        None => {
            let (id, title) = (literal(&space.global_id), literal(&space.whole_title()));
            format!("[[rooms]]\nwhere = {{ global_id = {id} }}  # {title}\nuse = \"{purpose}\"\n")
        }
    }
}

/// A little over the middle of the largest piece of its floor.
fn inner_point(shell: &Shell) -> Option<V3> {
    let floor = max_by(shell.polygons(), |polygon| polygon.plan_area())?.centre();
    let points = [1.0, 0.3, 0.1].map(|rise| (floor + V3::z() * rise).map(|x| (x * 100.0).round() / 100.0));
    points.into_iter().find(|&point| is_inside(shell, point))
}

/// For the faces that were found adiabatic.
pub fn adiabatic(is_so: bool) -> String {
    let value = if is_so { "" } else { "u_value = 0.3  # give the real one\n" };
    format!("[[surfaces]]\nwhere = {{ role = \"adiabatic\" }}\nadiabatic = {is_so}\n{value}")
}

pub fn glazed(global_ids: &[String], share: f64) -> String {
    format!("[[openings]]\nwhere = {{ global_id = {} }}\nglazed = {share}\n", list(global_ids))
}

pub fn treat_as(global_ids: &[String], treatment: &str) -> String {
    format!("[[elements]]\nwhere = {{ global_id = {} }}\ntreat_as = \"{treatment}\"\n", list(global_ids))
}

/// `points` are in project coordinates.
pub fn patch(kind: &str, points: impl IntoIterator<Item = V3>) -> String {
    let points: Vec<String> = points.into_iter().map(|p| format!("[{:.3}, {:.3}, {:.3}]", p.x, p.y, p.z)).collect();
    format!("[[patches]]\nkind = \"{kind}\"\npoints = [{}]\n", points.join(", "))
}

/// Patches over some boundaries, of a kind or else walls and slabs. Nothing if they are too many.
pub fn patches(boundaries: &[&Boundary], origin: V3, kind: Option<&str>) -> String {
    if boundaries.len() > MOST_PATCHES {
        return String::new();
    }
    let of_boundary = |boundary: &&Boundary| patch_over(&boundary.basis, boundary.region.outer(), origin, kind);
    boundaries.iter().map(of_boundary).collect::<Vec<_>>().join("\n")
}

/// The same over one outline, which faces out of its room.
pub fn patch_over(basis: &Basis, outline: &[V2], origin: V3, kind: Option<&str>) -> String {
    let normal = basis.normal;
    let kind = kind.unwrap_or(if normal.z.abs() < 0.5 { "wall" } else { "slab" });
    // A slab hangs under its points, and a roof is to lie over the room.
    let lift = if kind == "slab" && normal.z > 0.0 { normal * THICKNESS } else { V3::zeros() };
    let outline = ring::simplify(outline, 2.0 * DRAFTING);
    patch(kind, outline.into_iter().map(|point| basis.lift(point) + lift + origin))
}

fn list(global_ids: &[String]) -> String {
    let ids: Vec<String> = global_ids.iter().map(|id| literal(id)).collect();
    format!("[{}]", ids.join(", "))
}
