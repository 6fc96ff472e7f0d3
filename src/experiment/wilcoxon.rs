//! The two-sided Wilcoxon signed-rank test, and Holm's correction for running many of them.
//!
//! The choices are the defaults of SciPy 1.17's `scipy.stats.wilcoxon`, so that a reader can repeat
//! them: zeros are dropped, ties share their mean rank, and there is no continuity correction.

use crate::number::Decimal;
use crate::sort::sort_by;

/// The most pairs for which the null distribution is counted rather than approximated.
const MOST_EXACT: usize = 50;
/// The same, when there are ties or zeros.
const MOST_EXACT_WITH_TIES: usize = 13;

/// The p-value of the hypothesis that the paired differences are symmetric about zero.
pub(crate) fn signed_rank_p(differences: &[Decimal]) -> f64 {
    let mut sizes: Vec<(Decimal, bool)> = differences
        .iter()
        .filter(|&&difference| difference != Decimal::ZERO)
        .map(|&d| (d.max(Decimal::ZERO - d), d > Decimal::ZERO))
        .collect();
    if sizes.is_empty() {
        return 1.0;
    }
    sort_by(&mut sizes, Ord::cmp);

    // Ranks are doubled, so that the mean rank of a tie is whole.
    let mut ranks = Vec::with_capacity(sizes.len());
    let mut positive_sum = 0;
    let mut tied = sizes.len() < differences.len();
    for tie in sizes.chunk_by(|a, b| a.0 == b.0) {
        let rank = 2 * ranks.len() + tie.len() + 1;
        ranks.extend(tie.iter().map(|_| rank));
        positive_sum += rank * tie.iter().filter(|(_, positive)| *positive).count();
        tied |= tie.len() > 1;
    }
    let smaller_sum = positive_sum.min(ranks.iter().sum::<usize>() - positive_sum);

    let most_exact = if tied {
        MOST_EXACT_WITH_TIES
    } else {
        MOST_EXACT
    };
    let tail = if differences.len() <= most_exact {
        exact_tail
    } else {
        normal_tail
    };
    (2.0 * tail(&ranks, smaller_sum)).min(1.0)
}

/// The share of the subsets of `ranks` whose sum is at most `sum`.
fn exact_tail(ranks: &[usize], sum: usize) -> f64 {
    let mut subsets = vec![0u64; sum + 1];
    subsets[0] = 1;
    for &rank in ranks {
        for total in (rank..=sum).rev() {
            subsets[total] += subsets[total - rank];
        }
    }
    subsets.iter().sum::<u64>() as f64 / (1u64 << ranks.len()) as f64
}

/// The normal approximation of `exact_tail`. Taking the variance from the ranks allows for ties.
fn normal_tail(ranks: &[usize], sum: usize) -> f64 {
    let mean = ranks.iter().sum::<usize>() as f64 / 2.0;
    let variance: f64 = ranks.iter().map(|&rank| (rank as f64 / 2.0).powi(2)).sum();
    libm::erfc((mean - sum as f64) / (2.0 * variance).sqrt()) / 2.0
}

/// Holm's step-down adjustment of a family of p-values, in their given order.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    sort_by(&mut order, |&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut floor = 0.0f64;
    for (smaller, test) in order.into_iter().enumerate() {
        floor = floor.max((p_values.len() - smaller) as f64 * p_values[test]);
        adjusted[test] = floor.min(1.0);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each line is SciPy's p-value, then the differences; `wilcoxon.py` beside it wrote them.
    const SCIPY: &str = include_str!("../../tests/harness/fixtures/wilcoxon.txt");

    #[test]
    fn p_values_equal_scipys() {
        assert!(SCIPY.lines().count() >= 40);
        for line in SCIPY.lines() {
            let (expected, differences) = line.split_once(' ').unwrap();
            let expected: f64 = expected.parse().unwrap();
            let differences: Vec<Decimal> =
                differences.split(' ').map(|d| d.parse().unwrap()).collect();
            let p = signed_rank_p(&differences);
            assert!((p - expected).abs() <= 1e-9 * expected, "{p} for {line}");
        }
    }

    #[test]
    fn no_difference_is_no_evidence() {
        assert_eq!(signed_rank_p(&[]), 1.0);
        assert_eq!(signed_rank_p(&[Decimal::ZERO; 20]), 1.0);
    }

    #[test]
    fn holm_is_monotone_and_capped() {
        assert_eq!(
            holm(&[0.75, 0.125, 0.0625, 0.15625]),
            [0.75, 0.375, 0.25, 0.375]
        );
        assert_eq!(holm(&[0.75, 0.75]), [1.0, 1.0]);
    }
}
