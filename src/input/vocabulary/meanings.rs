//! What words can mean. Each variant is a section of `words.toml`, and an earlier one counts before a later one.

use serde::Deserialize;

/// What a material's name or category says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Substance {
    Insulation,
    /// Insulation with something else in it, such as studs. No one word says so.
    PartInsulation,
    Studs,
    LightConcrete,
    Masonry,
    Plaster,
    Concrete,
    Sandwich,
    Stone,
    Soil,
    Wood,
    Membrane,
    Metal,
    Glass,
    /// Only a colour or a finish is named.
    Coating,
    Air,
}

/// How a word of a material's name bears on the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Link {
    /// The next substance is not there.
    Without,
    /// The next word does not hold.
    Not,
    /// What follows is only added to the thing, or says where it lies.
    With,
    /// The word itself says what was done to the thing.
    Treated,
}

/// What the name of a space says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RoomWord {
    Unheated,
    Bathroom,
    Toilet,
    Bedroom,
    Dwelling,
    Kitchen,
    Meeting,
    Classroom,
    /// Homes have one, and so do places of work.
    Lounge,
    Office,
    Retail,
    Corridor,
    Plant,
    Store,
    Garage,
    Void,
    Cold,
    Basement,
    Lift,
    Outdoor,
    GrossArea,
    Room,
}

/// What the name of an element, of its type or of a group says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ProductWord {
    GlazedDoor,
    Spandrel,
    GarageDoor,
    Door,
    Shade,
    Car,
    Scenery,
    Neighbour,
    Terrain,
    Thermal,
}

/// What a property is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PropertyWord {
    Demolition,
    Status,
    Conditioning,
    /// Revit's names for a transmittance, which is in SI units whatever the project's are, and for a resistance.
    RevitTransmittance,
    RevitResistance,
    /// What people call the properties that they add.
    UValue,
    SolarGain,
    Conductivity,
}

/// What the value of such a property says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StatusWord {
    Demolished,
    None,
}

impl Substance {
    /// Whether it is mostly a thin layer on something else.
    pub fn is_finish(self) -> bool {
        matches!(self, Self::Plaster | Self::Membrane | Self::Metal | Self::Coating)
    }

    /// Whether it is a more particular word for something of a broad category, as aerated concrete is for concrete.
    pub fn narrows(self, category: Self) -> bool {
        match self {
            Self::Insulation | Self::PartInsulation | Self::Air => category != Self::Insulation,
            Self::Studs => matches!(category, Self::Metal | Self::Wood),
            Self::LightConcrete => matches!(category, Self::Concrete | Self::Masonry | Self::Stone),
            Self::Masonry => matches!(category, Self::Concrete | Self::Stone),
            Self::Stone => category == Self::Concrete,
            Self::Sandwich => category == Self::Metal,
            _ => matches!(category, Self::Coating | Self::Soil),
        }
    }
}
