//! Runs Rust work without the GIL, on threads of its own, until it ends or Python interrupts it.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use boxfilt_gpu::{Mention, Message};
use pyo3::exceptions::{PyException, PyKeyboardInterrupt};
use pyo3::prelude::*;

const POLL: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    boxfilt._native,
    Failure,
    PyException,
    "A library error, as its kind, its message and any errno."
);

/// `pixel_size=2`, `cover="pixel"` or `header=False`.
pub fn keyword(option: &Mention) -> String {
    match (option.name(), option.value()) {
        (name, None) => name.to_owned(),
        (name, Some("true")) => format!("{name}=True"),
        (name, Some("false")) => format!("{name}=False"),
        (name, Some(number)) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
        (name, Some(list)) if list.split(',').all(|number| number.parse::<f64>().is_ok()) => {
            format!("{name}=[{}]", list.replace(',', ", "))
        }
        (name, Some(text)) => format!("{name}={text:?}"),
    }
}

/// The same for a function that takes a cloud, and so none of the reader's keywords.
pub fn advice(option: &Mention) -> String {
    let argument = || keyword(option) + if option.value().is_some() { "" } else { "=..." };
    match option.name() {
        "columns" | "transpose" | "extra_rows" => format!("read_cloud(X, {})", argument()),
        "invert" | "background" => format!("image_cloud({})", argument()),
        "header" | "delimiter" | "decimal" | "format" | "array" | "sheet" | "skip_invalid" | "image" => {
            format!("read_cloud({})", argument())
        }
        _ => keyword(option),
    }
}

pub fn spelled(message: &Message) -> String {
    message.spelled(advice)
}

/// An error about the keywords of the function that was called.
pub fn failure(error: boxfilt_gpu::Error) -> PyErr {
    failure_in(keyword, &error)
}

pub fn failure_in(spell: fn(&Mention) -> String, error: &boxfilt_gpu::Error) -> PyErr {
    Failure::new_err((format!("{:?}", error.kind()), error.message().spelled(spell), error.raw_os_error()))
}

fn internal(message: String) -> PyErr {
    Failure::new_err(("Internal", message, None::<i32>))
}

thread_local! {
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Whether the caller has left. The flag belongs to the pool and not to a result, which outlives an interrupted call.
pub fn is_abandoned() -> bool {
    ABANDONED.with(|flag| flag.get().is_some_and(|flag| flag.load(Relaxed)))
}

/// The cores that this process may use.
#[pyfunction]
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// How to run one piece of work.
#[pyclass(frozen, module = "boxfilt._native")]
pub struct Call {
    threads: usize,
    /// Signals reach only the main thread, so other threads are stopped through this.
    stopped: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(threads: usize, stopped: Option<Py<PyAny>>) -> Self {
        Self { threads, stopped }
    }
}

impl Call {
    /// An interrupted call returns at once. Its work owns all that it uses, and winds down in the background.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> boxfilt_gpu::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let abandoned = Arc::new(AtomicBool::new(false));
        let flag = abandoned.clone();
        // A pool that outlived the call would have no threads after a fork, and would hang the child.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .thread_name(|_| "boxfilt".to_owned())
            .start_handler(move |_| ABANDONED.with(|cell| drop(cell.set(flag.clone()))))
            .build()
            .map_err(|cause| internal(format!("cannot start threads ({cause}); lower threads")))?;
        let (sender, mut receiver) = mpsc::channel();
        pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(POLL)) {
                Ok(Ok(result)) => return result.map_err(|error| failure_in(advice, &error)),
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    self.poll(py).inspect_err(|_| abandoned.store(true, Relaxed))?
                }
                _ => return Err(internal("the library panicked, which is a bug; standard error has the cause".into())),
            }
        }
    }

    fn poll(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        match &self.stopped {
            Some(stopped) if stopped.call0(py)?.is_truthy(py)? => Err(PyKeyboardInterrupt::new_err(())),
            _ => Ok(()),
        }
    }
}
