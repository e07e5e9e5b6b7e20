//! The buildings of `tests/cases` that have no curves, so that they can be written in any style.

use ifc_bem_models::{Body, Building, polygon, rectangle};

pub const Z: [f64; 2] = [0.0, 2.5];

/// 4 by 3 by 2.5 m inside. Its products are the south, north, west and east walls, the floor and the roof.
pub fn hut() -> Building {
    within([0.0, 4.0], [0.0, 3.0])
}

pub fn within(x: [f64; 2], y: [f64; 2]) -> Building {
    let mut b = Building::new("Case");
    b.shell(x, y, Z);
    b
}

pub fn changed(mut building: Building, change: impl FnOnce(&mut Building)) -> Building {
    change(&mut building);
    building
}

pub fn reshape(building: &mut Building, product: usize, x: [f64; 2], y: [f64; 2], z: [f64; 2]) {
    building.products[product].body = Body::Prism(rectangle(x, y), z);
}

/// Two huts, either side of product 6.
pub fn two_rooms() -> Building {
    changed(within([0.0, 8.2], [0.0, 3.0]), |b| _ = b.wall([4.0, 4.2], [0.0, 3.0], Z))
}

/// Another room over the hut, whose roof is now a floor.
fn upstairs(b: &mut Building, width: f64) {
    b.storey("First floor", 2.7);
    b.walls([0.0, width], [0.0, 3.0], [2.7, 5.2]);
    reshape(b, 5, [-0.2, width + 0.2], [-0.2, 3.2], [2.5, 2.7]);
    b.slab([-0.2, width + 0.2], [-0.2, 3.2], [5.2, 5.4]);
}

