//! Line charts as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use super::{Failure, text};

const PLOT_WIDTH: u32 = 680;
const HEIGHT: u32 = 420;
/// Okabe and Ito's colours, which stay apart for colour-blind readers, then darker shades.
const COLOURS: [RGBColor; 12] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(153, 153, 153),
    RGBColor(102, 51, 153),
    RGBColor(128, 64, 0),
    RGBColor(153, 170, 0),
    RGBColor(170, 0, 51),
];

/// Named curves over common axes. Points that are not finite are left out.
pub(crate) struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    logarithmic: bool,
    from_zero: bool,
    curves: Vec<Curve>,
}

struct Curve {
    name: String,
    points: Vec<(f64, f64)>,
    marked: bool,
}

impl Chart {
    /// How many curves get a colour of their own.
    pub(crate) const MOST_CURVES: usize = COLOURS.len();

    pub(crate) fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let [title, x_label, y_label] = [title, x_label, y_label].map(text::printable);
        Self { title, x_label, y_label, logarithmic: false, from_zero: false, curves: Vec::new() }
    }

    /// Makes the horizontal axis logarithmic. Every x must be positive.
    pub(crate) fn logarithmic(mut self) -> Self {
        self.logarithmic = true;
        self
    }

    /// Makes the horizontal axis reach back to zero.
    pub(crate) fn starting_at_zero(mut self) -> Self {
        self.from_zero = true;
        self
    }

    /// Adds marked points joined by straight lines.
    pub(crate) fn line(mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.curves.push(Curve { name: text::printable(name), points, marked: true });
        self
    }

    /// Adds a curve that keeps each value until the next point.
    pub(crate) fn steps(mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self = self.line(name, points);
        if let Some(curve) = self.curves.last_mut() {
            let corners = curve.points.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
            curve.points = curve.points.first().copied().into_iter().chain(corners).collect();
            curve.marked = curve.points.len() == 1;
        }
        self
    }

    pub(crate) fn to_svg(&self) -> Result<String, Failure> {
        let longest_name = self.curves.iter().map(|curve| curve.name.chars().count()).max().unwrap_or(0);
        let width = PLOT_WIDTH + 50 + 7 * longest_name.min(60) as u32;
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, (width, HEIGHT)).into_drawing_area())
            .map_err(|error| Failure::internal(format!("cannot draw the plot: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        canvas.fill(&WHITE)?;
        let (plot, legend) = canvas.split_horizontally(PLOT_WIDTH);
        let across = self.extent(|point| point.0);
        if self.logarithmic {
            let start = if across.start > 0.0 { across.start } else { 1.0 };
            self.draw_curves(&plot, (start..across.end.max(2.0 * start)).log_scale())?;
        } else if self.from_zero {
            self.draw_curves(&plot, 0.0..widened(0.0..across.end, 0.02).end)?;
        } else {
            self.draw_curves(&plot, widened(across, 0.02))?;
        }
        for (index, curve) in self.curves.iter().enumerate() {
            let height = 56 + 20 * index as i32;
            legend.draw(&PathElement::new([(4, height), (26, height)], colour(index).stroke_width(3)))?;
            legend.draw(&Text::new(curve.name.as_str(), (32, height - 5), ("sans-serif", 15)))?;
        }
        canvas.present()
    }

    fn draw_curves<X>(&self, plot: &Canvas, across: X) -> Drawn
    where
        X: AsRangedCoord<Value = f64>,
        X::CoordDescType: ValueFormatter<f64>,
    {
        let mut chart = ChartBuilder::on(plot)
            .caption(&self.title, ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(76)
            .build_cartesian_2d(across, widened(self.extent(|point| point.1), 0.04))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(225, 225, 225))
            .label_style(("sans-serif", 15))
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .x_label_formatter(&|&x| self.x_tick(x))
            .y_label_formatter(&|&y| self.tick(y, |point| point.1))
            .draw()?;
        // The first curve is drawn last, so that it shows where curves coincide.
        for (index, curve) in self.curves.iter().enumerate().rev() {
            chart.draw_series(LineSeries::new(curve.points.iter().copied(), colour(index).stroke_width(2)))?;
            if curve.marked {
                chart.draw_series(curve.points.iter().map(|&point| Circle::new(point, 3, colour(index).filled())))?;
            }
        }
        Ok(())
    }

    /// A logarithmic axis is labelled at 1, 2 and 5 only, since the labels of 6 to 9 would run together.
    fn x_tick(&self, x: f64) -> String {
        match self.logarithmic {
            true if format!("{x:.0e}").starts_with(['1', '2', '5']) => text::significant(x, 6),
            true => String::new(),
            false => self.tick(x, |point| point.0),
        }
    }

    /// An axis of counts has no label between whole numbers.
    fn tick(&self, value: f64, coordinate: fn(&(f64, f64)) -> f64) -> String {
        let counts = self.curves.iter().flat_map(|curve| &curve.points).all(|point| coordinate(point).fract() == 0.0);
        if counts && (value - value.round()).abs() > 1e-9 { String::new() } else { text::significant(value, 6) }
    }

    fn extent(&self, coordinate: fn(&(f64, f64)) -> f64) -> Range<f64> {
        let values = || self.curves.iter().flat_map(|curve| &curve.points).map(coordinate);
        values().reduce(f64::min).unwrap_or(0.0)..values().reduce(f64::max).unwrap_or(1.0)
    }
}

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// The range with a margin on both sides, and wide enough for ticks that can be told apart.
fn widened(range: Range<f64>, share: f64) -> Range<f64> {
    let (start, end) = (range.start.clamp(-1e300, 1e300), range.end.clamp(-1e300, 1e300));
    let size = start.abs().max(end.abs());
    let margin = if size < 1e-300 {
        1.0
    } else if end - start < 1e-5 * size {
        0.1 * size
    } else {
        share * (end - start)
    };
    start - margin..end + margin
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let svg = Chart::new("<b>", "x", "y").line("<script>&\u{1}", [(0.0, 1.0), (1.0, 2.0)]).to_svg().unwrap();
        assert!(svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script>") && !svg.contains('\u{1}'));
    }

    #[test]
    fn degenerate_data_is_drawn() {
        let cases: [&[(f64, f64)]; 4] =
            [&[], &[(1.0, 0.0)], &[(1.0, f64::INFINITY), (2.0, 5.0)], &[(1.0, 1e9), (1.0, 1e9 + 1e-7)]];
        for points in cases {
            for chart in [Chart::new("t", "x", "y"), Chart::new("t", "x", "y").logarithmic()] {
                let svg = chart.steps("curve", points.iter().copied()).to_svg().unwrap();
                assert!(svg.contains("</svg>") && !svg.contains("NaN"));
            }
        }
    }
}
