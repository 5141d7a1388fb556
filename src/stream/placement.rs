//! Getting a new thread off its parent's core. Linux may start it there and take longer to part the
//! two than a job lasts, above all on a machine that was idle.

/// The core that a thread was running on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Core(usize);

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Self {
        Self(rustix::thread::sched_getcpu())
    }

    /// Moves this thread elsewhere if it is on this core. After that it is as free as it was.
    pub fn leave(self) {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

        if Self::current() == self
            && self.0 < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(self.0);
            // Where that is refused, the thread only stays where it is.
            let _ =
                sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Self {
        Self(0)
    }

    pub fn leave(self) {}
}