pub fn case(name: &str) -> Building {
    let mut b = hut();
    match name {
        "one-room" => {
            b.window(0, [0.5, 1.7], [-0.2, 0.0], [0.9, 1.9]);
            b.door(3, [4.0, 4.2], [1.0, 1.9], [0.0, 2.0]);
        }
        "four-rooms" => {
            b = within([0.0, 8.0], [0.0, 6.2]);
            let spine = b.wall([0.0, 8.0], [3.0, 3.2], Z);
            b.wall([3.0, 3.2], [0.0, 3.0], Z);
            b.wall([5.0, 5.2], [3.2, 6.2], Z);
            b.door(spine, [1.0, 1.9], [3.0, 3.2], [0.0, 2.0]);
        }
        "overhang" => upstairs(&mut b, 6.0),
        "stair-hole" => {
            upstairs(&mut b, 4.0);
            b.opening(5, rectangle([1.0, 2.0], [0.5, 2.5]), [2.5, 2.7]);
        }
        "pitched-roof" => {
            for wall in &mut b.products[..4] {
                let Body::Prism(outline, _) = wall.body.clone() else { unreachable!() };
                wall.body = Body::Clipped(outline, [0.0, 5.0], [0.0, 0.0, 2.5], [0.0, -0.5, 1.0]);
            }
            let mut faces = Body::faces(&rectangle([-0.2, 4.2], [-0.2, 3.2]), [2.5, 2.75]);
            faces.iter_mut().flatten().for_each(|point| point[2] += 0.5 * point[1]);
            b.products[5].body = Body::Faces(faces);
        }
        "layered-walls" => {
            b = within([0.0, 8.2], [0.0, 3.0]);
            b.products[0].body = Body::None;
            for y in [[-0.2, -0.12], [-0.12, -0.015], [-0.015, 0.0]] {
                b.add("IFCBUILDINGELEMENTPART", Body::Prism(rectangle([-0.2, 8.4], y), Z), Some(0));
            }
            b.window(0, [0.5, 1.7], [-0.2, 0.0], [0.9, 1.9]);
            for x in [[4.0, 4.015], [4.015, 4.185], [4.185, 4.2]] {
                b.wall(x, [0.0, 3.0], Z);
            }
        }
        "shaft" => {
            for (x, y) in [([1.0, 2.2], [1.0, 1.1]), ([1.0, 2.2], [2.1, 2.2])] {
                b.wall(x, y, Z);
                b.wall(y, [1.1, 2.1], Z);
            }
        }
        "column" => _ = b.prism("IFCCOLUMN", rectangle([1.0, 1.4], [1.0, 1.4]), Z),
        "clashes" => {
            b = within([0.0, 8.2], [0.0, 3.0]);
            let tall = [-0.1, 2.7];
            reshape(&mut b, 0, [-0.2, 8.4], [-0.2, 0.0], tall);
            reshape(&mut b, 2, [-0.2, 0.0], [-0.2, 3.2], tall);
            reshape(&mut b, 3, [8.2, 8.4], [-0.2, 3.2], tall);
            b.wall([4.0, 4.2], [-0.1, 3.1], tall);
            b.wall([4.0, 4.2], [-0.1, 3.1], tall);
            b.prism("IFCCOLUMN", rectangle([2.0, 2.4], [-0.2, 0.0]), Z);
        }
        "gaps" => {
            b = two_rooms();
            reshape(&mut b, 1, [-0.2, 8.4], [3.0, 3.2], [0.0, 2.497]);
            reshape(&mut b, 6, [4.0, 4.2], [0.005, 3.0], Z);
        }
        "open-plan" => {
            b.space("West", rectangle([0.0, 2.0], [0.0, 3.0]), Z);
            b.space("East", rectangle([2.0, 4.0], [0.0, 3.0]), Z);
        }
        "curtain-wall" => {
            upstairs(&mut b, 4.0);
            for product in [0, 6] {
                b.products[product].body = Body::None;
            }
            reshape(&mut b, 5, [-0.2, 4.2], [0.0, 3.2], [2.5, 2.7]);
            let facade = b.add("IFCCURTAINWALL", Body::None, None);
            let mut part =
                |class, x, depth: f64, z| b.add(class, Body::Prism(rectangle(x, [-depth, 0.0]), z), Some(facade));
            for x in [-0.2, 1.25, 2.7, 4.15] {
                part("IFCMEMBER", [x, x + 0.05], 0.15, [0.0, 5.2]);
            }
            for x in [[-0.15, 1.25], [1.3, 2.7], [2.75, 4.15]] {
                part("IFCPLATE", x, 0.025, [0.0, 2.575]);
                part("IFCMEMBER", x, 0.15, [2.575, 2.625]);
                part("IFCPLATE", x, 0.025, [2.625, 5.2]);
            }
        }
        "unhosted-window" => {
            b.products[0].class = "IFCWINDOW";
            reshape(&mut b, 0, [-0.2, 4.2], [-0.06, 0.0], Z);
        }
        "half-buried" => b.terrain = Body::Prism(rectangle([-5.0, 9.0], [-5.0, 8.0]), [-2.0, 1.0]),
        "suspended-ceiling" => {
            b.prism("IFCCOVERING", rectangle([0.0, 4.0], [0.0, 3.0]), [2.2, 2.22]);
            b.space("Room", rectangle([0.0, 4.0], [0.0, 3.0]), [0.0, 2.2]);
        }
        "loose-spaces" => {
            b = two_rooms();
            b.space("West", rectangle([0.02, 3.98], [0.02, 2.98]), [0.0, 2.2]);
            b.space("East", rectangle([4.22, 8.18], [0.02, 2.98]), [0.0, 2.2]);
        }
        "edge-contact" => {
            b = within([0.0, 4.0], [0.0, 4.0]);
            b.prism("IFCWALL", polygon(&[[0.0, 2.0], [2.0, 2.0], [2.0, 4.0], [0.0, 4.0]]), Z);
            b.wall([2.0, 4.0], [0.0, 2.0], Z);
        }
        _ => panic!("no case {name}"),
    }
    b
}
