//! gbXML 7.03. One polygon serves both sides of a partition; each space's own faces are its shell geometry and space boundaries.

mod operation;

use std::{
    fmt::{self, Write},
    io,
};

use ifc_bem_algorithms::{
    exact::Reference,
    geometry::{Basis, Frame, Region, V3},
    ids::SurfaceId,
};

use super::{
    Provenance,
    identifiers::{self, Identifier, Identifiers},
    names::{construction_names, opening_name, surface_names},
    text::{Number, corners, each, frame, members, once},
};
use crate::{
    ifc::space::Use,
    output::markup::Escaped,
    rules::{glazing::Filling, library::Construction},
    stages::{
        boundaries::boundary_id,
        energy::{Condition, EnergyModel, Needs, Programmes, Room, Surface, Tilt},
    },
};
use operation::Operation;

pub const NEEDS: Needs = Needs { reference: Reference::CentreLine, ..Needs::INNER_FACES };

struct Writer<'a> {
    model: &'a EnergyModel<'a>,
    frame: Frame,
    names: Vec<String>,
    ids: Identifiers<'a>,
    zone_ids: Vec<Identifier>,
    programmes: Programmes<'a>,
}

pub fn write(model: &EnergyModel, provenance: &Provenance, file: &mut dyn io::Write) -> io::Result<()> {
    let writer = Writer {
        model,
        frame: frame(model, true),
        names: surface_names(model, |c| c),
        ids: Identifiers::new(model),
        zone_ids: identifiers::of_zones(model),
        programmes: model.programmes(),
    };
    once(file, |out| writer.head(out))?;
    each(file, &members(model), |out, member| writer.space(out, member.room, member.zone))?;
    file.write_all(b"</Building>\n")?;
    each(file, &model.rooms, |out, room| model.surfaces_of(room).try_for_each(|(s, i)| writer.surface(out, s, i)))?;
    once(file, |out| {
        writer.shades(out)?;
        out.write_str("</Campus>\n")?;
        writer.constructions(out)?;
        writer.materials(out)?;
        writer.schedules(out)?;
        writer.zones(out)?;
        history(out, provenance)
    })?;
    file.write_all(b"</gbXML>\n")
}

