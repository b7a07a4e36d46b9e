//! A progress bar on standard error, for work that lasts.

use std::io::IsTerminal;
use std::sync::{Arc, Once, OnceLock};
use std::time::Duration;

use boxfilt_gpu::Resources;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::command::output::Notes;

/// Quick runs never show a bar.
const DELAY: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(200);
const TICKS: u64 = 1000;

#[derive(Clone, Default)]
pub struct Progress {
    bar: Arc<OnceLock<ProgressBar>>,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

impl Progress {
    /// Starts the clock. It shows and runs on even while the work reports nothing.
    pub fn watch(&self, resources: Resources, notes: &Notes) -> Resources {
        if notes.quiet || !std::io::stderr().is_terminal() {
            return resources;
        }
        let start = || {
            let bar = ProgressBar::with_draw_target(Some(TICKS), ProgressDrawTarget::hidden());
            let later = bar.downgrade();
            // The work is worth more than its bar, so it goes on if this thread cannot start.
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(DELAY);
                if let Some(bar) = later.upgrade().filter(|bar| !bar.is_finished()) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(REDRAW);
                }
            });
            bar.with_style(style("{spinner} working  {elapsed}"))
        };
        let (bar, first_report) = (self.bar.get_or_init(start).clone(), Once::new());
        resources.on_progress(move |stage, done| {
            first_report.call_once(|| bar.set_style(style("{spinner} {msg:12} {bar:40} {percent:>3}%  {elapsed}")));
            bar.set_message(stage.to_string());
            bar.set_position((done * TICKS as f64) as u64);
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
