//! OpenStudio's OSM. It gives EnergyPlus the same building as our IDF, in the objects that OpenStudio's users edit.

mod library;
mod operation;
mod rooms;
mod schedules;
mod site;
mod syntax;

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::{self, Write},
    io,
};

use ifc_bem_algorithms::geometry::Frame;

use super::{
    Provenance,
    identifiers::{self, Identifiers},
    names::{Names, storey_name, surface_names},
    text::{Number, each, frame, once, one_line},
};
use crate::{
    ifc::space::Use,
    stages::energy::{EnergyModel, Programmes, Room},
};
use library::Constructions;
use syntax::{Handle, Optional, begin, nameless, object, source, vertices};

/// OpenStudio opens the files of its own version and of earlier ones.
const VERSION: &str = "3.11.0";

/// An object that others refer to.
struct Named {
    name: String,
    handle: Handle,
}

struct Writer<'a> {
    model: &'a EnergyModel<'a>,
    frame: Frame,
    ids: Identifiers<'a>,
    constructions: Constructions,
    programmes: Programmes<'a>,
    /// The space type of each of those.
    uses: Vec<Named>,
    /// One for each room.
    spaces: Vec<String>,
    zones: Vec<Named>,
    surfaces: Vec<String>,
    /// Those that have a room, by their positions in the file.
    storeys: BTreeMap<Option<usize>, Named>,
    units: BTreeMap<&'a str, Named>,
}

impl Named {
    /// With a handle that follows from its name.
    fn new(kind: &str, name: String) -> Self {
        Self { handle: Handle::of(format_args!("{kind} {name}")), name }
    }
}

/// The space types of the rooms that have no programme.
const UNHEATED: &str = "Unheated";
const VOID: &str = "Void";

pub fn write(model: &EnergyModel, provenance: &Provenance, file: &mut dyn io::Write) -> io::Result<()> {
    let writer = Writer::new(model);
    once(file, |out| {
        provenance.lines().iter().try_for_each(|line| writeln!(out, "! {}", one_line(line)))?;
        writer.head(out)?;
        site::write(out, &model.site)?;
        writer.constructions.write(out, model)?;
        schedules::shared(out)?;
        writer.space_types(out)?;
        writer.shades(out)
    })?;
    let numbers: Vec<usize> = (0..model.zones.len()).collect();
    each(file, &numbers, |out, &zone| {
        writer.zone(out, zone)?;
        model.zones[zone].rooms.iter().try_for_each(|&room| writer.space(out, room, zone))
    })
}

impl<'a> Writer<'a> {
    fn new(model: &'a EnergyModel<'a>) -> Self {
        let programmes = model.programmes();
        // Spaces, their types and zones must all have different names.
        let mut names = Names::new(|c| c);
        names.give(UNHEATED, 64);
        names.give(VOID, 64);
        // EnergyPlus puts a space's name before that of each load, and takes 100 letters for the two.
        let spaces = names.give_all(&model.rooms, |room| model.spaces[room.space].title(), 58);
        let uses = programmes.distinct.iter().map(|own| names.give(&format!("Use {}", own.name), 22));
        let uses = uses.map(|name| Named::new("use", name)).collect();
        let zones = names.give_all(&model.zones, |zone| format!("Zone {}", zone.name), 64);
        let zone = |(name, id)| Named { name, handle: Handle::of(id) };
        let zones = zones.into_iter().zip(identifiers::of_zones(model)).map(zone).collect();

        let storeys: BTreeSet<Option<usize>> = model.rooms.iter().map(|room| model.spaces[room.space].storey).collect();
        let mut names = Names::new(|c| c);
        let storey = |storey: Option<usize>| {
            let name = storey.map_or("No storey".into(), |storey| storey_name(model, storey));
            (storey, Named::new("storey", names.give(&name, 90)))
        };
        let storeys = storeys.into_iter().map(storey).collect();
        let mut names = Names::new(|c| c);
        let units = model.units().into_keys().flatten().map(|unit| (unit, Named::new("unit", names.give(unit, 90))));
        Self {
            model,
            frame: frame(model, false),
            ids: Identifiers::new(model),
            constructions: Constructions::new(model),
            programmes,
            uses,
            spaces,
            zones,
            surfaces: surface_names(model, |c| c),
            storeys,
            units: units.collect(),
        }
    }

    fn head(&self, out: &mut String) -> fmt::Result {
        let project = &self.model.design.project;
        let offset = self.model.offset;
        writeln!(out, "! Add ({}, {}, {}) to get project coordinates.\n", offset.x, offset.y, offset.z)?;
        nameless(out, "Version", Handle::of("version"), VERSION)?;
        writeln!(out, "OS:Facility,\n  {};\n", Handle::of("facility"))?;
        let building = Handle::of("building");
        let name = Names::new(|c| c).give(project.name.as_deref().unwrap_or("Building"), 90);
        let north = Number(self.model.compass.north);
        object(out, "Building", building, name, format_args!(", {north}, , , {}, ", library::set()))?;
        source(out, building, &project.global_id)?;
        for (number, Named { name, handle }) in &self.storeys {
            let storey = number.map(|number| &project.storeys[number]);
            let level = Optional(storey.map(|storey| Number(storey.level + self.frame.origin.z)));
            object(out, "BuildingStory", *handle, name, format_args!("{level}, , , , "))?;
            storey.map_or(Ok(()), |storey| source(out, *handle, &storey.item.global_id))?;
        }
        self.units.values().try_for_each(|unit| object(out, "BuildingUnit", unit.handle, &unit.name, ", "))
    }

    fn space_types(&self, out: &mut String) -> fmt::Result {
        for (programme, named) in self.programmes.distinct.iter().zip(&self.uses) {
            operation::space_type(out, programme, named)?;
        }
        let idle_zones = (0..self.zones.len()).filter(|&zone| self.programmes.of_zone[zone].is_none());
        for name in idle_zones.map(|zone| self.idle_use(zone)).collect::<BTreeSet<_>>() {
            object(out, "SpaceType", Handle::of(name), name, ", , , ")?;
        }
        Ok(())
    }

    /// The name of the space type of a zone that is not heated.
    fn idle_use(&self, zone: usize) -> &'static str {
        if self.model.zones[zone].purpose == Use::Void { VOID } else { UNHEATED }
    }

    fn space_type(&self, zone: usize) -> Handle {
        self.programmes.of_zone[zone].map_or_else(|| Handle::of(self.idle_use(zone)), |number| self.uses[number].handle)
    }

    fn storey(&self, room: &Room) -> Handle {
        self.storeys[&self.model.spaces[room.space].storey].handle
    }

    fn shades(&self, out: &mut String) -> fmt::Result {
        let group = Handle::of("shades");
        if !self.model.shades.is_empty() {
            object(out, "ShadingSurfaceGroup", group, "Shades", "Building")?;
        }
        for (i, id) in identifiers::of_shades(self.model).into_iter().enumerate() {
            let shade = &self.model.shades[i];
            let handle = Handle::of(id);
            begin(out, "ShadingSurface", handle, format_args!("Shade {}", i + 1))?;
            write!(out, ", {group}, , ")?;
            vertices(out, shade.points.iter().map(|point| self.frame.point(*point)))?;
            source(out, handle, self.model.product_id(shade.product))?;
        }
        Ok(())
    }
}
