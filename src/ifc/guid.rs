//! GlobalIds that derive from content, so that the same input gives the same file.

use std::fmt::Write;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// The GlobalId of the thing that `key` describes, among those that belong to `owner`.
pub fn derive(owner: &str, key: impl std::fmt::Display) -> String {
    let mut text = String::with_capacity(128);
    let _ = write!(text, "{owner}/{key}");
    let hash = twox_hash::XxHash3_128::oneshot(text.as_bytes());
    // The version and variant bits of a custom UUID (RFC 9562).
    let uuid = hash & !(0xF << 76 | 0x3 << 62) | 0x8 << 76 | 0x2 << 62;
    (0..22).rev().map(|place| char::from(DIGITS[(uuid >> (6 * place) & 63) as usize])).collect()
}

/// A figure for a GlobalId to derive from. The odd term keeps round values away from where rounding would tip them.
pub fn whole_steps(steps: f64) -> i64 {
    (steps + 0.123).floor() as i64
}
