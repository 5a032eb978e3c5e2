//! An SVG with two charts a problem: its terms, and its data beside the fit. Bounds have one, of their band.

mod axis;
mod band;
mod panel;
mod path;

use std::fmt::{self, Write};

use bincp::Number;

use crate::escape::printable;
use crate::job::Form;
use crate::print::infallible;
use axis::{Axis, Value};
pub use band::Band;
pub use panel::Panel;
pub use path::check_path;

/// More panels than this make a picture too tall to take in.
pub const MAX_PANELS: u64 = 8;

const WIDTH: f64 = 900.0;
const PANEL_HEIGHT: f64 = 350.0;
const CHART_WIDTH: f64 = 350.0;
const CHART_HEIGHT: f64 = 220.0;
const CHART_TOP: f64 = 76.0;
const CHART_LEFTS: [f64; 2] = [80.0, 525.0];
/// As many characters as fit across the picture.
const TITLE_LENGTH: usize = 100;

/// Blue and orange stay apart for readers with any common colour blindness.
const STYLE: &str = "text{font:12px sans-serif;fill:#333}.title{font-size:14px;font-weight:bold}\
    .grid{stroke:#e6e6e6}.frame{fill:none;stroke:#888}.stem{stroke:#0072b2;stroke-width:2}\
    .fit{fill:#0072b2}.curve{fill:none;stroke:#0072b2}.data{fill:none;stroke:#d55e00;stroke-width:1.5}\
    .band{fill:#0072b2;fill-opacity:0.2;stroke:#0072b2}";

pub fn draw(panels: &[Panel]) -> String {
    let height = PANEL_HEIGHT * panels.len() as f64;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\">\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for (index, panel) in panels.iter().enumerate() {
        infallible(panel.draw(&mut svg, PANEL_HEIGHT * index as f64));
    }
    svg + "</svg>\n"
}

impl Panel {
    fn draw(&self, svg: &mut String, top: f64) -> fmt::Result {
        writeln!(svg, "<g transform=\"translate(0 {top})\">")?;
        self.draw_title(svg)?;
        match &self.band {
            Some(band) => self.draw_band(svg, band)?,
            None => self.draw_terms(svg)?,
        }
        match &self.density {
            Some([places, heights]) => draw_density(svg, &values(places), &values(heights))?,
            None if self.band.is_none() && !self.data.is_empty() => self.draw_fit(svg)?,
            None => {}
        }
        writeln!(svg, "</g>")
    }

    /// The verdict is never cut: a label that leaves it no room gets a line of its own.
    fn draw_title(&self, svg: &mut String) -> fmt::Result {
        let label =
            self.label.as_ref().map(|label| format!("{}: ", shorten(&printable(label), TITLE_LENGTH - 3)));
        let whole = label.clone().unwrap_or_default() + &self.headline;
        match label {
            Some(label) if whole.chars().count() > TITLE_LENGTH => {
                title(svg, 22.0, &label)?;
                title(svg, 42.0, &self.headline)
            }
            _ => title(svg, 30.0, &whole),
        }
    }

    fn draw_band(&self, svg: &mut String, Band { places, lower, upper }: &Band) -> fmt::Result {
        let places = values(places);
        let all = values(&[1.into()]);
        let chart =
            Chart { left: CHART_LEFTS[0], x: Axis::linear(&places, false), y: Axis::linear(&all, true) };
        let name = if self.form == Form::Moments { "x" } else { "node" };
        chart.draw_frame(svg, "Where the distribution function can be", [name, "share of the mass"])?;
        let edge = |shares: &[Number]| {
            places.iter().zip(values(shares)).map(|(&x, y)| chart.point(x, y)).collect::<Vec<_>>()
        };
        let outline: Vec<_> = edge(upper).into_iter().chain(edge(lower).into_iter().rev()).collect();
        writeln!(svg, "<polygon class=\"band\" points=\"{}\"/>", corners(&outline))
    }

    fn draw_terms(&self, svg: &mut String) -> fmt::Result {
        let nodes = values(&self.nodes);
        let weights = values(&self.weights);
        let unit = || Axis::linear(&values(&[1.into()]), true);
        let (x, names) = match self.form {
            _ if self.is_poisson => (Axis::spanning(&nodes, false), ["rate", "count"]),
            Form::Entries => (unit(), ["node β/(α+β)", "weight"]),
            Form::Counts => (unit(), ["chance of success", "count"]),
            Form::Moments => (Axis::spanning(&nodes, false), ["node", "weight"]),
        };
        // The eye takes a stem's height for its share, which only a linear axis from zero makes true.
        let chart = Chart { left: CHART_LEFTS[0], x, y: Axis::linear(&weights, true) };
        chart.draw_frame(svg, if self.is_nearest { "Terms of the nearest point" } else { "Terms" }, names)?;
        for (&node, &weight) in nodes.iter().zip(&weights) {
            let (x, y) = chart.point(node, weight);
            writeln!(svg, "<path class=\"stem\" d=\"M{x:.1} {:.1}V{y:.1}\"/>", down(chart.y.base()))?;
            circle(svg, "fit", (x, y), radius(nodes.len()))?;
        }
        Ok(())
    }

