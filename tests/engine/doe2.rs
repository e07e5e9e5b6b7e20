//! Reads an INP as DOE-2's dictionary describes it, and holds it to what that demands.

use std::collections::BTreeMap;

use ifc_bem_models::Building;

use crate::{buildings::*, loads::weather, physics::busy_flat, support::*};

const FOOT: f64 = 0.3048;

struct Command {
    name: String,
    kind: String,
    /// Each value without its brackets and quotes; a list has several.
    keywords: BTreeMap<String, Vec<String>>,
}

impl Command {
    fn read(text: &str) -> Option<Self> {
        let mut lines = text.trim().lines();
        let (name, kind) = lines.next()?.split_once(" = ")?;
        let mut keywords = BTreeMap::<String, Vec<String>>::new();
        let mut keyword = "";
        for line in lines {
            let mut values = line;
            if let Some((key, rest)) = line.split_once('=') {
                (keyword, values) = (key.trim(), rest);
            }
            let values = values.split(',').map(|value| value.trim_matches([' ', '(', ')', '"']));
            keywords.entry(keyword.into()).or_default().extend(values.filter(|own| !own.is_empty()).map(String::from));
        }
        Some(Self { name: name.trim_matches('"').into(), kind: kind.into(), keywords })
    }

    fn word(&self, keyword: &str) -> &str {
        self.keywords.get(keyword).map_or("", |values| &values[0])
    }

    fn numbers(&self, keyword: &str) -> Vec<f64> {
        self.keywords[keyword].iter().map(|value| value.parse().unwrap()).collect()
    }

    fn number(&self, keyword: &str) -> f64 {
        self.numbers(keyword)[0]
    }

    fn corners(&self) -> Vec<Vec<f64>> {
        (1..=self.keywords.len()).map(|i| self.numbers(&format!("V{i}"))).collect()
    }
}

struct Inp(Vec<Command>);

/// The keywords that name another command, and its kind.
const REFERENCES: [(&str, &str); 15] = [
    ("MATERIAL", "MATERIAL"),
    ("LAYERS", "LAYERS"),
    ("CONSTRUCTION", "CONSTRUCTION"),
    ("GLASS-TYPE", "GLASS-TYPE"),
    ("POLYGON", "POLYGON"),
    ("NEXT-TO", "SPACE"),
    ("SPACE", "SPACE"),
    ("DAY-SCHEDULES", "DAY-SCHEDULE-PD"),
    ("WEEK-SCHEDULES", "WEEK-SCHEDULE-PD"),
    ("PEOPLE-SCHEDULE", "SCHEDULE-PD"),
    ("LIGHTING-SCHEDUL", "SCHEDULE-PD"),
    ("EQUIP-SCHEDULE", "SCHEDULE-PD"),
    ("INF-SCHEDULE", "SCHEDULE-PD"),
    ("HEAT-TEMP-SCH", "SCHEDULE-PD"),
    ("COOL-TEMP-SCH", "SCHEDULE-PD"),
];

impl Inp {
    /// Only one that meets the demands.
    fn read(text: &str) -> Self {
        assert!(text.is_ascii() && text.lines().all(|line| line.len() <= 80));
        let code: Vec<&str> = text.lines().filter(|line| !line.starts_with('$')).collect();
        let inp = Self(code.join("\n").split("..").filter_map(Command::read).collect());
        for (place, command) in inp.0.iter().enumerate() {
            assert!(command.name.len() <= 32 && inp.place(&command.name) == place, "{}", command.name);
            for (keyword, kind) in REFERENCES {
                for name in command.keywords.get(keyword).into_iter().flatten() {
                    assert!(
                        inp.named(name).kind == kind && (keyword == "NEXT-TO" || inp.place(name) < place),
                        "{name}"
                    );
                }
            }
            inp.check(command, &inp.0[..place]);
        }
        inp
    }

    fn check(&self, command: &Command, before: &[Command]) {
        let name = &command.name;
        match command.kind.as_str() {
            "SPACE" => {
                let zones: Vec<_> = self.all("ZONE").filter(|zone| zone.word("SPACE") == name).collect();
                assert!(matches!(zones[..], [zone] if zone.word("TYPE") == command.word("ZONE-TYPE")), "{name}");
            }
            "ZONE" => assert!(before.iter().any(|other| other.kind == "SYSTEM")),
            "FLOOR" => assert!(command.number("VOLUME") > 0.0),
            "LAYERS" => assert!(command.keywords["MATERIAL"].len() <= 9),
            "DAY-SCHEDULE-PD" => assert_eq!(command.numbers("VALUES").len(), 24),
            "EXTERIOR-WALL" => assert_eq!(command.word("SHADING-SURFACE"), "YES"),
            "UNDERGROUND-WALL" if command.number("TILT") > 179.0 => {
                let layers = &self.named(self.named(command.word("CONSTRUCTION")).word("LAYERS")).keywords["MATERIAL"];
                let outermost = layers.iter().map(|own| self.named(own)).find(|own| own.word("TYPE") == "PROPERTIES");
                assert!(outermost.unwrap().number("THICKNESS") >= 1.0, "{name} has no foot of soil");
            }
            "POLYGON" => {
                let [a, b, c, ..] = &command.corners()[..] else { panic!("{name}") };
                assert!((b[0] - a[0]) * (c[1] - b[1]) > (b[1] - a[1]) * (c[0] - b[0]), "{name} turns right");
            }
            "WINDOW" | "DOOR" => {
                let wall = before.iter().rfind(|other| other.kind.ends_with("WALL")).unwrap();
                assert_eq!(wall.kind, "EXTERIOR-WALL");
                for (axis, (start, size)) in [("X", "WIDTH"), ("Y", "HEIGHT")].into_iter().enumerate() {
                    let room = match wall.word("POLYGON") {
                        "" => wall.number(size),
                        polygon => self.named(polygon).corners().iter().map(|own| own[axis]).fold(0.0, f64::max),
                    };
                    assert!(
                        command.number(start) >= 0.0 && command.number(start) + command.number(size) < room + 0.001
                    );
                }
            }
            _ => {}
        }
    }

