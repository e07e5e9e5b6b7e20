//! Bodies, as STEP text.

use crate::{Body, Edge, Form, Outline, Point, Schema, polar, step::Step};

type Faces = Vec<Vec<[f64; 3]>>;

impl Body {
    /// The faces of a prism over a counter-clockwise outline: bottom, top, then the sides.
    pub fn faces(outline: &Outline, [low, high]: [f64; 2]) -> Faces {
        let points = outline.points(2.0);
        let level = |z: f64| points.iter().map(move |&[x, y]| [x, y, z]);
        let side = |(a, b): (&Point, &Point)| {
            vec![[a[0], a[1], low], [b[0], b[1], low], [b[0], b[1], high], [a[0], a[1], high]]
        };
        let sides = points.iter().zip(points.iter().cycle().skip(1)).map(side);
        [level(low).rev().collect(), level(high).collect()].into_iter().chain(sides).collect()
    }
}

/// Cuts ears off a face, seen along its normal.
fn triangles(face: &[[f64; 3]]) -> Faces {
    let cross = |a: [f64; 3], b: [f64; 3], c: [f64; 3]| {
        [0, 1, 2]
            .map(|i| ((i + 1) % 3, (i + 2) % 3))
            .map(|(j, k)| (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]))
    };
    let normal = face
        .windows(2)
        .map(|pair| cross(face[0], pair[0], pair[1]))
        .fold([0.0; 3], |n, m| [0, 1, 2].map(|i| n[i] + m[i]));
    let left = |a, b, c| cross(a, b, c).iter().zip(normal).map(|(x, n)| x * n).sum::<f64>();
    let (mut rest, mut found) = (face.to_vec(), Vec::new());
    while rest.len() >= 3 {
        let corner = |i: usize| [0, 1, 2].map(|step| rest[(i + step) % rest.len()]);
        let is_ear = |&i: &usize| {
            let [a, b, c] = corner(i);
            left(a, b, c) > 1e-12
                && !rest
                    .iter()
                    .any(|&p| ![a, b, c].contains(&p) && left(a, b, p).min(left(b, c, p)).min(left(c, a, p)) > -1e-12)
        };
        let Some(ear) = (0..rest.len()).find(is_ear) else { break };
        found.push(corner(ear).to_vec());
        rest.remove((ear + 1) % rest.len());
    }
    found
}

