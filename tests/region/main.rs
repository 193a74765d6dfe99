//! Regions, end to end: the `zsys` program, real sockets, and the applications in `apps/`.

mod access;
mod bank;
mod booting;
mod browser;
mod cobol;
mod commands;
mod definitions;
mod diagnosis;
mod failures;
mod formats;
mod gdb;
mod harness;
mod hostile;
mod installing;
mod loading;
mod model;
mod monitor;
mod random;
mod recovery;
mod reload;
mod replaying;
mod s3270;
mod saving;
mod scenarios;
mod scripts;
mod supplied;
