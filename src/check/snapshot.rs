//! A small picture for each BCF topic: the plan round its fault. Some trackers take no viewpoint without one.

use ifc_bem_algorithms::geometry::{Bounds, Convex, Index, Matrix, V3, tolerance::DRAFTING};

use crate::output::png;

const WIDTH: usize = 240;
const HEIGHT: usize = 180;
/// The radius of the ring round the fault, in pixels, and the width of its line.
const RING: f64 = 12.0;
const RING_LINE: f64 = 2.0;

#[derive(Clone, Copy)]
enum Ink {
    Paper,
    Fabric,
    Subject,
    Ring,
}

/// In the order of [`Ink`].
const PALETTE: [[u8; 3]; 4] = [[255, 255, 255], [150, 158, 168], [215, 38, 61], [29, 39, 51]];

/// A convex part of an element.
#[derive(Clone, Debug)]
pub struct Cell {
    pub shape: Convex,
    /// Among the GlobalIds of the [`Plans`]: its product, and the whole that this is a part of.
    pub owners: [usize; 2],
}

/// Cuts plans through a building. Its points are in local coordinates.
pub struct Plans<'a> {
    cells: &'a [Cell],
    global_ids: &'a [String],
    index: Index,
}

/// What a picture shows.
pub struct View<'a> {
    pub middle: V3,
    /// The metres from its bottom to its top.
    pub span: f64,
    pub has_ring: bool,
    /// The GlobalIds of what is red.
    pub subjects: &'a [String],
}

impl<'a> Plans<'a> {
    pub fn new(cells: &'a [Cell], global_ids: &'a [String]) -> Self {
        Self { cells, global_ids, index: Index::new(Matrix::identity(), cells.iter().map(|cell| cell.shape.points())) }
    }

    /// As a PNG file, with the project's Y axis pointing up.
    pub fn picture(&self, view: &View) -> std::io::Result<Vec<u8>> {
        let step = view.span / HEIGHT as f64;
        let half = V3::new(WIDTH as f64 * step / 2.0, view.span / 2.0, 0.0);
        let is_subject = |cell: &Cell| cell.owners.iter().any(|&owner| view.subjects.contains(&self.global_ids[owner]));
        let near = self.index.near([view.middle - half, view.middle + half], DRAFTING);
        let mut cells: Vec<&Cell> = near.into_iter().map(|i| &self.cells[i]).collect();
        cells.sort_by_cached_key(|cell| is_subject(cell));

        let mut pixels = vec![Ink::Paper as u8; WIDTH * HEIGHT];
        let top_left = view.middle + V3::new(-half.x, half.y, 0.0);
        for cell in cells {
            let ink = if is_subject(cell) { Ink::Subject } else { Ink::Fabric };
            let bounds = Bounds::of(cell.shape.points());
            // A cast to usize makes 0 of what is negative.
            let columns =
                ((bounds.low.x - top_left.x) / step) as usize..=((bounds.high.x - top_left.x) / step) as usize;
            let rows = ((top_left.y - bounds.high.y) / step) as usize..=((top_left.y - bounds.low.y) / step) as usize;
            for row in rows.take_while(|&row| row < HEIGHT) {
                for column in columns.clone().take_while(|&column| column < WIDTH) {
                    let point = top_left + step * V3::new(column as f64 + 0.5, -(row as f64 + 0.5), 0.0);
                    if cell.shape.distance(point) < DRAFTING {
                        pixels[row * WIDTH + column] = ink as u8;
                    }
                }
            }
        }
        if view.has_ring {
            draw_ring(&mut pixels);
        }
        Ok(png::paletted(WIDTH, &pixels, &PALETTE)?)
    }
}

fn draw_ring(pixels: &mut [u8]) {
    let reach = (RING + RING_LINE) as usize;
    for row in HEIGHT / 2 - reach..HEIGHT / 2 + reach {
        for column in WIDTH / 2 - reach..WIDTH / 2 + reach {
            let across = column as f64 + 0.5 - (WIDTH / 2) as f64;
            let down = row as f64 + 0.5 - (HEIGHT / 2) as f64;
            if (across.hypot(down) - RING).abs() < RING_LINE / 2.0 {
                pixels[row * WIDTH + column] = Ink::Ring as u8;
            }
        }
    }
}
