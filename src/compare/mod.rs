//! Coordinated faceting against equal segments and against triangulation.

mod chart;
mod faces;
mod table;

use std::{path::Path, time::Instant};

use ifc_bem_algorithms::{
    cbip::{Boundary, Side},
    facet::Method,
    quality,
};
use serde::Serialize;

use crate::{
    Error, Options, Stage,
    api::finding::rounded,
    check::model::clearance,
    ifc::step::File,
    input::project::Resolved,
    stages::pipeline::{self, Run},
};
use faces::Counter;

const METHODS: [(&str, Method); 4] = [
    ("facet", Method::Coordinated),
    ("segments", Method::Segments),
    ("triangulate", Method::Triangulate),
    ("triangles", Method::Triangles),
];
/// Facets of this angle stand for the exact curves: they enclose 0.0013 % less.
const EXACT: f64 = 0.5;
/// Simulators drop a surface narrower than this.
const SLIVER: f64 = 0.01;

/// The whole pipeline, run for each method and angle. It displays as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// By method, then by angle.
    pub rows: Vec<Trial>,
    #[serde(skip)]
    input: Option<std::path::PathBuf>,
}

/// One run. Areas are square metres, volumes cubic metres.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// `facet`, `segments`, `triangulate` or `triangles`.
    pub method: &'static str,
    /// In degrees.
    pub angle: f64,
    /// The planar faces of the fabric and the drawn spaces; for the last two methods, their triangles.
    pub faces: usize,
    /// With those of doors and windows.
    pub boundaries: usize,
    /// Of the area with no outside behind it, the share that has a partner.
    pub paired_share: f64,
    /// The rest of that area.
    pub area_2b: f64,
    /// The boundaries narrower than 1 cm.
    pub slivers: usize,
    /// What elements share with one another.
    pub clash_volume: f64,
    /// Of open joints, leaks, and faces of spaces that stop short of the fabric.
    pub gap_area: f64,
    /// In metres.
    pub lis: f64,
    /// Of the surface of all spaces against the exact curves, in percent.
    pub area_error: f64,
    /// The same for their volume.
    pub volume_error: f64,
    /// From the opened file to the boundaries.
    pub seconds: f64,
}

/// `keep` is given each run, with a name for it.
pub fn compare(
    file: &File,
    input: Option<&Path>,
    angles: &[f64],
    options: &Resolved,
    keep: impl Fn(String, Run) -> Result<(), Error>,
) -> Result<Comparison, Error> {
    // The angle alone decides, so that it means the same for each method.
    let at =
        |angle: f64| options.with(Options { angle, max_deviation: 100.0, segments: None, ..options.options.clone() });
    let is_wrong = |&angle: &f64| Options { angle, ..Options::default() }.validate().is_err();
    if angles.is_empty() || angles.iter().any(is_wrong) {
        return Err(Error::Option { name: "--angles", expected: "one or more numbers from 0.1 to 90".into() });
    }
    let fine = options.with(Options { min_facet: 0.01, method: crate::Method::Robust, ..at(EXACT).options });
    let exact = size(&pipeline::run(file, Stage::Spaces, &fine, Method::Coordinated, &|_, _| {})?);
    let mut rows = Vec::new();
    let mut counter = Counter::default();
    for (name, method) in METHODS {
        for &angle in angles {
            let start = Instant::now();
            let started = pipeline::facet(file, &at(angle), method, &|_, _| {})?;
            let faceting = start.elapsed();
            let count = counter.count(&started.shaped);
            let is_triangles = matches!(method, Method::Triangulate | Method::Triangles);
            let faces = if is_triangles { count.triangles } else { count.faces };
            let start = Instant::now();
            let run = pipeline::finish(started, Stage::Enrich, &at(angle), method, &|_, _| {})?;
            let seconds = (faceting + start.elapsed()).as_secs_f64();
            rows.push(trial(&run, name, angle, faces, seconds, &exact));
            keep(format!("{name}-{angle}"), run)?;
        }
    }
    Ok(Comparison { rows, input: input.map(Path::to_owned) })
}

/// Of all spaces together.
struct Size {
    area: f64,
    volume: f64,
}

fn size(run: &Run) -> Size {
    Size {
        area: run.spaces().iter().map(|space| space.shell.area()).sum(),
        volume: run.spaces().iter().map(|space| space.shell.volume()).sum(),
    }
}

fn trial(run: &Run, method: &'static str, angle: f64, faces: usize, seconds: f64, exact: &Size) -> Trial {
    let all = run.boundaries.as_ref().map_or(&[][..], |found| &found.all);
    let bases = || all.iter().filter(|boundary| boundary.parent.is_none());
    let area = |counts: fn(&Boundary) -> bool| bases().filter(|b| counts(b)).map(|b| b.region.area()).sum::<f64>();
    let paired = area(|b| b.partner.is_some());
    let area_2b = area(|b| b.side == Side::Adiabatic);
    let enclosure = run.rooms.iter().map(|rooms| &rooms.enclosure);
    let gaps = enclosure.clone().flat_map(|own| &own.gaps).map(|gap| gap.area);
    let leaks = enclosure.flat_map(|own| &own.air.leaks).map(|leak| leak.area);
    let size = size(run);
    let error = |found: f64, wanted: f64| rounded(100.0 * (found / wanted - 1.0));
    Trial {
        method,
        angle,
        faces,
        boundaries: all.len(),
        paired_share: if area_2b > 0.0 { rounded(paired / (paired + area_2b)) } else { 1.0 },
        area_2b: rounded(area_2b),
        slivers: bases().filter(|boundary| boundary.region.mean_width() < SLIVER).count(),
        clash_volume: rounded(quality::clashes(&run.faceted.building).iter().map(|clash| clash.volume).sum()),
        gap_area: rounded(gaps.chain(leaks).sum::<f64>() + area(|boundary| clearance(boundary).is_some())),
        lis: rounded(run.spaces().iter().map(|space| space.lis).sum()),
        area_error: error(size.area, exact.area),
        volume_error: error(size.volume, exact.volume),
        seconds: rounded(seconds),
    }
}
