//! Starts for the nearest point, from the best to the worst.

use bincp::{Field, Nearest, Number};
use fastrand::Rng;

/// The nodes of an `earlier` answer, as they are or spoiled in one of several ways.
pub fn start<T: Field>(rng: &mut Rng, earlier: &Nearest<T>) -> Vec<Number> {
    let exact = earlier.decomposition().nodes();
    let mut nodes: Vec<f64> = exact.iter().map(Field::to_double).collect();
    let size = nodes.iter().map(|node| node.abs()).reduce(f64::max).unwrap_or(1.0);
    match rng.u8(..9) {
        0 => return exact.iter().map(Number::from).collect(),
        1 | 2 => {
            let change = 0.5_f64.powi(rng.i32(0..30));
            nodes.iter_mut().for_each(|node| *node *= 1.0 + change * (rng.f64() - 0.5));
        }
        3 if !nodes.is_empty() => _ = nodes.remove(rng.usize(..nodes.len())),
        4 => nodes.push(size * rng.f64()),
        5 => nodes.extend(nodes.clone().iter().map(|node| [*node, node.next_up()][rng.usize(..2)])),
        6 => nodes = (0..rng.usize(..40)).map(|_| size * (4.0 * rng.f64() - 2.0)).collect(),
        _ => {
            let absurd = [f64::NAN, f64::INFINITY, -f64::MAX, f64::MAX, 5e-324, 1e-200, 1e40, 0.0, 1.0, -1.0];
            nodes.truncate(rng.usize(..=nodes.len()));
            let count = rng.usize(1..4);
            nodes.extend(rng.choose_multiple(absurd, count));
        }
    }
    rng.shuffle(&mut nodes);
    nodes.into_iter().map(Number::from).collect()
}
