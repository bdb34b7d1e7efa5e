//! The pictures in docs/images are what the program draws today. To draw them again:
//!
//! ```sh
//! TARAI_REDRAW=1 cargo test --test pictures
//! ```

use std::error::Error;
use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use plotters::coord::Shift;
use plotters::prelude::*;
use tarai::{Interpreter, Limits, Strategy};

/// Each picture's name, then its subcommand, library, form and flags.
const DRAWN_BY_COMMAND: [(&str, &str, &str, &str, &str); 6] = [
    ("f91", "trace", "knuth", "(f91 87)", "--show-calls=12"),
    ("tarai-value", "trace", "knuth", "(tarai 3 1 0)", "--strategy=value"),
    ("tarai-memo", "trace", "knuth", "(tarai 3 1 0)", "--strategy=memo"),
    ("tarai-need", "trace", "knuth", "(tarai 3 1 0)", "--strategy=need"),
    ("t4-cycle", "trace", "knuth", "(t4 3 2 1 5)", "--strategy=memo --show-depth=2"),
    ("boyer-flame", "profile", "gabriel/boyer", "(boyer)", ""),
];

/// Colours that stay apart for readers who confuse red and green.
const STRATEGIES: [(Strategy, &str, RGBColor); 4] = [
    (Strategy::Value, "by value", RGBColor(213, 94, 0)),
    (Strategy::Name, "by name", RGBColor(204, 121, 167)),
    (Strategy::Memo, "memo", RGBColor(0, 158, 115)),
    (Strategy::Need, "by need", RGBColor(0, 114, 178)),
];
const LARGEST_N: u32 = 10;
const MOST_STEPS: u64 = 5_000_000;

fn check(name: &str, picture: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/images/{name}.svg"));
    if std::env::var_os("TARAI_REDRAW").is_some() {
        fs::write(&path, picture).unwrap();
    }
    let is_current = fs::read_to_string(&path).is_ok_and(|saved| saved == picture);
    assert!(is_current, "{name}.svg is stale; run TARAI_REDRAW=1 cargo test --test pictures");
}

#[test]
fn the_trees_and_the_flame_graph_are_current() {
    for (name, subcommand, library, form, flags) in DRAWN_BY_COMMAND {
        let mut command = cargo_bin_cmd!("tarai");
        command.args([subcommand, "-l", library, "-e", form, "--format=svg"]);
        let output = command.args(flags.split_whitespace()).output().unwrap();
        assert!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        check(name, &String::from_utf8(output.stdout).unwrap());
    }
}

#[test]
fn the_plot_of_calls_is_current() -> Result<(), Box<dyn Error>> {
    let mut picture = String::new();
    let canvas = SVGBackend::with_string(&mut picture, (880, 380)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (left, right) = canvas.split_horizontally(440);
    plot(&left, "t(n, 0, n + 1)", |n| format!("(tarai {n} 0 {})", n + 1), true)?;
    plot(&right, "t(n, 1, 0)", |n| format!("(tarai {n} 1 0)"), false)?;
    canvas.present()?;
    drop((left, right, canvas));
    check("calls", &picture);
    Ok(())
}

/// The calls for each n, as long as the run stays within the step limit.
fn calls(strategy: Strategy, form: fn(u32) -> String) -> Vec<(u32, f64)> {
    let point = |n| {
        // A new interpreter, so that nothing is remembered from the last point.
        let mut lisp = Interpreter::new();
        lisp.load_library("knuth/tarai").unwrap();
        lisp.set_strategy(strategy);
        let mut limits = Limits::default();
        limits.max_steps = Some(MOST_STEPS);
        lisp.set_limits(limits);
        lisp.set_counting(true);
        lisp.eval(&form(n))
            .inspect_err(|error| assert_eq!(error.exit_code(), 4, "{error}"))
            .ok()?;
        Some((n, lisp.counters().calls() as f64))
    };
    (1..=LARGEST_N).map_while(point).collect()
}

fn plot(
    area: &DrawingArea<SVGBackend, Shift>,
    title: &str,
    form: fn(u32) -> String,
    has_legend: bool,
) -> Result<(), Box<dyn Error>> {
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 20))
        .margin(14)
        .x_label_area_size(40)
        .y_label_area_size(54)
        .build_cartesian_2d(1..LARGEST_N, (1.0..1.1e7).log_scale())?;
    let power = |calls: &f64| match calls.log10().round() as usize {
        0 => "1".to_owned(),
        1 => "10".to_owned(),
        power => format!("10{}", ['²', '³', '⁴', '⁵', '⁶', '⁷'][power - 2]),
    };
    chart
        .configure_mesh()
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(("sans-serif", 16))
        .x_desc("n")
        .y_desc("calls")
        .y_label_formatter(&power)
        .draw()?;
    for (strategy, name, colour) in STRATEGIES {
        let style = colour.filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(calls(strategy, form), style).point_size(3))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    if has_legend {
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(("sans-serif", 16))
            .background_style(WHITE)
            .border_style(BLACK.mix(0.2))
            .draw()?;
    }
    Ok(())
}
