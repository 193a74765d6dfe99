//! What a load module knows about its source.

use zsys_object::{DataType, LoadModule, UsingBase};

use crate::{assemble, linked};

const SOURCE: &str = "\
FIRST    CSECT
         DC    X'01'
PAY      CSECT
         USING PAY,12
START    LR    1,2
* A comment.
         USING RECORD,5
         IF    (CLI,KIND,EQ,RETIRED)
           AP  WAGE,BONUS
         ENDIF
         DROP  5
         BR    14
BONUS    DC    2PL3'5'
RETIRED  EQU   C'R'
RECORD   DSECT
KIND     DS    C
WAGE     DS    PL5
         END
";

fn module() -> LoadModule {
    LoadModule::from_bytes(&linked(&assemble(SOURCE)).to_bytes()).unwrap()
}

#[test]
fn code_of_a_macro_belongs_to_the_line_that_calls_it() {
    let debug = module().debug;
    let line = |offset| debug.line_at(offset).map(|location| location.line);
    assert_eq!(
        [1, 8, 10, 14, 18, 23, 24].map(line),
        [None, Some(5), Some(8), Some(8), Some(9), Some(9), Some(12)]
    );
    assert_eq!(debug.line_at(18).unwrap().text().trim(), "AP  WAGE,BONUS");
    assert_eq!(
        [5, 6, 10, 13].map(|line| debug.offset_of_line("TEST", line)),
        [Some(8), Some(10), Some(24), None]
    );
    assert_eq!(debug.offset_of_line("est.asm", 5), None);
}

#[test]
fn the_labels_are_those_that_the_programmer_wrote() {
    let module = module();
    let names = Vec::from_iter(module.debug.labels.iter().map(|it| it.name.as_str()));
    assert_eq!(names, ["FIRST", "PAY", "START", "BONUS"]);
    let bonus = module.debug.label("bonus").unwrap();
    assert_eq!(
        (bonus.offset, bonus.length, bonus.count, bonus.data_type),
        (26, 3, 2, DataType::Packed)
    );
    assert_eq!(module.offset_of("pay"), Some(8));
    assert!(module.debug.equates.iter().any(|it| it.name == "RETIRED" && it.value == 0xD9));
}

#[test]
fn fields_are_found_through_the_usings_in_force() {
    let debug = module().debug;
    let usings = |offset| {
        debug.usings_at(offset).map(|using| (using.register, using.base)).collect::<Vec<_>>()
    };
    let program = (12, UsingBase::Program(8));
    assert_eq!(usings(8), [program]);
    assert_eq!(usings(18), [program, (5, UsingBase::Structure { index: 0, offset: 0 })]);
    assert_eq!(usings(24), [program]);
    let wage = &debug.structures[0].fields[1];
    assert_eq!((wage.name.as_str(), wage.offset, wage.length), ("WAGE", 1, 5));
    assert_eq!(
        debug.field("kind").map(|(record, field)| (record.length, field.data_type)),
        Some((6, DataType::Character))
    );
}
