//! Tests a saved rule file's properties. That is left to `gavel test`, in a process of its own,
//! which can be stopped at any point and takes its memory with it.

use super::checker::shown;
use super::index::Index;
use super::server::Event;
use crate::source::{Diagnostic, counted};
use serde_json::Value;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const MOST_CASES: &str = "100000";
/// How long a run may take beyond its budget, to load the rules and shrink a counterexample.
const GRACE: Duration = Duration::from_secs(60);
const POLLING: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub(crate) struct Tester {
    /// The `gavel` binary.
    pub program: PathBuf,
    pub time: Duration,
}

pub(super) enum Outcome {
    Found(Finding),
    /// A line for the editor's log.
    Ended(String),
}

/// What to show at a property. It goes by the name, so it follows the property through edits.
pub(super) struct Finding {
    property: String,
    message: Diagnostic,
}

impl Finding {
    /// `None` if the property is gone.
    pub fn placed(&self, index: &Index) -> Option<lsp_types::Diagnostic> {
        let (target, own) = (index.named(&self.property)?, index.own_file()?);
        let is_own = target.file.origin == own.origin;
        let span = if is_own { target.span } else { index.inheritance_span() };
        let source = Some("gavel test, of the saved file".into());
        Some(lsp_types::Diagnostic { source, ..shown(&self.message, &own.text, span) })
    }
}

/// A test in progress. Dropping it ends its process.
pub(super) struct Run {
    pub number: u64,
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Tester {
    pub(super) fn start(
        &self,
        number: u64,
        path: &Path,
        properties: Vec<String>,
        events: &Sender<Event>,
    ) -> Run {
        let (stop, stopped) = channel();
        let (tester, path, events) = (self.clone(), path.to_owned(), events.clone());
        let thread = std::thread::spawn(move || {
            let send = |outcome| drop(events.send(Event::Tested(number, outcome)));
            let ending =
                tester.test_each(&path, properties, &stopped, &|it| send(Outcome::Found(it)));
            let summary = ending.unwrap_or_else(|error| format!("cannot run the test: {error}"));
            send(Outcome::Ended(format!("tested {}: {summary}", path.display())));
        });
        Run { number, stop, thread: Some(thread) }
    }

    /// A campaign ends at its first counterexample, so the other properties get another.
    fn test_each(
        &self,
        path: &Path,
        mut properties: Vec<String>,
        stopped: &Receiver<()>,
        found: &dyn Fn(Finding),
    ) -> io::Result<String> {
        while !properties.is_empty() {
            let Some(report) = self.campaign(path, &properties, stopped)? else {
                return Ok("the rules do not load, or the test was stopped".into());
            };
            let refuted = report["counterexample"]["property"].as_str();
            if let Some(at) = properties.iter().position(|name| Some(&**name) == refuted) {
                let message = refutation(&report["counterexample"]);
                found(Finding { property: properties.remove(at), message });
                continue;
            }
            let cases = counted(report["cases"].as_u64().unwrap_or(0), "case");
            for property in each(&report["properties"]).filter(|it| it["outcome"] == "inconclusive")
            {
                let message = Diagnostic::new(format!("a test of {cases} was inconclusive"));
                let message = message.help("`gavel test` says why").warning();
                found(Finding { property: text(&property["name"]).to_owned(), message });
            }
            return Ok(format!("no counterexample to {} in {cases}", properties.join(", ")));
        }
        Ok("no property is left to test".into())
    }

    /// The report of `gavel test --json`, if it ends with one.
    fn campaign(
        &self,
        path: &Path,
        properties: &[String],
        stopped: &Receiver<()>,
    ) -> io::Result<Option<Value>> {
        let mut printed = tempfile::tempfile()?;
        let mut child = Command::new(&self.program)
            .args(["test", "--json", "--jobs", "1", "--cases", MOST_CASES, "--time"])
            .arg(self.time.as_secs_f64().to_string())
            .args(properties.iter().map(|name| format!("--property={name}")))
            .arg("--")
            .arg(path)
            .stdin(Stdio::null())
            .stdout(printed.try_clone()?)
            .stderr(Stdio::null())
            .spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            let is_stopped = stopped.recv_timeout(POLLING) != Err(RecvTimeoutError::Timeout);
            if is_stopped || start.elapsed() > self.time.saturating_add(GRACE) {
                child.kill()?;
                child.wait()?;
                return Ok(None);
            }
        }
        printed.rewind()?;
        Ok(serde_json::from_reader(io::BufReader::new(printed)).ok())
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn each(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// The message for the `counterexample` of a report.
fn refutation(counterexample: &Value) -> Diagnostic {
    let field = |name: &str| &counterexample[name];
    let suspects = ["or_property", "property"].map(|key| field(key).as_str());
    let suspects = suspects.into_iter().flatten().collect::<Vec<_>>().join(" or ");
    let mut lines = vec![format!("{suspects} fails for {}", text(field("term")))];
    lines.extend(each(field("premises")).map(|premise| format!("  holds: {}", text(premise))));
    for unmet in each(field("unmet")) {
        lines.push(format!("  fails: {}", text(&unmet["instance"])));
        lines.extend(each(&unmet["reasons"]).map(|reason| format!("    {}", text(reason))));
    }
    lines.extend(field("evidence").as_str().map(|evidence| format!("  evidence: {evidence}")));
    lines.extend(each(field("assumptions")).map(|it| format!("    it relies on {}", text(it))));
    Diagnostic::new(lines.join("\n"))
}
