//! DOE-2.2 INP, in feet. A rectangular wall is given as Kim and Yu give it: a corner, a height and a width.

mod operation;
mod outline;
mod syntax;

use std::{
    fmt::{self, Display, Write},
    io,
};

use ifc_bem_algorithms::{
    geometry::{Frame, V2, V3, ring},
    ids::SurfaceId,
};

use super::{
    Provenance,
    names::{Names, construction_names},
    text::{Member, Number, corners, each, frame, members, once},
};
use crate::{
    rules::{glazing::Filling, library::Construction, site::Known},
    stages::energy::{Condition, EnergyModel, Programmes, Room, Surface},
};
use operation::Operation;
use outline::{Placed, Rectangle, footprint};
use syntax::{FOOT, Keywords, command, comment, fahrenheit, feet, list, polygon};

/// One Btu/(h ft2 F) in W/(m2 K), one lb/ft3 in kg/m3, and one Btu/(lb F) in J/(kg K).
const CONDUCTANCE: f64 = 5.678_263;
const DENSITY: f64 = 16.018_463;
const SPECIFIC_HEAT: f64 = 4186.8;
/// The solar heat gain of the clear pane that shading coefficients refer to.
const CLEAR_PANE: f64 = 0.87;
/// That of steel, in W/(m K). Other metals are written with it, which changes no U-value that matters.
const HIGHEST_CONDUCTIVITY: f64 = 50.0;

/// The U-value of an outer wall with no mass holds the inner film alone, in m2 K/W. That of an inner wall holds two.
const INNER_FILM: f64 = 0.12;
/// In lb/ft2: DOE-2's light construction, for a space with no mass to work out its weighting factors from.
const LIGHT_FLOOR: u32 = 30;

struct Writer<'a> {
    model: &'a EnergyModel<'a>,
    /// By the number of the space.
    spaces: Vec<String>,
    constructions: Vec<String>,
    frame: Frame,
    programmes: Programmes<'a>,
}

fn spell(c: char) -> char {
    if c.is_ascii_alphanumeric() || matches!(c, ' ' | '-' | '_') { c } else { '_' }
}

pub fn write(model: &EnergyModel, provenance: &Provenance, file: &mut dyn io::Write) -> io::Result<()> {
    let mut names = Names::new(spell);
    // The suffix keeps a name from being a command word, or that of anything else.
    let spaces = model.spaces.iter().map(|space| format!("{} Sp", names.give(&space.title(), 18))).collect();
    let constructions = model.library.titles().iter().map(|title| format!("{} Cn", names.give(title, 24))).collect();
    let writer = Writer { model, spaces, constructions, frame: frame(model, false), programmes: model.programmes() };
    let storey = |member: &Member| model.spaces[member.room.space].storey;
    let mut members = members(model);
    members.sort_by_key(storey);
    let floors: Vec<&[Member]> = members.chunk_by(|a, b| storey(a) == storey(b)).collect();
    once(file, |out| provenance.lines().iter().try_for_each(|line| comment(out, line)))?;
    once(file, |out| writer.head(out))?;
    once(file, |out| writer.library(out))?;
    once(file, |out| writer.schedules(out, &members))?;
    each(file, &members, |out, member| writer.polygons(out, member.room))?;
    once(file, |out| writer.shades(out))?;
    each(file, &floors, |out, floor| {
        writer.floor(out, storey(&floor[0]), floor)?;
        floor.iter().try_for_each(|member| writer.space(out, member))
    })?;
    once(file, operation::system)?;
    each(file, &members, |out, member| {
        operation::zone(out, &writer.spaces[member.room.space.index()], writer.operation(member))
    })?;
    once(file, operation::reports)?;
    file.write_all(b"END ..\nCOMPUTE ..\nSTOP ..\n")
}

