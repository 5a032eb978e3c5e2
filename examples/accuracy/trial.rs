//! One solver, the open road or the bare kernels, on one tensor: how long it takes, and how many digits it gets right.

use std::fmt;
use std::time::{Duration, Instant};

use bincp::rug::ops::Pow;
use bincp::rug::{Float, Rational};
use bincp::{BigFloat, BinaryTensor, DoubleDouble, Error, Field, Method, Number, Solver, algo, hankel};

const REFERENCE_DIGITS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Single,
    Double,
    DoubleDouble,
    Bits(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// The bare kernels on the paper's y, with nothing checked.
    Kernels(Width),
    /// `algo::decompose`, which checks its vectors against the entries in the same type.
    OpenRoad(Width),
    /// The solver in one precision, which is not `f32`.
    Fixed(Width),
    /// So many digits, with the working precision left to the ladder. Sixteen are an `f64`.
    Automatic(usize),
}

/// The nodes followed by the weights, and the time that they took.
type Solved = (Vec<Number>, Duration);

impl Setting {
    pub fn solve(self, tensor: &BinaryTensor, method: Method) -> Option<Solved> {
        match self {
            Self::Kernels(width) | Self::OpenRoad(width) => match width {
                Width::Single => self.in_type(tensor, method, 0_f32),
                Width::Double => self.in_type(tensor, method, 0_f64),
                Width::DoubleDouble => self.in_type(tensor, method, DoubleDouble::from(0)),
                Width::Bits(bits) => self.in_type(tensor, method, BigFloat::from(Float::new(bits))),
            },
            Self::Fixed(Width::Single) => None,
            Self::Fixed(Width::Double) => solver(Solver::<f64>::fixed(), tensor, method),
            Self::Fixed(Width::DoubleDouble) => solver(Solver::<DoubleDouble>::fixed(), tensor, method),
            Self::Fixed(Width::Bits(bits)) => solver(Solver::<BigFloat>::fixed().bits(bits), tensor, method),
            Self::Automatic(16) => solver(Solver::<f64>::new(), tensor, method),
            Self::Automatic(digits) => solver(Solver::<BigFloat>::new().digits(digits), tensor, method),
        }
    }

    /// Plain arithmetic at the precision of `like`. The open road has only Jacobi's method.
    fn in_type<T: Field>(self, tensor: &BinaryTensor, method: Method, like: T) -> Option<Solved> {
        match (self, method) {
            (Self::Kernels(_), _) => kernels(tensor, method, &like),
            (_, Method::Jacobi) => open_road(tensor, &like),
            _ => None,
        }
    }

    /// An answer that happens to be exact has only the digits of its type.
    fn most_digits(self) -> f64 {
        let bits = match self {
            Self::Kernels(width) | Self::OpenRoad(width) | Self::Fixed(width) => match width {
                Width::Single => 24,
                Width::Double => 54,
                Width::DoubleDouble => 107,
                Width::Bits(bits) => bits,
            },
            Self::Automatic(digits) => return digits as f64,
        };
        f64::from(bits) * std::f64::consts::LOG10_2
    }
}

fn solver<T: Field>(solver: Solver<T>, tensor: &BinaryTensor, method: Method) -> Option<Solved> {
    let solver = solver.method(method);
    let start = Instant::now();
    let verdict = solver.decompose(tensor).ok()?;
    let time = start.elapsed();
    let terms = verdict.cp()?;
    Some((terms.nodes().iter().chain(terms.weights()).map(Number::from).collect(), time))
}

fn kernels<T: Field>(tensor: &BinaryTensor, method: Method, like: &T) -> Option<Solved> {
    let y: Vec<T> = tensor.y().iter().map(|y| like.number(y)).collect();
    let start = Instant::now();
    let factors = hankel::factor(&y).ok()?;
    let (nodes, weights) = if method == Method::Jacobi {
        algo::gauss_rule(factors.alpha(), factors.beta()).ok()?
    } else {
        let nodes = algo::companion_roots(&factors.polynomial(y.len() / 2)).ok()?;
        let weights = algo::vandermonde_solve(&nodes, &y[..nodes.len()]).ok()?;
        (nodes, weights)
    };
    let time = start.elapsed();
    Some((nodes.into_iter().chain(weights).map(Into::into).collect(), time))
}

