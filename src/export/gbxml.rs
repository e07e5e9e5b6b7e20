//! gbXML 7.03. Surfaces lie on centre lines; each space's own faces are its shell geometry and space boundaries.

use std::fmt::{self, Write};

use ifc_bem_algorithms::{
    geometry::{Basis, Region, V3},
    simplify::Reference,
};
use rustc_hash::FxHashMap;

use super::{
    simulation::{Condition, Construction, Filling, Needs, Simulation, Surface, Tilt},
    text::{Number, each, from_upper_left, titles},
};
use crate::{markup::Escaped, pipeline::Space};

pub const NEEDS: Needs = Needs {
    reference: Reference::CentreLine,
    takes_holes: false,
    convex_outdoors: false,
    most_corners: usize::MAX,
    margin: 0.0,
    mismatch: 0.0,
    turns_north: true,
};

struct Writer<'a> {
    simulation: &'a Simulation<'a>,
    /// For each boundary, the first surface that stands for it.
    surface_of: FxHashMap<usize, usize>,
}

pub fn write(simulation: &Simulation) -> Vec<String> {
    let written = |(i, surface): (usize, &Surface)| match surface.condition {
        Condition::Twin(twin) => (surface.boundary, i.min(twin)),
        _ => (surface.boundary, i),
    };
    let writer = Writer { simulation, surface_of: simulation.surfaces.iter().enumerate().rev().map(written).collect() };
    let zones = simulation.zones();
    let parts = [
        each(&[()], |out, ()| writer.head(out)),
        each(&zones, |out, &(space, _, own)| writer.space(out, space, own[0].zone)),
        vec!["</Building>\n".into()],
        each(&zones, |out, &(_, first, own)| own.iter().zip(first..).try_for_each(|(s, i)| writer.surface(out, s, i))),
        each(&[()], |out, ()| writer.shades(out).and(out.write_str("</Campus>\n")).and(writer.library(out))),
    ];
    parts.into_iter().flatten().chain(["</gbXML>\n".into()]).collect()
}

fn poly_loop(out: &mut String, points: impl IntoIterator<Item = V3>) -> fmt::Result {
    out.write_str("<PolyLoop>\n")?;
    for point in points {
        out.write_str("<CartesianPoint>")?;
        point.iter().try_for_each(|x| write!(out, "<Coordinate>{}</Coordinate>", Number(*x)))?;
        out.write_str("</CartesianPoint>\n")?;
    }
    out.write_str("</PolyLoop>")
}

fn planar(out: &mut String, points: impl IntoIterator<Item = V3>) -> fmt::Result {
    out.write_str("<PlanarGeometry>").and(poly_loop(out, points)).and(out.write_str("</PlanarGeometry>\n"))
}

