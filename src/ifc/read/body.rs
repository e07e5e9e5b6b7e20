//! Bodies that are read later: those of doors and windows, when an export asks where their glass lies, and new ones.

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

    /// The shapes that a product of `file` would have with some items of another file as its body.
    pub fn with_items(
        &self,
        (file, fineness): (&File, Fineness),
        product: usize,
        (other, items): (&File, &[u64]),
    ) -> Option<Vec<Shape>> {
        let [own, reader] = [file, other].map(|file| Reader::new(file, self.project.units, fineness));
        let placement = own.placement(file.get(self.items[product].id).ok()?.optional(5)).ok()?;
        let mut shapes = items.iter().map(|&id| reader.item(id).ok()).collect::<Option<Vec<_>>>()?.concat();
        for frame in [placement, Frame::at(-self.origin)] {
            shapes.iter_mut().for_each(|shape| shape.transform(&frame));
        }
        Some(shapes)
    }
}
