//! Where the earth begins.

use crate::{
    geometry::{Index, Matrix, Plane, Polygon, V3, max_by, min_by, ring},
    ids::{CavityId, IndexVec, ProductId},
};

/// The surface of a site, a terrain or a fill.
pub struct Land {
    pub product: ProductId,
    pub polygons: Vec<Polygon>,
}

pub enum Ground {
    Terrain(Terrain),
    /// Earth is what lies below this height.
    Level(f64),
    /// Earth is what lies below this storey's elevation, and its floor.
    Storey(f64),
    /// The same for several buildings, as a terrace under each.
    Storeys(Terrain),
}

/// What lies about a building.
pub struct Surroundings {
    pub ground: Ground,
    /// The containers that rest on the earth however high they are, ascending.
    pub base_slabs: Vec<ProductId>,
    /// For each hollow of the air, whether it is earth.
    pub filled_hollows: Vec<bool>,
    /// For each cavity, whether it is open to the weather although fabric lies all round it.
    pub loggias: IndexVec<CavityId, bool>,
    pub leeway: Leeway,
}

/// How far apart things may be drawn, in metres, and still be meant to touch or to belong together.
#[derive(Clone, Copy, Default)]
pub struct Leeway {
    /// A floor this far above the ground rests on it.
    pub floor: f64,
    /// A neighbour this near shares the wall.
    pub party_wall: f64,
    /// Fabric this near before a buried door or window is a light well. With none, each has a well, drawn or not.
    pub light_well: Option<f64>,
}

impl Ground {
    /// Whether the model gives no ground, and it was inferred.
    pub fn is_assumed(&self) -> bool {
        matches!(self, Self::Storey(_) | Self::Storeys(_))
    }

    /// The surface of the earth at a place in plan, facing up.
    pub fn surface(&self, at: V3) -> Plane {
        match self {
            Self::Terrain(terrain) | Self::Storeys(terrain) => terrain.surface(at),
            Self::Level(z) | Self::Storey(z) => Plane { normal: V3::z(), offset: *z },
        }
    }

    /// The height of the earth at a place in plan.
    pub fn height(&self, at: V3) -> f64 {
        let surface = self.surface(at);
        at.z - surface.distance(at) / surface.normal.z
    }

    /// The upright planes through the edges of the terrain's face at a place in plan.
    pub fn creases(&self, at: V3) -> Vec<Plane> {
        let Self::Terrain(terrain) = self else { return Vec::new() };
        let edges = terrain.face(at).into_iter().flat_map(|face| ring::edges(&face.points));
        edges.filter_map(|(a, b)| Some(Plane::through(a, V3::z().cross(&(b - a)).try_normalize(1e-9)?))).collect()
    }
}

/// A site as a height field.
pub struct Terrain {
    polygons: Vec<Polygon>,
    index: Index,
}

impl Terrain {
    /// Nothing if the site has no face to stand on.
    pub fn new(site: &[Polygon]) -> Option<Self> {
        let up =
            |polygon: &Polygon| if polygon.plane.normal.z < 0.0 { polygon.clone().flipped() } else { polygon.clone() };
        let polygons: Vec<Polygon> = site.iter().filter(|p| p.plane.normal.z.abs() > 0.2).map(up).collect();
        let index = Index::new(Matrix::identity(), polygons.iter().map(|p| p.points.iter().map(|p| p.xy().push(0.0))));
        (!polygons.is_empty()).then_some(Self { polygons, index })
    }

    /// The highest over a place in plan.
    fn face(&self, at: V3) -> Option<&Polygon> {
        let foot = at.xy().push(0.0);
        let under = self.index.near([foot], 1e-6).into_iter().map(|i| &self.polygons[i]);
        let hits = under.filter_map(|face| Some((face, face.hit(foot, V3::z())?)));
        max_by(hits, |&(_, height)| height).map(|(face, _)| face)
    }

    /// Beside the terrain, and over a hole left for the building, the nearest edge is carried on level.
    fn surface(&self, at: V3) -> Plane {
        if let Some(face) = self.face(at) {
            return face.plane;
        }
        let foot = at.xy().push(0.0);
        let nearest = |reach: f64| {
            let faces = self.index.near([foot], reach).into_iter();
            let points = faces.flat_map(|i| ring::edges(&self.polygons[i].points)).map(|(a, b)| {
                let share = (ring::nearest_on(a.xy(), b.xy(), at.xy()) - a.xy()).norm() / (b - a).xy().norm().max(1e-9);
                a + (b - a) * share
            });
            // Of the top and the bottom of a solid site, the top. A box may be near where its face is not.
            min_by(points, |p| (p - at).xy().norm() - 1e-3 * p.z).filter(|p| (p - at).xy().norm() <= reach)
        };
        let edge = (0..24).find_map(|i| nearest(f64::from(1 << i)));
        Plane { normal: V3::z(), offset: edge.map_or(at.z, |p| p.z) }
    }
}
