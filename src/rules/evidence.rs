//! Gives products the roles that their materials, shapes and names call for, where their classes mislead.

use ifc_bem_algorithms::building::{Class, Role};

use super::{
    call::{Recast, record},
    glass::{self, Found, Glass},
    land, neighbours,
};
use crate::ifc::read::ShapedDesign;

/// The same design, with each decision in it.
pub fn weigh(mut design: ShapedDesign) -> ShapedDesign {
    for (topic, recasts) in
        [("ground", land::slabs_of_earth(&design)), ("neighbour", neighbours::false_blocks(&design))]
    {
        for Recast { product, role, call } in recasts {
            design.products[product].role = role;
            if role == Role::Named {
                design.products[product].shapes.clear();
            }
            record(&mut design, topic, product, call);
        }
    }
    for Glass { product, found, call } in glass::judge(&design) {
        let fabric = |class: Class| Role::Fabric { class, container: product };
        match found {
            Found::GlassWall => design.products[product].role = fabric(Class::CurtainWall),
            Found::OpaqueWall => design.products[product].role = fabric(Class::Wall),
            Found::Share(share) => {
                design.traits.entry(design.items[product].id).or_default().glazed_share = Some(share)
            }
        }
        record(&mut design, "glass", product, call);
    }
    design
}
