//! The verdict on a file, and the forms in which graders' scripts take it.

use crate::source::{Diagnostic, Escaped};
use serde_json::{Value, json};
use std::fmt::Write;

/// In the order of their exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Accepted,
    Rejected,
    Unreadable,
    Inconclusive,
}

impl Verdict {
    pub const ALL: [Verdict; 4] =
        [Verdict::Accepted, Verdict::Rejected, Verdict::Unreadable, Verdict::Inconclusive];

    pub fn name(self) -> &'static str {
        match self {
            Verdict::Accepted => "accepted",
            Verdict::Rejected => "rejected",
            Verdict::Unreadable => "unreadable",
            Verdict::Inconclusive => "inconclusive",
        }
    }
}

/// A diagnostic that no longer holds on to its file.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub kind: &'static str,
    pub position: Option<(usize, usize)>,
    pub headline: String,
    /// With the source line and the notes.
    pub text: String,
}

impl Message {
    pub fn new(kind: &'static str, error: &Diagnostic, colour: bool) -> Self {
        let position = error.place.as_ref().map(|place| place.source.position(place.span.start));
        Self { kind, position, headline: error.message.clone(), text: error.render(colour) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub file: String,
    pub verdict: Verdict,
    /// What follows the verdict on the file's line.
    pub summary: String,
    /// The first of the judgments that an accepted file derives.
    pub derived: Vec<String>,
    /// The first of the claims of an accepted refutation.
    pub refuted: Vec<String>,
    pub messages: Vec<Message>,
}

impl Report {
    /// The report on a file that could not be checked at all.
    pub fn unchecked(file: String, error: &Diagnostic, colour: bool) -> Self {
        let (verdict, kind) = if error.is_limit {
            (Verdict::Inconclusive, "limit")
        } else {
            (Verdict::Unreadable, "unreadable")
        };
        let messages = vec![Message::new(kind, error, colour)];
        let summary = error.message.clone();
        Self { file, verdict, summary, derived: vec![], refuted: vec![], messages }
    }

    /// One line, whatever the file is called.
    pub fn line(&self) -> String {
        let line = format!("{}: {}: {}", self.file, self.verdict.name(), self.summary);
        Escaped::line(line).to_string()
    }
}

fn count(reports: &[Report], verdict: Verdict) -> usize {
    reports.iter().filter(|report| report.verdict == verdict).count()
}

/// `3 steps`, or `1 step`. Graders' scripts read these numbers, so they have no commas.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn total(reports: &[Report]) -> String {
    let counts = Verdict::ALL.map(|verdict| (count(reports, verdict), verdict));
    let counts =
        counts.iter().filter(|&&(count, verdict)| count > 0 || verdict == Verdict::Accepted);
    let counts: Vec<_> =
        counts.map(|(count, verdict)| format!("{count} {}", verdict.name())).collect();
    format!("{}: {}", counted(reports.len(), "file"), counts.join(", "))
}

pub(crate) fn json(calculus: &str, reports: &[Report]) -> Value {
    let message = |message: &Message| {
        let (line, column) = message.position.unzip();
        json!({ "kind": message.kind, "line": line, "column": column, "message": message.headline, "text": message.text })
    };
    let file = |report: &Report| {
        let errors: Value = report.messages.iter().map(message).collect();
        let mut file = json!({
            "file": report.file,
            "outcome": report.verdict.name(),
            "status": report.verdict as u8,
            "derived": report.derived,
            "errors": errors,
        });
        if !report.refuted.is_empty() {
            file["refuted"] = report.refuted.clone().into();
        }
        file
    };
    let worst = reports.iter().map(|report| report.verdict).max().unwrap_or(Verdict::Unreadable);
    let mut object = json!({ "version": 1, "calculus": calculus, "outcome": worst.name() });
    for verdict in Verdict::ALL {
        object[verdict.name()] = count(reports, verdict).into();
    }
    object["files"] = reports.iter().map(file).collect();
    object
}

/// Gradescope's `results.json`, with a test for each file. The files share the points, so that
/// handing in copies earns no more. It has no total: Gradescope adds up the tests.
pub(crate) fn gradescope(reports: &[Report], points: f64) -> Value {
    let share = points / reports.len() as f64;
    let test = |report: &Report| {
        let is_accepted = report.verdict == Verdict::Accepted;
        let verdict = format!("{}: {}", report.verdict.name(), Escaped::line(&report.summary));
        let texts = report.messages.iter().map(|message| message.text.clone());
        json!({
            "name": Escaped::line(&report.file).to_string(),
            "name_format": "text",
            "status": if is_accepted { "passed" } else { "failed" },
            "score": if is_accepted { share } else { 0.0 },
            "max_score": share,
            "output": std::iter::once(verdict).chain(texts).collect::<Vec<_>>().join("\n\n"),
            "output_format": "text",
        })
    };
    json!({
        "output": total(reports),
        "output_format": "text",
        "tests": reports.iter().map(test).collect::<Value>(),
        "extra_data": { "version": 1 },
    })
}

/// Text for an element or an attribute. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in Escaped::text(text).to_string().chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\u{FFFE}' | '\u{FFFF}' => escaped += &format!("\\u{:04X}", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A test case for each file: a failure if it is rejected, and an error if it has no verdict.
pub(crate) fn junit(calculus: &str, reports: &[Report]) -> String {
    let (calculus, tests) = (escaped(calculus), reports.len());
    let failures = count(reports, Verdict::Rejected);
    let errors = tests - failures - count(reports, Verdict::Accepted);
    let counts = format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite name=\"{calculus}\" {counts}>\n"
    );
    for report in reports {
        // A reader of XML turns an attribute's tabs and line feeds into spaces.
        let name = escaped(&Escaped::line(&report.file).to_string());
        let _ = write!(xml, r#"    <testcase classname="{calculus}" name="{name}""#);
        if report.verdict == Verdict::Accepted {
            xml += "/>\n";
            continue;
        }
        let element = if report.verdict == Verdict::Rejected { "failure" } else { "error" };
        let (kind, summary) = (report.verdict.name(), escaped(&report.summary));
        let texts: Vec<_> = report.messages.iter().map(|message| escaped(&message.text)).collect();
        let _ = writeln!(
            xml,
            ">\n      <{element} type=\"{kind}\" message=\"{summary}\">{}</{element}>\n    </testcase>",
            texts.join("\n")
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
