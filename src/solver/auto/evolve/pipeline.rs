//! Jobs that depend on earlier ones, kept running on all threads with the results of one.
//!
//! A fixed number of jobs is under way. Their outputs are admitted in the order of planning,
//! whichever ends first, and each admission plans the next job. So the planner sees the same calls
//! on any number of threads, and a slow job holds up the others only when it is that far behind.

use std::collections::VecDeque;
use std::sync::Mutex;

use rayon::ScopeFifo;
use rustc_hash::FxHashMap;

use crate::threads::locked;

pub(super) trait Planner: Send {
    type Job: Send;
    type Output: Send;

    /// The next job, or `None` if there is to be no other.
    fn plan(&mut self) -> Option<Self::Job>;

    fn admit(&mut self, output: Self::Output);
}

type Work<'a, P> = &'a (dyn Fn(<P as Planner>::Job) -> <P as Planner>::Output + Sync);

pub(super) fn run<P: Planner>(planner: &mut P, work: Work<P>, under_way: usize, threads: usize) {
    let mut jobs: VecDeque<P::Job> = (0..under_way).map_while(|_| planner.plan()).collect();
    if threads == 1 {
        while let Some(job) = jobs.pop_front() {
            planner.admit(work(job));
            jobs.extend(planner.plan());
        }
        return;
    }
    let state = Mutex::new(State {
        planner: Some(planner),
        ended: FxHashMap::default(),
        admitted: 0,
        planned: jobs.len(),
    });
    let pipeline = Pipeline { state, work };
    rayon::scope_fifo(|scope| {
        for (number, job) in jobs.into_iter().enumerate() {
            pipeline.start(number, job, scope);
        }
    });
}

struct Pipeline<'a, P: Planner> {
    state: Mutex<State<'a, P>>,
    work: Work<'a, P>,
}

struct State<'a, P: Planner> {
    /// Taken by the thread that is admitting, so that no other waits for it.
    planner: Option<&'a mut P>,
    ended: FxHashMap<usize, P::Output>,
    admitted: usize,
    planned: usize,
}

impl<'a, P: Planner> Pipeline<'a, P> {
    fn start<'s>(&'s self, number: usize, job: P::Job, scope: &ScopeFifo<'s>) {
        scope.spawn_fifo(move |scope| {
            let output = (self.work)(job);
            let mut state = locked(&self.state);
            state.ended.insert(number, output);
            let Some(planner) = state.planner.take() else {
                return;
            };
            while let Some(output) = {
                let next = state.admitted;
                state.ended.remove(&next)
            } {
                drop(state);
                planner.admit(output);
                let job = planner.plan();
                state = locked(&self.state);
                state.admitted += 1;
                if let Some(job) = job {
                    self.start(state.planned, job, scope);
                    state.planned += 1;
                }
            }
            state.planner = Some(planner);
        });
    }
}
