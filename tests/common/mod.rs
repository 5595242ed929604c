//! Runs `gavel` as a user does. An area includes it with `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code, reason = "each test crate uses a part of it")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

/// How a command ended. It displays as a snapshot should show it.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs a command to its end. A panic or a signal fails the test.
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().expect("the command starts");
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).expect("UTF-8"));
        match output.status.code() {
            Some(status @ 0..=3) => Run { status, stdout, stderr },
            _ => panic!("{command:?} ended with {}\n{stderr}", output.status),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{self}");
        self
    }

    /// Asserts that one of the two streams holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "no `{text}` in\n{self}");
        self
    }

    pub fn last_line(&self) -> &str {
        self.stdout.lines().last().unwrap_or_default()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in\n{self}"))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "exit {}\n{}", self.status, self.stdout)?;
        if !self.stderr.is_empty() {
            write!(out, "-- errors\n{}", self.stderr)?;
        }
        Ok(())
    }
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary, to be run in the repository's root with no colour.
pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gavel"));
    command.args(args).current_dir(repository("")).env("NO_COLOR", "1");
    command
}

pub fn gavel(args: &[&str]) -> Run {
    Run::of(&mut command(args))
}

/// The text with its only occurrence of `old` replaced.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "occurrences of `{old}`");
    text.replace(old, new)
}

/// A temporary folder. Commands run inside it, so messages show short paths.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn empty() -> Folder {
        Folder(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::empty();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("the folder is made");
        fs::write(path, contents).expect("the file is written");
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub fn gavel(&self, args: &[&str]) -> Run {
        Run::of(command(args).current_dir(self.0.path()))
    }

    /// Has `gavel-kernel` check a certificate in this folder against the core theory of `rules`.
    pub fn kernel(&self, rules: &str, certificate: &str) -> Run {
        self.write("theory.core", self.gavel(&["rules", rules, "--core"]).exits(0).stdout);
        let mut kernel = Command::new(env!("CARGO_BIN_EXE_gavel-kernel"));
        Run::of(kernel.args(["theory.core", certificate]).current_dir(self.0.path()))
    }
}
