//! The safepoint, where the collector runs and limits and interrupts are noticed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Machine;
use super::frame::{Frame, ValueStack};
use crate::runtime::guard::Limits;
use crate::runtime::{Error, Kind, Result, memory, stack};

impl Machine {
    /// Whether cleanup forms are running after a limit or an interrupt.
    pub fn is_in_grace(&self) -> bool {
        self.guard.is_in_grace()
    }

    pub fn limits(&self) -> Limits {
        self.guard.limits
    }

    /// Only between evaluations, since the value stack may be replaced.
    pub fn set_limits(&mut self, limits: Limits) {
        if stack::size_for(limits.max_depth) != stack::size_for(self.guard.limits.max_depth) {
            self.stack = ValueStack::new(limits.max_depth);
            self.top = self.stack.base();
        }
        // The allocator and the stacks need address space too, and running out of it is a crash.
        self.heap.set_limit(limits.max_memory.min(memory::granted() / 6));
        self.observer.depth_limit = limits.max_depth.unwrap_or(u64::MAX);
        // Only a call that is deeper than any so far is compared with the limit.
        self.observer.max_depth = self.observer.max_depth.min(self.observer.depth_limit);
        self.guard.limits = limits;
    }

    /// Setting this interrupts the evaluation in progress.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.guard.alarm.clone()
    }

    /// Collects at every so many steps, and poisons what is freed, to find values that are not
    /// rooted. Zero turns that off.
    pub fn set_collection_stress(&mut self, interval: usize) {
        self.guard.stress = interval;
        if interval > 0 {
            self.heap.start_poisoning();
        }
    }

    /// Runs `work` as one evaluation: on the large stack, and with a fresh allowance of steps.
    pub fn within_limits<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let _clock = self.start_clock();
        self.fuel.rewind(0);
        self.guard.last_step = self.guard.limits.max_steps.map(|steps| (steps, steps));
        self.top = self.stack.base();
        // What filled the heap may have died since, with the evaluation that was stopped.
        if self.reserve(1, self.heap.limit() / 2).is_err() {
            self.collect_now();
        }
        let result = stack::run_on(stack::size_for(self.guard.limits.max_depth), || {
            let base = 0_usize;
            self.units.stack_base = Some(std::ptr::from_ref(std::hint::black_box(&base)).addr());
            work(self)
        });
        self.units.stack_base = None;
        self.guard.alarm.store(false, Ordering::Relaxed);
        result
    }

    /// All live values are in the value stack below `top`, or among the machine's other roots.
    pub(super) fn safepoint(&mut self, top: Frame) -> Result<()> {
        stack::check()?;
        self.stack.check_room(top, 0)?;
        let steps = self.fuel.steps();
        self.guard.check_time_and_steps(steps)?;
        if self.heap.wants_collection() || self.guard.is_stress_due() {
            self.collect_below(top, self.heap.wants_full_collection());
            self.reserve(0, 0)?;
        }
        let length = self.guard.next_slice(steps);
        self.fuel.start_slice(length);
        Ok(())
    }

    /// A builtin can take long and allocate much, so what is due does not wait for many of them.
    #[inline(always)]
    pub(super) fn hurry_safepoint(&mut self) {
        if self.guard.is_alarmed() || self.heap.wants_collection() {
            std::hint::cold_path();
            self.fuel.cut_slice();
        }
    }

    /// Shortens the slices so that code of this size cannot overrun the stacks' reserves.
    pub(super) fn allow_for_code(&mut self, size: usize, can_repeat: bool) -> Result<()> {
        let largest = stack::code_per_slice();
        if size > largest {
            return Err(Error::new(
                Kind::Program,
                format!("this form is too large: it has over {largest} parts"),
            ));
        }
        if can_repeat && size > self.guard.largest_function {
            self.guard.largest_function = size;
            self.fuel.cut_slice();
        }
        Ok(())
    }
}
