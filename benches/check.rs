//! The time and memory of `gavel check` on long EvalML3 derivations, from start to exit.
//!
//! Most steps of `fib` repeat, and are checked once. Nearly every step of `sum` is new.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

const GAVEL: &str = env!("CARGO_BIN_EXE_gavel");
const RULES: &str = "copl/EvalML3";
const RUNS: usize = 5;

const FIB: &str = "let rec fib = fun n -> if n < 3 then 1 else fib (n - 1) + fib (n - 2) in fib";
const SUM: &str = "let rec sum = fun n -> if n < 1 then 0 else n + sum (n - 1) in sum";

/// Writes a derivation with no indentation, and gives its steps and bytes.
fn write(program: &str, argument: u32, path: &Path) -> (usize, usize) {
    let goal = format!("|- {program} {argument} evalto ?");
    let mut derive = Command::new(GAVEL);
    derive.args(["derive", RULES, &goal, "--out"]).arg(path).stdout(Stdio::null());
    assert!(derive.status().expect("gavel starts").success(), "cannot derive {goal}");
    let text = fs::read_to_string(path).expect("derive wrote the file");
    let text: String = text.split_inclusive('\n').map(str::trim_start).collect();
    fs::write(path, &text).expect("the file can be written");
    (text.matches(" by ").count(), text.len())
}

/// The most memory that a process has held so far, in kilobytes. Only Linux tells.
fn peak_memory(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

fn check(path: &Path) -> (Duration, u64) {
    let (start, mut memory) = (Instant::now(), 0);
    let mut command = Command::new(GAVEL);
    let mut child = command
        .args(["check", RULES])
        .arg(path)
        .stdout(Stdio::null())
        .spawn()
        .expect("gavel starts");
    while child.try_wait().expect("gavel can be waited for").is_none() {
        memory = peak_memory(child.id()).unwrap_or(memory);
        thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().expect("gavel has ended").success(), "check rejects what derive wrote");
    (start.elapsed(), memory)
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("long.deriv");
    println!("derivation     steps   file MB   seconds   memory MB   (the best of {RUNS} runs)");
    for (name, program, argument) in [("fib", FIB, 18), ("sum", SUM, 5000), ("sum", SUM, 50_000)] {
        let (steps, bytes) = write(program, argument, &path);
        let (time, memory) = (0..RUNS).map(|_| check(&path)).min().expect("it ran");
        let (file, seconds, memory) = (bytes as f64 / 1e6, time.as_secs_f64(), memory as f64 / 1e3);
        println!("{name} {argument:<6} {steps:>9} {file:>9.1} {seconds:>9.2} {memory:>11.0}");
    }
}
