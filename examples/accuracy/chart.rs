//! Draws correct digits against time, a panel for each tensor, and against the gap between two nodes.

use std::fmt::{self, Write};

use bincp::Method;

use crate::trial::{Setting, Trial};

/// The gaps of the last panel, as powers of a tenth.
pub const GAP_DECADES: [u32; 11] = [1, 2, 3, 4, 6, 8, 12, 16, 20, 28, 36];

const PANEL: [f64; 2] = [400.0, 320.0];
const LEFT: f64 = 52.0;
const RIGHT: f64 = 378.0;
const TOP: f64 = 60.0;
const BOTTOM: f64 = 300.0;
const MOST_DIGITS: f64 = 400.0;

/// The colour and the name of each kind of setting.
const KINDS: [(&str, &str); 4] = [
    ("#009e73", "bare kernels"),
    ("#cc79a7", "open road"),
    ("#0072b2", "fixed solver"),
    ("#d55e00", "automatic (proven)"),
];

fn kind(setting: Setting) -> usize {
    match setting {
        Setting::Kernels(_) => 0,
        Setting::OpenRoad(_) => 1,
        Setting::Fixed(_) => 2,
        Setting::Automatic(_) => 3,
    }
}

fn dashes(method: Method) -> &'static str {
    if method == Method::Jacobi { "none" } else { "4 3" }
}

