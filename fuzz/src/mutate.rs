//! Changes that leave a file valid STEP, and so reach the geometry behind the scanner.

use std::ops::Range;

use fastrand::Rng;

const EXTREMES: [f64; 12] = [0.0, 1.0, -1.0, 1e-9, 2e-5, 0.001, 0.0105, 360.0, 9e4, 9e7, 1e300, 1e-300];
const NUDGES: [f64; 7] = [1e-8, 2e-5, 2e-4, 0.005, 0.05, 0.3, 2.0];
const CLASSES: [&str; 12] = [
    "IFCWALL",
    "IFCSLAB",
    "IFCROOF",
    "IFCCOLUMN",
    "IFCCOVERING",
    "IFCCURTAINWALL",
    "IFCPLATE",
    "IFCWINDOW",
    "IFCDOOR",
    "IFCSPACE",
    "IFCSITE",
    "IFCOPENINGELEMENT",
];

/// Changes a few numbers, references, classes or records in place, and returns the new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let (mut text, mut rng) = (data[..size].to_vec(), Rng::with_seed(seed.into()));
    for _ in 0..rng.usize(1..4) {
        if let Some((span, new)) = change(&text, &mut rng) {
            text.splice(span, new);
        }
    }
    if text.len() > max_size.min(data.len()) {
        return size;
    }
    data[..text.len()].copy_from_slice(&text);
    text.len()
}

fn change(text: &[u8], rng: &mut Rng) -> Option<(Range<usize>, Vec<u8>)> {
    let is_argument = |at: usize| matches!(text[at - 1], b'(' | b',');
    let pick = |rng: &mut Rng, begins: &dyn Fn(usize) -> bool, ends: &[u8]| {
        let start = rng.choice((1..text.len()).filter(|&at| begins(at)).collect::<Vec<_>>())?;
        Some(start..start + text[start..].iter().position(|byte| ends.contains(byte))?)
    };
    let reference = |rng: &mut Rng| pick(rng, &|at| is_argument(at) && text[at] == b'#', b",)");
    let record = |rng: &mut Rng| pick(rng, &|at| text[at - 1] == b'=', b";");
    Some(match rng.u8(..16) {
        0 => (reference(rng)?, text[reference(rng)?].to_vec()),
        1 => (reference(rng)?, b"$".to_vec()),
        2 => (record(rng)?, text[record(rng)?].to_vec()),
        3 => {
            let is_product = |at: usize| CLASSES.iter().any(|class| text[at..].starts_with(class.as_bytes()));
            (pick(rng, &|at| text[at - 1] == b'=' && is_product(at), b"(")?, rng.choice(CLASSES)?.into())
        }
        4 => {
            let span = pick(rng, &|at| text[at..].starts_with(b".T.") || text[at..].starts_with(b".F."), b",)")?;
            (span, rng.choice([".T.", ".F."])?.into())
        }
        // Records of one kind tend to lie a few ids apart.
        5 | 6 => {
            let span = reference(rng)?;
            let id: u64 = str::from_utf8(&text[span.start + 1..span.end]).ok()?.parse().ok()?;
            (span, format!("#{}", id.saturating_add_signed(rng.i64(-12..=12))).into())
        }
        _ => {
            let span = pick(rng, &|at| is_argument(at) && matches!(text[at], b'-' | b'0'..=b'9'), b",)")?;
            let old: f64 = str::from_utf8(&text[span.clone()]).ok()?.parse().ok()?;
            let new = match rng.u8(..6) {
                0 => rng.choice(EXTREMES)?,
                1 => old * rng.choice([-1.0, 0.5, 2.0, 1e3, 1e-3])?,
                _ => old + rng.choice(NUDGES)? * rng.choice([-1.0, 1.0])?,
            };
            (span, format!("{new:?}").into())
        }
    })
}
