//! Which products are glass: by what the file states, then by their solids and styles, then by their names.

use std::cell::LazyCell;

use ifc_bem_algorithms::{
    building::{Class, Role, Shape, Walls},
    geometry::{Polygon, V3, max_by, range, ring},
    ids::ProductId,
};
use rustc_hash::FxHashSet;

use super::call::Call;
use crate::{
    ifc::read::{Design, Item, Makeup, ShapedDesign},
    input::vocabulary::{PRODUCTS, ProductWord, Substance},
};

/// Walls are also drawn transparent to be seen through, so one is glass by its style only if it is no thicker. Glass
/// blocks are 0.1 m thick.
const THICKEST_GLASS: f64 = 0.12;
/// A wider part of a curtain wall is a panel, or a fin that stands across it.
const WIDEST_MULLION: f64 = 0.2;
/// The share of glass in a door that is made of nothing else, in a balcony door, and in one that only has some.
const ALL_GLASS: f64 = 0.9;
pub const BALCONY_DOOR: f64 = 0.7;
const SOME_GLASS: f64 = 0.5;

/// Cladding also covers the edges of slabs, so walls lie behind only this much of it.
const CLADDING: f64 = 0.6;

/// What a product is found to be, where that is not what its class suggests.
pub enum Found {
    GlassWall,
    OpaqueWall,
    /// The share of a door or a panel that is glass.
    Share(f64),
}

pub struct Glass {
    pub product: ProductId,
    pub found: Found,
    pub call: Call,
}

/// In the order of the products.
pub fn judge(design: &ShapedDesign) -> Vec<Glass> {
    let mut with_clear_parts = FxHashSet::default();
    let mut with_parts = FxHashSet::default();
    for (product, own) in design.products.iter_enumerated() {
        if let Role::Infill { container, .. } = own.role
            && container != product
        {
            with_parts.insert(container);
            if is_drawn_clear(design, product) {
                with_clear_parts.insert(container);
            }
        }
    }
    // Many exporters draw everything opaque, so that only counts where they drew some glass in a frame otherwise.
    let is_filler = |item: &Item| item.is_door() || item.kind.starts_with("IFCWINDOW");
    let draws_glass = design.items.iter().any(|item| is_filler(item) && item.look.clear > 0);
    let walls = LazyCell::new(|| Walls::new(&design.products));
    let mut found = Vec::new();
    let mut with_glass = FxHashSet::default();
    let mut with_spandrels = FxHashSet::default();
    for (product, own) in design.products.iter_enumerated() {
        let item = &design.items[product];
        let judged = match own.role {
            _ if item.is_door() => door(design, product, draws_glass),
            Role::Fabric { class: Class::Wall | Class::Slab | Class::Roof, container } if container == product => {
                wall(design, product)
            }
            Role::Infill { class: Class::CurtainWall, container, .. } if container == product => {
                if with_parts.contains(&product) {
                    None
                } else {
                    curtain_wall(design, product).or_else(|| cladding(design, product, &walls))
                }
            }
            Role::Infill { container, .. } if !is_mullion(design, product) => {
                let judged = panel(design, product, with_clear_parts.contains(&container));
                if judged.is_some() { &mut with_spandrels } else { &mut with_glass }.insert(container);
                judged
            }
            _ => None,
        };
        found.extend(judged);
    }
    // Its mullions would be all the glass that it has.
    for &whole in with_spandrels.difference(&with_glass).filter(|whole| with_parts.contains(whole)) {
        found.push(opaque(whole, Call::new("has no glass among its panels", "all are opaque")));
    }
    found.sort_by_key(|glass| glass.product);
    found
}

fn makeup<P>(design: &Design<P>, product: ProductId) -> Option<&Makeup> {
    design.materials.of(design.items[product].id)
}

pub fn is_drawn_clear<P>(design: &Design<P>, product: ProductId) -> bool {
    let is_clear = |makeup: &Makeup| makeup.plies.iter().any(|ply| ply.is_clear == Some(true) && !ply.is_air);
    let look = design.items[product].look;
    look.clear > 0 || look.opaque == 0 && makeup(design, product).is_some_and(is_clear)
}

fn opaque(product: ProductId, call: Call) -> Glass {
    Glass { product, found: Found::Share(0.0), call }
}

fn door(design: &ShapedDesign, product: ProductId, draws_glass: bool) -> Option<Glass> {
    let glazed = |share: f64, call: Call| Some(Glass { product, found: Found::Share(share), call });
    let percent = |share: f64| format!("{:.0} % of its face", 100.0 * share);
    let stated = design.traits(product).glazed_share;
    let face = design.door_faces.get(&product).copied().unwrap_or_default();
    // Exporters write 0 for unknown, so that gives way to glass that is drawn.
    if stated.is_some_and(|share| share > 0.0) {
        return None;
    }
    if face.clear > 0.0 {
        return glazed(face.clear, Call::new("has transparent solids", percent(face.clear)));
    }
    if stated.is_some() {
        return None;
    }
    if let Some(makeup) = makeup(design, product).filter(|makeup| makeup.has(Substance::Glass)) {
        return if makeup.is_all(Substance::Glass) {
            glazed(ALL_GLASS, Call::new("is made of glass", makeup.names()))
        } else if face.thin > 0.0 {
            glazed(face.thin, Call::new("has glass among its materials, and thin solids", percent(face.thin)))
        } else {
            glazed(SOME_GLASS, Call::new("is taken to be half glass, by its materials", makeup.names()).doubtful())
        };
    }
    let word = design.word_for(ProductWord::GlazedDoor, product)?;
    let look = design.items[product].look;
    if draws_glass && look.opaque > 0 && look.clear == 0 {
        return glazed(0.0, Call::new("is drawn opaque, though its name suggests glass", word).doubtful());
    }
    glazed(BALCONY_DOOR, Call::new("is taken to be mostly glass, by its name alone", word).doubtful())
}

