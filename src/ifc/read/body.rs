//! The bodies of doors and windows, which are read only when an export asks where their glass lies.

use ifc_bem_algorithms::{
    building::{Role, Shape},
    facet::Fineness,
    geometry::Frame,
};

use crate::ifc::{
    read::{Design, reader::Reader},
    step::File,
};

impl Design {
    /// In local coordinates; nothing if it cannot be read.
    pub fn body(&self, file: &File, fineness: Fineness, product: usize) -> Vec<Shape> {
        let (mut item, reader) = (self.items[product].clone(), Reader::new(file, self.project.units, fineness));
        // Any role but `Named` has its shapes read, and this one may have the most faces.
        let read = file.get(item.id).and_then(|entity| reader.geometry(&entity, Role::Site, &mut item));
        let mut shapes = read.unwrap_or_default().0;
        shapes.iter_mut().for_each(|shape| shape.transform(&Frame::at(-self.origin)));
        shapes
    }
}
