//! A space of the result, as the stages and the writers share it.

use ifc_bem_algorithms::geometry::{Frame, Shell};

/// Each with its product, where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Drawn(usize),
    Refitted(usize),
    Generated,
}

pub struct Space {
    pub origin: Origin,
    /// The drawn space that it is, or that it has its name from.
    pub namesake: Option<usize>,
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
    /// Its number and its name together.
    pub fn title(&self) -> String {
        let parts: Vec<&str> = [&self.name, &self.long_name].into_iter().flatten().map(String::as_str).collect();
        match parts[..] {
            [] => self.global_id.clone(),
            [name, long_name] if name == long_name => name.into(),
            _ => parts.join(" "),
        }
    }
}
