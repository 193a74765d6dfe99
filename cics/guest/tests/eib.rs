//! COBOL programs must see the EIB that CICS fills in.

#[test]
fn the_compilers_copybook_is_the_layout() {
    assert_eq!(zsys_guest::cobol_eib(), include_str!("../../../tools/cobol/guest/DFHEIBLK.cpy"));
}
