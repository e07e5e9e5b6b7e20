//! The words that the engine knows in names, and the one matcher that finds them. `words.toml` holds them all.

mod material_names;
mod meanings;

use std::{collections::BTreeMap, ops::Range, sync::LazyLock};

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use serde::{Deserialize, de::IntoDeserializer};
use unicode_normalization::UnicodeNormalization;

pub use material_names::{name_of, substances};
use meanings::Link;
pub use meanings::{ProductWord, PropertyWord, RoomWord, StatusWord, Substance};

static MATERIALS: LazyLock<Matcher<Substance>> = LazyLock::new(|| Matcher::new("material"));
static LINKS: LazyLock<Matcher<Link>> = LazyLock::new(|| Matcher::new("link"));
pub static ROOMS: LazyLock<Matcher<RoomWord>> = LazyLock::new(|| Matcher::new("room"));
pub static PRODUCTS: LazyLock<Matcher<ProductWord>> = LazyLock::new(|| Matcher::new("product"));
pub static PROPERTIES: LazyLock<Matcher<PropertyWord>> = LazyLock::new(|| Matcher::new("property"));
pub static STATUSES: LazyLock<Matcher<StatusWord>> = LazyLock::new(|| Matcher::new("status"));

/// By subject, meaning and language. A test holds the file to this form.
type Words = BTreeMap<String, BTreeMap<String, BTreeMap<String, String>>>;
static WORDS: LazyLock<Words> = LazyLock::new(|| toml::from_str(include_str!("words.toml")).unwrap_or_default());

/// No real name is longer, in characters.
const LONGEST_NAME: usize = 300;
/// From here on, Unicode has the scripts that put no spaces between words.
const FIRST_UNSPACED: char = '\u{2e80}';

pub struct Matcher<Meaning> {
    search: Option<AhoCorasick>,
    entries: Vec<Entry<Meaning>>,
}

struct Entry<Meaning> {
    word: &'static str,
    /// None if it only hides shorter words.
    meaning: Option<Meaning>,
}

/// A word of the vocabulary that a name has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found<Meaning> {
    pub meaning: Meaning,
    pub word: &'static str,
}

/// The same, with the place of its letters in the folded name.
struct Placed<Meaning> {
    found: Found<Meaning>,
    letters: Range<usize>,
}

impl<Meaning: Copy + Ord + Deserialize<'static>> Matcher<Meaning> {
    fn new(subject: &str) -> Self {
        let mut entries = Vec::new();
        let mut patterns = Vec::new();
        for (section, languages) in WORDS.get(subject).into_iter().flatten() {
            let key = IntoDeserializer::<serde::de::value::Error>::into_deserializer(section.as_str());
            let meaning = Meaning::deserialize(key).ok();
            for word in languages.values().flat_map(|list| list.split(',')).map(str::trim) {
                patterns.push(pattern(word));
                entries.push(Entry { word: word.trim_matches('*'), meaning });
            }
        }
        // This kind is the quickest to build, and names are short.
        let search =
            AhoCorasick::builder().kind(Some(AhoCorasickKind::NoncontiguousNFA)).prefilter(false).build(patterns);
        Self { search: search.ok(), entries }
    }

    /// What a name says, the meaning that counts most first.
    pub fn find(&self, name: &str) -> Vec<Found<Meaning>> {
        let mut found: Vec<_> = self.place(&padded(name)).into_iter().map(|placed| placed.found).collect();
        found.sort_by_key(|found| found.meaning);
        found
    }

    /// The words of a name that is [`padded`].
    fn place(&self, text: &str) -> Vec<Placed<Meaning>> {
        let mut matches: Vec<(Range<usize>, &Entry<Meaning>)> = Vec::new();
        for hit in self.search.iter().flat_map(|search| search.find_overlapping_iter(text)) {
            let spelled = &text[hit.range()];
            let letters =
                hit.start() + usize::from(spelled.starts_with(' '))..hit.end() - usize::from(spelled.ends_with(' '));
            matches.push((letters, &self.entries[hit.pattern()]));
        }
        let mut found = Vec::new();
        for (own, entry) in &matches {
            let hides =
                |other: &Range<usize>| other.start <= own.start && own.end <= other.end && other.len() > own.len();
            if let Some(meaning) = entry.meaning
                && !matches.iter().any(|(other, _)| hides(other))
            {
                found.push(Placed { found: Found { meaning, word: entry.word }, letters: own.clone() });
            }
        }
        found
    }

    /// That of a name which is one entry and nothing more.
    pub fn whole_meaning(&self, name: &str) -> Option<Meaning> {
        self.find(name).into_iter().find(|found| folded(found.word) == folded(name)).map(|found| found.meaning)
    }

    /// Any word that has a meaning.
    fn a_word_for(&self, meaning: Meaning) -> &'static str {
        let mut words = self.entries.iter().filter(|entry| entry.meaning == Some(meaning)).map(|entry| entry.word);
        words.find(|word| word.is_ascii()).unwrap_or_default()
    }

    /// The word by which one of some names has a meaning.
    pub fn word_for<'a>(&self, meaning: Meaning, names: impl IntoIterator<Item = &'a str>) -> Option<&'static str> {
        let mut found = names.into_iter().flat_map(|name| self.find(name));
        found.find(|found| found.meaning == meaning).map(|found| found.word)
    }
}

