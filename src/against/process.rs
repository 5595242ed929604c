//! The user's command, and the exchange of lines with it. Whatever it does, no call here waits for
//! longer than the timeout.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::time::{Duration, Instant};

const LONGEST_LINE: u64 = 1 << 24;
/// How long a command gets to end by itself, once its input or output is closed.
const GRACE: Duration = Duration::from_secs(1);
const POLLING: Duration = Duration::from_millis(50);

/// Why there is no answer.
pub(super) enum Silence {
    /// With its status, unless it has only closed its output.
    Ended(Option<ExitStatus>),
    TimedOut,
    /// It printed this line before it was asked anything more.
    Unasked(Vec<u8>),
    EndlessLine,
    Interrupted,
}

pub(super) struct Process<'s> {
    child: Child,
    /// Threads do the reading and the writing, since either can block for ever.
    questions: Option<Sender<String>>,
    answers: Receiver<Vec<u8>>,
    timeout: Duration,
    stop: &'s AtomicBool,
    is_healthy: bool,
}

#[cfg(unix)]
fn shell(command: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("sh");
    // In a group of its own, so that all that it starts can be ended with it.
    shell.args(["-c", "--", command]).process_group(0);
    shell
}

#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut shell = Command::new("cmd");
    shell.arg("/C").raw_arg(command);
    shell
}

impl<'s> Process<'s> {
    /// Its standard error is ours, so a traceback reaches the user.
    pub fn start(command: &str, timeout: Duration, stop: &'s AtomicBool) -> io::Result<Self> {
        let mut child = shell(command).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let (questions, unsent) = channel::<String>();
        let (received, answers) = sync_channel(1);
        std::thread::spawn(move || unsent.iter().try_for_each(|it| input.write_all(it.as_bytes())));
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            let next_line = || {
                let mut line = Vec::new();
                let length =
                    output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).ok()?;
                (length > 0).then_some(line)
            };
            std::iter::from_fn(next_line).try_for_each(|line| received.send(line))
        });
        Ok(Process { child, questions: Some(questions), answers, timeout, stop, is_healthy: true })
    }

    /// Sends a line, and gives the line that comes back.
    pub fn ask(&mut self, line: &str) -> Result<Vec<u8>, Silence> {
        let answer = self.exchange(line);
        self.is_healthy &= answer.is_ok();
        answer
    }

    fn exchange(&mut self, line: &str) -> Result<Vec<u8>, Silence> {
        if let Ok(unasked) = self.answers.try_recv() {
            return Err(Silence::Unasked(unasked));
        }
        // If the command no longer reads, what becomes of it is found out below.
        let _ = self.questions.as_ref().map(|questions| questions.send(format!("{line}\n")));
        let start = Instant::now();
        loop {
            match self.answers.recv_timeout(POLLING.min(self.timeout)) {
                Ok(line) if line.len() as u64 == LONGEST_LINE => return Err(Silence::EndlessLine),
                Ok(line) => return Ok(line),
                Err(_) if self.stop.load(Relaxed) => return Err(Silence::Interrupted),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Silence::Ended(self.await_end()));
                }
                Err(RecvTimeoutError::Timeout) if start.elapsed() < self.timeout => {}
                Err(RecvTimeoutError::Timeout) => {
                    let status = self.child.try_wait().ok().flatten();
                    return Err(status.map_or(Silence::TimedOut, |it| Silence::Ended(Some(it))));
                }
            }
        }
    }

    fn await_end(&mut self) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < GRACE => std::thread::sleep(POLLING / 25),
                ending => return ending.ok().flatten(),
            }
        }
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        // The end of its input lets a command finish, and write its coverage or its profile.
        self.questions = None;
        if self.is_healthy {
            self.await_end();
        }
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
