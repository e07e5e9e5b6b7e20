//! EnergyPlus IDF.

use std::fmt::{self, Write};

use ifc_bem_algorithms::{
    geometry::{V2, V3},
    simplify::Reference,
};

use super::{
    simulation::{Condition, Construction, Filling, Needs, Simulation, Surface, Tilt},
    text::{Names, Number, each, from_upper_left, one_line, titles},
};
use crate::pipeline::Space;

pub const NEEDS: Needs = Needs {
    reference: Reference::InnerFace,
    takes_holes: false,
    convex_outdoors: true,
    most_corners: 120,
    margin: 0.0002,
    mismatch: 0.005,
    turns_north: false,
};

/// The objects that make a model run, and that are the same for every building.
const SETTINGS: &str = include_str!("settings.idf");

struct Writer<'a> {
    simulation: &'a Simulation<'a>,
    /// By the number of the space.
    zones: Vec<String>,
    surfaces: Vec<String>,
    constructions: Vec<String>,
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

pub fn write(simulation: &Simulation) -> Vec<String> {
    let (mut names, (materials, constructions)) = (Names::new(64, spell), titles(simulation));
    let zones: Vec<String> = simulation.analysis.spaces.iter().map(|space| names.give(&space.title())).collect();
    let name = |(i, surface): (usize, &Surface)| format!("{} {:?} {}", zones[surface.zone], surface.tilt(), i + 1);
    let surfaces = simulation.surfaces.iter().enumerate().map(name).collect();
    let materials: Vec<String> = materials.iter().map(|title| names.give(title)).collect();
    let writer = Writer { simulation, zones, surfaces, constructions };
    let head = each(&[()], |out, ()| writer.head(out).and(writer.library(out, &materials)).and(writer.shades(out)));
    let zones = each(&simulation.zones(), |out, &(space, first, own)| writer.zone(out, space, first, own));
    head.into_iter().chain(zones).collect()
}

fn vertices(out: &mut String, points: &[V3]) -> fmt::Result {
    write!(out, "  {}", points.len())?;
    points.iter().try_for_each(|p| write!(out, ",\n  {}, {}, {}", Number(p.x), Number(p.y), Number(p.z)))?;
    out.write_str(";\n\n")
}

