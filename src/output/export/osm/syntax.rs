//! The syntax of an OSM: objects as in an IDF, which refer to one another by their handles.

use std::fmt::{self, Display, Write};

use ifc_bem_algorithms::geometry::V3;
use twox_hash::XxHash3_128;

use crate::output::export::text::Number;

/// A UUID that derives from what it stands for, so that it lasts from one revision of a model to the next.
#[derive(Clone, Copy)]
pub struct Handle(u128);

impl Handle {
    pub fn of(key: impl Display) -> Self {
        Self(XxHash3_128::oneshot(key.to_string().as_bytes()))
    }

    /// That of something which belongs to this.
    pub fn part(self, key: impl Display) -> Self {
        Self::of(format_args!("{} {key}", self.0))
    }
}

impl Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let digits = |from: u32, count: u32| (self.0 >> (4 * from)) & ((1 << (4 * count)) - 1);
        let [a, b, c, d, e] = [digits(24, 8), digits(20, 4), digits(16, 3), digits(12, 3), digits(0, 12)];
        // The two eights are the version and the variant of a UUID that is made in a way of one's own.
        write!(f, "{{{a:08x}-{b:04x}-8{c:03x}-8{d:03x}-{e:012x}}}")
    }
}

/// A field that may be left empty.
pub struct Optional<T>(pub Option<T>);

impl<T: Display> Display for Optional<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

/// A user's text, with OpenStudio's escapes for the separators.
pub struct Text<T>(pub T);

impl<T: Display> Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| match c {
            ',' | ';' | '!' => write!(f, "&#{}", u32::from(c)),
            _ if c.is_control() => f.write_char(' '),
            _ => f.write_char(c),
        })
    }
}

/// Begins an object that has a name. Its other fields come next.
pub fn begin(out: &mut String, class: &str, handle: Handle, name: impl Display) -> fmt::Result {
    write!(out, "OS:{class},\n  {handle},\n  {},\n  ", Text(name))
}

/// A whole one.
pub fn object(out: &mut String, class: &str, handle: Handle, name: impl Display, fields: impl Display) -> fmt::Result {
    begin(out, class, handle, name)?;
    writeln!(out, "{fields};\n")
}

/// A whole one of a class that has no name.
pub fn nameless(out: &mut String, class: &str, handle: Handle, fields: impl Display) -> fmt::Result {
    writeln!(out, "OS:{class},\n  {handle},\n  {fields};\n")
}

/// Ends an object with their number, which OpenStudio counts itself, and the vertices.
pub fn vertices(out: &mut String, points: impl IntoIterator<Item = V3>) -> fmt::Result {
    points.into_iter().try_for_each(|p| write!(out, ",\n  {}, {}, {}", Number(p.x), Number(p.y), Number(p.z)))?;
    out.write_str(";\n\n")
}

/// Gives an object its GlobalId, where OpenStudio's `cadObjectId` finds it.
pub fn source(out: &mut String, owner: Handle, global_id: &str) -> fmt::Result {
    let fields = format_args!("{owner}, CADObjectId, String, {}", Text(global_id));
    nameless(out, "AdditionalProperties", owner.part("source"), fields)
}
