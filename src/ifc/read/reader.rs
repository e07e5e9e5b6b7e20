//! The reader of one element's geometry, which keeps it within the limits.

use std::cell::{Cell, RefCell};

use ifc_bem_algorithms::facet::Fineness;

use super::{Types, Units, guess::Guess};
use crate::ifc::{
    limits,
    step::{Entity, Fault, File},
};

pub type Read<T> = Result<T, Fault>;

/// Bounds the work on one element, however its references branch.
const STEPS: usize = 8 * limits::SURFACE_FACES;

/// What reading something takes of the limits.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Entities and points.
    steps: usize,
    instances: usize,
}

impl Cost {
    pub fn since(self, earlier: Self) -> Self {
        Self { steps: self.steps - earlier.steps, instances: self.instances - earlier.instances }
    }
}

pub struct Reader<'a> {
    pub file: &'a File,
    pub units: Units,
    /// For curved surfaces, which are cut into faces as they are read.
    pub fineness: Fineness,
    steps: Cell<usize>,
    /// Those of representations that were given up.
    earlier_steps: Cell<usize>,
    depth: Cell<usize>,
    instances: Cell<usize>,
    /// It met an advanced B-rep, which few consumers read even when it is planar.
    pub met_advanced: Cell<bool>,
    pub guesses: RefCell<Vec<Guess>>,
    pub types: Option<&'a Types>,
    /// Only the extent of a body is wanted, so splines get few points, and a B-rep becomes its box.
    pub is_rough: bool,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a File, units: Units, fineness: Fineness) -> Self {
        Self {
            file,
            units,
            fineness,
            steps: Cell::new(0),
            earlier_steps: Cell::new(0),
            depth: Cell::new(0),
            instances: Cell::new(0),
            met_advanced: Cell::new(false),
            guesses: RefCell::default(),
            types: None,
            is_rough: false,
        }
    }

    /// It takes from `types` what has been read before.
    pub fn with(self, types: &'a Types) -> Self {
        Self { types: Some(types), ..self }
    }

    pub fn rough(self) -> Self {
        Self { is_rough: true, ..self }
    }

    /// The entities and points read so far.
    pub fn steps(&self) -> usize {
        self.steps.get().min(2 * STEPS) + self.earlier_steps.get()
    }

    /// Gives the next representation the limits afresh.
    pub fn start_again(&self) {
        self.earlier_steps.set(self.steps());
        self.steps.set(0);
        self.instances.set(0);
        self.met_advanced.set(false);
        self.guesses.take();
    }

    pub fn guess(&self, guess: Guess) {
        if !self.guesses.borrow().contains(&guess) {
            self.guesses.borrow_mut().push(guess);
        }
    }

    pub fn spend(&self, steps: usize) -> Read<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() > STEPS {
            Err(Fault::TooLarge { limit: STEPS, what: "entities and points" })
        } else {
            Ok(())
        }
    }

    pub fn count_instance(&self) -> Read<()> {
        // A solid takes the memory of many points, however few records describe it.
        self.count(Cost { steps: 24, instances: 1 })
    }

    pub fn count(&self, cost: Cost) -> Read<()> {
        self.instances.set(self.instances.get() + cost.instances);
        if self.instances.get() > limits::INSTANCES {
            return Err(Fault::TooLarge { limit: limits::INSTANCES, what: "instances" });
        }
        self.spend(cost.steps)
    }

    pub fn has_room(&self, cost: Cost) -> bool {
        self.steps.get().saturating_add(cost.steps) <= STEPS
            && self.instances.get() + cost.instances <= limits::INSTANCES
    }

    /// That of this representation so far.
    pub fn cost(&self) -> Cost {
        Cost { steps: self.steps.get(), instances: self.instances.get() }
    }

    /// Whether what is being read lies within no other item.
    pub fn is_outermost(&self) -> bool {
        self.depth.get() == 1
    }

    pub fn get(&self, id: u64) -> Read<Entity<'a>> {
        let entity = self.file.get(id)?;
        self.spend(1 + entity.arguments.iter().map(|value| value.list().len()).sum::<usize>() / 8)?;
        Ok(entity)
    }

    /// The entity that an argument refers to.
    pub fn follow(&self, entity: &Entity, index: usize) -> Read<Entity<'a>> {
        self.get(entity.reference(index)?)
    }

    /// Reads an entity that may hold others of its own sort.
    pub fn nested<T>(&self, id: u64, read: impl FnOnce(Entity<'a>) -> Read<T>) -> Read<T> {
        if self.depth.get() >= limits::NESTING {
            return Err(Fault::TooDeep(id));
        }
        self.depth.set(self.depth.get() + 1);
        let result = self.get(id).and_then(read);
        self.depth.set(self.depth.get() - 1);
        result
    }
}
