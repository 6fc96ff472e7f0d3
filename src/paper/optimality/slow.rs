//! The checker's slow twin: the proof's definitions, on lists that are written out in descending order.

use num_integer::gcd;

use super::stage::Test;

/// p, s, the first λ, the final λ, η, z, max H and max F.
pub type Row = [i64; 8];

pub fn is_rough(m: i64, p: i64) -> bool {
    (2..p).all(|d| m % d != 0)
}

pub fn primes_from(p: i64) -> impl Iterator<Item = i64> {
    (p..).filter(|&q| is_rough(q, q.isqrt() + 1))
}

/// R_p.
pub fn rest(p: i64, n: i64) -> Vec<i64> {
    (2..=n).filter(|&m| is_rough(m, p)).collect()
}

/// S_p.
pub fn class(p: i64, n: i64) -> Vec<i64> {
    rest(p, n).into_iter().filter(|m| m % p == 0).collect()
}

pub fn friends(of: &[i64], among: &[i64]) -> Vec<i64> {
    let count = |&v: &i64| among.iter().filter(|&&m| gcd(m, v) > 1).count() as i64;
    of.iter().map(count).collect()
}

pub fn list(values: impl IntoIterator<Item = i64>) -> Vec<i64> {
    let mut list: Vec<i64> = values.into_iter().filter(|&v| v > 0).collect();
    list.sort_by_key(|v| -v);
    list
}

pub fn excess(list: &[i64], x: i64) -> i64 {
    list.iter().map(|v| (v - x).max(0)).sum()
}

pub fn most(list: &[i64], c: i64, b: i64) -> i64 {
    let top = |j: i64| list.iter().take(j as usize).sum::<i64>();
    let mut every_j = 0..=(b + excess(list, 0)) / c;
    every_j.rfind(|&j| j * c <= b + top(j)).unwrap()
}

pub fn test_c(p: i64, hi: i64, lambda: i64, z: i64) -> bool {
    let rest = rest(p, hi);
    let multiples = |d: i64| (d..=hi).step_by(d as usize);
    let m = |d| {
        multiples(d)
            .filter(|v| rest.binary_search(v).is_ok())
            .count() as i64
    };
    let mut listed: Vec<i64> = primes_from(p).take(65).collect();
    let k = (1..).find(|&k| listed[..=k].iter().product::<i64>() > hi);
    let (k, unlisted) = (k.unwrap() as i64, listed.pop().unwrap());
    let mut u: Vec<i64> = listed.iter().map(|&q| m(q)).collect();
    u[0] = lambda;
    let mut before = Vec::new();
    while before != u {
        before.clone_from(&u);
        for q in 0..64 {
            let beta = (z + 1 - u[q]).max(1);
            let (mut budget, mut total) = (k * beta, 0);
            for r in (0..64).filter(|&r| r != q) {
                let take = beta.min(u[r]).min(budget);
                total += take * m(listed[q] * listed[r]);
                budget -= take;
            }
            total += budget * m(listed[q] * unlisted);
            u[q] = u[q].min(2 * total / beta);
        }
    }
    let copies = (0..k).map(|_| m(unlisted).min(2 * k * m(p * unlisted)));
    let counts = list(u[1..].iter().copied().chain(copies));
    counts.iter().take(k as usize - 1).sum::<i64>() < z
}

pub fn test_d(p: i64, hi: i64, s: i64, eta: i64, z: i64) -> bool {
    let (with_p, without_p) = (rest(p, hi), rest(p + 1, hi));
    let multiples = |of: &[i64], d: i64| of.iter().filter(|&m| m % d == 0).count() as i64;
    let up_to = |q| primes_from(p + 1).take_while(move |&r| r <= q);
    up_to(hi).all(|q| {
        let rival = multiples(&without_p, q);
        let outside = || up_to(q).map(|r| multiples(&with_p, p * r)).sum::<i64>();
        rival < z || rival < s - eta - outside()
    })
}

/// The rows of a block's stages, and its verdict.
pub fn block(primes: &[i64], lo: i64, hi: i64, rows: &mut Vec<Row>) -> Result<(), Test> {
    let require = |holds: bool, test| if holds { Ok(()) } else { Err(test) };
    let mut y: Vec<i64> = Vec::new();
    for &p in primes {
        let (with_p, without_p, own) = (rest(p, hi), rest(p + 1, hi), class(p, hi));
        let (s, mut e, mut h) = (class(p, lo).len() as i64, y.clone(), Vec::new());
        for (at, &t) in primes.iter().enumerate().take(y.len()) {
            let (s_t, members) = (class(t, lo).len() as i64, class(t, hi));
            if y[at] > 0 {
                let g = friends(&without_p, &members);
                let guests = g.iter().filter(|&g| 2 * g - s_t + y[at] > 0).count();
                e[at] = y[at].min(guests as i64);
                h.extend(
                    friends(&with_p, &members)
                        .iter()
                        .map(|g| 2 * g - s_t + e[at]),
                );
            }
        }
        let f = list(friends(&own, &without_p).into_iter().chain(h.clone()));
        let g = list(friends(&without_p, &own).iter().map(|g| 2 * g));
        require(s >= 1, Test::A)?;
        let first = 2 * excess(&f, 0) / s;
        require(s > first && y.iter().all(|&y| s - first > y), Test::A)?;
        let lowered = |lambda| most(&f, s - lambda, excess(&g, s - lambda));
        let mut lambda = first;
        while lowered(lambda) < lambda {
            lambda = lowered(lambda);
        }
        let eta = most(&g, s - lambda, 0);
        let z = s - lambda - eta;
        let [max_h, max_f] = [&list(h), &f].map(|list| *list.first().unwrap_or(&0));
        rows.push([p, s, first, lambda, eta, z, max_h, max_f]);
        require(z > max_h, Test::B)?;
        require(z > max_f || test_c(p, hi, lambda, z), Test::C)?;
        require(z > max_f || test_d(p, hi, s, eta, z), Test::D)?;
        y = e;
        y.push(most(&g, s, 0));
    }
    require(y.iter().all(|&y| y == 0), Test::E)
}
