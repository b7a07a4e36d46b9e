//! A progress bar on standard error, for work that lasts.

use std::io::IsTerminal;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use boxfilt_gpu::Resources;
use indicatif::{ProgressBar, ProgressStyle};

use crate::command::output::Notes;

/// Quick runs never show a bar.
const DELAY: Duration = Duration::from_millis(300);
const TICKS: u64 = 1000;

#[derive(Clone, Default)]
pub struct Progress {
    bar: Arc<OnceLock<ProgressBar>>,
}

impl Progress {
    pub fn watch(&self, resources: Resources, notes: &Notes) -> Resources {
        if notes.quiet || !std::io::stderr().is_terminal() {
            return resources;
        }
        let (bar, start) = (self.bar.clone(), Instant::now());
        resources.on_progress(move |stage, done| {
            if start.elapsed() >= DELAY {
                let style = ProgressStyle::with_template("{msg:12} {bar:40} {percent:>3}%  {elapsed}");
                let bar = bar.get_or_init(|| ProgressBar::new(TICKS).with_style(style.expect("the template is valid")));
                bar.set_message(stage.to_string());
                bar.set_position((done * TICKS as f64) as u64);
            }
        })
    }

    /// Takes the bar away, before anything else is printed.
    pub fn end<T>(&self, result: T) -> T {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
        result
    }
}
