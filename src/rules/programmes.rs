//! How a heated zone is used: its set points, gains and air, and their hours. `docs/assumptions.md` has the sources.

use crate::ifc::read::Demands;

/// The heat of a person at light work, with its latent part, in W.
pub const PERSON: f64 = 120.0;
/// The share of the sensible gains that is radiated.
pub const RADIANT: f64 = 0.5;
/// Through an air boundary, in air changes an hour of the smaller zone.
pub const MIXING: f64 = 5.0;
/// The names that [`Programme::named`] knows.
pub const NAMES: [&str; 13] = [
    "generic",
    "dwelling",
    "bedroom",
    "bathroom",
    "kitchen",
    "office",
    "meeting",
    "classroom",
    "retail",
    "corridor",
    "toilet",
    "store",
    "plant",
];
/// Cooling starts at least this many kelvins above heating, so that the two do not take turns.
const DEAD_BAND: f64 = 1.0;
/// The set point that stands for no cooling, in degrees Celsius. Every simulator takes it, and no room reaches it.
const NO_COOLING: f64 = 99.0;
/// A blower door's air changes at 50 Pa are this many times a year's mean infiltration.
const BLOWER_DOOR: f64 = 20.0;
/// Ideal air is supplied at these temperatures, or so many kelvins beyond a set point if that is farther.
const WARM_SUPPLY: f64 = 50.0;
const COOL_SUPPLY: f64 = 13.0;
const SUPPLY_MARGIN: f64 = 10.0;
/// A room with less floor, in square metres, has none to share a load over.
const LEAST_FLOOR: f64 = 0.5;

