//! The procedure division: its header, sections, paragraphs and sentences.

mod arithmetic;
mod call;
mod cics;
mod control;
mod files;
mod keyed;
mod moves;
mod search;
mod sort;
mod strings;
mod terminal;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use zsys_source::did_you_mean;

use super::{Parser, cursor};
use crate::blocks::{FRAME, STATIC};
use crate::ir::{Condition, Field, Label, Op, Procedure, Target};
use crate::report::{Parsed, Position};
use crate::text::Kind;
use files::Use;

/// Where control can go from the statement being read.
#[derive(Default)]
pub struct Flow {
    section: Option<(usize, Label)>,
    paragraph: Option<(usize, Label)>,
    sentence_end: Option<Label>,
    /// The inline PERFORMs that it is in: the end of the body, and of the loop.
    loops: Vec<(Label, Label)>,
    mentions: Vec<Mention>,
    uses: Vec<Use>,
    /// This sentence has had an error, which may have left parts of a statement behind.
    has_failed: bool,
}

/// A procedure name that is yet to be looked up.
struct Mention {
    target: Target,
    name: Arc<str>,
    qualifier: Option<Arc<str>>,
    section: Option<usize>,
    at: Position,
}

impl Parser<'_> {
    pub(super) fn procedure_division(&mut self) {
        let first = self.unit.procedures.len();
        self.statement = self.at();
        let is_present = self.eat("PROCEDURE DIVISION");
        if self.header().is_err() {
            self.skip_sentence();
        } else if is_present {
            self.period();
        }
        let body = self.label();
        if self.eat("DECLARATIVES .?") {
            self.emit(Op::Jump(body));
        }
        while !self.is_at_end() && !self.sees("END PROGRAM") && !self.sees_program() {
            if self.eat("END DECLARATIVES") {
                self.end_section();
                self.emit(Op::Return);
                self.emit(Op::Label(body));
                self.period();
            } else if self.ahead(1).is("DIVISION") {
                self.expected("a statement");
                self.skip_sentence();
            } else if self.procedure_header().is_none() {
                self.sentence();
            }
        }
        self.end_section();
        self.emit(Op::Return);
        self.resolve_procedures(first);
    }

    fn procedure_header(&mut self) -> Option<()> {
        let name = self.peek();
        let is_name =
            (name.kind == Kind::Word && !name.is_verb() && !name.text.starts_with("END-"))
                || name.is_name()
                || name.kind == Kind::Number;
        let lacks_period =
            name.is_in_area_a() && self.ahead(1).is_verb() && self.ahead(1).at.line != name.at.line;
        (is_name && (self.ahead(1).is_any(&[".", "SECTION"]) || lacks_period)).then_some(())?;
        self.advance();
        let is_section = self.eat("SECTION");
        if is_section {
            self.end_section()
        } else {
            self.end_paragraph()
        };
        self.statement = name.at;
        let (index, section) = (self.unit.procedures.len(), self.flow.section.map(|it| it.0));
        self.unit.procedures.push(Procedure {
            name: name.text.clone(),
            program: self.current,
            section,
            ..Procedure::default()
        });
        self.emit(Op::Begin(index));
        let open = Some((index, self.label()));
        *(if is_section { &mut self.flow.section } else { &mut self.flow.paragraph }) = open;
        // A segment number means nothing here.
        self.next += usize::from(is_section && self.peek().kind == Kind::Number);
        self.period();
        if is_section && self.eat("USE") {
            if self.use_statement(index).is_err() { self.skip_sentence() } else { self.period() }
        }
        Some(())
    }

    fn end_paragraph(&mut self) {
        if let Some((procedure, end)) = self.flow.paragraph.take() {
            self.emit(Op::Label(end));
            self.emit(Op::End(procedure));
        }
    }

    fn end_section(&mut self) {
        self.end_paragraph();
        self.flow.paragraph = self.flow.section.take();
        self.end_paragraph();
    }

    fn sentence(&mut self) {
        self.flow.has_failed = false;
        loop {
            self.statements();
            if self.sees(".")
                || self.is_at_end()
                || self.sees_header()
                || self.sees("END PROGRAM|DECLARATIVES")
                || self.sees_program()
            {
                break;
            }
            let stray = self.advance();
            if !self.flow.has_failed {
                self.error(stray.at, format!("{} belongs to no open statement", stray.text));
            }
            self.recover();
        }
        self.period();
        if let Some(end) = self.flow.sentence_end.take() {
            self.emit(Op::Label(end));
        }
    }

    /// Statements, up to a period or a word that belongs to an enclosing statement.
    fn statements(&mut self) {
        let outer = self.statement;
        loop {
            let token = self.peek();
            let is_statement = token.is_verb() || self.sees("NEXT SENTENCE");
            let is_stray = token.kind != Kind::End
                && !token.is(".")
                && (token.kind != Kind::Word || token.is_name());
            if !is_statement && (!is_stray || self.sees_header()) {
                break;
            }
            self.statement = token.at;
            let start = self.next;
            if self.nested(Self::one_statement).is_err() {
                self.next = self.next.max(start + 1);
                self.recover();
            }
        }
        self.statement = outer;
    }

    /// Skips to where a statement can start or end.
    fn recover(&mut self) {
        self.flow.has_failed = true;
        while !self.is_at_end()
            && !self.peek().is_verb()
            && !self.sees(".|ELSE|WHEN|END-IF|END-EVALUATE|END-PERFORM")
        {
            self.advance();
        }
    }

    /// Reads the head of a statement whose body is to be checked even if the head is wrong.
    fn or_recover<T>(&mut self, fallback: T, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> T {
        parse(self).unwrap_or_else(|_| {
            self.recover();
            fallback
        })
    }

    fn one_statement(&mut self) -> Parsed {
        let verb = self.advance();
        match if verb.kind == Kind::Word { &*verb.text } else { "" } {
            "ACCEPT" => self.accept(),
            "ADD" | "SUBTRACT" | "MULTIPLY" | "DIVIDE" | "COMPUTE" => self.arithmetic(verb),
            "ALTER" => self.alter(),
            "CALL" => self.call(),
            "CANCEL" => self.cancel(),
            "CLOSE" => self.close(),
            "CONTINUE" => Ok(()),
            "DELETE" => self.delete(),
            "DISPLAY" => self.display(),
            "ENTRY" => self.entry_statement(),
            "EVALUATE" => self.evaluate(),
            "EXEC" => self.exec(),
            "EXIT" => self.exit(),
            "GO" => self.go_to(),
            "GOBACK" => self.emitted(Op::Return),
            "IF" => self.if_statement(),
            "INITIALIZE" => self.initialize(),
            "INSPECT" => self.inspect(),
            "MOVE" => self.move_statement(),
            "NEXT" => self.next_sentence(),
            "OPEN" => self.open(),
            "PERFORM" => self.perform(),
            "READ" | "RETURN" => self.read(verb),
            "READY" | "RESET" => self.expect("TRACE"),
            "SEARCH" => self.search(),
            "SERVICE" if self.eat("RELOAD") => self.identifier().map(drop),
            "SERVICE" => self.expect("LABEL"),
            "SET" => self.set(),
            "SORT" | "MERGE" => self.sort(),
            "START" => self.start(),
            "STOP" => self.stop(),
            "STRING" => self.string(),
            "UNSTRING" => self.unstring(),
            "WRITE" | "REWRITE" | "RELEASE" => self.write(verb),
            _ if verb.is_verb() => {
                Err(self.error(verb.at, format!("the {} statement is not supported", verb.text)))
            }
            _ => {
                let help = did_you_mean(&verb.text, cursor::verbs());
                Err(self.error_with(
                    verb.at,
                    format!("expected a statement, and found {}", verb.text),
                    help,
                ))
            }
        }
    }

    fn emitted(&mut self, op: Op) -> Parsed {
        self.emit(op);
        Ok(())
    }

    /// Emits what `body` does, to be done only if a condition holds.
    fn when<T>(&mut self, condition: Condition, body: impl FnOnce(&mut Self) -> T) -> T {
        let end = self.label();
        self.emit(Op::Unless(condition, end));
        let result = body(self);
        self.emit(Op::Label(end));
        result
    }

    fn sees_outcome(&self, phrase: &str) -> bool {
        self.sees(phrase) || (self.sees("NOT") && self.sees(&format!("NOT {phrase}")))
    }

    /// A phrase such as ON SIZE ERROR, its opposite, and the scope terminator. The phrase is for a
    /// result other than 0. Returns whether it was written, which may be after its opposite.
    fn outcomes(&mut self, phrase: &str, terminator: &str) -> bool {
        let end = self.label();
        let mut phrases = vec![
            (phrase.to_owned(), Condition::is_zero(Field::result()).not()),
            (format!("NOT {phrase}"), Condition::is_zero(Field::result())),
        ];
        while let Some(at) = phrases.iter().position(|it| self.sees(&it.0)) {
            let (phrase, condition) = phrases.remove(at);
            self.eat(&phrase);
            self.when(condition, |it| {
                it.statements();
                it.emit(Op::Jump(end));
            });
        }
        self.eat(terminator);
        self.emit(Op::Label(end));
        phrases.iter().all(|absent| absent.0 != phrase)
    }

    fn target_for(&mut self, procedure: usize) -> Target {
        self.unit.targets.push(procedure);
        Target(self.unit.targets.len() - 1)
    }

    fn sees_procedure_name(&self) -> bool {
        (self.peek().is_name() && !self.sees_header()) || self.peek().kind == Kind::Number
    }

    fn procedure_name(&mut self) -> Parsed<Target> {
        if !self.peek().is_name() && self.peek().kind != Kind::Number {
            return Err(self.expected("a paragraph's or a section's name"));
        }
        let (name, target) = (self.advance(), self.target_for(0));
        let qualifier =
            if self.eat("OF|IN") { Some(self.any_name("a section's name")?) } else { None };
        let section = self.flow.section.map(|it| it.0);
        self.flow.mentions.push(Mention {
            target,
            name: name.text.clone(),
            qualifier,
            section,
            at: name.at,
        });
        Ok(target)
    }

    /// Looks up the procedure names, and gives cells to the procedures that need them.
    fn resolve_procedures(&mut self, first: usize) {
        let mut named: FxHashMap<Arc<str>, Vec<usize>> = FxHashMap::default();
        for (index, procedure) in self.unit.procedures.iter().enumerate().skip(first) {
            named.entry(procedure.name.clone()).or_default().push(index);
        }
        let mut is_sound = true;
        for Mention { target, name, qualifier, section, at } in
            std::mem::take(&mut self.flow.mentions)
        {
            let procedures = &self.unit.procedures;
            let mut found = named.get(&name).cloned().unwrap_or_default();
            if let Some(qualifier) = &qualifier {
                found.retain(|&it| {
                    procedures[it].section.is_some_and(|it| procedures[it].name == *qualifier)
                });
            } else if found.iter().any(|&it| procedures[it].section == section) {
                found.retain(|&it| procedures[it].section == section);
            }
            if let [procedure] = found[..] {
                self.unit.targets[target.0] = procedure;
                continue;
            }
            is_sound = false;
            let names = named.keys().map(|it| &**it).filter(|it| **it != *name);
            let help = (found.is_empty() && self.report.has_room())
                .then(|| did_you_mean(&name, names))
                .flatten();
            let count = if found.is_empty() { "no" } else { "more than one" };
            self.error_with(at, format!("there is {count} paragraph or section {name}"), help);
        }
        if is_sound {
            self.allocate_cells();
        }
    }

    fn allocate_cells(&mut self) {
        let mut ends: Vec<_> = self.flow.uses.iter().map(|it| it.section).collect();
        let mut altered = Vec::new();
        for (_, op) in &self.unit.programs[self.current].ops {
            match op {
                Op::Perform { last, .. } => ends.push(self.unit.targets[last.0]),
                Op::Alter(paragraph, _) => altered.push(self.unit.targets[paragraph.0]),
                _ => {}
            }
        }
        let start = self.allocate(FRAME, 0, 4);
        for end in ends {
            if self.unit.procedures[end].exit.is_none() {
                self.unit.procedures[end].exit = Some(self.allocate(FRAME, 4, 4));
            }
        }
        self.program().exits = start..self.program().frame_size;
        for paragraph in altered {
            self.unit.procedures[paragraph].altered = Some(self.allocate(STATIC, 4, 4));
        }
    }
}
