//! Standard error: notes, and on a terminal a progress bar once a run has proved to be long.

use std::io::{self, IsTerminal, Read, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bincp::Progress;
use bincp::front::Callback;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// The steps into which a stage of one problem is divided.
const STEPS: u64 = 1000;

/// Does nothing unless standard error is a terminal.
#[derive(Clone)]
pub struct Bar(Option<Arc<Shown>>);

struct Shown {
    bar: ProgressBar,
    /// Counts the bytes read. It is never drawn.
    file: ProgressBar,
    state: Mutex<State>,
}

struct State {
    next_draw: Instant,
    rows: u64,
}

impl Bar {
    pub fn new() -> Self {
        Self(io::stderr().is_terminal().then(|| {
            let bar = ProgressBar::hidden();
            if let Ok(style) =
                ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {percent:>3}% {wide_msg}")
            {
                bar.set_style(style.progress_chars("=> "));
            }
            let state = Mutex::new(State { next_draw: Instant::now() + PATIENCE, rows: 0 });
            Arc::new(Shown { bar, file: ProgressBar::hidden(), state })
        }))
    }

    /// Lets the bar follow how much of `file` has been read.
    pub fn measure<R: Read + Send + 'static>(&self, file: R, length: Option<u64>) -> Box<dyn Read + Send> {
        match (&self.0, length) {
            (Some(shown), Some(length)) => {
                shown.file.set_length(length);
                Box::new(shown.file.wrap_read(file))
            }
            _ => Box::new(file),
        }
    }

    /// What lets the bar follow a solver's stages.
    pub fn callback(&self) -> Option<Callback> {
        let shown = self.0.clone()?;
        Some(Arc::new(move |progress| {
            shown.draw(Some(progress));
            ControlFlow::Continue(())
        }))
    }

    pub fn rows_done(&self, rows: u64) {
        if let Some(shown) = &self.0 {
            shown.state.lock().into_iter().for_each(|mut state| state.rows = rows);
            shown.draw(None);
        }
    }

    /// Runs `print`, with the bar out of the way if `stream` may share its terminal.
    pub fn aside<T>(&self, stream: impl IsTerminal, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(shown) if stream.is_terminal() => shown.bar.suspend(print),
            _ => print(),
        }
    }

    pub fn note(&self, note: &str) {
        self.aside(io::stderr(), || complain("note", note));
    }

    pub fn finish(&self) {
        if let Some(shown) = &self.0 {
            shown.bar.finish_and_clear();
        }
    }
}

impl Shown {
    fn draw(&self, stage: Option<&Progress>) {
        // A solver's thread never waits for another that is drawing.
        let Ok(mut state) = self.state.try_lock() else { return };
        let now = Instant::now();
        if now < state.next_draw {
            return;
        }
        state.next_draw = now + REDRAW;
        if self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let rows = (state.rows > 1).then(|| format!("{} rows", HumanCount(state.rows)));
        let unread = self.file.length().filter(|&length| self.file.position() < length);
        let (position, length, doing) = match (unread, stage) {
            (Some(length), _) if state.rows > 0 || stage.is_none() => (self.file.position(), length, None),
            (_, Some(stage)) => {
                let doing = format!("{} at {} bits", stage.stage(), stage.bits());
                ((stage.fraction() * STEPS as f64) as u64, STEPS, Some(doing))
            }
            _ => (self.bar.position(), self.bar.length().unwrap_or(STEPS), None),
        };
        self.bar.update(|bar| {
            bar.set_len(length);
            bar.set_pos(position);
        });
        self.bar.set_message([rows, doing].into_iter().flatten().collect::<Vec<_>>().join(", "));
    }
}

/// Prints to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn complain(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
