//! The series as an SVG plot, on axes that make their growth as near to a straight line as may be.

use std::fmt::Write;

use super::range::Spacing;
use super::{Count, Measure, Report};
use crate::tools::report::html::escaped;
use crate::tools::report::{clipped, figures};

const WIDTH: f64 = 720.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 250.0;
const LEGEND: f64 = BOTTOM + 58.0;
const LEGEND_LINE: f64 = 19.0;
/// Colours that stay apart for readers who confuse red and green.
const COLOURS: [&str; 6] = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#555555"];
/// So that a line which another covers still shows.
const DASHES: [&str; 3] = ["none", "7 4", "2 3"];
/// Counts that span more powers of ten than this get a logarithmic axis.
const WIDEST_LINEAR_SPAN: f64 = 2.5;
/// Growth that is steeper than this power of n is taken to be exponential.
const HIGHEST_POWER: f64 = 4.5;

/// On a logarithmic axis, positions are powers of ten.
struct Axis {
    is_logarithmic: bool,
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    /// The axis for these positions, with ticks at round numbers.
    fn new(is_logarithmic: bool, positions: impl Iterator<Item = f64>) -> Axis {
        let (low, high) = match extent(positions) {
            (low, high) if high - low > 1e-9 * high.abs() => (low, high),
            (low, _) if low.is_finite() => (low, low + low.abs().max(1.0)),
            _ => (0.0, 1.0),
        };
        let least = (high - low) / 7.0;
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0].map(|it| it * power).into_iter().find(|&it| it >= least);
        let step = step.unwrap_or(least).max(if is_logarithmic { 1.0 } else { 0.0 });
        Axis { is_logarithmic, low, high, step }
    }

    fn widened_to_ticks(self) -> Axis {
        let (low, high) = (self.low / self.step + 1e-9, self.high / self.step - 1e-9);
        Axis { low: low.floor() * self.step, high: high.ceil() * self.step, ..self }
    }

    fn ticks(&self) -> Vec<f64> {
        let (first, last) = (self.low / self.step - 1e-9, self.high / self.step + 1e-9);
        let is_short = self.is_logarithmic && self.high - self.low < 3.1;
        let between: &[f64] = if is_short { &[1.0, 2.0, 5.0] } else { &[1.0] };
        (first.floor() as i64..=last.floor() as i64)
            .flat_map(|tick| between.iter().map(move |it| tick as f64 * self.step + it.log10()))
            .filter(|tick| (first..=last).contains(&(tick / self.step)))
            .collect()
    }

    fn pixel(&self, position: f64, start: f64, end: f64) -> f64 {
        start + (position - self.low) / (self.high - self.low) * (end - start)
    }

    fn number(&self, position: f64) -> f64 {
        if self.is_logarithmic { 10_f64.powf(position) } else { position }
    }

    fn label(&self, tick: f64) -> String {
        let number: f64 = format!("{:.9e}", self.number(tick)).parse().unwrap_or(tick);
        if self.is_logarithmic && self.low.abs().max(self.high) > 4.5 && tick.fract() == 0.0 {
            format!("10<tspan dy=\"-5\" font-size=\"10\">{tick}</tspan>")
        } else if number != 0.0 && !(1e-4..1e7).contains(&number.abs()) {
            format!("{number:e}")
        } else if number.fract() == 0.0 {
            Count::of(number as i64).shown()
        } else {
            number.to_string()
        }
    }
}

fn extent(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    numbers.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}

impl Report {
    /// Whether each of the axes, across and up, is logarithmic.
    fn scales(&self) -> (bool, bool) {
        let counts = || self.series.iter().flat_map(|it| &it.counts).map(Count::sign_and_log);
        let (low, high) = extent(counts().filter(|count| count.0 > 0.0).map(|count| count.1));
        let is_up = high - low > WIDEST_LINEAR_SPAN && counts().all(|count| count.0 >= 0.0);
        let range = &self.study.range;
        let (first, last) = extent(range.points.iter().map(|&n| n as f64));
        let is_power = first > 0.0
            && high - low <= HIGHEST_POWER * (last / first).log10()
            && self.series.iter().all(|it| it.law.rate.is_none() && it.stopped.is_none());
        (matches!(range.spacing, Spacing::Factor(_)) || is_up && is_power, is_up)
    }

