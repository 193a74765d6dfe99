//! `zsys build`: makes a region image of an application's folder.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use zsys_asm::Dialect;
use zsys_builder::{Build, Options, Watch};
use zsys_image::Image;
use zsys_vsam::Store;

use crate::output::show;
use crate::store;
use crate::translate::assembly_time;

/// Build a region image from a folder of source, without booting it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  zsys build my-application --image my-image")]
pub struct Args {
    /// The application's folder
    path: PathBuf,
    #[command(flatten)]
    build: BuildOptions,
}

#[derive(clap::Args)]
pub struct BuildOptions {
    /// The folder of the region image [default: .zsys in the application's folder]
    #[arg(long, value_name = "DIR")]
    pub image: Option<PathBuf>,
    /// Whose rules apply: ibm or zcics [default: zcics for .MLC files]
    #[arg(long)]
    pub dialect: Option<Dialect>,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let image = args.build.image_of(&args.path)?;
    let is_sound = args.build.build(&args.path, &image, &*store::open(&image)?)?;
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl BuildOptions {
    /// The image that an application is built into, made if need be.
    pub fn image_of(&self, application: &Path) -> Result<Image> {
        let name = application.display();
        ensure!(application.exists(), "there is no folder {name}");
        ensure!(application.is_dir(), "{name} is a file; name the application's folder");
        ensure!(!Image::is_at(application), "{name} is a region image, not a folder of source");
        let folder = self.image.clone().unwrap_or_else(|| application.join(store::IMAGE));
        Image::open_or_create(&folder)
            .context("cannot make the region image (--image chooses its folder)")
    }

    /// Builds all that can be built, and shows the errors. Returns whether there were none.
    pub fn build(&self, application: &Path, image: &Image, store: &dyn Store) -> Result<bool> {
        Ok(!self.watch(application, image, store)?.1.has_errors())
    }

    /// The same, for a caller that will build again as the folder changes.
    pub fn watch(
        &self,
        application: &Path,
        image: &Image,
        store: &dyn Store,
    ) -> Result<(Watch, Build)> {
        let options = Options { dialect: self.dialect, time: assembly_time()? };
        let (watch, mut build) = Watch::start(application, &options)
            .with_context(|| format!("cannot read {}", application.display()))?;
        build.diagnostics.extend(build.data.carry_out(store));
        show(&build.diagnostics);
        image.write_system(&zsys_builder::system_code(), &build.application)?;
        tracing::info!(
            "built {}: programs and mapsets {}, transactions {}",
            image.folder().display(),
            build.application.programs.len(),
            build.transactions
        );
        if !build.failed.is_empty() {
            let names: Vec<String> = build.failed.iter().map(ToString::to_string).collect();
            tracing::warn!("left out because of errors: {}", names.join(", "));
        }
        Ok((watch, build))
    }
}
