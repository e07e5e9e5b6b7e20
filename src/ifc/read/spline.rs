//! B-spline curves and surfaces, sampled densely.

use ifc_bem_algorithms::geometry::V3;

use super::reader::{Read, Reader};
use crate::ifc::step::{Entity, Value};

/// A point times its weight, and the weight.
type Weighted = (V3, f64);

struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// `at` gives the positions of the degree, the multiplicities and the knots among the arguments.
    fn read(entity: &Entity, at: [usize; 3], points: usize) -> Read<Self> {
        let degree = entity.positive(at[0])? as usize;
        let repeated =
            |(count, knot): (&Value, &Value)| Some(vec![knot.number()?; count.number()?.clamp(0.0, 32.0) as usize]);
        let values: Vec<f64> =
            entity.list(at[1]).iter().zip(entity.list(at[2])).filter_map(repeated).flatten().collect();
        let sound = (1..points.min(31)).contains(&degree)
            && values.len() == points + degree + 1
            && values.is_sorted()
            && values[degree] < values[points];
        if sound {
            Ok(Self { degree, values })
        } else {
            Err(entity.invalid(at[2], "a knot vector that fits the points"))
        }
    }

    /// Those of a row of Bézier arcs, each of which begins at the last point of the one before.
    fn bezier(curve: &Entity, points: usize) -> Read<Self> {
        let degree = curve.positive(0)? as usize;
        if !(1..points.min(31)).contains(&degree) || !(points - 1).is_multiple_of(degree) {
            return Err(curve.invalid(0, "a degree that fits the points"));
        }
        let arcs = (points - 1) / degree;
        let values = (0..=points + degree).map(|i| (i.saturating_sub(1) / degree).min(arcs) as f64).collect();
        Ok(Self { degree, values })
    }

    /// De Boor's algorithm, at a share of the way from start to end.
    fn evaluate(&self, points: &[Weighted], share: f64, work: &mut Vec<Weighted>) -> Weighted {
        let (p, knots) = (self.degree, &self.values);
        let t = knots[p] + (knots[points.len()] - knots[p]) * share;
        let span = knots.partition_point(|&knot| knot <= t).clamp(p + 1, points.len()) - 1;
        work.clear();
        work.extend(&points[span - p..=span]);
        for round in 1..=p {
            for j in (round..=p).rev() {
                let (from, to) = (knots[span - p + j], knots[span + 1 + j - round]);
                let a = if to > from { (t - from) / (to - from) } else { 0.0 };
                work[j] = (work[j - 1].0.lerp(&work[j].0, a), work[j - 1].1 * (1.0 - a) + work[j].1 * a);
            }
        }
        work[p]
    }

    /// `count + 1` points, the ends among them.
    fn sample(&self, points: &[Weighted], count: usize) -> Vec<Weighted> {
        let mut work = Vec::new();
        (0..=count).map(|i| self.evaluate(points, i as f64 / count as f64, &mut work)).collect()
    }
}

impl Reader<'_> {
    fn control_points(&self, ids: &[Value], weights: &[Value]) -> Read<Vec<Weighted>> {
        let weight =
            |i: usize| weights.get(i).and_then(Value::number).filter(|w| (1e-9..1e9).contains(w)).unwrap_or(1.0);
        ids.iter()
            .filter_map(Value::reference)
            .enumerate()
            .map(|(i, id)| Ok((self.point(id)? * weight(i), weight(i))))
            .collect()
    }

    /// The points of a curve, and whether it is bent between its control points.
    pub fn spline_curve(&self, curve: &Entity) -> Read<(Vec<V3>, bool)> {
        let is_bezier = curve.kind.contains("BEZIER");
        let points = self.control_points(curve.list(1), curve.list(if is_bezier { 5 } else { 8 }))?;
        let knots =
            if is_bezier { Knots::bezier(curve, points.len())? } else { Knots::read(curve, [0, 5, 6], points.len())? };
        let count = (if self.is_rough { 2 } else { 48 } * points.len()).min(1000);
        let samples = if knots.degree == 1 { points } else { knots.sample(&points, count) };
        self.spend(samples.len())?;
        Ok((samples.into_iter().map(|(point, weight)| point / weight).collect(), knots.degree > 1))
    }

    /// The points of a surface, as rows.
    pub fn spline_surface(&self, surface: &Entity, count: usize) -> Read<Vec<Vec<V3>>> {
        let weights = |row: usize| surface.list(12).get(row).map_or(&[][..], Value::list);
        let rows = surface.list(2).iter().enumerate().map(|(i, row)| self.control_points(row.list(), weights(i)));
        let rows: Vec<Vec<Weighted>> = rows.collect::<Read<_>>()?;
        let width = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != width) {
            return Err(surface.invalid(2, "a grid of points"));
        }
        let (down, across) = (Knots::read(surface, [0, 7, 9], rows.len())?, Knots::read(surface, [1, 8, 10], width)?);
        self.spend(count * (count + rows.len()))?;
        let rows: Vec<Vec<Weighted>> = rows.iter().map(|row| across.sample(row, count)).collect();
        let column = |j: usize| down.sample(&rows.iter().map(|row| row[j]).collect::<Vec<_>>(), count);
        Ok((0..=count).map(|j| column(j).into_iter().map(|(point, weight)| point / weight).collect()).collect())
    }
}
