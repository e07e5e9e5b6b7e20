//! Warnings of what a file says of the envelope's elements and cannot be so.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::ProductId;

use crate::{Finding, FindingKind, ifc::read::Design, input::text::quoted};

/// Layers fit their body if the two differ by less than this share, or by less than a finish is thick.
const SAME_THICKNESS: f64 = 0.1;
const FINISH: f64 = 0.02;
/// An element with fewer square metres in the envelope only ends there.
const LEAST_AREA: f64 = 3.0;

#[derive(Clone)]
pub enum Misfit {
    Conductivity { material: String, given: f64 },
    UValue { given: f64 },
    Thickness { layers: f64, body: f64 },
}

/// The misfits of each type of element. Each counts by the area that has it.
#[derive(Default)]
pub struct Misfits<'a> {
    areas: BTreeMap<&'a str, f64>,
    found: BTreeMap<(&'a str, usize), Sum<'a>>,
}

struct Sum<'a> {
    area: f64,
    /// The case with the most area.
    largest: f64,
    product: ProductId,
    misfit: &'a Misfit,
}

/// An element of a stack.
pub struct Checked {
    pub product: ProductId,
    pub type_name: String,
    pub misfits: Vec<Misfit>,
}

impl Misfit {
    pub fn of_thickness(layers: f64, body: f64) -> Option<Self> {
        ((layers - body).abs() > FINISH.max(SAME_THICKNESS * layers)).then_some(Self::Thickness { layers, body })
    }

    fn number(&self) -> usize {
        match self {
            Self::Conductivity { .. } => 0,
            Self::UValue { .. } => 1,
            Self::Thickness { .. } => 2,
        }
    }

    /// At one product of a type.
    pub fn about(&self, design: &Design, type_name: &str, product: ProductId) -> Finding {
        let item = &design.items[product];
        self.finding(type_name).about([&item.global_id]).at(item.placement.origin + design.origin)
    }

    fn finding(&self, type_name: &str) -> Finding {
        let name = quoted(type_name);
        match self {
            Self::Conductivity { material, given } => Finding::warning(
                FindingKind::ImplausibleValue,
                format!("{} in {name} cannot conduct {given:.3} W/(m K); a usual value is assumed", quoted(material)),
                "give its conductivity in the table that `engine materials` writes",
            ),
            Self::UValue { given } => Finding::warning(
                FindingKind::ImplausibleValue,
                format!("the U-value {given:.2} of {name} does not fit what it is made of, and is not used"),
                "give its U-value in the project file",
            ),
            Self::Thickness { layers, body } => Finding::warning(
                FindingKind::LayerThickness,
                format!(
                    "the layers of {name} are {:.0} mm thick and its body {:.0} mm; they are scaled to the body",
                    layers * 1e3,
                    body * 1e3
                ),
                "none, if the body is right; else give its U-value in the project file",
            ),
        }
    }
}

impl<'a> Misfits<'a> {
    pub fn add(&mut self, checked: &'a Checked, area: f64) {
        let Checked { product, type_name, misfits } = checked;
        *self.areas.entry(type_name).or_default() += area;
        for misfit in misfits {
            let first = Sum { area: 0.0, largest: 0.0, product: *product, misfit };
            let sum = self.found.entry((type_name, misfit.number())).or_insert(first);
            sum.area += area;
            if area > sum.largest {
                *sum = Sum { area: sum.area, largest: area, product: *product, misfit };
            }
        }
    }

    /// Heat also crosses an element at its end or where others overlap it, so a misfit must hold for most of a type.
    pub fn findings(&self, design: &Design) -> Vec<Finding> {
        let common = self.found.iter().filter(|((name, _), sum)| sum.area > LEAST_AREA.max(self.areas[name] / 2.0));
        common.map(|((name, _), sum)| sum.misfit.about(design, name, sum.product).sized(sum.area, "m2")).collect()
    }
}
