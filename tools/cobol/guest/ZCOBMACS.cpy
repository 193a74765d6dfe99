* What every module of the COBOL run time starts with.
         YREGS
         COPY  ZCOBOL
*
         MACRO
&NAME    MODULE
&NAME    CSECT
&NAME    AMODE 31
&NAME    RMODE ANY
         MEND
*
         MACRO
&NAME    ENTRANCE
.* Starts code that other modules may go to.
         ENTRY &NAME
&NAME    DS    0H
         MEND
*
         MACRO
&NAME    ROUTINE
.* Starts a routine that a statement calls, with its parameters at R1.
.* It may change any register but R10 to R13, and returns through R14
.* with its result in R15. R9 is its base and R8 its return address.
&NAME    ENTRANCE
         LR    R8,R14
         LARL  R9,&SYSECT
         MEND
*
         MACRO
&NAME    FINISH &RC=
&NAME    DS    0H
         AIF   ('&RC' EQ '').RETURN
         LHI   R15,&RC
.RETURN  BR    R8
         MEND
*
         MACRO
&NAME    HOST  &SERVICE
.* Calls the host with R1. Its result comes in R15.
&NAME    LHI   R0,&SERVICE
         SVC   SVCLANG
         MEND
*
         MACRO
&NAME    REFUSE &STATUS,&FIRST,&JOIN,&SECOND
.* Ends a file operation with this status if the condition holds.
         AIF   ('&JOIN' EQ '').ONE
&NAME    IF    &FIRST,&JOIN,&SECOND
         AGO   .END
.ONE     ANOP
&NAME    IF    &FIRST
.END     MVHHI FILSTAT,C'&STATUS'-65536
         FINISH RC=2
         ENDIF
         MEND
*
* What the compiler says about an outermost program.
PROGRAM  DSECT
PGMSIZE  DS    F                   bytes of static storage
PGMCICS  DS    F                   not 0: it was translated
PGMNAME  DS    CL8
*
         USING BLOCK,R10
         USING UNIT,R11
         USING FRAME,R13
