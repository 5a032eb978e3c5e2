//! Measures correct digits against time, for each precision and method. Prints tables in Markdown, and writes a chart.
//!
//! ```text
//! cargo run --release --example accuracy -- CHART.svg [ENTRY...]
//! ```
//!
//! With entries it measures that tensor, read exactly, against an answer proven to 400 digits. Without, it measures three
//! tensors that are built from known vectors, the digits that are left as two nodes close in, and the orders at which each
//! fixed precision gives out.

mod chart;
mod trial;

use std::error::Error;

use bincp::rug::Rational;
use bincp::{BigFloat, BinaryTensor, Method, Number, Solver};
use chart::GAP_DECADES;
use trial::{Setting, Subject, Trial, Width};

const WIDTHS: [Width; 7] = [
    Width::Single,
    Width::Double,
    Width::DoubleDouble,
    Width::Bits(128),
    Width::Bits(256),
    Width::Bits(512),
    Width::Bits(1024),
];
const AUTOMATIC: [Setting; 3] = [Setting::Automatic(16), Setting::Automatic(50), Setting::Automatic(200)];

/// The solver works in `f64` or wider.
fn fixed() -> impl Iterator<Item = Setting> {
    WIDTHS[1..].iter().copied().map(Setting::Fixed)
}

fn families() -> Result<Vec<(&'static str, Subject)>, bincp::Error> {
    Ok(vec![
        ("well-conditioned: order 7", Subject::evenly(4)?),
        ("near the boundary: two nodes 1e-9 apart", Subject::close_pair(9)?),
        ("high order: 61", Subject::evenly(31)?),
    ])
}

fn measure(name: &str, subject: &Subject) -> Result<Vec<Trial>, bincp::Error> {
    // Nodes that are closer than a double can show need a wider type here too.
    let condition = Solver::<BigFloat>::new().digits(100).condition_bits(&subject.tensor)?;
    println!("\n### {name}\n");
    condition.cp().inspect(|bits| println!("The condition number is 2^{bits:.0}.\n"));
    println!("| precision | Jacobi: digits | µs | companion: digits | µs |\n| --- | --- | --- | --- | --- |");
    let mut trials = Vec::new();
    let plain = [Setting::Kernels, Setting::OpenRoad].into_iter().flat_map(|kind| WIDTHS.map(kind));
    for setting in plain.chain(fixed()).chain(AUTOMATIC) {
        print!("| {setting} |");
        for method in [Method::Jacobi, Method::Companion] {
            let trial = subject.run(setting, method);
            match &trial {
                Some(trial) => print!(" {:.0} | {:.1} |", trial.digits.floor(), 1e6 * trial.seconds),
                None => print!(" none | |"),
            }
            trials.extend(trial);
        }
        println!();
    }
    Ok(trials)
}

/// For each setting, the digits that it gets right at each of the [`GAP_DECADES`].
fn near_a_boundary() -> Result<Vec<(Setting, Vec<f64>)>, bincp::Error> {
    let subjects = GAP_DECADES.map(Subject::close_pair).into_iter().collect::<Result<Vec<_>, _>>()?;
    let gaps = GAP_DECADES.map(|decades| format!(" 1e-{decades} |")).concat();
    println!(
        "\n### Digits right as two nodes close in\n\n| gap |{gaps}\n| --- |{}",
        " --- |".repeat(subjects.len())
    );
    let settings = [Width::Single, Width::Double, Width::DoubleDouble, Width::Bits(256)]
        .map(Setting::Kernels)
        .into_iter()
        .chain([Setting::Automatic(16)]);
    let descent = |setting| {
        let right =
            |subject: &Subject| subject.run(setting, Method::Jacobi).map_or(0.0, |trial| trial.digits);
        let digits: Vec<f64> = subjects.iter().map(right).collect();
        println!(
            "| {setting} |{}",
            digits.iter().map(|digits| format!(" {:.0} |", digits.floor())).collect::<String>()
        );
        (setting, digits)
    };
    Ok(settings.map(descent).collect())
}

fn hilbert(order: u32) -> Result<BinaryTensor, bincp::Error> {
    BinaryTensor::new((1..=order + 1).map(|k| Rational::from((1, k))))
}

fn give_out() -> Result<(), bincp::Error> {
    println!(
        "\n### Where each fixed precision gives out on 1/(k+1)\n\n| precision | last odd order decided |\n| --- | --- |"
    );
    for setting in fixed() {
        let mut order = 1;
        while setting.solve(&hilbert(order + 2)?, Method::Jacobi).is_some() {
            order += 2;
        }
        println!("| {setting} | {order} |");
    }
    Ok(())
}

/// The fixed widths are tried a limb apart, which is more than a user could know to do.
fn price_of_automatic(subjects: &[(&str, Subject)]) {
    println!("\n### Automatic beside the cheapest fixed precision with as many digits right\n");
    println!("| tensor | digits | cheapest fixed | automatic costs |\n| --- | --- | --- | --- |");
    for ((name, subject), digits) in subjects.iter().flat_map(|subject| [(subject, 16), (subject, 50)]) {
        let widths = [Width::Double, Width::DoubleDouble]
            .into_iter()
            .chain((2..64).map(|limbs| Width::Bits(64 * limbs - 1)));
        let fixed = widths
            .filter_map(|width| subject.run(Setting::Fixed(width), Method::Jacobi))
            .find(|trial| trial.digits >= digits as f64);
        if let Some((fixed, automatic)) = fixed.zip(subject.run(Setting::Automatic(digits), Method::Jacobi)) {
            println!("| {name} | {digits} | {} | {:.1}× |", fixed.setting, automatic.seconds / fixed.seconds);
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments
        .next()
        .filter(|path| path.ends_with(".svg"))
        .ok_or("usage: accuracy CHART.svg [ENTRY...]")?;
    let entries = arguments.map(|entry| entry.parse()).collect::<Result<Vec<Number>, _>>()?;
    let subjects = if entries.is_empty() {
        families()?
    } else {
        let subject = Subject::proven(BinaryTensor::new(&entries)?.with_tolerance(0)?);
        vec![("your tensor", subject.ok_or("read exactly, the tensor is not CP")?)]
    };
    let panel =
        |(name, subject): &(&'static str, Subject)| measure(name, subject).map(|trials| (*name, trials));
    let panels = subjects.iter().map(panel).collect::<Result<Vec<_>, _>>()?;
    let descents = if entries.is_empty() { near_a_boundary()? } else { Vec::new() };
    std::fs::write(path, chart::draw(&panels, &descents)?)?;
    price_of_automatic(&subjects);
    if entries.is_empty() {
        give_out()?;
    }
    Ok(())
}
