//! Cases a second and peak memory of whole campaigns, kernel included.
//!
//!     cargo bench --bench campaign -- [RULES] [CASES]
//!
//! One thread and two take turns, so that a noisy machine treats them alike.

use gavel::{Calculus, Error};

const ROUNDS: usize = 3;

/// The most memory that this process has had, where the system says.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn main() -> Result<(), Error> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let rules = arguments.next().unwrap_or_else(|| "gmu".to_owned());
    let cases = arguments.next().and_then(|cases| cases.parse().ok()).unwrap_or(20_000);
    let calculus = Calculus::load(&rules)?;
    println!("threads  cases a second  mean size  peak memory");
    for jobs in [1, 2].repeat(ROUNDS) {
        let report = calculus.campaign().cases(cases).jobs(jobs).run()?.to_json();
        let report: serde_json::Value = serde_json::from_str(&report).expect("a report is JSON");
        let [cases, seconds, size] =
            ["cases", "seconds", "mean_size"].map(|key| report[key].as_f64().unwrap_or(f64::NAN));
        let memory = peak_memory().unwrap_or_else(|| "unknown".to_owned());
        println!("{jobs:7}  {:14.0}  {size:9.1}  {memory:>11}", cases / seconds);
    }
    Ok(())
}
