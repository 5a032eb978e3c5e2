//! Sends separate problems through the vector path, where they are alike enough to share it.

use super::frame::Frame;
use super::settings::Method;
use super::vector::{Instructions, Job, Rows};
use super::{Settings, rounded};
use crate::algo::measure::Measure;
use crate::decomposition::Decomposition;
use crate::hankel::Member;
use crate::problem::Data;
use crate::scalar::{Format, Number};

/// Past this many kinds of row, looking for a row's kind would cost more than sharing lanes saves.
const MOST_KINDS: usize = 64;

/// For each problem, its terms if the vector path gives them in `f64`. They are what the ladder's first rung gives.
pub(super) fn direct(problems: &[&Data], settings: &Settings) -> Vec<Option<Decomposition<Number>>> {
    let mut kinds: Vec<(&Data, Member, Vec<usize>)> = Vec::new();
    for (place, &data) in problems.iter().enumerate() {
        let alike = |other: &Data| {
            (other.order(), other.form) == (data.order(), data.form)
                && other.tolerance == data.tolerance
                && other.support == data.support
        };
        if Frame::of(data) != Frame::default() {
            continue;
        } else if let Some((.., places)) = kinds.iter_mut().find(|(first, ..)| alike(first)) {
            places.push(place);
        } else if let Some(member) = member(data, settings).filter(|_| kinds.len() < MOST_KINDS) {
            kinds.push((data, member, vec![place]));
        }
    }

    let mut answers = vec![None; problems.len()];
    for (first, member, places) in kinds {
        let job = Job::new(
            first.entries.len(),
            member,
            &first.support,
            first.tolerance.to_f64(),
            Instructions::Auto,
        );
        let moments: Vec<f64> =
            places.iter().flat_map(|&place| &problems[place].entries).map(Number::to_f64).collect();
        let (mut nodes, mut ranks) = (vec![0.0; places.len() * job.stride()], vec![0; places.len()]);
        let mut weights = nodes.clone();
        job.in_double(&mut Rows {
            moments: &moments,
            nodes: &mut nodes,
            weights: &mut weights,
            ranks: &mut ranks,
        });
        for (row, &place) in places.iter().enumerate() {
            let Ok(rank) = usize::try_from(ranks[row]) else { continue };
            let part = |values: &[f64]| values[row * job.stride()..][..rank].to_vec();
            let rule = Measure { nodes: part(&nodes), weights: part(&weights), excess: Vec::new() };
            answers[place] =
                rounded::finish(problems[place], Frame::default(), &rule, member, Format::Double, &0.0).ok();
        }
    }
    answers
}

/// The rule to give, if the vector path serves this kind of problem.
fn member(data: &Data, settings: &Settings) -> Option<Member> {
    let suits = settings.format == Format::Double && settings.method == Method::Jacobi && !data.is_exact();
    rounded::direct_member(data, settings).filter(|_| suits && settings.clone().checked(data).is_ok())
}
