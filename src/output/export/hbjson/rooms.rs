//! The rooms of an HBJSON, with their faces and openings.

use std::fmt::Write;

use ifc_bem_algorithms::{
    geometry::{Frame, V2, V3},
    ids::SurfaceId,
};
use serde::{
    Serialize, Serializer,
    ser::{Error, SerializeSeq},
};
use serde_json::{
    Result,
    value::{RawValue, to_raw_value},
};

use super::{
    air, ground,
    library::construction_id,
    program::{self, Programs},
    schema::{
        BoundaryCondition, EnergyProperties, Face, Face3D, InternalMassAbridged, LEAST_AREA, Opening, Properties, Room,
        RoomData, RoomEnergyPropertiesAbridged, RoomPropertiesAbridged, Shade, Source, Spelled,
    },
    summer,
};
use crate::{
    api::finding::rounded,
    ifc::space::Use,
    output::export::{
        identifiers::Identifiers,
        names::{Names, opening_name, storey_name, surface_names},
        text::{Member, Number, corners, in_batches, members},
    },
    rules::glazing::Filling,
    stages::energy::{self, Condition, EnergyModel, Surface, Tilt},
};

/// The words for one kind of opening.
struct OpeningKind {
    object: &'static str,
    properties: &'static str,
    energy_properties: &'static str,
}

const APERTURE: OpeningKind = OpeningKind {
    object: "Aperture",
    properties: "AperturePropertiesAbridged",
    energy_properties: "ApertureEnergyPropertiesAbridged",
};
const DOOR: OpeningKind = OpeningKind {
    object: "Door",
    properties: "DoorPropertiesAbridged",
    energy_properties: "DoorEnergyPropertiesAbridged",
};

/// A list whose rooms are made as it is written, so that they are never all in memory.
pub struct Rooms<'a> {
    model: &'a EnergyModel<'a>,
    frame: Frame,
    ids: Identifiers<'a>,
    surface_names: Vec<String>,
    zone_names: Vec<String>,
    programs: Programs<'a>,
}

impl Serialize for Rooms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        in_batches(
            &members(self.model),
            |member| to_raw_value(&self.room(member)?),
            |room| list.serialize_element(&room.map_err(S::Error::custom)?),
        )?;
        list.end()
    }
}

fn geometry(points: &[V3]) -> Result<Face3D<Spelled>> {
    let mut text = String::with_capacity(32 * points.len());
    text.push('[');
    for (i, point) in points.iter().enumerate() {
        let comma = if i > 0 { "," } else { "" };
        // Writing to a string does not fail.
        let _ = write!(text, "{comma}[{},{},{}]", Number(point.x), Number(point.y), Number(point.z));
    }
    text.push(']');
    Ok(Face3D { boundary: RawValue::from_string(text)? })
}

impl<'a> Rooms<'a> {
    pub fn new(model: &'a EnergyModel<'a>, frame: Frame, ids: Identifiers<'a>, programs: Programs<'a>) -> Self {
        let mut names = Names::new(super::spell);
        let zone_names = model.zones.iter().map(|zone| names.give(&zone.name, 90)).collect();
        Self { model, frame, ids, surface_names: surface_names(model, |c| c), zone_names, programs }
    }

