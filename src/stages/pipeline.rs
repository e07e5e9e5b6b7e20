//! The stages in order. Each is a value, made whole by a function of earlier ones.

use ifc_bem_algorithms::{
    facet::Method,
    ids::{IndexSlice, ProductId, SpaceId},
};

use crate::{
    Decision, Error, Finding, Options, Stage,
    ifc::{
        faceted::{self, Faceted, ShapedFaceted},
        merge, read,
        space::Space,
        step::File,
        write,
    },
    input::project::Resolved,
    rules::{
        call::Call,
        evidence, glazing, ground,
        ground_level::Clues,
        project::{elements, patches, programmes, rooms::RoomRules},
        uses::Overrides,
    },
    stages::{
        boundaries::{self, Boundaries, Bounded},
        rooms::{self, Rooms, refusal},
    },
    timing::timed,
};

/// Told the step under way, and the share of the run that is done.
pub type Progress<'a> = &'a (dyn Fn(&'static str, f64) + Sync);

/// The stages that a run went through. The zones are made from these when an export asks for them.
pub struct Run {
    pub faceted: Faceted,
    pub rooms: Option<Rooms>,
    pub boundaries: Option<Boundaries>,
    pub warnings: Vec<Finding>,
}

/// The first two stages, and their warnings.
pub struct Started {
    pub shaped: ShapedFaceted,
    pub warnings: Vec<Finding>,
}

/// The file with the patches and the neighbours of the project file in it; nothing if that has none.
pub fn patched(file: &File, options: &Resolved) -> Result<Option<File>, Error> {
    if options.file.patches.is_empty() && options.file.neighbours.is_empty() {
        return Ok(None);
    }
    let project = read::Project::alone(file, &reading(options));
    let mut additions = patches::additions(&project, &options.file, options.ground_level);
    // An earlier run may have written some already.
    let mut known = read::global_ids(file, |kind| additions.iter().any(|addition| addition.kind == kind));
    additions.retain(|addition| known.insert(addition.global_id.clone()));
    let records = write::additions(file, &project, &additions);
    merge::extended(file.bytes.clone(), file.data_end, records).map(Some)
}

/// As far as the model allows: there may be no space at the end.
pub fn attempt(
    file: &File,
    stage: Stage,
    options: &Resolved,
    method: Method,
    progress: Progress,
) -> Result<Run, Error> {
    finish(facet(file, options, method, progress)?, stage, options, method, progress)
}

pub fn facet(file: &File, options: &Resolved, method: Method, progress: Progress) -> Result<Started, Error> {
    programmes::check(&options.file)?;
    let mut warnings = Vec::new();
    progress("reading", 0.05);
    let design = timed("read", || read::read(file, &reading(options), &mut warnings))?;
    let mut design = timed("evidence", || evidence::weigh(design));
    warnings.extend(elements::apply(&mut design, file, options.fineness(), &options.file));
    progress("faceting", 0.2);
    let spandrels = glazing::spandrels(&design);
    let settings = faceted::Settings { file, fineness: options.fineness(), method, spandrels: &spandrels };
    let shaped = ShapedFaceted::new(design, settings, &mut warnings);
    Ok(Started { shaped, warnings })
}

/// The stages after those, up to `stage`.
pub fn finish(
    started: Started,
    stage: Stage,
    options: &Resolved,
    method: Method,
    progress: Progress,
) -> Result<Run, Error> {
    let mut warnings = started.warnings;
    let faceted = started.shaped.into_faceted();
    warnings.extend(patches::adrift(&faceted, &options.file));
    let mut rooms = None;
    if stage != Stage::Facet {
        progress("finding rooms", 0.3);
        rooms = Some(find_rooms(&faceted, stage, options, method, &mut warnings)?);
    }
    let mut boundaries = None;
    if let Some(rooms) = &rooms
        && stage != Stage::Spaces
    {
        boundaries = Some(find_boundaries(&faceted, rooms, options, progress, &mut warnings));
    }
    progress("writing", 0.9);
    let run = Run { faceted, rooms, boundaries, warnings };
    if tracing::enabled!(tracing::Level::INFO) {
        run.decisions().iter().for_each(|decision| tracing::info!("{decision}"));
    }
    Ok(run)
}

fn find_rooms(
    faceted: &Faceted,
    stage: Stage,
    options: &Resolved,
    method: Method,
    warnings: &mut Vec<Finding>,
) -> Result<Rooms, Error> {
    let mode = (stage != Stage::Boundaries).then_some(options.spaces);
    let rules = RoomRules::new(&faceted.design, &options.file);
    let overrides = Overrides { heated: &options.heated, unheated: &options.unheated, rules: &rules };
    let settings = rooms::Settings { asg: options.asg(), method: options.method, mode, overrides };
    let mut rooms = Rooms::new(faceted, settings, warnings)?;
    if method == Method::Triangles {
        for space in &mut rooms.spaces {
            space.shell = space.shell.triangulated();
        }
    }
    Ok(rooms)
}

fn find_boundaries(
    faceted: &Faceted,
    rooms: &Rooms,
    options: &Resolved,
    progress: Progress,
    warnings: &mut Vec<Finding>,
) -> Boundaries {
    let enclosure = &rooms.enclosure;
    let clues = Clues {
        fabric: &enclosure.fabric,
        air: &enclosure.air,
        blocks: &enclosure.blocks,
        passages: &enclosure.passages,
    };
    let surroundings = ground::surroundings(faceted, clues, &rooms.loggias, options.ground_level, warnings);
    let progress = |share: f64| progress("boundaries", 0.55 + 0.3 * share);
    let settings = boundaries::Settings { cbip: options.cbip(), method: options.method, progress: &progress };
    Boundaries::new(faceted, rooms, surroundings, settings, warnings)
}

/// As [`attempt`], but a run that found nothing is an error.
pub fn run(file: &File, stage: Stage, options: &Resolved, method: Method, progress: Progress) -> Result<Run, Error> {
    let mut run = attempt(file, stage, options, method, progress)?;
    refusal::ensure_fabric(&run.faceted, &run.warnings)?;
    if let Some(rooms) = &run.rooms {
        let unread = |place, reach| read::unread_near(file, &run.faceted.design, &reading(options), place, reach);
        let hole = refusal::largest_hole(&run.faceted, rooms, unread);
        refusal::ensure_spaces(&run.faceted, rooms, stage, hole.as_ref(), &run.warnings)?;
        run.warnings.extend(hole);
        run.warnings.extend(rooms::lost::properties(file, &run.faceted.design, rooms));
    }
    run.warnings.sort_by_key(|warning| (warning.severity, warning.kind));
    Ok(run)
}

pub fn reading(options: &Options) -> read::Settings {
    read::Settings { include: options.include.clone(), exclude: options.exclude.clone(), fineness: options.fineness() }
}

impl Run {
    pub fn spaces(&self) -> &IndexSlice<SpaceId, [Space]> {
        self.rooms.as_ref().map_or(Default::default(), |rooms| &rooms.spaces)
    }

    /// Those about products, then those about the spaces that are more than plain rooms.
    pub fn decisions(&self) -> Vec<Decision> {
        let of_products = self.faceted.design.decisions.iter().map(|(_, decision)| decision.clone());
        let of_spaces = self.spaces().iter().filter(|space| !space.evidence.is_empty()).map(|space| {
            Call { is_doubtful: space.is_use_guessed, ..Call::new(space.reason, &space.evidence) }.decision(
                "use",
                &space.global_id,
                format!("space \"{}\"", space.title()),
            )
        });
        of_products.chain(of_spaces).collect()
    }

    pub fn removed(&self) -> &[ProductId] {
        self.rooms.as_ref().map_or(&[], |rooms| &rooms.removed)
    }

    /// The stages up to the boundaries, if the run went that far.
    pub fn bounded(&self) -> Option<Bounded<'_>> {
        Some(Bounded { faceted: &self.faceted, rooms: self.rooms.as_ref()?, boundaries: self.boundaries.as_ref()? })
    }
}