    /// The positions of each series' points. A logarithmic axis has no place for zero.
    fn curves(&self, (is_log_across, is_log_up): (bool, bool)) -> Vec<Vec<(f64, f64)>> {
        let position = |(&n, count): (&i64, &Count)| {
            let (sign, log) = count.sign_and_log();
            let x = if is_log_across { (n as f64).log10() } else { n as f64 };
            let y = if is_log_up { log } else { sign * 10_f64.powf(log) };
            Some((x, y)).filter(|_| y.abs() < 1e300)
        };
        let points = &self.study.range.points;
        let curve = |counts| points.iter().zip(counts).filter_map(position).collect();
        self.series.iter().map(|series| curve(&series.counts)).collect()
    }

    pub fn svg(&self) -> String {
        let scales = self.scales();
        let curves = self.curves(scales);
        let points = || curves.iter().flatten();
        let mut across = Axis::new(scales.0, points().map(|point| point.0));
        across.step = across.step.max(1.0);
        let origin = (!scales.1).then_some(0.0);
        let up =
            Axis::new(scales.1, points().map(|point| point.1).chain(origin)).widened_to_ticks();

        let height = LEGEND + LEGEND_LINE * curves.len() as f64 - 4.0;
        let title = escaped(&self.study.title());
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" style=\"max-width:{WIDTH}px;height:auto\">\n\
             <title>{title}</title>\n<rect width=\"{WIDTH}\" height=\"{height}\" fill=\"white\"/>\n\
             <g font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n\
             <text x=\"{LEFT}\" y=\"22\" font-size=\"15\" font-weight=\"bold\">{title}</text>\n"
        );
        self.draw_axes(&mut svg, &across, &up);
        for (index, curve) in curves.iter().enumerate() {
            let pixels = |&(x, y): &_| (across.pixel(x, LEFT, RIGHT), up.pixel(y, BOTTOM, TOP));
            self.draw_series(&mut svg, index, &Vec::from_iter(curve.iter().map(pixels)));
        }
        svg + "</g>\n</svg>\n"
    }

    fn draw_axes(&self, svg: &mut String, across: &Axis, up: &Axis) {
        for tick in across.ticks() {
            let (x, y, label) =
                (across.pixel(tick, LEFT, RIGHT), BOTTOM + 19.0, across.label(tick));
            let _ = writeln!(
                svg,
                "<path d=\"M{x:.1} {TOP}V{BOTTOM}\" stroke=\"#e4e4e4\"/>\
                 <text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"middle\">{label}</text>"
            );
        }
        for tick in up.ticks() {
            let label = match self.study.measure {
                Measure::Time => figures::time(up.number(tick) / 1e9),
                _ => up.label(tick),
            };
            let (x, y) = (LEFT - 7.0, up.pixel(tick, BOTTOM, TOP));
            let _ = writeln!(
                svg,
                "<path d=\"M{LEFT} {y:.1}H{RIGHT}\" stroke=\"#e4e4e4\"/>\
                 <text x=\"{x}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{label}</text>"
            );
        }
        let name = |name: &str, axis: &Axis| {
            escaped(name) + if axis.is_logarithmic { " (log scale)" } else { "" }
        };
        let _ = writeln!(
            svg,
            "<path d=\"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#666\"/>\n\
             <text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n\
             <text transform=\"translate(16 {}) rotate(-90)\" text-anchor=\"middle\">{}</text>",
            (LEFT + RIGHT) / 2.0,
            BOTTOM + 37.0,
            name(&self.study.range.variable, across),
            (TOP + BOTTOM) / 2.0,
            name(self.study.quantity(), up),
        );
    }

    /// The line, and its entry in the legend.
    fn draw_series(&self, svg: &mut String, index: usize, pixels: &[(f64, f64)]) {
        let (series, y) = (&self.series[index], LEGEND + LEGEND_LINE * index as f64);
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[index % DASHES.len()]);
        let stroke = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\""
        );
        let path = Vec::from_iter(pixels.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
        let _ = writeln!(svg, "<polyline points=\"{path}\" {stroke}/>");
        for (x, y) in pixels.iter().filter(|_| pixels.len() <= 64) {
            let _ =
                write!(svg, "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\" fill=\"{colour}\"/>");
        }
        let label = clipped(&self.study.label(series), 36);
        let end = if series.stopped.is_some() { " (stopped early)" } else { "" };
        let room = 100 - label.chars().count() - end.len();
        let _ = writeln!(
            svg,
            "\n<path d=\"M16 {}h26\" {stroke}/><text x=\"50\" y=\"{y}\">\
             <tspan font-weight=\"bold\">{}</tspan><tspan dx=\"8\">{}{end}</tspan></text>",
            y - 4.0,
            escaped(&label),
            escaped(&clipped(&series.law.labelled(), room)),
        );
    }
}
