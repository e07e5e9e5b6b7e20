//! The steps from the products to a building.

use rayon::prelude::*;

use super::{
    BodyOf, Building, Class, Drawn, Element, Form, Land, Obstacle, Opening, Product, Role,
    extraction::{Extracted, Infill, extract, extract_all},
    fitting, framing,
    openings::{self, Loose},
    plug, section,
    sheet::{self, Doorway},
};
use crate::{
    geometry::{Convex, OverBudget, Repairs, Shell, Solid, V3, max_by},
    ids::{CollectIndexed, IndexSlice, ProductId},
};

/// What waits until the fabric and its openings are settled.
#[derive(Default)]
struct Pending {
    infill: Vec<InfillPart>,
    loose: Vec<Loose>,
    spandrels: Vec<Spandrel>,
    spaces: Vec<SpaceSolids>,
}

/// The surfaces of one pane, mullion, door or window.
struct InfillPart {
    container: ProductId,
    class: Class,
    solids: Vec<Solid>,
}

/// An opaque panel, which takes its part of its container's sheet.
struct Spandrel {
    product: ProductId,
    container: ProductId,
    normal: V3,
    outline: Vec<Convex>,
}

struct SpaceSolids {
    product: ProductId,
    solids: Vec<Solid>,
}

impl Building {
    /// Identification and boundary surface extraction: stages 1 and 2 of CBIP.
    /// `spandrels` are the opaque panels of curtain walls, ascending.
    pub fn new(products: &IndexSlice<ProductId, [Product]>, spandrels: &[ProductId], body_of: BodyOf) -> Self {
        let mut building = Self::default();
        let mut pending = Pending::default();
        for (product, extracted) in extract_all(products, spandrels).into_iter_enumerated() {
            building.add(product, products[product].role, extracted, &mut pending);
        }
        building.elements.par_iter_mut().for_each(section::box_in);
        plug::plug_openings(&mut building, products);

        // A curtain wall's doors have no host until there is its sheet.
        let doors: Vec<Opening> = building.openings.extract_if(.., |own| own.filler == Some(own.product)).collect();
        openings::settle(&mut building, body_of);
        fitting::carry_on(&mut building, body_of);
        building.free_strays(body_of, &mut pending);
        let mut placed = openings::place(&mut building, pending.loose);
        placed.sort_unstable();
        building.openings.extend(doors);

        pending.infill.retain(|part| placed.binary_search(&part.container).is_err());
        building.add_sheets(pending.infill);
        for spandrel in &pending.spandrels {
            building.add_spandrel(spandrel);
        }
        building.elements.extend(framing::bays(&building.elements, &building.openings));
        building.spaces = pending.spaces.into_par_iter().filter_map(drawn).collect_indexed();

        debug_assert!(building.repairs.is_sorted_by_key(|&(product, _)| product));
        debug_assert!(building.spaces.raw.is_sorted_by_key(|space| space.product));
        building
    }

    fn add(&mut self, product: ProductId, role: Role, extracted: Extracted, pending: &mut Pending) {
        let Extracted { solids, fault, repairs, doorway } = extracted;
        if let Some(fault) = fault {
            self.faults.insert(product, fault);
        }
        if repairs != Repairs::default() {
            self.repairs.push((product, repairs));
        }
        if solids.is_empty() {
            return;
        }
        match role {
            Role::Fabric { class, container } => {
                self.elements.push(Element { product, container, class, form: Form::Solid, cells: cells(solids) });
            }
            Role::Infill { class, container, .. } => {
                match (Infill::of(product, role), doorway.map(|boxed| *boxed)) {
                    (Some(Infill::Door), doorway) => {
                        let cells = doorway.map_or(Vec::new(), |doorway| doorway.cells);
                        self.openings.push(Opening {
                            product,
                            host: container,
                            filler: Some(product),
                            cells,
                            mouth: None,
                        });
                    }
                    (Some(Infill::Loose), Some(Doorway { mouth, cells })) => {
                        pending.loose.push(Loose { product, mouth, cells, may_cover: class == Class::CurtainWall })
                    }
                    (_, Some(doorway)) => pending.spandrels.push(Spandrel {
                        product,
                        container,
                        normal: doorway.mouth.normal,
                        outline: doorway.cells,
                    }),
                    (_, None) => {}
                }
                pending.infill.push(InfillPart { container, class, solids });
            }
            Role::Opening { host, filler } => {
                self.openings.push(Opening { product, host, filler, cells: cells(solids), mouth: None });
            }
            Role::Divider => self.dividers.extend(cells(solids)),
            Role::Obstacle { is_building } => {
                self.obstacles.extend(solids.into_iter().map(|solid| Obstacle { product, is_building, solid }));
            }
            Role::Space => pending.spaces.push(SpaceSolids { product, solids }),
            Role::Site => {
                self.lands
                    .push(Land { product, polygons: solids.into_iter().flat_map(|solid| solid.polygons).collect() });
            }
            Role::Named => {}
        }
    }

