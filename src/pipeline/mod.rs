//! The stages in order: read, facet, spaces, boundaries. Data flows one way, and no stage reaches back into the file.

mod ground;
mod refusal;
mod spaces;
pub mod warnings;

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Instant,
};

use ifc_bem_algorithms::{
    asg::{Air, gaps},
    building::{Building, Class, Fabric, Ground, Role},
    cbip::{self, Boundary, Scene, Shade},
    facet::{self, Change, Method},
    geometry::{Convex, Shell, ring},
};
use rayon::prelude::*;

pub use spaces::{Origin, Space};

use crate::{
    Error, Finding, Options,
    ifc::{
        read::{self, Design},
        step::File,
        write::guid,
    },
};

/// How far a run goes. Every stage facets first, so that a file always agrees with its boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Replace curves by flat faces.
    Facet,
    /// Derive rooms from the fabric.
    Spaces,
    /// Give the spaces that the file has their second-level boundaries.
    Boundaries,
    /// Spaces, then boundaries: the main job.
    Enrich,
}

/// Told the step under way, and the share of the run that is done.
pub type Progress<'a> = &'a (dyn Fn(&'static str, f64) + Sync);

/// The fabric with its joints closed, and the air that it leaves.
pub struct Enclosure {
    pub fabric: Fabric,
    pub air: Air,
    pub gaps: Vec<gaps::Gap>,
    pub ground: Ground,
}

/// All that a run found.
pub struct Analysis {
    pub stage: Stage,
    pub options: Options,
    /// With its shapes faceted.
    pub design: Design,
    /// The products that faceting changed, ascending.
    pub changes: Vec<(usize, Change)>,
    pub building: Building,
    /// None after faceting alone.
    pub enclosure: Option<Enclosure>,
    pub spaces: Vec<Space>,
    /// The products that were spaces, and go.
    pub removed: Vec<usize>,
    pub boundaries: Vec<Boundary>,
    pub shades: Vec<Shade>,
    pub warnings: Vec<Finding>,
}

/// Runs a step, and logs how long it took.
pub fn timed<T>(step: &'static str, work: impl FnOnce() -> T) -> T {
    let (start, result) = (Instant::now(), work());
    tracing::info!("{step}: {:.1} ms", start.elapsed().as_secs_f64() * 1e3);
    result
}

/// A figure for a GlobalId to derive from. The odd term keeps round values away from where rounding would tip them.
fn whole_steps(steps: f64) -> i64 {
    (steps + 0.123).floor() as i64
}

impl Analysis {
    pub fn run(
        file: &File,
        stage: Stage,
        options: &Options,
        method: Method,
        progress: Progress,
    ) -> Result<Self, Error> {
        let mut analysis = Self::attempt(file, stage, options, method, progress)?;
        analysis.ensure_result()?;
        analysis.warnings.sort_by_key(|warning| (warning.severity, warning.kind));
        Ok(analysis)
    }

    /// As far as the model allows: there may be no space at the end.
    pub fn attempt(
        file: &File,
        stage: Stage,
        options: &Options,
        method: Method,
        progress: Progress,
    ) -> Result<Self, Error> {
        options.validate()?;
        progress("reading", 0.05);
        let mut design = timed("read", || read::read(file, options))?;
        progress("faceting", 0.2);
        let changes = timed("facet", || facet::facet(&mut design.products, &options.fineness(), method));
        let building = timed("solids", || Building::new(&design.products));
        for element in building.elements.iter().filter(|_| tracing::enabled!(tracing::Level::DEBUG)) {
            let (item, volume) = (&design.items[element.product], Convex::volume_of(&element.cells));
            tracing::debug!("{} {}: {volume:.5} m3 in {} cells", item.global_id, item.class(), element.cells.len());
        }
        let mut warnings = std::mem::take(&mut design.warnings);
        warnings.extend(warnings::shapes(&design, &building));
        let changes = to_rewrite(&design, &building, changes);
        let (options, enclosure, spaces, removed, boundaries, shades) =
            (options.clone(), None, vec![], vec![], vec![], vec![]);
        let mut analysis = Self {
            stage,
            options,
            design,
            changes,
            building,
            enclosure,
            spaces,
            removed,
            boundaries,
            shades,
            warnings,
        };
        if stage != Stage::Facet {
            progress("finding rooms", 0.3);
            let enclosure = analysis.enclose();
            timed("spaces", || analysis.find_spaces(&enclosure));
            if stage != Stage::Spaces {
                analysis.find_boundaries(&enclosure, progress);
            }
            analysis.enclosure = Some(enclosure);
        }
        progress("writing", 0.9);
        Ok(analysis)
    }

    fn enclose(&mut self) -> Enclosure {
        let (fabric, gaps) = timed("gaps", || gaps::close(Fabric::of(&self.building.elements), self.options.tolerance));
        let air = timed("air", || Air::new(&fabric, &self.options.asg()));
        tracing::debug!(
            "{} cells of fabric, {} of air, {} cavities",
            fabric.parts.len(),
            air.tree().cells.len(),
            air.cavities.len()
        );
        let ground = self.ground();
        Enclosure { fabric, air, gaps, ground }
    }

    /// The scene in which some shells are the spaces.
    pub fn scene<'a>(&'a self, enclosure: &'a Enclosure, shells: &[&Shell]) -> Scene<'a> {
        Scene::new(&self.building, &enclosure.fabric, &enclosure.air, &enclosure.ground, shells, self.options.cbip())
    }

    fn find_boundaries(&mut self, enclosure: &Enclosure, progress: Progress) {
        let (done, count) = (AtomicUsize::new(0), self.spaces.len() as f64);
        let tick = || progress("boundaries", 0.55 + 0.3 * done.fetch_add(1, Ordering::Relaxed) as f64 / count);
        (self.boundaries, self.shades) = timed("boundaries", || {
            let scene = self.scene(enclosure, &self.spaces.iter().map(|space| &space.shell).collect::<Vec<_>>());
            rayon::join(|| cbip::boundaries(&scene, &tick), || timed("shades", || cbip::shading::shades(&scene)))
        });
        self.warnings.extend(warnings::boundaries(self));
    }

    /// The GlobalId of a boundary. It depends on the boundary alone, and so outlives changes elsewhere.
    pub fn boundary_id(&self, boundary: &Boundary) -> String {
        let [x, y, z] = (boundary.basis.lift(ring::mean(boundary.region.outer())) * 1e4).map(whole_steps).into();
        let ([u, v, w], area) =
            ((boundary.basis.normal * 100.0).map(whole_steps).into(), whole_steps(boundary.region.area() * 1e4));
        let product = boundary.product.map_or("", |product| &self.design.items[product].global_id);
        let key = format_args!("{x} {y} {z} {u} {v} {w} {area} {product}");
        guid::derive(&self.spaces[boundary.on.space].key, key)
    }

    pub fn boundary_ids(&self) -> Vec<String> {
        self.boundaries.par_iter().map(|boundary| self.boundary_id(boundary)).collect()
    }

    /// The curtain wall, or the door or window in no opening, if a boundary crosses nothing else.
    pub fn infill(&self, boundary: &Boundary) -> Option<usize> {
        let crossed = || boundary.layers.iter().filter_map(|layer| layer.element).map(|i| &self.building.elements[i]);
        let is_infill = crossed().all(|element| element.is_sheet || element.class == Class::CurtainWall);
        crossed().next().filter(|_| is_infill).map(|element| element.container)
    }

    /// The GlobalId of the container of an element.
    pub fn element_id(&self, element: usize) -> &str {
        &self.design.items[self.building.elements[element].container].global_id
    }
}

/// The products whose new shapes go into the file. Frames and handles bound no room, and keep their curves.
fn to_rewrite(design: &Design, building: &Building, changes: Vec<Option<Change>>) -> Vec<(usize, Change)> {
    let is_written = |&(i, _): &(usize, Change)| {
        let is_sound = building.faults.binary_search_by_key(&i, |fault| fault.0).is_err();
        is_sound
            && match design.products[i].role {
                Role::Infill { .. } => ["IFCWALL", "IFCSLAB", "IFCCOLUMN", "IFCPLATE"]
                    .iter()
                    .any(|kind| design.items[i].kind.starts_with(kind)),
                role => role != Role::Site,
            }
    };
    let listed = |advanced: bool| {
        let change =
            |i: usize| changes[i].or((advanced && design.items[i].is_advanced_brep).then_some(Change::Faceted));
        (0..changes.len()).filter_map(|i| Some((i, change(i)?))).filter(is_written).collect::<Vec<_>>()
    };
    // Where anything is faceted, planar advanced B-reps become plain ones too, and the result needs no curve reader.
    listed(!listed(false).is_empty())
}
