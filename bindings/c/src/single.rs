//! One tensor or one set of moments: the verdict, the terms, the witness and the nearest point.

use std::ffi::c_char;

use bincp::limits::MAX_ORDER;
use bincp::{AnyProblem, BinaryTensor, Decomposition, Moments, Number, Objective, Problem, Solver, Verdict};

use crate::boundary::{guard, input, optional, output};
use crate::options::{Form, Options};
use crate::status::Status;

struct Question {
    problem: AnyProblem,
    solver: Solver<f64>,
    options: Options,
}

impl Question {
    /// # Safety
    /// As for [`input`] and [`Options::read`].
    unsafe fn read(entries: *const f64, len: usize, options: *const Options) -> Result<Self, Status> {
        if len > MAX_ORDER + 1 {
            return Err(Status::BAD_LENGTH);
        }
        // SAFETY: the contract is the same.
        let (entries, options) = unsafe { (input(entries, 1, len)?, Options::read(options)?) };
        let problem: AnyProblem = match options.form()? {
            Form::Entries => BinaryTensor::new(entries)?.into(),
            Form::Counts => BinaryTensor::from_counts(entries)?.into(),
            Form::Moments => Moments::new(entries, options.support()?.unwrap_or_default())?.into(),
        };
        let problem = options.tolerance().into_iter().try_fold(problem, AnyProblem::with_tolerance)?;
        let solver =
            options.progress().into_iter().fold(Solver::new().rule(options.rule()?), Solver::on_progress);
        Ok(Self { problem, solver, options })
    }
}

/// The answer with its status, or the status that stands in its place.
fn answer<A>(verdict: Verdict<A>) -> Result<(Status, A), Status> {
    match verdict {
        Verdict::Cp(answer) => Ok((Status::OK, answer)),
        Verdict::Limit(answer) => Ok((Status::LIMIT, answer)),
        Verdict::NotCp(_) => Err(Status::NOT_CP),
        _ => Err(Status::UNDECIDED),
    }
}

/// Where terms go. An output that is not wanted is empty.
struct Terms<'a> {
    numbers: [&'a mut [f64]; 3],
    rank: &'a mut [i32],
}

impl Terms<'_> {
    /// # Safety
    /// As for [`optional`], with the room that the header asks for `len` entries.
    unsafe fn new(
        len: usize,
        [vectors, nodes, weights]: [*mut f64; 3],
        rank: *mut i32,
    ) -> Result<Self, Status> {
        let room = len / 2 + 1;
        // SAFETY: the contract is the same.
        unsafe {
            let numbers = [optional(vectors, 2 * room)?, optional(nodes, room)?, optional(weights, room)?];
            Ok(Self { numbers, rank: optional(rank, 1)? })
        }
    }

    fn write(self, terms: &Decomposition<f64>) {
        let found = [terms.vectors().as_flattened(), terms.nodes(), terms.weights()];
        self.numbers.into_iter().zip(found).for_each(|(output, values)| write(output, values));
        self.rank.fill(terms.rank() as i32);
    }
}

/// Fills `output`, if it is wanted, with `values` and then zeros.
fn write(output: &mut [f64], values: &[f64]) {
    if !output.is_empty() {
        output.fill(0.0);
        output[..values.len()].copy_from_slice(values);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_check(
    entries: *const f64,
    len: usize,
    options: *const Options,
    rank: *mut i32,
    unique: *mut i32,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for these sizes.
        let (question, rank, unique) =
            unsafe { (Question::read(entries, len, options)?, optional(rank, 1)?, optional(unique, 1)?) };
        let (status, summary) = answer(question.solver.check(&question.problem)?)?;
        rank.fill(summary.rank() as i32);
        unique.fill(summary.is_unique().into());
        Ok(status)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_decompose(
    entries: *const f64,
    len: usize,
    options: *const Options,
    vectors: *mut f64,
    nodes: *mut f64,
    weights: *mut f64,
    rank: *mut i32,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for these sizes.
        let (question, output) = unsafe {
            (Question::read(entries, len, options)?, Terms::new(len, [vectors, nodes, weights], rank)?)
        };
        let (status, terms) = answer(question.solver.decompose(&question.problem)?)?;
        output.write(&terms);
        Ok(status)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_witness(
    entries: *const f64,
    len: usize,
    options: *const Options,
    text: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for these sizes.
        let (question, buffer, needed) = unsafe {
            (
                Question::read(entries, len, options)?,
                output(text.cast::<u8>(), 1, capacity)?,
                optional(needed, 1)?,
            )
        };
        let verdict = question.solver.check(&question.problem)?;
        let line = |numbers: &[Number]| numbers.iter().map(Number::to_string).collect::<Vec<_>>().join(" ");
        let lines =
            verdict.witness().map(|witness| format!("{}\n{}\n", line(witness.factor()), line(witness.q())));
        let text = lines.unwrap_or_default() + "\0";
        needed.fill(text.len());
        buffer.get_mut(..text.len()).ok_or(Status::SHORT_BUFFER)?.copy_from_slice(text.as_bytes());
        Ok(answer(verdict)?.0)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bincp_nearest(
    entries: *const f64,
    len: usize,
    options: *const Options,
    error_weights: *const f64,
    keep: *const i32,
    nearest: *mut f64,
    distance: *mut f64,
    vectors: *mut f64,
    nodes: *mut f64,
    weights: *mut f64,
    rank: *mut i32,
) -> Status {
    // SAFETY: the header asks for these sizes.
    guard(|| unsafe {
        let question = Question::read(entries, len, options)?;
        let nearest = optional(nearest, len)?;
        let distance = optional(distance, 1)?;
        let output = Terms::new(len, [vectors, nodes, weights], rank)?;

        let mut objective = question.options.norm()?.into_iter().fold(Objective::new(), Objective::norm);
        if !error_weights.is_null() {
            objective = objective.weights(input(error_weights, 1, len)?);
        }
        if !keep.is_null() {
            let keep = input(keep, 1, len)?;
            objective = objective.keep((0..len).filter(|&k| keep[k] != 0));
        }

        let found = question.solver.nearest_with(&question.problem, &objective)?;
        write(nearest, found.entries());
        distance.fill(*found.distance());
        output.write(found.decomposition());
        Ok(if found.is_limit() { Status::LIMIT } else { Status::OK })
    })
}
