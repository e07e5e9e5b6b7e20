//! Several trades' files as one: the first, with the fabric of the others written into it.

use std::path::Path;

use ifc_bem_algorithms::{
    building::Role,
    facet::{self, Method},
    geometry::Bounds,
    ids::{IndexVec, ProductId},
};
use rustc_hash::FxHashMap;

use super::{
    guid::whole_steps,
    read::{self, Settings, ShapedDesign},
    step::{self, File},
    write,
};
use crate::{Error, Finding, FindingKind, Options};

/// Two products of one class are the same if their bounds agree in steps of this length.
const SAME_PLACE: f64 = 0.01;
/// The fabric of another file should come this near to that of the first.
const NEAR: f64 = 1.0;

pub fn with(
    mut file: File,
    options: &Options,
    settings: &Settings,
    warnings: &mut Vec<Finding>,
) -> Result<File, Error> {
    let max_size = options.max_size;
    for path in &options.with {
        let own = read::read(&file, settings, &mut Vec::new())?;
        let other = step::unpack(step::load(&options.files, path, max_size)?, max_size).and_then(File::parse);
        let mut found = vec![];
        let other = other.and_then(|other| read::read(&other, settings, &mut found));
        let mut other = other.map_err(|error| Error::NothingToDo {
            cause: format!("{} cannot be joined: {error}", name(path)),
            remedy: "mend that file, or leave it out of --with",
        })?;
        found.extend(misfit(&own, &other));
        let twins = twins(&own, &other);
        facet::facet(&mut other.products, &settings.fineness, Method::Coordinated);
        let records = write::import(&file, &own, &other, &twins, &mut found);
        for mut finding in found {
            finding.message = format!("in {}: {}", name(path), finding.message);
            warnings.push(finding);
        }
        file = extended(file.bytes, file.data_end, records)?;
    }
    Ok(file)
}

/// The bytes of a file with some more records, which go in at the end of its data.
pub fn extended(mut bytes: Vec<u8>, data_end: usize, records: String) -> Result<File, Error> {
    bytes.splice(data_end..data_end, records.into_bytes());
    File::parse(bytes)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// In project coordinates.
fn bounds(design: &ShapedDesign, products: impl IntoIterator<Item = ProductId>) -> Bounds {
    let shapes = products.into_iter().flat_map(|i| &design.products[i].shapes);
    Bounds::of(shapes.flat_map(|shape| shape.points()).map(|point| point + design.origin))
}

/// For each product of `other`, the id of the same one in `own`: by its GlobalId, or by its class and its place.
fn twins(own: &ShapedDesign, other: &ShapedDesign) -> IndexVec<ProductId, Option<u64>> {
    let place = |design: &ShapedDesign, i: ProductId| {
        let bounds = Some(bounds(design, [i])).filter(|bounds| !bounds.is_empty())?;
        let steps = [bounds.centre(), bounds.size()].map(|figures| figures.map(|x| whole_steps(x / SAME_PLACE)));
        Some((read::base(&design.items[i].kind).to_owned(), steps))
    };
    let by_id: FxHashMap<&str, u64> = own.items.iter().map(|item| (item.global_id.as_str(), item.id)).collect();
    let by_place: FxHashMap<_, u64> =
        own.items.iter_enumerated().filter_map(|(i, item)| Some((place(own, i)?, item.id))).collect();
    let twin = |i: ProductId| by_id.get(other.items[i].global_id.as_str()).or_else(|| by_place.get(&place(other, i)?));
    other.items.indices().map(|i| twin(i).copied()).collect()
}

/// Files that were exported about different origins.
fn misfit(own: &ShapedDesign, other: &ShapedDesign) -> Option<Finding> {
    let [first, second] = [own, other].map(|design| {
        let is_built = |i: &ProductId| {
            matches!(design.products[*i].role, Role::Fabric { .. } | Role::Infill { .. } | Role::Obstacle { .. })
        };
        bounds(design, design.products.indices().filter(is_built))
    });
    if second.is_empty() {
        return Some(Finding::warning(
            FindingKind::OtherFile,
            "there is no fabric to add".to_owned(),
            "name its classes with --include",
        ));
    }
    // Neighbours stand apart.
    let has_neighbours = other.products.iter().any(|product| product.role == Role::Obstacle { is_building: true });
    if has_neighbours || first.is_empty() || first.grown(NEAR).meets(&second) {
        return None;
    }
    let distance = (first.centre() - second.centre()).norm();
    let message = format!("the fabric lies apart from that of the first file, {distance:.1} m from middle to middle");
    let finding = Finding::warning(FindingKind::OtherFile, message, "export all files in the same coordinates");
    Some(finding.at(second.centre()).sized(distance, "m"))
}
