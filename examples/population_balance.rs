//! A population balance in a loop reactor: particles are carried round a ring of cells, grow, and stick together.
//!
//! Each cell holds the moments `mₖ` of the particles' volume v. With a rule of nodes `vᵢ` and weights `wᵢ` for them,
//!
//! ```text
//! ∂mₖ/∂t + ∂mₖ/∂x = k·g·Σ wᵢ·vᵢᵏ + ½·Σ wᵢ·wⱼ·K(vᵢ, vⱼ)·((vᵢ + vⱼ)ᵏ − vᵢᵏ − vⱼᵏ).
//! ```
//!
//! Lengths are in turns of the ring, and times in the time that a turn takes. The transport is of second order and limits
//! each moment by itself, so at a front it leaves moments that no particles have. The direct mode gives those cells a rule
//! too, and they go on with that rule's moments.

use std::array::from_fn;

use bincp::{Batch, Error, Mode, Outcome};

const NODES: usize = 3;
const MOMENTS: usize = 2 * NODES;
/// The share of a cell that moves on in one step.
const COURANT: f64 = 0.5;

/// An array for each of N numbers, with a place for each cell.
type Columns<const N: usize> = [Vec<f64>; N];

struct Reactor {
    /// g: a volume grows by this share in unit time.
    growth: f64,
    /// K: how often two particles of these volumes stick, in unit volume and time.
    kernel: fn(f64, f64) -> f64,
    moments: Columns<MOMENTS>,
    batch: Batch,
    nodes: Columns<NODES>,
    weights: Columns<NODES>,
    ranks: Vec<i32>,
    outcomes: Vec<i32>,
    /// How many times a cell's rule has missed its later moments.
    truncations: usize,
}

impl Reactor {
    /// So many `cells`, with the moments that `start` gives for the middle of each.
    fn new(
        cells: usize,
        growth: f64,
        kernel: fn(f64, f64) -> f64,
        start: impl Fn(f64) -> [f64; MOMENTS],
    ) -> Result<Self, Error> {
        let zeros = |_| vec![0.0; cells];
        Ok(Self {
            growth,
            kernel,
            moments: from_fn(|k| (0..cells).map(|i| start((i as f64 + 0.5) / cells as f64)[k]).collect()),
            batch: Batch::new(MOMENTS)?.mode(Mode::Direct),
            nodes: from_fn(zeros),
            weights: from_fn(zeros),
            ranks: vec![0; cells],
            outcomes: vec![0; cells],
            truncations: 0,
        })
    }

    fn steps_in_a_turn(&self) -> usize {
        (self.ranks.len() as f64 / COURANT) as usize
    }

    fn turn(&mut self) -> Result<(), Error> {
        (0..self.steps_in_a_turn()).try_for_each(|_| {
            self.transport();
            self.react()
        })
    }

    /// Upwind fluxes, with van Leer's slopes.
    fn transport(&mut self) {
        for m in &mut self.moments {
            let cells = m.len();
            let outflow = |i: usize| {
                let behind = m[i] - m[(i + cells - 1) % cells];
                let ahead = m[(i + 1) % cells] - m[i];
                let slope = if behind * ahead > 0.0 { behind * (ahead / (behind + ahead)) } else { 0.0 };
                COURANT * (m[i] + (1.0 - COURANT) * slope)
            };
            let outflows: Vec<f64> = (0..cells).map(outflow).collect();
            for i in 0..cells {
                m[i] += outflows[(i + cells - 1) % cells] - outflows[i];
            }
        }
    }

    /// Growth and aggregation for one step, by the midpoint method.
    fn react(&mut self) -> Result<(), Error> {
        self.invert()?;
        let start = self.moments.clone();
        let step = 1.0 / self.steps_in_a_turn() as f64;
        self.advance(&start, step / 2.0);
        self.invert()?;
        self.advance(&start, step);
        Ok(())
    }

    /// Finds every cell's rule. A truncated one keeps the number and the volume, and replaces the later moments.
    fn invert(&mut self) -> Result<(), Error> {
        let Self { batch, moments, nodes, weights, ranks, outcomes, .. } = self;
        batch.invert_columns(moments, nodes, weights, ranks, Some(outcomes))?;
        for cell in 0..self.ranks.len() {
            if self.outcomes[cell] == Outcome::Truncated.code() {
                self.truncations += 1;
                for k in 0..MOMENTS {
                    self.moments[k][cell] = self.rule(cell).map(|(v, w)| w * v.powi(k as i32)).sum();
                }
            }
        }
        Ok(())
    }

    /// A cell's volumes with their weights.
    fn rule(&self, cell: usize) -> impl Iterator<Item = (f64, f64)> {
        (0..self.ranks[cell].max(0) as usize).map(move |j| (self.nodes[j][cell], self.weights[j][cell]))
    }

