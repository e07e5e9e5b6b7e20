//! The patterns by which users name things, and help when one names nothing.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::text::quoted;

/// The names that are offered in place of a mistyped one.
const OFFERED: usize = 3;

/// Whether a text matches a pattern in which `*` is any text, in any case.
pub fn matches(pattern: &str, text: &str) -> bool {
    matches_small(&small(pattern), &small(text))
}

/// A pattern or a text as it is compared: in small letters, each with its accent, and with one space between its words.
pub fn small(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    let text = words.join(" ");
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.nfc().collect::<String>().to_lowercase() }
}

/// The same for a pattern and a text that are [`small`] already.
pub fn matches_small(pattern: &str, text: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(mut rest) = text.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let last = parts.next_back();
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else { return false };
        rest = after;
    }
    last.map_or(rest.is_empty(), |last| rest.ends_with(last))
}

/// The end of a message, such as `; the nearest are "Office", "Office 2"`.
pub fn nearest(wanted: &str, names: impl IntoIterator<Item = String>) -> String {
    let wanted = small(wanted).replace('*', "");
    let names: BTreeSet<String> = names.into_iter().collect();
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|name| (strsim::jaro_winkler(&wanted, &small(name)) * -1e6) as i64);
    let offered: Vec<String> = names.iter().take(OFFERED).map(|name| quoted(name)).collect();
    match offered.len() {
        0 => String::new(),
        1 => format!("; the nearest is {}", offered[0]),
        _ => format!("; the nearest are {}", offered.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_is_any_text_and_the_rest_is_the_whole_name() {
        assert!(matches("gar*", "Garage") && matches("*1*b", "21 ab") && matches("*", ""));
        assert!(!matches("gar", "Garage") && !matches("a*a", "a"));
        assert!(matches("Bu\u{308}ro", "BÜRO"));
    }

    #[test]
    fn the_likest_name_is_offered_first() {
        let names = ["Hall", "Office", "Bath", "Attic"].map(String::from);
        assert!(nearest("Ofice", names).starts_with("; the nearest are \"Office\", "));
    }
}