/// A wall, a slab or a roof.
fn wall(design: &ShapedDesign, product: ProductId) -> Option<Glass> {
    let glass = |call: Call| Some(Glass { product, found: Found::GlassWall, call });
    let makeup = makeup(design, product);
    if let Some(makeup) = makeup.filter(|makeup| makeup.is_all(Substance::Glass)) {
        return glass(Call::new("is made of glass", makeup.names()));
    }
    // A frame is listed beside its glass, while an opaque layer would cover it.
    let covers = |makeup: &Makeup| makeup.is_layered && makeup.plies.len() > 1 || makeup.has(Substance::Insulation);
    let is_framed = makeup.is_some_and(|makeup| makeup.has(Substance::Glass));
    let has_opaque_solids = design.items[product].look.opaque > 0 && !is_framed;
    if !is_drawn_clear(design, product) || has_opaque_solids || makeup.is_some_and(covers) {
        return None;
    }
    let thickness = section(design, product).map(|own| own.thickness).filter(|own| *own < THICKEST_GLASS)?;
    let call = Call::new("is thin, and drawn transparent", format!("{:.0} mm", thickness * 1e3));
    let is_named_otherwise = makeup.is_some_and(|makeup| makeup.is_known() && !makeup.has(Substance::Glass));
    glass(if is_named_otherwise { call.doubtful() } else { call })
}

/// The two lesser sizes of a product.
struct Section {
    thickness: f64,
    width: f64,
}

fn section(design: &ShapedDesign, product: ProductId) -> Option<Section> {
    let shapes = &design.products[product].shapes;
    let faces = shapes.iter().filter_map(|shape| shape.surface().ok()).flatten();
    let basis = max_by(faces, Polygon::area)?.basis();
    let points: Vec<V3> = shapes.iter().flat_map(Shape::points).collect();
    let (low, high) = range(points.iter().map(|point| basis.normal.dot(point)));
    let (width, _) = ring::caliper(&ring::hull(basis.flat_ring(&points)));
    Some(Section { thickness: high - low, width })
}

/// Some exporters give mullions the class of their curtain wall.
fn is_mullion(design: &ShapedDesign, product: ProductId) -> bool {
    let kind = &design.items[product].kind;
    let is_slender = || section(design, product).is_some_and(|section| section.width < WIDEST_MULLION);
    kind.starts_with("IFCMEMBER") || !kind.starts_with("IFCPLATE") && !is_drawn_clear(design, product) && is_slender()
}

/// One that has a body and no parts.
fn curtain_wall(design: &ShapedDesign, product: ProductId) -> Option<Glass> {
    let makeup = makeup(design, product).filter(|makeup| !makeup.has(Substance::Glass))?;
    // A material of frames says nothing of what fills them.
    let frames = [Substance::Metal, Substance::Wood, Substance::Membrane, Substance::Coating, Substance::Air];
    let has_filling = makeup.plies.iter().filter_map(|ply| ply.substance).any(|own| !frames.contains(&own));
    let is_opaque = has_filling || makeup.is_layered && makeup.plies.len() > 1 && makeup.is_known();
    let call = Call::new("is a curtain wall of opaque layers", makeup.names());
    (is_opaque && design.items[product].look.clear == 0).then_some(Glass { product, found: Found::OpaqueWall, call })
}

/// The same, if nothing says that it is glass, and it only covers walls.
fn cladding(design: &ShapedDesign, product: ProductId, walls: &Walls) -> Option<Glass> {
    if is_drawn_clear(design, product) || makeup(design, product).is_some_and(|makeup| makeup.has(Substance::Glass)) {
        return None;
    }
    let share = walls.share_behind(&design.products[product]);
    let call = Call::new("is the cladding of walls", format!("they lie behind {:.0} % of it", 100.0 * share));
    (share > CLADDING).then_some(Glass { product, found: Found::OpaqueWall, call })
}

/// A plate on its own, or a part of a curtain wall or a glazed roof. Nothing if it is glass.
fn panel(design: &ShapedDesign, product: ProductId, has_clear_sibling: bool) -> Option<Glass> {
    let item = &design.items[product];
    let makeup = makeup(design, product);
    if item.kind.starts_with("IFCWINDOW") || is_drawn_clear(design, product) {
        return None;
    }
    // Many exporters draw everything opaque, so that only counts beside a pane that is not.
    if has_clear_sibling && item.look.opaque > 0 {
        return Some(opaque(product, Call::new("is drawn opaque, beside transparent panes", "no transparency")));
    }
    if let Some(makeup) = makeup.filter(|makeup| makeup.is_known() && !makeup.has(Substance::Glass)) {
        return Some(opaque(product, Call::new("is made of no glass", makeup.names())));
    }
    let material_names = makeup.into_iter().flat_map(|makeup| &makeup.plies).map(|ply| ply.name.as_str());
    let in_material = || PRODUCTS.word_for(ProductWord::Spandrel, material_names);
    if let Some(word) = design.word_for(ProductWord::Spandrel, product).or_else(in_material) {
        return Some(opaque(product, Call::new("is named as an opaque panel", word)));
    }
    if makeup.is_some_and(|makeup| makeup.has(Substance::Glass)) {
        return None;
    }
    let is_fabric = ["IFCWALL", "IFCSLAB", "IFCCOVERING"].iter().any(|class| item.kind.starts_with(class));
    let is_named_glass = design.word_for(ProductWord::GlazedDoor, product).is_some();
    (is_fabric && !is_named_glass)
        .then(|| opaque(product, Call::new("stands in for a panel, and is no glass", item.class())))
}