impl Step<'_> {
    /// An IfcProductDefinitionShape, or `$`.
    pub fn shape(&mut self, body: &Body, context: &str) -> String {
        let (kind, item) = match (body, self.style.form) {
            (Body::None, _) => return "$".into(),
            (Body::Prism(outline, z), Form::Brep | Form::Triangles) => self.mesh(&Body::faces(outline, *z)),
            (Body::Faces(faces), _) => self.mesh(faces),
            (Body::Prism(outline, z), _) => ("SweptSolid", self.extrusion(outline, *z)),
            (Body::Clipped(outline, z, point, normal), _) => {
                let (solid, point) = (self.extrusion(outline, *z), self.point(point));
                let (normal, across) = (self.direction(normal), self.direction(&[normal[2], 0.0, -normal[0]]));
                let position = self.add(format!("IFCAXIS2PLACEMENT3D({point},{normal},{across})"));
                let plane = self.add(format!("IFCPLANE({position})"));
                let half = self.add(format!("IFCHALFSPACESOLID({plane},.F.)"));
                ("Clipping", self.add(format!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{half})")))
            }
            (Body::Raw(records), _) => ("SolidModel", self.raw(records, context)),
        };
        let body = self.add(format!("IFCSHAPEREPRESENTATION({context},'Body','{kind}',({item}))"));
        self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"))
    }

    /// Records parted by semicolons. `@0` is the context, and `@1` the first of them.
    fn raw(&mut self, records: &str, context: &str) -> String {
        let zero: usize = self.position([0.0; 3])[1..].parse().unwrap_or(0);
        let mut last = String::new();
        for record in records.split(';').map(str::trim).filter(|record| !record.is_empty()) {
            let mut parts = record.split('@');
            let mut text = parts.next().unwrap_or_default().to_owned();
            for part in parts {
                let (number, rest) = part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
                let number: usize = number.parse().unwrap_or(0);
                text += &if number == 0 { format!("{context}{rest}") } else { format!("#{}{rest}", zero + number) };
            }
            last = self.add(text);
        }
        last
    }

    fn mesh(&mut self, faces: &Faces) -> (&'static str, String) {
        let in_triangles = self.style.form == Form::Triangles;
        let faces: Faces =
            if in_triangles { faces.iter().flat_map(|face| triangles(face)).collect() } else { faces.clone() };
        let mut points: Vec<[f64; 3]> = Vec::new();
        let mut number = |point: &[f64; 3]| {
            points.iter().position(|known| known == point).unwrap_or_else(|| {
                points.push(*point);
                points.len() - 1
            })
        };
        let faces: Vec<Vec<usize>> = faces.iter().map(|face| face.iter().map(&mut number).collect()).collect();
        if in_triangles && self.style.schema != Schema::Ifc2x3 {
            let rows: Vec<String> = points.iter().map(|point| self.coordinates(point)).collect();
            let tags = if self.style.schema == Schema::Ifc4x3 { ",$" } else { "" };
            let list = self.add(format!("IFCCARTESIANPOINTLIST3D(({}){tags})", rows.join(",")));
            let corners: Vec<String> =
                faces.iter().map(|t| format!("({},{},{})", t[0] + 1, t[1] + 1, t[2] + 1)).collect();
            return ("Tessellation", self.add(format!("IFCTRIANGULATEDFACESET({list},$,$,({}),$)", corners.join(","))));
        }
        let points: Vec<String> = points.iter().map(|point| self.point(point)).collect();
        let face = |face: &Vec<usize>| {
            let ring = self.add(format!(
                "IFCPOLYLOOP(({}))",
                face.iter().map(|&i| points[i].as_str()).collect::<Vec<_>>().join(",")
            ));
            let bound = self.add(format!("IFCFACEOUTERBOUND({ring},.T.)"));
            self.add(format!("IFCFACE(({bound}))"))
        };
        let faces: Vec<String> = faces.iter().map(face).collect();
        let shell = self.add(format!("IFCCLOSEDSHELL(({}))", faces.join(",")));
        ("Brep", self.add(format!("IFCFACETEDBREP({shell})")))
    }

    fn extrusion(&mut self, outline: &Outline, [low, high]: [f64; 2]) -> String {
        let (profile, position, up) =
            (self.profile(outline), self.position([0.0, 0.0, low]), self.direction(&[0.0, 0.0, 1.0]));
        self.add(format!("IFCEXTRUDEDAREASOLID({profile},{position},{up},{})", self.length(high - low)))
    }

    fn centred(&mut self, centre: Point) -> String {
        let centre = self.point(&centre);
        self.add(format!("IFCAXIS2PLACEMENT2D({centre},$)"))
    }

    fn profile(&mut self, outline: &Outline) -> String {
        let curve = match (outline, self.style.form) {
            (Outline::Ellipse { radii, thickness }, _) => {
                let position = self.centred([0.0; 2]);
                let mut ellipse = |more: f64| {
                    self.add(format!(
                        "IFCELLIPSE({position},{},{})",
                        self.length(radii[0] + more),
                        self.length(radii[1] + more)
                    ))
                };
                let inner = ellipse(0.0);
                if *thickness > 0.0 {
                    let outer = ellipse(*thickness);
                    return self.add(format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},({inner}))"));
                }
                inner
            }
            (_, Form::Polyline(step)) => self.polyline(&outline.points(step), true),
            (Outline::Circle { centre, radius }, _) => {
                let position = self.centred(*centre);
                return self.add(format!("IFCCIRCLEPROFILEDEF(.AREA.,$,{position},{})", self.length(*radius)));
            }
            (Outline::Edges(edges), _) if edges.iter().all(|edge| matches!(edge, Edge::Point(_))) => {
                self.polyline(&outline.points(1.0), true)
            }
            (Outline::Edges(edges), _) => self.composite(edges),
        };
        self.add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})"))
    }

    fn polyline(&mut self, points: &[Point], closed: bool) -> String {
        let mut ids: Vec<String> = points.iter().map(|point| self.point(point)).collect();
        ids.extend(ids.first().cloned().filter(|_| closed));
        self.add(format!("IFCPOLYLINE(({}))", ids.join(",")))
    }

    fn composite(&mut self, edges: &[Edge]) -> String {
        let ends = |edge: &Edge| match *edge {
            Edge::Point(point) => [point; 2],
            Edge::Arc { centre, radius, from, to } => [from, to].map(|angle| polar(centre, radius, angle)),
        };
        let mut curves = Vec::new();
        for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
            if let Edge::Arc { centre, radius, from, to } = *edge {
                let position = self.centred(centre);
                let circle = self.add(format!("IFCCIRCLE({position},{})", self.length(radius)));
                let [start, end] =
                    [from, to].map(|angle| format!("(IFCPARAMETERVALUE({}))", self.angle(angle.rem_euclid(360.0))));
                curves.push(self.add(format!(
                    "IFCTRIMMEDCURVE({circle},{start},{end},.{}.,.PARAMETER.)",
                    if to > from { "T" } else { "F" }
                )));
            }
            let (from, to) = (ends(edge)[1], ends(next)[0]);
            if (from[0] - to[0]).hypot(from[1] - to[1]) > 1e-9 {
                curves.push(self.polyline(&[from, to], false));
            }
        }
        let segments: Vec<String> = curves
            .iter()
            .map(|curve| self.add(format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})")))
            .collect();
        self.add(format!("IFCCOMPOSITECURVE(({}),.F.)", segments.join(",")))
    }
}
