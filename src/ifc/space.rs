//! A space of the result, as the stages and the writers share it.

use ifc_bem_algorithms::{
    geometry::{Frame, Shell},
    ids::ProductId,
};

/// What is written as the LongName of a generated void or room that has none, since other tools read its use there.
/// It is not read back as a name.
pub const VOID_LONG_NAME: &str = "Generated void";
pub const ROOM_LONG_NAME: &str = "Generated room";

/// Each with its product, where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Drawn(ProductId),
    Refitted(ProductId),
    Generated,
}

/// What a space is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// Heated and cooled.
    Room,
    Unheated,
    /// Too low to stand in, or a shaft: unheated, and no floor area.
    Void,
    /// No zone; what bounds it is outdoors.
    Outdoor,
    /// A gross area or a group of other spaces, and no zone.
    Area,
}

impl Use {
    pub fn name(self) -> &'static str {
        ["room", "unheated", "void", "outdoor", "area"][self as usize]
    }

    pub fn is_zone(self) -> bool {
        matches!(self, Self::Room | Self::Unheated | Self::Void)
    }
}

/// What the project file has settled of a space.
#[derive(Clone, Default)]
pub struct Chosen {
    pub is_use_given: bool,
}

#[derive(Clone)]
pub struct Space {
    pub purpose: Use,
    /// Why, as the end of a sentence that begins with the space.
    pub reason: &'static str,
    /// The word that was read for that, or the value that was measured.
    pub evidence: String,
    pub is_use_guessed: bool,
    /// What can be stood on in the room as it is simulated; a hole is no floor.
    pub floor_area: f64,
    /// The room as it is simulated, where the drawn shape is far from that.
    pub true_shell: Option<Shell>,

    pub chosen: Chosen,
    /// Which part of its room it is, such as `south`, where that was cut into a core and a perimeter.
    pub part: Option<String>,
    /// What the energy model calls a void that has no name of its own, such as `Void over Kitchen`.
    pub alias: Option<String>,

    pub origin: Origin,
    /// The drawn space that it is, or that it has its name from.
    pub namesake: Option<ProductId>,
    pub global_id: String,
    /// The GlobalId, made unique if the file repeats it. The ids of what belongs to the space derive from it.
    pub key: String,
    pub name: Option<String>,
    pub long_name: Option<String>,
    pub storey: Option<usize>,
    pub shell: Shell,
    /// Of the shell as the file has it.
    pub lis: f64,
    /// From the model's local coordinates to the space's own.
    pub to_own: Frame,
}

impl Space {
    pub fn simulated(&self) -> &Shell {
        self.true_shell.as_ref().unwrap_or(&self.shell)
    }

    /// Its number, its name, and the two as they are printed.
    pub fn names(&self) -> impl Iterator<Item = String> + '_ {
        [&self.name, &self.long_name].into_iter().flatten().cloned().chain([self.own_title()]).chain(self.alias.clone())
    }

    /// It has no name but the number that a run gave it.
    pub fn is_nameless(&self) -> bool {
        self.origin == Origin::Generated && self.long_name.is_none() && self.own_title().starts_with("Space ")
    }

    /// Its number and its name together.
    pub fn title(&self) -> String {
        self.part.as_ref().map_or_else(|| self.whole_title(), |part| format!("{} ({part})", self.whole_title()))
    }

    /// The same, whichever part it is.
    pub fn whole_title(&self) -> String {
        self.alias.clone().unwrap_or_else(|| self.own_title())
    }

    fn own_title(&self) -> String {
        let parts: Vec<&str> = [&self.name, &self.long_name].into_iter().flatten().map(String::as_str).collect();
        match parts[..] {
            [] => self.global_id.clone(),
            [name, long_name] if name == long_name => name.into(),
            _ => parts.join(" "),
        }
    }
}