    fn draw_fit(&self, svg: &mut String) -> fmt::Result {
        let data = values(&self.data);
        let fit = values(&self.fit);
        let bars = values(&self.bars());
        let both = [&data[..], &fit, &bars].concat();
        let (y, names) = match self.form {
            _ if self.is_poisson => (Axis::linear(&both, true), ["events", "count"]),
            Form::Entries => (Axis::spanning(&both, true), ["k", "a[k]"]),
            Form::Counts => (Axis::linear(&both, true), ["successes", "count"]),
            Form::Moments => (Axis::spanning(&both, true), ["k", "m[k]"]),
        };
        let chart = Chart { left: CHART_LEFTS[1], x: Axis::index(data.len() - 1), y };
        chart.draw_frame(svg, "Data and fit", names)?;
        let points = |values: &[Value]| -> Vec<_> {
            values
                .iter()
                .enumerate()
                .map(|(k, &value)| chart.point((&Number::from(k)).into(), value))
                .collect()
        };
        writeln!(svg, "<polyline class=\"curve\" points=\"{}\"/>", corners(&points(&fit)))?;
        for (k, ends) in bars.chunks(2).enumerate() {
            let [(x, from), (_, to)] = [0, 1].map(|end| chart.point((&Number::from(k)).into(), ends[end]));
            writeln!(svg, "<path class=\"data\" d=\"M{x:.1} {from:.1}V{to:.1}\"/>")?;
        }
        let size = radius(data.len());
        let fit_name = if self.is_nearest { "nearest" } else { "fit" };
        for (class, name, values, scale, legend) in
            [("fit", fit_name, &fit, 0.7, 290.0), ("data", "data", &data, 1.3, 230.0)]
        {
            points(values).into_iter().try_for_each(|point| circle(svg, class, point, scale * size))?;
            circle(svg, class, (chart.left + legend, CHART_TOP - 14.0), scale * radius(0))?;
            writeln!(
                svg,
                "<text x=\"{}\" y=\"{}\">{name}</text>",
                chart.left + legend + 10.0,
                CHART_TOP - 10.0
            )?;
        }
        Ok(())
    }
}

fn draw_density(svg: &mut String, places: &[Value], heights: &[Value]) -> fmt::Result {
    let chart =
        Chart { left: CHART_LEFTS[1], x: Axis::linear(places, false), y: Axis::linear(heights, true) };
    chart.draw_frame(svg, "Density, without any point masses", ["x", "density"])?;
    let points: Vec<_> = places.iter().zip(heights).map(|(&x, &y)| chart.point(x, y)).collect();
    writeln!(svg, "<polyline class=\"curve\" points=\"{}\"/>", corners(&points))
}

struct Chart {
    left: f64,
    x: Axis,
    y: Axis,
}

impl Chart {
    fn point(&self, x: Value, y: Value) -> (f64, f64) {
        (self.left + CHART_WIDTH * self.x.place(x), down(self.y.place(y)))
    }

    fn draw_frame(&self, svg: &mut String, heading: &str, [x_name, y_name]: [&str; 2]) -> fmt::Result {
        let left = self.left;
        let bottom = down(0.0);
        let text = |svg: &mut String, anchor: &str, (x, y): (f64, f64), text: &str| {
            writeln!(svg, "<text text-anchor=\"{anchor}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>")
        };
        for (place, name) in self.x.ticks() {
            let x = left + CHART_WIDTH * place;
            writeln!(svg, "<path class=\"grid\" d=\"M{x:.1} {CHART_TOP}v{CHART_HEIGHT}\"/>")?;
            text(svg, "middle", (x, bottom + 16.0), &name)?;
        }
        for (place, name) in self.y.ticks() {
            writeln!(svg, "<path class=\"grid\" d=\"M{left} {:.1}h{CHART_WIDTH}\"/>", down(place))?;
            text(svg, "end", (left - 6.0, down(place) + 4.0), &name)?;
        }
        writeln!(svg, "<path class=\"frame\" d=\"M{left} {CHART_TOP}h{CHART_WIDTH}V{bottom}H{left}z\"/>")?;
        text(svg, "start", (left, CHART_TOP - 10.0), heading)?;
        text(svg, "middle", (left + CHART_WIDTH / 2.0, bottom + 36.0), &self.x.caption(x_name))?;
        writeln!(svg, "<g transform=\"translate({} {}) rotate(-90)\">", left - 60.0, down(0.5))?;
        text(svg, "middle", (0.0, 0.0), &self.y.caption(y_name))?;
        writeln!(svg, "</g>")
    }
}

/// The height in a panel of a place on a chart's vertical axis.
fn down(place: f64) -> f64 {
    CHART_TOP + CHART_HEIGHT * (1.0 - place)
}

/// Marks shrink as they crowd.
fn radius(count: usize) -> f64 {
    (CHART_WIDTH / 4.0 / count as f64).clamp(1.0, 4.0)
}

/// A line too long for the picture is squeezed into it.
fn title(svg: &mut String, y: f64, text: &str) -> fmt::Result {
    let squeeze = format!(" textLength=\"{}\" lengthAdjust=\"spacingAndGlyphs\"", WIDTH - 40.0);
    let fit = if text.chars().count() > TITLE_LENGTH { &*squeeze } else { "" };
    writeln!(svg, "<text class=\"title\" x=\"20\" y=\"{y}\"{fit}>{}</text>", escape(text))
}

fn corners(points: &[(f64, f64)]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn circle(svg: &mut String, class: &str, (x, y): (f64, f64), radius: f64) -> fmt::Result {
    writeln!(svg, "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
}

fn values(numbers: &[Number]) -> Vec<Value> {
    numbers.iter().map(Value::from).collect()
}

fn shorten(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
