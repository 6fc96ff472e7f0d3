//! An oracle from a closure.

use super::{Oracle, Weight};

/// The oracle whose weights `weight(a, b)` gives. It is called with `a < b` only, whenever a weight
/// is needed: the oracle stores nothing. [`Auto`](crate::solver::Auto) asks for each weight once and
/// keeps the answers, up to its [`max_matrix`](crate::solver::Auto::max_matrix). For other solvers,
/// [`Dense::from_fn`](super::Dense::from_fn) does that, and is far faster where they fit in memory.
///
/// ```
/// use corrclust::{Executor, oracle, solver::Auto};
///
/// let heights = [150i64, 152, 180, 183, 151];
/// let oracle = oracle::from_fn(5, |a, b| 10 - (heights[a] - heights[b]).abs());
/// let outcome = Executor::new().run(&Auto::default(), &oracle)?;
/// assert_eq!(outcome.partition().members(), [vec![0, 1, 4], vec![2, 3]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub fn from_fn(vertices: usize, weight: impl Fn(usize, usize) -> Weight + Sync) -> impl Oracle {
    Closure { vertices, weight }
}

struct Closure<F> {
    vertices: usize,
    weight: F,
}

impl<F: Fn(usize, usize) -> Weight + Sync> Oracle for Closure<F> {
    fn vertices(&self) -> usize {
        self.vertices
    }

    #[inline]
    fn weight(&self, a: usize, b: usize) -> Weight {
        (self.weight)(a.min(b), a.max(b))
    }
}
