//! The direct mode on cells without noise that have a node on an end, some with a plainly broken moment after their own.

use bincp::*;
use fastrand::Rng;

use super::answered;
use super::atoms::{Atom, nearest_doubles, on_an_end, power_moments};
use crate::direct::{check_sound, reproduces};
use crate::{Checked, exact, require, support_of};

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(1..8);
    let (ends, planted) = on_an_end(rng, count);
    let later = if seed % 199 == 198 { rng.usize(3..24) } else { rng.usize(..3) };
    let len = 2 * count + later;
    let mut row = nearest_doubles(&power_moments(&planted, len));
    let is_broken = later > 0 && rng.bool() && row[2 * count] != 0.0;
    if is_broken {
        row[2 * count] *= [1e-3, 1e-30, 0.0, -1.0][rng.usize(..4)];
        row[2 * count + 1..].iter_mut().for_each(|moment| *moment *= 1e-3);
    }

    let batch = Batch::new(len).unwrap().mode(Mode::Direct).support(support_of(&ends));
    let mut alone = Rules::new();
    let mut together = Rules::new();
    answered(batch.invert(&row, &mut alone))?;
    answered(batch.invert(&row.repeat(3), &mut together))?;
    let rule = alone.get(0).unwrap();
    let described = |fault: &str| format!("{fault}: {rule:?} for {planted:?} in {len} moments on {ends:?}");
    require!(together.iter().all(|other| other == rule), "{}", described("the lanes differ"));
    check_sound(&row, &ends, rule).map_err(|fault| described(&fault))?;

    // Fewer nodes may reproduce all the moments that the planted ones rest on. A rule of the first moments cannot be held to many later ones.
    let rank = rule.nodes().len();
    let is_realized = rule.outcome() == Outcome::Realized;
    require!(rank >= count || reproduces(&row[..2 * count], &ends, rule), "{}", described("a node is lost"));
    require!(is_realized || is_broken || later > 2, "{}", described("it is truncated"));
    require!(rank <= count || later > 2, "{}", described("a node is added"));
    let span = planted[count - 1][0].clone() - &planted[0][0];
    let allowed = span / 1000 + (planted[0][0].clone().abs() >> 40);
    let is_near = |(found, [node, _]): (&f64, &Atom)| (exact(found) - node).abs() <= allowed;
    let is_planted = rank != count || count > 4 || rule.nodes().iter().zip(&planted).all(is_near);
    require!(is_planted, "{}", described("other nodes"));
    Ok(if is_broken { "broken" } else { "whole" })
}

#[test]
fn the_direct_mode_keeps_a_node_on_an_end() {
    super::run("ends", 2000, &[], check);
}
