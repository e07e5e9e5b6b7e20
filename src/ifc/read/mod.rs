//! From a STEP file to the plain model. Only fabric, openings, spaces and the site are decoded.

mod assignments;
mod body;
mod boolean;
mod boundary;
mod brep;
mod chart;
mod curve;
mod demands;
mod directrix;
mod extent;
mod fillers;
mod georeference;
mod guess;
mod loft;
mod material;
mod panes;
mod placement;
mod points;
mod product;
mod profile;
mod properties;
mod reader;
mod relations;
mod roles;
mod sectioned;
mod solid;
mod spatial;
mod spline;
mod stroke;
mod styles;
mod surface;
mod surroundings;
mod sweep;
mod thermal;
mod track;
mod traits;
mod units;
mod warnings;
mod widths;

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicUsize, Ordering},
};

use ifc_bem_algorithms::{
    building::{Path, Product, Role, Shape, map_path},
    facet::Fineness,
    geometry::{Bounds, Frame, V3, median, ring},
    ids::{CollectIndexed, IndexSlice, IndexVec, ProductId},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use body::Types;
pub use boundary::{Given, Part, boundaries};
pub use demands::Demands;
pub use material::{Makeup, Materials, Ply};
use panes::DoorFace;
use product::Geometry;
pub use product::Item;
use reader::Reader;
use relations::Relations;
pub use relations::{base, is_opening};
pub use roles::is_bystander;
pub use spatial::{Project, Storey};
use styles::Styles;
pub use surroundings::unread_near;
pub use traits::Traits;
pub use units::Units;
pub use warnings::unreadable;

use super::step::{Entity, Fault, File};
use crate::{
    Decision, Error, Finding,
    input::vocabulary::{PRODUCTS, ProductWord},
};

/// Mapped items may expand a file to this many entities and points, and one more for each of its bytes.
const EXPANSION: usize = 12_000_000;

pub struct Settings {
    /// Classes that count as fabric besides the usual ones, and classes that do not.
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    /// For curved surfaces, which are cut into faces as they are read.
    pub fineness: Fineness,
}

/// What the file holds, in metres about a local origin.
pub struct Design<P = BareProduct> {
    /// `items[i]` describes `products[i]`.
    pub items: IndexVec<ProductId, Item>,
    pub products: IndexVec<ProductId, P>,
    /// The product that each id stands for.
    pub by_id: FxHashMap<u64, ProductId>,
    /// The local origin, in project coordinates.
    pub origin: V3,
    pub project: Project,
    pub materials: Materials,
    /// By the id of the product or the storey.
    pub traits: FxHashMap<u64, Traits>,
    /// Each space that has no body, with a point in it.
    pub markers: Vec<(ProductId, V3)>,
    /// The height of the ground, by the id of each building that gives it.
    pub terrain_levels: BTreeMap<u64, f64>,
    /// Of the doors that may have glass.
    pub door_faces: FxHashMap<ProductId, DoorFace>,
    /// Where the rules gave a product another part than its class has.
    pub decisions: Vec<(ProductId, Decision)>,
    /// Of the products that are only asked for their extent.
    rough_types: Types,
}

/// The design as it is read: its products have their shapes.
pub type ShapedDesign = Design<Product>;

/// A product without its shapes, which are most of its memory.
pub struct BareProduct {
    pub role: Role,
    /// A wall's reference line in plan.
    pub axis: Option<Path>,
}

impl<P> Design<P> {
    pub fn traits(&self, product: ProductId) -> Traits {
        self.traits.get(&self.items[product].id).copied().unwrap_or_default()
    }

    /// The word by which the name of a product, or that of its type, has a meaning.
    pub fn word_for(&self, meaning: ProductWord, product: ProductId) -> Option<&'static str> {
        let item = &self.items[product];
        PRODUCTS.word_for(meaning, item.name.as_deref().into_iter().chain(self.materials.type_name(item)))
    }

    /// The middle of a product that has these shapes, in project coordinates.
    pub fn centre_of(&self, product: ProductId, shapes: &[Shape]) -> V3 {
        let bounds = Bounds::of(shapes.iter().flat_map(|shape| shape.points()));
        self.origin + if bounds.is_empty() { self.items[product].placement.origin } else { bounds.centre() }
    }
}

