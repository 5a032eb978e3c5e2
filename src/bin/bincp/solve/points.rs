//! A file of points as the moments of its one problem.

use bincp::front::Service;
use bincp::{Error, Moments};

use crate::job::Job;
use crate::read::Point;

/// The first line of the points, and their moments.
pub fn moments(
    service: &Service,
    job: &Job,
    points: &mut dyn Iterator<Item = Result<Point, String>>,
) -> Result<(u64, Moments), String> {
    let first = points.next().transpose()?.ok_or("no points found")?;
    let nodes = job.request.nodes.unwrap_or_default();
    let support = job.support.clone();
    let start = first.line;
    let mut line = start;
    let mut failure = None;
    let has_weights = first.weight.is_some();
    let rest = points.map_while(|point| point.map_err(|message| failure = Some(message)).ok());
    let all = std::iter::once(first).chain(rest).inspect(|point| line = point.line);
    let moments = match has_weights {
        true => service.moments_of_points(
            &mut all.filter_map(|point| Some((point.place, point.weight?))),
            nodes,
            support,
        ),
        false => service.moments_of_samples(&mut all.map(|point| point.place), nodes, support),
    };
    match (failure, moments) {
        (Some(message), _) => Err(message),
        // The reader has refused every other bad point.
        (_, Err(Error::BadArgument { .. })) => Err(format!("line {line}: the place is not in the --support")),
        (_, Err(Error::NoMass)) => Err("every weight is zero".into()),
        (_, moments) => moments.map(|moments| (start, moments)).map_err(|error| error.to_string()),
    }
}
