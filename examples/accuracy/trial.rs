//! One solver on one tensor: how long it takes, and how many digits it gets right.

use std::fmt;
use std::time::{Duration, Instant};

use bincp::rug::{Float, Rational};
use bincp::{BigFloat, BinaryTensor, DoubleDouble, Field, Method, Number, Solver};

const REFERENCE_DIGITS: usize = 400;

#[derive(Clone, Copy)]
pub enum Setting {
    Double,
    DoubleDouble,
    Bits(u32),
    /// So many digits, with the working precision left to the ladder. Sixteen are an `f64`.
    Automatic(usize),
}

/// The nodes followed by the weights, and the time that they took.
type Solved = (Vec<Number>, Duration);

impl Setting {
    pub fn solve(self, tensor: &BinaryTensor, method: Method) -> Option<Solved> {
        fn timed<T: Field>(solver: Solver<T>, tensor: &BinaryTensor, method: Method) -> Option<Solved> {
            let (solver, start) = (solver.method(method), Instant::now());
            let (verdict, time) = (solver.decompose(tensor).ok()?, start.elapsed());
            let terms = verdict.cp()?;
            Some((terms.nodes().iter().chain(terms.weights()).map(Number::from).collect(), time))
        }
        match self {
            Self::Double => timed(Solver::<f64>::fixed(), tensor, method),
            Self::DoubleDouble => timed(Solver::<DoubleDouble>::fixed(), tensor, method),
            Self::Bits(bits) => timed(Solver::<BigFloat>::fixed().bits(bits), tensor, method),
            Self::Automatic(16) => timed(Solver::<f64>::new(), tensor, method),
            Self::Automatic(digits) => timed(Solver::<BigFloat>::new().digits(digits), tensor, method),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Double => write!(f, "f64"),
            Self::DoubleDouble => write!(f, "dd"),
            Self::Bits(bits) => write!(f, "{bits} bits"),
            Self::Automatic(digits) => write!(f, "auto {digits}"),
        }
    }
}

pub struct Trial {
    pub setting: Setting,
    pub method: Method,
    /// The fewest that are right in any node or weight.
    pub digits: f64,
    pub seconds: f64,
}

/// A tensor and its true decomposition.
pub struct Subject {
    pub tensor: BinaryTensor,
    pub nodes: Vec<Rational>,
    pub weights: Vec<Rational>,
}

impl Subject {
    pub fn proven(tensor: BinaryTensor) -> Option<Self> {
        let (numbers, _) = Setting::Automatic(REFERENCE_DIGITS).solve(&tensor, Method::Jacobi)?;
        let mut nodes: Vec<_> = numbers.iter().filter_map(Number::to_rational).collect();
        Some(Self { tensor, weights: nodes.split_off(numbers.len() / 2), nodes })
    }

    /// The best time of as many runs as take a twentieth of a second, or `None` if the solver is undecided.
    pub fn run(&self, setting: Setting, method: Method) -> Option<Trial> {
        let (start, (numbers, mut best)) = (Instant::now(), setting.solve(&self.tensor, method)?);
        while start.elapsed() < Duration::from_millis(50) {
            best = best.min(setting.solve(&self.tensor, method)?.1);
        }
        // An answer that happens to be exact has only the digits of its type.
        let mut digits = match setting {
            Setting::Double | Setting::Automatic(16) => 53.0 * std::f64::consts::LOG10_2 + 0.3,
            Setting::DoubleDouble => 32.0,
            Setting::Bits(bits) => f64::from(bits) * std::f64::consts::LOG10_2,
            Setting::Automatic(digits) => digits as f64,
        };
        for (found, truth) in
            numbers.iter().zip(self.nodes.iter().chain(&self.weights)).filter(|(_, truth)| **truth != 0)
        {
            let error = Float::with_val(53, (found.to_rational()? - truth) / truth).abs();
            digits = digits.min(-error.log10().to_f64());
        }
        Some(Trial { setting, method, digits, seconds: best.as_secs_f64() })
    }
}
