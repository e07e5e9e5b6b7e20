//! Two buildings of ASHRAE Standard 140, whose loads `scripts/bestest.py` holds to those of a model written directly.

use crate::{Body, Building, Layer, rectangle};

/// The name, conductivity, density and specific heat.
type Substance = (&'static str, f64, f64, f64);

const SIDING: Substance = ("Wood siding", 0.14, 530.0, 900.0);
const BOARD: Substance = ("Plasterboard", 0.16, 950.0, 840.0);
const QUILT: Substance = ("Fibreglass quilt", 0.04, 12.0, 840.0);
const FOAM: Substance = ("Foam insulation", 0.04, 10.0, 1400.0);
const BLOCK: Substance = ("Concrete block", 0.51, 1400.0, 1000.0);
const TIMBER: Substance = ("Timber flooring", 0.14, 650.0, 1200.0);
const SLAB: Substance = ("Concrete slab", 1.13, 1400.0, 1000.0);
/// The standard gives it no mass, and a file cannot say 0.
const UNDERLAY: Substance = ("Floor insulation", 0.04, 1.0, 100.0);
const INSIDE: [f64; 3] = [8.0, 6.0, 2.7];

fn layers(stack: &[(Substance, f64)]) -> (Vec<Layer>, f64) {
    let layers = stack.iter().map(|&((name, conductivity, ..), thickness)| (name, thickness, Some(conductivity)));
    (layers.collect(), stack.iter().map(|layer| layer.1).sum())
}

/// `600` is light, with two south windows. `910` is heavy, and has an overhang of 1 m above them.
pub fn case(number: &str) -> Option<Building> {
    let is_heavy = ["600", "910"].iter().position(|known| *known == number)? == 1;
    let ((wall, t), (floor, below)) = match is_heavy {
        false => {
            (layers(&[(SIDING, 0.009), (QUILT, 0.066), (BOARD, 0.012)]), layers(&[(UNDERLAY, 1.003), (TIMBER, 0.025)]))
        }
        true => (layers(&[(SIDING, 0.009), (FOAM, 0.0615), (BLOCK, 0.1)]), layers(&[(UNDERLAY, 1.007), (SLAB, 0.08)])),
    };
    let (roof, above) = layers(&[(BOARD, 0.01), (QUILT, 0.1118), (SIDING, 0.019)]);
    let (mut b, [x, y, z]) = (Building::new(&format!("Case {number}")), INSIDE);
    let substances = [SIDING, BOARD, QUILT, FOAM, BLOCK, TIMBER, SLAB, UNDERLAY];
    b.masses = substances.map(|(name, _, density, heat)| (name, [density, heat])).into();

    let (wide, deep, inward) = ([-t, x + t], [-t, y + t], wall.iter().rev().copied().collect::<Vec<_>>());
    let sides = [
        (wide, [-t, 0.0], &wall),
        (wide, [y, y + t], &inward),
        ([-t, 0.0], [0.0, y], &wall),
        ([x, x + t], [0.0, y], &inward),
    ];
    let [south, ..] = sides.map(|(x, y, layers)| {
        let wall = b.wall(x, y, [0.0, z]);
        b.products[wall].layers = layers.clone();
        b.products[wall].is_layered_along_x = x != wide;
        wall
    });
    for (heights, layers) in [([-below, 0.0], floor), ([z, z + above], roof)] {
        let slab = b.slab(wide, deep, heights);
        b.products[slab].layers = layers;
    }
    for left in [0.5, 4.5] {
        let window = b.window(south, [left, left + 3.0], [-t, 0.0], [0.2, 2.2]);
        // The standard has no reveals, so the glass is flush with the outer face.
        b.products[window].body = Body::Prism(rectangle([left, left + 3.0], [-t, 0.02 - t]), [0.2, 2.2]);
        b.products[window].properties = vec![("ThermalTransmittance", 3.0), ("SolarHeatGainTransmittance", 0.789)];
    }
    if is_heavy {
        b.slab([0.0, x], [-t - 1.0, -t], [z, z + 0.02]);
    }
    b.space("Room", rectangle([0.0, x], [0.0, y]), [0.0, z]);
    Some(b)
}
