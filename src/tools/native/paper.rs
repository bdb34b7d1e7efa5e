//! The functions of Knuth's paper.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

pub fn tarai(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { y } else { tarai(tarai(x - 1, y, z), tarai(y - 1, z, x), tarai(z - 1, x, y)) }
}

/// Makes the calls that call-by-need makes, at the least cost. The test always needs `x` and `y`,
/// and the else branch always needs `z`, so only `z` is delayed, as a closure on the stack.
pub fn tarai_by_need(x: i64, y: i64, z: i64) -> i64 {
    fn lazy(x: i64, y: i64, z: impl FnOnce() -> i64) -> i64 {
        if x <= y { y } else { otherwise(x, y, z()) }
    }
    fn otherwise(x: i64, y: i64, z: i64) -> i64 {
        lazy(lazy(x - 1, y, || z), lazy(y - 1, z, || x), || lazy(z - 1, x, || y))
    }
    lazy(x, y, || z)
}

/// Remembers the results of the else branch; the other is cheaper than a look-up.
pub fn tarai_with_memory(x: i64, y: i64, z: i64) -> i64 {
    fn recur(memory: &mut FxHashMap<[i64; 3], i64>, x: i64, y: i64, z: i64) -> i64 {
        if x <= y {
            return y;
        }
        if let Some(&known) = memory.get(&[x, y, z]) {
            return known;
        }
        let a = recur(memory, x - 1, y, z);
        let b = recur(memory, y - 1, z, x);
        let c = recur(memory, z - 1, x, y);
        let result = recur(memory, a, b, c);
        memory.insert([x, y, z], result);
        result
    }
    recur(&mut FxHashMap::default(), x, y, z)
}

pub fn f91(x: i64) -> i64 {
    if x > 100 { x - 10 } else { f91(f91(x + 11)) }
}

/// T_limit modulo 1,000,000,007, from the whole numbers T_0 to T_limit, step for step as in
/// `lisp/knuth/takeuchi-numbers.lisp`.
pub fn takeuchi_number(limit: usize) -> u32 {
    let mut numbers = vec![UBig::ZERO];
    for n in 0..limit {
        let mut next = catalan_sum(n + 1);
        let mut choose_n = UBig::ONE;
        for k in 0..n {
            let choose_next = &choose_n * k / (n + 1);
            next += (&choose_n - choose_next) * &numbers[n - k];
            choose_n *= n + k + 1;
            choose_n /= k + 1;
        }
        numbers.push(next);
    }
    &numbers[limit] % 1_000_000_007_u32
}

fn catalan_sum(n: usize) -> UBig {
    let mut catalan = UBig::ONE;
    let mut sum = UBig::ZERO;
    for k in 1..=n {
        catalan = catalan * (4 * k - 2) / (k + 1);
        sum += &catalan;
    }
    sum
}
