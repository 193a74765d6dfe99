* Finds programs by name, for CALL and CANCEL.
         COPY  ZCOBMACS
ZCOBPGMS MODULE
         USING ZCOBPGMS,R9
*
ROW      DSECT ,                   A table is a count and these
ROWNAME  DS    CL(NAMELEN)
ROWENTRY DS    A                   0 unless it is in this module
ROWSTATE DS    F                   a nested program's place after R10
ROWLEN   EQU   *-ROW
         USING ROW,R4
ZCOBPGMS CSECT
*
* Parameters: a name, a table, and 1 if the program may be missing.
* Returns its entry point with the AMODE bit, or 0.
ZCOBFIND ROUTINE
         LM    R5,R7,0(R1)
         BRAS  R14,LOOKUP
         IF    (NZ)
           LA    R6,SERVICES
           BRAS  R14,LOOKUP
         ENDIF
         IF    (Z)
           L     R15,ROWENTRY
           OILH  R15,X'8000'
           FINISH
         ENDIF
         BRAS  R14,EXTERNAL
         IF    (LTR,R7,R7,NZ)
           LR    R1,R5
           HOST  LEEXISTS
           IF    (LTR,R15,R15,NZ)
             FINISH RC=0
           ENDIF
         ENDIF
         LOAD  EPLOC=(R5)
         LR    R15,R0
         FINISH
*
* Parameters: a name and a table. Gives the program its first state.
* An outermost program's files are closed now, and a nested one's when
* it is next called.
ZCOBCANC ROUTINE
         LM    R5,R6,0(R1)
         BRAS  R14,LOOKUP
         IF    (Z),AND,(LT,R1,ROWSTATE,NZ)
           AR    R1,R10
           MVI   0(R1),0
           FINISH
         ENDIF
         BRAS  R14,EXTERNAL
         LHI   R6,0
         LA    R2,UNTPGMS
         DO    WHILE=(LT,R2,BLKNEXT-BLOCK(,R2),NZ)
           L     R3,BLKOWNER-BLOCK(,R2)
           USING PROGRAM,R3
           IF    (CLC,PGMNAME,EQ,0(R5))
             MVI   BLKLEN(R2),0
             LR    R6,R2
             LR    R7,R2
             A     R7,PGMSIZE
           ENDIF
           DROP  R3
         ENDDO
         IF    (LTR,R6,R6,NZ),AND,(LT,R15,UNTCLOSE,NZ)
           STM   R6,R7,UNTSCRAP
           LA    R1,UNTSCRAP
           LR    R14,R8
           BR    R15
         ENDIF
         FINISH
*
* Look for the name at R5, in any case, in the table at R6. Condition
* code 0: R4 is its row, which has an entry point.
LOOKUP   TR    0(NAMELEN,R5),UPPER
         L     R3,0(,R6)
         LA    R4,4(,R6)
         DO    FROM=(R3)
           IF    (CLC,ROWNAME,EQ,0(R5)),AND,(CHSI,ROWENTRY,NE,0)
             CR    R4,R4
             BR    R14
           ENDIF
           LA    R4,ROWLEN(,R4)
         ENDDO
         LTR   R4,R4
         BR    R14
*
* Make the name at R5 that of a load module.
EXTERNAL LR    R1,R5
         DO    FROM=(R3,8)
           IF    (CLI,0(R1),EQ,C'-')
             MVI   0(R1),C'0'
           ENDIF
           LA    R1,1(,R1)
         ENDDO
         BR    R14
*
UPPER    DC    256AL1(*-UPPER)
         ORG   UPPER+C'a'
         DC    C'ABCDEFGHI'
         ORG   UPPER+C'j'
         DC    C'JKLMNOPQR'
         ORG   UPPER+C's'
         DC    C'STUVWXYZ'
         ORG   ,
*
SERVICES DC    A((LAST-FIRST)/ROWLEN)
FIRST    DC    CL(NAMELEN)'CEEDAYS',V(CEEDAYS),A(0)
         DC    CL(NAMELEN)'CEESECS',V(CEESECS),A(0)
         DC    CL(NAMELEN)'CEEDATE',V(CEEDATE),A(0)
         DC    CL(NAMELEN)'CEEDATM',V(CEEDATM),A(0)
         DC    CL(NAMELEN)'CEEDYWK',V(CEEDYWK),A(0)
         DC    CL(NAMELEN)'CEELOCT',V(CEELOCT),A(0)
         DC    CL(NAMELEN)'CEEGMT',V(CEEGMT),A(0)
         DC    CL(NAMELEN)'CEEUTC',V(CEEUTC),A(0)
         DC    CL(NAMELEN)'CEE3ABD',V(CEE3ABD),A(0)
         DC    CL(NAMELEN)'ILBOABN0',V(ILBOABN0),A(0)
LAST     EQU   *
         END
