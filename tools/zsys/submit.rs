//! `zsys submit`: runs the jobs of JCL files against an image's data.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result};
use zsys_ebcdic::Name;
use zsys_image::Image;
use zsys_jcl::{Finish, HostFiles, Invocation, Programs, Runner};
use zsys_services::{Ending, LoadLibrary};
use zsys_source::{Diagnostic, Source};
use zsys_volume::Layout;

use crate::batch::{self, ABENDED};
use crate::library::Library;
use crate::options::MachineOptions;
use crate::output::{report, show};
use crate::store::{self, IMAGE};
use crate::translate::Translator;

/// Run JCL against the data sets of a region image
#[derive(clap::Args)]
#[command(
    after_help = "The exit status is the highest return code, or 255 after an abend or a JCL error.\n\nExample:\n  zsys submit my-application/jcl/load.jcl"
)]
pub struct Args {
    /// Files of JCL, whose jobs run in order
    #[arg(required = true, value_name = "JCL")]
    files: Vec<PathBuf>,
    /// A region image, or an application's folder [default: the nearest above the JCL, or a new one beside it]
    #[arg(long, value_name = "DIR")]
    image: Option<PathBuf>,
    /// Look here and below for programs, procedures and input files, after the application's folder
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    #[command(flatten)]
    translator: Translator,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Args {
    /// The image, and the application's folder.
    fn places(&self) -> Result<(Image, PathBuf)> {
        let first = fs::canonicalize(&self.files[0])
            .with_context(|| format!("cannot read {}", self.files[0].display()))?;
        let home = first.parent().unwrap_or(Path::new("."));
        // JCL that has a folder to itself belongs to the application above it.
        let is_apart = home.file_name().is_some_and(|it| {
            ["jcl", "cntl", "jobs"].iter().any(|name| it.eq_ignore_ascii_case(name))
        });
        let usual = home.parent().filter(|_| is_apart).unwrap_or(home);
        let is_built = |folder: &&Path| Image::is_at(&folder.join(IMAGE));
        let application = home.ancestors().find(is_built).unwrap_or(usual);
        let is_unused =
            |folder: &Path| fs::read_dir(folder).map_or(true, |mut it| it.next().is_none());
        let (image, application) = match self.image.as_deref() {
            Some(folder) if Image::is_at(folder) || is_unused(folder) => {
                (folder.to_owned(), application)
            }
            Some(folder) => (folder.join(IMAGE), folder),
            None => {
                let application =
                    [application, Path::new(".")].into_iter().find(is_built).unwrap_or(application);
                (application.join(IMAGE), application)
            }
        };
        Ok((Image::open_or_create(&image)?, application.to_owned()))
    }
}

pub fn main(args: Args) -> Result<ExitCode> {
    let (image, application) = args.places()?;
    let (mut folders, mut files) = (Vec::new(), Vec::new());
    for root in [&application].into_iter().chain(&args.libraries) {
        let (own_folders, own_files) = zsys_builder::contents(root)
            .with_context(|| format!("cannot read {}", root.display()))?;
        folders.extend(own_folders);
        files.extend(own_files);
    }
    let (files, mut diagnostics, mut jobs) = (HostFiles::new(files), Vec::new(), Vec::new());
    for path in &args.files {
        let source =
            Source::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let own = zsys_jcl::read_jobs(&source, &files, &mut diagnostics);
        if diagnostics.is_empty() && own.iter().all(|job| job.steps().next().is_none()) {
            diagnostics.push(Diagnostic::error(format!("{} has no job step", path.display())));
        }
        jobs.extend(own);
    }
    show(&diagnostics);
    if !diagnostics.is_empty() {
        return Ok(ExitCode::from(ABENDED));
    }
    let programs = &mut Steps { folders, args: &args };
    let mut runner =
        Runner { store: store::open(&image)?, files: &files, programs, output: &mut io::stdout() };
    let mut status = 0;
    for job in &jobs {
        status = status.max(
            runner.run(job)?.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(ABENDED),
        );
    }
    Ok(ExitCode::from(status))
}

/// The application's programs, built from source as they are needed.
struct Steps<'a> {
    folders: Vec<PathBuf>,
    args: &'a Args,
}

impl Steps<'_> {
    fn start(&self, invocation: Invocation) -> Result<(Finish, HashMap<Name<8>, Layout>)> {
        let (program, mut translator) = (invocation.program.parse()?, self.args.translator.clone());
        translator.folders.extend_from_slice(&self.folders);
        let mut library = Library::new(&self.folders, translator)?;
        library
            .find(program)
            .map_err(anyhow::Error::msg)?
            .context("the folder has no source or module of that name")?;
        let mut services = batch::services(program, invocation.parm, library)?;
        (services.allocations, services.store) = (invocation.allocations, Some(invocation.store));
        let services = batch::execute(services, &self.args.machine)?;
        let finish = match services.ending() {
            Some(Ending::Returned(code)) => Finish::Returned(code & 0xFFF),
            Some(Ending::Abended(completion)) => Finish::Abended(completion.to_string()),
            None => Finish::Abended("S222".to_owned()),
        };
        Ok((finish, services.written().clone()))
    }
}

impl Programs for Steps<'_> {
    fn run(&mut self, invocation: Invocation) -> (Finish, HashMap<Name<8>, Layout>) {
        let program = invocation.program;
        self.start(invocation).unwrap_or_else(|error| {
            report(format_args!("CSV003I {program} cannot run: {error:#}"));
            (Finish::Abended("S806".to_owned()), HashMap::new())
        })
    }
}
