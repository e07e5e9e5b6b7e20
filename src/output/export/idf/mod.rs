//! EnergyPlus IDF.

mod operation;
mod settings;
mod summer;

use std::{
    fmt::{self, Write},
    io,
};

use ifc_bem_algorithms::{
    geometry::{Frame, V2, V3, tolerance::WELD},
    ids::{IndexVec, SpaceId, SurfaceId, index_vec},
};

use super::{
    Provenance,
    names::{Names, construction_names, opening_name, shortened, surface_names},
    text::{Number, corners, each, frame, members, once, one_line},
};
use crate::{
    ifc::space::Use,
    rules::{glazing::Filling, library::Construction, programmes::MIXING},
    stages::energy::{Condition, EnergyModel, Mass, Needs, Room, Surface, Tilt, Zone, volume},
};

pub use settings::location;

pub const NEEDS: Needs = Needs { margin: 0.0002, mismatch: 0.005, ..Needs::INNER_FACES };

/// EnergyPlus warns of a stated area or volume that differs by more than this share from what it measures.
const AGREEMENT: f64 = 0.049;

/// EnergyPlus warns of a floor that slopes more than 40 %. This is the cosine.
const LEVEL: f64 = 0.93;

struct Writer<'a> {
    model: &'a EnergyModel<'a>,
    geometry_only: bool,
    frame: Frame,
    surfaces: Vec<String>,
    constructions: Vec<String>,
    zone_of: IndexVec<SpaceId, usize>,
}

/// What the Zone object says of its size. What it leaves out, EnergyPlus measures.
struct ZoneSize {
    ceiling_height: Option<Number>,
    volume: Option<Number>,
    floor_area: Option<Number>,
    is_floorless: bool,
    /// Its rooms are written as Space objects.
    has_spaces: bool,
}

/// IDF has no escapes, so its three separators become their full-width forms.
fn spell(c: char) -> char {
    match c {
        ',' => '，',
        ';' => '；',
        '!' => '！',
        _ => c,
    }
}

/// Less floor than this, in square metres, is none.
pub const NO_FLOOR: f64 = 0.01;

/// With `geometry_only`, no location, design days, loads or outputs.
pub fn write(
    model: &EnergyModel,
    provenance: &Provenance,
    geometry_only: bool,
    file: &mut dyn io::Write,
) -> io::Result<()> {
    let surfaces = surface_names(model, spell);
    let constructions = construction_names(model, spell);
    let mut zone_of = index_vec![0; model.spaces.len()];
    for member in members(model) {
        zone_of[member.room.space] = member.zone;
    }
    let writer = Writer { model, geometry_only, frame: frame(model, false), surfaces, constructions, zone_of };
    let mut names = Names::new(spell);
    names.give(operation::HEATED, 64);
    let zones: Vec<String> = names.give_all(&model.zones, |zone| zone.name.clone(), 64);
    let title = |room: &Room| format!("{} space", shortened(&model.spaces[room.space].title(), 58));
    let rooms: Vec<String> = names.give_all(&model.rooms, title, 64);
    let materials: Vec<String> =
        model.library.materials.iter().map(|material| names.give(&material.title(), 64)).collect();
    let programmes = model.programmes();
    // EnergyPlus puts a zone's name before that of each load, and takes 100 letters for the two.
    let uses: Vec<String> =
        programmes.distinct.iter().map(|own| names.give(&format!("Use {}", own.name), 18)).collect();
    once(file, |out| {
        provenance.lines().iter().try_for_each(|line| writeln!(out, "! {}", one_line(line)))?;
        writer.head(out)?;
        if !geometry_only {
            operation::programmes(out, &programmes, &uses, &zones)?;
            summer::materials(out, model)?;
        }
        writer.library(out, &materials)?;
        writer.shades(out)
    })?;
    let lists = model.zone_lists().into_iter().map(|(group, members)| {
        let name = names.give(&group.name.clone().unwrap_or_else(|| group.label()), 64);
        let members: Vec<&str> = members.into_iter().map(|i| zones[i].as_str()).collect();
        format!("! GlobalId {}\nZoneList, {name},\n  {};\n\n", one_line(&group.global_id), members.join(",\n  "))
    });
    let lists: String = lists.collect();
    let numbers: Vec<usize> = (0..zones.len()).collect();
    each(file, &numbers, |out, &i| {
        writer.zone(out, &model.zones[i], &zones[i], &rooms)?;
        if !geometry_only {
            summer::zone(out, model, &model.zones[i], &zones[i], &writer.surfaces)?;
        }
        match programmes.of_zone[i] {
            Some(own) if !geometry_only => operation::ideal_loads(out, &zones[i], programmes.distinct[own], &uses[own]),
            _ => Ok(()),
        }
    })?;
    file.write_all(lists.as_bytes())
}

