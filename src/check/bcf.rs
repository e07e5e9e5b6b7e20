//! Findings as BCF 2.1, which is how faults go back to an architect.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use ifc_bem_algorithms::{
    building::Element,
    geometry::{Bounds, V3},
    ids::{ElementId, IndexSlice},
};
use rustc_hash::FxHashMap;
use zip::{ZipWriter, write::SimpleFileOptions};

use super::snapshot::{Cell, Plans, View};
use crate::{
    Finding, FindingKind, Severity,
    api::finding::point,
    ifc::{read::Design, step::File},
    output::markup::Escaped,
};

const PROLOG: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// From this far, in metres, a view holds a room and its neighbours.
const DISTANCE: f64 = 8.0;
/// What lies more than this above a fault is cut away, so that one indoors can be seen.
const HEADROOM: f64 = 0.5;
/// Viewers list titles in a narrow column.
const TITLE: usize = 120;

/// What the topics say of the model that was checked.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: Option<PathBuf>,
    project: String,
    date: String,
    /// Of the building.
    middle: V3,
    /// From this far all of it is seen.
    distance: f64,
    /// The project coordinates of the cells' zero.
    origin: V3,
    cells: Vec<Cell>,
    global_ids: Vec<String>,
}

impl Source {
    pub fn new(file: &File, path: Option<PathBuf>, design: &Design, fabric: &IndexSlice<ElementId, [Element]>) -> Self {
        let points: Vec<V3> = fabric.iter().flat_map(|element| &element.cells).flat_map(|cell| cell.points()).collect();
        let middle = if points.is_empty() { V3::zeros() } else { Bounds::of(points.iter().copied()).centre() };
        let radius = points.iter().map(|point| (point - middle).norm()).fold(DISTANCE / 2.0, f64::max);
        let date = date(&file.bytes).unwrap_or("1970-01-01T00:00:00").into();
        let mut cells = Vec::new();
        for element in fabric {
            let owners = [element.product.index(), element.container.index()];
            cells.extend(element.cells.iter().map(|shape| Cell { shape: shape.clone(), owners }));
        }
        Self {
            path,
            project: design.project.global_id.clone(),
            date,
            middle: middle + design.origin,
            distance: 2.0 * radius,
            origin: design.origin,
            cells,
            global_ids: design.items.iter().map(|item| item.global_id.clone()).collect(),
        }
    }

    /// Of the fault's place, or else of the whole building.
    fn view_of<'a>(&self, finding: &'a Finding) -> View<'a> {
        let place = place_of(finding);
        View {
            middle: place.unwrap_or(self.middle) - self.origin,
            span: if place.is_some() { DISTANCE } else { self.distance },
            has_ring: place.is_some(),
            subjects: &finding.global_ids,
        }
    }
}

fn place_of(finding: &Finding) -> Option<V3> {
    finding.position.map(V3::from).filter(|place| place.iter().all(|x| x.is_finite()))
}

/// The time stamp of the file's header. The clock would make each run's bytes differ.
fn date(bytes: &[u8]) -> Option<&str> {
    let header = &bytes[memchr::memmem::find(bytes, b"FILE_NAME")?..];
    let fits = |(byte, form): (&u8, &u8)| if *form == b'0' { byte.is_ascii_digit() } else { byte == form };
    let stamp = header.windows(19).take(2000).find(|text| text.iter().zip(b"0000-00-00T00:00:00").all(fits))?;
    let stamp = str::from_utf8(stamp).ok()?;
    let fields: Vec<u32> = stamp.split(['-', 'T', ':']).filter_map(|field| field.parse().ok()).collect();
    let [year @ 1901..2100, month @ 1..=12, day, ..24, ..60, ..60] = fields[..] else { return None };
    let days = [31, 28 + u32::from(year % 4 == 0), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1];
    (1..=days).contains(&day).then_some(stamp)
}

