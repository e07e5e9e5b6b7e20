//! Names what was picked in the words of a rule's `where`, which outlive a revision of the model.

use ifc_bem_algorithms::{
    geometry::V2,
    ids::{ProductId, SpaceId, SurfaceId},
};
use serde_json::{Map, Value, json};

use super::{
    request::{OnFace, Picked, Scope},
    revision::gone,
};
use crate::{
    Error,
    ifc::{read::Item, space::Space},
    rules::{glazing::Filling, names::Names},
    stages::{
        account::remedies,
        energy::{Condition, EnergyModel, Opening, Role, Surface},
    },
};

/// A comment names so many of the things that its rule is about.
const NAMED: usize = 3;
/// Rules that differ only in one of these keys become one, with a list.
const LISTS: [&str; 4] = ["global_id", "type", "name", "storey"];

/// What one rule is about.
pub struct Target {
    pub comment: String,
    pub which: Map<String, Value>,
}

impl Picked {
    pub fn table(&self) -> &'static str {
        match self {
            Self::Rooms(_) => "rooms",
            Self::Surfaces(_) => "surfaces",
            Self::Openings(_) => "openings",
            Self::Elements(_) => "elements",
        }
    }
}

impl Target {
    /// A key whose value is null is left out.
    fn new(comment: impl Into<String>, which: Value) -> Self {
        let mut which = which.as_object().cloned().unwrap_or_default();
        which.retain(|_, value| !value.is_null());
        Self { comment: comment.into(), which }
    }
}

struct Namer<'a> {
    model: &'a EnergyModel<'a>,
    names: Names<'a>,
    scope: Scope,
}

pub fn targets(model: &EnergyModel, picked: &Picked, scope: Scope) -> Result<Vec<Target>, Error> {
    let namer = Namer { model, names: Names::new(model.design), scope };
    let each: Result<Vec<Target>, Error> = match picked {
        Picked::Rooms(rooms) => rooms.iter().map(|&room| namer.room(room)).collect(),
        Picked::Surfaces(faces) => faces.iter().map(|&face| namer.surface(face)).collect(),
        Picked::Openings(openings) => openings.iter().map(|&opening| namer.opening(opening)).collect(),
        Picked::Elements(elements) => elements.iter().map(|&element| namer.element(element)).collect(),
    };
    Ok(joined(each?))
}

/// The rule that closes a hole. `kind` is that of the patch; by default a wall or a slab.
pub fn patch(model: &EnergyModel, hole: OnFace, kind: Option<&str>) -> Result<String, Error> {
    let surface = surface(model, hole.face)?;
    let outline: &[V2] = if hole.opening.is_some() { &opening(surface, hole)?.outline } else { &surface.outline };
    let place = format!("{}: {}", model.spaces[surface.space].title(), model.role(surface));
    let rule = remedies::patch_over(&surface.basis, outline, model.design.origin, kind);
    Ok(format!("# Closes a hole in {}\n{rule}", place.replace(char::is_control, " ")))
}

fn surface<'a>(model: &'a EnergyModel, face: usize) -> Result<&'a Surface, Error> {
    model.surfaces.raw.get(face).ok_or_else(gone)
}

fn opening(surface: &Surface, picked: OnFace) -> Result<&Opening, Error> {
    picked.opening.and_then(|number| surface.openings.get(number)).ok_or_else(gone)
}

/// The name by which a scope would reach farther, which the file may not give.
fn needed<'a>(name: Option<&'a str>, what: &str) -> Result<&'a str, Error> {
    name.filter(|name| !name.trim().is_empty()).ok_or_else(|| Error::NothingToDo {
        cause: format!("what was picked has no {what}"),
        remedy: "apply the change to it alone",
    })
}