impl Writer<'_> {
    fn head(&self, out: &mut String) -> fmt::Result {
        let (project, offset) = (&self.simulation.analysis.design.project, self.simulation.offset);
        let name = Names::new(90, spell).give(project.name.as_deref().unwrap_or("Building"));
        writeln!(out, "! Written by ifc-bem from IfcProject {}.", one_line(&project.global_id))?;
        writeln!(out, "! Add ({}, {}, {}) to get project coordinates.\n", offset.x, offset.y, offset.z)?;
        writeln!(out, "Version, 25.2;\n")?;
        writeln!(out, "Building, {name}, {}, Suburbs, 0.1, 0.4, FullExterior, 100, 1;\n", Number(project.north))?;
        writeln!(out, "GlobalGeometryRules, UpperLeftCorner, Counterclockwise, Relative;\n")?;
        if self.simulation.analysis.options.geometry_only {
            return Ok(());
        }
        let [latitude, longitude, elevation] = project.location.unwrap_or([50.0, 0.0, 0.0]);
        let (site, hours) =
            (if project.location.is_some() { "Site" } else { "Assumed site" }, (longitude / 15.0).round());
        let place = [latitude, longitude, hours, elevation.clamp(-299.0, 8000.0)].map(|x| Number(x).to_string());
        writeln!(out, "Site:Location, {site}, {};\n", place.join(", "))?;
        let (winter, summer) = if latitude < 0.0 { ("7", "1") } else { ("1", "7") };
        out.write_str(&SETTINGS.replace("{winter}", winter).replace("{summer}", summer))
    }

    fn library(&self, out: &mut String, materials: &[String]) -> fmt::Result {
        let library = &self.simulation.library;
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
                Construction::Air => writeln!(out, "Construction:AirBoundary, {name}, None;\n"),
            }?;
        }
        Ok(())
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        for (i, shade) in self.simulation.shades.iter().enumerate() {
            let id = one_line(self.simulation.product_id(shade.product));
            writeln!(out, "! GlobalId {id}\nShading:Building:Detailed, Shade {}, ,", i + 1)?;
            vertices(out, &shade.points.iter().map(|point| self.simulation.frame.point(*point)).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn zone(&self, out: &mut String, space: &Space, first: usize, surfaces: &[Surface]) -> fmt::Result {
        let (name, volume) = (&self.zones[surfaces[0].zone], Number(space.shell.volume()));
        writeln!(
            out,
            "! GlobalId {}\nZone, {name}, 0, 0, 0, 0, 1, 1, autocalculate, {volume};\n",
            one_line(&space.global_id)
        )?;
        if !self.simulation.analysis.options.geometry_only {
            writeln!(out, "ZoneControl:Thermostat, {name} thermostat, {name}, Dual control,")?;
            writeln!(out, "  ThermostatSetpoint:DualSetpoint, Assumed setpoints;\n")?;
            writeln!(out, "ZoneHVAC:IdealLoadsAirSystem, {name} loads, , {name} supply;\n")?;
            writeln!(out, "ZoneHVAC:EquipmentList, {name} equipment, SequentialLoad,")?;
            writeln!(out, "  ZoneHVAC:IdealLoadsAirSystem, {name} loads, 1, 1;\n")?;
            writeln!(out, "ZoneHVAC:EquipmentConnections, {name}, {name} equipment,")?;
            writeln!(out, "  {name} supply, , {name} air, {name} return;\n")?;
        }
        surfaces.iter().zip(first..).try_for_each(|(surface, number)| self.surface(out, surface, number))
    }

    fn surface(&self, out: &mut String, surface: &Surface, number: usize) -> fmt::Result {
        let (simulation, name) = (self.simulation, &self.surfaces[number]);
        let ring =
            |out: &mut String, points: &[V2]| vertices(out, &simulation.points(surface, &from_upper_left(points)));
        let (condition, twin) = match surface.condition {
            Condition::Twin(twin) => ("Surface", self.surfaces[twin].as_str()),
            Condition::Outdoors => ("Outdoors", ""),
            Condition::Ground => ("Ground", ""),
            Condition::Adiabatic => ("Adiabatic", ""),
        };
        let kind = match (surface.tilt(), surface.condition) {
            (Tilt::Wall, _) => "Wall",
            (Tilt::Floor, _) => "Floor",
            (Tilt::Ceiling, Condition::Outdoors | Condition::Ground) => "Roof",
            (Tilt::Ceiling, _) => "Ceiling",
        };
        let weather =
            if surface.condition == Condition::Outdoors { "SunExposed, WindExposed" } else { "NoSun, NoWind" };
        writeln!(
            out,
            "! GlobalId {}\nBuildingSurface:Detailed, {name}, {kind},",
            one_line(&simulation.surface_id(surface))
        )?;
        writeln!(out, "  {}, {}, ,", self.constructions[surface.construction], self.zones[surface.zone])?;
        writeln!(out, "  {condition}, {twin}, {weather}, autocalculate,")?;
        ring(out, surface.region.outer())?;
        for (opening, i) in surface.openings.iter().zip(1..) {
            let kind = if opening.filling == Filling::Window { "Window" } else { "Door" };
            let twin = if twin.is_empty() { String::new() } else { format!("{twin} {kind} {i}") };
            writeln!(out, "! GlobalId {}", one_line(simulation.product_id(opening.product)))?;
            writeln!(out, "FenestrationSurface:Detailed, {name} {kind} {i}, {kind},")?;
            writeln!(out, "  {}, {name},\n  {twin}, autocalculate, , 1,", self.constructions[opening.construction])?;
            ring(out, &opening.outline)?;
        }
        Ok(())
    }
}