/// An amount for each square metre of a floor; none where there is no floor to speak of.
pub fn per_floor(amount: f64, floor_area: f64) -> Option<f64> {
    (floor_area >= LEAST_FLOOR).then(|| amount / floor_area)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Programme {
    pub name: String,
    /// The set points in the hours of use, in degrees Celsius.
    pub heating: f64,
    pub cooling: f64,
    /// If not, `cooling` only tells when the room is [warm](Self::warm).
    pub is_cooled: bool,
    /// By how many kelvins each of them gives way outside those hours.
    pub setback: f64,
    /// At the most, for each square metre of floor: persons, W, W, and litres of outdoor air a second.
    pub people: f64,
    pub lights: f64,
    pub equipment: f64,
    pub fresh_air: f64,
    /// The share of the fresh air's heat that is recovered.
    pub heat_recovery: f64,
    /// In air changes an hour, at all hours.
    pub infiltration: f64,
    pub hours: Hours,
}

/// Per cent for each hour, from midnight.
pub type Day = [u8; 24];
/// Monday to Friday, Saturday and Sunday.
pub type Week = [Day; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hours {
    /// 100 where the set points hold, and 0 where they are set back.
    pub in_use: Week,
    pub people: Week,
    pub lights: Week,
    pub equipment: Week,
    pub fresh_air: Week,
}

/// What changes with the hour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Heating,
    Cooling,
    People,
    Lights,
    Equipment,
    FreshAir,
}

/// Degrees Celsius for a set point, and else the share of the most.
pub struct Schedule {
    /// As in a [`Week`]. The summer design day is a working day.
    pub days: [[f64; 24]; 3],
    /// All through the winter design day, which counts on no gains.
    pub winter: f64,
}

/// One of the rooms that share a thermostat.
pub struct Share {
    pub programme: Programme,
    pub floor_area: f64,
    pub volume: f64,
}

const WORK: Day = [0, 0, 0, 0, 0, 0, 0, 20, 40, 60, 80, 80, 40, 60, 80, 80, 40, 20, 0, 0, 0, 0, 0, 0];
const SCHOOL: Day = [0, 0, 0, 0, 0, 0, 0, 20, 40, 80, 80, 40, 20, 40, 80, 80, 20, 0, 0, 0, 0, 0, 0, 0];
const SHOP: Day = [0, 0, 0, 0, 0, 0, 0, 20, 40, 40, 40, 60, 60, 60, 40, 40, 60, 80, 60, 0, 0, 0, 0, 0];
const MEALS: Day = [0, 0, 0, 0, 0, 0, 0, 0, 40, 40, 40, 100, 100, 60, 40, 0, 0, 0, 40, 80, 100, 40, 20, 0];
const NIGHT: Day = [100, 100, 100, 100, 100, 100, 80, 40, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 40, 60, 80, 100];
const HOME: Day =
    [100, 100, 100, 100, 100, 100, 80, 60, 40, 40, 40, 60, 80, 60, 40, 40, 60, 80, 80, 80, 80, 100, 100, 100];
const APPLIANCES: Day =
    [10, 10, 10, 10, 10, 10, 50, 100, 50, 50, 50, 100, 100, 50, 50, 50, 100, 100, 100, 100, 50, 50, 50, 10];
const MEETING_EQUIPMENT: Day =
    [10, 10, 10, 10, 10, 10, 10, 10, 10, 60, 100, 40, 10, 10, 60, 100, 40, 10, 10, 10, 10, 10, 10, 10];
const BEDROOM_EQUIPMENT: Day =
    [100, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 60, 80, 100];
const LAMPS: Day = [0, 0, 0, 0, 0, 0, 100, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 100, 100, 100, 100, 100, 0];
const ALWAYS: Week = [[100; 24]; 3];
/// What equipment draws when nobody is there, in per cent.
const STANDBY: u8 = 10;

impl Hours {
    pub const ALWAYS: Self =
        Self { in_use: ALWAYS, people: ALWAYS, lights: ALWAYS, equipment: ALWAYS, fresh_air: ALWAYS };

    /// Of a room that is used on 5, 6 or 7 days of the week. Lights, equipment and fresh air follow its people.
    pub fn following(people: Day, days: usize) -> Self {
        let people: Week = [5, 6, 7].map(|needed| if days >= needed { people } else { [0; 24] });
        let each = |change: fn(u8) -> u8| people.map(|day| day.map(change));
        Self {
            in_use: each(|share| if share > 0 { 100 } else { 0 }),
            people,
            lights: people,
            equipment: each(|share| share.max(STANDBY)),
            fresh_air: people,
        }
    }

    /// The same, with equipment that has hours of its own on those days.
    fn with_equipment(people: Day, days: usize, equipment: Day) -> Self {
        let hours = Self::following(people, days);
        Self { equipment: hours.people.map(|day| if day == people { equipment } else { [STANDBY; 24] }), ..hours }
    }

    /// A home is kept warm all day.
    fn at_home(people: Day, equipment: Day) -> Self {
        Self { in_use: ALWAYS, lights: [LAMPS; 3], equipment: [equipment; 3], ..Self::following(people, 7) }
    }
}

impl Subject {
    pub fn name(self) -> &'static str {
        ["heating", "cooling", "people", "lights", "equipment", "fresh air"][self as usize]
    }

    pub fn is_set_point(self) -> bool {
        matches!(self, Self::Heating | Self::Cooling)
    }
}

impl Programme {
    /// The default: the same at all hours, with all its gains as equipment.
    pub fn generic() -> Self {
        Self {
            name: "generic".into(),
            heating: 20.0,
            cooling: 26.0,
            is_cooled: true,
            setback: 0.0,
            people: 0.0,
            lights: 0.0,
            equipment: 4.0,
            fresh_air: 0.0,
            heat_recovery: 0.0,
            infiltration: 0.3,
            hours: Hours::ALWAYS,
        }
    }

