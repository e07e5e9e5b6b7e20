//! The rules of the project file that would decide a doubt the other way, as text to copy.

use ifc_bem_algorithms::geometry::V3;

use crate::{
    ifc::space::{Origin, Space},
    input::project::values::literal,
};

pub fn room_at(place: V3) -> String {
    format!("[[rooms]]\nwhere = {{ at = [{:.2}, {:.2}, {:.2}] }}\nuse = \"room\"\n", place.x, place.y, place.z)
}

pub fn room_use(space: &Space, purpose: &str) -> String {
    let note =
        if space.origin == Origin::Generated { String::new() } else { format!("  # {}", literal(&space.title())) };
    format!("[[rooms]]\nwhere = {{ global_id = {} }}{note}\nuse = \"{purpose}\"\n", literal(&space.global_id))
}

pub fn facing_outdoors(space: &Space) -> String {
    let room = literal(&space.global_id);
    format!(
        "[[surfaces]]\nwhere = {{ role = \"adiabatic\", room = {room} }}\nadiabatic = false\nu_value = 0.3  # give the real one\n"
    )
}

pub fn glazed(global_ids: &[String], share: f64) -> String {
    format!("[[openings]]\nwhere = {{ global_id = {} }}\nglazed = {share}\n", list(global_ids))
}

pub fn use_of_rooms(global_ids: &[String], purpose: &str) -> String {
    format!("[[rooms]]\nwhere = {{ global_id = {} }}\nuse = \"{purpose}\"\n", list(global_ids))
}

fn list(global_ids: &[String]) -> String {
    let ids: Vec<String> = global_ids.iter().map(|id| literal(id)).collect();
    format!("[{}]", ids.join(", "))
}
