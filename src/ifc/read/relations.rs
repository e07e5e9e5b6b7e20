//! Which products matter, and how they hang together.

use ifc_bem_algorithms::building::Class;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Settings;
use crate::ifc::{limits, step::File};

const FABRIC: [(&str, Class); 9] = [
    ("IFCWALL", Class::Wall),
    ("IFCSLAB", Class::Slab),
    ("IFCROOF", Class::Roof),
    ("IFCCOLUMN", Class::Column),
    ("IFCBEAM", Class::Beam),
    ("IFCCOVERING", Class::Covering),
    ("IFCCURTAINWALL", Class::CurtainWall),
    ("IFCFOOTING", Class::Footing),
    ("IFCCHIMNEY", Class::Other),
];
const INFILL: [(&str, Class); 3] = [("IFCWINDOW", Class::Window), ("IFCDOOR", Class::Door), ("IFCPLATE", Class::Plate)];

/// The class without the subtypes that only say how it is drawn.
pub fn base(kind: &str) -> &str {
    kind.trim_end_matches("STANDARDCASE").trim_end_matches("ELEMENTEDCASE")
}

pub fn is_opening(kind: &str) -> bool {
    matches!(kind, "IFCOPENINGELEMENT" | "IFCOPENINGSTANDARDCASE")
}

pub fn infill_class(kind: &str) -> Option<Class> {
    INFILL.iter().find(|(name, _)| *name == base(kind)).map(|entry| entry.1)
}

pub struct Relations<'a> {
    file: &'a File,
    settings: &'a Settings,
    /// From a part to its whole.
    pub wholes: FxHashMap<u64, u64>,
    /// From an opening to its host.
    pub hosts: FxHashMap<u64, u64>,
    /// From a door or window to its opening.
    pub fills: FxHashMap<u64, u64>,
    /// From an element to the storey or space that holds it.
    pub structures: FxHashMap<u64, u64>,
    /// The wholes that have panes among their parts.
    pub glazed: FxHashSet<u64>,
}

impl<'a> Relations<'a> {
    pub fn read(file: &'a File, settings: &'a Settings) -> Self {
        let inverse = |kind: &str| file.all(kind).filter_map(|r| r.optional(5).zip(r.optional(4))).collect();
        let members = |kind: &str, list: usize, one: usize| {
            let mut map = FxHashMap::default();
            for relation in file.all(kind) {
                map.extend(relation.references(list).filter_map(|member| Some((member, relation.optional(one)?))));
            }
            map
        };
        let ((wholes, hosts), (structures, fills)) = rayon::join(
            || (members("IFCRELAGGREGATES", 5, 4), inverse("IFCRELVOIDSELEMENT")),
            || (members("IFCRELCONTAINEDINSPATIALSTRUCTURE", 4, 5), inverse("IFCRELFILLSELEMENT")),
        );
        let is_pane = |part: u64| file.kind_of(part).and_then(infill_class).is_some();
        let glazed = wholes.iter().filter(|(part, _)| is_pane(**part)).map(|(_, whole)| *whole).collect();
        Self { file, settings, wholes, structures, glazed, hosts, fills }
    }

    fn is_listed(names: &[String], kind: &str) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(kind) || name.eq_ignore_ascii_case(base(kind)))
    }

    /// The class of a kind that is fabric in its own right.
    pub fn fabric_class(&self, kind: &str) -> Option<Class> {
        let usual = FABRIC.iter().find(|(name, _)| *name == base(kind)).map(|entry| entry.1);
        usual.or(Self::is_listed(&self.settings.include, kind).then_some(Class::Other))
    }

    /// The product, then the wholes that it is a part of.
    pub fn lineage(&self, id: u64) -> impl Iterator<Item = (u64, &'a str)> + '_ {
        let ids = std::iter::successors(Some(id), |id| self.wholes.get(id).copied()).take(limits::NESTING);
        ids.filter_map(|id| Some((id, self.file.kind_of(id)?)))
    }

    /// The whole that a product is a part of, or else the storey or space that holds it.
    pub fn parent(&self, id: u64) -> Option<u64> {
        self.wholes.get(&id).or(self.structures.get(&id)).copied()
    }

    pub fn is_excluded(&self, id: u64) -> bool {
        !self.settings.exclude.is_empty()
            && self.lineage(id).any(|(_, kind)| Self::is_listed(&self.settings.exclude, kind))
    }

    /// The outermost fabric that a product is, or is a part of.
    pub fn container(&self, id: u64) -> Option<(u64, Class)> {
        self.lineage(id).filter_map(|(id, kind)| Some((id, self.fabric_class(kind)?))).last()
    }
}
