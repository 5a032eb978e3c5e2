//! Sends separate problems through the vector path, where they are alike enough to share it.

use std::borrow::Cow;

use super::cells::Cells;
use super::dispatch::{Instructions, in_double};
use super::group::Selection;
use super::invert::Pass;
use super::job::{Job, LaneSupport};
use crate::algo::Measure;
use crate::answer::{Decomposition, Verdict};
use crate::error::Error;
use crate::hankel::Member;
use crate::problem::{Data, Problem};
use crate::scalar::{Field, Format, Number};
use crate::solver::{Posed, Settings, Solver, accept, direct_member};

/// Past this many kinds of row, looking for a row's kind would cost more than sharing lanes saves.
const MOST_KINDS: usize = 64;

impl<T: Field> Solver<T> {
    /// [`decompose`](Self::decompose) for each problem, with the same results, on the calling thread. Rounded
    /// problems of one order and support share vector lanes where `T` is `f64`.
    pub fn decompose_all<P: Problem>(&self, problems: &[P]) -> Vec<Result<Verdict<Decomposition<T>>, Error>> {
        let Ok(settings) = &self.settings else {
            return problems.iter().map(|problem| self.decompose(problem)).collect();
        };
        let direct =
            on_lanes(&problems.iter().map(|problem| problem.data().into()).collect::<Vec<_>>(), settings);
        let answer = |(problem, terms): (&P, Option<Decomposition<Number>>)| match terms {
            Some(terms) => Ok(Verdict::Cp(terms.map(settings.converter()))),
            None => self.decompose(problem),
        };
        problems.iter().zip(direct).map(answer).collect()
    }
}

/// For each problem, its terms if the vector path gives them in `f64`. They are what the ladder's first rung gives.
fn on_lanes(problems: &[Posed], settings: &Settings) -> Vec<Option<Decomposition<Number>>> {
    let mut kinds: Vec<(&Data, Member, Vec<usize>)> = Vec::new();
    for (place, posed) in problems.iter().enumerate() {
        let data = posed.given();
        let alike = |other: &Data| {
            (other.order(), other.form) == (data.order(), data.form)
                && other.tolerance == data.tolerance
                && other.support == data.support
                && data.basis.is_none()
        };
        if !posed.has_own_units() {
            continue;
        } else if let Some((.., places)) = kinds.iter_mut().find(|(first, ..)| alike(first)) {
            places.push(place);
        } else if let Some(member) = member(data, settings).filter(|_| kinds.len() < MOST_KINDS) {
            kinds.push((data, member, vec![place]));
        }
    }

    let mut answers = vec![None; problems.len()];
    for (first, member, places) in kinds {
        let len = first.entries.len();
        let bounds = LaneSupport::of(&first.support);
        let job = Job::new(len, member, &bounds, first.tolerance.to_f64(), Instructions::Auto.arch());
        let stride = job.plan().nodes();
        let moments: Vec<f64> =
            places.iter().flat_map(|&place| &problems[place].entries).map(Number::to_f64).collect();
        let mut nodes = vec![0.0; places.len() * stride];
        let mut ranks = vec![0; places.len()];
        let mut weights = nodes.clone();
        let mut cells = Cells::by_rows([len, stride], &moments, [&mut nodes, &mut weights], &mut ranks, None);
        in_double(
            job.arch,
            places.len(),
            Pass { job: &job, cells: &mut cells, rows: Selection::First(places.len()) },
        );
        drop(cells);
        for (row, &place) in places.iter().enumerate() {
            let Ok(rank) = usize::try_from(ranks[row]) else { continue };
            let part = |values: &[f64]| values[row * stride..][..rank].to_vec();
            let rule = Measure::finite(part(&nodes), part(&weights));
            answers[place] = accept(&problems[place], rule, member, Format::Double, &0.0).ok();
        }
    }
    answers
}

/// The rule to give, if the vector path serves this kind of problem.
fn member(data: &Data, settings: &Settings) -> Option<Member> {
    let suits = settings.format == Format::Double && settings.method.is_jacobi() && !data.is_exact();
    let is_whole = data.basis.is_none()
        && settings.family.is_none()
        && !settings.has_closing()
        && settings.clone().leading(data).is_ok_and(|data| matches!(data, Cow::Borrowed(_)));
    direct_member(data, settings)
        .filter(|_| suits && is_whole && settings.clone().checked(Settings::bits_for(data)).is_ok())
}