    fn room(&self, member: &Member) -> Result<Room<'_>> {
        let model = self.model;
        let room = member.room;
        let zone = &model.zones[member.zone];
        let space = &model.spaces[room.space];
        Ok(Room {
            identifier: self.ids.room(room.space).to_string(),
            display_name: space.title(),
            user_data: RoomData {
                global_id: &space.global_id,
                floor_area: rounded(room.floor_area),
                volume: rounded(room.volume),
                merged: room.merged.iter().map(|&other| model.spaces[other].global_id.as_str()).collect(),
            },
            properties: RoomPropertiesAbridged { energy: self.room_energy(member) },
            exclude_floor_area: zone.purpose == Use::Void,
            zone: (zone.global_id != space.global_id).then_some(&self.zone_names[member.zone]),
            story: space.storey.map(|storey| storey_name(model, storey)),
            faces: self.faces(room)?,
        })
    }

    fn room_energy(&self, member: &Member) -> RoomEnergyPropertiesAbridged<'_> {
        let room = member.room;
        let zone = &self.model.zones[member.zone];
        let id = self.ids.room(room.space);
        let masses = room.masses.iter().enumerate().map(|(i, mass)| InternalMassAbridged {
            identifier: format!("{id}-mass-{i}"),
            construction: construction_id(mass.construction),
            area: rounded(mass.area),
        });
        let program_type = self.programs.of_zone(member.zone);
        let leaks = zone.programme.as_ref().map(|own| air::leaks(self.model, room, id, own)).unwrap_or_default();
        let mut openings = self.model.surfaces_of(room).flat_map(|(surface, _)| &surface.openings);
        RoomEnergyPropertiesAbridged {
            program_type,
            hvac: program_type.map(program::system_id),
            infiltration: leaks.infiltration,
            fans: leaks.fans,
            window_vent_control: openings.any(|opening| opening.opens > 0.0).then(|| summer::vent_control(zone)),
            internal_masses: masses.collect(),
        }
    }

    fn faces(&self, room: &energy::Room) -> Result<Vec<Face<'_>>> {
        let on_earth = ground::pieces(self.model, room);
        let mut faces = Vec::new();
        for (surface, id) in self.model.surfaces_of(room) {
            let Some(pieces) = on_earth.get(&id) else {
                faces.push(self.face(surface, id, &surface.outline)?);
                continue;
            };
            for (i, piece) in pieces.iter().enumerate() {
                let mut face = self.face(surface, id, &piece.outline)?;
                if i > 0 {
                    face.identifier += &format!("-{i}");
                }
                if let Some(condition) = piece.condition(self.model) {
                    face.boundary_condition = condition;
                }
                faces.push(face);
            }
        }
        Ok(faces)
    }

    fn face(&self, surface: &Surface, id: SurfaceId, outline: &[V2]) -> Result<Face<'_>> {
        let is_air = self.model.is_air(surface);
        let construction = if is_air {
            air::construction_id(self.model, &self.ids, surface)
        } else {
            construction_id(surface.construction)
        };
        let energy =
            Some(EnergyProperties { r#type: "FaceEnergyPropertiesAbridged", construction, vent_opening: None });
        let mut apertures = Vec::new();
        let mut doors = Vec::new();
        for (i, opening) in surface.openings.iter().enumerate() {
            match opening.filling {
                Filling::Window => apertures.push(self.opening(id, i, &APERTURE)?),
                Filling::Door | Filling::None => doors.push(self.opening(id, i, &DOOR)?),
            }
        }
        Ok(Face {
            identifier: self.ids.face(id).to_string(),
            display_name: &self.surface_names[id.index()],
            user_data: Source { global_id: self.model.surface_id(surface) },
            properties: Properties { r#type: "FacePropertiesAbridged", energy },
            face_type: match surface.tilt() {
                _ if is_air => "AirBoundary",
                Tilt::Wall => "Wall",
                Tilt::Floor => "Floor",
                Tilt::Ceiling => "RoofCeiling",
            },
            geometry: geometry(&corners(&self.frame, surface, outline))?,
            apertures,
            doors,
            boundary_condition: self.condition(surface, None),
        })
    }

    /// The one that has a number among the openings of a surface.
    fn opening(&self, host: SurfaceId, number: usize, kind: &OpeningKind) -> Result<Opening<'_>> {
        let surface = &self.model.surfaces[host];
        let opening = &surface.openings[number];
        let identifier = self.ids.opening(host, number).to_string();
        let outline = corners(&self.frame, surface, &opening.outline);
        let energy = EnergyProperties {
            r#type: kind.energy_properties,
            construction: summer::opening_construction_id(opening),
            vent_opening: summer::vent_opening(opening),
        };
        let outward = self.frame.vector(surface.basis.normal);
        let outdoor_shades =
            if opening.reveal == 0.0 { None } else { Some(reveal(&identifier, &outline, outward, opening.reveal)?) };
        Ok(Opening {
            r#type: kind.object,
            identifier,
            display_name: opening_name(&self.surface_names[host.index()], opening, number),
            user_data: Source { global_id: self.model.product_id(opening.product).into() },
            properties: Properties { r#type: kind.properties, energy: Some(energy) },
            is_operable: opening.opens > 0.0,
            outdoor_shades,
            geometry: geometry(&outline)?,
            boundary_condition: self.condition(surface, Some(number)),
        })
    }

    /// That of a surface, or of the opening in it that has a number.
    fn condition(&self, surface: &Surface, opening: Option<usize>) -> BoundaryCondition {
        match surface.condition {
            Condition::Outdoors => BoundaryCondition::Outdoors,
            Condition::Ground => BoundaryCondition::Sheltered { sun_exposure: false, wind_exposure: false },
            Condition::Adiabatic => BoundaryCondition::Adiabatic,
            Condition::Twin(twin) => {
                let mut objects = Vec::from_iter(opening.map(|number| self.ids.opening(twin, number).to_string()));
                objects.push(self.ids.face(twin).to_string());
                objects.push(self.ids.room(self.model.surfaces[twin].space).to_string());
                BoundaryCondition::Surface { boundary_condition_objects: objects }
            }
        }
    }
}

/// An aperture must lie in its face, so its reveal stands out from it as a border of shades.
fn reveal(opening: &str, outline: &[V3], outward: V3, depth: f64) -> Result<Vec<Shade<'static, Spelled>>> {
    let step = outward * depth;
    let mut shades = Vec::new();
    for (&a, &b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        if (a - b).norm() * depth > LEAST_AREA {
            shades.push(Shade {
                identifier: format!("{opening}-reveal-{}", shades.len()),
                properties: Properties::SHADE,
                geometry: geometry(&[a, b, b + step, a + step])?,
                user_data: None,
            });
        }
    }
    Ok(shades)
}
