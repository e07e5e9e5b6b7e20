//! A B-rep with its BSP tree, and the three processes of CBIP that act on B-reps.

use rayon::prelude::*;

use super::operators::c2;
use crate::geometry::{Basis, Bsp, Convex, Index, Matrix, Polygon, Region, Shell, Solid, region, tolerance::COPLANAR};

/// A planar polygon that may have holes.
#[derive(Clone, Debug)]
pub struct FlatFace {
    pub basis: Basis,
    pub region: Region,
}

/// The papers' ∂A and T_A.
pub struct Brep {
    pub faces: Vec<FlatFace>,
    /// The convex parts of the faces, each tagged with its face.
    pub polygons: Vec<Polygon>,
    pub tree: Bsp,
}

impl Brep {
    pub fn new(shell: &Shell) -> Self {
        let solid = Solid { polygons: shell.polygons(), cells: Vec::new() };
        let faces = shell.faces.iter().map(|face| shell.region(face)).map(|(basis, region)| FlatFace { basis, region });
        // Its solid was within the budget. Should it not be now, the cross-check reports the rooms that this spoils.
        Self { faces: faces.collect(), tree: solid.tree().unwrap_or_default(), polygons: solid.polygons }
    }

    pub fn of_cells(cells: &[Convex]) -> Self {
        Self::new(&Shell::from_cells(cells.to_vec()))
    }

    fn of_polygons(sets: [Vec<Polygon>; 3]) -> Self {
        Self::new(&Shell::from_polygons(&sets.concat()))
    }

    /// The pieces that clipping left of one face, joined.
    pub fn on_face<'a>(&self, face: usize, pieces: impl IntoIterator<Item = &'a Polygon>) -> Vec<Region> {
        let own = pieces.into_iter().filter(|piece| piece.tag as usize == face);
        let flat: Vec<Region> = own.map(|piece| self.faces[face].basis.flat_ring(&piece.points).into()).collect();
        if flat.len() > 1 { region::union(&flat) } else { flat }
    }
}

/// OCS, equation 3: a construction less an opening. The second B-rep is the opening's volume, which is what was taken.
pub fn opening_construction_subtraction(construction: &Brep, opening: &Brep) -> (Brep, Brep) {
    let own = opening.tree.clip(&construction.polygons);
    let reveals = construction.tree.clip(&opening.polygons).ins;
    let inverted = reveals.iter().cloned().map(Polygon::flipped).collect();
    (Brep::of_polygons([own.out, own.cod, inverted]), Brep::of_polygons([own.ins, own.csd, reveals]))
}

/// CBI, equation 4: CB_AB = F_cod(T_B, ∂A), for each face of A that has any.
pub fn common_boundary_intersection(a: &Brep, b: &Brep) -> Vec<(usize, Vec<Region>)> {
    let touching = b.tree.clip(&a.polygons).cod;
    touching
        .chunk_by(|p, q| p.tag == q.tag)
        .map(|own| (own[0].tag as usize, a.on_face(own[0].tag as usize, own)))
        .collect()
}

/// RSE, algorithm 5, for one face: what its common boundaries leave of it.
pub fn remaining_surface_extraction(face: &Region, common: &[Region]) -> Vec<Region> {
    c2(std::slice::from_ref(face), &region::union(common))
}

/// N_i: for each B-rep, the others whose boxes meet its own.
pub fn neighbours(breps: &[Brep], axes: Matrix) -> Vec<Vec<usize>> {
    let points = |i: usize| breps[i].polygons.iter().flat_map(|polygon| polygon.points.iter().copied());
    let real: Vec<usize> = (0..breps.len()).filter(|&i| !breps[i].polygons.is_empty()).collect();
    let index = Index::new(axes, real.iter().map(|&i| points(i)));
    let near = |i: usize| {
        let found = if breps[i].polygons.is_empty() { Vec::new() } else { index.near(points(i), COPLANAR) };
        found.into_iter().map(|j| real[j]).filter(|&j| j != i).collect()
    };
    (0..breps.len()).into_par_iter().map(near).collect()
}
