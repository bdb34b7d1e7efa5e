//! A dot plot on a logarithmic axis, as inline SVG that takes its colours from the page.

use crate::tools::report::html::escaped;

const WIDTH: f64 = 960.0;
const LEFT: f64 = 190.0;
const RIGHT: f64 = WIDTH - 30.0;
const ROW_HEIGHT: f64 = 22.0;
const LONGEST_LABEL: usize = 24;
/// Shapes tell the series apart where colours do not. `page.css` has a colour for each.
const SHAPES: [char; 7] = ['●', '■', '▲', '◆', '▼', '★', '✚'];

pub struct Chart {
    pub caption: &'static str,
    pub series: Vec<String>,
    pub rows: Vec<(String, Vec<Point>)>,
    /// Values to draw a dashed line at.
    pub marks: Vec<f64>,
    pub label: fn(f64) -> String,
}

pub struct Point {
    pub series: usize,
    pub value: f64,
    pub range: Option<(f64, f64)>,
}

struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>) -> Option<Axis> {
        let values: Vec<_> = values.filter(|value| value.is_normal() && *value > 0.0).collect();
        let low = values.iter().copied().reduce(f64::min)?;
        let high = values.iter().copied().reduce(f64::max)?;
        let margin = (high / low).powf(0.04).max(1.02);
        Some(Axis { low: low / margin, high: high * margin })
    }

    fn x(&self, value: f64) -> f64 {
        let along = (value / self.low).ln() / (self.high / self.low).ln();
        LEFT + (RIGHT - LEFT) * along.clamp(0.0, 1.0)
    }

    /// Round values: powers of ten on a long axis, even steps on a short one.
    fn ticks(&self) -> Vec<f64> {
        let round = |multiples: &[f64]| -> Vec<f64> {
            let scaled = |power| multiples.iter().map(move |m| m * 10f64.powi(power));
            (-12..12).flat_map(scaled).collect()
        };
        let mut ticks = match self.high / self.low {
            300.0.. => round(&[1.0]),
            5.0.. => round(&[1.0, 2.0, 5.0]),
            _ => {
                let mut steps = round(&[1.0, 2.0, 5.0]).into_iter();
                let step =
                    steps.find(|step| step * 10.0 > self.high - self.low).unwrap_or(self.low);
                (0..12).map(|i| ((self.low / step).floor() + f64::from(i)) * step).collect()
            }
        };
        ticks.retain(|tick| (self.low..=self.high).contains(tick));
        ticks
    }
}

impl Chart {
    /// A `<figure>`, unless there is nothing to show.
    pub fn figure(&self) -> Option<String> {
        let points = self.rows.iter().flat_map(|(_, points)| points);
        let ends = points
            .clone()
            .flat_map(|point| <[f64; 2]>::from(point.range.unwrap_or((point.value, point.value))));
        let axis = Axis::around(ends.chain(self.marks.iter().copied()))?;
        let bottom = ROW_HEIGHT * self.rows.len() as f64;
        let (caption, height) = (self.caption, bottom + ROW_HEIGHT);

        let mut out = format!("<figure><figcaption><p>{caption}</p>");
        let is_shown = |(index, _): &(usize, _)| points.clone().any(|point| point.series == *index);
        for (index, name) in self.series.iter().enumerate().filter(is_shown) {
            let (style, name) = (index % SHAPES.len(), escaped(name));
            out += &format!(r#"<span><b class="s{style}">{}</b> {name}</span> "#, SHAPES[style]);
        }
        out += &format!(
            r#"</figcaption><div class="wide"><svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{caption}">"#
        );
        let upright = |class, value| {
            let x = axis.x(value);
            format!(r#"<path class="{class}" d="M{x:.1} 0V{bottom}"/>"#)
        };
        for tick in axis.ticks() {
            let (x, y, label) = (axis.x(tick), height - 5.0, (self.label)(tick));
            out += &upright("grid", tick);
            out += &format!(r#"<text x="{x:.1}" y="{y}" text-anchor="middle">{label}</text>"#);
        }
        out.extend(self.marks.iter().map(|&mark| upright("mark", mark)));
        out.extend((0..self.rows.len()).map(|index| self.row(index, &axis)));
        Some(out + "</svg></div></figure>\n")
    }

    fn row(&self, index: usize, axis: &Axis) -> String {
        let (name, points) = &self.rows[index];
        let top = ROW_HEIGHT * index as f64;
        let y = top + ROW_HEIGHT / 2.0;
        let mut label: String = name.chars().take(LONGEST_LABEL).collect();
        if label.len() < name.len() {
            label.push('…');
        }
        let mut out = "\n".to_owned();
        if index.is_multiple_of(2) {
            out +=
                &format!(r#"<rect class="band" y="{top}" width="{WIDTH}" height="{ROW_HEIGHT}"/>"#);
        }
        out += &format!(r#"<text x="8" y="{y}" dy=".35em">{}</text>"#, escaped(&label));
        for point in points {
            let (style, x) = (point.series % SHAPES.len(), axis.x(point.value));
            let tip =
                escaped(&format!("{}: {}", self.series[point.series], (self.label)(point.value)));
            out += &format!(r#"<g class="s{style}" fill="currentColor"><title>{tip}</title>"#);
            if let Some((low, high)) = point.range {
                let (from, to) = (axis.x(low), axis.x(high));
                out += &format!(r#"<path class="range" d="M{from:.1} {y}H{to:.1}"/>"#);
            }
            let shape = SHAPES[style];
            out += &format!(
                r#"<text x="{x:.1}" y="{y}" dy=".3em" text-anchor="middle">{shape}</text></g>"#
            );
        }
        out
    }
}