/// The tolerance is the least that the road recommends.
fn open_road<T: Field>(tensor: &BinaryTensor, like: &T) -> Option<Solved> {
    let entries: Vec<T> = tensor.entries().iter().map(|entry| like.number(entry)).collect();
    let tolerance = like.int(8 * entries.len() as i32) * like.machine_epsilon();
    let start = Instant::now();
    let vectors = algo::decompose(&entries, &tolerance).ok()??;
    let time = start.elapsed();
    let nodes = vectors.iter().map(|[alpha, beta]| beta.over(&alpha.plus(beta)));
    let weights = vectors.iter().map(|[alpha, beta]| alpha.plus(beta).power(tensor.order()));
    Some((nodes.chain(weights).map(Into::into).collect(), time))
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Single => write!(f, "f32"),
            Self::Double => write!(f, "f64"),
            Self::DoubleDouble => write!(f, "dd"),
            Self::Bits(bits) => write!(f, "{bits} bits"),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Kernels(width) => write!(f, "kernels in {width}"),
            Self::OpenRoad(width) => write!(f, "open road in {width}"),
            Self::Fixed(width) => write!(f, "{width}"),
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
    /// Unit weights at these nodes, at the order that just determines them.
    fn planted(nodes: Vec<Rational>) -> Result<Self, Error> {
        let d = 2 * nodes.len() as u32 - 1;
        let entry = |k: u32| {
            nodes.iter().map(|t| (Rational::from(1) - t).pow(d - k) * t.clone().pow(k)).sum::<Rational>()
        };
        Ok(Self {
            tensor: BinaryTensor::new((0..=d).map(entry))?,
            weights: vec![1.into(); nodes.len()],
            nodes,
        })
    }

    pub fn evenly(count: u32) -> Result<Self, Error> {
        Self::planted((1..=count).map(|i| Rational::from((i, count + 1))).collect())
    }

    /// Three nodes evenly, and a fourth that is `10^−decades` beyond the last.
    pub fn close_pair(decades: u32) -> Result<Self, Error> {
        let mut nodes = Self::evenly(3)?.nodes;
        nodes.push(Rational::from((1, 10)).pow(decades) + &nodes[2]);
        Self::planted(nodes)
    }

    pub fn proven(tensor: BinaryTensor) -> Option<Self> {
        let (numbers, _) = Setting::Automatic(REFERENCE_DIGITS).solve(&tensor, Method::Jacobi)?;
        let mut nodes: Vec<_> = numbers.iter().filter_map(Number::to_rational).collect();
        Some(Self { tensor, weights: nodes.split_off(numbers.len() / 2), nodes })
    }

    /// The best time of as many runs as take a twentieth of a second, or `None` if there is no answer of the true rank.
    pub fn run(&self, setting: Setting, method: Method) -> Option<Trial> {
        let start = Instant::now();
        let has_true_rank = |(numbers, _): &Solved| numbers.len() == 2 * self.nodes.len();
        let (numbers, mut best) = setting.solve(&self.tensor, method).filter(has_true_rank)?;
        while start.elapsed() < Duration::from_millis(50) {
            best = best.min(setting.solve(&self.tensor, method)?.1);
        }
        let mut digits = setting.most_digits();
        for (found, truth) in
            numbers.iter().zip(self.nodes.iter().chain(&self.weights)).filter(|(_, truth)| **truth != 0)
        {
            let error = Float::with_val(53, (found.to_rational()? - truth) / truth).abs();
            digits = digits.min(-error.log10().to_f64());
        }
        Some(Trial { setting, method, digits: digits.max(0.0), seconds: best.as_secs_f64() })
    }
}
