//! What has become of each element of the file.

use ifc_bem_algorithms::{
    building::Role,
    ids::{IndexVec, ProductId, index_vec},
};
use serde::Serialize;

use crate::{
    ifc::read::{Design, is_bystander, is_opening},
    rules::{glazing, screens},
    stages::{boundaries::Bounded, energy::EnergyModel},
};

/// An element that plays several parts has the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Door,
    Glazing,
    Fabric,
    Mass,
    Shade,
    Ground,
    Ignored,
}

#[derive(Serialize)]
pub struct Element<'a> {
    global_id: &'a str,
    class: String,
    name: Option<&'a str>,
    fate: Fate,
    /// The end of a sentence that begins with the element.
    reason: &'static str,
}

/// Of each product that has a body, or fills an opening. Spaces and openings are none.
pub fn elements<'a>(bounded: Bounded<'a>, model: &EnergyModel) -> Vec<Element<'a>> {
    let design = &bounded.faceted.design;
    let parts = parts_played(bounded, model);
    let mut decided: IndexVec<ProductId, Option<&'static str>> = index_vec![None; design.items.len()];
    for (product, decision) in &design.decisions {
        decided[*product] = Some(decision.rule);
    }
    let mut elements = Vec::new();
    for (product, item) in design.items.iter_enumerated() {
        let is_filler = matches!(parts[product], Fate::Door | Fate::Glazing);
        let is_element = !is_opening(&item.kind) && !matches!(&item.kind[..], "IFCSPACE" | "IFCVIRTUALELEMENT");
        if !is_element || !item.has_shape && !is_filler {
            continue;
        }
        let (fate, reason) = match (parts[product], part_of_whole(design, &parts, product)) {
            (Fate::Ignored, Some(fate)) => (fate, "is a part of a whole that is in the model"),
            (Fate::Ignored, None) => (Fate::Ignored, why_ignored(design, product)),
            (fate, _) => (fate, decided[product].unwrap_or(fate.reason())),
        };
        elements.push(Element {
            global_id: &item.global_id,
            class: item.class(),
            name: item.name.as_deref(),
            fate,
            reason,
        });
    }
    elements
}

impl Fate {
    fn reason(self) -> &'static str {
        match self {
            Self::Door => "is a door of a zone",
            Self::Glazing => "is glass in a surface of a zone",
            Self::Fabric => "lies between a zone and what is beyond it",
            Self::Mass => "has one room on all sides",
            Self::Shade => "stands in the open",
            Self::Ground => "is the terrain",
            Self::Ignored => "bounds no zone, and shades no glass",
        }
    }
}

/// By what the finished model refers to.
fn parts_played(bounded: Bounded, model: &EnergyModel) -> IndexVec<ProductId, Fate> {
    let design = &bounded.faceted.design;
    let building = &bounded.faceted.building;
    let mut parts: IndexVec<ProductId, Fate> = index_vec![Fate::Ignored; design.items.len()];
    let mut play = |product: ProductId, fate: Fate| parts[product] = parts[product].min(fate);
    for opening in model.surfaces.iter().flat_map(|surface| &surface.openings) {
        let is_door = opening.filling == glazing::Filling::Door || glazing::is_door(&design.items[opening.product]);
        play(opening.product, if is_door { Fate::Door } else { Fate::Glazing });
    }
    for boundary in model.boundaries.iter().filter(|boundary| boundary.parent.is_none()) {
        for element in boundary.layers.iter().filter_map(|layer| layer.element) {
            let fate = if boundary.is_within_room() { Fate::Mass } else { Fate::Fabric };
            play(building.elements[element].product, fate);
        }
    }
    for shade in model.shades {
        play(shade.product, Fate::Shade);
    }
    if !bounded.boundaries.surroundings.ground.is_assumed() {
        building.lands.iter().for_each(|land| play(land.product, Fate::Ground));
    }
    parts
}

/// The fate of the curtain wall of a pane or a mullion, or of the window of a sash.
fn part_of_whole(design: &Design, parts: &IndexVec<ProductId, Fate>, product: ProductId) -> Option<Fate> {
    let item = &design.items[product];
    let whole = design.items.binary_search_by_key(&item.parent?, |own| own.id).ok()?;
    let fate = match design.products[product].role {
        _ if item.is_excluded => return None,
        Role::Infill { container, .. } => parts[container],
        Role::Named if matches!(parts[whole], Fate::Door | Fate::Glazing) => parts[whole],
        Role::Fabric { container, .. } if parts[container] == Fate::Shade => Fate::Shade,
        _ => return None,
    };
    (fate != Fate::Ignored).then_some(fate)
}

fn why_ignored(design: &Design, product: ProductId) -> &'static str {
    let item = &design.items[product];
    let role = design.products[product].role;
    if item.is_excluded {
        "is demolished, or its class is excluded"
    } else if item.is_door() || item.kind.starts_with("IFCWINDOW") {
        "lies in no surface of a zone, or repeats another"
    } else if role == Role::Site {
        "is not taken for the terrain"
    } else if let Some(exemption) = screens::exemption(design, product) {
        exemption
    } else if role == Role::Named && is_bystander(&item.kind) {
        "is of a class that is no fabric, and shades no glass"
    } else {
        Fate::Ignored.reason()
    }
}
