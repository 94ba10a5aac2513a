//! Makes the runs of a plan that its journal does not hold yet.

use std::io::{self, Read, Seek};
use std::process::{Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::journal::{FAILED, Journal, Record};
use super::plan::{LARGEST_VALUE, Plan};
use super::summary::{Grid, Summary};
use crate::shell::{Failure, console, interrupt, text};

const POLL: Duration = Duration::from_millis(2);
/// How long past its time limit a run may take before it is killed.
const GRACE_SECONDS: f64 = 30.0;

struct State {
    journal: Journal,
    grid: Grid,
    /// Pairs of a problem and a setting; the next is last.
    waiting: Vec<(usize, usize)>,
    done: usize,
    total: usize,
}

/// Runs `jobs` processes at a time. After Ctrl-C it returns what has finished.
pub(crate) fn run_all(plan: &Plan, journal: Journal, jobs: usize) -> Result<Summary<'_>, Failure> {
    let (problems, settings) = (plan.problems.len(), plan.settings.len());
    let pairs = (0..problems).flat_map(|problem| (0..settings).map(move |setting| (problem, setting)));
    let (runs, shared): (Vec<_>, Vec<_>) =
        pairs.partition(|&(problem, setting)| plan.settings[setting].applies_to(&plan.problems[problem]));
    let grid = vec![vec![None; settings]; problems];
    let state = Mutex::new(State { journal, grid, waiting: Vec::new(), done: 0, total: runs.len() });
    // The baseline goes first, as other settings may refer to its solution.
    for baseline in [true, false] {
        lock(&state).waiting = runs.iter().rev().copied().filter(|run| (run.1 == 0) == baseline).collect();
        thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs.min(runs.len())).map(|_| scope.spawn(|| work(plan, &state))).collect();
            workers.into_iter().try_for_each(|worker| worker.join().map_err(|_| Failure::internal("a job panicked"))?)
        })?;
    }
    console::clear_live_line();
    let mut grid = state.into_inner().unwrap_or_else(PoisonError::into_inner).grid;
    for (problem, setting) in shared {
        grid[problem][setting] = grid[problem][0].clone();
    }
    Ok(Summary { plan, grid })
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

fn work(plan: &Plan, state: &Mutex<State>) -> Result<(), Failure> {
    loop {
        let Some((problem, setting)) = lock(state).waiting.pop() else { return Ok(()) };
        let Some(record) = find_or_run(plan, state, problem, setting)? else { continue };
        let mut state = lock(state);
        state.done += 1;
        let (title, name) = (plan.problems[problem].title(), &plan.settings[setting].name);
        let outcome = format!("{} after {} s", record.status, text::significant(record.seconds, 3));
        console::progress(&text::printable(&format!("[{}/{}] {title}, {name}: {outcome}", state.done, state.total)));
        state.grid[problem][setting] = Some(record);
    }
}

/// `None` if the run was interrupted.
fn find_or_run(plan: &Plan, state: &Mutex<State>, row: usize, column: usize) -> Result<Option<Record>, Failure> {
    let (problem, setting) = (&plan.problems[row], &plan.settings[column]);
    let largest_value = lock(state).grid[row][0].as_ref().and_then(|baseline| baseline.largest_value);
    if largest_value.is_none() && setting.arguments.iter().any(|word| word.contains(LARGEST_VALUE)) {
        let record = Record::failed(format!("the first setting has no solution to take {LARGEST_VALUE} from"));
        return Ok((!interrupt::requested()).then_some(record));
    }
    let words = plan.words(problem, setting, &largest_value.map(rounded_up).unwrap_or_default());
    let key = plan.key(problem, setting, &words);
    if let Some(record) = lock(state).journal.find(&key) {
        return Ok(Some(record.clone()));
    }
    if interrupt::requested() {
        return Ok(None);
    }
    let record = execute(plan.process(problem, &words), plan.study.time_limit + GRACE_SECONDS)
        .map_err(|error| Failure::internal(format!("cannot start a run: {error}")))?;
    if record.status == "interrupted" || (record.status == FAILED && interrupt::requested()) {
        return Ok(None);
    }
    if record.status != FAILED {
        lock(state).journal.add(key, record.clone())?;
    }
    Ok(Some(record))
}

/// The next number above `value` that has two significant digits.
fn rounded_up(value: f64) -> String {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    text::significant(((value / unit + 1e-6).floor() + 1.0) * unit, 2)
}

fn execute(mut command: Command, kill_after: f64) -> io::Result<Record> {
    // Files, not pipes: a long answer must not block the process while it is being waited for.
    let (mut stdout, mut stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut child = command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if interrupt::requested() || start.elapsed().as_secs_f64() > kill_after {
            child.kill()?;
            child.wait()?;
            return Ok(Record::failed("it ran past its time limit"));
        }
        thread::sleep(POLL);
    };
    stdout.rewind()?;
    if let Some(record) = serde_json::from_reader(io::BufReader::new(stdout)).ok().and_then(record_of) {
        return Ok(record);
    }
    let mut complaint = String::new();
    stderr.rewind()?;
    stderr.read_to_string(&mut complaint)?;
    Ok(Record::failed(format!("{} ({status})", complaint.trim().trim_start_matches("error: "))))
}

fn record_of(answer: Value) -> Option<Record> {
    let values = answer["values"].as_array().into_iter().flatten().filter_map(Value::as_f64);
    let largest_value = values.map(f64::abs).reduce(f64::max).filter(|&largest| largest > 0.0);
    Some(Record { largest_value, ..serde_json::from_value(answer).ok()? })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tightest_big_m_lies_just_above_the_largest_value() {
        assert_eq!([2.53, 2.6, 9.95, 0.00123, 1000.0].map(super::rounded_up), ["2.6", "2.7", "10", "0.0013", "1100"]);
    }
}