/// EnergyPlus's word for it.
pub fn kind(surface: &Surface) -> &'static str {
    let is_level = surface.basis.normal.z.abs() > LEVEL;
    match (surface.tilt(), surface.condition) {
        (Tilt::Ceiling, Condition::Outdoors | Condition::Ground) => "Roof",
        (Tilt::Floor, _) if is_level => "Floor",
        (Tilt::Ceiling, _) if is_level => "Ceiling",
        _ => "Wall",
    }
}

/// The true value if EnergyPlus would measure about the same, or nothing.
fn stated(value: f64, measured: f64) -> Option<Number> {
    (value > 0.0 && (measured <= 0.0 || (measured - value).abs() < AGREEMENT * value)).then_some(Number(value))
}

fn or_measured(value: Option<Number>) -> String {
    value.map_or("autocalculate".into(), |value| value.to_string())
}

fn vertices(out: &mut String, points: &[V3]) -> fmt::Result {
    write!(out, "  {}", points.len())?;
    points.iter().try_for_each(|p| write!(out, ",\n  {}, {}, {}", Number(p.x), Number(p.y), Number(p.z)))?;
    out.write_str(";\n\n")
}

impl Writer<'_> {
    fn head(&self, out: &mut String) -> fmt::Result {
        let project = &self.model.design.project;
        let offset = self.model.offset;
        let name = Names::new(spell).give(project.name.as_deref().unwrap_or("Building"), 90);
        writeln!(out, "! IfcProject {}", one_line(&project.global_id))?;
        writeln!(out, "! Add ({}, {}, {}) to get project coordinates.\n", offset.x, offset.y, offset.z)?;
        writeln!(out, "Version, 25.2;\n")?;
        writeln!(
            out,
            "Building, {name}, {}, Suburbs, 0.1, 0.4, FullExterior, 100, 1;\n",
            Number(self.model.compass.north)
        )?;
        writeln!(out, "GlobalGeometryRules, UpperLeftCorner, Counterclockwise, Relative;\n")?;
        if self.geometry_only {
            return Ok(());
        }
        settings::site(out, &self.model.site, Names::new(spell))
    }

    fn library(&self, out: &mut String, materials: &[String]) -> fmt::Result {
        let library = &self.model.library;
        for (material, name) in library.materials.iter().zip(materials) {
            let [thickness, conductivity] = [material.thickness, material.conductivity()].map(Number);
            match material.mass {
                Some([density, heat]) => {
                    writeln!(out, "Material, {name}, MediumRough, {thickness}, {conductivity}, {density}, {heat};\n")
                }
                None => writeln!(out, "Material:NoMass, {name}, MediumRough, {};\n", Number(material.resistance)),
            }?;
        }
        for (construction, name) in library.constructions.iter().zip(&self.constructions) {
            match construction {
                Construction::Opaque(layers) => {
                    let layers: Vec<&str> = layers.iter().map(|&i| materials[i].as_str()).collect();
                    writeln!(out, "Construction, {name},\n  {};\n", layers.join(",\n  "))
                }
                Construction::Glazing { u_value, solar_gain, .. } => {
                    writeln!(out, "WindowMaterial:SimpleGlazingSystem, {name}, {u_value}, {solar_gain};\n")?;
                    writeln!(out, "Construction, {name},\n  {name};\n")
                }
                Construction::Air => {
                    writeln!(out, "! The air changes between the two zones are assumed.")?;
                    writeln!(out, "Construction:AirBoundary, {name}, SimpleMixing, {MIXING};\n")
                }
            }?;
        }
        Ok(())
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        for (i, shade) in self.model.shades.iter().enumerate() {
            let id = one_line(self.model.product_id(shade.product));
            writeln!(out, "! GlobalId {id}\nShading:Building:Detailed, Shade {}, ,", i + 1)?;
            vertices(out, &shade.points.iter().map(|point| self.frame.point(*point)).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn surfaces(&self, room: &Room) -> &[Surface] {
        &self.model.surfaces[room.surfaces.clone()].raw
    }

    /// The floor area that EnergyPlus works out for a room.
    fn measured_floor(&self, room: &Room) -> f64 {
        let is_floor = |surface: &&Surface| kind(surface) == "Floor" && !self.model.is_air(surface);
        self.surfaces(room).iter().filter(is_floor).map(Surface::area).sum()
    }

    /// Faces on centre lines measure more than the room, and EnergyPlus warns if a zone simply says otherwise. It takes
    /// the true volume as a ceiling height, and the true area if the zone's one space claims none of its own.
    fn size(&self, zone: &Zone) -> ZoneSize {
        let rooms = || zone.rooms.iter().map(|&i| &self.model.rooms[i]);
        let true_floor: f64 = rooms().map(|room| room.floor_area).sum();
        let true_volume: f64 = rooms().map(|room| room.volume).sum();
        let measured_floor: f64 = rooms().map(|room| self.measured_floor(room)).sum();
        let measured_volume: f64 = rooms().map(|room| volume(self.surfaces(room))).sum();
        // EnergyPlus wants an area even of a zone with nothing to stand on. It gets the plan, which adds to no total.
        let is_floorless = true_floor < NO_FLOOR;
        let area = if is_floorless && measured_floor < NO_FLOOR {
            let surfaces = rooms().flat_map(|room| self.surfaces(room));
            surfaces.map(|surface| surface.area() * (-surface.basis.normal.z).max(0.0)).sum()
        } else if is_floorless {
            0.0
        } else {
            true_floor
        };
        let used_area = if area > 0.0 { area } else { measured_floor };
        let volume = if used_area <= 0.0 { Some(Number(true_volume)) } else { stated(true_volume, measured_volume) };
        let is_area_disputed = area > 0.0 && stated(area, measured_floor).is_none();
        ZoneSize {
            ceiling_height: (used_area > 0.0).then_some(Number(true_volume / used_area)),
            volume,
            floor_area: (area > 0.0).then_some(Number(area)),
            is_floorless,
            has_spaces: zone.rooms.len() > 1 || volume.is_none() || is_area_disputed,
        }
    }

    fn global_ids(&self, room: &Room) -> String {
        self.model.space_ids(room).map(one_line).collect::<Vec<_>>().join(" ")
    }

    /// A zone, with all that belongs to it.
    fn zone(&self, out: &mut String, zone: &Zone, name: &str, room_names: &[String]) -> fmt::Result {
        let size = self.size(zone);
        if !size.has_spaces {
            for &i in &zone.rooms {
                let ids = self.global_ids(&self.model.rooms[i]);
                if ids != zone.global_id {
                    writeln!(out, "! Holds {ids}")?;
                }
            }
        }
        let fields = [size.ceiling_height, size.volume, size.floor_area].map(or_measured).join(", ");
        let counts = if zone.purpose == Use::Void || size.is_floorless { ", , , No" } else { "" };
        writeln!(out, "! GlobalId {}", one_line(&zone.global_id))?;
        writeln!(out, "Zone, {name}, 0, 0, 0, 0, 1, 1, {fields}{counts};\n")?;
        if size.has_spaces {
            for &i in &zone.rooms {
                let room = &self.model.rooms[i];
                let area = if zone.rooms.len() == 1 && size.floor_area.is_some() {
                    "0".into()
                } else {
                    or_measured(stated(room.floor_area, self.measured_floor(room)))
                };
                writeln!(out, "! GlobalId {}", self.global_ids(room))?;
                writeln!(out, "Space, {}, {name}, autocalculate, {}, {area};\n", room_names[i], Number(room.volume))?;
            }
        }
        for &i in &zone.rooms {
            self.room(out, &self.model.rooms[i], name, &room_names[i], size.has_spaces)?;
        }
        Ok(())
    }

    /// Whether it is a wall between two rooms of one zone, with its two sides in one plane. EnergyPlus calls a zone with
    /// such walls not enclosed, and they only store heat, so they are written as internal mass.
    fn is_within_zone(&self, surface: &Surface) -> bool {
        let Condition::Twin(twin) = surface.condition else { return false };
        let twin = &self.model.surfaces[twin];
        kind(surface) == "Wall"
            && self.zone_of[surface.space] == self.zone_of[twin.space]
            && surface.basis.plane().distance(twin.basis.origin).abs() < WELD
    }

    /// Its surfaces and its internal mass.
    fn room(&self, out: &mut String, room: &Room, zone: &str, name: &str, is_space: bool) -> fmt::Result {
        let mut masses = room.masses.clone();
        for (surface, number) in self.model.surfaces_of(room) {
            if !self.is_within_zone(surface) {
                self.surface(out, surface, number, zone, if is_space { name } else { "" })?;
            } else if let Some(mass) = masses.iter_mut().find(|mass| mass.construction == surface.construction) {
                mass.area += surface.net_area();
            } else if !self.model.is_air(surface) {
                masses.push(Mass { construction: surface.construction, area: surface.net_area() });
            }
        }
        for (mass, i) in masses.iter().zip(1..) {
            // Given a zone too, EnergyPlus would share the mass out among all its spaces.
            let place = if is_space { format!(", {name}") } else { format!("{zone}, ") };
            let construction = &self.constructions[mass.construction];
            writeln!(out, "InternalMass, {name} mass {i},\n  {construction}, {place}, {};\n", Number(mass.area))?;
        }
        Ok(())
    }

    fn surface(&self, out: &mut String, surface: &Surface, number: SurfaceId, zone: &str, space: &str) -> fmt::Result {
        let model = self.model;
        let name = &self.surfaces[number.index()];
        // EnergyPlus shades a window that lies behind its surface with a reveal of that depth.
        let ring = |out: &mut String, points: &[V2], depth: f64| {
            let back = self.frame.vector(surface.basis.normal) * depth;
            vertices(out, &corners(&self.frame, surface, points).iter().map(|point| point - back).collect::<Vec<_>>())
        };
        let (condition, twin) = match surface.condition {
            Condition::Twin(twin) => ("Surface", self.surfaces[twin.index()].as_str()),
            Condition::Outdoors => ("Outdoors", ""),
            Condition::Ground => ("Ground", ""),
            Condition::Adiabatic => ("Adiabatic", ""),
        };
        let kind = kind(surface);
        let weather =
            if surface.condition == Condition::Outdoors { "SunExposed, WindExposed" } else { "NoSun, NoWind" };
        writeln!(
            out,
            "! GlobalId {}\nBuildingSurface:Detailed, {name}, {kind},",
            one_line(&model.surface_id(surface))
        )?;
        writeln!(out, "  {}, {zone}, {space},", self.constructions[surface.construction])?;
        writeln!(out, "  {condition}, {twin}, {weather}, autocalculate,")?;
        ring(out, &surface.outline, 0.0)?;
        for (i, opening) in surface.openings.iter().enumerate() {
            let kind = if opening.filling == Filling::Window { "Window" } else { "Door" };
            let twin = if twin.is_empty() { String::new() } else { opening_name(twin, opening, i) };
            writeln!(out, "! GlobalId {}", one_line(model.product_id(opening.product)))?;
            writeln!(out, "FenestrationSurface:Detailed, {}, {kind},", opening_name(name, opening, i))?;
            writeln!(out, "  {}, {name},\n  {twin}, autocalculate, , 1,", self.constructions[opening.construction])?;
            ring(out, &opening.outline, opening.reveal)?;
        }
        Ok(())
    }
}
