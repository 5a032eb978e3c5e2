//! The `bincp` command. It reads, asks the library, and prints: there is no mathematics here.

mod advice;
mod args;
mod escape;
mod examples;
mod figure;
mod input;
mod job;
mod plot;
mod print;
mod progress;
mod read;
mod solve;
mod stream;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use bincp::Observations;
use bincp::front::Status;
use clap::CommandFactory;

use args::{BoundsArgs, Cli, Command, Common, DensityArgs, FitArgs, Law, NearestArgs, Places};
use job::{Form, Format, Job, Verb, VerbFlags};
use progress::{Bar, complain};
use read::Row;
use solve::{Printed, Solvers};
use stream::Stop;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let bar = Bar::new();
    let status = match Cli::from_environment().command {
        Command::Check(args) => run(Verb::Check, &args, VerbFlags::default(), &bar),
        Command::Decompose(args) => run(Verb::Decompose, &args, VerbFlags::default(), &bar),
        Command::Nearest(NearestArgs { common, distance }) => {
            run(Verb::Nearest, &common, VerbFlags { distance, ..VerbFlags::default() }, &bar)
        }
        Command::Copositive(args) => run(Verb::Copositive, &args, VerbFlags::default(), &bar),
        Command::Fit(FitArgs { common, rank, kernel: law }) => {
            run(Verb::Fit, &common, VerbFlags { rank, law, ..VerbFlags::default() }, &bar)
        }
        Command::Bounds(BoundsArgs { common, places }) => {
            run(Verb::Bounds, &common, VerbFlags { places, ..VerbFlags::default() }, &bar)
        }
        Command::Density(DensityArgs { common, kernel, at, quantile }) => run(
            Verb::Density,
            &common,
            VerbFlags { kernel: Some(kernel), places: Places { at, quantile }, ..VerbFlags::default() },
            &bar,
        ),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "bincp", &mut script);
            unless_closed(io::stdout().write_all(&script)).map(|()| 0)
        }
    };
    bar.finish();
    ExitCode::from(status.unwrap_or_else(|message| {
        complain("error", &message);
        BAD_INPUT
    }))
}

/// Answers every row, and returns the exit status.
fn run(verb: Verb, args: &Common, own: VerbFlags, bar: &Bar) -> Result<u8, String> {
    let mut job = Job::new(verb, args, own, bar.callback())?;
    if let Some(path) = &args.output.plot {
        plot::check_path(path, args.file.file.as_deref())?;
    }
    if let Some(path) = &job.distance.covariance {
        job.set_covariance(input::matrix(path, args)?);
    }
    let whole = if job.has_points || job.has_observations {
        answer_file(&job, args, bar)
    } else {
        answer_rows(&mut job, args, bar)
    };
    conclude(whole?, &job, args, bar)
}

/// Answers a file that is one problem.
fn answer_file(job: &Job, args: &Common, bar: &Bar) -> Result<Printed, String> {
    let solvers = Solvers::new(job);
    let done = match job.law {
        _ if job.has_points => solvers.answer_points(&mut input::points(args, bar)?)?,
        Law::Binomial => {
            solvers.answer_observations(input::trials(args, bar)?, |rows| Observations::from_trials(rows))?
        }
        Law::Poisson => solvers
            .answer_observations(input::exposures(args, bar)?, |rows| Observations::from_exposures(rows))?,
    };
    bar.finish();
    unless_closed(write_out(&(print::preamble(job) + &done.text))).map(|()| done)
}

fn answer_rows(job: &mut Job, args: &Common, bar: &Bar) -> Result<Printed, String> {
    let mut input = input::rows(args, job.distance.errors.as_ref(), bar)?;
    let opening: Vec<_> = input.by_ref().take(2).collect();
    job.has_many_rows = opening.len() > 1;
    job.has_errors |=
        opening.iter().flatten().any(|row| row.measurements().is_ok_and(|(_, errors)| !errors.is_empty()));
    let is_pair = |row: &Result<Row, String>| {
        row.as_ref().is_ok_and(|row| row.entries().is_ok_and(|all| all.len() == 2))
    };
    let other_reading = match job.verb {
        Verb::Fit if job.law == Law::Poisson => Some("counts and exposures, pass --from exposures"),
        Verb::Fit => Some("successes and trials, pass --from trials"),
        Verb::Nearest | Verb::Copositive | Verb::Density => None,
        _ => (job.form != Form::Counts).then_some("places and weights, pass --from points --nodes N"),
    };
    if let Some(other) = other_reading.filter(|_| job.has_many_rows && opening.iter().all(is_pair)) {
        bar.note(&format!("each line is read as a problem of two entries. For {other}"));
    }
    let solvers = Solvers::new(job);

    let mut whole = Printed::default();
    let mut preamble = print::preamble(job);
    let write = |chunks: Vec<Printed>| {
        for mut chunk in chunks {
            let text = std::mem::take(&mut chunk.text);
            whole.add(chunk);
            bar.aside(io::stdout(), || {
                [std::mem::take(&mut preamble), text].iter().try_for_each(|text| write_out(text))
            })?;
        }
        bar.rows_done(whole.tally.rows());
        Ok(())
    };
    let threads = if job.has_many_rows { args.solving.threads.map(usize::from) } else { Some(1) };
    let ending = stream::run(
        opening.into_iter().chain(input),
        threads,
        |rows, first| solvers.answer(rows, first),
        write,
    );
    bar.finish();

    match ending {
        Err(Stop::Read(message)) => return Err(message),
        Err(Stop::Write(error)) => unless_closed(Err(error))?,
        Ok(()) if job.format == Format::Text && job.has_many_rows => {
            unless_closed(write_out(&whole.tally.summary(job)))?
        }
        Ok(()) => {}
    }
    Ok(whole)
}

/// Draws the plot, says what is left to say, and returns the exit status.
fn conclude(whole: Printed, job: &Job, args: &Common, bar: &Bar) -> Result<u8, String> {
    // A person has read this beside each answer.
    if let Some((line, remark)) = whole.first_short.filter(|_| job.format != Format::Text) {
        bar.note(&format!(
            "line {line}{}: {remark}",
            if job.has_many_rows { ", and maybe later ones" } else { "" }
        ));
    }
    if let Some(path) = args.output.plot.as_ref().filter(|_| !whole.panels.is_empty()) {
        let name = escape::printable(&path.to_string_lossy());
        std::fs::write(path, plot::draw(&whole.panels)).map_err(|error| format!("{name}: {error}"))?;
        if job.has_many_rows && whole.tally.rows() > plot::MAX_PANELS {
            bar.note(&format!("{name} shows only the first {} rows", plot::MAX_PANELS));
        }
    }
    // The bad rows are in the output too, but that may be long, or have gone to a file.
    match (whole.first_error, whole.tally.of(Status::Error)) {
        (None, _) => Ok(whole.tally.exit_status(job)),
        (Some((_, message)), _) if !args.entries.is_empty() => Err(message),
        (Some((line, message)), 1) => Err(format!("line {line}: {message}")),
        (Some((line, message)), count) => {
            Err(format!("line {line}: {message} (the first of {count} bad rows)"))
        }
    }
}

fn write_out(text: &str) -> io::Result<()> {
    io::stdout().write_all(text.as_bytes())
}

/// A reader that has closed the pipe has all it wants, as `head` does.
fn unless_closed(written: io::Result<()>) -> Result<(), String> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
