//! `auto`'s choice, by measurement. Work starts on the CPU. If much is left, an adapter is opened meanwhile, and is
//! then timed against the CPU's pace. It keeps the work if it is the faster.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;

use super::attempts::Candidates;
use super::device::{Device, fault};
use super::program::Program;
use super::session::Session;
use super::trial::Trial;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Backend;
use crate::base::resources::{Adapter, Context, Pace, Resources};

/// The seconds that the CPU must have spent, and must still need, for an adapter to be worth its start. What is needed is
/// only an estimate, so what is spent must be enough to make a start in vain cheap. That takes one thread, so these are
/// for two threads, and fall with more, up to `MANY_THREADS`.
const COLD: (f64, f64) = (1.0, 4.0);
const MANY_THREADS: usize = 8;
/// The same, once an adapter has won in this process.
const WARM: (f64, f64) = (0.02, 0.1);

static HAS_WON: AtomicBool = AtomicBool::new(false);

enum State {
    Unopened,
    Opening(JoinHandle<Result<Option<Arc<Device>>>>),
    OnTrial,
    Won(Arc<Device>),
    /// There is no adapter, or it is the slower.
    Lost,
    Failed(Error),
}

pub(crate) struct Contest<'a> {
    context: &'a Context,
    state: Mutex<State>,
    /// Tells the opening thread that the CPU has finished.
    has_ended: Arc<AtomicBool>,
    /// The adapter that earlier work used.
    before: Option<Adapter>,
}

impl<'a> Contest<'a> {
    /// Unless the back end is `auto`, no challenge is ever taken up.
    pub fn new(context: &'a Context) -> Self {
        let state = if context.resources.backend == Backend::Auto { State::Unopened } else { State::Lost };
        Self { context, state: state.into(), has_ended: Arc::default(), before: context.adapter_use().adapter.clone() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no panic while choosing")
    }

    /// The CPU calls this from time to time, and never waits for an adapter to open. True if the adapter did `work`.
    ///
    /// `programs` lists the shaders that the work needs, or none if it has no shader. `work` returns whether it fitted.
    pub fn challenge(
        &self,
        pace: &Pace,
        programs: &dyn Fn() -> Vec<Program>,
        work: &mut dyn FnMut(&Session) -> Result<bool>,
    ) -> Result<bool> {
        let Some((device, has_won)) = self.challenger(pace, programs) else { return Ok(false) };
        let trial = Trial::new(pace);
        let session = Session::new(device.clone(), self.context);
        let outcome = work(&if has_won { session } else { session.on_trial(&trial) });
        self.context.check()?;
        let (mut state, is_done) = (self.state(), matches!(outcome, Ok(true)));
        match outcome {
            _ if matches!(*state, State::Failed(_)) => {}
            Ok(true) => *state = State::Won(device),
            Err(fault) if fault.kind() == ErrorKind::Gpu => *state = State::Failed(fault),
            // Any other error is the work's own, which the CPU meets in its turn, or is the adapter's want of memory.
            _ => *state = State::Lost,
        }
        HAS_WON.store(is_done && !cfg!(test), Relaxed);
        Ok(is_done)
    }

    /// The device, if it should take over now, and whether it has already proved itself.
    fn challenger(&self, pace: &Pace, programs: &dyn Fn() -> Vec<Program>) -> Option<(Arc<Device>, bool)> {
        #[cfg(test)]
        if let Some(unjudged) = self.context.resources.faults.auto_at_once {
            return (unjudged || pace.spent > 0.0).then(|| self.challenger_at_once(programs, unjudged))?;
        }
        let share = 2.0 / rayon::current_num_threads().clamp(2, MANY_THREADS) as f64;
        let (spent, left) = if HAS_WON.load(Relaxed) { WARM } else { (share * COLD.0, share * COLD.1) };
        if pace.spent < spent || pace.left < left / 2.0 {
            return None;
        }
        let mut state = self.state();
        match &*state {
            State::Unopened if pace.left >= left => self.start_opening(&mut state, programs()),
            State::Opening(thread) if thread.is_finished() => return Some((Self::opened(&mut state)?, false)),
            State::Won(device) => return Some((device.clone(), true)),
            _ => {}
        }
        None
    }

    #[cfg(test)]
    fn challenger_at_once(&self, programs: &dyn Fn() -> Vec<Program>, unjudged: bool) -> Option<(Arc<Device>, bool)> {
        let mut state = self.state();
        match &*state {
            State::Unopened => self.start_opening(&mut state, programs()),
            State::Won(device) => return Some((device.clone(), true)),
            _ => return None,
        }
        Some((Self::opened(&mut state)?, unjudged))
    }

    fn start_opening(&self, state: &mut State, programs: Vec<Program>) {
        if !programs.is_empty() {
            let (resources, has_ended) = (self.context.resources.clone(), self.has_ended.clone());
            let thread = std::thread::Builder::new().spawn(move || open(&resources, &programs, &has_ended));
            *state = thread.map_or(State::Lost, State::Opening);
        }
    }

    /// Waits for the opening thread, if there is one.
    fn opened(state: &mut State) -> Option<Arc<Device>> {
        match std::mem::replace(state, State::OnTrial) {
            State::Opening(thread) => match thread.join().unwrap_or_else(|_| Err(fault("it could not be opened"))) {
                Ok(Some(device)) => return Some(device),
                Ok(None) => *state = State::Lost,
                Err(fault) => *state = State::Failed(fault),
            },
            other => *state = other,
        }
        None
    }

    /// After a fault, nothing that the adapter delivered may be kept.
    pub fn has_failed(&self) -> bool {
        matches!(*self.state(), State::Failed(_))
    }

    /// `is_used` says whether any result came from the adapter.
    pub fn end(self, is_used: bool, notes: &mut Notes) {
        if let State::Failed(fault) = &*self.state() {
            notes.push(message![fault.message().clone(), "; the CPU did the work"]);
        }
        if !is_used {
            self.context.adapter_use().adapter.clone_from(&self.before);
        }
    }
}

/// A driver must not be at work when the process exits.
impl Drop for Contest<'_> {
    fn drop(&mut self) {
        self.has_ended.store(true, Relaxed);
        Self::opened(&mut self.state());
    }
}

/// The best adapter that opens, with its shaders compiled. This uses no worker thread, so it may be waited for by one.
fn open(resources: &Resources, programs: &[Program], has_ended: &AtomicBool) -> Result<Option<Arc<Device>>> {
    let is_named = resources.adapter.as_deref().is_some_and(|choice| choice != "spread");
    let candidates = match Candidates::new(resources) {
        Err(_) if !is_named => return Ok(None),
        candidates => candidates?,
    };
    #[cfg(test)]
    let is_named = is_named || resources.faults.auto_at_once.is_some();
    let mut outcome = Ok(None);
    for (position, _) in candidates.iter().filter(|(_, adapter)| is_named || !adapter.software) {
        let compiled = candidates.open(position, resources).and_then(|device| {
            let context = Context::default();
            let session = Session::new(device.clone(), &context);
            let mut wanted = programs.iter().take_while(|_| !has_ended.load(Relaxed));
            wanted.try_for_each(|program| session.compile(program)).map(|()| Some(device))
        });
        if compiled.is_ok() {
            return compiled;
        }
        outcome = outcome.and(compiled);
    }
    outcome
}