    /// One of [`NAMES`].
    pub fn named(name: &str) -> Option<Self> {
        let work = Self {
            name: name.into(),
            heating: 21.0,
            setback: 4.0,
            equipment: 0.0,
            infiltration: 0.2,
            hours: Hours::following(WORK, 5),
            ..Self::generic()
        };
        let home = Self {
            setback: 0.0,
            people: 1.0 / 50.0,
            lights: 2.9,
            equipment: 2.0,
            fresh_air: 0.17,
            hours: Hours::at_home(HOME, APPLIANCES),
            ..work.clone()
        };
        let night = Hours::at_home(NIGHT, BEDROOM_EQUIPMENT);
        let meals = Hours::at_home(MEALS, MEALS.map(|share| share.max(STANDBY)));
        let school = Hours::following(SCHOOL, 5);
        let meetings = Hours::with_equipment(WORK, 5, MEETING_EQUIPMENT);
        let shop = Hours::with_equipment(SHOP, 6, SHOP.map(|share| if share > 0 { 100 } else { STANDBY }));
        Some(match name {
            "generic" => Self::generic(),
            "dwelling" => home,
            "bedroom" => Self { people: 1.0 / 15.0, equipment: 4.0, fresh_air: 0.67, hours: night, ..home },
            "bathroom" => Self { heating: 24.0, ..home },
            "kitchen" => Self { people: 1.0 / 5.0, equipment: 30.0, fresh_air: 2.0, hours: meals, ..home },
            "office" => Self { people: 1.0 / 14.0, lights: 12.5, equipment: 7.0, fresh_air: 0.72, ..work },
            "meeting" => {
                Self { people: 1.0 / 3.0, lights: 15.9, equipment: 2.0, fresh_air: 3.3, hours: meetings, ..work }
            }
            "classroom" => {
                Self { people: 1.0 / 3.0, lights: 14.0, equipment: 4.0, fresh_air: 3.3, hours: school, ..work }
            }
            "retail" => Self { people: 1.0 / 8.0, lights: 9.3, equipment: 2.0, fresh_air: 1.25, hours: shop, ..work },
            "corridor" => Self { lights: 7.0, fresh_air: 0.56, ..work },
            "toilet" => Self { lights: 11.1, fresh_air: 2.2, ..work },
            "store" | "plant" => Self { heating: 15.0, setback: 0.0, fresh_air: 0.14, ..work },
            _ => return None,
        })
    }

    /// Takes what the file says of a space with this floor area and volume.
    pub fn meet(&mut self, demands: &Demands, floor_area: f64, volume: f64) {
        self.heating = demands.heating().unwrap_or(self.heating);
        // Some programs copy the one design temperature into every limit, and mean no cooling by it.
        let cooling = demands.cooling().filter(|cooling| *cooling >= self.heating + DEAD_BAND);
        self.cooling = cooling.unwrap_or(self.cooling);
        if floor_area < LEAST_FLOOR {
            return;
        }
        let by_floor = |total: Option<f64>| total.map(|total| total / floor_area);
        let persons = demands.occupants().or(demands.heat_of_people().map(|heat| heat / PERSON));
        let people = by_floor(persons).or(demands.area_per_occupant().map(|area| 1.0 / area));
        self.people = people.unwrap_or(self.people);
        self.lights = by_floor(demands.lights()).unwrap_or(self.lights);
        self.equipment = by_floor(demands.equipment()).unwrap_or(self.equipment);
        let litres = demands.air_changes().map(|changes| changes * volume / 3.6).or(demands.air_flow());
        self.fresh_air = by_floor(litres).unwrap_or(self.fresh_air);
    }

    /// Takes the air changes an hour at 50 Pa.
    pub fn leak(&mut self, n50: f64) {
        self.infiltration = n50 / BLOWER_DOOR;
    }

    pub fn recovers_heat(&self) -> bool {
        self.fresh_air > 0.0 && self.heat_recovery > 0.0
    }

    pub fn cooling_set_point(&self) -> Option<f64> {
        self.is_cooled.then_some(self.cooling)
    }

