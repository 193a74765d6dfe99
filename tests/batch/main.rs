//! Stand-alone and batch programs, run by the `zsys` command.

mod hercules;
mod ipl;
mod profile;
mod qsam;
mod services;
mod step;
mod subsystem;
mod volumes;
