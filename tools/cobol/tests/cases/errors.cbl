       IDENTIFICATION DIVISION.
       PROGRAM-ID. ERRORS.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT LOST ASSIGN TO LOST.         *> has no FD
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  BALANCE PIC S9(5).
       01  NAME-1  PIC X(3) VALUE 'LONG'.      *> longer than the item
       01  BAD-1   PIC 9(40).                  *> 31 digits
       01  BAD-2.                              *> neither a PICTURE
       01  BAD-3   PIC X COMP-3.               *> only S, 9, V and P
       01  BAD-4   PIC X VALEU 'A'.            *> VALUE
       01  BAD-5   REDEFINES NOTHING PIC X.    *> not an earlier item
       01  G1. 05 TWIN PIC X.
       01  G2. 05 TWIN PIC X. 05 CELL PIC 9 OCCURS 3.
       01  G3. 05 LOW PIC X. 05 TOP-1 PIC 9.
       66  BOTH RENAMES LOW THRU TOP-1.
       01  FLAG PIC X                          *> a period is assumed
           88 IS-SET VALUE 'Y'.
       01  WIDE PIC S9(18) COMP.
       COPY ABSENT.                            *> no copybook ABSENT
       LINKAGE SECTION.
       01  GIVEN PIC S9(18) COMP.
       PROCEDURE DIVISION.
       FIRST-STEP.
           MOVE 1 TO BALANSE                   *> BALANCE
           MOVE 'A' TO TWIN                    *> ambiguous
           MOVE 1 TO CELL                      *> takes 1 subscript,
           MOVE 1 TO CELL (4)                  *> not from 1 to 3
           ADD NAME-1 TO BALANCE               *> NAME-1 is not numeric
           DIVIDE 4 BY BALANCE.                *> expected GIVING
           CALL 'P' USING BY CONTENT 1.5       *> of 4 bytes
           CALL 'P' USING BY VALUE WIDE        *> of 4 bytes
           ENTRY 'E' USING BY VALUE GIVEN.     *> up to 4 bytes
           INITIALIZE BOTH                     *> RENAMES
           MOVE IS-SET TO FLAG                 *> condition name
           MOVE NAME-1 (0:1) TO FLAG           *> 1 or more
           IF BALANCE > THEN                   *> expected a data name
               PERFORM FRIST-STEP              *> FIRST-STEP
           ELSE
               COMPUTE BALANCE = FUNCTION SQR (4) *> SQRT
           END-IF.
           DISPLY 'A'.                         *> DISPLAY
           END-IF.                             *> no open statement
           PERFORM 2 TIMES CONTINUE.           *> END-PERFORM
           GO TO AGAIN.                        *> more than one
           EXEC CICS RETURN TRANSID END-EXEC.  *> TRANSID
           EXEC CICS LINK PROGRAM(NAME-2) END-EXEC. *> NAME-2 is not
           MOVE 1 TO PERHAPS-IN-THE-COPYBOOK.
           IF EIBRESP = DFHRESP(NOTFOND) CONTINUE. *> NOTFND
           XML PARSE FLAG.                     *> not supported
       AGAIN. EXIT.
       AGAIN. EXIT.
