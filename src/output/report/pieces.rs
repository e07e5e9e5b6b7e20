//! The boundaries and the zone model as the page draws them.

use ifc_bem_algorithms::{
    cbip::{Boundary, Shade},
    geometry::{Basis, Plane, Region, region},
    ids::{ProductId, SurfaceId},
};
use rayon::prelude::*;
use serde::Serialize;

use super::{constructions::Constructions, mesh::Mesh};
use crate::{
    api::finding::rounded,
    output::{
        drawing::{triangles, visible},
        results::{
            boundaries::{side, type_name},
            zone_model,
        },
    },
    rules::glazing::{class, glazed_area},
    stages::{
        boundaries::{Bounded, boundary_id},
        energy::{EnergyModel, Opening, Role, Surface},
    },
};

/// One thing that the page draws: a boundary, a surface, a door or window in one, a shade, an element or a space.
#[derive(Default, Serialize)]
pub struct Piece {
    /// The GlobalId of a boundary.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub space: Option<usize>,
    pub class: &'static str,
    /// The number of the surface that it is, or is an opening in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub face: Option<usize>,
    /// Its number within that surface.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opening: Option<usize>,
    /// What a rule calls a surface, such as `outer wall`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#type: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub construction: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element: Option<usize>,
    /// The element that this one is a part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole: Option<usize>,
    /// The piece on its other side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partner: Option<usize>,
    /// The space on its other side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beyond: Option<usize>,
    /// Of a face of the envelope, in W/K.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_loss: Option<f64>,
    /// Of a window: the share of the sun that its blinds pass, and the share of it that opens.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blinds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opens: Option<f64>,
    /// Of a face. One of the zone model is net.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    #[serde(flatten)]
    pub mesh: Mesh,
}

fn shade(product: ProductId, basis: &Basis, region: &Region) -> Piece {
    Piece {
        class: "shade",
        element: Some(product.index()),
        area: Some(rounded(region.area())),
        mesh: Mesh::new(triangles(basis, std::slice::from_ref(region))),
        ..Piece::default()
    }
}

pub fn of_boundaries(bounded: Bounded) -> Vec<Piece> {
    let design = &bounded.faceted.design;
    let all = &bounded.boundaries.all;
    let boundary = |(i, boundary): (usize, &Boundary)| Piece {
        id: Some(boundary_id(design, &bounded.rooms.spaces, boundary)),
        space: Some(boundary.on.space.index()),
        class: if glazed_area(bounded.faceted, all, i) > 0.0 { "window" } else { class(design, boundary) },
        side: Some(side(boundary)),
        r#type: Some(boundary.element_type().map_or("2b", type_name)),
        element: boundary.product.map(ProductId::index),
        partner: boundary.partner,
        beyond: boundary.partner.map(|partner| all[partner].on.space.index()),
        area: Some(rounded(boundary.region.area())),
        mesh: Mesh::new(triangles(&boundary.basis, &visible(all, i))),
        ..Piece::default()
    };
    let shades = bounded.boundaries.shades.par_iter().map(|own: &Shade| shade(own.product, &own.basis, &own.region));
    all.par_iter().enumerate().map(boundary).chain(shades).collect()
}

/// The faces keep their numbers, which twins refer to; the openings and the shades follow.
pub fn of_zones(model: &EnergyModel, constructions: &Constructions) -> Vec<Piece> {
    let beyond = |surface: &Surface| zone_model::twin(surface).map(|twin| model.surfaces.raw[twin].space.index());
    let face = |id: SurfaceId| {
        let surface = &model.surfaces[id];
        let holes: Vec<Region> = surface.openings.iter().map(|opening| opening.outline.clone().into()).collect();
        let whole = vec![Region::from(surface.outline.to_vec())];
        let side = zone_model::side(surface);
        let rest = if holes.is_empty() { whole } else { region::tidy(region::difference(&whole, &holes)) };
        Piece {
            role: Some(model.role(surface)),
            face: Some(id.index()),
            kind: Some(Role::of(surface).name()),
            space: Some(surface.space.index()),
            class: if model.is_air(surface) { "virtual" } else { side },
            side: Some(side),
            construction: constructions.number(model, surface.construction, surface.films),
            element: surface.product.map(ProductId::index),
            partner: zone_model::twin(surface),
            beyond: beyond(surface),
            heat_loss: model.envelope_loss(id, surface.construction, surface.net_area()).map(rounded),
            area: Some(rounded(surface.net_area())),
            mesh: Mesh::new(triangles(&surface.basis, &rest)),
            ..Piece::default()
        }
    };
    let opening = |id: SurfaceId, surface: &Surface, number: usize, opening: &Opening| Piece {
        face: Some(id.index()),
        opening: Some(number),
        space: Some(surface.space.index()),
        class: zone_model::class(opening),
        side: Some(zone_model::side(surface)),
        construction: constructions.number(model, opening.construction, surface.films),
        element: Some(opening.product.index()),
        beyond: beyond(surface),
        heat_loss: model.envelope_loss(id, opening.construction, opening.area()).map(rounded),
        blinds: opening.blinds.map(|blinds| blinds.passes),
        opens: (opening.opens > 0.0).then_some(opening.opens),
        area: Some(rounded(opening.area())),
        mesh: Mesh::new(triangles(&surface.basis, &[opening.outline.clone().into()])),
        ..Piece::default()
    };
    let openings = model.surfaces.iter_enumerated().flat_map(|(id, surface)| {
        surface.openings.iter().enumerate().map(move |(number, own)| opening(id, surface, number, own))
    });
    let shades = model.shades.iter().filter_map(|own| {
        let basis = Basis::new(&Plane::fit(&own.points)?, *own.points.first()?);
        let outline: Vec<_> = own.points.iter().map(|point| basis.flat(*point)).collect();
        Some(shade(own.product, &basis, &outline.into()))
    });
    let mut pieces: Vec<Piece> = (0..model.surfaces.len()).into_par_iter().map(SurfaceId::new).map(face).collect();
    pieces.extend(openings.chain(shades));
    pieces
}

/// The spaces that are outdoors, are gross areas, or have become a part of another.
pub fn of_spaces_left_out(model: &EnergyModel) -> Vec<Piece> {
    let mut has_room = vec![false; model.spaces.len()];
    for room in &model.rooms {
        has_room[room.space.index()] = true;
    }
    let piece = |number: usize| Piece {
        space: Some(number),
        class: "space",
        mesh: Mesh::of_shell(model.spaces.raw[number].simulated()),
        ..Piece::default()
    };
    (0..has_room.len()).filter(|&number| !has_room[number]).map(piece).collect()
}
