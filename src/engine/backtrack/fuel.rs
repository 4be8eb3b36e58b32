//! The step budget that keeps the backtracker linear.

/// A step is roughly one instruction. More are earned for each byte reached for the first time,
/// rather than for the whole subject at once: a caller that walks a long text match by match must
/// not pay for its length on every call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fuel {
    left: i64,
    /// The furthest position seen.
    reached: usize,
    credited: usize,
    per_byte: u32,
    granted: i64,
}

impl Fuel {
    /// Small enough that adding to it cannot overflow.
    const PLENTY: u64 = 1 << 60;

    #[inline(always)]
    pub fn new(steps: u64, per_byte: u32, start: usize) -> Self {
        let left = steps.min(Self::PLENTY) as i64;
        Self { left, reached: start, credited: start, per_byte, granted: left }
    }

    pub fn spent(&self) -> u64 {
        (self.granted - self.left) as u64
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) {
        self.left -= steps as i64;
    }

    #[inline(always)]
    pub(super) fn reach(&mut self, at: usize) {
        self.reached = self.reached.max(at);
    }

    #[inline(always)]
    pub(super) fn has_some(&mut self) -> bool {
        self.left >= 0 || self.refill()
    }

    /// Collects what has been earned, and says whether any is left.
    #[cold]
    fn refill(&mut self) -> bool {
        let earned = (self.reached - self.credited) as i64 * i64::from(self.per_byte);
        self.credited = self.reached;
        self.granted += earned;
        self.left += earned;
        self.left >= 0
    }
}
