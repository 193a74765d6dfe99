//! `zsys test`: runs an application's terminal scripts.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use anyhow::{Context, Result, ensure};
use zsys_asm::{Dialect, Timestamp};
use zsys_cpu::{Config, Timing};
use zsys_image::Image;
use zsys_machine::{ClockMode, Settings};
use zsys_script::{SUFFIX, Update, assignment};
use zsys_source::{Severity, Source};
use zsys_tester::{Coverage, Options, Outcome, Tester};
use zsys_vsam::{MemoryStore, Store};

use crate::output::{has_colour, say, show};
use crate::{boot, store};

/// In the application's folder.
const RECORDINGS: &str = ".zsys-tests";
/// Programs are built at the virtual clock's start, so that WHEN-COMPILED is always the same.
const BUILD_TIME: Timestamp =
    Timestamp { year: 2025, month: 1, day: 1, hour: 9, minute: 0, second: 0 };

/// Run an application's terminal scripts, each on fresh data and the virtual clock
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  zsys test my-application\n  \
    zsys test my-application transfer --update\n  zsys test . --junit results.xml --coverage lcov.info")]
pub struct Args {
    /// An application's folder, or one .ztest file in it or in its `tests` folder
    path: PathBuf,
    /// Run only these files, and the scripts whose paths have these words
    only: Vec<String>,
    /// Rewrite each `expect screen` with the screen as it is
    #[arg(long)]
    update: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write the programs' line coverage as LCOV
    #[arg(long, value_name = "FILE")]
    coverage: Option<PathBuf>,
    /// Give a variable its first value
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    variables: Vec<(String, String)>,
    /// Start from this region image's files, which are not changed [default: as a first build makes them]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// The real time that one script may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    timeout: u32,
    /// How many scripts run at once [default: one for each processor]
    #[arg(long, short, value_name = "COUNT")]
    jobs: Option<NonZero<usize>>,
    /// Whose rules apply: ibm or zcics [default: zcics for .MLC files]
    #[arg(long)]
    dialect: Option<Dialect>,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let start = Instant::now();
    let (folder, scripts) = find(&args)?;
    let options = zsys_builder::Options { dialect: args.dialect, time: BUILD_TIME };
    let mut build = zsys_builder::build(&folder, &options)
        .with_context(|| format!("cannot read {}", folder.display()))?;
    let data: Arc<dyn Store> = Arc::new(match &args.data {
        Some(path) => MemoryStore::over(store::open(&store::image_at(path)?)?),
        None => MemoryStore::default(),
    });
    build.diagnostics.extend(build.data.carry_out(&*data));
    build.diagnostics.retain(|it| it.severity != Severity::Note);
    show(&build.diagnostics);

    let cpu = Config { z_instructions: true, timing: Timing::Fast };
    let options = Options {
        machine: Settings { storage: boot::DEFAULT_STORAGE, cpu, clock: ClockMode::Virtual },
        variables: args.variables.iter().cloned().collect(),
        timeout: Duration::from_secs(args.timeout.into()),
        updates: args.update,
        counts_lines: args.coverage.is_some(),
    };
    let tester = Tester::new(&build.application, data, options)?;
    let mut results = run_all(&tester, &scripts, &folder, args.jobs)?;