impl ShapedDesign {
    /// The middle of a product, in project coordinates.
    pub fn centre(&self, product: ProductId) -> V3 {
        self.centre_of(product, &self.products[product].shapes)
    }

    /// Frees the shapes, on all threads.
    pub fn into_bare(self) -> Design {
        let Self {
            items,
            products,
            by_id,
            origin,
            project,
            materials,
            traits,
            markers,
            terrain_levels,
            door_faces,
            decisions,
            rough_types,
        } = self;
        let bare = |Product { role, axis, .. }| BareProduct { role, axis };
        let products = products.raw.into_par_iter().with_min_len(256).map(bare).collect_indexed();
        Design {
            items,
            products,
            by_id,
            origin,
            project,
            materials,
            traits,
            markers,
            terrain_levels,
            door_faces,
            decisions,
            rough_types,
        }
    }
}

pub fn read(file: &File, settings: &Settings, found: &mut Vec<Finding>) -> Result<ShapedDesign, Error> {
    let (relations, styles) = rayon::join(|| Relations::read(file, settings), || Styles::read(file));
    let mut project = Project::read(file, settings, &relations);
    let types = Types::default();
    let reader = || Reader::new(file, project.units, settings.fineness).with(&types);
    let Products { mut items, mut products, faults } = Products::read(file, &relations, reader)?;
    if !styles.is_empty() {
        items.raw.par_iter_mut().filter(|item| !is_opening(&item.kind)).for_each(|item| {
            let body = item.body.or_else(|| reader().body_of(item.id));
            item.look = body.map(|body| styles.look(file, body)).unwrap_or_default();
        });
    }
    let made_of = || {
        let materials = Materials::read(reader, &project, &items, &styles);
        let door_faces = panes::door_faces(reader, &items, &styles, &materials);
        (materials, door_faces)
    };
    let ((materials, door_faces), ()) = rayon::join(made_of, || fillers::share(reader, &items, &mut products));

    for item in items.iter_mut().filter(|item| materials.ambiguous.binary_search(&item.id).is_ok()) {
        item.guesses.push(guess::Guess::TwoMaterials);
    }

    let origin = local_origin(&items, &products);
    let bodiless = items.indices().filter(|&i| products[i].role == Role::Space && products[i].shapes.is_empty());
    let markers = bodiless
        .filter_map(|i| Some((i, surroundings::marker(file, project.units, settings, &items[i])? - origin)))
        .collect();
    let terrain_levels = terrain_levels(file, &project, settings, origin);
    move_to_local(origin, &mut items, &mut products, &mut project);

    found.extend(warnings::of_file(file, settings, &project, &items));
    for (item, fault) in items.iter().zip(faults) {
        found.extend(fault.map(|fault| unreadable(item, &fault, origin)));
    }
    found.extend(warnings::demolished(&relations, &items, origin));
    let by_id = items.iter_enumerated().map(|(product, item)| (item.id, product)).collect();
    found.extend(fillers::unplaced(&relations, &items, &by_id, &products, origin));
    let traits = relations.traits;
    let decisions = Vec::new();
    let design = Design {
        items,
        products,
        by_id,
        origin,
        project,
        materials,
        traits,
        markers,
        terrain_levels,
        door_faces,
        decisions,
        rough_types: Types::default(),
    };
    found.extend(design.guesses());
    Ok(design)
}

/// Those of the products of some kinds.
pub fn global_ids(file: &File, is_wanted: impl Fn(&str) -> bool) -> FxHashSet<String> {
    file.positions(is_wanted).into_iter().filter_map(|i| file.decode(&file.records[i]).ok()?.text(0)).collect()
}

/// All that matter, still in project coordinates.
struct Products {
    items: IndexVec<ProductId, Item>,
    products: IndexVec<ProductId, Product>,
    /// Why each could not be read.
    faults: IndexVec<ProductId, Option<Fault>>,
}

