//! Which solids and materials are drawn transparent.

use rustc_hash::FxHashMap;

use crate::ifc::{limits, step::File};

/// Glass is drawn at least this transparent. Less is a tint on something opaque.
pub const CLEAR: f64 = 0.25;

/// The transparency, from 0 to 1, of each item of a representation and each material that has a style.
#[derive(Default)]
pub struct Styles {
    transparency: FxHashMap<u64, f64>,
}

/// How the items of one body are drawn. Those with no style are in neither count.
#[derive(Clone, Copy, Debug, Default)]
pub struct Look {
    pub clear: usize,
    pub opaque: usize,
}

impl Styles {
    /// A file with nothing transparent has nothing to say by its styles, and gets none.
    pub fn read(file: &File) -> Self {
        let shadings = file.all("IFCSURFACESTYLERENDERING").chain(file.all("IFCSURFACESTYLESHADING"));
        let mut styles: FxHashMap<u64, f64> = shadings.map(|own| (own.id, own.number(1).unwrap_or(0.0))).collect();
        if styles.values().all(|transparency| *transparency < CLEAR) {
            return Self::default();
        }
        let holders = |wanted: &str, of: &FxHashMap<u64, f64>| file.holders(|kind| kind == wanted, of, f64::max);
        for kind in ["IFCSURFACESTYLE", "IFCPRESENTATIONSTYLEASSIGNMENT"] {
            styles.extend(holders(kind, &styles));
        }
        let styled: FxHashMap<u64, f64> = holders("IFCSTYLEDITEM", &styles).into_iter().collect();
        let mut transparency = FxHashMap::default();
        for (&id, &value) in &styled {
            if let Some(item) = references(file, id).next().filter(|item| !styles.contains_key(item)) {
                transparency.entry(item).and_modify(|known| *known = value.max(*known)).or_insert(value);
            }
        }
        let representations = holders("IFCSTYLEDREPRESENTATION", &styled).into_iter().collect();
        for (id, value) in holders("IFCMATERIALDEFINITIONREPRESENTATION", &representations) {
            transparency.extend(references(file, id).last().map(|material| (material, value)));
        }
        Self { transparency }
    }

    pub fn is_empty(&self) -> bool {
        self.transparency.is_empty()
    }

    /// Of an item or a material; nothing if it has no style.
    pub fn is_clear(&self, id: u64) -> Option<bool> {
        self.transparency.get(&id).map(|transparency| *transparency >= CLEAR)
    }

    /// The items of a body, those of its types too. A style on a mapped item holds for what has none within it.
    pub fn items(&self, file: &File, body: u64) -> Vec<StyledItem> {
        let mut items = Vec::new();
        let mut open = vec![StyledItem { id: body, is_clear: None }];
        for _ in 0..limits::INSTANCES {
            let Some(StyledItem { id, is_clear }) = open.pop() else { break };
            let is_clear = self.is_clear(id).or(is_clear);
            let within = |id: u64| StyledItem { id, is_clear };
            match file.kind_of(id) {
                // The context comes first, and the origin of a map.
                Some("IFCSHAPEREPRESENTATION" | "IFCREPRESENTATIONMAP") => {
                    open.extend(references(file, id).skip(1).map(within))
                }
                Some("IFCMAPPEDITEM") => open.extend(references(file, id).take(1).map(within)),
                // Some exporters style the shells of a surface model.
                Some("IFCSHELLBASEDSURFACEMODEL" | "IFCFACEBASEDSURFACEMODEL")
                    if references(file, id).any(|shell| self.is_clear(shell).is_some()) =>
                {
                    open.extend(references(file, id).map(within))
                }
                _ => items.push(within(id)),
            }
        }
        items
    }

    pub fn look(&self, file: &File, body: u64) -> Look {
        let items = self.items(file, body);
        let count = |is_clear: bool| items.iter().filter(|item| item.is_clear == Some(is_clear)).count();
        Look { clear: count(true), opaque: count(false) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StyledItem {
    pub id: u64,
    pub is_clear: Option<bool>,
}

fn references(file: &File, id: u64) -> impl Iterator<Item = u64> + '_ {
    file.position(id).into_iter().flat_map(|position| file.references(&file.records[position]))
}
