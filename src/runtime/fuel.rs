//! The step counter. A step is a call or a turn of a loop.
//!
//! Steps are handed out in short slices, and counting one down is the only check that a call
//! makes. The end of a slice is the safepoint, where the evaluator looks at everything else.

#[derive(Default)]
pub struct Fuel {
    left_in_slice: i64,
    /// Steps taken once the slice is used up.
    end_of_slice: u64,
}

impl Fuel {
    /// Takes a step, and says whether the slice had room for it.
    #[inline(always)]
    pub fn step(&mut self) -> bool {
        self.left_in_slice -= 1;
        self.left_in_slice >= 0
    }

    /// Whether the slice has room for another step.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.left_in_slice > 0
    }

    /// Brings the safepoint nearer like a step, but is not counted as one.
    #[inline(always)]
    pub fn free_step(&mut self) -> bool {
        self.end_of_slice = self.end_of_slice.wrapping_sub(1);
        self.step()
    }

    pub fn steps(&self) -> u64 {
        self.end_of_slice.wrapping_add_signed(-self.left_in_slice)
    }

    pub fn start_slice(&mut self, length: u64) {
        self.end_of_slice = self.steps() + length;
        self.left_in_slice = length as i64;
    }

    /// Makes the next step a safepoint.
    pub fn cut_slice(&mut self) {
        self.start_slice(0);
    }

    /// Forgets the steps taken since the count was `steps`.
    pub fn rewind(&mut self, steps: u64) {
        *self = Fuel { left_in_slice: 0, end_of_slice: steps };
    }
}
