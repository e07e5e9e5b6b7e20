//! New STEP records.

use std::{
    fmt::{self, Display, Write},
    io,
};

use ifc_bem_algorithms::geometry::{Basis, V2, V3};
use rayon::prelude::*;

/// The items whose records are in memory together.
const BATCH: usize = 1024;

/// `#id`, or `$`.
#[derive(Clone, Copy)]
pub struct Ref(pub Option<u64>);

/// What most of a file is made of, and is written without the machinery of formatting.
pub trait Plain: Copy {
    fn write(self, out: &mut impl Write) -> fmt::Result;
}

impl Plain for Ref {
    fn write(self, out: &mut impl Write) -> fmt::Result {
        let Some(id) = self.0 else { return out.write_char('$') };
        out.write_char('#')?;
        out.write_str(itoa::Buffer::new().format(id))
    }
}

impl Display for Ref {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f)
    }
}

/// `(a,b,c)`
pub struct List<'a, T>(pub &'a [T]);

impl<T: Display> Display for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('(')?;
        for (i, item) in self.0.iter().enumerate() {
            if i > 0 {
                f.write_char(',')?;
            }
            item.fmt(f)?;
        }
        f.write_char(')')
    }
}

/// A real with at most so many decimals.
#[derive(Clone, Copy)]
pub struct Real(pub f64, pub u32);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f)
    }
}

impl Plain for Real {
    fn write(self, f: &mut impl Write) -> fmt::Result {
        let scale = 10_u64.pow(self.1);
        let scaled = (self.0.abs() * scale as f64).round();
        if scaled >= 1e18 {
            return write!(f, "{:.1}", self.0);
        }
        let (mut buffer, digits) = (itoa::Buffer::new(), scaled as u64);
        if self.0 < 0.0 && digits > 0 {
            f.write_char('-')?;
        }
        f.write_str(buffer.format(digits / scale))?;
        f.write_char('.')?;
        match digits % scale {
            0 => Ok(()),
            fraction => f.write_str(buffer.format(fraction + scale)[1..].trim_end_matches('0')),
        }
    }
}

pub struct Records {
    /// The text so far, in the order to write it.
    chunks: Vec<String>,
    text: String,
    next: u64,
    /// Only count the records.
    dry: bool,
    line_end: &'static str,
    /// Metres in the file's unit of length.
    unit: f64,
    decimals: u32,
}

impl Records {
    pub fn new(next: u64, line_end: &'static str, unit: f64) -> Self {
        let decimals = (8.0 + unit.log10()).round().clamp(0.0, 12.0) as u32;
        Self { chunks: Vec::new(), text: String::new(), next, dry: false, line_end, unit, decimals }
    }

    pub fn finish(mut self) -> Vec<String> {
        self.chunks.push(self.text);
        self.chunks
    }

    /// Sets ids aside for records that others must name before they are written, and returns the first.
    pub fn reserve(&mut self, count: usize) -> u64 {
        self.next += count as u64;
        self.next - count as u64
    }

    pub fn put(&mut self, id: u64, record: fmt::Arguments) {
        if !self.dry {
            let _ = Ref(Some(id)).write(&mut self.text);
            self.text.push('=');
            let _ = self.text.write_fmt(record);
            self.text.extend([";", self.line_end]);
        }
    }

    /// A record whose one argument is a list.
    pub fn listing(&mut self, kind: &str, items: impl IntoIterator<Item = impl Plain>) -> Ref {
        let id = Ref(Some(self.reserve(1)));
        if !self.dry {
            let _ = id.write(&mut self.text);
            self.text.extend(["=", kind, "(("]);
            for (i, item) in items.into_iter().enumerate() {
                self.text.extend((i > 0).then_some(','));
                let _ = item.write(&mut self.text);
            }
            self.text.extend(["));", self.line_end]);
        }
        id
    }

    pub fn add(&mut self, record: fmt::Arguments) -> Ref {
        let id = self.reserve(1);
        self.put(id, record);
        Ref(Some(id))
    }

    /// Writes the records of each item on all threads, numbered as one thread would. A dry run counts them first.
    pub fn each<T: Sync, R: Send>(&mut self, items: &[T], write: impl Fn(&mut Self, &T) -> R + Sync) -> Vec<R> {
        let (line_end, unit) = (self.line_end, self.unit);
        let run = |next: u64, dry: bool, batch: &[T]| {
            let mut records = Self { dry, ..Self::new(next, line_end, unit) };
            let results: Vec<R> = batch.iter().map(|item| write(&mut records, item)).collect();
            (records, results)
        };
        let counts: Vec<u64> = items.par_chunks(16).map(|batch| run(0, true, batch).0.next).collect();
        let firsts: Vec<u64> = counts.into_iter().map(|count| self.reserve(count as usize)).collect();
        let written: Vec<(Self, Vec<R>)> =
            items.par_chunks(16).zip(firsts).map(|(batch, first)| run(first, false, batch)).collect();
        self.chunks.push(std::mem::take(&mut self.text));
        let keep = |(records, results): (Self, Vec<R>)| {
            self.chunks.push(records.text);
            results
        };
        written.into_iter().flat_map(keep).collect()
    }

    /// Writes what `before` does, the records so far, and those of each item. While one batch is written, the next is
    /// made.
    pub fn stream<T: Sync>(
        &mut self,
        items: &[T],
        (before, out): (impl FnOnce(&mut dyn io::Write) -> io::Result<()>, &mut dyn io::Write),
        write: impl Fn(&mut Self, &T) + Sync,
    ) -> io::Result<()> {
        let mut before = Some(before);
        for batch in items.chunks(BATCH).chain([&[][..]]) {
            self.chunks.push(std::mem::take(&mut self.text));
            let ready = std::mem::take(&mut self.chunks);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| _ = self.each(batch, &write));
                before.take().map_or(Ok(()), |before| before(out))?;
                ready.iter().try_for_each(|chunk| out.write_all(chunk.as_bytes()))
            })?;
        }
        Ok(())
    }

    /// A length given in metres.
    pub fn length(&self, metres: f64) -> Real {
        Real(metres / self.unit, self.decimals)
    }

    pub fn point(&mut self, point: V3) -> Ref {
        self.listing("IFCCARTESIANPOINT", [point.x, point.y, point.z].map(|x| self.length(x)))
    }

    pub fn direction(&mut self, direction: V3) -> Ref {
        self.listing("IFCDIRECTION", [direction.x, direction.y, direction.z].map(|x| Real(x, 14)))
    }

    /// With both axes, which some consumers need.
    pub fn position(&mut self, basis: &Basis) -> Ref {
        let (origin, z, x) = (self.point(basis.origin), self.direction(basis.normal), self.direction(basis.u));
        self.add(format_args!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"))
    }

    pub fn polyline(&mut self, points: &[V2], closed: bool) -> Ref {
        let first = self.next;
        for point in points {
            self.listing("IFCCARTESIANPOINT", [self.length(point.x), self.length(point.y)]);
        }
        let ids = (first..self.next).chain((closed && !points.is_empty()).then_some(first));
        self.listing("IFCPOLYLINE", ids.map(|id| Ref(Some(id))))
    }
}
