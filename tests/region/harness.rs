//! Boots regions and drives their terminals.

use std::io::{BufRead, BufReader, Read};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use zsys_3270::{Aid, Model};
use zsys_tn3270::Client;

/// Long enough for a debug build on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn zsys() -> Command {
    Command::new(env!("CARGO_BIN_EXE_zsys"))
}

pub fn app(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/region/apps").join(name)
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)
}

pub fn sample() -> PathBuf {
    example("sample")
}

/// For a test that changes an application, or may leave files in it.
pub fn copy_of(application: &Path) -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    let mut command = Command::new("cp");
    assert!(
        command.arg("-R").arg(application.join(".")).arg(copy.path()).status().unwrap().success()
    );
    copy
}

/// Standard output and standard error.
pub fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

/// What a command says, which must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", said(&output));
    said(&output)
}

pub fn build(application: &Path, image: &Path) {
    succeed(zsys().arg("build").arg(application).arg("--image").arg(image));
}

/// Runs `zsys data`.
pub fn data(image: &Path, arguments: &[&str]) -> String {
    succeed(zsys().arg("data").args(arguments).arg("--image").arg(image))
}

/// With one blank between its words.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// A running `zsys boot`, which records itself.
pub struct Region {
    pub address: SocketAddr,
    /// Of the browser terminal.
    pub url: String,
    /// Has the recording, and the image unless another was named.
    pub scratch: TempDir,
    pub process: Child,
    pub output: BufReader<ChildStdout>,
    log: Arc<Mutex<Vec<u8>>>,
    logger: Option<JoinHandle<()>>,
}

impl Region {
    /// Builds an application into a fresh image.
    pub fn boot(application: &Path) -> Self {
        Self::boot_with(application, &[])
    }

    pub fn boot_with(application: &Path, options: &[&str]) -> Self {
        let mut region = Self::start(|command, scratch| {
            command.arg(application).arg("--image").arg(scratch.join("image")).args(options)
        });
        region.await_ready();
        region
    }

    pub fn boot_image(image: &Path, options: &[&str]) -> Self {
        let mut region = Self::start(|command, _| command.arg(image).args(options));
        region.await_ready();
        region
    }

    pub fn start(options: impl for<'a> FnOnce(&'a mut Command, &Path) -> &'a mut Command) -> Self {
        let (scratch, mut command) = (tempfile::tempdir().unwrap(), zsys());
        command
            .args(["boot", "--port", "0", "--http", "0", "--record"])
            .arg(scratch.path().join("run.zrec"));
        options(&mut command, scratch.path());
        Self::spawn(command, scratch)
    }

    pub fn spawn(mut command: Command, scratch: TempDir) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let log = Arc::new(Mutex::new(Vec::new()));
        let (mut errors, kept) = (process.stderr.take().unwrap(), Arc::clone(&log));
        let logger = thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = errors.read(&mut buffer) {
                kept.lock().unwrap().extend(&buffer[..length]);
            }
        });
        let output = BufReader::new(process.stdout.take().unwrap());
        let (address, url) = (([0; 4], 0).into(), String::new());
        Self { address, url, scratch, process, output, log, logger: Some(logger) }
    }

    /// Standard output up to and with the first line that has `text`.
    pub fn read_until(&mut self, text: &str) -> String {
        let mut read = String::new();
        while !read.lines().last().is_some_and(|line| line.contains(text)) {
            let length = self.output.read_line(&mut read).unwrap();
            assert!(length > 0, "zsys ended before {text:?}:\n{read}\n{}", self.whole_log());
        }
        read
    }

    pub fn await_ready(&mut self) {
        let read = self.read_until("ready: tn3270 ");
        self.address = read.split_whitespace().last().unwrap().parse().unwrap();
        let read = self.read_until("ready: browser ");
        self.url = read.split_whitespace().last().unwrap().to_owned();
    }

    /// A model 2 that has had its first screen.
    pub fn terminal(&self) -> Terminal {
        self.terminal_as(Model::display(2).unwrap(), None)
    }

    pub fn terminal_as(&self, model: Model, name: Option<&str>) -> Terminal {
        let mut client = Client::connect_as(self.address, model, name, Default::default()).unwrap();
        client.set_timeout(PATIENCE);
        if !model.is_printer() {
            client.wait_for_unlock().unwrap();
        }
        Terminal(client)
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.log.lock().unwrap()).into_owned()
    }

    pub fn await_log(&self, text: &str) {
        self.await_log_from(0, text);
    }

    pub fn await_log_from(&self, offset: usize, text: &str) {
        let start = Instant::now();
        while !self.log()[offset..].contains(text) {
            assert!(start.elapsed() < PATIENCE, "no {text:?} in:\n{}", self.log());
            thread::sleep(Duration::from_millis(10));
        }
    }

    fn whole_log(&mut self) -> String {
        self.logger.take().map(JoinHandle::join);
        self.log()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Presses Ctrl-C, and then does as [`Self::finish`].
    pub fn stop(&mut self) -> String {
        self.signal("INT");
        self.finish()
    }

    /// Waits for a clean end, checks that the recording replays, and returns the log.
    pub fn finish(&mut self) -> String {
        let (status, log) = (self.process.wait().unwrap(), self.whole_log());
        assert!(status.success(), "{status}:\n{log}");
        let replay =
            zsys().arg("replay").arg(self.scratch.path().join("run.zrec")).output().unwrap();
        assert_has(&said(&replay), &["registers and storage are identical"]);
        log
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
        if thread::panicking() {
            eprintln!("the region's log:\n{}", self.whole_log());
        }
    }
}

pub struct Terminal(pub Client);

impl Terminal {
    /// Returns the screen once the keyboard is free.
    pub fn press(&mut self, aid: Aid) -> String {
        self.0.press(aid).unwrap().text()
    }

    /// Types at the cursor, and presses Enter.
    pub fn enter(&mut self, text: &str) -> String {
        self.0.type_text(text).unwrap();
        self.press(Aid::ENTER)
    }

    /// Types on a cleared screen.
    pub fn run(&mut self, text: &str) -> String {
        self.press(Aid::CLEAR);
        self.enter(text)
    }

    /// As [`Self::run`], without waiting for the answer.
    pub fn launch(&mut self, text: &str) {
        self.press(Aid::CLEAR);
        self.0.type_text(text).unwrap();
        self.0.send(Aid::ENTER).unwrap();
    }

    pub fn await_text(&mut self, text: &str) -> String {
        self.0.wait_for_text(text).unwrap().text()
    }
}
