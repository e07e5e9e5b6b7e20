//! The spaces of an OSM, with their surfaces, openings and internal mass.

use std::fmt::{self, Write};

use ifc_bem_algorithms::ids::SurfaceId;

use super::{
    Writer,
    library::Slot,
    syntax::{Handle, Optional, begin, object, source, vertices},
};
use crate::{
    output::export::{
        idf::NO_FLOOR,
        names::opening_name,
        text::{Number, corners},
    },
    rules::glazing::Filling,
    stages::energy::Condition,
};

/// The fields of a frame that come before the depth of its outer reveal.
const FIELDS_BEFORE_REVEAL: usize = 19;

impl Writer<'_> {
    /// It states its true volume and floor area, whatever its faces on centre lines measure.
    pub(super) fn space(&self, out: &mut String, number: usize, zone: usize) -> fmt::Result {
        let model = self.model;
        let room = &model.rooms[number];
        let name = &self.spaces[number];
        let handle = Handle::of(self.ids.room(room.space));
        let floor_area = (room.floor_area >= NO_FLOOR).then_some(Number(room.floor_area));
        let counts = if floor_area.is_some() { "Yes" } else { "No" };
        let unit = Optional(model.operations[number].unit.as_deref().map(|unit| self.units[unit].handle));
        begin(out, "Space", handle, name)?;
        writeln!(out, "{}, , , 0, 0, 0, 0,\n  {},", self.space_type(zone), self.storey(room))?;
        writeln!(out, "  {},\n  {counts}, , {unit},", self.zones[zone].handle)?;
        writeln!(out, "  {}, , {};\n", Number(room.volume), Optional(floor_area))?;
        source(out, handle, &model.space_ids(room).collect::<Vec<_>>().join(" "))?;

        for (mass, i) in room.masses.iter().zip(1..) {
            let own = handle.part(format_args!("mass {i}"));
            let definition = own.part("definition");
            begin(out, "InternalMass:Definition", definition, format_args!("{name} mass {i} definition"))?;
            writeln!(out, "{}, SurfaceArea, {};\n", self.constructions.handle(mass.construction), Number(mass.area))?;
            object(out, "InternalMass", own, format_args!("{name} mass {i}"), format_args!("{definition}, {handle}"))?;
        }
        for (surface, id) in model.surfaces_of(room) {
            self.surface(out, id, handle)?;
            (0..surface.openings.len()).try_for_each(|position| self.opening(out, id, position))?;
        }
        Ok(())
    }

    fn surface(&self, out: &mut String, id: SurfaceId, space: Handle) -> fmt::Result {
        let surface = &self.model.surfaces[id];
        let handle = Handle::of(self.ids.face(id));
        let slot = Slot::of(surface);
        begin(out, "Surface", handle, &self.surfaces[id.index()])?;
        write!(out, "{}, {},\n  {space},\n  ", slot.kind, self.constructions.field(slot, surface.construction))?;
        match surface.condition {
            Condition::Outdoors => write!(out, "Outdoors, , SunExposed, WindExposed, , "),
            Condition::Twin(twin) => write!(out, "Surface, {}, NoSun, NoWind, , ", Handle::of(self.ids.face(twin))),
            Condition::Ground => write!(out, "Ground, , NoSun, NoWind, , "),
            Condition::Adiabatic => write!(out, "Adiabatic, , NoSun, NoWind, , "),
        }?;
        vertices(out, corners(&self.frame, surface, &surface.outline))?;
        source(out, handle, &self.model.surface_id(surface))
    }

    fn opening(&self, out: &mut String, host: SurfaceId, position: usize) -> fmt::Result {
        let surface = &self.model.surfaces[host];
        let opening = &surface.openings[position];
        let handle = Handle::of(self.ids.opening(host, position));
        let name = opening_name(&self.surfaces[host.index()], opening, position);
        // A window lies in its surface, and OpenStudio sets it back for EnergyPlus by the reveal of its frame.
        let frame = (opening.reveal > 0.0 && opening.filling == Filling::Window).then(|| handle.part("frame"));
        if let Some(frame) = frame {
            begin(out, "WindowProperty:FrameAndDivider", frame, format_args!("{name} reveal"))?;
            writeln!(out, "{}{}, , , , , ;\n", ", ".repeat(FIELDS_BEFORE_REVEAL), Number(opening.reveal))?;
        }
        let twin = match surface.condition {
            Condition::Twin(twin) => Some(Handle::of(self.ids.opening(twin, position))),
            _ => None,
        };
        let slot = Slot::of_opening(surface, opening);
        begin(out, "SubSurface", handle, &name)?;
        writeln!(out, "{}, {},", slot.kind, self.constructions.field(slot, opening.construction))?;
        write!(out, "  {},\n  {}, , {}, 1, ", Handle::of(self.ids.face(host)), Optional(twin), Optional(frame))?;
        vertices(out, corners(&self.frame, surface, &opening.outline))?;
        source(out, handle, self.model.product_id(opening.product))
    }
}
