//! Live reload: keeps a running region up to date with its folder.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Result;
use zsys_asm::Dialect;
use zsys_builder::{Build, Options, Revision, Watch};
use zsys_image::Image;
use zsys_machine::Handle;
use zsys_region::Message;
use zsys_script::Maps;
use zsys_source::Diagnostic;
use zsys_vsam::Store;
use zsys_web::Board;

use crate::output::show;
use crate::translate::assembly_time;

/// The folder is polled, which also works where events do not come, as on a mounted volume.
const INTERVAL: Duration = Duration::from_millis(100);
/// In a huge folder, the pauses are this many times as long as a look takes.
const REST: u32 = 10;
/// An editor may need several steps to save a file.
const GRACE: Duration = Duration::from_millis(30);
/// As large as a main thread's, for which the translators' limits on nesting are made.
const STACK: usize = 8 << 20;

/// Where builds go.
pub struct Destination {
    pub image: Image,
    pub store: Arc<dyn Store>,
    pub region: Handle<Message>,
    pub board: Board,
}

struct Reloader {
    watch: Watch,
    dialect: Option<Dialect>,
    to: Destination,
    /// The diagnostics of the last build, which are not shown again unless their file changes.
    shown: BTreeSet<String>,
}

/// Dropping it ends the reloading, which then lets go of the store.
pub struct Running(Option<(Sender<()>, JoinHandle<()>)>);

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}

/// `build` is the watch's first.
pub fn start(
    watch: Watch,
    build: &Build,
    dialect: Option<Dialect>,
    to: Destination,
) -> Result<Running> {
    let mut reloader = Reloader { watch, dialect, to, shown: BTreeSet::new() };
    reloader.remember(build);
    let (stop, stopped) = mpsc::channel();
    let thread = thread::Builder::new().name("reload".into()).stack_size(STACK);
    Ok(Running(Some((stop, thread.spawn(move || reloader.run(&stopped))?))))
}

impl Reloader {
    fn run(&mut self, stopped: &Receiver<()>) {
        let mut pause = INTERVAL;
        while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let start = Instant::now();
            let has_changes = self.watch.has_changes();
            pause = INTERVAL.max(start.elapsed() * REST);
            if has_changes {
                thread::sleep(GRACE);
                _ = self.reload().inspect_err(|error| tracing::error!("cannot reload: {error:#}"));
            }
        }
    }

    fn remember(&mut self, build: &Build) {
        let errors = build.diagnostics.iter().filter(|it| it.is_error()).map(Diagnostic::to_string);
        let mut errors = Vec::from_iter(errors);
        errors.sort_by_key(|error| self.shown.contains(error));
        self.shown = build.diagnostics.iter().map(Diagnostic::to_string).collect();
        let maps = Arc::new(Maps::of(build.application.programs.values()));
        self.to.board.post(|board| (board.maps, board.errors) = (maps, errors));
    }

    fn reload(&mut self) -> Result<()> {
        let start = Instant::now();
        let options = Options { dialect: self.dialect, time: assembly_time()? };
        let Revision { mut build, files, delivery, definitions, kept, keeps_definitions } =
            self.watch.rebuild(&options)?;
        if !keeps_definitions {
            build.diagnostics.extend(build.data.carry_out(&*self.to.store));
        }
        let is_news = |it: &&Diagnostic| {
            !self.shown.contains(&it.to_string())
                || it.span.as_ref().is_some_and(|it| files.contains(it.source.path()))
        };
        let news = Vec::from_iter(build.diagnostics.iter().filter(is_news).cloned());
        show(&news);
        if !build.has_errors() && !self.to.board.read().errors.is_empty() {
            tracing::info!("the errors are mended");
        }
        self.remember(&build);

        let modules = delivery.modules.iter();
        let modules = modules.map(|(name, module)| {
            format!("{name}{}", if module.is_some() { "" } else { " (removed)" })
        });
        let installed = Vec::from_iter(modules.chain(definitions));
        let kept = kept
            .iter()
            .map(ToString::to_string)
            .chain(keeps_definitions.then(|| "definitions".to_owned()));
        let kept = Vec::from_iter(kept);
        let reloaded =
            (!installed.is_empty()).then(|| format!("reloaded {}", installed.join(", ")));
        let held = (!kept.is_empty())
            .then(|| format!("kept the old {} because of errors", kept.join(", ")));
        let summary = Vec::from_iter(reloaded.iter().chain(&held).cloned()).join("; ");
        let has_failed = held.is_some() || news.iter().any(Diagnostic::is_error);
        self.to.board.post(|board| (board.summary, board.has_failed) = (summary, has_failed));
        let is_changed = reloaded.is_some();
        let held = held.filter(|_| is_changed || !news.is_empty());
        self.to.region.send(Message::Visit(Box::new(move |region, system| {
            region.install(delivery, system);
            reloaded.inspect(|told| tracing::info!("{told} in {} ms", start.elapsed().as_millis()));
            held.inspect(|told| tracing::warn!("{told}"));
        })));
        if is_changed {
            self.to.image.write_system(&zsys_builder::system_code(), &build.application)?;
        }
        Ok(())
    }
}