    fn place(&self, name: &str) -> usize {
        self.0.iter().position(|command| command.name == name).unwrap_or_else(|| panic!("no {name}"))
    }

    fn named(&self, name: &str) -> &Command {
        &self.0[self.place(name)]
    }

    fn all(&self, kind: &'static str) -> impl Iterator<Item = &Command> {
        self.0.iter().filter(move |command| command.kind == kind)
    }

    /// The values of a schedule on one of the days of its week, from 0 for Monday.
    fn day(&self, schedule: &str, day: usize) -> Vec<f64> {
        let week = self.named(self.named(schedule).word("WEEK-SCHEDULES"));
        self.named(&week.keywords["DAY-SCHEDULES"][day]).numbers("VALUES")
    }
}

fn exported(flags: &str, input: &(impl Input + ?Sized)) -> Inp {
    Inp::read(write(&format!("export {flags}"), "out.inp", input).text())
}

#[test]
fn every_model_meets_the_dictionary() {
    for flags in ["", "--exact", "--zones storey --unheated *1"] {
        for input in [Input::bytes(PAVILION), case("stair-hole").bytes(), case("half-buried").bytes()] {
            assert!(exported(flags, &input).all("ZONE").count() > 0);
        }
    }
}

#[test]
fn a_space_has_its_loads_in_feet_and_fahrenheit() {
    let inp = exported("", &busy_flat());
    let office = inp.named("Office Sp");
    let area = office.number("AREA");
    let totals = [
        area / office.number("AREA/PERSON"),
        area * office.number("LIGHTING-W/AREA"),
        area * office.number("EQUIPMENT-W/AREA"),
    ];
    all_near(&totals, &[3.0, 120.0, 48.0], 1e-3);
    // 1.2 air changes of fresh air and 0.3 of leaks, of 30 m3.
    near(area * office.number("INF-FLOW/AREA") * 60.0 * FOOT.powi(3), 45.0, 0.01);
    assert_eq!(inp.day(inp.named("Office Sp Zn").word("HEAT-TEMP-SCH"), 0), [71.6; 24]);
    assert_eq!([0, 8].map(|day| inp.day(office.word("EQUIP-SCHEDULE"), day)[12]), [1.0, 0.0]);
}

#[test]
fn the_place_is_the_weathers_or_none_and_the_ground_is_always_ours() {
    let inp = exported("", &hut());
    let site = inp.named("Site data");
    assert_eq!((site.word("LATITUDE"), site.word("DAYLIGHT-SAVINGS")), ("", "NO"));
    near(site.numbers("GROUND-T").iter().sum::<f64>() / 12.0, 50.0, 0.1);
    let folder = Folder::with(&hut());
    folder.write("w.epw", &edited(&weather("0"), "10.7,1.0", "77.2,5.5"));
    folder.engine("export in.ifc -o out.inp --weather w.epw");
    let inp = Inp::read(str::from_utf8(&folder.read("out.inp")).unwrap());
    let site = inp.named("Site data");
    assert_eq!((site.number("LONGITUDE"), site.word("TIME-ZONE")), (-77.2, ""));
    near(site.numbers("GROUND-T").iter().sum::<f64>() / 12.0, 50.0, 0.1);
}

#[test]
fn with_no_mass_a_partition_has_two_films_and_an_outer_wall_one() {
    let of_air = |b: &mut Building| [0, 6].map(|wall| b.products[wall].layers = vec![("Air", 0.2, None)]);
    let inp = exported("", &changed(two_rooms(), |b| _ = of_air(b)));
    let resistance = |kind: &'static str| {
        let mut constructions = inp.all(kind).map(|wall| inp.named(wall.word("CONSTRUCTION")));
        1.0 / (constructions.find(|own| own.word("TYPE") == "U-VALUE").unwrap().number("U-VALUE") * 5.678_263)
    };
    all_near(&["EXTERIOR-WALL", "INTERIOR-WALL"].map(resistance), &[0.16 + 0.12, 0.16 + 0.24], 1e-4);
}
