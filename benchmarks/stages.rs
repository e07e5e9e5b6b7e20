//! `cargo bench -p ifc-bem-benchmarks [-- FILTER]`, where each benchmark is named `stage/family/rooms`
//! or `shape/family/count`. Those named `revise/...` are of the IFC file that `BENCH_FILE` names, or else of a sample.

mod products;

use std::{cell::LazyCell, env, fs, io, time::Duration};

use criterion::{BatchSize, Bencher, Criterion, SamplingMode, Throughput};
use ifc_bem::{Format, Model, Options, ProjectSource, Stage};
use ifc_bem_algorithms::{
    asg::{self, ShapedAir, gaps, indoors::Evidence, partition::Partition, shelter::Marks},
    building::{Building, Fabric, Ground, Sight, Surroundings},
    cbip::{self, Scene},
    facet::{self, Fineness, Method},
    geometry::Polygon,
    ids::{IndexVec, index_vec},
    published::{
        brep::{self, Brep},
        common::Entities,
    },
    quality,
};
use ifc_bem_models::{Style, samples, shapes};
use rayon::prelude::*;

/// As in the engine.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const TURN: f64 = 17.0;

fn bench(criterion: &mut Criterion, family: &str, rooms: usize) {
    let options = Options::default();
    let Options {
        angle,
        max_deviation,
        min_facet,
        segments,
        tolerance,
        min_volume,
        max_hole,
        max_thickness,
        max_gap,
        ..
    } = options;
    let fineness = Fineness { angle: angle.to_radians(), max_deviation, min_facet, segments };
    let find_air = |building: &Building| {
        let fabric = gaps::close(Fabric::of(&building.elements), tolerance).0;
        let marks = Marks::new(Vec::new());
        let evidence =
            Evidence { pinned: &[], sight: &Sight::new(building, &fabric), marks: &marks, is_door: &|_| false };
        let air = ShapedAir::new(&fabric, &evidence, &asg::Settings { tolerance, min_volume, max_hole }).unwrap();
        let shells: Vec<_> =
            air.rooms().collect::<Vec<_>>().into_par_iter().map(|room| (room, air.shell(room))).collect();
        assert!(shells.len().abs_diff(rooms) <= rooms / 100, "{} rooms were found", shells.len());
        (fabric, air, shells)
    };

    // Each is made only if a benchmark that needs it is run.
    let sample = LazyCell::new(|| samples::family(family, rooms).unwrap());
    let bytes = LazyCell::new(|| sample.to_ifc(&Style { turn: TURN, ..Style::default() }).into_bytes());
    let products = LazyCell::new(|| products::products(&sample, TURN));
    let building = LazyCell::new(|| {
        let mut products = products.clone();
        facet::facet(&mut products, &fineness, Method::Coordinated);
        Building::new(&products, &[], &|product| products[product].clone())
    });
    let enclosure = LazyCell::new(|| find_air(&building));

    let mut time = |stage: &str, routine: &dyn Fn(&mut Bencher)| {
        let mut group = criterion.benchmark_group(format!("{stage}/{family}"));
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(rooms as u64));
        group.bench_function(rooms.to_string(), routine);
    };
    time("scan", &|b| {
        b.iter_batched(|| bytes.clone(), |bytes| Model::from_bytes(bytes, &options), BatchSize::PerIteration)
    });
    // The first stage that the library offers: decoding, faceting, and solids.
    time("read", &|b| {
        let model = Model::from_bytes(bytes.clone(), &options).unwrap();
        b.iter(|| model.run(Stage::Facet, &options).unwrap());
    });
    time("facet", &|b| {
        let facet = |products: &mut IndexVec<_, _>| facet::facet(products, &fineness, Method::Coordinated);
        b.iter_batched_ref(|| products.clone(), facet, BatchSize::PerIteration);
    });
    time("bsp-build", &|b| {
        let fabric = &enclosure.0;
        let faces: Vec<Polygon> = fabric.parts.iter().flat_map(|part| part.cell.faces.to_vec()).collect();
        b.iter(|| Partition::within(&faces, tolerance, |point| !fabric.holds(point)));
    });
    // What the default method asks of convex cells, and the same asked of the clipping functions.
    time("clashes", &|b| b.iter(|| quality::clashes(&building)));
    time("clashes-by-clipping", &|b| {
        b.iter(|| {
            let breps: Vec<Brep> = building.elements.par_iter().map(|element| Brep::of_cells(&element.cells)).collect();
            let near = brep::neighbours(&breps, enclosure.0.index.axes());
            let within = |(own, near): (&Brep, &Vec<usize>)| {
                near.iter().filter(|&&other| !breps[other].tree.clip(&own.polygons).ins.is_empty()).count()
            };
            breps.par_iter().zip(&near).map(within).sum::<usize>()
        });
    });
    time("contacts-by-clipping", &|b| {
        let shells: IndexVec<_, _> = enclosure.2.iter().map(|(_, shell)| shell).collect();
        b.iter(|| Entities::new(&building, &shells, enclosure.0.index.axes()));
    });
    time("bsp-clip", &|b| {
        let faces: Vec<Polygon> = enclosure.2.iter().flat_map(|(_, shell)| shell.polygons()).collect();
        b.iter(|| enclosure.1.tree().clip(&faces));
    });
    time("asg", &|b| {
        let building = &*building;
        b.iter(|| find_air(building));
    });
    time("cbip", &|b| {
        let ((fabric, air, shells), settings) = (&*enclosure, cbip::Settings { max_thickness, max_gap, tolerance });
        let shells: IndexVec<_, _> = shells.iter().map(|(_, shell)| shell).collect();
        let surroundings = Surroundings {
            leeway: Default::default(),
            ground: Ground::Level(0.0),
            base_slabs: Vec::new(),
            filled_hollows: vec![false; air.hollows.len()],
            loggias: index_vec![false; air.cavities.len()],
        };
        b.iter(|| cbip::boundaries(&Scene::new(&building, fabric, air, &surroundings, &shells, settings), &|| {}));
    });
    time("write", &|b| {
        let (model, folder) = (Model::from_bytes(bytes.clone(), &options).unwrap(), tempfile::tempdir().unwrap());
        let outcome = model.run(Stage::Enrich, &options).unwrap();
        b.iter(|| outcome.write_ifc(folder.path().join("out.ifc")).unwrap());
    });
    // The zone model, and its IDF.
    time("export", &|b| {
        let (model, folder) = (Model::from_bytes(bytes.clone(), &options).unwrap(), tempfile::tempdir().unwrap());
        // An outcome keeps its zone model, so each export needs a new one.
        b.iter_batched_ref(
            || model.run(Stage::Enrich, &options).unwrap(),
            |outcome| outcome.export(Format::Idf, folder.path().join("out.idf")).unwrap(),
            BatchSize::PerIteration,
        );
    });
}

