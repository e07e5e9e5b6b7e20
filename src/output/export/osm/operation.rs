//! How the rooms of an OSM are used: a space type for each programme, and the zones with their ideal air.

use std::fmt::{self, Write};

use super::{
    Named, Writer, library,
    schedules::{self, SHARE, TEMPERATURE, always, heat_of_a_person},
    syntax::{Handle, Optional, begin, nameless, object, source},
};
use crate::{
    output::export::{
        summer::{CONTROL, Shaded, Window, airing_fields, opened, shaded},
        text::{Number, listed},
    },
    rules::programmes::{Programme, RADIANT, Subject},
};

/// The field by which an object is joined to a connection, counted from its handle.
#[derive(Clone, Copy)]
struct Port {
    owner: Handle,
    field: u8,
}

const ZONE_AIR: u8 = 11;
const FIRST_OF_LIST: u8 = 2;
const NODE_INLET: u8 = 2;
const NODE_OUTLET: u8 = 3;
/// OpenStudio takes the first for the inlet of a system and the second for its outlet, though it calls them otherwise.
const SYSTEM_EXHAUST: u8 = 3;
const SYSTEM_SUPPLY: u8 = 4;

fn schedule_of(space_type: Handle, subject: Subject) -> Handle {
    space_type.part(subject.name()).part("schedule")
}

pub fn space_type(out: &mut String, programme: &Programme, named: &Named) -> fmt::Result {
    let owner = named.handle;
    let fresh_air = (programme.fresh_air > 0.0).then(|| owner.part(Subject::FreshAir.name()));
    object(out, "SpaceType", owner, &named.name, format_args!(", , , {}", Optional(fresh_air)))?;
    for subject in programme.subjects() {
        let name = format!("{} {}", named.name, subject.name());
        let handle = owner.part(subject.name());
        let schedule = schedule_of(owner, subject);
        let limits = if subject.is_set_point() { TEMPERATURE } else { SHARE };
        schedules::ruleset(out, schedule, &name, limits, &programme.schedule(subject))?;
        let mut load = |class: &str, size: String, more: &str| {
            let definition = handle.part("definition");
            object(out, &format!("{class}:Definition"), definition, format_args!("{name} definition"), size)?;
            object(out, class, handle, &name, format_args!("{definition},\n  {owner},\n  {schedule}{more}"))
        };
        match subject {
            Subject::Heating | Subject::Cooling => {}
            Subject::People => {
                let more = format!(",\n  {}, , , ClothingInsulationSchedule", heat_of_a_person());
                load("People", format!("People/Area, , {}, , {RADIANT}", Number(programme.people)), &more)?;
            }
            Subject::Lights => load("Lights", format!("Watts/Area, , {}, , {RADIANT}", Number(programme.lights)), "")?,
            Subject::Equipment => {
                let size = format!("Watts/Area, , {}, , 0, {RADIANT}", Number(programme.equipment));
                load("ElectricEquipment", size, "")?;
            }
            Subject::FreshAir => {
                let flow = format_args!("Sum, 0, {}, 0, 0, {schedule}", Number(programme.fresh_air / 1e3));
                object(out, "DesignSpecification:OutdoorAir", handle, &name, flow)?;
            }
        }
    }
    begin(out, "SpaceInfiltration:DesignFlowRate", owner.part("leaks"), format_args!("{} leaks", named.name))?;
    let changes = Number(programme.infiltration);
    writeln!(out, "{owner},\n  {},\n  AirChanges/Hour, , , , {changes}, 1, 0, 0, 0, Outdoor;\n", always())
}

fn connection(out: &mut String, handle: Handle, from: Port, to: Port) -> fmt::Result {
    nameless(out, "Connection", handle, format_args!("{}, {}, {}, {}", from.owner, from.field, to.owner, to.field))
}

/// A node between two ports. Its connections are its parts `in` and `out`.
fn node(out: &mut String, node: Handle, name: &str, from: Port, to: Option<Port>) -> fmt::Result {
    let (inlet, outlet) = (node.part("in"), node.part("out"));
    object(out, "Node", node, name, format_args!("{inlet}, {}", Optional(to.and(Some(outlet)))))?;
    connection(out, inlet, from, Port { owner: node, field: NODE_INLET })?;
    to.map_or(Ok(()), |to| connection(out, outlet, Port { owner: node, field: NODE_OUTLET }, to))
}

/// OpenStudio wants one for every zone. It has the temperatures of the ideal air, which can meet the set points.
fn sizing(out: &mut String, zone: Handle, programme: &Programme) -> fmt::Result {
    let [cool, warm] = [programme.coolest_supply(), programme.warmest_supply()].map(Number);
    let fields = format_args!(
        "{zone},\n  SupplyAirTemperature, {cool}, 11.11, SupplyAirTemperature, {warm}, 11.11, 0.0085, 0.008, , ,\n  \
         DesignDay, , , , , DesignDay, , , , , No, NeutralSupplyAir, autosize, autosize,\n  \
         Sensible Load Only No Latent Load, HumidityRatioDifference, , 0.005, HumidityRatioDifference, , 0.005,\n  \
         , , , , , , Coincident, None, 1"
    );
    nameless(out, "Sizing:Zone", zone.part("sizing"), fields)
}

