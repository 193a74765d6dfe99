* Issues the command whose parameter list follows "ANY " in its input.
* Each byte comes as two characters, whose low halves count. The first
* word has the list's length in words; one of those that starts with
* X'7E' is an offset from there. As the transaction SVC, the words are
* R15, R0, R1 and the number of an SVC, which it issues.
DFHEISTG DSECT
LENGTH   DS    H
TYPED    DS    CL1900
LIST     DS    0D
         DS    70CL1000
ANY      CSECT
         MVHHI LENGTH,L'TYPED
         EXEC CICS RECEIVE INTO(TYPED) LENGTH(LENGTH)
         LA    4,TYPED+4
         LA    5,LIST
         LHI   6,(L'TYPED-4)/2
PACK     LLC   7,0(,4)
         SLL   7,4
         STC   7,0(,5)
         MVN   0(1,5),1(4)
         LA    4,2(,4)
         LA    5,1(,5)
         BRCT  6,PACK
         LA    5,LIST
         LR    4,5
         L     6,LIST
MOVE     LA    4,4(,4)
         IF    (CLI,0(4),EQ,X'7E')
         LLH   7,2(,4)
         AR    7,5
         ST    7,0(,4)
         ENDIF
         BRCT  6,MOVE
         IF    (CLC,EIBTRNID,EQ,=C'SVC ')
         LM    15,2,4(5)
         EX    2,ISSUE
         ELSE
         LA    1,4(,5)
         SVC   250
         ENDIF
         EXEC CICS RETURN
ISSUE    SVC   0
         END
