//! One product: its name, its placement and its shapes.

use ifc_bem_algorithms::{
    building::{Bend, Path, Role, Shape, map_path},
    geometry::{Bounds, Frame, V3},
};

use super::{
    guess::Guess,
    reader::{Read, Reader},
    spatial::is_plan,
    stroke::path,
    styles::Look,
};
use crate::ifc::space::{ROOM_LONG_NAME, VOID_LONG_NAME};
use crate::ifc::{
    MARK, limits,
    step::{Entity, Fault},
};

/// The representations of one product that are tried as its body.
const ATTEMPTS: usize = 4;

/// What the file says of a product, besides its shapes.
#[derive(Clone, Debug)]
pub struct Item {
    pub id: u64,
    /// The entity's name, in capitals.
    pub kind: String,
    pub global_id: String,
    pub name: Option<String>,
    pub object_type: Option<String>,
    /// Of a space or a storey.
    pub long_name: Option<String>,
    /// From its own coordinates to the local ones of the model.
    pub placement: Frame,
    /// Its body representation.
    pub body: Option<u64>,
    /// Its axis representation, if that is read.
    pub axis: Option<u64>,
    /// The whole that it is a part of, or else the storey or space that holds it.
    pub parent: Option<u64>,
    /// An earlier run made it.
    pub is_ours: bool,
    pub is_advanced_brep: bool,
    /// A space that the file calls external.
    pub is_outdoor: bool,
    /// It has a representation, whether or not that was read.
    pub has_shape: bool,
    /// It is demolished, or its class is to be left out.
    pub is_excluded: bool,
    /// What the project file says, whatever its class.
    pub is_door_by_rule: Option<bool>,
    pub look: Look,
    pub guesses: Vec<Guess>,
}

/// That of a product, in project coordinates.
#[derive(Default)]
pub struct Geometry {
    pub shapes: Vec<Shape>,
    /// Only a bent one, of a wall.
    pub axis: Option<Path>,
}

impl Item {
    pub fn new(entity: &Entity) -> Self {
        Self {
            id: entity.id,
            kind: entity.kind.into(),
            global_id: entity.text(0).unwrap_or_else(|| format!("#{}", entity.id)),
            name: entity.text(2),
            object_type: entity.text(4),
            long_name: long_name(entity),
            placement: Frame::identity(),
            body: None,
            axis: None,
            parent: None,
            is_ours: entity.text(3).is_some_and(|description| description == MARK),
            is_advanced_brep: false,
            has_shape: entity.optional(6).is_some(),
            is_excluded: false,
            is_door_by_rule: None,
            look: Look::default(),
            guesses: Vec::new(),
            is_outdoor: entity.kind == "IFCSPACE" && entity.is(9, "EXTERNAL"),
        }
    }

    /// The class as the schema spells it.
    pub fn class(&self) -> String {
        const WORDS: [&str; 15] = [
            "Device",
            "Standard",
            "Elemented",
            "Case",
            "Element",
            "Wall",
            "Part",
            "Proxy",
            "Flight",
            "Storey",
            "Bar",
            "Mesh",
            "Segment",
            "Assembly",
            "Accessory",
        ];
        let mut name = self.kind.get(3..).unwrap_or_default().to_ascii_lowercase();
        for word in WORDS {
            if name.contains(&word[1..]) {
                name = name.replace(&word.to_ascii_lowercase(), word);
            }
        }
        format!("Ifc{}{}", name.get(..1).unwrap_or_default().to_ascii_uppercase(), name.get(1..).unwrap_or_default())
    }

    pub fn is_door(&self) -> bool {
        self.is_door_by_rule.unwrap_or_else(|| self.kind.starts_with("IFCDOOR"))
    }

    /// Such as `IfcWall #12 "North wall"`.
    pub fn label(&self) -> String {
        let name = self.name.as_ref().map(|name| format!(" \"{}\"", name.chars().take(60).collect::<String>()));
        format!("{} #{}{}", self.class(), self.id, name.unwrap_or_default())
    }
}

/// The lower, the better a representation is as the body; nothing if it is no solid.
fn body_rank(representation: &Entity) -> Option<u8> {
    let [identifier, kind] = [1, 2].map(|i| representation.text(i).unwrap_or_default().to_ascii_lowercase());
    let is_solid = ["solid", "brep", "clipping", "csg", "surfacemodel", "tessellation", "mapped"]
        .iter()
        .any(|word| kind.contains(word));
    match identifier.as_str() {
        "body" => Some(0),
        "body-fallback" | "facetation" | "reference" => Some(1),
        "axis" | "footprint" | "box" | "annotation" | "clearance" | "plan" | "profile" | "lighting"
        | "surveypoints" => None,
        _ => is_solid.then_some(2),
    }
}

impl<'a> Reader<'a> {
    /// Also fills in what `item` says of it.
    pub fn geometry(&self, entity: &Entity, role: Role, item: &mut Item) -> Read<Geometry> {
        let placement = self.placement(entity.optional(5).or_else(|| self.placement_of_whole(item)));
        item.placement = *placement.as_ref().unwrap_or(&item.placement);
        if role == Role::Named {
            return Ok(Geometry::default());
        }
        let Some(definition) = entity.optional(6) else { return Ok(Geometry::default()) };
        let definition = self.get(definition)?;
        let representations: Vec<Read<Entity<'a>>> = definition.references(2).map(|id| self.get(id)).collect();
        let Some(shapes) = self.best_body(&self.bodies(&representations), role, item)? else {
            if let Some(fault) = representations.into_iter().find_map(Result::err) {
                return Err(fault);
            }
            item.guesses.push(Guess::NoBody);
            return Ok(Geometry::default());
        };
        if let Err(fault) = placement {
            item.body = None;
            return Err(fault);
        }
        let is_axis = |representation: &&Entity| representation.text(1).is_some_and(|name| name == "Axis");
        if entity.kind.starts_with("IFCWALL")
            && let Some(axis) = representations.iter().flatten().find(is_axis)
            && let Some(path) = self.bent_axis(axis, &item.placement)
        {
            item.axis = Some(axis.id);
            return Ok(Geometry { shapes, axis: Some(path) });
        }
        item.axis = None;
        Ok(Geometry { shapes, axis: None })
    }