/// From the file's bytes to the IDF.
fn bench_shape(criterion: &mut Criterion, family: &str, count: usize) {
    let options = Options::default();
    let bytes = LazyCell::new(|| shapes::shape(family, count).unwrap().building.to_ifc(&Style::default()).into_bytes());
    let folder = tempfile::tempdir().unwrap();
    let export = || {
        let model = Model::from_bytes(bytes.clone(), &options).unwrap();
        model.run(Stage::Enrich, &options).unwrap().export(Format::Idf, folder.path().join("out.idf")).unwrap()
    };
    let mut group = criterion.benchmark_group(format!("shape/{family}"));
    group.sampling_mode(SamplingMode::Flat).bench_function(count.to_string(), |b| b.iter(export));
}

/// A whole export, and one from an outcome after a change of the project file.
fn bench_revisions(criterion: &mut Criterion) {
    let plain = Options::default();
    let bytes = LazyCell::new(|| match env::var_os("BENCH_FILE") {
        Some(path) => fs::read(path).unwrap(),
        None => samples::family("wide", 1000).unwrap().to_ifc(&Style::default()).into_bytes(),
    });
    let first_export = || {
        let model = Model::from_bytes(bytes.clone(), &plain).unwrap();
        let outcome = model.run(Stage::Enrich, &plain).unwrap().into_owned();
        outcome.export_to(Format::Idf, io::sink()).unwrap();
        outcome
    };
    let mut group = criterion.benchmark_group("revise");
    group.sampling_mode(SamplingMode::Flat).bench_function("whole-export", |b| b.iter(first_export));
    let outcome = LazyCell::new(first_export);
    for (name, rule) in [
        ("u-value", "surfaces = [{ where = { role = 'outer wall' }, u_value = 0.2 }]"),
        ("programme", "rooms = [{ where = {}, programme = 'office' }]"),
        ("north", "site.north = 30"),
    ] {
        let mut options = plain.clone();
        options.project = Some(ProjectSource::Text(format!("version = 1\n{rule}")));
        group.bench_function(name, |b| {
            let outcome = &*outcome;
            b.iter(|| outcome.with_options(&options).unwrap().export_to(Format::Idf, io::sink()).unwrap());
        });
    }
}

fn main() {
    let criterion = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
    let mut criterion = criterion.measurement_time(Duration::from_secs(2)).configure_from_args();
    for family in ["tall", "wide", "curved"] {
        [100, 1000, 10_000].into_iter().for_each(|rooms| bench(&mut criterion, family, rooms));
    }
    for (family, counts) in shapes::FAMILIES {
        counts.into_iter().for_each(|count| bench_shape(&mut criterion, family, count));
    }
    bench_revisions(&mut criterion);
    criterion.final_summary();
}
