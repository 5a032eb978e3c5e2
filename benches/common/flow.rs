//! Fields of moments as simulations have them. A jet of particles enters a winding channel, and each moment of their
//! length, in SI units, is transported by itself with finite volumes.

use std::f64::consts::PI;

/// So many particles in a cubic metre, with lognormal lengths.
#[derive(Clone, Copy)]
struct Population {
    number: f64,
    median: f64,
    width: f64,
}

impl Population {
    fn moment(self, k: usize) -> f64 {
        self.number * self.median.powi(k as i32) * ((k as f64 * self.width).powi(2) / 2.0).exp()
    }
}

const COARSE: Population = Population { number: 2e11, median: 6e-6, width: 0.3 };
const FINE: Population = Population { number: 8e11, median: 1.5e-6, width: 0.22 };
const ONE_SIZE: Population = Population { width: 0.0, ..FINE };
const NONE: Population = Population { number: 0.0, ..FINE };

/// The share of a cell that the mean flow crosses in a step.
const COURANT: f64 = 0.16;

#[derive(Clone, Copy)]
pub struct Flow {
    pub name: &'static str,
    jet: Population,
    channel: Population,
    /// Van Leer's slopes, which break realizability, or else first-order upwinding.
    has_slopes: bool,
    /// The length that each particle gains in the whole run.
    growth: f64,
    /// Whether the moments grow by Euler's method, which also breaks realizability, or else exactly.
    is_euler: bool,
    /// How the field was stored before it is inverted.
    stored: fn(f64) -> f64,
    /// The tolerance that suits that.
    pub tolerance: f64,
}

const PLAIN: Flow = Flow {
    name: "",
    jet: COARSE,
    channel: FINE,
    has_slopes: false,
    growth: 1.2e-6,
    is_euler: false,
    stored: |x| x,
    tolerance: 1e-10,
};

pub const FLOWS: [Flow; 8] = [
    Flow { name: "two lognormals, van Leer", has_slopes: true, ..PLAIN },
    Flow { name: "an empty channel", channel: NONE, ..PLAIN },
    Flow {
        name: "tails that underflow",
        jet: Population { number: 1e-270, ..COARSE },
        channel: NONE,
        ..PLAIN
    },
    Flow {
        name: "two sizes",
        jet: Population { width: 0.0, ..COARSE },
        channel: ONE_SIZE,
        growth: 0.0,
        ..PLAIN
    },
    Flow { name: "one size, van Leer", channel: ONE_SIZE, has_slopes: true, ..PLAIN },
    Flow { name: "one size, Euler growth", channel: ONE_SIZE, is_euler: true, ..PLAIN },
    Flow { name: "six-digit restart", channel: ONE_SIZE, stored: six_digits, ..PLAIN },
    Flow { name: "float32", channel: ONE_SIZE, stored: |x| f64::from(x as f32), tolerance: 1e-5, ..PLAIN },
];

fn six_digits(x: f64) -> f64 {
    format!("{x:.5e}").parse().unwrap_or(x)
}

impl Flow {
    /// The rows of `len` moments on a grid of `[along, across]` cells, when the jet is halfway down the channel.
    pub fn field(&self, len: usize, [along, across]: [usize; 2]) -> Vec<f64> {
        // What crosses a face is the difference of this between its corners, so no volume is lost.
        let stream = |i: usize, j: usize| {
            let x = i as f64 / along as f64;
            let y = j as f64 / across as f64;
            COURANT
                * across as f64
                * (y + 0.2 * (PI * y).sin().powi(2) * (PI * x).sin() * (4.0 * PI * x).sin())
        };
        let corners: Vec<Vec<f64>> =
            (0..=along).map(|i| (0..=across).map(|j| stream(i, j)).collect()).collect();
        let mut columns: Vec<_> = (0..len).map(|k| vec![self.channel.moment(k); along * across]).collect();
        let steps = (0.5 * along as f64 / COURANT).floor();
        for _ in 0..steps as usize {
            for (k, column) in columns.iter_mut().enumerate() {
                self.transport(column, [self.channel.moment(k), self.jet.moment(k)], &corners);
            }
            self.grow(&mut columns, self.growth / steps);
        }
        (0..along * across * len).map(|place| (self.stored)(columns[place % len][place / len])).collect()
    }

    /// Adds `gain` to every length: `mₖ ← Σ C(k, j)·gainʲ·mₖ₋ⱼ`, of which Euler's method keeps two terms.
    fn grow(&self, columns: &mut [Vec<f64>], gain: f64) {
        for k in (1..columns.len()).rev() {
            let (lower, own) = columns.split_at_mut(k);
            let mut factor = 1.0;
            for j in 1..=if self.is_euler { 1 } else { k } {
                factor *= gain * (k + 1 - j) as f64 / j as f64;
                own[0].iter_mut().zip(&lower[k - j]).for_each(|(moment, lower)| *moment += factor * lower);
            }
        }
    }

    /// One step for one moment. The jet takes the middle third of the `inlet`.
    fn transport(&self, moment: &mut [f64], inlet: [f64; 2], corners: &[Vec<f64>]) {
        let old = moment.to_vec();
        let along = corners.len() - 1;
        let across = corners[0].len() - 1;
        let at = |i: isize, j: isize| {
            let j = j.clamp(0, across as isize - 1) as usize;
            usize::try_from(i)
                .map_or(inlet[usize::from(3 * j / across == 1)], |i| old[i.min(along - 1) * across + j])
        };
        for (cell, value) in moment.iter_mut().enumerate() {
            let i = cell / across;
            let j = cell % across;
            let [a, b, c, d] = [corners[i][j], corners[i][j + 1], corners[i + 1][j + 1], corners[i + 1][j]];
            for (inward, [di, dj]) in [(b - a, [1, 0]), (c - b, [0, -1]), (d - c, [-1, 0]), (a - d, [0, 1])] {
                let line = [-2, -1, 0, 1].map(|step| at(i as isize + step * di, j as isize + step * dj));
                *value += inward * self.at_face(line, inward);
            }
        }
    }

    /// The value that is carried between the middle two of four cells, at this Courant number.
    fn at_face(&self, [a, b, c, d]: [f64; 4], courant: f64) -> f64 {
        let [before, donor, after] = if courant > 0.0 { [a, b, c] } else { [d, c, b] };
        let behind = donor - before;
        let ahead = after - donor;
        if self.has_slopes && behind != 0.0 && ahead / behind > 0.0 {
            donor + (1.0 - courant.abs()) * behind * (ahead / (behind + ahead))
        } else {
            donor
        }
    }
}
