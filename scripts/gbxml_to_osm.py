"""Imports a gbXML into OpenStudio with what its importer skips: thermostats, loads, air, floor areas and the ground.

`engine export IN.ifc -o OUT.osm` writes a fuller model, and needs no script.

usage: scripts/python openstudio scripts/gbxml_to_osm.py IN.xml OUT.osm
"""

import sys
from typing import Any
from xml.etree import ElementTree

import openstudio

RADIANT = 0.5


def number(element: ElementTree.Element, tag: str) -> float:
    return float(element.findtext(f"{{*}}{tag}") or 0)


def constant(model: Any, value: float) -> Any:
    schedule = openstudio.model.ScheduleConstant(model)
    schedule.setValue(value)
    return schedule


def equip_zone(zone: Any, element: ElementTree.Element, known: dict[str, Any]) -> None:
    thermostat = openstudio.model.ThermostatSetpointDualSetpoint(zone.model())
    thermostat.setHeatingSetpointTemperatureSchedule(known[element.attrib["heatSchedIdRef"]])
    thermostat.setCoolingSetpointTemperatureSchedule(known[element.attrib["coolSchedIdRef"]])
    zone.setThermostatSetpointDualSetpoint(thermostat)
    system = openstudio.model.ZoneHVACIdealLoadsAirSystem(zone.model())
    system.setDehumidificationControlType("None")
    system.addToThermalZone(zone)


def equip_space(space: Any, element: ElementTree.Element, zone: ElementTree.Element, known: dict[str, Any]) -> None:
    """Each load is given as a total, since OpenStudio measures a space's floor from faces on centre lines."""
    kinds, model, area = openstudio.model, space.model(), number(element, "Area")
    if persons := number(element, "PeopleNumber"):
        people = kinds.People(kinds.PeopleDefinition(model))
        people.peopleDefinition().setNumberofPeople(persons)
        people.peopleDefinition().setFractionRadiant(RADIANT)
        people.setNumberofPeopleSchedule(known[element.attrib["peopleScheduleIdRef"]])
        people.setActivityLevelSchedule(constant(model, number(element, "PeopleHeatGain")))
        people.setSpace(space)
    if watts := number(element, "LightPowerPerArea") * area:
        lights = kinds.Lights(kinds.LightsDefinition(model))
        lights.lightsDefinition().setLightingLevel(watts)
        lights.lightsDefinition().setFractionRadiant(RADIANT)
        lights.setSchedule(known[element.attrib["lightScheduleIdRef"]])
        lights.setSpace(space)
    if watts := number(element, "EquipPowerPerArea") * area:
        equipment = kinds.ElectricEquipment(kinds.ElectricEquipmentDefinition(model))
        equipment.electricEquipmentDefinition().setDesignLevel(watts)
        equipment.electricEquipmentDefinition().setFractionRadiant(RADIANT)
        equipment.setSchedule(known[element.attrib["equipmentScheduleIdRef"]])
        equipment.setSpace(space)
    if litres := number(zone, "OAFlowPerArea") * area:
        air = kinds.DesignSpecificationOutdoorAir(model)
        air.setOutdoorAirFlowRate(litres / 1000)
        air.setOutdoorAirFlowRateFractionSchedule(known[zone.attrib["outAirSchedIdRef"]])
        space.setDesignSpecificationOutdoorAir(air)
    leaks = kinds.SpaceInfiltrationDesignFlowRate(model)
    leaks.setDesignFlowRate(number(element, "AirChangesPerHour") * number(element, "Volume") / 3600)
    leaks.setSchedule(model.alwaysOnDiscreteSchedule())
    leaks.setSpace(space)


def imported(path: str) -> Any:
    model = openstudio.gbxml.GbXMLReverseTranslator().loadModel(path).get()
    # The importer gives fractions no limits, and loads then refuse them.
    for schedule in model.getSchedules():
        schedule.resetScheduleTypeLimits()
    objects = [*model.getSchedules(), *model.getThermalZones(), *model.getSpaces()]
    known = {own.additionalProperties().getFeatureAsString("gbXMLId").get(): own for own in objects}
    root = ElementTree.parse(path).getroot()
    heated = {zone.attrib["id"]: zone for zone in root.iterfind("{*}Zone") if "heatSchedIdRef" in zone.attrib}
    for name, zone in heated.items():
        equip_zone(known[name], zone, known)
    for space in root.iterfind(".//{*}Space"):
        if area := number(space, "Area"):
            known[space.attrib["id"]].setFloorArea(area)
        else:
            known[space.attrib["id"]].setPartofTotalFloorArea(False)
        if space.attrib["zoneIdRef"] in heated:
            equip_space(known[space.attrib["id"]], space, heated[space.attrib["zoneIdRef"]], known)
    months = root.findtext(".//{*}Location/{*}Description", "").rpartition(":")[2].split(",")
    model.getSiteGroundTemperatureBuildingSurface().setAllMonthlyTemperatures([float(month) for month in months])
    return model


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(not imported(sys.argv[1]).save(sys.argv[2], True))
