//! Makes a stack of materials from the elements that a boundary crosses.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use ifc_bem_algorithms::building::Class;

use super::{ACTIVE_DEPTH, BuildUps, Key, Stack, StandIn};
use crate::{
    input::table::Source,
    rules::{films::Films, library::Material, misfits::Checked, values::Sourced},
};

/// The still air in a ventilated gap has no mass, so this thickness is only for show.
const VENT: f64 = 0.04;
/// A thinner ply is a film, and is left out.
const FILM: f64 = 1e-4;

/// After its three thickest types, the thickest first, so that both sides of a partition give it one name.
fn stack_name(thickness_of: &BTreeMap<String, f64>) -> String {
    let mut names: Vec<&str> = thickness_of.keys().map(String::as_str).collect();
    names.sort_by_key(|&name| Reverse((thickness_of[name] * 1e3).round() as i64));
    names.truncate(3);
    if names.is_empty() { "Assumed wall".into() } else { names.join(" + ") }
}

impl BuildUps<'_> {
    pub(super) fn new_stack(&self, key: &Key) -> Stack {
        let films = key.films.unwrap_or(Films::RATED);
        // The number of the layers before the first ventilated gap.
        let mut vent = None;
        let mut layers = Vec::new();
        let mut entries = Vec::new();
        let mut elements = Vec::new();
        let mut thickness_of = BTreeMap::<String, f64>::new();
        let mut left = key.limit.map_or(f64::INFINITY, |millimetres| millimetres as f64 / 1e3);
        for crossed in &key.layers {
            let thickness = crossed.millimetres as f64 / 1e3;
            if let Some(element) = crossed.kind
                && left > 0.0
            {
                *thickness_of.entry(self.type_name(element)).or_default() += thickness.min(left);
            }
            let Range { start, end } = crossed.thousandths;
            let mut misfits = Vec::new();
            let mut plies =
                self.plies(crossed.kind, thickness, start as f64 / 1e3..end as f64 / 1e3, films, &mut misfits);
            if let Some(element) = crossed.kind {
                let product = self.faceted.building.elements[element].product;
                elements.push(Checked { product, type_name: self.type_name(element), misfits });
            }
            if !crossed.is_forward {
                plies.reverse();
            }
            for Sourced { layer: mut ply, entry, is_ventilated, .. } in plies {
                if is_ventilated && key.is_ventilated && !layers.is_empty() {
                    vent.get_or_insert(layers.len());
                }
                let share = (left / ply.thickness).min(1.0);
                left -= ply.thickness;
                ply.thickness *= share;
                ply.resistance *= share;
                if ply.thickness >= FILM && (share == 1.0 || ply.mass.is_some()) {
                    layers.push(ply);
                    entries.push(entry);
                }
            }
        }
        // By ISO 6946 the gap and its cladding only keep the wind off. A given U-value has allowed for that already.
        if let Some(count) = vent
            && layers.iter().all(|layer| layer.source != Source::Fitted)
        {
            layers.truncate(count);
            entries.truncate(count);
            layers.push(Material::massless("Still air behind the cladding", VENT, films.shelter(), Source::File));
        }
        if layers.is_empty() {
            let Sourced { layer, entry, .. } = self.values.layer(None, "Wall", Class::Wall, ACTIVE_DEPTH);
            layers.push(layer);
            entries.push(entry);
        }
        let name = stack_name(&thickness_of);
        Stack {
            name: if key.limit.is_some() { format!("{name} (one side)") } else { name },
            resistance: layers.iter().map(|layer| layer.resistance).sum(),
            films: key.films,
            layers,
            entries,
            is_whole: key.limit.is_none(),
            area: 0.0,
            outer_area: 0.0,
            elements,
            stand_in: StandIn { stack: self.stacks.len(), is_turned: false },
            construction: None,
        }
    }
}
