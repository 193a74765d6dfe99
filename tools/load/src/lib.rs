//! The load generator. Each operator goes through a script again and again, on real connections.
//!
//! A *response* is the time from an attention key to the last of the waits that follow it. An
//! operator does not pause unless the script says so, and so sends less when the host is slower.

mod line;
mod operator;
mod tally;

use std::cell::RefCell;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::rc::Rc;
use std::time::Duration;

use line::Line;
use tally::Tally;
pub use tally::{Latency, Report};
use tokio::sync::watch;
use tokio::task::{JoinSet, LocalSet};
use tokio::time::{sleep, timeout};
use zsys_3270::Model;
use zsys_script::{Maps, Script, Variables};

/// Idle terminals connect this many at a time.
const WAVE: usize = 200;

pub struct Load {
    pub address: SocketAddr,
    pub script: Script,
    pub maps: Maps,
    pub variables: Variables,
    pub operators: u64,
    /// Terminals that connect first and then do nothing.
    pub idle: usize,
    /// Responses count only after this.
    pub warm_up: Duration,
    pub duration: Duration,
    /// How long a connection or a response may take.
    pub timeout: Duration,
}

impl Load {
    /// Fails only if the idle terminals cannot connect. A script's failures are in the report.
    pub fn run(self) -> io::Result<Report> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        LocalSet::new().block_on(&runtime, Rc::new(self).drive())
    }

    async fn connect_idle(self: &Rc<Self>) -> io::Result<Vec<tokio::net::TcpStream>> {
        let model = Model::display(2).expect("there is a model 2");
        let mut idle = Vec::new();
        while idle.len() < self.idle {
            let mut wave = JoinSet::new();
            for _ in 0..WAVE.min(self.idle - idle.len()) {
                let load = Rc::clone(self);
                wave.spawn_local(async move {
                    Line::connect(load.address, model, None, load.timeout).await.map(|it| it.stream)
                });
            }
            for outcome in wave.join_all().await {
                let number = idle.len() + 1;
                idle.push(
                    outcome.map_err(|why| {
                        io::Error::other(format!("idle terminal {number}: {why}"))
                    })?,
                );
            }
        }
        Ok(idle)
    }

    async fn drive(self: Rc<Self>) -> io::Result<Report> {
        let _idle = self.connect_idle().await?;
        let tally = Rc::new(RefCell::new(Tally::new()));
        let (mut operators, closing) = (JoinSet::new(), watch::Sender::new(false));
        for number in 1..=self.operators {
            let (load, tally) = (Rc::clone(&self), Rc::clone(&tally));
            operators.spawn_local(operator::work(load, number, tally, closing.subscribe()));
        }
        let clock = async {
            sleep(self.warm_up).await;
            tally.borrow_mut().restart();
            sleep(self.duration).await;
        };
        let mut ended = pin!(operators.join_all());
        let is_under_way = tokio::select! {
            () = clock => true,
            _ = &mut ended => false,
        };
        let report = tally.borrow().report(self.operators, self.idle);
        if is_under_way {
            // A terminal that goes while its task runs would make that abend.
            closing.send_replace(true);
            _ = timeout(self.timeout, ended).await;
        }
        Ok(report)
    }
}