fn history(out: &mut String, provenance: &Provenance) -> fmt::Result {
    write!(out, r#"<DocumentHistory><ProgramInfo id="program"><ProductName>ifc-bem</ProductName>"#)?;
    write!(out, "<Version>{}</Version>", provenance.version)?;
    writeln!(out, "<Platform>{}</Platform></ProgramInfo>", Escaped(&provenance.lines().join("; ")))?;
    // The schema wants two entries, and the others need a date.
    writeln!(out, r#"<PersonInfo id="person"/></DocumentHistory>"#)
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
    out.write_str("<PlanarGeometry>")?;
    poly_loop(out, points)?;
    out.write_str("</PlanarGeometry>\n")
}

impl Writer<'_> {
    fn head(&self, out: &mut String) -> fmt::Result {
        let project = &self.model.design.project;
        let offset = self.model.offset;
        let name = Escaped(project.name.as_deref().unwrap_or("Building"));
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<gbXML xmlns="http://www.gbxml.org/schema" version="7.03" temperatureUnit="C" "#)?;
        write!(out, r#"lengthUnit="Meters" areaUnit="SquareMeters" volumeUnit="CubicMeters" "#)?;
        writeln!(out, r#"useSIUnitsForResults="true" SurfaceReferenceLocation="Centerline">"#)?;
        writeln!(out, r#"<Campus id="campus" ifcGUID="{}"><Name>{name}</Name>"#, Escaped(&project.global_id))?;
        write!(out, "<Description>Turn by {} degrees counter-clockwise, then ", Number(self.model.compass.north))?;
        writeln!(out, "add ({}, {}, {}) to get project coordinates.</Description>", offset.x, offset.y, offset.z)?;
        write!(out, "<Location><ZipcodeOrPostalCode>00000</ZipcodeOrPostalCode>")?;
        let ground = self.model.site.ground.map(|month| Number(month).to_string()).join(", ");
        write!(out, "<Description>Ground temperatures behind the soil, by month, in C: {ground}</Description>")?;
        if let Some(place) = self.model.site.real_place() {
            write!(out, "<Latitude>{}</Latitude>", Number(place.latitude))?;
            write!(out, "<Longitude>{}</Longitude>", Number(place.longitude))?;
            write!(out, "<Elevation>{}</Elevation>", Number(place.elevation))?;
        }
        writeln!(out, "<CADModelAzimuth>0</CADModelAzimuth></Location>")?;
        let area: f64 = self.model.rooms.iter().map(|room| room.floor_area).sum();
        writeln!(
            out,
            r#"<Building id="building" buildingType="Unknown"><Name>{name}</Name><Area>{}</Area>"#,
            Number(area)
        )?;
        for (i, storey) in project.storeys.iter().enumerate() {
            let name = Escaped(storey.item.name.as_deref().unwrap_or("Storey"));
            let id = Escaped(&storey.item.global_id);
            let level = Number(storey.level + self.frame.origin.z);
            write!(out, r#"<BuildingStorey id="storey-{i}" ifcGUID="{id}">"#)?;
            writeln!(out, "<Name>{name}</Name><Level>{level}</Level></BuildingStorey>")?;
        }
        Ok(())
    }

    fn operation(&self, zone: usize) -> Option<Operation<'_>> {
        self.programmes.of_zone[zone].map(|number| Operation { programme: self.programmes.distinct[number], number })
    }

    fn schedules(&self, out: &mut String) -> fmt::Result {
        let mut all = self.programmes.distinct.iter().enumerate();
        all.try_for_each(|(number, programme)| Operation { programme, number }.schedules(out))
    }

    /// Of twins, one stands for both: that of the room whose GlobalId comes first, whatever their order in the file.
    fn written(&self, surface: SurfaceId) -> SurfaceId {
        let rank = |own: SurfaceId| (&self.model.spaces[self.model.surfaces[own].space].key, own);
        match self.model.surfaces[surface].condition {
            Condition::Twin(twin) if rank(twin) < rank(surface) => twin,
            _ => surface,
        }
    }

    /// A PolyLoop has no holes.
    fn loops(&self, basis: &Basis, region: &Region) -> Vec<Vec<V3>> {
        let parts = if region.rings.len() == 1 { region.rings.to_vec() } else { region.convex_parts() };
        parts.iter().map(|part| part.iter().map(|p| self.frame.point(basis.lift(*p))).collect()).collect()
    }

    fn space(&self, out: &mut String, room: &Room, zone: usize) -> fmt::Result {
        let model = self.model;
        let number = room.space;
        let space = &self.model.spaces[room.space];
        let id = Escaped(&space.global_id);
        let shell = space.simulated();
        let own_id = self.ids.room(number);
        let operation = self.operation(zone);
        let storey = space.storey.map(|i| format!(r#" buildingStoreyIdRef="storey-{i}""#)).unwrap_or_default();
        let condition = match operation {
            Some(own) if own.programme.is_cooled => "HeatedAndCooled",
            Some(_) => "Heated",
            None => "Unconditioned",
        };
        write!(out, r#"<Space id="{own_id}" zoneIdRef="{}" conditionType="{condition}""#, self.zone_ids[zone])?;
        if model.zones[zone].purpose == Use::Void {
            out.write_str(r#" spaceType="Plenum""#)?;
        }
        operation.map_or(Ok(()), |own| own.space_attributes(out))?;
        writeln!(out, r#" ifcGUID="{id}"{storey}>"#)?;
        write!(out, "<Name>{}</Name>", Escaped(&space.title()))?;
        model.space_ids(room).try_for_each(|id| write!(out, "<CADObjectId>{}</CADObjectId>", Escaped(id)))?;
        writeln!(out, "<Area>{}</Area><Volume>{}</Volume>", Number(room.floor_area), Number(room.volume))?;
        operation.map_or(Ok(()), |own| own.space_elements(out, room.floor_area))?;
        writeln!(out, r#"<ShellGeometry id="{own_id}-shell" unit="Meters"><ClosedShell>"#)?;
        for (basis, region) in shell.faces.iter().map(|face| shell.region(face)) {
            self.loops(&basis, &region).into_iter().try_for_each(|points| poly_loop(out, points))?;
        }
        writeln!(out, "</ClosedShell></ShellGeometry>")?;
        let all = &model.boundaries;
        let own = all.partition_point(|b| b.on.space < number)..all.partition_point(|b| b.on.space <= number);
        for i in own.filter(|&i| all[i].parent.is_none()) {
            let boundary = &all[i];
            let surface = model.surface_of[i]
                .map(|s| format!(r#" surfaceIdRef="{}""#, self.ids.face(self.written(s))))
                .unwrap_or_default();
            let id = boundary_id(model.design, model.spaces, boundary);
            for points in self.loops(&boundary.basis, &boundary.region) {
                write!(out, r#"<SpaceBoundary isSecondLevelBoundary="true" ifcGUID="{id}"{surface}>"#)?;
                planar(out, points)?;
                out.write_str("</SpaceBoundary>\n")?;
            }
        }
        out.write_str("</Space>\n")
    }

    fn surface(&self, out: &mut String, surface: &Surface, number: SurfaceId) -> fmt::Result {
        let model = self.model;
        let kind = match (surface.condition, surface.tilt()) {
            _ if self.written(number) != number => return Ok(()),
            _ if model.is_air(surface) => "Air",
            (Condition::Outdoors, Tilt::Wall) => "ExteriorWall",
            (Condition::Outdoors, Tilt::Floor) => "RaisedFloor",
            (Condition::Outdoors, Tilt::Ceiling) => "Roof",
            // OpenStudio makes an UndergroundCeiling adiabatic.
            (Condition::Ground, Tilt::Wall | Tilt::Ceiling) => "UndergroundWall",
            (Condition::Ground, Tilt::Floor) => "SlabOnGrade",
            (_, Tilt::Wall) => "InteriorWall",
            (_, Tilt::Floor) => "InteriorFloor",
            (_, Tilt::Ceiling) => "Ceiling",
        };
        let id = model.surface_id(surface);
        let sun = surface.condition == Condition::Outdoors;
        let id = Escaped(&id);
        let construction = surface.construction;
        let name = Escaped(&self.names[number.index()]);
        write!(out, r#"<Surface id="{}" surfaceType="{kind}" exposedToSun="{sun}" "#, self.ids.face(number))?;
        writeln!(out, r#"constructionIdRef="construction-{construction}" ifcGUID="{id}"><Name>{name}</Name>"#)?;
        write!(out, r#"<AdjacentSpaceId spaceIdRef="{}"/>"#, self.ids.room(surface.space))?;
        if let Condition::Twin(twin) = surface.condition {
            write!(out, r#"<AdjacentSpaceId spaceIdRef="{}"/>"#, self.ids.room(model.surfaces[twin].space))?;
        }
        planar(out, corners(&self.frame, surface, &surface.outline))?;
        for (i, opening) in surface.openings.iter().enumerate() {
            let (kind, of) = match opening.filling {
                Filling::Window => match (surface.tilt(), opening.opens > 0.0) {
                    (Tilt::Ceiling, false) => ("FixedSkylight", "windowType"),
                    (Tilt::Ceiling, true) => ("OperableSkylight", "windowType"),
                    (_, false) => ("FixedWindow", "windowType"),
                    (_, true) => ("OperableWindow", "windowType"),
                },
                // OpenStudio takes an opening of the type Air for one between two zones.
                Filling::Door | Filling::None => ("NonSlidingDoor", "construction"),
            };
            let id = Escaped(model.product_id(opening.product));
            let construction = opening.construction;
            write!(out, r#"<Opening id="{}" openingType="{kind}" ifcGUID="{id}" "#, self.ids.opening(number, i))?;
            write!(out, r#"{of}IdRef="construction-{construction}">"#)?;
            write!(out, "<Name>{}</Name>", Escaped(&opening_name(&self.names[number.index()], opening, i)))?;
            planar(out, corners(&self.frame, surface, &opening.outline))?;
            writeln!(out, "<CADObjectId>{id}</CADObjectId></Opening>")?;
        }
        writeln!(out, "<CADObjectId>{id}</CADObjectId></Surface>")
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        for (shade, own_id) in self.model.shades.iter().zip(identifiers::of_shades(self.model)) {
            let id = Escaped(self.model.product_id(shade.product));
            writeln!(out, r#"<Surface id="{own_id}" surfaceType="Shade" constructionIdRef="shade" ifcGUID="{id}">"#)?;
            planar(out, shade.points.iter().map(|point| self.frame.point(*point)))?;
            writeln!(out, "<CADObjectId>{id}</CADObjectId></Surface>")?;
        }
        Ok(())
    }

    fn constructions(&self, out: &mut String) -> fmt::Result {
        let library = &self.model.library;
        let constructions = construction_names(self.model, |c| c);
        // Every surface must name a construction, and EnergyPlus stops at one that has no layer.
        let nominal = r#"<LayerId layerIdRef="layer-nominal"/>"#;
        if !self.model.shades.is_empty() {
            writeln!(out, r#"<Construction id="shade"><Name>Shade</Name>{nominal}</Construction>"#)?;
        }
        if !self.model.shades.is_empty() || library.constructions.contains(&Construction::Air) {
            writeln!(out, r#"<Layer id="layer-nominal"><MaterialId materialIdRef="material-nominal"/></Layer>"#)?;
            write!(out, r#"<Material id="material-nominal"><Name>Nominal layer</Name>"#)?;
            writeln!(out, r#"<R-value unit="SquareMeterKPerW">0.01</R-value></Material>"#)?;
        }
        for (i, (construction, name)) in library.constructions.iter().zip(&constructions).enumerate() {
            let tag = if let Construction::Glazing { .. } = construction { "WindowType" } else { "Construction" };
            write!(out, r#"<{tag} id="construction-{i}"><Name>{}</Name>"#, Escaped(name))?;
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
                Construction::Air => out.write_str(nominal)?,
            }
            writeln!(out, "</{tag}>")?;
        }
        Ok(())
    }

    fn materials(&self, out: &mut String) -> fmt::Result {
        for (i, material) in self.model.library.materials.iter().enumerate() {
            writeln!(out, r#"<Layer id="layer-{i}"><MaterialId materialIdRef="material-{i}"/></Layer>"#)?;
            write!(out, r#"<Material id="material-{i}"><Name>{}</Name>"#, Escaped(&material.title()))?;
            write!(out, r#"<R-value unit="SquareMeterKPerW">{}</R-value>"#, Number(material.resistance))?;
            if let Some([density, heat]) = material.mass {
                write!(out, r#"<Thickness unit="Meters">{}</Thickness>"#, Number(material.thickness))?;
                write!(out, r#"<Conductivity unit="WPerMeterK">{}</Conductivity>"#, Number(material.conductivity()))?;
                write!(out, r#"<Density unit="KgPerCubicM">{density}</Density>"#)?;
                write!(out, r#"<SpecificHeat unit="JPerKgK">{heat}</SpecificHeat>"#)?;
            }
            writeln!(out, "</Material>")?;
        }
        Ok(())
    }

    fn zones(&self, out: &mut String) -> fmt::Result {
        for (i, zone) in self.model.zones.iter().enumerate() {
            let name = Escaped(&zone.name);
            let id = Escaped(&zone.global_id);
            let operation = self.operation(i);
            write!(out, r#"<Zone id="{}""#, self.zone_ids[i])?;
            operation.map_or(Ok(()), |own| own.zone_attributes(out))?;
            write!(out, "><Name>{name}</Name>")?;
            operation.map_or(Ok(()), |own| own.zone_elements(out))?;
            writeln!(out, "<CADObjectId>{id}</CADObjectId></Zone>")?;
        }
        Ok(())
    }
}
