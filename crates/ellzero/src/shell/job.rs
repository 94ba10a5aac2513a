//! One solve, from reading its input to reporting its answer.

use std::cell::Cell;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use bnc_engine::{Checkpoint, Run, Settings};
use formats::{Input, NamedMatrix, Table};
use problem_data::LinearModel;

use super::checkpoint::Store;
use super::effort::Effort;
use super::progress::Tracker;
use super::{Answer, Exit, Failure, InputOptions, ReportOptions, Solver, console, interrupt};

const POLL: Duration = Duration::from_millis(5);
/// A small file is read to its end even after a stop, so that its faults are reported and a first bound is given.
const GRACE: Duration = Duration::from_millis(25);

/// What a solving command works with. Every input file must be read through it, so that limits hold while it is read,
/// checkpoints are tied to it, and parts contain it.
pub(crate) struct Job {
    run: Run,
    tracker: Arc<Tracker>,
    store: Option<Arc<dyn Store>>,
    read_seconds: Cell<f64>,
}

impl Job {
    pub(crate) fn run(&self) -> &Run {
        &self.run
    }

    pub(crate) fn matrix(&self, path: &Path, options: &InputOptions) -> Result<NamedMatrix, Failure> {
        let options = options.read_options();
        self.read(path, move |input| input.read_matrix(&options)).inspect(|read| warn_of(&read.notes))
    }

    /// A row or a column, as a column.
    pub(crate) fn vector(&self, path: &Path) -> Result<NamedMatrix, Failure> {
        self.read(path, |input| input.read_vector(&Default::default())).inspect(|read| warn_of(&read.notes))
    }

    /// A matrix and a right-hand side of matching size.
    pub(crate) fn system(
        &self,
        a: &Path,
        b: &Path,
        options: &InputOptions,
    ) -> Result<(NamedMatrix, NamedMatrix), Failure> {
        if a == Path::new("-") && b == a {
            return Err(Failure::usage("only one of the two files can come from standard input"));
        }
        let (open_a, open_b, options) = (self.opener(a), self.opener(b), options.read_options());
        let (a, b) = self.within_limits(move || Ok(formats::read_system(&open_a()?, &open_b()?, &options)?))?;
        warn_of(a.notes.iter().chain(&b.notes));
        Ok((a, b))
    }

    pub(crate) fn table(&self, path: &Path, options: &InputOptions) -> Result<Table, Failure> {
        let options = options.read_options();
        self.read(path, move |input| input.read_table(&options)).inspect(|read| warn_of(&read.notes))
    }

    pub(crate) fn model(&self, path: &Path, options: &InputOptions) -> Result<LinearModel, Failure> {
        let options = options.read_options();
        let file = self.read(path, move |input| input.read_model(&options))?;
        warn_of(&file.notes);
        Ok(file.model)
    }

    /// Reads a file in any other way.
    pub(crate) fn read<T: Send + 'static>(
        &self,
        path: &Path,
        parse: impl FnOnce(&Input) -> Result<T, formats::Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let open = self.opener(path);
        self.within_limits(move || Ok(parse(&open()?)?))
    }

    /// Makes the live line and the plot show `factor * value + offset` for the engine's objective and bound.
    pub(crate) fn rescale_progress(&self, factor: f64, offset: f64) {
        self.tracker.rescale(factor, offset);
    }
}

impl Job {
    /// Starts the clock. `prepare` may change the run before it starts.
    pub(crate) fn new(settings: Settings, store: Option<Arc<dyn Store>>, prepare: impl FnOnce(Run) -> Run) -> Self {
        let (tracker, stop) = (Arc::new(Tracker::new(Instant::now())), interrupt::watch());
        let recorder = tracker.clone();
        let run = Run::new(settings).with_stop_flag(stop).with_progress(move |progress| recorder.record(progress));
        Self { run: prepare(run), tracker, store, read_seconds: Cell::new(0.0) }
    }

