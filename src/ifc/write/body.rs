//! New bodies for products that were faceted or refitted.

use ifc_bem_algorithms::{
    building::{Extrusion, Path, Shape, map_path},
    geometry::{Basis, Face, Frame, Plane, Repairs, Shell, V2, V3},
};
use rustc_hash::FxHashMap;

use super::{
    Writer,
    records::{List, Records, Ref},
};
use crate::ifc::{
    read::Item,
    step::{Entity, File, text::quote},
};

/// In the product's own coordinates, once `to_own` is applied.
#[derive(Clone)]
pub enum Body<'a> {
    Swept(Vec<Extrusion>),
    Shells(Vec<std::borrow::Cow<'a, Shell>>),
}

impl Body<'_> {
    /// A representation has one type, so one shape that is no plain extrusion makes B-reps of all.
    pub fn of(shapes: &[Shape], to_own: &Frame, repairs: &mut Repairs) -> Option<Self> {
        let solids: Vec<_> = shapes.iter().map(|shape| shape.solid(repairs).ok()).collect::<Option<_>>()?;
        let swept = |shape: &Shape| {
            let mut shape = shape.clone();
            shape.transform(to_own);
            if let Shape::Extrusion(extrusion) = shape { Some(extrusion).filter(|e| e.section().is_ok()) } else { None }
        };
        if let Some(extrusions) = shapes.iter().map(swept).collect() {
            return Some(Self::Swept(extrusions));
        }
        let shells =
            solids.iter().map(|solid| Shell::from_polygons(&solid.polygons)).filter(|shell| shell.faces.len() >= 4);
        Some(shells.map(std::borrow::Cow::Owned).collect::<Vec<_>>())
            .filter(|shells| !shells.is_empty())
            .map(Self::Shells)
    }

    /// A file that holds this body alone, and the ids of its items.
    pub fn alone(&self, unit: f64, to_own: &Frame) -> Option<(File, Vec<u64>)> {
        let mut records = Records::new(1, "\n", unit);
        let items = self.write(&mut records, to_own).1.into_iter().filter_map(|item| item.0).collect();
        let data = records.finish().concat();
        let text = format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;");
        Some((File::parse(text.into()).ok()?, items))
    }

    /// Its representation type and its items.
    pub(super) fn write(&self, records: &mut Records, to_own: &Frame) -> (&'static str, Vec<Ref>) {
        match self {
            Self::Swept(extrusions) => {
                ("'SweptSolid'", extrusions.iter().filter_map(|e| extrusion(records, e)).collect())
            }
            Self::Shells(shells) => ("'Brep'", shells.iter().flat_map(|shell| breps(records, shell, to_own)).collect()),
        }
    }
}

fn extrusion(records: &mut Records, extrusion: &Extrusion) -> Option<Ref> {
    let (drawn, region) = extrusion.section().ok()?;
    // The position keeps its Z axis, along which the layers of a slab are counted, and lies about the product's origin.
    let basis = Basis::new(
        &Plane::through(drawn.origin, drawn.normal * drawn.normal.dot(&extrusion.frame.axis(2)).signum()),
        V3::zeros(),
    );
    let region = region.map(|point| basis.flat(drawn.lift(point)));
    let curves: Vec<Ref> = region.rings.iter().map(|ring| records.polyline(ring, true)).collect();
    let profile = match &curves[..] {
        [outer] => records.add(format_args!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outer})")),
        _ => {
            records.add(format_args!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{},{})", curves[0], List(&curves[1..])))
        }
    };
    let (position, depth) = (records.position(&basis), records.length(extrusion.sweep.norm()));
    let direction = records.direction(basis.frame().linear.tr_mul(&extrusion.sweep).normalize());
    Some(records.add(format_args!("IFCEXTRUDEDAREASOLID({profile},{position},{direction},{depth})")))
}

/// One B-rep for each outer surface. The faces of voids join the first, since IfcOpenShell, and so most open tools,
/// cannot read an IfcFacetedBrepWithVoids.
pub fn breps(records: &mut Records, shell: &Shell, to_own: &Frame) -> Vec<Ref> {
    let points: Vec<Ref> = shell.points.iter().map(|point| records.point(to_own.point(*point))).collect();
    let mut brep = |faces: &Vec<&Face>| {
        let mut face = |face: &&Face| {
            let mut bound = |(i, ring): (usize, &Vec<u32>)| {
                let ring = records.listing("IFCPOLYLOOP", ring.iter().map(|&point| points[point as usize]));
                records.add(format_args!("IFCFACE{}BOUND({ring},.T.)", if i == 0 { "OUTER" } else { "" }))
            };
            let bounds: Vec<Ref> = face.rings.iter().enumerate().map(&mut bound).collect();
            records.listing("IFCFACE", bounds)
        };
        let ids: Vec<Ref> = faces.iter().map(&mut face).collect();
        let surface = records.listing("IFCCLOSEDSHELL", ids);
        records.add(format_args!("IFCFACETEDBREP({surface})"))
    };
    let (mut outers, voids): (Vec<_>, Vec<_>) =
        shell.components().into_iter().partition(|faces| shell.volume_of(faces.iter().copied()) >= 0.0);
    outers.iter_mut().take(1).for_each(|first| first.extend(voids.concat()));
    outers.iter().map(&mut brep).collect()
}