/// The thermostat of a zone, and the ideal system that meets it.
fn ideal_air(out: &mut String, zone: &Named, programme: &Programme, space_type: Handle) -> fmt::Result {
    let Named { name, handle } = zone;
    let [heating, cooling] = [Subject::Heating, Subject::Cooling].map(|subject| schedule_of(space_type, subject));
    begin(out, "ThermostatSetpoint:DualSetpoint", handle.part("thermostat"), format_args!("{name} thermostat"))?;
    writeln!(out, "{heating},\n  {cooling};\n")?;

    let [system, supply, exhaust] = ["system", "supply", "exhaust"].map(|part| handle.part(part));
    let of_system = |field: u8| Port { owner: system, field };
    let of_list = |list: &str| Port { owner: handle.part(list), field: FIRST_OF_LIST };
    node(out, supply, &format!("{name} supply"), of_system(SYSTEM_SUPPLY), Some(of_list("inlets")))?;
    node(out, exhaust, &format!("{name} exhaust"), of_list("exhausts"), Some(of_system(SYSTEM_EXHAUST)))?;

    begin(out, "ZoneHVAC:IdealLoadsAirSystem", system, format_args!("{name} loads"))?;
    writeln!(out, ", {}, {},", exhaust.part("out"), supply.part("in"))?;
    // Left to itself it would dry the air, which no set point asks for.
    let temperatures = listed(&[programme.warmest_supply(), programme.coolest_supply()]);
    writeln!(out, "  {temperatures}, 0.0156, 0.0077, NoLimit, , , NoLimit, , , , , None, , None, , None,")?;
    let recovery = if programme.recovers_heat() { "Sensible" } else { "None" };
    let share = Number(programme.heat_recovery);
    writeln!(out, "  NoEconomizer, {recovery}, {share}, 0, , , DistrictHeatingWater, , DistrictCooling;\n")
}

impl Writer<'_> {
    /// A thermal zone, with all that belongs to it but its spaces.
    pub(super) fn zone(&self, out: &mut String, number: usize) -> fmt::Result {
        let zone = &self.model.zones[number];
        let Named { name, handle } = &self.zones[number];
        let programme = zone.programme.as_ref();
        let if_heated = |part: Handle| Optional(programme.and(Some(part)));
        let [inlets, exhausts, returns, air] = ["inlets", "exhausts", "returns", "air"].map(|part| handle.part(part));
        let volume: f64 = zone.rooms.iter().map(|&room| self.model.rooms[room].volume).sum();
        begin(out, "ThermalZone", *handle, name)?;
        writeln!(out, "1, , {}, , , , ,\n  {inlets},\n  {exhausts},\n  {},", Number(volume), air.part("in"))?;
        writeln!(out, "  {returns},\n  , , , , , , {}, No;\n", if_heated(handle.part("thermostat")))?;
        source(out, *handle, &zone.global_id)?;

        node(out, air, &format!("{name} air"), Port { owner: *handle, field: ZONE_AIR }, None)?;
        for (list, port) in [(inlets, handle.part("supply").part("out")), (exhausts, handle.part("exhaust").part("in"))]
        {
            let fields = if programme.is_some() { format!("{handle},\n  {port}") } else { handle.to_string() };
            nameless(out, "PortList", list, fields)?;
        }
        nameless(out, "PortList", returns, handle)?;
        sizing(out, *handle, programme.unwrap_or(&Programme::generic()))?;

        let mut equipment = Vec::new();
        if let Some(programme) = programme {
            ideal_air(out, &self.zones[number], programme, self.space_type(number))?;
            equipment.push(handle.part("system"));
        }
        for (window, i) in opened(self.model, zone).zip(1..) {
            let own = self.window(window).part("airing");
            let fields = airing_fields(window, zone, &always().to_string());
            object(out, "ZoneVentilation:WindandStackOpenArea", own, format_args!("{name} airing {i}"), fields)?;
            equipment.push(own);
        }
        begin(out, "ZoneHVAC:EquipmentList", handle.part("equipment"), format_args!("{name} equipment"))?;
        write!(out, "{handle}, SequentialLoad")?;
        equipment.iter().zip(1..).try_for_each(|(own, order)| write!(out, ",\n  {own}, {order}, {order}, , "))?;
        out.write_str(";\n\n")?;
        self.blinds(out, number)
    }

    fn blinds(&self, out: &mut String, number: usize) -> fmt::Result {
        let zone = &self.model.zones[number];
        let Named { name, handle } = &self.zones[number];
        for (Shaded { blinds, windows }, i) in shaded(self.model, zone).into_iter().zip(1..) {
            begin(out, "ShadingControl", handle.part(blinds.name()), format_args!("{name} blinds {i}"))?;
            writeln!(out, "ExteriorShade, , {},", library::blinds(blinds))?;
            write!(out, "  {CONTROL}, , {}, No, No, , , {}, Sequential", Number(zone.warm()), Number(blinds.above))?;
            windows.into_iter().try_for_each(|window| write!(out, ",\n  {}", self.window(window)))?;
            out.write_str(";\n\n")?;
        }
        Ok(())
    }

    fn window(&self, window: Window) -> Handle {
        Handle::of(self.ids.opening(window.host, window.position))
    }
}
