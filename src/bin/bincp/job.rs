//! What the user asked for, once the flags are seen to agree with each other.

use std::f64::consts::LOG10_2;

use bincp::front::numbers::widen;
use bincp::front::{self, Callback, Question, Request};
use bincp::scalar::Floating;
use bincp::{Basis, Family, Norm, Number, Objective, Rank, Rule, Support};

use crate::args::{Common, Distance, Errors, Given, Law, Places, Precision, Tolerance};
use crate::figure::as_printed;

/// An error of 2 units in the last place of an `f64` is well below one unit in this many digits.
const DOUBLE_DIGITS: usize = 14;

/// Past this order, `check` proves its verdict on exact rows without finding roots, and so gives no l and u.
const MAX_ORDER_WITH_ROOTS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Check,
    Decompose,
    Nearest,
    Copositive,
    Fit,
    Bounds,
    Density,
}

/// The language of an answer. Points are answered as their moments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Entries,
    Counts,
    Moments,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Csv,
}

/// The flags that only one verb has.
#[derive(Default)]
pub struct VerbFlags {
    pub distance: Distance,
    pub places: Places,
    pub rank: Option<Rank>,
    pub kernel: Option<Family>,
    pub law: Option<Law>,
}

pub struct Job {
    pub verb: Verb,
    pub form: Form,
    pub has_points: bool,
    /// Whether each line of the file is one observation, with its trials or its exposure.
    pub has_observations: bool,
    /// Of `fit`.
    pub law: Law,
    pub rank: Option<Rank>,
    /// Whether the distance is in standard errors, as far as the flags and the first rows show.
    pub has_errors: bool,
    /// The standard errors that the flags give for every row: none, one for all entries, or one for each.
    pub errors: Vec<Number>,
    pub basis: Basis,
    pub places: Places,
    pub support: Support,
    pub tolerance: Option<Tolerance>,
    pub distance: Distance,
    pub request: Request,
    pub precision: Precision,
    /// The significant digits to print. Without them, the fewest that read back as the answer.
    pub digits: Option<usize>,
    pub format: Format,
    pub wants_plot: bool,
    pub is_verbose: bool,
    /// Then each answer says which row it belongs to.
    pub has_many_rows: bool,
}

impl Job {
    pub fn new(
        verb: Verb,
        args: &Common,
        VerbFlags { distance, places, rank, kernel, law }: VerbFlags,
        on_progress: Option<Callback>,
    ) -> Result<Self, String> {
        let Common { reading, solving, output, .. } = args;
        let is_named = solving.rule.is_some_and(|rule| rule != Rule::Lower && rule != Rule::Upper);
        let (form, has_points) = match reading.form {
            Given::Entries => (Form::Entries, false),
            Given::Counts | Given::Trials | Given::Exposures => (Form::Counts, false),
            given => (Form::Moments, given == Given::Points),
        };
        if verb == Verb::Nearest
            && (solving.nodes.is_some() || is_named || solving.through.is_some())
            && !has_points
        {
            return Err("`nearest` uses every entry: for at most so many nodes, pass --rank".into());
        }
        for (flag, is_given) in [
            ("--support", reading.support.is_some()),
            ("--recurrence", output.recurrence),
            ("--basis", reading.basis.is_some()),
            ("--through", solving.through.is_some()),
            ("a --rule by name", is_named),
        ] {
            if is_given && form != Form::Moments {
                return Err(format!("{flag} is for moments: add --from moments"));
            }
        }
        if solving.nodes.is_some() && form != Form::Moments {
            return Err("--nodes is for moments and points: add --from moments or --from points. \
                        For a tensor with that many terms, use `bincp nearest --rank`"
                .into());
        }
        if solving.extend.is_some() && (verb != Verb::Decompose || has_points) {
            return Err("--extend is for `decompose --from moments`".into());
        }
        let basis = reading.basis.clone().unwrap_or_default();
        let family = kernel.or(solving.extend);
        let usual = if has_points { Support::line() } else { basis.default_support(family) };
        for (question, is_asked) in [
            ("`nearest`", verb == Verb::Nearest),
            ("--next", solving.next.is_some()),
            ("--between", solving.between.is_some()),
        ] {
            if is_asked && (has_points || basis != Basis::Powers) {
                return Err(format!(
                    "{question} is for moments in powers, not for points or another --basis"
                ));
            }
        }
        if has_points {
            check_points(args)?;
        }
        if output.recurrence && verb == Verb::Nearest {
            return Err(
                "--recurrence is for check and decompose: pipe the output of `nearest --json` into one"
                    .into(),
            );
        }
        if distance.norm == Some(Norm::ChiSquare) && form == Form::Moments {
            return Err(bincp::Error::ChiSquareOfMoments.to_string());
        }
        let format = match (output.json, output.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => Format::Text,
        };
        let digits = digits(solving.digits, solving.precision)?;
        let question = match verb {
            Verb::Check if output.plot.is_some() => Question::Check { terms_up_to: Some(usize::MAX) },
            Verb::Check => Question::Check { terms_up_to: Some(MAX_ORDER_WITH_ROOTS) },
            Verb::Decompose => Question::Decompose,
            Verb::Nearest => Question::Nearest(objective(&distance)),
            Verb::Copositive => Question::Copositive,
            Verb::Fit => Question::Fit(rank.unwrap_or_default()),
            Verb::Bounds if places.at.is_empty() => Question::Quantiles(places.quantile.clone()),
            Verb::Bounds => Question::Shares(places.at.clone()),
            Verb::Density => Question::Density { points: places.at.clone(), levels: places.quantile.clone() },
        };
        let request = Request {
            question,
            precision: type_of_answer(solving.precision, digits),
            method: solving.method,
            rule: solving.rule.unwrap_or_default(),
            nodes: solving.nodes,
            family,
            next: solving.next.clone(),
            between: solving.between.clone(),
            through: solving.through.clone(),
            certify: distance.certify.then(|| as_printed(digits)),
            wants_exact_range: format != Format::Csv,
            tries_the_line: reading.support.is_none() && format != Format::Csv,
            wants_uncertainty: output.uncertainty,
            wants_recurrence: output.recurrence,
            is_for_person: format == Format::Text,
            on_progress,
        };
        Ok(Self {
            verb,
            form,
            has_points,
            has_observations: matches!(reading.form, Given::Trials | Given::Exposures),
            law: law_of(reading.form, law)?,
            rank,
            has_errors: distance.errors.is_some() || distance.covariance.is_some(),
            errors: if let Some(Errors::Listed(errors)) = &distance.errors {
                errors.clone()
            } else {
                Vec::new()
            },
            support: reading.support.clone().unwrap_or(usual),
            basis,
            places,
            tolerance: reading.tolerance.clone(),
            request,
            distance,
            precision: solving.precision,
            digits,
            format,
            wants_plot: output.plot.is_some(),
            is_verbose: output.verbose,
            has_many_rows: false,
        })
    }