    /// A job that goes on from `earlier`, if there is one, and saves to `store` once every `interval`.
    pub(crate) fn saving(
        settings: Settings,
        store: Arc<dyn Store>,
        earlier: Option<Checkpoint>,
        interval: Duration,
    ) -> Self {
        let (saver, last_complaint) = (store.clone(), Mutex::new(None));
        let save = move |checkpoint: &Checkpoint| {
            let complaint = saver.save(checkpoint).err().map(|failure| failure.to_string());
            let mut last_complaint = last_complaint.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(complaint) = complaint.as_ref().filter(|_| complaint != *last_complaint) {
                console::error(format_args!("{complaint}; the search goes on, and the last saved state is kept"));
            }
            *last_complaint = complaint;
        };
        Self::new(settings, Some(store), |run| {
            run.resuming(earlier.unwrap_or_default()).with_checkpoints(interval, save)
        })
    }

    /// Runs the solver, with progress shown.
    pub(crate) fn solve(&self, solver: &dyn Solver) -> Result<Answer, Failure> {
        self.tracker.show_during(|| solver.solve(self))
    }

    /// Saves the search's final state, if the job has a store.
    pub(crate) fn save(&self) -> Result<(), Failure> {
        self.store.as_ref().map_or(Ok(()), |store| store.save(&self.run.checkpoint()))
    }

    /// Solves, saves and reports.
    pub(crate) fn complete(&self, solver: &dyn Solver, options: &ReportOptions) -> Result<Exit, Failure> {
        match self.solve(solver) {
            Ok(answer) => self.report(answer, options, self.save()),
            Err(Failure::Stopped(status)) => self.report(Answer::unknown(status), options, Ok(())),
            Err(failure) => Err(failure),
        }
    }

    /// Prints the answer and writes its files. Each is tried whatever became of the others, or of the checkpoint.
    pub(crate) fn report(
        &self,
        answer: Answer,
        options: &ReportOptions,
        saved: Result<(), Failure>,
    ) -> Result<Exit, Failure> {
        let effort = Effort::new(self.run.report(), self.read_seconds.get());
        tracing::info!("statistics\n{}", effort.table().trim_end());
        answer.warnings.iter().for_each(console::warn);
        let json = answer.to_json(&effort);
        // The files come first, as a reader of standard output may keep us waiting or go away.
        let written = options.output.as_ref().map_or(Ok(()), |file| file.write(&answer, &json));
        let plotted = options.plot.as_ref().map_or(Ok(()), |path| {
            let svg = answer.plot.as_ref().unwrap_or(&self.tracker.chart(&answer, effort.seconds)).to_svg()?;
            formats::write_atomically(path, |output| output.write_all(svg.as_bytes())).map_err(Failure::internal)
        });
        let printed = console::print(&if options.json { format!("{json}\n") } else { answer.to_text(&effort) });
        let failures: Vec<Failure> = [saved, written, plotted, printed].into_iter().filter_map(Result::err).collect();
        failures.iter().for_each(console::error);
        Ok(if failures.is_empty() { answer.exit() } else { Exit::Failure })
    }

    fn opener(&self, path: &Path) -> impl FnOnce() -> Result<Input, Failure> + Send + use<> {
        let (path, store) = (path.to_owned(), self.store.clone());
        move || match store {
            Some(store) => store.open(&path),
            None => Ok(Input::open(&path)?),
        }
    }

    /// Parsers and blocked reads cannot be stopped, so they run on a thread that is left behind at a stop.
    fn within_limits<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (start, (sender, receiver)) = (Instant::now(), mpsc::channel());
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        thread.spawn(move || sender.send(work()).is_ok()).map_err(Failure::internal)?;
        let result = loop {
            match (receiver.recv_timeout(POLL), self.run.stop_reason()) {
                (Ok(result), _) => break result,
                (Err(RecvTimeoutError::Disconnected), _) => break Err(Failure::panicked()),
                (Err(_), Some(status)) if start.elapsed() >= GRACE => break Err(Failure::Stopped(status)),
                (Err(_), _) => {}
            }
        };
        self.read_seconds.set(self.read_seconds.get() + start.elapsed().as_secs_f64());
        result
    }
}

fn warn_of<'a>(notes: impl IntoIterator<Item = &'a String>) {
    notes.into_iter().for_each(console::warn);
}
