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
    let digits: [u8; 22] = std::array::from_fn(|i| DIGITS[(uuid >> (6 * (21 - i)) & 63) as usize]);
    String::from_utf8_lossy(&digits).into_owned()
}

/// A figure for a GlobalId to derive from. The odd term keeps round values away from where rounding would tip them.
pub fn whole_steps(steps: f64) -> i64 {
    (steps + 0.123).floor() as i64
}

/// Whether a GlobalId has the version that all derived ones have.
pub fn may_be_derived(global_id: &[u8]) -> bool {
    let digit = |place: usize| DIGITS.iter().position(|digit| Some(digit) == global_id.get(21 - place));
    digit(13).zip(digit(12)).is_some_and(|(high, low)| (high << 6 | low) >> 4 & 0xF == 0x8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derived_ids_are_told_from_those_of_random_uuids() {
        assert!((0..1000).all(|i| may_be_derived(derive("owner", i).as_bytes())));
        // 00000000-0000-4000-8000-000000000000
        assert!(!may_be_derived(b"0000000010080000000000"));
    }
}
