//! Work on all cores whose results come out in order.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};

use super::placement::Core;
use crate::table::{Error, Result};

/// Past this many threads, reading and writing in turn are the limit, and buffers only cost memory.
const MOST_THREADS: usize = 8;

/// How many threads to work in.
pub fn threads() -> usize {
    // Asking the system reads several files, and a sort asks for every run that it spills.
    static THREADS: LazyLock<usize> = LazyLock::new(|| {
        std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS)
    });
    *THREADS
}

/// A job's place in the order.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    /// Counts from 0, for use with [`Turns`].
    pub ticket: u64,
    wait: &'a dyn Fn(u64) -> bool,
}

impl Turn<'_> {
    /// Waits until all earlier jobs are finished, so that this one can hand over part of a large
    /// result while it still works. Returns false if one of them failed.
    pub fn wait(self) -> bool {
        (self.wait)(self.ticket)
    }
}

/// The three parts of a job, each on the state of the thread that does it.
pub struct Stage<Start, Work, Finish> {
    /// Takes the next job, or returns false if none is left. One thread at a time.
    pub start: Start,
    /// Does it. All threads at once.
    pub work: Work,
    /// Hands over the result. One thread at a time, in the order that the jobs were taken.
    pub finish: Finish,
}

struct Intake<Start> {
    start: Start,
    next_ticket: u64,
    closed: bool,
}

struct Delivery<Finish> {
    finish: Finish,
    failure: Option<Error>,
}

/// A value that threads use one at a time, in the order of their tickets.
pub struct Turns<T> {
    value: Mutex<T>,
    /// Changes only under the lock.
    now_serving: AtomicU64,
    moved_on: Condvar,
}

impl<T> Turns<T> {
    /// Tickets count from 0.
    pub fn new(value: T) -> Self {
        Self { value: Mutex::new(value), now_serving: AtomicU64::new(0), moved_on: Condvar::new() }
    }

    fn wait_for(&self, ticket: u64) -> MutexGuard<'_, T> {
        let is_turn = || self.now_serving.load(Relaxed) == ticket;
        let early = soon(|| is_turn().then(|| self.value.try_lock().ok())?);
        let waited =
            self.moved_on.wait_while(early.unwrap_or_else(|| lock(&self.value)), |_| !is_turn());
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until every earlier ticket has had its turn, and then calls `act`. So whoever holds a
    /// ticket must take its turn, even after a failure.
    pub fn take<R>(&self, ticket: u64, act: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.wait_for(ticket);
        let result = act(&mut value);
        self.now_serving.fetch_add(1, Relaxed);
        drop(value);
        self.moved_on.notify_all();
        result
    }

    /// The value, once all turns are over.
    pub fn into_inner(self) -> T {
        self.value.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Locks a mutex. A panic ends the process, so poisoning needs no handling.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What `attempt` gives within a short wait. Waking a thread that has gone to sleep takes about as
/// long as a job, so for that long it only lets others have the core.
fn soon<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    const ATTEMPTS: usize = 200;
    (0..ATTEMPTS).find_map(|_| {
        attempt().or_else(|| {
            std::thread::yield_now();
            None
        })
    })
}

/// Runs jobs in `threads` threads, and returns their states. The error is that of the earliest job
/// to fail, as it would be in one thread.
pub fn in_order<S: Send>(
    threads: usize,
    new_state: impl Fn() -> S + Sync,
    stage: Stage<
        impl FnMut(&mut S) -> Result<bool> + Send,
        impl Fn(&mut S, Turn) -> Result<()> + Sync,
        impl FnMut(&mut S) -> Result<()> + Send,
    >,
) -> Result<Vec<S>> {
    let intake = Mutex::new(Intake { start: stage.start, next_ticket: 0, closed: false });
    let delivery = Turns::new(Delivery { finish: stage.finish, failure: None });
    let worker = |_| {
        let mut state = new_state();
        loop {
            let mut taking = soon(|| intake.try_lock().ok()).unwrap_or_else(|| lock(&intake));
            let started = if taking.closed { Ok(false) } else { (taking.start)(&mut state) };
            taking.closed = !matches!(started, Ok(true));
            if matches!(started, Ok(false)) {
                return state;
            }
            let ticket = taking.next_ticket;
            taking.next_ticket += 1;
            drop(taking);

            let wait = &|ticket| delivery.wait_for(ticket).failure.is_none();
            let worked = started.and_then(|_| (stage.work)(&mut state, Turn { ticket, wait }));
            let failed = delivery.take(ticket, |Delivery { finish, failure }| {
                if failure.is_none() {
                    *failure = worked.and_then(|()| finish(&mut state)).err();
                }
                failure.is_some()
            });
            if failed {
                return state;
            }
        }
    };
    let states = map(0..threads.max(1), worker);
    delivery.into_inner().failure.map_or(Ok(states), Err)
}

/// Calls `work` on each item, in a thread of its own if one can be had, and returns the results in order.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
    let work = &work;
    let jobs = slots
        .iter_mut()
        .map(|(item, result)| -> Job { Box::new(move || *result = item.take().map(work)) });
    run_together(jobs.collect());
    slots.into_iter().filter_map(|(_, result)| result).collect()
}

/// Boxed, so that the code that starts threads is compiled once.
type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Where the system has no more threads to give, those that it gave share the jobs.
fn run_together(jobs: Vec<Job>) {
    let helpers = jobs.len().saturating_sub(1);
    let queue = Mutex::new(jobs.into_iter());
    let work = || std::iter::from_fn(|| lock(&queue).next()).for_each(|job| job());
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            let parent = Core::current();
            let helper = move || {
                parent.leave();
                work();
            };
            if std::thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                break;
            }
            // If the thread has started on this core, it can leave only once it runs.
            std::thread::yield_now();
        }
        work();
    })
}
