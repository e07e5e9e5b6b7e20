//! Bodies that are read later: those of doors and windows, when an export asks where their glass lies, and new ones.

use std::sync::{Arc, Mutex, PoisonError};

use ifc_bem_algorithms::{
    building::{Product, Role, Shape},
    facet::{self, Fineness, Method},
    geometry::{Frame, V3},
    ids::{ProductId, index_vec},
};
use rustc_hash::FxHashMap;

use crate::Finding;
use crate::ifc::{
    read::{
        Design, ShapedDesign,
        guess::Guess,
        reader::{Cost, Read, Reader},
        unreadable,
    },
    step::{Entity, File},
};

/// The shapes of the types that have been read. A building has many windows and few types of them.
#[derive(Default)]
pub struct Types(Mutex<FxHashMap<u64, Arc<Known>>>);

/// Shapes, and what reading them did to the reader.
struct Known {
    shapes: Vec<Shape>,
    cost: Cost,
    met_advanced: bool,
    guesses: Vec<Guess>,
}

impl Reader<'_> {
    /// The shapes of a representation map. They count against the limits whether or not they are read again.
    pub(super) fn mapped(&self, source: &Entity) -> Read<Vec<Shape>> {
        let read = || {
            let items = self.follow(source, 1)?.references(3).map(|id| self.item(id)).collect::<Read<Vec<_>>>()?;
            Ok(items.into_iter().flatten().collect::<Vec<Shape>>())
        };
        // Only an outermost map has the same room for nesting each time.
        if !self.is_outermost() {
            return read();
        }
        let Some(Types(types)) = self.types else { return read() };
        let types = || types.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = types().get(&source.id).cloned();
        let known = match entry {
            // One that would break a limit is read again, so as to name the same limit.
            Some(known) if !self.has_room(known.cost) => return read(),
            Some(known) => self.count(known.cost).map(|()| known)?,
            None => {
                let cost_before = self.cost();
                let met_advanced_before = self.met_advanced.take();
                let guesses_before = self.guesses.take();
                let shapes = read();
                let met_advanced = self.met_advanced.replace(met_advanced_before);
                let guesses = self.guesses.replace(guesses_before);
                let cost = self.cost().since(cost_before);
                let shapes = shapes.inspect_err(|_| self.recall(met_advanced, &guesses))?;
                let known = Arc::new(Known { shapes, cost, met_advanced, guesses });
                types().insert(source.id, known.clone());
                known
            }
        };
        self.recall(known.met_advanced, &known.guesses);
        Ok(known.shapes.clone())
    }

    fn recall(&self, met_advanced: bool, guesses: &[Guess]) {
        self.met_advanced.set(self.met_advanced.get() || met_advanced);
        guesses.iter().for_each(|guess| self.guess(guess.clone()));
    }
}

impl ShapedDesign {
    /// For a product that has been given a role for which it needs its shapes. Returns a warning if it has none.
    pub fn read_shapes(&mut self, file: &File, fineness: Fineness, product: ProductId) -> Option<Finding> {
        let reader = Reader::new(file, self.project.units, fineness);
        let (item, own) = (&mut self.items[product], &mut self.products[product]);
        let placement = item.placement;
        let read = file.get(item.id).and_then(|entity| reader.geometry(&entity, own.role, item));
        // That one is in local coordinates.
        item.placement = placement;
        match read {
            Ok(geometry) => own.shapes = geometry.shapes,
            Err(fault) => return Some(unreadable(item, &fault, self.origin)),
        }
        own.shapes.iter_mut().for_each(|shape| shape.transform(&Frame::at(-self.origin)));
        None
    }
}

impl<P> Design<P> {
    /// In local coordinates; nothing if it cannot be read.
    pub fn body(&self, file: &File, fineness: Fineness, types: &Types, product: ProductId) -> Vec<Shape> {
        self.read_body(&Reader::new(file, self.project.units, fineness).with(types), product)
    }

    /// The same, with its arcs cut into flat faces.
    pub fn flat_body(&self, file: &File, fineness: Fineness, types: &Types, product: ProductId) -> Vec<Shape> {
        let shapes = self.body(file, fineness, types, product);
        let mut alone = index_vec![Product { role: Role::Obstacle { is_building: false }, shapes, axis: None }];
        facet::facet(&mut alone, &fineness, Method::Coordinated);
        alone.into_iter().flat_map(|own| own.shapes).collect()
    }

    /// Enough points of a body to show its extent.
    pub fn rough_points(&self, file: &File, fineness: Fineness, product: ProductId) -> Vec<V3> {
        let reader = Reader::new(file, self.project.units, fineness).with(&self.rough_types).rough();
        self.read_body(&reader, product).iter().flat_map(Shape::points).collect()
    }

    fn read_body(&self, reader: &Reader, product: ProductId) -> Vec<Shape> {
        let mut item = self.items[product].clone();
        // Any role but `Named` has its shapes read, and this one may have the most faces.
        let read = reader.file.get(item.id).and_then(|entity| reader.geometry(&entity, Role::Site, &mut item));
        let mut shapes = read.unwrap_or_default().shapes;
        shapes.iter_mut().for_each(|shape| shape.transform(&Frame::at(-self.origin)));
        shapes
    }

    /// The shapes that a product of `file` would have with some items of another file as its body.
    pub fn with_items(
        &self,
        file: &File,
        fineness: Fineness,
        product: ProductId,
        other: &File,
        items: &[u64],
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
