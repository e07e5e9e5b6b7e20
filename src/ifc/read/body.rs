//! Bodies that are read later: those of doors and windows, when an export asks where their glass lies, and new ones.

use std::sync::{Arc, Mutex, PoisonError};

use ifc_bem_algorithms::{
    building::{Role, Shape},
    facet::Fineness,
    geometry::Frame,
};
use rustc_hash::FxHashMap;

use crate::ifc::{
    read::{
        Design,
        reader::{Read, Reader},
    },
    step::{Entity, File},
};

/// The shapes of the types that have been read, each with the steps and the instances that it took. A building has
/// many windows and few types of them.
#[derive(Default)]
pub struct Types(Mutex<FxHashMap<u64, Arc<Known>>>);

type Known = (Vec<Shape>, [usize; 2]);

impl Reader<'_> {
    /// The shapes of a representation map. They count against the limits whether or not they are read again.
    pub(super) fn mapped(&self, source: &Entity) -> Read<Vec<Shape>> {
        // Only an outermost map has the same room for nesting each time.
        let types =
            || Some(self.types.filter(|_| self.is_outermost())?.0.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(known) = types().and_then(|types| types.get(&source.id).cloned()) {
            return self.count(known.1).map(|()| known.0.clone());
        }
        let before = self.counts();
        let items = self.follow(source, 1)?.references(3).map(|id| self.item(id)).collect::<Read<Vec<_>>>()?;
        let shapes: Vec<Shape> = items.into_iter().flatten().collect();
        if let Some(mut types) = types() {
            types.insert(source.id, Arc::new((shapes.clone(), [0, 1].map(|i| self.counts()[i] - before[i]))));
        }
        Ok(shapes)
    }
}

impl Design {
    /// In local coordinates; nothing if it cannot be read.
    pub fn body(&self, (file, fineness): (&File, Fineness), types: &Types, product: usize) -> Vec<Shape> {
        let (mut item, mut reader) = (self.items[product].clone(), Reader::new(file, self.project.units, fineness));
        reader.types = Some(types);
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