    /// A part with no placement of its own lies where its whole does.
    fn placement_of_whole(&self, item: &Item) -> Option<u64> {
        let whole = self.file.get(item.parent?).ok()?;
        let is_spatial =
            matches!(whole.kind, "IFCSITE" | "IFCBUILDING" | "IFCBUILDINGSTOREY" | "IFCSPACE" | "IFCPROJECT");
        if is_spatial || item.kind == "IFCSPACE" { None } else { whole.optional(5) }
    }

    /// The representation that is most likely a product's body.
    pub fn body_of(&self, product: u64) -> Option<u64> {
        let definition = self.get(self.get(product).ok()?.optional(6)?).ok()?;
        let representations: Vec<Read<Entity<'a>>> = definition.references(2).map(|id| self.get(id)).collect();
        self.bodies(&representations).first().map(|body| body.id)
    }

    /// The representations to try as the body, the best first.
    fn bodies<'r>(&self, representations: &'r [Read<Entity<'a>>]) -> Vec<&'r Entity<'a>> {
        let mut bodies: Vec<&Entity> =
            representations.iter().flatten().filter(|own| body_rank(own).is_some()).collect();
        if bodies.len() > 1 {
            let is_drawing = |body: &Entity| body.optional(0).is_some_and(|id| is_plan(self.file, id));
            bodies.sort_by_cached_key(|body| (is_drawing(body), body_rank(body)));
            bodies.truncate(ATTEMPTS);
        }
        bodies
    }

    /// The shapes of the first sound body, or else of the first that can be read. Nothing if all are empty.
    fn best_body(&self, bodies: &[&Entity], role: Role, item: &mut Item) -> Read<Option<Vec<Shape>>> {
        item.body = bodies.first().map(|body| body.id);
        let mut first_fault = None;
        let mut found = None;
        for (i, body) in bodies.iter().enumerate() {
            self.start_again();
            let shapes = match self.body(body, role, &item.placement) {
                Ok(shapes) if shapes.is_empty() => continue,
                Ok(shapes) => shapes,
                Err(fault) => {
                    first_fault.get_or_insert(fault);
                    continue;
                }
            };
            // Making the solid twice only pays where there is another representation to turn to.
            let is_flawed = i + 1 < bodies.len() && shapes.iter().any(|shape| shape.surface().is_err());
            if !is_flawed || found.is_none() {
                item.body = Some(body.id);
                item.is_advanced_brep = self.met_advanced.get();
                item.guesses = self.guesses.take();
                item.guesses.extend(first_fault.as_ref().map(Guess::fallback));
                found = Some(shapes);
            }
            if !is_flawed {
                break;
            }
            first_fault.get_or_insert_with(|| body.invalid(3, "a set of sound solids"));
        }
        match first_fault {
            Some(fault) if found.is_none() => Err(fault),
            _ => Ok(found),
        }
    }

    /// The shapes of one representation, if they keep to the limits.
    fn body(&self, representation: &Entity, role: Role, placement: &Frame) -> Read<Vec<Shape>> {
        let mut shapes = Vec::with_capacity(representation.list(3).len());
        for id in representation.references(3) {
            shapes.extend(self.item(id)?);
        }
        shapes.iter_mut().for_each(|shape| shape.transform(placement));
        let limit =
            if matches!(role, Role::Infill { .. } | Role::Site) { limits::SURFACE_FACES } else { limits::FACES };
        if shapes.iter().map(Shape::size).sum::<usize>() > limit {
            return Err(Fault::TooLarge { limit, what: "faces" });
        }
        let bounds = Bounds::of(shapes.iter().flat_map(Shape::points));
        let within = |v: V3, limit: f64| v.iter().all(|x| x.abs() < limit);
        if !(bounds.is_empty() || within(bounds.size(), limits::EXTENT) && within(bounds.low, limits::COORDINATE)) {
            return Err(Fault::TooLarge { limit: limits::EXTENT as usize, what: "metres across, or lies too far out" });
        }
        Ok(shapes)
    }

    /// A straight axis needs no faceting, and a damaged one does not cost the wall.
    fn bent_axis(&self, axis: &Entity, placement: &Frame) -> Option<Path> {
        let line = path(&self.stroke(axis.references(3).next()?).ok()?);
        let is_bent = line.len() > 2 || line.iter().any(|corner| corner.bend != Bend::Straight);
        (is_bent && placement.axis(2).z.abs() > 0.999_999).then(|| map_path(&line, placement))
    }
}

fn long_name(entity: &Entity) -> Option<String> {
    let has_one = matches!(entity.kind, "IFCSPACE" | "IFCBUILDINGSTOREY");
    let name = if has_one { entity.text(7)? } else { return None };
    let is_stand_in = name == VOID_LONG_NAME || name == ROOM_LONG_NAME;
    (!is_stand_in).then_some(name)
}
