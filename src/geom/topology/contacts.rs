//! Finds where edges cross or touch.

use super::edge::Edge;
use super::shares::in_shares;
use super::tree::Tree;

/// Up to this many edges, trying all pairs costs less than building a tree.
const FEW_EDGES: usize = 32;

/// How to find the edges that cross or touch. The result is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Try every edge against every other.
    Direct,
    /// Try those that a sweep singled out against their neighbours.
    Sweep,
    /// Direct for a few edges, and otherwise the sweep.
    #[default]
    Automatic,
}

/// The distinct answers, ascending, that `examine` gives for pairs of edges, the lower number first.
/// It must answer only for those that cross or touch, of which one is among the `suspects`.
pub fn contacts<T: Ord + Send>(
    edges: &[Edge],
    suspects: &[usize],
    algorithm: Algorithm,
    examine: impl Fn(usize, usize) -> Option<T> + Sync,
) -> Vec<T> {
    let direct = match algorithm {
        Algorithm::Automatic => edges.len() <= FEW_EDGES,
        chosen => chosen == Algorithm::Direct,
    };
    let mut is_tried = vec![direct; edges.len()];
    suspects.iter().for_each(|&edge| is_tried[edge] = true);
    let tried: Vec<usize> = (0..edges.len()).filter(|&edge| is_tried[edge]).collect();
    let tree = (!direct).then(|| Tree::of_edges(edges));

    let mut answers = in_shares(tried.len(), |share| {
        let (mut answers, mut own) = (Vec::new(), Vec::new());
        for &edge in &tried[share] {
            let try_other = |other: usize| {
                if other > edge || !is_tried[other] {
                    own.extend(examine(edge.min(other), edge.max(other)));
                }
            };
            match &tree {
                Some(tree) => tree.along(&edges[edge], 0.0, try_other),
                None => (edge..edges.len()).for_each(try_other),
            }
            // Many lines through one point would otherwise fill memory with copies of it.
            tidy(&mut own);
            answers.append(&mut own);
        }
        answers
    });
    tidy(&mut answers);
    answers
}

fn tidy<T: Ord>(answers: &mut Vec<T>) {
    answers.sort_unstable();
    answers.dedup();
}
