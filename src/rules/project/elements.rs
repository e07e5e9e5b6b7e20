//! The rules `[[elements]]`. They come after all the evidence, and overrule it.

use ifc_bem_algorithms::{
    building::{Class, Role},
    facet::Fineness,
    ids::ProductId,
};
use rustc_hash::FxHashSet;

use super::{Key, all_small, distinct, holds, holds_id, idle, storey_names};
use crate::{
    Finding,
    ifc::{
        limits,
        read::{Item, ShapedDesign, base},
        step::File,
    },
    input::project::{
        ProjectFile,
        mending::{Treatment, WhichElements},
    },
    rules::call::{self, Call},
};

/// What a rule can say of an element.
struct Described<'a> {
    classes: [String; 2],
    type_name: Option<&'a str>,
    materials: Vec<&'a str>,
    storey: Option<&'a str>,
}

struct Recaster<'a> {
    design: &'a mut ShapedDesign,
    file: &'a File,
    fineness: Fineness,
}

/// Returns a warning for each rule that matches nothing, and for each body that cannot be read.
pub fn apply(design: &mut ShapedDesign, file: &File, fineness: Fineness, project: &ProjectFile) -> Vec<Finding> {
    let mut warnings = Vec::new();
    for placed in &project.elements {
        let which = &placed.rule.r#where;
        let matching: Vec<ProductId> = elements(design).filter(|&product| matches(design, product, which)).collect();
        if matching.is_empty() {
            warnings.push(unmatched(design, project, placed.line, which));
        }
        let treatment = placed.rule.treat_as;
        let mut recaster = Recaster { design, file, fineness };
        for member in recaster.with_parts(&matching) {
            warnings.extend(recaster.recast(member, treatment));
        }
        let overruled: FxHashSet<ProductId> = matching.iter().copied().collect();
        design.decisions.retain(|(product, _)| !overruled.contains(product));
        for product in matching {
            call::record(design, "element", product, Call::new(reason(treatment), project.place(placed.line)));
        }
    }
    warnings
}

fn reason(treatment: Treatment) -> &'static str {
    match treatment {
        Treatment::Wall => "is a wall by the project file",
        Treatment::Slab => "is a slab by the project file",
        Treatment::Roof => "is a roof by the project file",
        Treatment::Glass => "is glass by the project file",
        Treatment::Window => "is a window by the project file",
        Treatment::Door => "is a door by the project file",
        Treatment::Shade => "is a shade by the project file",
        Treatment::Ignored => "is ignored by the project file",
    }
}

fn elements(design: &ShapedDesign) -> impl Iterator<Item = ProductId> {
    design
        .items
        .indices()
        .filter(|&product| !matches!(design.products[product].role, Role::Space | Role::Opening { .. }))
}

/// A product, and the wholes that it is a part of.
fn lineage(design: &ShapedDesign, product: ProductId) -> impl Iterator<Item = ProductId> {
    let whole = |&part: &ProductId| design.by_id.get(&design.items[part].parent?).copied();
    std::iter::successors(Some(product), whole).take(limits::NESTING).take_while(move |&own| {
        design.products[own].role != Role::Space && design.items[own].kind != "IFCSITE" || own == product
    })
}

fn describe(design: &ShapedDesign, product: ProductId) -> Described<'_> {
    let item = &design.items[product];
    let holders: Vec<u64> = lineage(design, product).filter_map(|own| design.items[own].parent).collect();
    let storey = design.project.storeys.iter().find(|storey| holders.contains(&storey.item.id));
    let plies = design.materials.of(item.id).into_iter().flat_map(|makeup| &makeup.plies);
    Described {
        classes: [item.class(), Item { kind: base(&item.kind).into(), ..item.clone() }.class()],
        type_name: design.materials.type_name(item),
        materials: plies.map(|ply| ply.name.as_str()).collect(),
        storey: storey.and_then(|storey| storey.item.name.as_deref()),
    }
}