/// With a space at each end where a word must begin or end.
fn pattern(word: &str) -> String {
    let is_spaced = word.chars().all(|letter| letter < FIRST_UNSPACED);
    let edge = |is_open: bool| if is_spaced && !is_open { " " } else { "" };
    format!("{}{}{}", edge(word.starts_with('*')), folded(word), edge(word.ends_with('*')))
}

/// As names are searched: every word has a space at both ends.
fn padded(name: &str) -> String {
    format!(" {} ", folded(name))
}

/// Small letters without accents, and one space between words. A capital after a small letter begins a word.
fn folded(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    let mut previous = ' ';
    for letter in name.nfkd().take(LONGEST_NAME).filter(|letter| !('\u{300}'..='\u{36f}').contains(letter)) {
        let is_letter = letter.is_alphabetic() || matches!(letter, '\u{3099}' | '\u{309a}');
        let changes_script = (letter < FIRST_UNSPACED) != (previous < FIRST_UNSPACED);
        let begins_word = !is_letter || changes_script || letter.is_uppercase() && previous.is_lowercase();
        if begins_word && !text.is_empty() && !text.ends_with(' ') {
            text.push(' ');
        }
        if is_letter {
            for small in letter.to_lowercase() {
                match small {
                    'ß' => text.push_str("ss"),
                    'ı' => text.push('i'),
                    'ł' => text.push('l'),
                    'ø' => text.push('o'),
                    'ς' => text.push('σ'),
                    _ => text.push(small),
                }
            }
        }
        previous = letter;
    }
    text.truncate(text.trim_end().len());
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    impl<Meaning: Copy + Ord + Deserialize<'static>> Matcher<Meaning> {
        fn meaning(&self, name: &str) -> Option<Meaning> {
            self.find(name).first().map(|found| found.meaning)
        }
    }

    fn is_whole<Meaning>(matcher: &Matcher<Meaning>, subject: &str) -> bool {
        let hiding = WORDS[subject].get("nothing").into_iter().flat_map(BTreeMap::values);
        let hiding: usize = hiding.map(|list| list.split(',').count()).sum();
        matcher.entries.iter().filter(|entry| entry.meaning.is_none()).count() == hiding
            && matcher.entries.iter().all(|entry| !folded(entry.word).is_empty())
    }

    #[test]
    fn every_section_of_the_file_is_a_meaning_and_no_word_is_empty() {
        assert_eq!(WORDS.len(), 6);
        assert!(is_whole(&MATERIALS, "material") && is_whole(&ROOMS, "room") && is_whole(&PRODUCTS, "product"));
        assert!(is_whole(&PROPERTIES, "property") && is_whole(&STATUSES, "status") && is_whole(&LINKS, "link"));
    }

    #[test]
    fn insulation_is_known_in_many_languages() {
        let names = "Mineralull|Isolierung|Fiberglass|Lana mineral|Lã de rocha|Wełna mineralna|TAŞYÜNÜ|Утеплитель|岩棉板|\
            グラスウール24K|Holzwolledämmplatte|PUR-035|Kivivilla|Polistirene espanso|NonresRoofInsulation|Glass wool";
        for name in names.split('|') {
            assert_eq!(MATERIALS.meaning(name), Some(Substance::Insulation), "{name}");
        }
    }

    #[test]
    fn the_longest_word_counts_and_then_the_more_particular_meaning() {
        let cases = [
            ("Sandwich", Some(Substance::Sandwich)),
            ("Glas - Isolierverglasung", Some(Substance::Glass)),
            ("Stahlbeton C25/30", Some(Substance::Concrete)),
            ("Porenbeton", Some(Substance::LightConcrete)),
            ("Concrete block", Some(Substance::Masonry)),
            ("Hydroizolacja", Some(Substance::Membrane)),
            ("Air barrier", Some(Substance::Membrane)),
            ("Luftschicht", Some(Substance::Air)),
            ("Stair", None),
            ("General purpose", None),
            ("Uninsulated", None),
        ];
        for (name, meaning) in cases {
            assert_eq!(MATERIALS.meaning(name), meaning, "{name}");
        }
    }

    #[test]
    fn compounds_and_other_scripts_are_read() {
        assert_eq!(ROOMS.meaning("Installationsschacht"), Some(RoomWord::Void));
        assert_eq!(ROOMS.meaning("YANGIN MERDİVENİ"), Some(RoomWord::Corridor));
        assert_eq!(ROOMS.meaning("地下车库B1"), Some(RoomWord::Garage));
        assert_eq!(PRODUCTS.meaning("Geländer"), None);
    }
}