    let write = |path: &Path, text: String| {
        fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    };
    if let Some(path) = &args.junit {
        let name = folder.canonicalize()?.file_name().unwrap_or_default().display().to_string();
        write(path, zsys_tester::junit(&name, &results))?;
    }
    let failed = results.iter().filter(|it| !it.1.has_passed()).count();
    let seconds = start.elapsed().as_secs_f64();
    say(format!("\n{} passed, {failed} failed in {seconds:.2} s", results.len() - failed));
    if let Some(path) = &args.coverage {
        let mut coverage = Coverage::of(&build.application);
        results.iter_mut().for_each(|it| coverage.absorb(std::mem::take(&mut it.1.coverage)));
        write(path, coverage.lcov())?;
        let (hit, all) = coverage.totals();
        say(format!("{hit} of {all} lines ran ({:.1}%)", 100.0 * hit as f64 / all.max(1) as f64));
    }
    update(results.iter().filter(|it| it.1.has_passed()).flat_map(|it| &it.1.updates))?;
    ensure!(
        !build.has_errors(),
        "the application has errors (`exclude` in zsys.toml leaves a source out)"
    );
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The application's folder, and the scripts to run.
fn find(args: &Args) -> Result<(PathBuf, Vec<PathBuf>)> {
    let (path, mut only) = (&args.path, Vec::from_iter(args.only.iter().map(PathBuf::from)));
    ensure!(path.exists(), "there is no folder or file {}", path.display());
    ensure!(!Image::is_at(path), "{} is a region image, not a folder of source", path.display());
    let mut folder = path.clone();
    if !path.is_dir() {
        ensure!(is_script(path), "{} is neither a folder nor a .{SUFFIX} file", path.display());
        let whole = std::path::absolute(path)?;
        let tests = whole.ancestors().skip(1).take(3).find(|it| it.ends_with("tests"));
        let home = tests.unwrap_or(&whole).parent().unwrap_or(&whole);
        let near = home.strip_prefix(env::current_dir()?).unwrap_or(home);
        folder = if near == Path::new("") { ".".into() } else { near.to_owned() };
        only.push(path.clone());
    }
    let (_, mut all) = zsys_builder::contents(&folder)?;
    all.retain(|file| is_script(file));
    let mut scripts = if only.is_empty() { all.clone() } else { Vec::new() };
    for wanted in only {
        let real = wanted.canonicalize().ok();
        let is_wanted = |script: &&PathBuf| match &real {
            Some(real) if real.is_file() => script.canonicalize().is_ok_and(|it| it == *real),
            _ => {
                let within = script.strip_prefix(&folder).unwrap_or(script);
                script.starts_with(&wanted)
                    || within.to_string_lossy().contains(&*wanted.to_string_lossy())
            }
        };
        let mut found = Vec::from_iter(all.iter().filter(is_wanted).cloned());
        if found.is_empty() {
            ensure!(wanted.is_file(), "no script's path has {}", wanted.display());
            found.push(wanted);
        }
        scripts.extend(found);
    }
    scripts.sort();
    scripts.dedup();
    ensure!(!scripts.is_empty(), "{} has no .{SUFFIX} files", folder.display());
    Ok((folder, scripts))
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case(SUFFIX))
}

/// Reports each script as soon as those before it have ended.
fn run_all(
    tester: &Tester,
    scripts: &[PathBuf],
    folder: &Path,
    jobs: Option<NonZero<usize>>,
) -> Result<Vec<(String, Outcome)>> {
    let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let (next, (sender, outcomes)) = (&AtomicUsize::new(0), mpsc::channel());
    thread::scope(|scope| {
        for sender in vec![sender; jobs.min(scripts.len())] {
            scope.spawn(move || {
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                taken
                    .map_while(|at| Some((at, tester.run(scripts.get(at)?))))
                    .try_for_each(|it| sender.send(it).ok())
            });
        }
        let (mut early, mut results) = (BTreeMap::new(), Vec::new());
        for (at, outcome) in outcomes {
            early.insert(at, outcome?);
            while let Some(mut outcome) = early.remove(&results.len()) {
                let script = &scripts[results.len()];
                let name = script.strip_prefix(folder).unwrap_or(script).display().to_string();
                report(&name, &outcome, folder);
                outcome.recording = None;
                results.push((name, outcome));
            }
        }
        Ok(results)
    })
}

fn report(name: &str, outcome: &Outcome, folder: &Path) {
    let colour = has_colour(io::stdout());
    let (word, code) = if outcome.has_passed() { ("ok  ", 32) } else { ("FAIL", 31) };
    say(if colour {
        format!("\x1B[{code}m{word}\x1B[0m  {name}")
    } else {
        format!("{word}  {name}")
    });
    for failure in &outcome.failures {
        say(format!("{}\n{}", failure.diagnostic.render(colour), failure.detail));
    }
    if !outcome.has_passed() && !outcome.log.is_empty() {
        say(format!("The region's log:\n{}", outcome.log));
    }
    match outcome.keep_recording(&folder.join(RECORDINGS), name) {
        Ok(Some(path)) => {
            say(format!("Replay it with: zsys replay --monitor {}\n", zsys_region::quoted(&path)))
        }
        Ok(None) => {}
        Err(error) => say(format!("Its recording cannot be written into {RECORDINGS}: {error}\n")),
    }
}

/// Rewrites the files whose screens have changed.
fn update<'a>(updates: impl Iterator<Item = &'a Update>) -> Result<()> {
    let mut files = BTreeMap::<_, BTreeMap<_, _>>::new();
    for update in updates {
        let file = files.entry(Path::new(&update.file).canonicalize()?).or_default();
        let first: &Update = file.entry(update.lines.start).or_insert(update);
        let (name, line) = (&update.file, update.lines.start - 1);
        ensure!(
            first.rows == update.rows,
            "nothing is updated: {name}:{line} is reached with different screens"
        );
    }
    for (path, updates) in files {
        let old = fs::read_to_string(&path)
            .or_else(|_| Source::read(&path).map(|it| it.text().to_owned()))?;
        let new = zsys_script::updated(&old, updates.values().copied());
        if !new.lines().eq(old.lines()) {
            fs::write(&path, new).with_context(|| format!("cannot write {}", path.display()))?;
            say(format!("updated {}", updates.values().next().map_or("", |it| &it.file)));
        }
    }
    Ok(())
}