    /// Takes the `rows` of the covariance matrix.
    pub fn set_covariance(&mut self, rows: Vec<Vec<Number>>) {
        let root = |variance: &Number| widen(variance, f64::MANTISSA_DIGITS).absolute().square_root().into();
        self.errors = rows.iter().enumerate().filter_map(|(k, row)| row.get(k)).map(root).collect();
        if let Question::Nearest(objective) = &mut self.request.question {
            *objective = objective.clone().covariance(rows);
        }
    }

    /// Whether a rank was chosen, so that an optimum may be local.
    pub fn limits_rank(&self) -> bool {
        self.rank.is_some() || self.distance.rank.is_some()
    }

    /// What `bounds` is asked about, and the name of its flag.
    pub fn asked(&self) -> (&[Number], &'static str) {
        if self.places.at.is_empty() { (&self.places.quantile, "quantile") } else { (&self.places.at, "at") }
    }

    /// Whether the nodes come with their offsets from the mean.
    pub fn is_centred(&self) -> bool {
        matches!(self.basis, Basis::Central | Basis::Standardized | Basis::Cumulants)
    }

    /// How many entries of a row give a problem of this order. Standardized moments and cumulants leave out the mass.
    pub fn given_len(&self, order: usize) -> usize {
        bincp::front::given_len(&self.basis, order)
    }

    /// The digits of a residual, a gap or an error, of which only the size matters.
    pub fn error_digits(&self) -> Option<usize> {
        self.digits.map(|_| 3)
    }
}

fn law_of(form: Given, asked: Option<Law>) -> Result<Law, String> {
    match (form, asked) {
        (Given::Trials, Some(Law::Poisson)) => {
            Err("trials are binomial: for Poisson counts, pass --from exposures".into())
        }
        (Given::Exposures, Some(Law::Binomial)) => {
            Err("exposures are for Poisson counts: for binomials, pass --from trials".into())
        }
        (Given::Exposures, _) => Ok(Law::Poisson),
        _ => Ok(asked.unwrap_or(Law::Binomial)),
    }
}

fn check_points(Common { reading, solving, .. }: &Common) -> Result<(), String> {
    if solving.nodes.is_none() {
        Err("--from points needs --nodes N, the number of nodes of the rule".into())
    } else if reading.basis.is_some() || reading.tolerance.is_some() {
        Err("points are taken as they are typed: leave out --basis and --tolerance".into())
    } else {
        Ok(())
    }
}

fn objective(distance: &Distance) -> Objective {
    let objective =
        distance.norm.into_iter().fold(Objective::new(), Objective::norm).keep(distance.keep.iter().copied());
    let objective = distance.rank.into_iter().fold(objective, Objective::rank);
    match &distance.errors {
        Some(Errors::Listed(errors)) => objective.errors(errors),
        _ if distance.weights.is_empty() => objective,
        _ => objective.weights(&distance.weights),
    }
}

fn type_of_answer(precision: Precision, digits: Option<usize>) -> front::Precision {
    match (precision, digits) {
        (Precision::Auto, Some(digits)) if digits > DOUBLE_DIGITS => front::Precision::Digits(digits),
        (Precision::Auto, _) => front::Precision::Narrowest(digits),
        (Precision::Double, _) => front::Precision::Double,
        (Precision::DoubleDouble, _) => front::Precision::DoubleDouble,
        (Precision::Bits(bits), _) => front::Precision::Bits(bits),
    }
}

/// A fixed precision prints the digits that tell its numbers apart, and has no more to give.
fn digits(asked: Option<usize>, precision: Precision) -> Result<Option<usize>, String> {
    let bits = match precision {
        Precision::Auto => return Ok(asked),
        Precision::Double => bincp::Precision::Double.bits(),
        Precision::DoubleDouble => bincp::Precision::DoubleDouble.bits(),
        Precision::Bits(bits) => Some(bits),
    };
    let held = (f64::from(bits.unwrap_or_default()) * LOG10_2).ceil() as usize + 1;
    match asked {
        Some(asked) if asked > held => {
            Err(format!("this --precision holds {held} digits, not {asked}: raise it, or leave it out"))
        }
        None if precision != Precision::Double => Ok(Some(held.min(bincp::limits::MAX_DIGITS))),
        _ => Ok(asked),
    }
}