    /// Moves on from `start` for this `time`, at the rates that the rules give.
    fn advance(&mut self, start: &Columns<MOMENTS>, time: f64) {
        for cell in 0..self.ranks.len() {
            let mut rates = [0.0; MOMENTS];
            for (v, w) in self.rule(cell) {
                for (k, rate) in (0..).zip(&mut rates) {
                    *rate += f64::from(k) * self.growth * w * v.powi(k);
                }
                for (other, other_weight) in self.rule(cell) {
                    let pairs = 0.5 * w * other_weight * (self.kernel)(v, other);
                    for (k, rate) in (0..).zip(&mut rates) {
                        *rate += pairs * ((v + other).powi(k) - v.powi(k) - other.powi(k));
                    }
                }
            }
            for ((moment, start), rate) in self.moments.iter_mut().zip(start).zip(rates) {
                moment[cell] = start[cell] + time * rate;
            }
        }
    }

    /// The mean of moment `k` over the ring.
    fn mean(&self, k: usize) -> f64 {
        self.moments[k].iter().sum::<f64>() / self.ranks.len() as f64
    }
}

/// So many particles, whose volumes have the exponential distribution with this `mean`.
fn exponential(number: f64, mean: f64) -> [f64; MOMENTS] {
    from_fn(|k| (1..=k).fold(number, |moment, j| moment * j as f64 * mean))
}

/// In SI units: a slug of equal particles, next to one of coarse and mixed ones, in a ring that is otherwise empty.
fn slugs(place: f64) -> [f64; MOMENTS] {
    match place {
        ..0.25 => from_fn(|k| 3e12 * 1e-18f64.powi(k as i32)),
        0.25..0.5 => exponential(1e12, 2e-17),
        _ => [0.0; MOMENTS],
    }
}

/// Smoluchowski's kernel for Brownian motion. It divides by the nodes.
fn brownian(v: f64, other: f64) -> f64 {
    let a = v.cbrt();
    let b = other.cbrt();
    1e-13 * (a + b) * (1.0 / a + 1.0 / b)
}

fn main() -> Result<(), Error> {
    let mut reactor = Reactor::new(400, 0.2, brownian, slugs)?;
    println!("turn      number      volume   truncations");
    for turn in 1..=4 {
        reactor.turn()?;
        println!(
            "{turn:4}  {:10.4e}  {:10.4e}  {:12}",
            reactor.mean(0),
            reactor.mean(1),
            reactor.truncations
        );
    }
    Ok(())
}

/// With a constant kernel K an exponential distribution stays one. Its number is `N/(1 + K·N·t/2)` and its volume grows as
/// `exp(g·t)`; after a turn, each parcel is back where it began.
#[test]
fn a_constant_kernel_converges_to_the_analytic_solution_at_second_order() {
    const KERNEL: f64 = 2e-12;
    let growth = 0.4;
    let number = |place: f64| 1e12 * (1.5 + (std::f64::consts::TAU * place).sin());
    let error = |cells: usize| {
        let mut reactor =
            Reactor::new(cells, growth, |_, _| KERNEL, |x| exponential(number(x), 1e-18)).unwrap();
        reactor.turn().unwrap();
        let errors = (0..cells).flat_map(|cell| {
            let fewer = 1.0 + KERNEL * number((cell as f64 + 0.5) / cells as f64) / 2.0;
            let exact = exponential(2.0 * (fewer - 1.0) / KERNEL / fewer, 1e-18 * growth.exp() * fewer);
            reactor.moments.iter().zip(exact).map(move |(found, exact)| (found[cell] / exact - 1.0).abs())
        });
        errors.sum::<f64>() / (cells * MOMENTS) as f64
    };
    let coarse = error(100);
    let fine = error(200);
    assert!(fine < 1e-3 && coarse > 3.5 * fine, "{coarse} and {fine}");
}

#[test]
fn a_run_through_unrealizable_cells_keeps_its_volume_and_loses_particles() {
    let mut reactor = Reactor::new(60, 0.0, brownian, slugs).unwrap();
    let volume = reactor.mean(1);
    let mut unrealizable = 0;
    for _ in 0..reactor.steps_in_a_turn() {
        reactor.transport();
        let Reactor { moments, nodes, weights, ranks, .. } = &mut reactor;
        let verdicts = Batch::new(MOMENTS).unwrap().tolerance(1e-10);
        verdicts.invert_columns(moments, nodes, weights, ranks, None).unwrap();
        unrealizable += ranks.iter().filter(|&&rank| rank == Outcome::NotRealizable.code()).count();

        let number = reactor.mean(0);
        reactor.react().unwrap();
        assert!(reactor.mean(0) < number);
        assert!(reactor.ranks.iter().all(|&rank| rank >= 0));
        assert!(reactor.moments.iter().flatten().all(|moment| (0.0..f64::INFINITY).contains(moment)));
    }
    assert!(unrealizable > 100 && reactor.truncations >= unrealizable, "{unrealizable}");
    approx::assert_relative_eq!(reactor.mean(1), volume, max_relative = 1e-12, epsilon = 0.0);
}
