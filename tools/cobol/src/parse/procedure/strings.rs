//! INSPECT, STRING and UNSTRING.

use zsys_language::{Format, Operator, Phrase, Piece, Search, Step, Target, Usage};

use crate::ir::{Expr, Field, Op};
use crate::parse::Parser;
use crate::report::Parsed;
use crate::request::Builder;

const OVERFLOW: &str = "ON? OVERFLOW";

/// An operand without its sign, and the position of a digit that has the sign in its zone.
fn unsigned(operand: Expr) -> (Expr, Option<u8>) {
    match operand.field().and_then(|it| Some((it, it.numeric()?))) {
        Some((
            field,
            &Format { usage: Usage::Zoned { leading, separate }, digits, signed: true, .. },
        )) => match separate {
            true => (field.part(leading.into(), digits.into(), Field::TEXT).into(), None),
            false => (operand.clone(), Some(if leading { 0 } else { digits - 1 })),
        },
        _ => (operand, None),
    }
}

impl Parser<'_> {
    /// Pushes an operand of INSPECT.
    fn inspected(request: &mut Builder, operand: Expr) {
        match unsigned(operand) {
            (operand, Some(_)) => request.value(&operand).step(Step::Digits),
            (operand, None) => request.text(&operand),
        };
    }

    pub(super) fn inspect(&mut self) -> Parsed {
        let (at, subject) = (self.at(), self.operand()?);
        let tallies = self.eat("TALLYING");
        if tallies {
            self.tally(subject.clone())?;
        }
        if tallies && !self.sees("REPLACING") {
            return Ok(());
        }
        let (Expr::Field(field), sign) = unsigned(subject) else {
            return Err(self.error(at, "only a data item can be changed"));
        };
        let (mut request, mut phrases) = (self.request(), Vec::new());
        request.step(Step::Mark);
        if self.eat("CONVERTING") {
            phrases.push(self.phrase(&mut request, Search::Converting, Some("TO"))?);
        } else {
            self.expect("REPLACING")?;
            let mut search = None;
            while let Some(next) = self.search_word().or(search.filter(|_| self.sees_operand())) {
                phrases.push(self.phrase(&mut request, next, Some("BY"))?);
                search = Some(next);
            }
        }
        if phrases.is_empty() {
            return Err(self.expected("CHARACTERS, ALL, LEADING or FIRST"));
        }
        let subject = request.slot(&field);
        request.step(Step::Replace { subject, sign, phrases });
        self.emitted(Op::Run(request))
    }

    fn search_word(&mut self) -> Option<Search> {
        let words = [
            ("CHARACTERS", Search::Characters),
            ("ALL", Search::All),
            ("LEADING", Search::Leading),
            ("FIRST", Search::First),
        ];
        words.into_iter().find(|(word, _)| self.eat(word)).map(|it| it.1)
    }

    fn tally(&mut self, subject: Expr) -> Parsed {
        let (mut request, mut phrases, mut counters) = (self.request(), Vec::new(), Vec::new());
        Self::inspected(request.step(Step::Mark), subject);
        let mut current = None;
        while current.is_none() || self.sees_operand() || self.sees("CHARACTERS|LEADING") {
            let start = self.next;
            let is_counter = current.is_none()
                || (!self.sees("CHARACTERS|LEADING|ALL")
                    && self.operand().map(|_| self.sees("FOR"))?);
            self.next = start;
            let (counter, mut search) = match current.take().filter(|_| !is_counter) {
                Some((counter, search)) => (counter, Some(search)),
                None => (self.counter().and_then(|it| self.expect("FOR").map(|()| it))?, None),
            };
            search = self.search_word().or(search);
            let search = search.ok_or_else(|| self.expected("CHARACTERS, ALL or LEADING"))?;
            phrases.push(self.phrase(&mut request, search, None)?);
            counters.push(counter.clone());
            current = Some((counter, search));
        }
        request.step(Step::Tally(phrases));
        counters.iter().for_each(|counter| Self::add_to(&mut request, counter));
        self.emitted(Op::Run(request))
    }

    fn add_to(request: &mut Builder, counter: &Field) {
        request
            .value(&counter.clone().into())
            .step(Step::Operate(Operator::Add))
            .store(counter, false);
    }

    fn phrase(
        &mut self,
        request: &mut Builder,
        search: Search,
        replacing: Option<&str>,
    ) -> Parsed<Phrase> {
        if search != Search::Characters {
            Self::inspected(request, self.operand()?);
        }
        if let Some(word) = replacing {
            self.expect(word)?;
            Self::inspected(request, self.operand()?);
        }
        let mut bounds = [None, None];
        while self.sees("BEFORE|AFTER") {
            let is_before = self.advance().is("BEFORE");
            self.eat("INITIAL");
            bounds[usize::from(is_before)] = Some(self.operand()?);
        }
        let phrase = Phrase { search, after: bounds[0].is_some(), before: bounds[1].is_some() };
        bounds.into_iter().flatten().for_each(|bound| Self::inspected(request, bound));
        Ok(phrase)
    }

    /// Pushes the value of the POINTER phrase.
    fn pointer(&mut self, request: &mut Builder) -> Parsed<Option<Field>> {
        let pointer = if self.eat("WITH? POINTER") { Some(self.counter()?) } else { None };
        request.value(&pointer.clone().map_or(Expr::integer(1), Expr::from));
        Ok(pointer)
    }

    pub(super) fn string(&mut self) -> Parsed {
        let mut senders = Vec::new();
        while senders.is_empty() || !self.eat("INTO") {
            let group = self.list(Self::operand)?;
            let is_delimited =
                !self.sees("INTO") && self.expect("DELIMITED BY?").map(|()| !self.eat("SIZE"))?;
            let delimiter = if is_delimited { Some(self.operand()?) } else { None };
            senders.extend(group.into_iter().map(|it| (it, delimiter.clone())));
        }
        let (mut request, into) = (self.request(), self.receiver()?.field);
        let pointer = self.pointer(request.step(Step::Mark))?;
        for operand in
            senders.iter().flat_map(|(sender, delimiter)| [sender].into_iter().chain(delimiter))
        {
            request.text(operand);
        }
        let into = request.slot(&into);
        request.step(Step::String {
            into,
            delimited: senders.iter().map(|it| it.1.is_some()).collect(),
        });
        pointer.inspect(|pointer| _ = request.store(pointer, false));
        self.emit(Op::Run(request));
        self.outcomes(OVERFLOW, "END-STRING");
        Ok(())
    }

    pub(super) fn unstring(&mut self) -> Parsed {
        let (mut request, source) = (self.request(), self.operand()?);
        let (mut all, mut delimiters) = (Vec::new(), Vec::new());
        while self.eat(if all.is_empty() { "DELIMITED BY?" } else { "OR" }) {
            all.push(self.eat("ALL"));
            delimiters.push(self.operand()?);
        }
        self.expect("INTO")?;
        let pieces = self.list(|it| {
            let into = request.target(&it.receiver()?.field);
            let mut phrase = |words| -> Parsed<Option<Target>> {
                Ok(if it.eat(words) { Some(request.target(&it.receiver()?.field)) } else { None })
            };
            Ok(Piece { into, delimiter: phrase("DELIMITER IN?")?, count: phrase("COUNT IN?")? })
        })?;
        let pointer = self.pointer(request.step(Step::Mark).text(&source))?;
        delimiters.iter().for_each(|delimiter| _ = request.text(delimiter));
        request.step(Step::Unstring { all, pieces });
        match pointer {
            Some(pointer) => request.store(&pointer, false),
            None => request.step(Step::Drop),
        };
        if self.eat("TALLYING IN?") {
            Self::add_to(&mut request, &self.counter()?);
        }
        self.emit(Op::Run(request));
        self.outcomes(OVERFLOW, "END-UNSTRING");
        Ok(())
    }
}
