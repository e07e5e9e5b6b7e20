//! Reads the name of a material as a phrase: the head noun decides, a qualifier only shades it, and a negation counts.

use std::ops::Range;

use super::{LINKS, Link, MATERIALS, Placed, Substance, padded};

/// The part that a substance plays in a name.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Head,
    Qualifier,
    Denied,
}

/// What a name may mean, the likeliest first.
pub fn substances(name: &str) -> Vec<Substance> {
    let text = padded(name);
    let nouns = MATERIALS.place(&text);
    let phrase = Phrase { text: &text, nouns: &nouns, links: &LINKS.place(&text) };
    let playing = |part: Part| {
        let own = nouns.iter().filter(|noun| phrase.part_of(&noun.letters) == part);
        let mut substances: Vec<Substance> = own.map(|noun| noun.found.meaning).collect();
        substances.sort_unstable();
        substances
    };
    let heads = playing(Part::Head);
    let qualifiers = playing(Part::Qualifier);
    let mut readings = [&heads[..], &qualifiers].concat();
    match heads.first() {
        Some(Substance::Insulation) if readings.contains(&Substance::Studs) => readings[0] = Substance::PartInsulation,
        Some(&head) => readings[0] = qualifiers.iter().fold(head, |head, &qualifier| shaded(head, qualifier)),
        None => {}
    }
    readings
}

/// A name that [`substances`] reads as this one.
pub fn name_of(substance: Substance) -> String {
    match substance {
        Substance::PartInsulation => format!("{} {}", name_of(Substance::Insulation), name_of(Substance::Studs)),
        _ => MATERIALS.a_word_for(substance).into(),
    }
}

fn shaded(head: Substance, qualifier: Substance) -> Substance {
    use Substance::*;
    match (head, qualifier) {
        (Masonry | Concrete, Insulation) => LightConcrete,
        (Studs | Wood | Plaster | Stone | Glass, Insulation) => PartInsulation,
        (Metal, Insulation) => Sandwich,
        (Air, Insulation) => Insulation,
        // The stone of "Kalksandstein" is masonry.
        (Stone | Concrete, LightConcrete | Masonry) => qualifier,
        (Wood | Metal, Studs) => Studs,
        _ => head,
    }
}

struct Phrase<'a> {
    text: &'a str,
    nouns: &'a [Placed<Substance>],
    links: &'a [Placed<Link>],
}

impl Phrase<'_> {
    fn part_of(&self, noun: &Range<usize>) -> Part {
        let mut part = if self.is_early_in_compound(noun) { Part::Qualifier } else { Part::Head };
        for Placed { found, letters: link } in self.links {
            let is_before = link.end <= noun.start;
            match found.meaning {
                Link::Without if is_before && !self.has_other_noun_between(link, noun) => return Part::Denied,
                Link::Not if is_before && self.spaces_between(link, noun) <= 1 => return Part::Denied,
                Link::Without | Link::With if is_before => part = Part::Qualifier,
                Link::Treated if link.start <= noun.start && noun.end <= link.end => part = Part::Qualifier,
                _ => {}
            }
        }
        part
    }

    /// The head of a compound is its last noun.
    fn is_early_in_compound(&self, noun: &Range<usize>) -> bool {
        let mut others = self.nouns.iter().map(|other| &other.letters);
        others.any(|other| other.start >= noun.end && self.spaces_between(noun, other) == 0)
    }

    /// The first parts of a compound are no other noun, but in a script that writes the whole name as one.
    fn has_other_noun_between(&self, link: &Range<usize>, noun: &Range<usize>) -> bool {
        let mut others = self.nouns.iter().map(|other| &other.letters);
        others.any(|other| {
            let is_apart = self.spaces_between(other, noun) > 0 || other.start == link.end;
            other.start >= link.end && other.end <= noun.start && is_apart
        })
    }

    fn spaces_between(&self, first: &Range<usize>, second: &Range<usize>) -> usize {
        self.text.get(first.end..second.start).map_or(0, |between| between.matches(' ').count())
    }
}

#[cfg(test)]
mod tests {
    use super::{Substance::*, *};

    #[track_caller]
    fn all_mean(meaning: Option<Substance>, names: &str) {
        for name in names.split('|') {
            assert_eq!(substances(name).first().copied(), meaning, "{name}");
        }
    }

    #[test]
    fn the_head_noun_decides() {
        all_mean(
            Some(Concrete),
            "Ortbeton - bewehrt Verputzt|Stahlbeton, beidseitig verputzt|Plastered concrete|Concrete with plaster|\
            Béton enduit|Hormigón enlucido|Calcestruzzo intonacato|Beton, gepleisterd|Бетон оштукатуренный|\
            Beton mit Gipsputz|Glass fibre reinforced concrete|Glasfaserbeton|Non-structural concrete|钢筋混凝土",
        );
        all_mean(Some(Plaster), "Gipsputz auf Beton|Plaster on brick|Ziegelputz|Verputzt|Gipskartonplatten|Enduit");
        all_mean(Some(Masonry), "Kalksandstein|Ziegelstein|Mauerwerk - Ziegel, verputzt|Concrete block|混凝土砌块");
        all_mean(Some(Insulation), "Dämmplatten|Steinwolle|Insulated panel|Insulation for concrete walls|Betondämmung");
        all_mean(Some(Glass), "Insulated glass|Glas - Isolierverglasung klar|Verre isolant");
    }

    #[test]
    fn a_negation_counts() {
        all_mean(
            Some(Masonry),
            "Mauerwerk - ohne Dämmeigenschaften|Brick without thermal insulation|Brique sans isolant|\
            Ladrillo sin aislamiento|Baksteen zonder isolatie|Кирпич без утеплителя|Ohne Holzfaserdämmung: Ziegel|\
            Ziegel, nicht gedämmt|Non-insulating block|Nicht tragendes Mauerwerk|Tegl, uisolert|无保温砖墙",
        );
        all_mean(None, "No insulation|Ohne Putz|Dämmstofffrei");
    }

    #[test]
    fn a_qualifier_shades() {
        all_mean(Some(LightConcrete), "Wärmedämmziegel|Mauerwerk - mit Dämmeigenschaften|Insulated concrete");
        all_mean(Some(PartInsulation), "Timber studs with mineral wool|Mineralull Bind.verk 48x148|Dämmputz");
        all_mean(Some(Sandwich), "Insulated metal panel");
    }
}
