//! Asking `dbconv`, which holds the EPSG register so that the other tools need not.

use std::sync::Mutex;

use crate::geom::Point;
use crate::stream::children::Step;
use crate::stream::parallel::lock;
use crate::table::{Error, Result};

/// The text of the system with a code, or of the registered one that another text amounts to.
/// `None` if there is no such system, or no `dbconv`.
pub fn registered(system: &str) -> Option<String> {
    static ANSWERS: Mutex<Vec<(String, Option<String>)>> = Mutex::new(Vec::new());
    let mut answers = lock(&ANSWERS);
    if let Some((_, answer)) = answers.iter().find(|(asked, _)| asked == system) {
        return answer.clone();
    }
    let printed = Step::new("dbconv").arg(format!("--crs={system}")).exchange(&[]).ok();
    let answer =
        printed.and_then(|text| Some(String::from_utf8(text).ok()?.strip_suffix('\n')?.into()));
    answers.push((system.into(), answer.clone()));
    answer
}

/// Brings `vertices` from one system into another, or else to degrees on its own datum. Each system
/// is a code or a text. A vertex that has no place in the other becomes NaN.
pub fn transform(from: &str, to: Option<&str>, vertices: &mut [&mut Point]) -> Result<()> {
    let step = Step::new("dbconv").arg(format!("--crs={from}"));
    let step = step.arg(format!("--to-crs={}", to.unwrap_or(super::OWN_DEGREES)));
    let pairs: Vec<_> = vertices.iter().map(|it| [it.x, it.y].map(f64::to_le_bytes)).collect();
    let answer = step.exchange(pairs.as_flattened().as_flattened())?;
    let (pairs, _) = answer.as_chunks().0.as_chunks::<2>();
    if pairs.len() != vertices.len() {
        return Err(Error::data("dbconv gave back other coordinates than it got; reinstall it"));
    }
    for (vertex, pair) in vertices.iter_mut().zip(pairs) {
        [vertex.x, vertex.y] = pair.map(f64::from_le_bytes);
    }
    Ok(())
}
