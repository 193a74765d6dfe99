* The run unit: its start and end, and the storage that it owns.
         COPY  ZCOBMACS
ZCOBUNIT MODULE
         USING ZCOBUNIT,R9
*
PIECE    DSECT ,                   Precedes what the run unit gets
PCENEXT  DS    A
PCESIZE  DS    F                   0 if it is from CICS
PCELEN   EQU   *-PIECE
*
EXTERN   DSECT ,                   An EXTERNAL item
EXTNEXT  DS    A
EXTNAME  DS    CL(NAMELEN)
         DS    0D
EXTLEN   EQU   *-EXTERN
*
* Smaller pieces lie below the line, for the sake of 24-bit routines.
LARGE    EQU   X'100000'
ZCOBUNIT CSECT
*
* On entry to a program. R2: its description. R13: its caller's save
* area. Returns its static storage in R10 and the run unit in R11; R7
* is not 0 if that is new. Keeps R8, R9, R12 and R13.
ZCOBENT  ENTRANCE
         USING PROGRAM,R2
         LR    R6,R14
         LR    R15,R13
         L     R0,FRMMARK
         IF    (CLFI,R0,NE,CALLING)
           HOST  LECALLER
         ENDIF
         IF    (LTR,R15,R15,NZ)
           L     R11,FRMUNIT-FRAME(,R15)
         ELSE
           LHI   R0,UNTLEN
           L     R5,PGMCICS
           BRAS  R14,OBTAIN
           LR    R11,R1
           ST    R4,UNTSTORE
           ST    R5,UNTCICS
           ST    R13,UNTSAVE
           LHI   R7,1
         ENDIF
         LA    R10,UNTPGMS
         DO    WHILE=(LT,R10,BLKNEXT,NZ)
           C     R2,BLKOWNER
           BER   R6
         ENDDO
         L     R0,PGMSIZE
         BRAS  R14,ZCOBGET
         LR    R10,R1
         ST    R2,BLKOWNER
         MVC   BLKNEXT,UNTPGMS
         ST    R10,UNTPGMS
         BR    R6
         DROP  R2
*
* Get R0 bytes of cleared storage for the run unit, into R1. Changes R0
* to R1, R3 to R5 and R14 to R15.
ZCOBGET  ENTRANCE
         L     R5,UNTCICS
         LR    R3,R14
         BRAS  R14,OBTAIN
         MVC   PCENEXT-PIECE(4,R4),UNTSTORE
         ST    R4,UNTSTORE
         BR    R3
*
* The same, from CICS if R5 is not 0. Returns its PIECE in R4.
OBTAIN   AHI   R0,PCELEN
         IF    (LTR,R5,R5,NZ)
           SVC   PROLOGUE
           LR    R4,R1
           LA    R1,PCELEN(,R4)
           BR    R14
         ENDIF
         LR    R5,R0
         IF    (CLFI,R5,LT,LARGE)
           GETMAIN RU,LV=(R5),LOC=BELOW
         ELSE
           GETMAIN RU,LV=(R5),LOC=ANY
         ENDIF
         LR    R4,R1
         LR    R0,R1
         LR    R1,R5
         LHI   R15,0               no source, so R14 stays
         DO    UNTIL=(NO)
           MVCLE R0,R14,0
         ENDDO
         ST    R5,PCESIZE-PIECE(,R4)
         LA    R1,PCELEN(,R4)
         LHI   R5,0
         BR    R14
*
* Get a frame of R0 bytes for a RECURSIVE program, into R1.
ZCOBPUSH ENTRANCE
         LT    R1,BLKSPARE
         JZ    ZCOBGET
         MVC   BLKSPARE,FRMSPARE-FRAME(R1)
         BR    R14
*
* Keep this frame for another invocation.
ZCOBPOP  ENTRANCE
         MVC   FRMSPARE,BLKSPARE
         ST    R13,BLKSPARE
         BR    R14
*
* A program that is not RECURSIVE has been called while it is active.
ZCOBBUSY ROUTINE
         LA    R1,BUSY
         HOST  LEREPORT
         ABEND 4038,REASON=1
BUSY     DC    Y(L'BUSYTEXT)
BUSYTEXT DC    C'IGZ0064S an active program is not RECURSIVE'
*
* Parameters: a name and a length. Returns that EXTERNAL item.
ZCOBEXT  ROUTINE
         LM    R6,R7,0(R1)
         LA    R1,UNTEXTS
         USING EXTERN,R1
         DO    WHILE=(LT,R1,EXTNEXT,NZ)
           DOEXIT (CLC,EXTNAME,EQ,0(R6))
         ENDDO
         IF    (LTR,R1,R1,Z)
           AHIK  R0,R7,EXTLEN
           BRAS  R14,ZCOBGET
           MVC   EXTNAME,0(R6)
           MVC   EXTNEXT,UNTEXTS
           ST    R1,UNTEXTS
         ENDIF
         LA    R15,EXTLEN(,R1)
         FINISH
         DROP  R1
*
* Take the switches from the PARM, once.
ZCOBUPSI ROUTINE
         IF    (TS,UNTKNOWN,Z)
           LA    R1,UNTUPSI
           HOST  LEUPSI
         ENDIF
         FINISH
*
* Parameter: a return code. Ends the run unit.
ZCOBSTOP ROUTINE
         L     R0,0(,R1)
         L     R1,UNTSAVE
         ST    R0,16(,R1)
         IF    (CLHHSI,UNTHELD,NE,0)
           LA    R1,UNTHELD
           HOST  LEFLUSH
         ENDIF
         IF    (LT,R15,UNTCLOSE,NZ)
           LA    R1,EVERYONE
           BASR  R14,R15
         ENDIF
         L     R13,UNTSAVE
         L     R2,UNTSTORE
         DO    WHILE=(LTR,R1,R2,NZ)
           LM    R2,R3,PCENEXT-PIECE(R1)
           IF    (LTR,R3,R3,Z)
             SVC   EPILOGUE
           ELSE
             FREEMAIN RU,LV=(R3),A=(R1)
           ENDIF
         ENDDO
         LM    R14,R12,12(R13)
         BR    R14
*
EVERYONE DC    A(0,X'7FFFFFFF')
         END
