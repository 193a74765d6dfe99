//! What outlives a region: cold, warm and emergency starts, and the shutdown that allows a warm one.

use zsys_vsam::{Edit, Result};

use super::tables::*;
use crate::Region;

/// Says whether the last region to run shut down in order.
const STATE: &[u8] = b"state";
const RUNNING: &[u8] = b"running";
const STOPPED: &[u8] = b"stopped";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartKind {
    /// Warm after a shutdown, emergency after a crash, and cold the first time.
    #[default]
    Auto,
    /// Every queue starts empty, and no START waits.
    Cold,
}

impl Region {
    pub(crate) fn restart(&mut self, kind: StartKind) -> Result<()> {
        let state = CONTROL.get(&self.log, STATE)?.filter(|_| kind == StartKind::Auto);
        let applid = self.definitions.system.applid;
        match state.as_deref() {
            None => tracing::info!("DFHSI1502 {applid}: cold start"),
            Some(STOPPED) => {
                tracing::info!("DFHSI1502 {applid}: warm start");
                self.temporary.load(KEPT_TEMPORARY, &self.log)?;
                self.transient.load(KEPT_TRANSIENT, &self.log)?;
                self.load_starts()?;
            }
            Some(_) => tracing::warn!(
                "DFHSI1502 {applid}: emergency start: work that had not committed is backed out, \
                 and queues that are not recoverable are empty"
            ),
        }
        let emptied = [KEPT_TEMPORARY, KEPT_TRANSIENT, KEPT_STARTS, TEMPORARY, TRANSIENT];
        self.log.store().transact(&mut |edit| {
            emptied[..if state.is_none() { 5 } else { 3 }]
                .iter()
                .try_for_each(|it| it.clear(edit))?;
            CONTROL.put(edit, STATE, Some(RUNNING))
        })?;
        self.load_recoverable()?;
        self.has_started = true;
        Ok(())
    }

    /// Brings what the domains hold in memory into line with the store.
    pub(super) fn load_recoverable(&mut self) -> Result<()> {
        self.temporary.load(TEMPORARY, &self.log)?;
        self.transient.load(TRANSIENT, &self.log)?;
        self.counters.load(&self.log)
    }

    fn keep(&self, edit: &mut dyn Edit) -> Result<()> {
        self.temporary.keep(edit)?;
        self.transient.keep(edit)?;
        self.keep_starts(edit)?;
        CONTROL.put(edit, STATE, Some(STOPPED))
    }
}

impl Drop for Region {
    /// Units of work that have not ended are backed out by being forgotten.
    fn drop(&mut self) {
        if self.has_started && !std::thread::panicking() {
            let kept = self
                .log
                .drain()
                .and_then(|()| self.log.store().transact(&mut |edit| self.keep(edit)));
            if let Err(error) = kept {
                tracing::error!(
                    "DFHRM0203 the next start will be an emergency start, because {error}"
                );
            }
        }
    }
}
