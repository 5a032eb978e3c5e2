//! The tables in an answer for a person.

use std::fmt::{self, Write};

use bincp::front::DensityAnswer;
use bincp::{Bounds, Decomposition, Mixture, Nearest, Number, Recurrence, Uncertainty};

use super::digits::{GLANCE_DIGITS, ROUND_TRIP_DIGITS, Show};
use super::values::{criteria, height_digits, is_bounded};
use crate::args::Law;
use crate::figure::{Figure, Real, brief};
use crate::job::{Form, Job};
use crate::read::Row;

pub struct Column {
    name: &'static str,
    pub cells: Vec<String>,
}

/// Whether the numbers of a column can be zero.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Place,
    Amount,
}

/// Numbers, and a column of their `errors` if those were asked for or reach the digits that are shown.
fn columns<T: Real>(
    job: &Job,
    show: Show,
    (name, kind): (&'static str, Kind),
    numbers: &[T],
    errors: &[T],
) -> Vec<Column> {
    let largest = numbers.iter().map(T::absolute).reduce(T::larger);
    let is_noise = |k: usize| {
        kind == Kind::Place
            && errors
                .get(k)
                .zip(largest.as_ref())
                .is_some_and(|(error, largest)| show.is_noise(&numbers[k], error, largest))
    };
    let is_open = |(k, error): (usize, &T)| !is_noise(k) && show.is_open(&numbers[k], error);
    let shown = |k: usize| if is_noise(k) { numbers[k].int(0) } else { numbers[k].clone() };
    if job.request.wants_uncertainty && !errors.is_empty() || errors.iter().enumerate().any(is_open) {
        let (cells, errors) =
            errors.iter().enumerate().map(|(k, error)| show.with_error(&shown(k), error).into()).unzip();
        vec![Column { name, cells }, Column { name: "±", cells: errors }]
    } else {
        vec![Column { name, cells: (0..numbers.len()).map(|k| show.number(&shown(k))).collect() }]
    }
}

pub fn term_table<T: Real>(
    job: &Job,
    show: Show,
    terms: &Decomposition<T>,
    errors: Option<&Uncertainty<T>>,
) -> Vec<Column> {
    let (node_errors, weight_errors, vector_errors) = errors
        .map(|errors| (errors.node_errors(), errors.weight_errors(), errors.vector_errors()))
        .unwrap_or_default();
    let nodes = move |name| columns(job, show, (name, Kind::Place), terms.nodes(), node_errors);
    // A narrow peak needs many digits of its nodes, and no more than usual of the rest.
    let show = if job.is_centred() { show.afresh().telling_apart(terms.offsets()) } else { show };
    let weights = |name| columns(job, show, (name, Kind::Amount), terms.weights(), weight_errors);
    let coordinate = |name, at: usize| {
        let [numbers, errors] = [terms.vectors(), vector_errors]
            .map(|all| all.iter().map(|vector| vector[at].clone()).collect::<Vec<_>>());
        columns(job, show, (name, Kind::Place), &numbers, &errors)
    };
    let table = match job.form {
        Form::Entries => vec![coordinate("α", 0), coordinate("β", 1), nodes("node"), weights("weight")],
        Form::Counts => {
            let [numbers, errors] =
                [terms.weights(), weight_errors].map(|parts| shares(parts, terms.weights()));
            vec![
                nodes(if job.law == Law::Poisson { "rate" } else { "chance" }),
                columns(job, show, ("share", Kind::Amount), &numbers, &errors),
                weights("count"),
            ]
        }
        Form::Moments if job.is_centred() => {
            let errors = errors.map(Uncertainty::offset_errors).unwrap_or_default();
            vec![
                nodes("node"),
                columns(job, show, ("offset", Kind::Place), terms.offsets(), errors),
                weights("weight"),
            ]
        }
        Form::Moments => vec![nodes("node"), weights("weight")],
    };
    let embedded = Some(terms.embedded_weights()).filter(|weights| !weights.is_empty());
    let embedded = embedded.map(|weights| columns(job, show, ("embedded", Kind::Amount), weights, &[]));
    table.into_iter().chain(embedded).flatten().collect()
}

/// Each of `parts` over the total of `weights`. They are scaled by the largest first, since the total may overflow.
fn shares<T: Real>(parts: &[T], weights: &[T]) -> Vec<T> {
    let Some(largest) = weights.iter().cloned().reduce(T::larger) else { return Vec::new() };
    let total = weights.iter().fold(largest.int(0), |total, weight| total + weight.over(&largest));
    parts.iter().map(|part| part.over(&largest).over(&total)).collect()
}

pub fn entry_table<T: Real>(show: Show, row: &Row, nearest: &Nearest<T>, errors: &[Number]) -> Vec<Column> {
    let given = row.entries().unwrap_or_default();
    let moved = nearest.entries();
    let digits = show.for_change(&given, moved);
    let typed = given.iter().map(|entry| brief(entry, digits.unwrap_or(ROUND_TRIP_DIGITS)));
    let mut table = vec![
        index(moved.len()),
        Column { name: "given", cells: typed.collect() },
        Column { name: "±", cells: errors.iter().map(|error| brief(error, GLANCE_DIGITS)).collect() },
        Column {
            name: "nearest",
            cells: moved.iter().map(|entry| Figure(entry, digits).to_string()).collect(),
        },
        Column { name: "c", cells: nearest.inequality().iter().map(|c| show.afresh().number(c)).collect() },
    ];
    table.retain(|column| !column.cells.is_empty());
    table
}

/// A histogram beside its expected counts and posterior means. Empty cells in which less than one is expected are left out.
pub fn count_table<T: Real>(show: Show, row: &Row, mixture: &Mixture<T>) -> Vec<Column> {
    /// Up to this many, all are shown.
    const SHORT: usize = 25;
    let counts = row.entries().unwrap_or_default();
    let show = show.afresh();
    let is_rare = |k: usize| counts[k] == 0.into() && mixture.entries()[k] < mixture.gap().int(1);
    let shown: Vec<_> = (0..counts.len()).filter(|&k| counts.len() <= SHORT || !is_rare(k)).collect();
    let column = |name, cell: &dyn Fn(usize) -> String| Column {
        name,
        cells: shown.iter().map(|&k| cell(k)).collect(),
    };
    vec![
        column("k", &|k| k.to_string()),
        column("count", &|k| brief(&counts[k], ROUND_TRIP_DIGITS)),
        column("expected", &|k| show.number(&mixture.entries()[k])),
        column("posterior", &|k| {
            mixture.posterior()[k].as_ref().map_or(String::new(), |mean| show.number(mean))
        }),
    ]
}

/// The kernels, the values that were asked for, and the secondary rule.
pub fn density_tables<T: Real>(
    job: &Job,
    show: Show,
    DensityAnswer { density, values, shares, quantiles, rules, .. }: &DensityAnswer<T>,
) -> [Vec<Column>; 4] {
    let show = show.telling_apart(density.nodes());
    let column = |name, numbers: &mut dyn Iterator<Item = &T>| Column {
        name,
        cells: numbers.map(|x| show.number(x)).collect(),
    };
    let of_doubles =
        height_digits(job).map_or(Show::Glance(GLANCE_DIGITS), |digits| Show::Asked(Some(digits)));
    let asked = |name, numbers: &[Number]| Column {
        name,
        cells: numbers.iter().map(|x| brief(x, ROUND_TRIP_DIGITS)).collect(),
    };
    let found = |name, doubles: &[f64], show: Show| {
        let cell = |value: &f64| if value.is_finite() { show.number(value) } else { "inf".into() };
        Column { name, cells: doubles.iter().map(cell).collect() }
    };
    let kernels = rules.iter().zip(1..).flat_map(|(rule, kernel)| vec![format!("{kernel}"); rule.rank()]);
    [
        vec![column("node", &mut density.nodes().iter()), column("weight", &mut density.weights().iter())],
        [asked("at", &job.places.at), found("density", values, of_doubles)]
            .into_iter()
            .chain((!shares.is_empty()).then(|| found("cdf", shares, of_doubles)))
            .collect(),
        vec![
            asked("level", &job.places.quantile),
            found("quantile", quantiles, of_doubles.telling_apart(quantiles)),
        ],
        vec![
            Column { name: "kernel", cells: kernels.collect() },
            column("node", &mut rules.iter().flat_map(Decomposition::nodes)),
            column("weight", &mut rules.iter().flat_map(Decomposition::weights)),
        ],
    ]
}

pub fn rank_table<T: Real>(show: Show, ranks: &[Mixture<T>]) -> Vec<Column> {
    let column =
        |name, cell: &dyn Fn(&Mixture<T>) -> String| Column { name, cells: ranks.iter().map(cell).collect() };
    let mut table = vec![column("rank", &|each| each.decomposition().rank().to_string())];
    for (at, name) in ["log-likelihood", "deviance", "AIC", "BIC"].into_iter().enumerate() {
        table.push(column(name, &|each| show.criterion(criteria(each)[at])));
    }
    table.push(column("optimum", &|each| if each.is_local() { "local" } else { "global" }.into()));
    table
}

pub fn recurrence_table<T: Real>(job: &Job, show: Show, found: &Recurrence<T>) -> Vec<Column> {
    let mut table = columns(job, show, ("alpha", Kind::Place), found.alpha(), found.alpha_errors());
    table.extend(columns(job, show, ("beta", Kind::Amount), found.beta(), found.beta_errors()));
    // These two are numbered from 1.
    for (name, numbers, errors) in [
        ("zeta", found.zeta(), found.zeta_errors()),
        ("canonical", found.canonical(), found.canonical_errors()),
    ] {
        for mut column in columns(job, show, (name, Kind::Place), numbers, errors) {
            column.cells.insert(0, String::new());
            table.extend(Some(column).filter(|_| !numbers.is_empty()));
        }
    }
    table.insert(0, index(table.iter().map(|column| column.cells.len()).max().unwrap_or(0)));
    table
}

pub fn bounds_table<T: Real>(job: &Job, show: Show, bounds: &Bounds<T>) -> Vec<Column> {
    let (asked, name) = job.asked();
    let mut table = vec![Column { name, cells: asked.iter().map(|x| brief(x, ROUND_TRIP_DIGITS)).collect() }];
    table.extend(["lower", "upper"].map(|name| Column { name, cells: Vec::new() }));
    for (lower, upper) in bounds.lower().iter().zip(bounds.upper()) {
        // A share of 0.9999996 is not all of the mass.
        let neighbours = [lower.clone(), upper.clone(), lower.int(1)];
        let finite: Vec<T> =
            neighbours[..2 + usize::from(name == "at")].iter().filter(|x| is_bounded(*x)).cloned().collect();
        let show = show.telling_apart(&finite);
        for (column, bound, none) in [(1, lower, "-inf"), (2, upper, "inf")] {
            table[column].cells.push(if is_bounded(bound) { show.number(bound) } else { none.into() });
        }
    }
    table
}

fn index(length: usize) -> Column {
    Column { name: "k", cells: (0..length).map(|k| k.to_string()).collect() }
}

pub fn write_table(out: &mut String, columns: &[Column]) -> fmt::Result {
    let width = |(at, column): (usize, &Column)| {
        let longest = column.cells.iter().map(String::len).fold(column.name.chars().count(), usize::max);
        (longest + 2).max((8 + at).min(10))
    };
    let widths: Vec<usize> = columns.iter().enumerate().map(width).collect();
    let height = columns.iter().map(|column| column.cells.len()).max().unwrap_or(0);
    for line in 0..=height {
        out.push('\n');
        for (column, width) in columns.iter().zip(&widths) {
            let cell =
                line.checked_sub(1).map_or(column.name, |at| column.cells.get(at).map_or("", String::as_str));
            // A format string's width has 16 bits, and a number may be longer.
            out.extend(std::iter::repeat_n(' ', width - cell.chars().count()));
            out.push_str(cell);
        }
        out.truncate(out.trim_end_matches(' ').len());
    }
    out.write_char('\n')
}
