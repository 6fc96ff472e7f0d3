//! The values that arXiv:1404.0904 prints, and last those of docs/optimality.md.

pub(crate) struct Published {
    /// Each n with G(n).
    pub(super) partitions: [(u64, &'static str); 5],
    pub(super) n0: u64,
    /// The multipliers of n0 that are named as irregular.
    pub(super) irregular_multiples: [u64; 3],
    /// The candidate for the least irregular integer that is coprime to 6.
    pub(super) n1: u64,
    /// Table 1: n_1(i, i − 1, t), by i from 3 and then by t from 1.
    pub(super) thresholds: [Vec<u64>; 17],
    /// For each i, how many of those entries come before the first in italics.
    pub(super) upright: [usize; 17],
    /// Table 2: each prime p with n(p).
    pub(super) candidates: [(u64, usize); 7],
    /// The prime of the remark, and its number of candidates.
    pub(super) remark: (u64, usize),
    /// The least n at which greedy is not optimal, the integer whose move gains there, and how much.
    pub(super) first_failure: (u64, u64, crate::Total),
    /// Between these lies the share of greedy's even class, less one half, in the end.
    pub(super) excess_share: (f64, f64),
}

impl Default for Published {
    fn default() -> Self {
        Self {
            partitions: [
                (3, "{2} {3}"),
                (4, "{2,4} {3}"),
                (5, "{2,4} {3} {5}"),
                (6, "{2,4,6} {3} {5}"),
                (15, "{2,4,6,8,10,12,14} {3,9,15} {5} {7} {11} {13}"),
            ],
            n0: 111_546_435,
            irregular_multiples: [3, 5, 9],
            n1: 2_180_460_221_945_005,
            thresholds: [
                vec![24, 46, 92, 196, 422, 929, 2044],
                vec![93, 159, 297, 583, 1194, 2480],
                vec![308, 514, 933, 1813, 3654, 7471],
                vec![953, 1533, 2720, 5157, 10_151, 20_484],
                vec![2521, 4033, 7091, 13_318, 26_186],
                vec![6531, 10_285, 17_815, 33_246, 64_728],
                vec![15_889, 24_799, 42_901, 79_673, 154_809],
                vec![40_751, 63_466, 109_166, 202_185, 392_470],
                vec![98_726, 152_425, 260_747, 481_157, 929_762],
                vec![228_806, 352_739, 603_486, 1_112_639],
                vec![542_016, 833_706, 1_421_830, 2_612_025],
                vec![1_198_905, 1_838_933, 3_126_106, 5_727_822],
                vec![2_623_122, 4_014_787, 6_813_569, 12_481_252],
                vec![5_937_759, 9_071_489, 15_389_987, 28_153_619],
                vec![13_554_766, 20_693_167, 35_045_873, 64_044_517],
                vec![29_627_101, 45_131_528, 76_322_166],
                vec![64_068_095, 97_553_073],
            ],
            upright: [2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 3, 2],
            candidates: [
                (19, 4),
                (23, 18),
                (29, 65),
                (31, 216),
                (37, 513),
                (41, 1302),
                (43, 3097),
            ],
            remark: (67, 90_338),
            first_failure: (2_670_211_268_262_500, 2_379_871_896_957_555, 1),
            excess_share: (2.449e-8, 7.36e-8),
        }
    }
}
