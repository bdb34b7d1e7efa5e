//! Reading the native stack, to find the code that is running.

use std::ops::RangeInclusive;

/// The words in a range that the registers hold, or the stack from here up to `base`. It gives
/// `None` on a processor whose registers it does not know.
#[inline(never)]
pub fn words_within(base: usize, range: RangeInclusive<usize>) -> Option<Vec<usize>> {
    let registers = saved_registers()?;
    let here = std::hint::black_box(&registers).as_ptr().expose_provenance();
    let word = |address| {
        // SAFETY: all between a local variable and the base of its stack is mapped and aligned. The
        // read is volatile, and its result is only compared.
        unsafe { std::ptr::with_exposed_provenance::<usize>(address).read_volatile() }
    };
    let words = (here..base).step_by(size_of::<usize>()).map(word);
    let mut found = Vec::from_iter(words.filter(|word| range.contains(word)));
    found.dedup();
    Some(found)
}

/// The registers that a function must preserve for its callers. Any that this function's own
/// caller uses, it has put on the stack.
#[inline(always)]
#[allow(unreachable_code, unused_mut)]
fn saved_registers() -> Option<[usize; 12]> {
    let mut saved = [0; 12];
    // SAFETY: it writes six of the array's twelve words.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(
            "mov [rax], rbx; mov [rax + 8], rbp; mov [rax + 16], r12",
            "mov [rax + 24], r13; mov [rax + 32], r14; mov [rax + 40], r15",
            in("rax") saved.as_mut_ptr(),
        );
        return Some(saved);
    }
    // SAFETY: it writes eleven of the array's twelve words.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, 16]", "stp x23, x24, [x0, 32]",
            "stp x25, x26, [x0, 48]", "stp x27, x28, [x0, 64]", "str x29, [x0, 80]",
            in("x0") saved.as_mut_ptr(),
        );
        return Some(saved);
    }
    None
}
