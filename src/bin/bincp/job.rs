//! What the user asked for, once the flags are seen to agree with each other.

use std::f64::consts::LOG10_2;
use std::path::Path;

use bincp::{Norm, Objective, Support};

use crate::args::{Common, Distance, Form, Precision, Tolerance};
use crate::escape::printable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Check,
    Decompose,
    Nearest,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Csv,
}

pub struct Job {
    pub verb: Verb,
    pub form: Form,
    pub support: Support,
    pub tolerance: Option<Tolerance>,
    pub distance: Distance,
    pub objective: Objective,
    pub precision: Precision,
    /// The significant digits to print. Without them, the fewest that read back as the answer.
    pub digits: Option<usize>,
    pub format: Format,
    pub wants_recurrence: bool,
    pub wants_uncertainty: bool,
    pub wants_plot: bool,
    pub is_verbose: bool,
    /// Then each answer says which row it belongs to.
    pub has_many_rows: bool,
}

impl Job {
    pub fn new(verb: Verb, args: &Common, distance: Distance) -> Result<Self, String> {
        let Common { reading, solving, output, .. } = args;
        for (flag, is_given) in
            [("--support", reading.support.is_some()), ("--recurrence", output.recurrence)]
        {
            if is_given && reading.form != Form::Moments {
                return Err(format!("{flag} is for moments: add --from moments"));
            }
        }
        if output.recurrence && verb == Verb::Nearest {
            return Err(
                "--recurrence is for check and decompose: pipe the output of `nearest --json` into one"
                    .into(),
            );
        }
        if distance.norm == Some(Norm::ChiSquare) && reading.form == Form::Moments {
            return Err(bincp::Error::ChiSquareOfMoments.to_string());
        }
        if let Some(plot) = &output.plot {
            check_plot(plot, args.file.file.as_deref())?;
        }
        let format = match (output.json, output.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => Format::Text,
        };
        Ok(Self {
            verb,
            form: reading.form,
            support: reading.support.clone().unwrap_or_default(),
            tolerance: reading.tolerance.clone(),
            objective: objective(&distance),
            distance,
            precision: solving.precision,
            digits: digits(solving.digits, solving.precision)?,
            format,
            wants_recurrence: output.recurrence,
            wants_uncertainty: output.uncertainty,
            wants_plot: output.plot.is_some(),
            is_verbose: output.verbose,
            has_many_rows: false,
        })
    }

    /// The digits of a residual, a gap or an error, of which only the size matters.
    pub fn error_digits(&self) -> Option<usize> {
        self.digits.map(|_| 3)
    }
}

/// The plot is written last, so what would spoil it is looked for before a long run.
fn check_plot(plot: &Path, input: Option<&Path>) -> Result<(), String> {
    const OTHER_FORMATS: &str = "png apng jpg jpeg jxl gif bmp ico tif tiff webp avif heic pbm pgm ppm \
                                 pdf ps eps emf wmf fig pgf tex tikz svgz gz zip csv tsv json docx pptx xlsx";
    let name = printable(&plot.to_string_lossy());
    if plot.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(format!("{name}: there is no such folder"));
    }
    let ending = plot.extension().unwrap_or_default();
    match (plot.canonicalize(), input.map(Path::canonicalize)) {
        (Ok(plot), Some(Ok(input))) if plot == input => {
            Err(format!("{name}: --plot would overwrite the input"))
        }
        _ if OTHER_FORMATS.split(' ').any(|format| ending.eq_ignore_ascii_case(format)) => {
            Err(format!("{name}: --plot writes only SVG: end the name in .svg"))
        }
        _ => Ok(()),
    }
}

fn objective(distance: &Distance) -> Objective {
    let objective =
        distance.norm.into_iter().fold(Objective::new(), Objective::norm).keep(distance.keep.iter().copied());
    if distance.weights.is_empty() { objective } else { objective.weights(&distance.weights) }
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