/// A custom UUID (RFC 9562) that derives from a key.
fn uuid(key: &str) -> String {
    let hash = twox_hash::XxHash3_128::oneshot(key.as_bytes());
    let hex = format!("{:032x}", hash & !(0xF << 76 | 0x3 << 62) | 0x8 << 76 | 0x2 << 62);
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

/// The schema takes no other.
fn is_global_id(id: &str) -> bool {
    id.len() == 22 && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_$".contains(&byte))
}

fn vector(tag: &str, vector: V3) -> String {
    let [x, y, z] = point(vector);
    format!("<{tag}><X>{x}</X><Y>{y}</Y><Z>{z}</Z></{tag}>")
}

fn markup(out: &mut dyn Write, source: &Source, finding: &Finding, topic: &str, view: &str) -> io::Result<()> {
    let project = if is_global_id(&source.project) { format!(" IfcProject=\"{}\"", source.project) } else { "".into() };
    write!(out, "{PROLOG}<Markup>\n<Header><File{project} isExternal=\"true\">")?;
    if let Some(name) = source.path.as_ref().and_then(|path| path.file_name()) {
        write!(out, "<Filename>{}</Filename>", Escaped(&name.to_string_lossy()))?;
    }
    let (class, priority) = match finding.severity {
        Severity::Error => ("Error", "High"),
        Severity::Warning => ("Warning", "Normal"),
        Severity::Info => ("Info", "Low"),
    };
    let mut title = format!("{}: {}", finding.kind, finding.wording());
    if let Some((end, _)) = title.char_indices().nth(TITLE) {
        title.replace_range(end.., "…");
    }
    let mut lines = vec![finding.wording().to_owned(), format!("Remedy: {}", finding.remedy)];
    lines.extend(finding.subjects.iter().map(ToString::to_string).chain(finding.unnamed().map(str::to_owned)));
    writeln!(out, "</File></Header>\n<Topic Guid=\"{topic}\" TopicType=\"{class}\" TopicStatus=\"Open\">")?;
    writeln!(out, "<Title>{}</Title>\n<Priority>{priority}</Priority>", Escaped(&title))?;
    writeln!(out, "<Labels>{}</Labels>\n<CreationDate>{}</CreationDate>", finding.kind, source.date)?;
    writeln!(out, "<CreationAuthor>ifc-bem</CreationAuthor>")?;
    writeln!(out, "<Description>{}</Description>\n</Topic>", Escaped(&lines.join("\n")))?;
    writeln!(out, "<Viewpoints Guid=\"{view}\"><Viewpoint>viewpoint.bcfv</Viewpoint>")?;
    writeln!(out, "<Snapshot>snapshot.png</Snapshot></Viewpoints>\n</Markup>")
}

fn viewpoint(out: &mut dyn Write, source: &Source, finding: &Finding, view: &str) -> io::Result<()> {
    let spaces = finding.kind.contains("space") || finding.kind.starts_with("boundary");
    writeln!(out, "{PROLOG}<VisualizationInfo Guid=\"{view}\">\n<Components>")?;
    writeln!(out, "<ViewSetupHints SpacesVisible=\"{spaces}\" OpeningsVisible=\"false\"/>")?;
    let ids = finding.subjects.iter().map(|subject| &subject.global_id).filter(|id| is_global_id(id));
    let components: String = ids.map(|id| format!("<Component IfcGuid=\"{id}\"/>\n")).collect();
    if !components.is_empty() {
        writeln!(out, "<Selection>\n{components}</Selection>")?;
    }
    writeln!(out, "<Visibility DefaultVisibility=\"true\"/>\n</Components>\n<PerspectiveCamera>")?;
    let place = place_of(finding);
    let target = place.unwrap_or(source.middle);
    let distance = if place.is_some() { DISTANCE } else { source.distance };
    let direction = V3::new(1.0, 1.0, -2.0).normalize();
    writeln!(out, "{}", vector("CameraViewPoint", target - distance * direction))?;
    writeln!(out, "{}", vector("CameraDirection", direction))?;
    writeln!(out, "{}", vector("CameraUpVector", V3::new(1.0, 1.0, 1.0).normalize()))?;
    writeln!(out, "<FieldOfView>60</FieldOfView>\n</PerspectiveCamera>")?;
    if let Some(place) = place {
        let plane = vector("Location", place + HEADROOM * V3::z()) + &vector("Direction", V3::z());
        writeln!(out, "<ClippingPlanes><ClippingPlane>{plane}</ClippingPlane></ClippingPlanes>")?;
    }
    writeln!(out, "</VisualizationInfo>")
}

pub fn write(source: &Source, findings: &[Finding], out: &mut dyn Write) -> io::Result<()> {
    let mut archive = ZipWriter::new(io::Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default();
    archive.start_file("bcf.version", options)?;
    writeln!(archive, "{PROLOG}<Version VersionId=\"2.1\"><DetailedVersion>2.1</DetailedVersion></Version>")?;
    let plans = Plans::new(&source.cells, &source.global_ids);
    let mut seen = FxHashMap::<String, usize>::default();
    for finding in findings {
        // An ordinary join is nothing to mend, and a model has thousands.
        if finding.is(FindingKind::Clash) && finding.severity == Severity::Info {
            continue;
        }
        // A fault that the next revision still has keeps its id, so that a tracker does not list it twice.
        let key = format!("{}/{}/{}", source.project, finding.kind, finding.global_ids.join("/"));
        let count = *seen.entry(key.clone()).and_modify(|count| *count += 1).or_default();
        let [topic, view] = ["topic", "view"].map(|part| uuid(&format!("{key}/{count}/{part}")));
        archive.add_directory(&topic, options)?;
        archive.start_file(format!("{topic}/markup.bcf"), options)?;
        markup(&mut archive, source, finding, &topic, &view)?;
        archive.start_file(format!("{topic}/viewpoint.bcfv"), options)?;
        viewpoint(&mut archive, source, finding, &view)?;
        archive.start_file(format!("{topic}/snapshot.png"), options)?;
        archive.write_all(&plans.picture(&source.view_of(finding))?)?;
    }
    out.write_all(&archive.finish()?.into_inner())
}