impl Products {
    fn read<'a>(file: &File, relations: &Relations, reader: impl Fn() -> Reader<'a> + Sync) -> Result<Self, Error> {
        let ids = roles::candidates(file, relations);
        let roles = roles::roles(file, relations, &ids);
        let budget = EXPANSION + file.bytes.len();
        let spent = AtomicUsize::new(0);
        let read_one = |(&id, &role): (&u64, &Role)| {
            let reader = reader();
            let entity = file.get(id);
            let blank = Entity { id, kind: file.kind_of(id).unwrap_or_default(), arguments: Vec::new() };
            let mut item = Item::new(entity.as_ref().unwrap_or(&blank));
            item.parent = relations.parent(id);
            item.is_excluded = relations.is_excluded(id);
            let geometry = entity.and_then(|entity| reader.geometry(&entity, role, &mut item));
            let fault = geometry.as_ref().err().cloned();
            let Geometry { shapes, axis } = geometry.unwrap_or_default();
            let spent = spent.fetch_add(reader.steps(), Ordering::Relaxed) + reader.steps();
            // Rayon splits pairs into lists, and nothing else.
            (spent <= budget).then_some((item, (Product { role, shapes, axis }, fault)))
        };
        let read: Option<_> = ids.par_iter().zip(&roles).with_max_len(1 + ids.len() / 256).map(read_one).collect();
        let (items, (products, faults)): (Vec<_>, (Vec<_>, Vec<_>)) = read.ok_or_else(|| Error::Limit {
            cause: format!("the geometry expands past the limit of {budget} entities and points"),
            remedy: "export with less detail, or leave classes out with --exclude",
        })?;
        Ok(Self { items: items.into(), products: products.into(), faults: faults.into() })
    }
}

fn move_to_local(
    origin: V3,
    items: &mut IndexSlice<ProductId, [Item]>,
    products: &mut IndexSlice<ProductId, [Product]>,
    project: &mut Project,
) {
    let shift = Frame::at(-origin);
    products.raw.par_iter_mut().for_each(|product| {
        product.shapes.iter_mut().for_each(|shape| shape.transform(&shift));
        product.axis = product.axis.as_ref().map(|axis| map_path(axis, &shift));
    });
    for item in items {
        item.placement.origin -= origin;
    }
    for storey in &mut project.storeys {
        storey.item.placement.origin -= origin;
        storey.level -= origin.z;
    }
}

/// ElevationOfTerrain in local coordinates. Exporters write 0 in both attributes for unknown.
fn terrain_levels(file: &File, project: &Project, settings: &Settings, origin: V3) -> BTreeMap<u64, f64> {
    let level = |building: Entity| {
        let zero = building.number(9).ok()?;
        let terrain = building.number(10).ok().filter(|level| *level != 0.0)?;
        let placement = Reader::new(file, project.units, settings.fineness).placement(building.optional(5)).ok()?;
        let height = (terrain - zero) * project.units.length;
        (height.abs() < 10.0).then_some((building.id, placement.origin.z + height - origin.z))
    };
    file.all("IFCBUILDING").filter_map(level).collect()
}

/// A round point amid the products, so that a building thousands of kilometres from zero keeps its precision.
/// What an earlier run added has no say, so that a second run computes the same figures.
fn local_origin(items: &IndexSlice<ProductId, [Item]>, products: &IndexSlice<ProductId, [Product]>) -> V3 {
    let products: Vec<&Product> = products.indices().filter(|&i| !items[i].is_ours).map(|i| &products[i]).collect();
    let shapes =
        products.iter().filter(|product| product.role != Role::Site).filter_map(|product| product.shapes.first());
    let centres: Vec<V3> = shapes.step_by(products.len() / 200 + 1).map(|shape| ring::mean(&shape.points())).collect();
    V3::from_fn(|axis, _| (median(centres.iter().map(|centre| centre[axis])) / 100.0).round() * 100.0)
}
