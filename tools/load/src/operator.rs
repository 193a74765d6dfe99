//! One operator's way through the script.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use tokio::sync::watch::Receiver;
use tokio::task::yield_now;
use tokio::time::timeout;
use zsys_3270::Screen;
use zsys_script::{Request, Run, Seat};

use crate::line::Line;
use crate::{Load, Tally};

/// An operator's terminals, by the names that they asked for.
struct Desk {
    current: Option<(Option<String>, Line)>,
    others: Vec<(Option<String>, Line)>,
    closing: Receiver<bool>,
}

impl Seat for Desk {
    fn screen(&mut self) -> Option<&mut Screen> {
        self.current.as_mut().map(|(_, line)| &mut line.terminal.screen)
    }
}

impl Desk {
    fn line(&mut self) -> Result<&mut Line, String> {
        self.current.as_mut().map(|(_, line)| line).ok_or_else(|| "there is no terminal".to_owned())
    }

    async fn serve(
        &mut self,
        request: Request,
        load: &Load,
        run: &mut Run<'_>,
    ) -> Result<(), String> {
        match request {
            Request::Terminal { name, model } => {
                self.others.extend(self.current.take());
                self.current = Some(match self.others.iter().position(|it| it.0 == name) {
                    Some(at) => self.others.swap_remove(at),
                    None => {
                        let line =
                            Line::connect(load.address, model, name.as_deref(), load.timeout)
                                .await?;
                        (name, line)
                    }
                });
            }
            Request::Disconnect => self.current = None,
            Request::Send(record) => {
                let line = self.line()?;
                line.terminal.send_record(&record);
                line.flush().await?;
            }
            Request::Wait => {
                let waited = self.line()?.wait(load.timeout).await;
                waited.map_err(|why| format!("{}: {why}", run.awaited()))?;
            }
            Request::Advance(span) => {
                _ = timeout(span, self.closing.wait_for(|&is_on| is_on)).await
            }
            Request::Yield => yield_now().await,
            Request::Done => {
                run.rewind();
                tokio::task::coop::consume_budget().await;
            }
        }
        Ok(())
    }
}

/// Ends with a failure, or once `closing` is on and the terminal has had its answer.
pub async fn work(load: Rc<Load>, number: u64, tally: Rc<RefCell<Tally>>, closing: Receiver<bool>) {
    let mut run = Run::new(&load.script, &load.maps, number);
    run.variables.extend(load.variables.clone());
    let mut desk = Desk { current: None, others: Vec::new(), closing };
    let (mut sent, mut answered) = (None, None::<Instant>);
    let failure = loop {
        let request = match run.step(&mut desk) {
            Ok(request) => request,
            Err(failure) => break failure,
        };
        let is_wait = matches!(request, Request::Wait);
        if *desk.closing.borrow() && !(is_wait && desk.screen().is_some_and(|it| it.is_locked())) {
            return;
        }
        if !is_wait {
            if let (Some(sent), Some(answered)) = (sent, answered.take()) {
                tally.borrow_mut().respond(answered.duration_since(sent));
            }
            sent = matches!(request, Request::Send(_)).then(Instant::now);
        }
        if let Err(why) = desk.serve(request, &load, &mut run).await {
            break run.fail(why, &mut desk);
        }
        answered = is_wait.then(Instant::now);
    };
    tally.borrow_mut().fail(format!("terminal {number}: {failure}"));
}
