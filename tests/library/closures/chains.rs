//! The ζ chain, and the way back to the moments.

use super::*;

#[test]
fn a_chain_leads_back_to_its_prefix() {
    for flow in FLOWS {
        let (batch, cells) = (Batch::new(6).unwrap().tolerance(flow.tolerance), flow.field(6, [20, 12]));
        let ([mut chains, mut back], [mut prefixes, mut outcomes]) =
            ([(); 2].map(|()| vec![0.0; cells.len()]), [(); 2].map(|()| vec![-9; cells.len() / 6]));
        batch.chains(&cells, &mut chains, &mut prefixes).unwrap();
        batch.moments_of_chains(&chains, &mut back, &mut outcomes).unwrap();
        assert!(outcomes.iter().all(|&code| code == 0) && prefixes.contains(&6), "{}", flow.name);
        for ((cell, back), &prefix) in cells.chunks(6).zip(back.chunks(6)).zip(&prefixes) {
            assert_close(&back[..prefix as usize], &cell[..prefix as usize], 2.0 * flow.tolerance);
        }
    }
}

#[test]
fn the_chain_of_the_uniform_measure_is_known_and_a_negative_link_is_refused() {
    let (batch, mut found, mut codes) =
        (Batch::new(4).unwrap().support(Support::interval(2, 3).unwrap()), [0.0; 4], [0]);
    batch.chains(&[1.0, 2.5, 19.0 / 3.0, 65.0 / 4.0], &mut found, &mut codes).unwrap();
    assert_close(&found, &[1.0, 0.5, 1.0 / 6.0, 1.0 / 3.0], 1e-11);
    batch.moments_of_chains(&[1.0, 0.5, -0.1, 0.1], &mut found, &mut codes).unwrap();
    assert_eq!((found, codes), ([0.0; 4], [Outcome::NotRealizable.code()]));
    assert_eq!(batch.support(Support::line()).chains(&[1.0; 4], &mut found, &mut codes), Err(Error::NoChain));
}

#[test]
fn a_chain_is_counted_from_the_upper_end_if_there_is_no_lower() {
    let batch = Batch::new(4).unwrap().support(Support::interval(f64::NEG_INFINITY, 0).unwrap());
    let mut chain = [0.0; 4];
    batch.chains(&[3.0, -3.0, 6.0, -18.0], &mut chain, &mut [0]).unwrap();
    assert_close(&chain, &[3.0, 1.0, 1.0, 2.0], 1e-14);
}

#[test]
fn a_chain_ends_at_the_first_moment_that_is_not_above_its_least_value() {
    // Moment j of the exponential is j!, and its links are 1, 1, 2, 2, 3, 3, ….
    let exponential = mixture(Family::Gamma, &[1.0], &[1.0], 1.0, 15);
    let links: Vec<f64> = (0..15u32).map(|j| j.div_ceil(2).max(1).into()).collect();
    for j in 2..15 {
        let margin: f64 = links[..=j].iter().product();
        for (share, prefix) in [(1.0, j + 1), (1.5, j)] {
            // A sound row comes first, whose links must not be left over.
            let mut cells = exponential.repeat(2);
            cells[15 + j] -= share * margin;
            let mut chains = [0.0; 30];
            let mut prefixes = [0; 2];
            let batch = Batch::new(15).unwrap().instructions(Instructions::Scalar);
            batch.chains(&cells, &mut chains, &mut prefixes).unwrap();
            assert_eq!(prefixes, [15, prefix as i32]);
            assert_close(&chains[15..15 + j], &links[..j], 1e-8);
            assert_eq!(chains[15 + j..], vec![0.0; 15 - j]);
        }
    }
}

#[test]
fn links_that_are_not_negative_give_realizable_moments() {
    // Each of the five links is 0, 1 or 2, so the moments are whole numbers, and the verdict is exact.
    for code in 0..243u32 {
        let links = [0, 1, 2, 3, 4].map(|place| f64::from(code / 3u32.pow(place) % 3));
        let mut found = [0.0; 6];
        Batch::new(6)
            .unwrap()
            .moments_of_chains(&[&[1.0], &links[..]].concat(), &mut found, &mut [0])
            .unwrap();
        let moments = Moments::new(found.map(|moment| moment as i64), Support::half_line()).unwrap();
        assert!(found[0] == 1.0 && Solver::<f64>::new().check(&moments).unwrap().cp().is_some(), "{links:?}");
    }
}
