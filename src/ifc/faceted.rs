//! The second stage: the design with its curves cut into flat faces, and the polyhedra that it then makes.

use ifc_bem_algorithms::{
    building::{Building, Class, Product, Role, Shape},
    facet::{self, Change, Fineness, Method},
    geometry::{Convex, Frame, Repairs, V3},
    ids::{ElementId, IndexSlice, ProductId},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    Finding, FindingKind,
    ifc::{
        read::{Design, ShapedDesign, Types, unreadable},
        step::File,
        write::Body,
    },
    timing::timed,
};

/// The stage as it is made, with the shapes of all products.
pub struct ShapedFaceted {
    pub design: ShapedDesign,
    pub building: Building,
    changes: Vec<(ProductId, Change)>,
    bodies: Vec<(ProductId, Body<'static>)>,
}

/// The stage as the later ones need it. They have the cells of the elements in place of their shapes.
pub struct Faceted {
    pub design: Design,
    /// The products that faceting changed, ascending.
    pub changes: Vec<(ProductId, Change)>,
    /// The bodies that are written for those.
    pub bodies: Vec<(ProductId, Body<'static>)>,
    pub building: Building,
    /// Of infill, whose panes are measured, and of what was repaired, which is shown.
    shapes: FxHashMap<ProductId, Vec<Shape>>,
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub file: &'a File,
    pub fineness: Fineness,
    pub method: Method,
    /// The opaque panels of curtain walls, ascending.
    pub spandrels: &'a [ProductId],
}

/// A faceted product as it is written, and as it is read from there.
struct Rewritten {
    product: ProductId,
    change: Change,
    body: Body<'static>,
    shapes: Vec<Shape>,
    /// What the drawn shapes needed, and the written ones no longer do.
    repairs: Repairs,
}

impl ShapedFaceted {
    pub fn new(mut design: ShapedDesign, settings: Settings, warnings: &mut Vec<Finding>) -> Self {
        let changes = timed("facet", || facet::facet(&mut design.products, &settings.fineness, settings.method));
        let mut rewritten = timed("rewrite", || rewrite_all(&design, &changes, settings));
        for own in &mut rewritten {
            design.products[own.product].shapes = std::mem::take(&mut own.shapes);
        }
        let types = Types::default();
        let body_of = |product: ProductId| {
            let is_door = design.items[product].is_door();
            let class = if is_door { Class::Door } else { Class::Window };
            let shapes = design.body(settings.file, settings.fineness, &types, product);
            Product { role: Role::Infill { class, container: product, is_door }, shapes, axis: None }
        };
        let mut building = timed("solids", || Building::new(&design.products, settings.spandrels, &body_of));
        add_earlier_repairs(&mut building, &rewritten);
        log_elements(&design, &building);
        warnings.extend(lost_shapes(&design, &building));
        warnings.extend(open_shells(&design, &building));
        let changes = rewritten.iter().map(|own| (own.product, own.change)).collect();
        let bodies = rewritten.into_iter().map(|own| (own.product, own.body)).collect();
        Self { design, building, changes, bodies }
    }

    /// Frees the shapes that no later stage needs.
    pub fn into_faceted(self) -> Faceted {
        let Self { mut design, building, changes, bodies } = self;
        let mut shapes = FxHashMap::default();
        for (id, product) in design.products.iter_mut_enumerated() {
            if matches!(product.role, Role::Infill { .. }) || building.repairs_of(id).is_some() {
                shapes.insert(id, std::mem::take(&mut product.shapes));
            }
        }
        Faceted { design: design.into_bare(), changes, bodies, building, shapes }
    }
}

impl Faceted {
    /// The shapes of infill, or of a product that was repaired; none for any other.
    pub fn shapes(&self, product: ProductId) -> &[Shape] {
        self.shapes.get(&product).map_or(&[], Vec::as_slice)
    }

    /// The middle of such a product, in project coordinates.
    pub fn centre(&self, product: ProductId) -> V3 {
        self.design.centre_of(product, self.shapes(product))
    }

    /// The GlobalId of the container of an element.
    pub fn element_id(&self, element: ElementId) -> &str {
        &self.design.items[self.building.elements[element].container].global_id
    }

