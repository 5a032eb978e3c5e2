//! Draws correct digits against time, a panel for each tensor, on logarithmic axes.

use std::fmt::{self, Write};

use bincp::Method;

use crate::trial::{Setting, Trial};

const PANEL: f64 = 340.0;
const LEFT: f64 = 52.0;
const RIGHT: f64 = 318.0;
const TOP: f64 = 60.0;
const BOTTOM: f64 = 300.0;
const MOST_DIGITS: f64 = 400.0;

/// Whether the precision is automatic, the method, and how the series is drawn and named.
const SERIES: [(bool, Method, &str, &str, &str); 4] = [
    (false, Method::Jacobi, "#0072b2", "none", "fixed, Jacobi"),
    (false, Method::Companion, "#0072b2", "4 3", "fixed, companion"),
    (true, Method::Jacobi, "#d55e00", "none", "automatic (proven), Jacobi"),
    (true, Method::Companion, "#d55e00", "4 3", "automatic, companion"),
];

pub fn draw(panels: &[(&str, Vec<Trial>)]) -> Result<String, fmt::Error> {
    let width = (PANEL * panels.len() as f64).max(780.0);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 345" font-family="sans-serif" font-size="11">"#
    );
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for ((.., colour, dashes, name), x) in SERIES.iter().zip([52, 190, 350, 560]) {
        writeln!(
            svg,
            r#"<path d="M{x} 16h24" stroke="{colour}" stroke-dasharray="{dashes}"/><text x="{}" y="20">{name}</text>"#,
            x + 30
        )?;
    }
    for (place, (name, trials)) in panels.iter().enumerate() {
        writeln!(svg, r#"<g transform="translate({})">"#, PANEL * place as f64)?;
        writeln!(svg, r#"<text x="{LEFT}" y="48" font-weight="bold">{name}</text>"#)?;
        panel(&mut svg, trials)?;
        writeln!(svg, "</g>")?;
    }
    Ok(svg + "</svg>\n")
}

fn panel(svg: &mut String, trials: &[Trial]) -> fmt::Result {
    let decades = || trials.iter().map(|trial| (1e6 * trial.seconds).log10());
    let (first, last) = (
        decades().map(|decade| decade - 0.25).fold(9.0, f64::min).floor().max(0.0),
        decades().fold(0.0, f64::max).ceil(),
    );
    let x = |decade: f64| LEFT + (RIGHT - LEFT) * (decade - first) / (last - first).max(1.0);
    let y = |digits: f64| BOTTOM - (BOTTOM - TOP) * (digits.max(4.0) / 4.0).ln() / (MOST_DIGITS / 4.0).ln();
    for decade in first as i32..=last as i32 {
        let (x, time) = (
            x(decade.into()),
            format!(
                "{} {}",
                10u32.pow(decade as u32 % 3),
                ["µs", "ms", "s", "ks"][(decade as usize / 3).min(3)]
            ),
        );
        writeln!(
            svg,
            r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#ddd"/><text x="{x:.1}" y="315" text-anchor="middle">{time}</text>"##
        )?;
    }
    for digits in [4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0] {
        let y = y(digits);
        writeln!(
            svg,
            r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/><text x="46" y="{y:.1}" dy="4" text-anchor="end">{digits}</text>"##
        )?;
    }
    writeln!(svg, r#"<text x="185" y="334" text-anchor="middle">time</text>"#)?;
    writeln!(
        svg,
        r#"<text transform="translate(16 180) rotate(-90)" text-anchor="middle">correct digits</text>"#
    )?;
    for (automatic, method, colour, dashes, _) in SERIES {
        let belongs = |trial: &&Trial| {
            trial.method == method && matches!(trial.setting, Setting::Automatic(_)) == automatic
        };
        let mut path = String::new();
        for trial in trials.iter().filter(belongs) {
            let (x, y) = (x((1e6 * trial.seconds).log10()), y(trial.digits));
            write!(path, "{x:.1},{y:.1} ")?;
            writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#)?;
            if !automatic && method == Method::Jacobi {
                let name = trial.setting.to_string().replace(" bits", "");
                writeln!(
                    svg,
                    r#"<text x="{x:.1}" y="{y:.1}" dx="-5" dy="-3" text-anchor="end" fill="{colour}">{name}</text>"#
                )?;
            }
        }
        writeln!(
            svg,
            r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-dasharray="{dashes}"/>"#
        )?;
    }
    Ok(())
}
