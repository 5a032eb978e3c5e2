//! The command line: its verbs and flags.

mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use bincp::front::{METHODS, NORMS};
use bincp::{Basis, Family, Method, Norm, Number, Rank, Rule, Support};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, Args, CommandFactory, FromArgMatches, Id, Parser, Subcommand, ValueEnum, ValueHint};
use encoding_rs::Encoding;

use crate::examples;
use crate::read::{self, Mark, Separator};
pub use values::{Errors, Precision, Tolerance};
use values::{SEPARATORS, one_of};

/// Completely positive (CP) binary tensors and the truncated moment problem, with every answer checked
#[derive(Parser)]
#[command(name = "bincp", version, after_help = examples::ALL, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Give the verdict, the rank and uniqueness, or a witness
    #[command(after_help = examples::CHECK, mut_args = hide(&["method", "rule", "extend", "next"]), mut_args = hide_unsuited("check"))]
    Check(Common),
    /// Give the same, with the vectors, nodes and weights
    #[command(after_help = examples::DECOMPOSE)]
    Decompose(Common),
    /// Give the nearest CP tensor, its distance and its decomposition
    #[command(after_help = examples::NEAREST, mut_args = hide(&["basis", "method", "nodes", "rule", "extend", "next", "recurrence"]), mut_args = hide_unsuited("nearest"))]
    Nearest(NearestArgs),
    /// Prove that a binary form is nowhere negative for x, y ≥ 0, or give a point where it is negative
    #[command(after_help = examples::COPOSITIVE, mut_args = hide_unsuited("copositive"))]
    #[command(mut_arg("form", |arg| arg.value_parser(one_of(&COPOSITIVE_FORMS)).default_value("counts").help(COPOSITIVE_FORMS_HELP)))]
    #[command(mut_arg("entries", |arg| arg.value_name("C").help("The coefficients c[k] of x^(d-k)·y^k, such as 3, -1/2 or 1.5e-6. Without them, --file or standard input is read")))]
    Copositive(Common),
    /// Give the binomial or Poisson mixture of greatest likelihood for a histogram, or for unequal trials or exposures
    #[command(after_help = examples::FIT, mut_args = hide_unsuited("fit"))]
    #[command(mut_arg("form", |arg| arg.value_parser(one_of(&FIT_FORMS)).default_value("counts").help(FIT_FORMS_HELP)))]
    #[command(mut_arg("entries", |arg| arg.value_name("COUNT").help("The counts for 0, 1, ..., d successes, with any zeros at the end; or for 0, 1, 2, ... events. Without them, --file or standard input is read")))]
    Fit(FitArgs),
    /// Give the least and the greatest that the distribution function, or a quantile, can be
    #[command(after_help = examples::BOUNDS, mut_args = hide_unsuited("bounds"))]
    Bounds(BoundsArgs),
    /// Give a smooth density with these moments: kernels of one family and one width (EQMOM)
    #[command(after_help = examples::DENSITY, mut_args = hide_unsuited("density"))]
    #[command(mut_arg("form", |arg| arg.value_parser(one_of(&[("moments", Given::Moments)])).default_value("moments")))]
    #[command(mut_arg("nodes", |arg| arg.help("Add the secondary rule: for each kernel, its Gauss rule with N nodes")))]
    #[command(mut_arg("tolerance", |arg| arg.help("Relative error allowed in each moment; printed suits the digits that a row shows [default: 1e-10]")))]
    Density(DensityArgs),
    /// Print a completion script, as in `source <(bincp completions bash)`
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct NearestArgs {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub distance: Distance,
}