impl Namer<'_> {
    fn storey_of(&self, space: &Space) -> Result<&str, Error> {
        let storey = space.storey.map(|storey| &self.model.design.project.storeys[storey]);
        needed(storey.and_then(|storey| storey.item.name.as_deref()), "storey")
    }

    fn type_of<'a>(&'a self, item: Option<&'a Item>) -> Result<&'a str, Error> {
        needed(item.and_then(|item| self.model.design.materials.type_name(item)), "type")
    }

    fn item(&self, product: ProductId) -> &Item {
        &self.model.design.items[product]
    }

    fn space(&self, space: SpaceId) -> &Space {
        &self.model.spaces[space]
    }

    fn room(&self, number: usize) -> Result<Target, Error> {
        let space = self.model.spaces.raw.get(number).ok_or_else(gone)?;
        Ok(match self.scope {
            Scope::Own | Scope::Element => match remedies::lasting_place(space) {
                Some(point) => {
                    let at = <[f64; 3]>::from(point + self.model.design.origin).map(|x| (x * 100.0).round() / 100.0);
                    Target::new(space.whole_title(), json!({ "at": at }))
                }
                None => Target::new(space.whole_title(), json!({ "global_id": space.global_id })),
            },
            Scope::Type => {
                let name = needed(space.long_name.as_deref(), "name that others could share")?;
                Target::new(format!("Each {name}"), json!({ "name": name }))
            }
            Scope::Storey => {
                let storey = self.storey_of(space)?;
                Target::new(format!("The rooms of {storey}"), json!({ "storey": storey }))
            }
            Scope::Building => Target::new("All rooms", json!({})),
        })
    }

    /// As rules see it, which is before they have changed it. None where that can no longer be told.
    fn role(&self, id: SurfaceId) -> Option<&'static str> {
        let surface = &self.model.surfaces[id];
        let is_changed = self.model.is_changed_by_rule(id);
        match surface.condition {
            _ if is_changed => surface.product.is_none().then_some("air boundary"),
            Condition::Adiabatic => Some("adiabatic"),
            _ if self.model.is_air(surface) => Some("air boundary"),
            _ => Some(Role::of(surface).name()),
        }
    }

    fn surface(&self, face: usize) -> Result<Target, Error> {
        let surface = surface(self.model, face)?;
        let space = self.space(surface.space);
        let item = surface.product.map(|product| self.item(product));
        let global_id = item.map(|item| item.global_id.as_str());
        let role = self.role(SurfaceId::new(face));
        let noun = role.unwrap_or("face");
        let own_role = || needed(role, "role but that which a rule gave it");
        Ok(match (self.scope, item) {
            (Scope::Element, Some(item)) => {
                Target::new(self.names.item(item), json!({ "role": role, "global_id": global_id }))
            }
            (Scope::Own | Scope::Element, _) => {
                let facing = self.model.compass.facing(surface.basis.normal).map(|facing| facing.name());
                let which = json!({ "role": role, "facing": facing, "room": space.global_id, "global_id": global_id });
                Target::new(format!("{}: {}", space.whole_title(), self.model.role(surface)), which)
            }
            (Scope::Type, _) => {
                let name = self.type_of(item)?;
                Target::new(format!("Each {noun} of the type {name}"), json!({ "role": role, "type": name }))
            }
            (Scope::Storey, _) => {
                let storey = self.storey_of(space)?;
                Target::new(format!("Each {noun} of {storey}"), json!({ "role": own_role()?, "storey": storey }))
            }
            (Scope::Building, _) => Target::new(format!("Each {noun}"), json!({ "role": own_role()? })),
        })
    }

    fn opening(&self, picked: OnFace) -> Result<Target, Error> {
        let surface = surface(self.model, picked.face)?;
        let opening = opening(surface, picked)?;
        let item = self.item(opening.product);
        let class = match opening.filling {
            _ if item.is_door() => "door",
            Filling::None => "opening",
            Filling::Window | Filling::Door => "window",
        };
        Ok(match self.scope {
            Scope::Own | Scope::Element => Target::new(self.names.item(item), json!({ "global_id": item.global_id })),
            Scope::Type => {
                let name = self.type_of(Some(item))?;
                Target::new(format!("Each {class} of the type {name}"), json!({ "type": name }))
            }
            Scope::Storey => {
                let storey = self.storey_of(self.space(surface.space))?;
                Target::new(format!("Each {class} of {storey}"), json!({ "class": class, "storey": storey }))
            }
            Scope::Building => Target::new(format!("Each {class}"), json!({ "class": class })),
        })
    }

    fn element(&self, number: usize) -> Result<Target, Error> {
        let item = self.model.design.items.raw.get(number).ok_or_else(gone)?;
        let class = item.class();
        Ok(match self.scope {
            Scope::Own | Scope::Element => Target::new(self.names.item(item), json!({ "global_id": item.global_id })),
            Scope::Type => {
                let name = self.type_of(Some(item))?;
                Target::new(format!("Each {class} of the type {name}"), json!({ "class": class, "type": name }))
            }
            Scope::Storey => {
                let storey = needed(self.names.storey(item).and_then(|own| own.name.as_deref()), "storey")?;
                Target::new(format!("Each {class} of {storey}"), json!({ "class": class, "storey": storey }))
            }
            Scope::Building => Target::new(format!("Each {class}"), json!({ "class": class })),
        })
    }
}

/// Targets that are alike but for the value of one key.
struct Group {
    shared: Map<String, Value>,
    key: Option<&'static str>,
    values: Vec<Value>,
    comments: Vec<String>,
}

/// As few as say the same, in their order.
fn joined(targets: Vec<Target>) -> Vec<Target> {
    let mut groups: Vec<Group> = Vec::new();
    for Target { comment, mut which } in targets {
        let key = LISTS.into_iter().find(|key| which.contains_key(*key));
        let value = key.and_then(|key| which.shift_remove(key));
        let number = groups.iter().position(|group| group.key == key && group.shared == which).unwrap_or(groups.len());
        if number == groups.len() {
            groups.push(Group { shared: which, key, values: Vec::new(), comments: Vec::new() });
        }
        let group = &mut groups[number];
        if let Some(value) = value
            && !group.values.contains(&value)
        {
            group.values.push(value);
        }
        if !group.comments.contains(&comment) {
            group.comments.push(comment);
        }
    }
    groups.into_iter().map(Group::into_target).collect()
}

impl Group {
    fn into_target(mut self) -> Target {
        if let Some(key) = self.key {
            let value = if self.values.len() == 1 { self.values.remove(0) } else { self.values.into() };
            self.shared.insert(key.into(), value);
        }
        let mut comment = self.comments[..self.comments.len().min(NAMED)].join("; ");
        if self.comments.len() > NAMED {
            comment += &format!("; and {} more", self.comments.len() - NAMED);
        }
        Target { comment, which: self.shared }
    }
}
