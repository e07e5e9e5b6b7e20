//! What each space is for, as a property set.

use super::{
    Writer,
    records::{Records, Ref},
};
use crate::ifc::step::text::quote;

const SET: &str = "IfcBem_SpaceUse";

impl Writer<'_> {
    /// Those of an earlier run, if this one has spaces.
    pub fn remove_uses(&mut self) {
        for id in if self.results.spaces.is_empty() { Vec::new() } else { self.ours("IFCRELDEFINESBYPROPERTIES") } {
            let name = || self.file.get(self.file.get(id).ok()?.optional(5)?).ok()?.text(2);
            if name().is_some_and(|name| name == SET) {
                self.patch.remove(id);
            }
        }
    }

    pub fn write_uses(&self, records: &mut Records, ids: &[Ref]) {
        records.each(&self.results.spaces.iter().zip(ids).collect::<Vec<_>>(), |records, (space, id)| {
            let (name, reason) = (space.purpose.name(), quote(space.reason));
            let property = records.add(format_args!("IFCPROPERTYSINGLEVALUE('Use',{reason},IFCLABEL('{name}'),$)"));
            self.define(records, space, **id, "IFCPROPERTYSET", SET, format_args!("({property})"));
        });
    }
}