    /// A door or window whose opening misses its wall stands where its body does.
    fn free_strays(&mut self, body_of: BodyOf, pending: &mut Pending) {
        let mut freed = Vec::new();
        for product in openings::astray(self) {
            let body = body_of(product);
            let solids = extract(&body).solids;
            if let Some(doorway) = sheet::doorway(&solids) {
                let extracted = Extracted { solids, doorway: Some(Box::new(doorway)), ..Extracted::default() };
                self.add(product, body.role, extracted, pending);
                freed.push(product);
            }
        }
        self.openings.retain(|opening| opening.filler.is_none_or(|filler| freed.binary_search(&filler).is_err()));
    }

    /// One element for the infill of each container.
    fn add_sheets(&mut self, mut infill: Vec<InfillPart>) {
        infill.sort_by_key(|part| part.container);
        let sheet = |parts: &[InfillPart]| {
            let InfillPart { container, class, .. } = parts[0];
            let solids: Vec<&[Solid]> = parts.iter().map(|part| &part.solids[..]).collect();
            let cells = sheet::sheets(&solids).map_err(|_| container)?;
            Ok(Element { product: container, container, class, form: Form::Sheet, cells })
        };
        let sheets: Vec<Result<Element, ProductId>> =
            infill.par_chunk_by(|a, b| a.container == b.container).map(sheet).collect();
        for sheet in sheets {
            match sheet {
                Ok(element) => self.elements.raw.push(element),
                Err(container) => _ = self.faults.insert(container, OverBudget.into()),
            }
        }
    }

    fn add_spandrel(&mut self, spandrel: &Spandrel) {
        let is_its_sheet =
            |element: &&mut Element| element.form == Form::Sheet && element.container == spandrel.container;
        let Some(sheet) = self.elements.iter_mut().rfind(is_its_sheet) else { return };
        // A fin takes nothing from the glass that it stands across.
        let is_parallel = |cell: &Convex| {
            let faces = cell.faces.iter().filter(|face| face.tag != Convex::SEAM);
            max_by(faces, |face| face.area())
                .is_some_and(|face| face.plane.normal.dot(&spandrel.normal).abs() > fitting::PARALLEL)
        };
        let (parallel, across): (Vec<Convex>, Vec<Convex>) =
            std::mem::take(&mut sheet.cells).into_iter().partition(is_parallel);
        let mut cells = Vec::new();
        for cell in &parallel {
            cells.extend(spandrel.outline.iter().filter_map(|own| cell.intersection(own)));
        }
        sheet.cells = Convex::less(parallel, &spandrel.outline);
        sheet.cells.extend(across);
        if cells.is_empty() {
            return;
        }
        let product = spandrel.product;
        self.elements.push(Element { product, container: product, class: Class::Plate, form: Form::Sheet, cells });
    }
}

fn cells(solids: Vec<Solid>) -> Vec<Convex> {
    solids.into_iter().flat_map(|solid| solid.cells).collect()
}

fn drawn(space: SpaceSolids) -> Option<Drawn> {
    let mut whole = Solid::default();
    for solid in space.solids {
        whole.append(solid);
    }
    let shell = Shell::from_polygons(&whole.polygons);
    (!shell.faces.is_empty()).then_some(Drawn { product: space.product, shell, cells: whole.cells })
}