#[derive(Args)]
pub struct FitArgs {
    /// At most R terms, or as many as the criterion chooses, with the figures of every rank
    #[arg(long, value_name = "R|aic|bic", value_parser = values::fit_rank)]
    pub rank: Option<Rank>,
    /// The law of each term. With poisson the nodes are rates [default: binomial, or poisson for exposures]
    #[arg(long, value_enum)]
    pub kernel: Option<Law>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Law {
    Binomial,
    Poisson,
}

/// The common flags that choose or describe a problem's own terms.
const OF_TERMS: &[&str] =
    &["method", "rule", "extend", "next", "between", "through", "recurrence", "uncertainty"];
/// Those that say how to read moments, and how they were rounded.
const OF_MOMENTS: &[&str] = &["basis", "support", "tolerance", "nodes"];
/// Those for an answer in floating point.
const OF_DIGITS: &[&str] = &["digits", "precision", "plot"];

/// Whether a common flag is refused, because it would do nothing for this verb.
fn is_unsuited(flag: &str, verb: &str) -> bool {
    let groups: &[&[&str]] = match verb {
        "check" | "nearest" => &[&["between", "through"]],
        "bounds" | "density" => &[OF_TERMS],
        "fit" => &[OF_TERMS, OF_MOMENTS],
        "copositive" => &[OF_TERMS, OF_MOMENTS, OF_DIGITS],
        _ => &[],
    };
    groups.iter().any(|group| group.contains(&flag))
}

const FIT_FORMS: [(&str, Given); 3] =
    [("counts", Given::Counts), ("trials", Given::Trials), ("exposures", Given::Exposures)];
const FIT_FORMS_HELP: &str = "How often there were 0 to d successes in d trials; or, as one problem, two columns of successes and trials, or of counts and exposures";

const COPOSITIVE_FORMS: [(&str, Given); 2] = [("counts", Given::Counts), ("entries", Given::Entries)];
const COPOSITIVE_FORMS_HELP: &str =
    "The form's coefficients, which are a tensor's counts C(d,k)·a[k]; or that tensor's entries a[k]";

/// Leaves out of a verb's help some flags that it accepts and ignores.
fn hide(flags: &'static [&str]) -> impl Fn(Arg) -> Arg {
    |arg| if flags.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg }
}

/// The same for the flags that it refuses.
fn hide_unsuited(verb: &'static str) -> impl Fn(Arg) -> Arg {
    move |arg| if is_unsuited(arg.get_id().as_str(), verb) { arg.hide(true) } else { arg }
}