    /// Above this air temperature, blinds go down and windows open: soon enough to spare cooling, and late enough to
    /// cost next to no heating.
    pub fn warm(&self) -> f64 {
        (self.heating + self.cooling) / 2.0
    }

    /// Of ideal air. EnergyPlus cannot hold a set point beyond it, and logs a severe error at every step.
    pub fn warmest_supply(&self) -> f64 {
        WARM_SUPPLY.max(self.heating + SUPPLY_MARGIN)
    }

    pub fn coolest_supply(&self) -> f64 {
        COOL_SUPPLY.min(self.cooling - SUPPLY_MARGIN)
    }

    /// Raises the cooling set point, where the heating one has been brought too near it.
    pub fn keep_dead_band(&mut self) {
        self.cooling = self.cooling.max(self.heating + DEAD_BAND);
    }

    /// That of a zone of these rooms: each load has the sum of theirs at every hour, and the set points are means by
    /// floor area. It is cooled if any of them is. Its name is `mixed`, unless they have one.
    pub fn mean(shares: &[Share]) -> Option<Self> {
        let first = &shares.first()?.programme;
        if shares.iter().all(|share| share.programme == *first) {
            return Some(first.clone());
        }
        let floor = |share: &Share| share.floor_area.max(1e-6);
        let whole: f64 = shares.iter().map(floor).sum();
        let mean = |value: fn(&Self) -> f64| {
            let sum: f64 = shares.iter().map(|share| floor(share) * value(&share.programme)).sum();
            (sum / whole * 1e6).round() / 1e6
        };
        let week = |size: fn(&Self) -> f64, week: fn(&Hours) -> &Week| {
            mean_week(shares.iter().map(|own| (floor(own) * size(&own.programme), week(&own.programme.hours))))
        };
        let volume: f64 = shares.iter().map(|share| share.volume).sum();
        let leaks: f64 = shares.iter().map(|share| share.volume * share.programme.infiltration).sum();
        let fresh_air = mean(|own| own.fresh_air);
        let recovered = mean(|own| own.fresh_air * own.heat_recovery);
        let has_one_name = shares.iter().all(|share| share.programme.name == first.name);
        Some(Self {
            name: if has_one_name { first.name.clone() } else { "mixed".into() },
            heating: mean(|own| own.heating),
            cooling: mean(|own| own.cooling),
            is_cooled: shares.iter().any(|share| share.programme.is_cooled),
            setback: mean(|own| own.setback),
            people: mean(|own| own.people),
            lights: mean(|own| own.lights),
            equipment: mean(|own| own.equipment),
            fresh_air,
            heat_recovery: if fresh_air > 0.0 { (recovered / fresh_air * 1e4).round() / 1e4 } else { 0.0 },
            infiltration: (leaks / volume.max(1e-9) * 1e6).round() / 1e6,
            hours: Hours {
                in_use: week(|own| own.setback, |hours| &hours.in_use),
                people: week(|own| own.people, |hours| &hours.people),
                lights: week(|own| own.lights, |hours| &hours.lights),
                equipment: week(|own| own.equipment, |hours| &hours.equipment),
                fresh_air: week(|own| own.fresh_air, |hours| &hours.fresh_air),
            },
        })
    }

    /// The set points, and the loads that it has.
    pub fn subjects(&self) -> impl Iterator<Item = Subject> + use<> {
        let loads = [
            (Subject::People, self.people),
            (Subject::Lights, self.lights),
            (Subject::Equipment, self.equipment),
            (Subject::FreshAir, self.fresh_air),
        ];
        let present = loads.into_iter().filter(|(_, size)| *size > 0.0).map(|(subject, _)| subject);
        [Subject::Heating, Subject::Cooling].into_iter().chain(present)
    }