/// `descents` has, for each setting, its digits at each of the [`GAP_DECADES`].
pub fn draw(panels: &[(&str, Vec<Trial>)], descents: &[(Setting, Vec<f64>)]) -> Result<String, fmt::Error> {
    let rows = (panels.len() + usize::from(!descents.is_empty())).div_ceil(2);
    let width = 2.0 * PANEL[0];
    let height = PANEL[1] * rows as f64 + 25.0;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">"#
    );
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    let methods = [(Method::Jacobi, "Jacobi"), (Method::Companion, "companion")];
    let keys = KINDS.map(|(colour, name)| (colour, "none", name)).into_iter();
    for ((colour, dashes, name), x) in keys
        .chain(methods.map(|(method, name)| ("#555", dashes(method), name)))
        .zip([52, 170, 278, 394, 580, 675])
    {
        writeln!(svg, r#"<path d="M{x} 16h24" stroke="{colour}" stroke-dasharray="{dashes}"/>"#)?;
        writeln!(svg, r#"<text x="{}" y="20">{name}</text>"#, x + 30)?;
    }
    for (place, (name, trials)) in panels.iter().enumerate() {
        against_time(&mut svg, place, name, trials)?;
    }
    if !descents.is_empty() {
        against_gap(&mut svg, panels.len(), descents)?;
    }
    Ok(svg + "</svg>\n")
}

fn against_time(svg: &mut String, place: usize, name: &str, trials: &[Trial]) -> fmt::Result {
    let decade = |trial: &Trial| (1e9 * trial.seconds).log10();
    let first = trials.iter().map(|trial| decade(trial) - 0.25).fold(12.0, f64::min).floor().max(0.0);
    let last = trials.iter().map(decade).fold(0.0, f64::max).ceil();
    let across = |decade: f64| (decade - first) / (last - first).max(1.0);
    let tick = |decade: u32| {
        let unit = ["ns", "µs", "ms", "s", "ks"][(decade as usize / 3).min(4)];
        (across(decade.into()), format!("{} {unit}", 10u32.pow(decade % 3)))
    };
    open_panel(svg, place, name, "time", (first as u32..=last as u32).map(tick))?;
    for (series, method) in
        (0..KINDS.len()).flat_map(|series| [(series, Method::Jacobi), (series, Method::Companion)])
    {
        let point = |trial: &Trial| {
            let is_named = method == Method::Jacobi && matches!(trial.setting, Setting::Kernels(_));
            (across(decade(trial)), trial.digits, is_named.then_some(trial.setting))
        };
        let belongs = |trial: &&Trial| trial.method == method && kind(trial.setting) == series;
        curve(svg, KINDS[series].0, method, "end", trials.iter().filter(belongs).map(point))?;
    }
    writeln!(svg, "</g>")
}

fn against_gap(svg: &mut String, place: usize, descents: &[(Setting, Vec<f64>)]) -> fmt::Result {
    let across = |decades: u32| f64::from(decades).ln() / f64::from(GAP_DECADES[GAP_DECADES.len() - 1]).ln();
    let ticks = [1, 2, 4, 8, 16, 36].map(|decades| (across(decades), format!("1e-{decades}")));
    open_panel(svg, place, "as a rank boundary nears: order 7", "gap between two nodes", ticks.into_iter())?;
    for (setting, digits) in descents {
        let shown = digits.iter().position(|&digits| digits == 0.0).map_or(digits.len(), |none| none + 1);
        let point = |i: usize| {
            (across(GAP_DECADES[i]), digits[i], (i == 0 && kind(*setting) == 0).then_some(*setting))
        };
        curve(svg, KINDS[kind(*setting)].0, Method::Jacobi, "start", (0..shown).map(point))?;
    }
    writeln!(svg, "</g>")
}

/// A share of the way across a panel, and a number of digits, as a point. The scale of digits is that of `ln(1 + y)`.
fn locate(across: f64, digits: f64) -> (f64, f64) {
    (LEFT + (RIGHT - LEFT) * across, BOTTOM - (BOTTOM - TOP) * digits.ln_1p() / MOST_DIGITS.ln_1p())
}

fn open_panel(
    svg: &mut String,
    place: usize,
    name: &str,
    axis: &str,
    ticks: impl Iterator<Item = (f64, String)>,
) -> fmt::Result {
    writeln!(
        svg,
        r#"<g transform="translate({} {})">"#,
        PANEL[0] * (place % 2) as f64,
        PANEL[1] * (place / 2) as f64
    )?;
    writeln!(svg, r#"<text x="{LEFT}" y="48" font-weight="bold">{name}</text>"#)?;
    for (across, label) in ticks {
        let (x, _) = locate(across, 0.0);
        writeln!(svg, r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>"##)?;
        writeln!(svg, r#"<text x="{x:.1}" y="315" text-anchor="middle">{label}</text>"#)?;
    }
    for digits in [0.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0] {
        let (_, y) = locate(0.0, digits);
        writeln!(svg, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>"##)?;
        writeln!(svg, r#"<text x="46" y="{y:.1}" dy="4" text-anchor="end">{digits}</text>"#)?;
    }
    writeln!(svg, r#"<text x="215" y="334" text-anchor="middle">{axis}</text>"#)?;
    writeln!(
        svg,
        r#"<text transform="translate(16 180) rotate(-90)" text-anchor="middle">correct digits</text>"#
    )
}

/// Joins the points, and names those that have a setting, with the text's `anchor` beside them.
fn curve(
    svg: &mut String,
    colour: &str,
    method: Method,
    anchor: &str,
    points: impl Iterator<Item = (f64, f64, Option<Setting>)>,
) -> fmt::Result {
    let mut path = String::new();
    let offset = if anchor == "end" { -5 } else { 5 };
    for (across, digits, setting) in points {
        let (x, y) = locate(across, digits);
        write!(path, "{x:.1},{y:.1} ")?;
        writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#)?;
        if let Some(Setting::Kernels(width)) = setting {
            let name = width.to_string().replace(" bits", "");
            let x = x + f64::from(offset);
            writeln!(
                svg,
                r#"<text x="{x:.1}" y="{y:.1}" dy="-3" text-anchor="{anchor}" fill="{colour}">{name}</text>"#
            )?;
        }
    }
    writeln!(
        svg,
        r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-dasharray="{}"/>"#,
        dashes(method)
    )
}