#[derive(Args)]
pub struct DensityArgs {
    /// The family: normal on the line, gamma or lognormal on a half-line, beta on an interval
    #[arg(long, value_name = "FAMILY", value_parser = one_of(Family::NAMED))]
    pub kernel: Family,
    /// Add the density at each X, without any point masses, and the share of the mass up to and including X
    #[arg(long, value_name = "X,...", value_delimiter = ',')]
    pub at: Vec<Number>,
    /// Add each of these quantiles, strictly between 0 and 1
    #[arg(long, value_name = "Q,...", value_delimiter = ',', value_parser = values::level)]
    pub quantile: Vec<Number>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct BoundsArgs {
    #[command(flatten)]
    pub places: Places,
    #[command(flatten)]
    pub common: Common,
}

/// What `bounds` is asked.
#[derive(Args, Default)]
#[group(required = true, multiple = false)]
pub struct Places {
    /// Bound the share of the mass below each T, and up to it. For a tensor, T is a node
    #[arg(long, value_name = "T,...", value_delimiter = ',')]
    pub at: Vec<Number>,
    /// Bound each of these quantiles, from 0 to 1
    #[arg(long, value_name = "Q,...", value_delimiter = ',', value_parser = values::level)]
    pub quantile: Vec<Number>,
}

#[derive(Args)]
pub struct Common {
    /// The entries, such as 3, -1/2 or 1.5e-6. Without them, --file or standard input is read
    #[arg(value_name = "ENTRY", conflicts_with_all = ["file", "column", "label", "header", "encoding"])]
    pub entries: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub file: FileArgs,
    #[command(flatten)]
    pub output: Output,
}

/// What the numbers mean.
#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct Reading {
    /// What the entries are
    #[arg(long = "from", value_name = "FORM", default_value = "entries")]
    pub form: Given,
    /// For moments: entry k is the integral of this basis's polynomial k. central is the mass, the mean and
    /// the central moments; standardized is the mean, the standard deviation, the skewness and so on;
    /// cumulants are those of a unit mass
    /// [default: powers]
    #[arg(long, value_name = "NAME", value_parser = one_of(Basis::NAMED))]
    pub basis: Option<Basis>,
    /// Where the nodes may lie; either end may be infinite [default: 0,inf for powers and laguerre, -1,1
    /// for legendre and chebyshev, and -inf,inf for the rest and for points]
    #[arg(long, value_name = "LO,HI", value_parser = values::support)]
    pub support: Option<Support>,
    /// Relative error allowed in each entry; 0 is exact, and printed suits the digits that a row shows
    /// [default: 0 for exact rows, else 8(d+1)ε]
    #[arg(long, value_name = "X|printed", value_parser = values::tolerance)]
    pub tolerance: Option<Tolerance>,
}

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct Solving {
    /// Significant digits of the answer [default: those of an f64, or as the tolerance needs]
    #[arg(long, value_name = "N", value_parser = values::digits)]
    pub digits: Option<usize>,
    /// Anything but auto stays at that precision, and may be undecided
    #[arg(long, value_name = "auto|f64|dd|BITS", default_value = "auto", value_parser = values::precision)]
    pub precision: Precision,
    /// The root solver
    #[arg(long, default_value = "jacobi", value_parser = one_of(&METHODS))]
    pub method: Method,
    /// For moments and points: the rule with N nodes, from the leading entries that it needs
    #[arg(long, value_name = "N", value_parser = values::nodes)]
    pub nodes: Option<usize>,
    /// With --nodes: allow more nodes than the moments determine, by continuing them as this family's go on (GQMOM).
    /// Normal is for the line, gamma and lognormal for a half-line, beta for an interval
    #[arg(long, value_name = "FAMILY", value_parser = one_of(Family::NAMED), requires = "nodes")]
    #[arg(conflicts_with_all = ["next", "between", "through", "uncertainty"])]
    pub extend: Option<Family>,
    /// Among several decompositions: lower is Gauss or left Radau, upper is Lobatto or right Radau. Kronrod and
    /// anti-gauss estimate the error of a Gauss rule. A rule by name takes the most nodes that the moments allow
    /// [default: lower, where the support allows]
    #[arg(long, value_parser = one_of(Rule::NAMED))]
    pub rule: Option<Rule>,
    /// At even order, the decomposition whose next moment is T, with l ≤ T ≤ u
    #[arg(long, value_name = "T", conflicts_with = "rule")]
    pub next: Option<Number>,
    /// At even order, the decomposition whose next moment is the share S of the way from l to u
    #[arg(long, value_name = "S", value_parser = values::share, conflicts_with_all = ["rule", "next"])]
    pub between: Option<Number>,
    /// For moments and points: the rule that has the node X
    #[arg(long, value_name = "X", conflicts_with_all = ["rule", "next", "between"])]
    pub through: Option<Number>,
    /// How many rows to solve side by side [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

/// What `nearest` minimizes.
#[derive(Args, Default)]
#[command(next_help_heading = "Distance")]
pub struct Distance {
    /// How to measure the distance [default: hilbert-schmidt, or relative for moments]
    #[arg(long, value_parser = one_of(&NORMS))]
    pub norm: Option<Norm>,
    /// Weights on the squared errors of the entries as given, or on the terms of --norm
    #[arg(long, value_name = "W,...", value_delimiter = ',')]
    pub weights: Vec<Number>,
    /// Entries that must not move, counted from 0
    #[arg(long, value_name = "K,...", value_delimiter = ',')]
    pub keep: Vec<usize>,
    /// The standard errors of the entries as given, or one for all; or, with --column, the name of their column.
    /// An entry may also be typed as 0.060±0.008
    #[arg(long, value_name = "S,...|NAME", value_parser = values::errors, conflicts_with_all = ["norm", "weights"])]
    pub errors: Option<Errors>,
    /// A file with the covariance matrix of the entries as given
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["norm", "weights", "errors"])]
    pub covariance: Option<PathBuf>,
    /// At most R terms. Past 1, the optimum may then be only a local one
    #[arg(long, value_name = "R", value_parser = values::rank)]
    pub rank: Option<usize>,
    /// For a tensor, add proven bounds on the distance, and the form that separates it from the cone
    #[arg(long)]
    pub certify: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