    pub fn schedule(&self, subject: Subject) -> Schedule {
        let between = |week: &Week, idle: f64, full: f64, winter: f64| {
            let value = |share: u8| (idle * 1e4 + (full - idle) * f64::from(share) * 1e2).round() / 1e4;
            Schedule { days: week.map(|day| day.map(value)), winter }
        };
        let hours = &self.hours;
        match subject {
            Subject::Heating => between(&hours.in_use, self.heating - self.setback, self.heating, self.heating),
            Subject::Cooling if !self.is_cooled => between(&hours.in_use, NO_COOLING, NO_COOLING, NO_COOLING),
            Subject::Cooling => between(&hours.in_use, self.cooling + self.setback, self.cooling, self.cooling),
            Subject::People => between(&hours.people, 0.0, 1.0, 0.0),
            Subject::Lights => between(&hours.lights, 0.0, 1.0, 0.0),
            Subject::Equipment => between(&hours.equipment, 0.0, 1.0, 0.0),
            Subject::FreshAir => {
                let most = hours.fresh_air.as_flattened().iter().max().copied().unwrap_or_default();
                between(&hours.fresh_air, 0.0, 1.0, f64::from(most) / 100.0)
            }
        }
    }
}

/// Of weeks that each have a weight.
fn mean_week<'a>(weeks: impl Iterator<Item = (f64, &'a Week)>) -> Week {
    let mut sums = [[0.0; 24]; 3];
    let mut whole = 0.0;
    for (weight, week) in weeks {
        whole += weight;
        for (sum, share) in sums.as_flattened_mut().iter_mut().zip(week.as_flattened()) {
            *sum += weight * f64::from(*share);
        }
    }
    if whole > 0.0 { sums.map(|day| day.map(|sum| (sum / whole).round() as u8)) } else { ALWAYS }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(name: &str, floor_area: f64) -> Share {
        Share { programme: Programme::named(name).unwrap(), floor_area, volume: 3.0 * floor_area }
    }

    #[test]
    fn every_name_has_its_programme() {
        for name in NAMES {
            assert_eq!(Programme::named(name).unwrap().name, name);
        }
        assert_eq!(Programme::named("Office"), None);
    }

    #[test]
    fn an_office_is_set_back_at_night_and_at_the_weekend() {
        let heating = Programme::named("office").unwrap().schedule(Subject::Heating);
        let [weekday, saturday, _] = heating.days;
        assert_eq!([weekday[3], weekday[10], saturday[10], heating.winter], [17.0, 21.0, 17.0, 21.0]);
    }

    #[test]
    fn equipment_has_the_hours_of_its_source() {
        let days = |name| Programme::named(name).unwrap().hours.equipment;
        let [shop, saturday, sunday] = days("retail");
        assert_eq!([shop[6], shop[7], shop[18], shop[19], saturday[12], sunday[12]], [10, 100, 100, 10, 100, 10]);
        let [meeting, saturday, _] = days("meeting");
        assert_eq!([meeting[8], meeting[10], meeting[12], saturday[10]], [10, 100, 10, 10]);
        assert_eq!(days("bedroom").as_flattened().iter().min(), Some(&40));
    }

    #[test]
    fn a_zone_has_the_gains_of_its_rooms_at_every_hour() {
        let rooms = [share("office", 30.0), share("kitchen", 10.0), share("generic", 20.0)];
        let zone = Programme::mean(&rooms).unwrap();
        assert_eq!(zone.name, "mixed");
        assert!((zone.heating - (40.0 * 21.0 + 20.0 * 20.0) / 60.0).abs() < 1e-6);
        let watts = |own: &Programme, area: f64, hour: usize| {
            own.equipment * area * own.schedule(Subject::Equipment).days.as_flattened()[hour]
        };
        for hour in 0..72 {
            let apart: f64 = rooms.iter().map(|room| watts(&room.programme, room.floor_area, hour)).sum();
            // Half a per cent of the most, which is 590 W.
            assert!((watts(&zone, 60.0, hour) - apart).abs() < 3.0, "{hour}");
        }
    }
}
