//! The blinds of an HBJSON, and its windows that open.

use serde_json::{Value, json};

use super::{
    library::{construction_id, window_construction},
    program::{ALWAYS, day},
};
use crate::{
    output::export::summer::all_blinds,
    rules::summer::{Blinds, DISCHARGE},
    stages::energy::{EnergyModel, Opening, Zone},
};

/// Honeybee works blinds by the sun or by the room's temperature, and never by both. So they go by the sun, in the months
/// whose mean outdoor air is at least so warm, in degrees Celsius.
const WARM_MONTH: f64 = 14.0;
const SEASON: &str = "Season of the blinds";
const MONTH_LENGTHS: [u8; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

fn material_id(blinds: Blinds) -> String {
    format!("blinds-{}-{}", blinds.passes, blinds.above)
}

/// That of a door or a window, with any blinds.
pub fn opening_construction_id(opening: &Opening) -> String {
    let plain = construction_id(opening.construction);
    opening.blinds.map_or(plain.clone(), |blinds| format!("{plain}-{}", material_id(blinds)))
}

pub fn materials(model: &EnergyModel) -> impl Iterator<Item = Value> {
    all_blinds(model).into_iter().map(|blinds| {
        json!({
            "type": "EnergyWindowMaterialShade", "identifier": material_id(blinds), "display_name": blinds.name(),
            "solar_transmittance": blinds.passes, "solar_reflectance": blinds.reflects(),
            "visible_transmittance": blinds.passes, "visible_reflectance": blinds.reflects(),
            "emissivity": Blinds::EMISSIVITY, "thickness": Blinds::THICKNESS, "conductivity": Blinds::CONDUCTIVITY,
            "distance_to_glass": Blinds::DISTANCE_TO_GLASS, "top_opening_multiplier": 1,
            "bottom_opening_multiplier": 1, "left_opening_multiplier": 1, "right_opening_multiplier": 1,
        })
    })
}

/// One for each glazing with each of its blinds. `titles` are those of the constructions.
pub fn constructions(model: &EnergyModel, titles: &[String]) -> Vec<Value> {
    let mut known = Vec::new();
    let mut constructions = Vec::new();
    for opening in model.surfaces.iter().flat_map(|surface| &surface.openings) {
        let Some(blinds) = opening.blinds.filter(|&blinds| !known.contains(&(opening.construction, blinds))) else {
            continue;
        };
        known.push((opening.construction, blinds));
        let title = &titles[opening.construction];
        constructions.push(json!({
            "type": "WindowConstructionShadeAbridged", "identifier": opening_construction_id(opening),
            "display_name": format!("{title} with blinds"),
            "window_construction": window_construction(opening.construction, title),
            "shade_material": material_id(blinds), "shade_location": "Exterior",
            "control_type": "OnIfHighSolarOnWindow", "setpoint": blinds.above, "schedule": SEASON,
        }));
    }
    constructions
}

/// None unless there are blinds.
pub fn season(model: &EnergyModel) -> Option<Value> {
    all_blinds(model).first()?;
    let [up, down] = ["Blinds stay up", "Blinds may go down"];
    let warm_months = (0..12).filter(|&month| model.site.air[month] >= WARM_MONTH);
    let rule = |month: usize| {
        json!({
            "type": "ScheduleRuleAbridged", "schedule_day": down,
            "start_date": [month + 1, 1], "end_date": [month + 1, MONTH_LENGTHS[month]],
            "apply_sunday": true, "apply_monday": true, "apply_tuesday": true, "apply_wednesday": true,
            "apply_thursday": true, "apply_friday": true, "apply_saturday": true,
        })
    };
    Some(json!({
        "type": "ScheduleRulesetAbridged", "identifier": SEASON, "schedule_type_limit": "Share",
        "day_schedules": [day(up, &[0.0; 24]), day(down, &[1.0; 24])],
        "schedule_rules": Vec::from_iter(warm_months.map(rule)),
        "default_day_schedule": up, "winter_designday_schedule": up, "summer_designday_schedule": down,
    }))
}

/// None unless it opens.
pub fn vent_opening(opening: &Opening) -> Option<Value> {
    (opening.opens > 0.0).then(|| {
        json!({
            "type": "VentilationOpening", "fraction_area_operable": opening.opens, "fraction_height_operable": 1,
            "discharge_coefficient": DISCHARGE, "wind_cross_vent": false,
        })
    })
}

/// When the windows of a zone's rooms are open.
pub fn vent_control(zone: &Zone) -> Value {
    json!({
        "type": "VentilationControlAbridged", "min_indoor_temperature": zone.warm(), "delta_temperature": 0,
        "schedule": ALWAYS,
    })
}