    /// The IfcBuilding that an element is in.
    pub fn building_of(&self, element: ElementId) -> Option<u64> {
        let holder = self.design.items[self.building.elements[element].container].parent?;
        let mut storeys = self.design.project.storeys.iter().map(|storey| &storey.item);
        storeys.find(|storey| storey.id == holder || storey.parent == Some(holder))?.parent
    }
}

/// The products whose new shapes go into the file, ascending.
fn rewrite_all(
    design: &ShapedDesign,
    changes: &IndexSlice<ProductId, [Option<Change>]>,
    settings: Settings,
) -> Vec<Rewritten> {
    if !changes.indices().any(|product| changes[product].is_some() && is_written(design, product)) {
        return Vec::new();
    }
    let mut wanted = Vec::new();
    for (product, change) in changes.iter_enumerated() {
        // Planar advanced B-reps become plain ones too, and the result needs no curve reader.
        let as_plain = design.items[product].is_advanced_brep.then_some(Change::Faceted);
        if let Some(change) = change.or(as_plain)
            && is_written(design, product)
        {
            wanted.push((product, change));
        }
    }
    wanted.into_par_iter().filter_map(|(product, change)| rewrite(design, product, change, settings)).collect()
}

/// Frames and handles bound no room, and keep their curves.
fn is_written(design: &ShapedDesign, product: ProductId) -> bool {
    const PANELS: [&str; 4] = ["IFCWALL", "IFCSLAB", "IFCCOLUMN", "IFCPLATE"];
    match design.products[product].role {
        Role::Infill { .. } => PANELS.iter().any(|kind| design.items[product].kind.starts_with(kind)),
        Role::Site | Role::Divider | Role::Obstacle { .. } => false,
        Role::Fabric { .. } | Role::Opening { .. } | Role::Space | Role::Named => true,
    }
}

/// The later stages work on what the output will say, to the last digit, so that a run on it finds the same again.
/// A product with an unsound shape keeps the body that it has.
fn rewrite(design: &ShapedDesign, product: ProductId, change: Change, settings: Settings) -> Option<Rewritten> {
    let mut repairs = Repairs::default();
    let to_own = design.items[product].placement.inverse().unwrap_or(Frame::identity());
    let body = Body::of(&design.products[product].shapes, &to_own, &mut repairs)?;
    let (written, items) = body.alone(design.project.units.length, &to_own)?;
    let shapes = design.with_items(settings.file, settings.fineness, product, &written, &items)?;
    if matches!(design.products[product].role, Role::Infill { .. }) {
        repairs = Repairs::default();
    }
    Some(Rewritten { product, change, body, shapes, repairs })
}

/// What a drawn shape needed counts before what its written one did.
fn add_earlier_repairs(building: &mut Building, rewritten: &[Rewritten]) {
    let mended = rewritten.iter().filter(|own| own.repairs != Repairs::default());
    building.repairs.splice(..0, mended.map(|own| (own.product, own.repairs)));
    building.repairs.sort_by_key(|&(product, _)| product);
    building.repairs.dedup_by_key(|&mut (product, _)| product);
}

fn log_elements(design: &ShapedDesign, building: &Building) {
    if !tracing::enabled!(tracing::Level::DEBUG) {
        return;
    }
    for element in &building.elements {
        let item = &design.items[element.product];
        let volume = Convex::volume_of(&element.cells);
        tracing::debug!("{} {}: {volume:.5} m3 in {} cells", item.global_id, item.class(), element.cells.len());
    }
}

fn lost_shapes(design: &ShapedDesign, building: &Building) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (&product, fault) in &building.faults {
        findings.push(unreadable(&design.items[product], fault, design.origin).at(design.centre(product)));
    }
    findings
}

fn open_shells(design: &ShapedDesign, building: &Building) -> Vec<Finding> {
    let mut findings = Vec::new();
    for &(product, Repairs { open_length, .. }) in &building.repairs {
        if open_length > 0.0 && design.products[product].role != Role::Site {
            let item = &design.items[product];
            let message =
                format!("{} is an open shell, with {open_length:.3} m of free edges; it was closed", item.label());
            let finding = Finding::warning(FindingKind::OpenShell, message, "redraw it as a closed solid");
            findings.push(finding.about([&item.global_id]).at(design.centre(product)).sized(open_length, "m"));
        }
    }
    findings
}