impl Writer<'_> {
    fn head(&self, out: &mut String) -> fmt::Result {
        let project = &self.model.design.project;
        let offset = self.model.offset;
        comment(out, &format!("IfcProject {}", project.global_id))?;
        comment(out, &format!("Zero lies at ({}, {}, {}) m in the project", offset.x, offset.y, offset.z))?;
        let name = Names::new(spell).give(project.name.as_deref().unwrap_or("Building"), 40);
        writeln!(out, "INPUT ..\nTITLE\n   LINE-1           = *{name}*\n   ..")?;
        let year: &Keywords = &[
            ("BEGIN-MONTH", &1),
            ("BEGIN-DAY", &1),
            ("BEGIN-YEAR", &2021),
            ("END-MONTH", &12),
            ("END-DAY", &31),
            ("END-YEAR", &2021),
        ];
        command(out, "Year", "RUN-PERIOD-PD", year)?;
        // DOE-2 prefers a place that it is given to its weather's, and a model's own is often a program's default.
        let site = &self.model.site;
        let place: &Keywords = if site.known == Known::Weather {
            // Longitudes count westward. The time zone is left to the weather, since only some can be written.
            &[
                ("LATITUDE", &Number(site.place.latitude)),
                ("LONGITUDE", &Number(-site.place.longitude)),
                ("ALTITUDE", &feet(site.place.elevation)),
            ]
        } else {
            &[]
        };
        let always: &Keywords = &[("DAYLIGHT-SAVINGS", &"NO"), ("GROUND-T", &list(site.ground.map(fahrenheit)))];
        command(out, "Site data", "SITE-PARAMETERS", &[place, always].concat())?;
        command(out, "Building data", "BUILD-PARAMETERS", &[("AZIMUTH", &Number(self.model.compass.north))])
    }

    fn operation(&self, member: &Member) -> Option<Operation<'_>> {
        let number = self.programmes.of_zone[member.zone]?;
        Some(Operation { programme: self.programmes.distinct[number], number })
    }

    fn schedules(&self, out: &mut String, members: &[Member]) -> fmt::Result {
        let mut areas = vec![0.0; self.programmes.distinct.len()];
        let mut volumes = areas.clone();
        for member in members {
            if let Some(number) = self.programmes.of_zone[member.zone] {
                areas[number] += self.area(member.room);
                volumes[number] += member.room.volume;
            }
        }
        let mut all = self.programmes.distinct.iter().enumerate();
        all.try_for_each(|(number, programme)| {
            Operation { programme, number }.schedules(out, volumes[number] / areas[number])
        })
    }

    fn has_mass(&self, construction: usize) -> bool {
        self.model.library.has_mass(construction)
    }

    /// In quotes, as an INTERIOR-WALL names it.
    fn inner_construction(&self, number: usize) -> String {
        let is_quick =
            matches!(self.model.library.constructions[number], Construction::Opaque(_)) && !self.has_mass(number);
        if is_quick { format!("\"Inner {number}\"") } else { format!("\"{}\"", self.constructions[number]) }
    }

    fn library(&self, out: &mut String) -> fmt::Result {
        let library = &self.model.library;
        let constructions = construction_names(self.model, |c| c);
        for (i, material) in library.materials.iter().enumerate() {
            comment(out, &material.title())?;
            let keywords: &Keywords = match material.mass {
                Some([density, heat]) => &[
                    ("TYPE", &"PROPERTIES"),
                    ("THICKNESS", &feet(material.thickness)),
                    ("CONDUCTIVITY", &Number(material.conductivity().min(HIGHEST_CONDUCTIVITY) / CONDUCTANCE / FOOT)),
                    ("DENSITY", &Number(density / DENSITY)),
                    ("SPECIFIC-HEAT", &Number(heat / SPECIFIC_HEAT)),
                ],
                None => &[("TYPE", &"RESISTANCE"), ("RESISTANCE", &Number(material.resistance * CONDUCTANCE))],
            };
            command(out, format_args!("Material {i}"), "MATERIAL", keywords)?;
        }
        for (i, construction) in library.constructions.iter().enumerate() {
            let name = &self.constructions[i];
            comment(out, &constructions[i])?;
            let quick = |out: &mut String, name: &str, u: f64| {
                command(out, name, "CONSTRUCTION", &[("TYPE", &"U-VALUE"), ("U-VALUE", &Number(u))])
            };
            match construction {
                // DOE-2 needs mass among the layers.
                Construction::Opaque(_) if !self.has_mass(i) => {
                    let u_value = |films: f64| 1.0 / (library.resistance(i) + films) / CONDUCTANCE;
                    quick(out, name, u_value(INNER_FILM))?;
                    quick(out, &format!("Inner {i}"), u_value(2.0 * INNER_FILM))?;
                }
                Construction::Opaque(layers) => {
                    let materials = list(layers.iter().map(|layer| format!("\"Material {layer}\"")));
                    command(out, format_args!("Layers {i}"), "LAYERS", &[("MATERIAL", &materials)])?;
                    command(
                        out,
                        name,
                        "CONSTRUCTION",
                        &[("TYPE", &"LAYERS"), ("LAYERS", &format_args!("\"Layers {i}\""))],
                    )?;
                }
                Construction::Glazing { u_value, solar_gain, .. } => {
                    // The conductance leaves out the outer film.
                    let [shading, conductance] =
                        [(solar_gain / CLEAR_PANE).min(1.0), 1.0 / (1.0 / u_value - 0.04) / CONDUCTANCE].map(Number);
                    command(
                        out,
                        name,
                        "GLASS-TYPE",
                        &[("TYPE", &"SHADING-COEF"), ("SHADING-COEF", &shading), ("GLASS-CONDUCT", &conductance)],
                    )?;
                }
                Construction::Air => quick(out, name, 2.7)?,
            }
        }
        Ok(())
    }

    fn placed(&self, surface: &Surface) -> Placed {
        Placed::new(&corners(&self.frame, surface, &surface.outline), surface.basis.normal)
    }

    /// A partition is written once, or its heat would count twice.
    fn written(&self, room: &Room) -> impl Iterator<Item = (&Surface, SurfaceId)> {
        self.model
            .surfaces_of(room)
            .filter(|(surface, i)| !matches!(surface.condition, Condition::Twin(twin) if twin < *i))
    }

    fn polygons(&self, out: &mut String, room: &Room) -> fmt::Result {
        let outline = footprint(&self.model.surfaces[room.surfaces.clone()].raw);
        let plan: Vec<V2> = outline.iter().map(|point| (point - outline[0]).xy()).collect();
        polygon(out, &format!("Space {}", room.space), &plan)?;
        self.written(room).try_for_each(|(surface, i)| self.placed(surface).define(out, &format!("Surface {i}")))
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        for (i, shade) in self.model.shades.iter().enumerate() {
            let points: Vec<V3> = shade.points.iter().map(|point| self.frame.point(*point)).collect();
            let placed = Placed::new(&points, ring::vector_area(&points).normalize());
            let name = format!("Shade {i}");
            comment(out, &format!("GlobalId {}", self.model.product_id(shade.product)))?;
            let shape = if placed.rectangle().is_some() { "RECTANGLE" } else { "POLYGON" };
            let keywords: &Keywords = &[("SHAPE", &shape), ("TRANSMITTANCE", &0)];
            placed.define(out, &name)?;
            placed.write(out, &name, "BUILDING-SHADE", V3::zeros(), keywords)?;
        }
        Ok(())
    }

    fn floor(&self, out: &mut String, storey: Option<usize>, members: &[Member]) -> fmt::Result {
        if let Some(i) = storey {
            let item = &self.model.design.project.storeys[i].item;
            comment(out, &format!("GlobalId {} {}", item.global_id, item.name.as_deref().unwrap_or_default()))?;
        }
        let area: f64 = members.iter().map(|member| self.area(member.room)).sum();
        let volume: f64 = members.iter().map(|member| member.room.volume).sum();
        let height = feet(volume / area);
        let keywords: &Keywords = &[
            ("SHAPE", &"NO-SHAPE"),
            ("AREA", &feet(area / FOOT)),
            ("VOLUME", &feet(volume / FOOT / FOOT)),
            ("SPACE-HEIGHT", &height),
            ("FLOOR-HEIGHT", &height),
        ];
        command(out, format_args!("Floor {}", storey.map_or(0, |i| i + 1)), "FLOOR", keywords)
    }

    /// DOE-2 wants one for every space, so a void has that of its plan.
    fn area(&self, room: &Room) -> f64 {
        let plan = || ring::vector_area(&footprint(&self.model.surfaces[room.surfaces.clone()].raw)).norm();
        if room.floor_area > 0.0 { room.floor_area } else { plan() }.max(0.1)
    }

    fn space(&self, out: &mut String, member: &Member) -> fmt::Result {
        let room = member.room;
        let name = &self.model.zones[member.zone].name;
        let operation = self.operation(member);
        let zone = room.space;
        let title = self.model.spaces[room.space].title();
        let origin = self.frame.point(footprint(&self.model.surfaces[room.surfaces.clone()].raw)[0]);
        let area = self.area(room);
        let volume = room.volume;
        self.model.space_ids(room).try_for_each(|id| comment(out, &format!("GlobalId {id} {title}")))?;
        if *name != title {
            comment(out, &format!("In the zone {name}"))?;
        }
        let keywords: &Keywords = &[
            ("SHAPE", &"POLYGON"),
            ("POLYGON", &format_args!("\"Space {zone} outline\"")),
            ("X", &feet(origin.x)),
            ("Y", &feet(origin.y)),
            ("Z", &feet(origin.z)),
            ("HEIGHT", &feet(volume / area)),
            ("AREA", &feet(area / FOOT)),
            ("VOLUME", &feet(volume / FOOT / FOOT)),
            ("ZONE-TYPE", &if operation.is_some() { "CONDITIONED" } else { "UNCONDITIONED" }),
        ];
        let mut more = operation.map_or(Vec::new(), |own| own.loads(area, volume));
        if !self.model.surfaces_of(room).any(|(surface, _)| self.has_mass(surface.construction)) {
            more.push(("FLOOR-WEIGHT", LIGHT_FLOOR.to_string()));
        }
        let more = more.iter().map(|(keyword, value)| (*keyword, value as &dyn Display));
        command(out, &self.spaces[zone.index()], "SPACE", &keywords.iter().copied().chain(more).collect::<Vec<_>>())?;
        self.written(room).try_for_each(|(surface, number)| self.surface(out, surface, number, origin))?;
        for (i, mass) in room.masses.iter().enumerate() {
            let construction = self.inner_construction(mass.construction);
            let area = feet(mass.area / FOOT);
            let keywords: &Keywords =
                &[("CONSTRUCTION", &construction), ("INT-WALL-TYPE", &"INTERNAL"), ("AREA", &area)];
            command(out, format_args!("Mass {zone}-{i}"), "INTERIOR-WALL", keywords)?;
        }
        Ok(())
    }

    fn surface(&self, out: &mut String, surface: &Surface, number: SurfaceId, origin: V3) -> fmt::Result {
        let model = self.model;
        let placed = self.placed(surface);
        let (kind, more): (&str, &Keywords) = match surface.condition {
            Condition::Outdoors => ("EXTERIOR-WALL", &[("SHADING-SURFACE", &"YES")]),
            Condition::Ground => ("UNDERGROUND-WALL", &[]),
            Condition::Adiabatic => ("INTERIOR-WALL", &[("INT-WALL-TYPE", &"ADIABATIC")]),
            Condition::Twin(twin) => (
                "INTERIOR-WALL",
                &[
                    ("NEXT-TO", &format!("\"{}\"", self.spaces[model.surfaces[twin].space.index()])),
                    ("INT-WALL-TYPE", &if model.is_air(surface) { "AIR" } else { "STANDARD" }),
                ],
            ),
        };
        let construction = if surface.condition.is_envelope() {
            format!("\"{}\"", self.constructions[surface.construction])
        } else {
            self.inner_construction(surface.construction)
        };
        let construction: &Keywords = &[("CONSTRUCTION", &construction)];
        comment(out, &format!("GlobalId {} {}", model.surface_id(surface), model.role(surface)))?;
        placed.write(out, &format!("Surface {number}"), kind, origin, &[construction, more].concat())?;
        // Only outer walls take doors and windows.
        if surface.condition != Condition::Outdoors {
            return Ok(());
        }
        for (i, opening) in surface.openings.iter().enumerate() {
            let Rectangle { corner, size } = placed.fitted(&corners(&self.frame, surface, &opening.outline));
            let [x, y, width, height] = [corner.x, corner.y, size.x, size.y].map(feet);
            let (kind, key) =
                if opening.filling == Filling::Window { ("WINDOW", "GLASS-TYPE") } else { ("DOOR", "CONSTRUCTION") };
            let construction = format!("\"{}\"", self.constructions[opening.construction]);
            comment(out, &format!("GlobalId {}", model.product_id(opening.product)))?;
            let keywords: &Keywords =
                &[(key, &construction), ("X", &x), ("Y", &y), ("WIDTH", &width), ("HEIGHT", &height)];
            let reveal: &Keywords = &[("SETBACK", &feet(opening.reveal))];
            let keywords = [keywords, if opening.reveal > 0.0 { reveal } else { &[] }].concat();
            command(out, format_args!("Opening {number}-{i}"), kind, &keywords)?;
        }
        Ok(())
    }
}
