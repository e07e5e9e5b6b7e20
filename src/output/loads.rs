//! The loads of some simulations, as CSV.

use std::io;

use super::table::{Cell, Table};
use crate::{Loads, Simulation, rules::programmes::per_floor};

const HEADINGS: [&str; 16] = [
    "variant",
    "zone",
    "GlobalId",
    "month",
    "floor area [m2]",
    "heating [kWh]",
    "cooling [kWh]",
    "heating [kWh/m2]",
    "cooling [kWh/m2]",
    "peak heating [W]",
    "peak cooling [W]",
    "too hot [h]",
    "unit",
    "overheating [h]",
    "overheating [K h]",
    "peak temperature [C]",
];

/// For each variant, the building and then each zone: a row for the year, which has no month, and one for each month.
pub fn write_csv(simulations: &[Simulation], out: &mut dyn io::Write) -> io::Result<()> {
    let mut rows = Vec::new();
    for simulation in simulations {
        add_rows(&mut rows, [simulation.name().into(), Cell::Empty, Cell::Empty], None, &simulation.loads);
        for zone in &simulation.zones {
            let whose = [simulation.name(), &zone.name, &zone.global_id].map(Cell::from);
            add_rows(&mut rows, whose, zone.unit.as_deref(), &zone.loads);
        }
    }
    Table { headings: HEADINGS.into(), rows }.write_csv(out)
}

fn add_rows<'a>(rows: &mut Vec<Vec<Cell<'a>>>, whose: [Cell<'a>; 3], unit: Option<&'a str>, loads: &Loads) {
    let per_m2 = |kwh: f64| per_floor(kwh, loads.floor_area);
    let mut add = |month: Option<f64>, [heating, cooling]: [f64; 2], hours: u32| {
        let of_year = |peak: f64| month.is_none().then_some(peak);
        let figures = [
            month,
            Some(loads.floor_area),
            Some(heating),
            Some(cooling),
            per_m2(heating),
            per_m2(cooling),
            of_year(loads.peak_heating_w),
            of_year(loads.peak_cooling_w),
            Some(hours.into()),
        ];
        let overheating = match loads.overheating {
            Some(own) if month.is_none() => [own.hours.into(), own.degree_hours, own.peak_temperature].map(Some),
            _ => [None; 3],
        };
        let cells = whose.iter().cloned().chain(figures.map(Cell::from)).chain([unit.into()]);
        rows.push(cells.chain(overheating.map(Cell::from)).collect());
    };
    add(None, [loads.heating_kwh, loads.cooling_kwh], loads.hours_too_hot);
    for (month, number) in loads.months.iter().zip(1..) {
        add(Some(number.into()), [month.heating_kwh, month.cooling_kwh], month.hours_too_hot);
    }
}
