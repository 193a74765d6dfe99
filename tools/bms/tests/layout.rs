//! The symbolic maps, against the layouts in IBM's Application Programming Guide.

use zsys_asm::{BuiltIn, Options, assemble, cards};
use zsys_bms::{Generated, generate};
use zsys_source::Source;

fn generated() -> Generated {
    let source = Source::from_text("layout.bms", include_str!("layout.bms"));
    let generated = generate(&cards(&source), &BuiltIn(&[]), &Options::default());
    assert!(generated.diagnostics.is_empty(), "{:?}", generated.diagnostics);
    generated
}

#[test]
fn cobol_has_an_input_view_and_an_output_view_over_it() {
    let expected = "01 ONEI. 02 FILLER PIC X(12).
        02 PAYL COMP PIC S9(4). 02 PAYF PIC X. 02 FILLER REDEFINES PAYF. 03 PAYA PIC X.
        02 FILLER PIC X(2). 02 PAYI PIC 9(3)V99.
        02 DAYD OCCURS 7 TIMES. 03 DAYL COMP PIC S9(4). 03 DAYF PIC X. 03 FILLER PIC X(2).
        03 DAYI PIC X(2).
        02 WHEN. 03 MML COMP PIC S9(4). 03 MMF PIC X. 03 FILLER REDEFINES MMF. 04 MMA PIC X.
        03 FILLER PIC X(2). 03 MMI PIC X(2). 03 YYI PIC X(2).
        01 ONEO REDEFINES ONEI. 02 FILLER PIC X(12).
        02 FILLER PIC X(3). 02 PAYC PIC X. 02 PAYH PIC X. 02 PAYO PIC ZZ9.9.
        02 DFHMS1 OCCURS 7 TIMES. 03 FILLER PIC X(2). 03 DAYA PIC X. 03 DAYC PIC X. 03 DAYH PIC X.
        03 DAYO PIC X(2).
        02 DFHMS2. 03 FILLER PIC X(3). 03 MMC PIC X. 03 MMH PIC X. 03 MMO PIC X(2). 03 YYO PIC X(2).
        01 TWOO REDEFINES ONEI. 02 FILLER PIC X(12). 02 FILLER PIC X(2). 02 NOTEA PIC X.
        02 NOTEO PIC X(4).";
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words(&generated().cobol), words(expected));
}

#[test]
fn assembler_and_the_physical_map_agree_on_each_offset() {
    let generated = generated();
    let offsets = "PAYL-D,PAYH-D,PAYO-D,DAYL-D,DAYN-D,MML-D,YYI-D,L'ONEO,NOTEA-D,TWOL,SETT-D";
    let text = format!(
        "D DSECT\n{}C CSECT\n{} END\n",
        generated.assembler,
        offsets.split(',').map(|it| format!(" DC AL1({it})\n")).collect::<String>()
    );
    let assembly =
        assemble(&cards(&Source::from_text("t", text)), &BuiltIn(&[]), &Options::default());
    assert_eq!(assembly.object.sections[0].image(), [12, 16, 17, 22, 29, 71, 78, 80, 14, 19, 80]);
    let map = &generated.mapset.maps[0];
    let starts: Vec<_> = map.fields.iter().filter_map(|field| field.symbolic).collect();
    assert_eq!((map.length, &starts[..3], starts[8]), (80, &[12, 22, 29][..], 71));
    assert_eq!(map.fields[2].position, (1, 3));
}

#[test]
fn a_map_that_no_region_would_load_is_an_error() {
    let group = "A DFHMDF LENGTH=16383,GRPNAME=G\nB DFHMDF LENGTH=16383,GRPNAME=G";
    for (fields, cause) in
        [(group, "symbolic map is longer"), (" DFHMDF PICOUT='X(32768)'", "field is longer")]
    {
        let source = Source::from_text("long.bms", format!("M DFHMDI\n{fields}\n END"));
        let generated = generate(&cards(&source), &BuiltIn(&[]), &Options::default());
        assert!(generated.module("M").is_none(), "{fields}");
        assert!(generated.diagnostics[0].message.contains(cause), "{:?}", generated.diagnostics);
    }
}
