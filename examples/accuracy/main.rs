//! Measures correct digits against time, for each precision and method. Prints tables in Markdown, and writes a chart.
//!
//! ```text
//! cargo run --release --example accuracy -- CHART.svg [ENTRY...]
//! ```
//!
//! With entries it measures that tensor, read exactly, against an answer proven to 400 digits. Without, it measures three
//! tensors that are built from known vectors, and the orders at which each fixed precision gives out.

mod chart;
mod trial;

use std::error::Error;

use bincp::rug::Rational;
use bincp::rug::ops::Pow;
use bincp::{BinaryTensor, Method, Number};
use trial::{Setting, Subject, Trial};

const FIXED: [Setting; 6] = [
    Setting::Double,
    Setting::DoubleDouble,
    Setting::Bits(128),
    Setting::Bits(256),
    Setting::Bits(512),
    Setting::Bits(1024),
];
const AUTOMATIC: [Setting; 3] = [Setting::Automatic(16), Setting::Automatic(50), Setting::Automatic(200)];

/// Unit weights at these nodes, at the order that just determines them.
fn planted(nodes: Vec<Rational>) -> Result<Subject, bincp::Error> {
    let d = 2 * nodes.len() as u32 - 1;
    let entry = |k: u32| {
        nodes.iter().map(|t| (Rational::from(1) - t).pow(d - k) * t.clone().pow(k)).sum::<Rational>()
    };
    let tensor = BinaryTensor::new((0..=d).map(entry))?;
    Ok(Subject { tensor, weights: vec![1.into(); nodes.len()], nodes })
}

fn evenly(count: u32) -> Vec<Rational> {
    (1..=count).map(|i| Rational::from((i, count + 1))).collect()
}

fn families() -> Result<Vec<(&'static str, Subject)>, bincp::Error> {
    let mut pair = evenly(3);
    pair.push(pair[2].clone() + Rational::from((1, 1_000_000_000)));
    Ok(vec![
        ("well-conditioned: order 7", planted(evenly(4))?),
        ("near the boundary: two nodes 1e-9 apart", planted(pair)?),
        ("high order: 61", planted(evenly(31))?),
    ])
}

fn measure(name: &str, subject: &Subject) -> Vec<Trial> {
    println!(
        "\n### {name}\n\n| precision | Jacobi: digits | µs | companion: digits | µs |\n| --- | --- | --- | --- | --- |"
    );
    let mut trials = Vec::new();
    for setting in FIXED.into_iter().chain(AUTOMATIC) {
        print!("| {setting} |");
        for method in [Method::Jacobi, Method::Companion] {
            let trial = subject.run(setting, method);
            match &trial {
                Some(trial) => print!(" {:.0} | {:.1} |", trial.digits.floor(), 1e6 * trial.seconds),
                None => print!(" undecided | |"),
            }
            trials.extend(trial);
        }
        println!();
    }
    trials
}

fn hilbert(order: u32) -> Result<BinaryTensor, bincp::Error> {
    BinaryTensor::new((1..=order + 1).map(|k| Rational::from((1, k))))
}

fn give_out() -> Result<(), bincp::Error> {
    println!(
        "\n### Where each fixed precision gives out on 1/(k+1)\n\n| precision | last odd order decided |\n| --- | --- |"
    );
    for setting in FIXED {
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
        let widths = [Setting::Double, Setting::DoubleDouble]
            .into_iter()
            .chain((2..64).map(|limbs| Setting::Bits(64 * limbs - 1)));
        let fixed = widths
            .filter_map(|setting| subject.run(setting, Method::Jacobi))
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
    let panels: Vec<_> = subjects.iter().map(|(name, subject)| (*name, measure(name, subject))).collect();
    std::fs::write(path, chart::draw(&panels)?)?;
    price_of_automatic(&subjects);
    if entries.is_empty() {
        give_out()?;
    }
    Ok(())
}
