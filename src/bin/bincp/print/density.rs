//! What a person should know about a density, beside its kernels.

use bincp::front::{Answer, DensityAnswer};
use bincp::{Density, Family};

use super::digits::Show;
use super::words::{count, family_name};
use crate::figure::{Real, brief};
use crate::job::Job;

/// By Chebyshev's inequality, at most a hundredth of any mass lies so many standard deviations from its mean.
const FAR: f64 = 10.0;

pub fn remarks<T: Real>(job: &Job, show: Show, answer: &Answer<T>) -> Vec<String> {
    let Some(DensityAnswer { density, deviations, .. }) = answer.density() else { return Vec::new() };
    let given = job.given_len(answer.order);
    let mut remarks = vec![format!(
        "The mixture has {} of the {given} moments, within {}.",
        density.matched(),
        brief(&answer.tolerance, 2)
    )];
    let points: Vec<_> = density.point_masses().map(|node| show.number(node)).collect();
    if *density.width() == density.width().int(0) {
        remarks.push(
            "Within that tolerance the moments leave no room for a width, so every kernel is a point mass."
                .into(),
        );
        return remarks;
    }
    remarks.extend(shortfall(job, density, answer.order / 2));
    if !points.is_empty() {
        remarks.push(format!(
            "The kernel at {} is a point mass, which the density leaves out.",
            points.join(" and at ")
        ));
    }
    let kernels = density.nodes().iter().zip(density.weights()).zip(deviations);
    let farthest =
        kernels.max_by(|a, b| a.1.total_cmp(b.1)).filter(|(_, far)| (FAR..f64::INFINITY).contains(*far));
    if let Some(((node, weight), deviation)) = farthest {
        remarks.push(format!(
            "A weight of {} lies at {}, which is {} standard deviations away from the mean.",
            brief(&weight.clone().into(), 2),
            show.number(node),
            brief(&(*deviation).into(), 4)
        ));
    }
    remarks
}

/// Why a density with a width misses a moment, when it may have at `most` so many kernels.
fn shortfall<T>(job: &Job, density: &Density<T>, most: usize) -> Option<String> {
    let missed = job.given_len(2 * most) - density.matched();
    if missed > 0 && density.report().exhausted().is_some() {
        return Some("The precision ran out, so another mixture may have more of them.".into());
    }
    // The last moment is then larger than the mixture's, or narrower kernels would have it. An interval has no tail.
    (missed == 1 && job.request.family != Some(Family::Beta)).then(|| {
        let kernels = count(most as u64, &format!("{} kernel", family_name(job)));
        // A kernel to spare can add to the last moment alone, in the limit.
        let limit =
            if density.rank() < most { ", unless a vanishing weight lies ever further out" } else { "" };
        format!("No mixture of {kernels} of one width has so heavy a tail{limit}.")
    })
}