impl Writer<'_> {
    fn head(&self, out: &mut String) -> fmt::Result {
        let (project, offset) = (&self.simulation.analysis.design.project, self.simulation.offset);
        let name = Escaped(project.name.as_deref().unwrap_or("Building"));
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<gbXML xmlns="http://www.gbxml.org/schema" version="7.03" temperatureUnit="C" "#)?;
        write!(out, r#"lengthUnit="Meters" areaUnit="SquareMeters" volumeUnit="CubicMeters" "#)?;
        writeln!(out, r#"useSIUnitsForResults="true" SurfaceReferenceLocation="Centerline">"#)?;
        writeln!(out, r#"<Campus id="campus" ifcGUID="{}"><Name>{name}</Name>"#, Escaped(&project.global_id))?;
        write!(out, "<Description>Turn by {} degrees counter-clockwise, then ", Number(project.north))?;
        writeln!(out, "add ({}, {}, {}) to get project coordinates.</Description>", offset.x, offset.y, offset.z)?;
        write!(out, "<Location><ZipcodeOrPostalCode>00000</ZipcodeOrPostalCode>")?;
        for (tag, value) in ["Latitude", "Longitude", "Elevation"].iter().zip(project.location.into_iter().flatten()) {
            write!(out, "<{tag}>{}</{tag}>", Number(value))?;
        }
        writeln!(out, "<CADModelAzimuth>0</CADModelAzimuth></Location>")?;
        let area: f64 = self.simulation.zones().iter().map(|zone| zone.0.shell.floor_area()).sum();
        writeln!(
            out,
            r#"<Building id="building" buildingType="Unknown"><Name>{name}</Name><Area>{}</Area>"#,
            Number(area)
        )?;
        for (i, storey) in project.storeys.iter().enumerate() {
            let (name, id) =
                (Escaped(storey.item.name.as_deref().unwrap_or("Storey")), Escaped(&storey.item.global_id));
            let level = Number(storey.level + self.simulation.frame.origin.z);
            write!(out, r#"<BuildingStorey id="storey-{i}" ifcGUID="{id}">"#)?;
            writeln!(out, "<Name>{name}</Name><Level>{level}</Level></BuildingStorey>")?;
        }
        Ok(())
    }

    /// A PolyLoop has no holes.
    fn loops(&self, basis: &Basis, region: &Region) -> Vec<Vec<V3>> {
        let parts = if region.rings.len() == 1 { region.rings.clone() } else { region.convex_parts() };
        parts.iter().map(|part| part.iter().map(|p| self.simulation.frame.point(basis.lift(*p))).collect()).collect()
    }

    fn space(&self, out: &mut String, space: &Space, number: usize) -> fmt::Result {
        let (id, shell, simulation) = (Escaped(&space.global_id), &space.shell, self.simulation);
        let storey = space.storey.map(|i| format!(r#" buildingStoreyIdRef="storey-{i}""#)).unwrap_or_default();
        writeln!(out, r#"<Space id="space-{number}" zoneIdRef="zone-{number}" ifcGUID="{id}"{storey}>"#)?;
        write!(out, "<Name>{}</Name><CADObjectId>{id}</CADObjectId>", Escaped(&space.title()))?;
        writeln!(out, "<Area>{}</Area><Volume>{}</Volume>", Number(shell.floor_area()), Number(shell.volume()))?;
        writeln!(out, r#"<ShellGeometry id="shell-{number}" unit="Meters"><ClosedShell>"#)?;
        for (basis, region) in shell.faces.iter().map(|face| shell.region(face)) {
            self.loops(&basis, &region).into_iter().try_for_each(|points| poly_loop(out, points))?;
        }
        writeln!(out, "</ClosedShell></ShellGeometry>")?;
        let all = &simulation.boundaries;
        let own = all.partition_point(|b| b.on.space < number)..all.partition_point(|b| b.on.space <= number);
        for (i, boundary) in own.map(|i| (i, &all[i])).filter(|(_, boundary)| boundary.parent.is_none()) {
            let surface =
                self.surface_of.get(&i).map(|s| format!(r#" surfaceIdRef="surface-{s}""#)).unwrap_or_default();
            let id = simulation.analysis.boundary_id(boundary);
            for points in self.loops(&boundary.basis, &boundary.region) {
                write!(out, r#"<SpaceBoundary isSecondLevelBoundary="true" ifcGUID="{id}"{surface}>"#)?;
                planar(out, points).and(out.write_str("</SpaceBoundary>\n"))?;
            }
        }
        out.write_str("</Space>\n")
    }

    fn surface(&self, out: &mut String, surface: &Surface, number: usize) -> fmt::Result {
        let simulation = self.simulation;
        let kind = match (surface.condition, surface.tilt()) {
            (Condition::Twin(twin), _) if twin < number => return Ok(()),
            _ if simulation.is_air(surface) => "Air",
            (Condition::Outdoors, Tilt::Wall) => "ExteriorWall",
            (Condition::Outdoors, Tilt::Floor) => "RaisedFloor",
            (Condition::Outdoors, Tilt::Ceiling) => "Roof",
            (Condition::Ground, Tilt::Wall) => "UndergroundWall",
            (Condition::Ground, Tilt::Floor) => "SlabOnGrade",
            (Condition::Ground, Tilt::Ceiling) => "UndergroundCeiling",
            (_, Tilt::Wall) => "InteriorWall",
            (_, Tilt::Floor) => "InteriorFloor",
            (_, Tilt::Ceiling) => "Ceiling",
        };
        let (id, sun) = (simulation.surface_id(surface), surface.condition == Condition::Outdoors);
        let (id, construction) = (Escaped(&id), surface.construction);
        write!(out, r#"<Surface id="surface-{number}" surfaceType="{kind}" exposedToSun="{sun}" "#)?;
        writeln!(
            out,
            r#"constructionIdRef="construction-{construction}" ifcGUID="{id}"><Name>{kind} {number}</Name>"#
        )?;
        write!(out, r#"<AdjacentSpaceId spaceIdRef="space-{}"/>"#, surface.zone)?;
        if let Condition::Twin(twin) = surface.condition {
            write!(out, r#"<AdjacentSpaceId spaceIdRef="space-{}"/>"#, simulation.surfaces[twin].zone)?;
        }
        planar(out, simulation.points(surface, &from_upper_left(surface.region.outer())))?;
        for (i, opening) in surface.openings.iter().enumerate() {
            let (kind, of) = match opening.filling {
                Filling::Window if surface.tilt() == Tilt::Ceiling => ("FixedSkylight", "windowType"),
                Filling::Window => ("FixedWindow", "windowType"),
                Filling::Door => ("NonSlidingDoor", "construction"),
                Filling::None => ("Air", "construction"),
            };
            let (id, construction) = (Escaped(simulation.product_id(opening.product)), opening.construction);
            write!(out, r#"<Opening id="opening-{number}-{i}" openingType="{kind}" ifcGUID="{id}" "#)?;
            write!(out, r#"{of}IdRef="construction-{construction}">"#)?;
            planar(out, simulation.points(surface, &from_upper_left(&opening.outline)))?;
            writeln!(out, "<CADObjectId>{id}</CADObjectId></Opening>")?;
        }
        writeln!(out, "<CADObjectId>{id}</CADObjectId></Surface>")
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        for (i, shade) in self.simulation.shades.iter().enumerate() {
            let id = Escaped(self.simulation.product_id(shade.product));
            writeln!(out, r#"<Surface id="shade-{i}" surfaceType="Shade" constructionIdRef="shade" ifcGUID="{id}">"#)?;
            planar(out, shade.points.iter().map(|point| self.simulation.frame.point(*point)))?;
            writeln!(out, "<CADObjectId>{id}</CADObjectId></Surface>")?;
        }
        Ok(())
    }

    fn library(&self, out: &mut String) -> fmt::Result {
        let (library, (materials, constructions)) = (&self.simulation.library, titles(self.simulation));
        if !self.simulation.shades.is_empty() {
            writeln!(out, r#"<Construction id="shade"><Name>Shade</Name></Construction>"#)?;
        }
        for (i, (construction, name)) in library.constructions.iter().zip(&constructions).enumerate() {
            let tag = if let Construction::Glazing { .. } = construction { "WindowType" } else { "Construction" };
            write!(out, r#"<{tag} id="construction-{i}"><Name>{name}</Name>"#)?;
            match construction {
                Construction::Opaque(layers) => {
                    layers.iter().try_for_each(|i| write!(out, r#"<LayerId layerIdRef="layer-{i}"/>"#))?
                }
                Construction::Glazing { u_value, solar_gain, .. } => {
                    write!(out, r#"<U-value unit="WPerSquareMeterK">{u_value}</U-value>"#)?;
                    write!(out, r#"<SolarHeatGainCoeff unit="Fraction">{solar_gain}</SolarHeatGainCoeff>"#)?;
                    write!(
                        out,
                        r#"<Transmittance type="Visible" unit="Fraction" surfaceType="Both">{solar_gain}</Transmittance>"#
                    )?;
                }
                Construction::Air => {}
            }
            writeln!(out, "</{tag}>")?;
        }
        for (i, (material, name)) in library.materials.iter().zip(&materials).enumerate() {
            writeln!(out, r#"<Layer id="layer-{i}"><MaterialId materialIdRef="material-{i}"/></Layer>"#)?;
            write!(out, r#"<Material id="material-{i}"><Name>{}</Name>"#, Escaped(name))?;
            write!(out, r#"<R-value unit="SquareMeterKPerW">{}</R-value>"#, Number(material.resistance))?;
            if let Some([density, heat]) = material.mass {
                write!(out, r#"<Thickness unit="Meters">{}</Thickness>"#, Number(material.thickness))?;
                write!(out, r#"<Conductivity unit="WPerMeterK">{}</Conductivity>"#, Number(material.conductivity()))?;
                write!(out, r#"<Density unit="KgPerCubicM">{density}</Density>"#)?;
                write!(out, r#"<SpecificHeat unit="JPerKgK">{heat}</SpecificHeat>"#)?;
            }
            writeln!(out, "</Material>")?;
        }
        self.simulation.zones().iter().try_for_each(|(space, _, own)| {
            writeln!(out, r#"<Zone id="zone-{}"><Name>{}</Name></Zone>"#, own[0].zone, Escaped(&space.title()))
        })
    }
}