/// A product whose old body has been let go.
pub struct Rewrite<'a> {
    item: &'a Item,
    body: Body<'a>,
    axis: Option<(u64, &'a Path)>,
    definition: Entity<'a>,
    /// Other products use the same definition or representations, which must then stay as they are.
    shared: bool,
    styles: Vec<Ref>,
}

impl<'a> Writer<'a> {
    /// From each styled item to its styles.
    pub fn styles(&self) -> FxHashMap<u64, Vec<Ref>> {
        let styles =
            |styled: Entity| Some((styled.optional(0)?, styled.references(1).map(|id| Ref(Some(id))).collect()));
        self.file.all("IFCSTYLEDITEM").filter_map(styles).collect()
    }

    pub fn release_body(
        &mut self,
        item: &'a Item,
        body: Body<'a>,
        axis: Option<&'a Path>,
        styles: &FxHashMap<u64, Vec<Ref>>,
    ) -> Option<Rewrite<'a>> {
        let definition = self.file.get(self.file.get(item.id).ok()?.optional(6)?).ok()?;
        let (old, axis) = (item.body?, item.axis.zip(axis));
        let styles = self.file.get(old).ok()?.references(3).find_map(|id| styles.get(&id).cloned()).unwrap_or_default();
        let replaced: Vec<u64> = std::iter::once(old).chain(axis.map(|axis| axis.0)).collect();
        let shared = replaced.iter().chain([&definition.id]).any(|&id| self.patch.is_shared(id));
        if shared {
            definition.references(2).filter(|id| !replaced.contains(id)).for_each(|id| self.patch.keep(id));
            self.patch.clear(item.id, 6);
        } else {
            replaced.iter().for_each(|&id| self.patch.clear(id, 3));
        }
        // The standard cases promise one extrusion of a certain form.
        for (standard, plain) in [
            ("IFCWALLSTANDARDCASE", "IFCWALL"),
            ("IFCSLABSTANDARDCASE", "IFCSLAB"),
            ("IFCCOLUMNSTANDARDCASE", "IFCCOLUMN"),
        ] {
            if item.kind == standard && (plain == "IFCWALL" || matches!(body, Body::Shells(_))) {
                self.patch.rename(item.id, plain);
            }
        }
        Some(Rewrite { item, body, axis, definition, shared, styles })
    }

    pub fn write_body(&mut self, records: &mut Records, rewrite: &Rewrite) {
        let Rewrite { item, body, axis, definition, shared, styles } = rewrite;
        let to_own = item.placement.inverse().unwrap_or(Frame::identity());
        let (kind, items) = body.write(records, &to_own);
        for item in items.iter().filter(|_| !styles.is_empty()) {
            records.add(format_args!("IFCSTYLEDITEM({item},{},$)", List(styles)));
        }
        let line = axis.map(|(id, path)| {
            let points: Vec<V2> = map_path(path, &to_own).iter().map(|corner| corner.point).collect();
            (id, "Axis", "'Curve2D'", vec![records.polyline(&points, false)])
        });
        let mut representations: Vec<Ref> = definition.references(2).map(|id| Ref(Some(id))).collect();
        for (id, name, kind, items) in item.body.map(|id| (id, "Body", kind, items)).into_iter().chain(line) {
            if *shared {
                let old = self.file.get(id).ok();
                let context = Ref(old.as_ref().and_then(|old| old.optional(0)));
                let name = quote(&old.and_then(|old| old.text(1)).unwrap_or(name.into()));
                let new = records.add(format_args!("IFCSHAPEREPRESENTATION({context},{name},{kind},{})", List(&items)));
                representations.iter_mut().filter(|old| old.0 == Some(id)).for_each(|old| *old = new);
            } else {
                self.patch.replace(id, 2, kind);
                self.patch.replace(id, 3, List(&items));
            }
        }
        if *shared {
            self.patch.replace(
                item.id,
                6,
                records.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,{})", List(&representations))),
            );
        }
    }
}
