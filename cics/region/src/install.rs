//! Takes a new build of the application into a running region.

use std::collections::BTreeMap;
use std::sync::Arc;

use zsys_definitions::{Definitions, TdKind};
use zsys_ebcdic::Name;
use zsys_guest::csa;
use zsys_machine::System;
use zsys_object::LoadModule;

use crate::Region;
use crate::allocation::allocate;
use crate::qsam::{Operation, Requester};
use crate::start_up::SPOOL;

/// How one build differs from the one before.
pub struct Delivery {
    /// The programs and mapsets that are new or changed, and without a module those that have gone.
    pub modules: Vec<(Name<8>, Option<Arc<LoadModule>>)>,
    pub old: Definitions,
    pub new: Definitions,
}

/// Changes only what differs between two builds, so that what a SET did to the rest stays. Returns
/// the names of those.
fn renew<K: Ord + Copy, V: PartialEq + Clone>(
    installed: &mut BTreeMap<K, V>,
    old: &BTreeMap<K, V>,
    new: &BTreeMap<K, V>,
) -> Vec<K> {
    let gone = old.keys().filter(|name| !new.contains_key(name));
    let changed = new.iter().filter(|&(name, it)| old.get(name) != Some(it)).map(|it| it.0);
    let names: Vec<K> = gone.chain(changed).copied().collect();
    for name in &names {
        match new.get(name) {
            Some(definition) => installed.insert(*name, definition.clone()),
            None => installed.remove(name),
        };
    }
    names
}

impl Region {
    /// Programs are phased in: a link level keeps its copy, and the next use gets the new one. A
    /// running task keeps the old mapsets, whose layout its programs have.
    pub fn install(&mut self, delivery: Delivery, system: &mut System) {
        let Delivery { modules, old, new } = delivery;
        for (name, module) in modules {
            let is_mapset = old.programs.get(&name).is_some_and(|it| it.is_mapset);
            if let Some(former) = self.loader.module(name).filter(|_| is_mapset) {
                for task in self.tasks.values_mut() {
                    task.mapsets.entry(name).or_insert_with(|| Arc::clone(&former));
                }
            }
            self.loader.replace(name, module);
            self.services.supersede(name, &mut system.door);
        }
        self.loader.sweep(&mut self.work, system);

        let installed = &mut self.definitions;
        renew(&mut installed.transactions, &old.transactions, &new.transactions);
        renew(&mut installed.programs, &old.programs, &new.programs);
        renew(&mut installed.terminals, &old.terminals, &new.terminals);
        renew(&mut installed.ts_models, &old.ts_models, &new.ts_models);
        for name in renew(&mut installed.files, &old.files, &new.files) {
            self.files.close(name);
        }
        for name in
            renew(&mut installed.data_definitions, &old.data_definitions, &new.data_definitions)
        {
            if !self.services.allocations.get(name).is_empty() {
                tracing::warn!("DD {name} keeps its data set until the next boot");
            }
        }
        let queues = renew(&mut installed.td_queues, &old.td_queues, &new.td_queues);
        let given = std::mem::take(&mut self.services.allocations);
        self.services.allocations = allocate(given, installed, &self.image.folder().join(SPOOL));
        for name in queues {
            if let Some(TdKind::Extra(file)) = new.td_queues.get(&name).map(|queue| &queue.kind)
                && file.is_open_at_first
                && !self.qsam.open.contains_key(&file.ddname)
            {
                let open = Operation::Open { is_output: file.is_output };
                self.qsam.submit(file.ddname, open, Requester::Nobody, system);
            }
            self.retrigger(name, system);
        }
        self.supply();
        if new.system != old.system {
            self.install_settings(new.system, system);
        }
    }

    fn install_settings(&mut self, mut settings: zsys_definitions::System, system: &mut System) {
        // Programs have the address of the CWA.
        if settings.work_area != self.definitions.system.work_area {
            tracing::warn!("the CWA keeps its size until the next boot");
            settings.work_area = self.definitions.system.work_area;
        }
        self.work.tell(csa::CSAMXT, settings.max_tasks, system);
        self.definitions.system = settings;
    }
}