fn matches(design: &ShapedDesign, product: ProductId, which: &WhichElements) -> bool {
    let item = &design.items[product];
    if !holds_id(&which.global_id, Some(&item.global_id)) || !holds(&which.name, &all_small(item.name.as_deref())) {
        return false;
    }
    let own = describe(design, product);
    holds(&which.class, &all_small(own.classes.iter().map(String::as_str)))
        && holds(&which.r#type, &all_small(own.type_name))
        && holds(&which.material, &all_small(own.materials))
        && holds(&which.storey, &all_small(own.storey))
}

fn unmatched(design: &ShapedDesign, project: &ProjectFile, line: usize, which: &WhichElements) -> Finding {
    let all: Vec<Described> = elements(design).map(|product| describe(design, product)).collect();
    let classes = distinct(all.iter().flat_map(|own| own.classes.clone()));
    let types = distinct(all.iter().filter_map(|own| own.type_name));
    let names = distinct(elements(design).filter_map(|product| design.items[product].name.clone()));
    let materials = distinct(all.iter().flat_map(|own| own.materials.iter().copied()));
    let keys = [
        Key { name: "class", patterns: &which.class, known: &classes },
        Key { name: "type", patterns: &which.r#type, known: &types },
        Key { name: "name", patterns: &which.name, known: &names },
        Key { name: "material", patterns: &which.material, known: &materials },
        Key { name: "storey", patterns: &which.storey, known: &storey_names(design) },
    ];
    idle(project, line, "element", &keys)
}

/// A product that a rule concerns, and the outermost of its wholes that the rule matches.
#[derive(Clone, Copy)]
struct Member {
    product: ProductId,
    whole: ProductId,
}

impl Recaster<'_> {
    fn with_parts(&self, matching: &[ProductId]) -> Vec<Member> {
        let matching: FxHashSet<ProductId> = matching.iter().copied().collect();
        let member = |product: ProductId| {
            Some(Member { product, whole: lineage(self.design, product).filter(|own| matching.contains(own)).last()? })
        };
        elements(self.design).filter_map(member).collect()
    }

    fn fills_opening(&self, product: ProductId) -> bool {
        self.design
            .products
            .iter()
            .any(|own| matches!(own.role, Role::Opening { filler, .. } if filler == Some(product)))
    }

    fn recast(&mut self, member: Member, treatment: Treatment) -> Option<Finding> {
        let Member { product, whole } = member;
        let was = self.design.products[product].role;
        // The opening stands for a door or a window, and for its sashes.
        let is_filler = was == Role::Named && self.fills_opening(whole);
        let is_sheet = matches!(was, Role::Infill { .. });
        let fabric = |class: Class| Role::Fabric { class, container: whole };
        let role = match treatment {
            Treatment::Ignored => Role::Named,
            Treatment::Shade => Role::Obstacle { is_building: false },
            _ if is_filler => was,
            Treatment::Wall | Treatment::Slab | Treatment::Roof | Treatment::Glass if is_sheet => was,
            Treatment::Wall => fabric(Class::Wall),
            Treatment::Slab => fabric(Class::Slab),
            Treatment::Roof => fabric(Class::Roof),
            Treatment::Glass => fabric(Class::CurtainWall),
            Treatment::Window | Treatment::Door => {
                let is_door = treatment == Treatment::Door;
                match was {
                    Role::Infill { class, container, .. } if container != whole => {
                        Role::Infill { class, container, is_door }
                    }
                    _ => Role::Infill {
                        class: if is_door { Class::Door } else { Class::Window },
                        container: whole,
                        is_door,
                    },
                }
            }
        };
        let is_opaque = matches!(treatment, Treatment::Wall | Treatment::Slab | Treatment::Roof);
        let item = &mut self.design.items[product];
        item.is_excluded = treatment == Treatment::Ignored;
        item.is_door_by_rule = Some(treatment == Treatment::Door);
        let traits = self.design.traits.entry(item.id).or_default();
        if treatment != Treatment::Door {
            traits.glazed_share = Some(if is_opaque { 0.0 } else { 1.0 });
        }
        if matches!(treatment, Treatment::Ignored | Treatment::Shade) {
            self.take_out(product);
        }
        self.design.products[product].role = role;
        if role == Role::Named {
            self.design.products[product].shapes.clear();
        } else if was == Role::Named {
            return self.design.read_shapes(self.file, self.fineness, product);
        }
        None
    }

    /// Its openings go with it, and that which it filled stays empty.
    fn take_out(&mut self, product: ProductId) {
        for own in &mut self.design.products {
            match own.role {
                Role::Opening { host, .. } if host == product => {
                    own.role = Role::Named;
                    own.shapes.clear();
                }
                Role::Opening { host, filler } if filler == Some(product) => {
                    own.role = Role::Opening { host, filler: None }
                }
                _ => {}
            }
        }
    }
}