pub struct FileArgs {
    /// Read one problem a row from this file; - is standard input
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Read one problem down this column, given by its name or its position from 1; for points, also
    /// PLACE,WEIGHT, for trials SUCCESSES,TRIALS, and for exposures COUNT,EXPOSURE
    #[arg(long, value_name = "NAME|N", conflicts_with = "label")]
    column: Option<String>,
    /// The columns that label a row, or none [default: as the file shows]
    #[arg(long, value_name = "NAME|N,...", value_delimiter = ',')]
    label: Option<Vec<String>>,
    /// Whether the table has a header [default: as the file shows]
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = one_of(&[("yes", true), ("no", false)]))]
    header: Option<bool>,
    /// What stands between cells [default: as the file shows]
    #[arg(long, value_parser = one_of(&SEPARATORS))]
    separator: Option<Separator>,
    /// The decimal mark; the other one may then separate thousands [default: as the file shows]
    #[arg(long, value_name = "MARK", value_parser = one_of(&[("point", Mark::Point), ("comma", Mark::Comma)]))]
    decimal: Option<Mark>,
    /// Such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    encoding: Option<&'static Encoding>,
}

impl FileArgs {
    pub fn options(&self) -> read::Options {
        let labels = self.label.clone().map(|names| if names == ["none"] { Vec::new() } else { names });
        let Self { header, separator, decimal, encoding, .. } = *self;
        read::Options {
            column: self.column.clone(),
            errors: None,
            labels,
            header,
            separator,
            decimal,
            encoding,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON object a problem, one a line
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// Print a table with one line a term
    #[arg(long)]
    pub csv: bool,
    /// For moments, add the recurrence coefficients, the zeta chain and the canonical moments
    #[arg(long, conflicts_with = "csv")]
    pub recurrence: bool,
    /// Add how far each node, weight and coefficient can move within the tolerance; beside error bars, the terms' standard errors
    #[arg(long)]
    pub uncertainty: bool,
    /// Say which precision gave each answer, and why the lower ones did not
    #[arg(long, short)]
    pub verbose: bool,
    /// Draw the terms, and the data beside the fit, or the band of the bounds, for the first few problems
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Given {
    /// A tensor's a[0], ..., a[d]
    Entries,
    /// C(d,k)·a[k]: a histogram of successes in d trials, Dicke populations, or a form's coefficients
    Counts,
    /// The integrals of x^k over the support, or those of --basis
    Moments,
    /// One problem: a column of samples, or two columns of places and weights. It needs --nodes
    Points,
    #[value(skip)]
    Trials,
    #[value(skip)]
    Exposures,
}

impl Cli {
    /// Parses the process's arguments, or exits with a message.
    pub fn from_environment() -> Self {
        let mut takes_name = false;
        let matches = Self::command().get_matches_from(std::env::args_os().map(|argument| {
            let is_name = takes_name;
            takes_name = ["--file", "--plot", "--covariance"].iter().any(|flag| argument == *flag);
            if is_name { argument } else { shield_negative(argument) }
        }));
        if let Some((verb, given)) = matches.subcommand()
            && let Some(flag) = given.ids().map(Id::as_str).find(|flag| {
                is_unsuited(flag, verb) && given.value_source(flag) == Some(ValueSource::CommandLine)
            })
        {
            let message = format!("--{flag} is not for `{verb}`: see `bincp {verb} --help`\n");
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        }
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

/// To clap, `-1/2` and `-inf,0` are clusters of short flags. Behind a space, which parsing trims, they are not.
fn shield_negative(argument: OsString) -> OsString {
    let is_number = |rest: &str| {
        let word = rest.to_lowercase();
        word.starts_with(|c: char| c.is_ascii_digit() || ".∞".contains(c))
            || ["inf", "nan"].iter().any(|w| word.starts_with(w))
    };
    match argument.to_str() {
        Some(text) if text.strip_prefix('-').is_some_and(is_number) => format!(" {text}").into(),
        _ => argument,
    }
}
