* GETMAIN and FREEMAIN. A pool holds the pages of one owner, subpool,
* key and side of the line, and parts with them when its task ends.
         COPY  ZNUC
ZGETMAIN MODULE
         USING POOL,R7
*
* A pool gives back a free stretch of this many bytes.
SURPLUS  EQU   4*PAGE
* What the programs of a subsystem's task may hold, and below the line.
MOST     EQU   64*1024*1024
MOSTLOW  EQU   4*1024*1024
*
* SVC 10. R0: subpool and length. R1: negative, or the area to free.
SVCGMR   LANDING
         SRLK  R3,R0,16
         NILL  R3,X'FF00'
         OILL  R3,GMBELOW+GMUNCOND
         NILH  R0,X'00FF'
         IF    (LTR,R1,R1,NM)
           OILL  R3,GMFREE
           NILH  R1,X'00FF'
         ENDIF
         LHI   R9,X'0A'
         J     REQUEST
*
* SVC 120. R0: length. R1: the area to free. R15: key, subpool and the
* GM options, in bytes 1 to 3.
SVCGM    LANDING
         L     R3,PSAR15
         NILH  R1,X'7FFF'
         LHI   R9,X'78'
*
* R3: as R15 above. R9: the SVC's part of an abend code.
REQUEST  GOSUB NEEDCELL
         LHI   R8,0
         IF    (TM,PSAPSW+1,PSWPROB,Z),AND,(TMLL,R3,GMUNCOND,O)
           LHI   R8,1
         ENDIF
         IF    (TMLL,R3,X'8000',Z)  subpools to 127: the caller's key
           ICM   R3,B'0100',PSAPSW+1
         ELSEIF (TM,PSAPSW+1,PSWPROB,O)
           LHI   R1,X'B00'
           J     ABEND
         ENDIF
         NILH  R3,X'00F0'
         IF    (TMLL,R3,GMFREE+GMVARY,O)
           GOSUB FREEPOOL
           RESUME RC=0
         ELSEIF (TMLL,R3,GMFREE,O)
           GOSUB FREESTOR
           LHI   R1,X'A00'
           JNZ   REFUSE
           RESUME RC=0
         ENDIF
         IF    (TMLL,R3,GMANY,Z)    LOC=RES: where the caller is
           OILL  R3,GMBELOW
           IF    (TM,PSAPSW+4,X'7F',NZ)
             OILL  R3,GMANY
           ENDIF
         ENDIF
         LR    R2,R0
         LR    R4,R0
         IF    (TMLL,R3,GMVARY,O)
           LR    R4,R1
         ENDIF
         IF    (TM,PSAPSW+1,PSWPROB,O),AND,(CHSI,TCBUSER,NE,0)
           GOSUB ALLOWED
           IF    (CLR,R4,GT,R0)
             LHI   R1,X'800'
             J     REFUSE
           ELSEIF (CLR,R2,GT,R0)
             LR    R2,R0
           ENDIF
         ENDIF
         DO    INF                 ask for an eighth less each time
           LR    R0,R2
           GOSUB GETSTOR
           DOEXIT (NZ),OR,(CLR,R2,LE,R4)
           SRLK  R5,R2,3
           SR    R2,R5
           AHI   R2,-1
           IF    (CLR,R2,LT,R4)
             LR    R2,R4
           ENDIF
         ENDDO
         IF    (LTR,R1,R1,NZ)
           AHI   R2,7
           NILL  R2,X'FFF8'
           ST    R2,PSAR0
           ST    R1,PSAR1
           GOSUB WIPE
           RESUME RC=0
         ENDIF
         LHI   R1,X'800'
REFUSE   DS    0H
         IF    (TMLL,R3,GMUNCOND,Z)
           RESUME RC=4
         ENDIF
ABEND    OR    R1,R9
         SLL   R1,12
         LHI   R0,0
         GOTO  ABTERM
*
* Return in R0 how much more of kind R3 the task's programs may get.
ALLOWED  ROUTINE
         IILF  R0,MOSTLOW
         IF    (TMLL,R3,GMANY,O)
           IILF  R0,MOST
         ENDIF
         LA    R7,TCBPOOLS
         DO    WHILE=(LT,R7,POOLNEXT,NZ)
           IF    (TM,POOLSP,X'80',Z),AND,                              X
               ((TMLL,R3,GMANY,O),OR,(CLI,POOLLOC,NE,GMANY))
             LA    R2,POOLOWN
             DO    WHILE=(LT,R2,EXTNEXT-EXTENT(,R2),NZ)
               S     R0,EXTSIZE-EXTENT(,R2)
             ENDDO
           ENDIF
         ENDDO
         IF    (LTR,R0,R0,M)
           LHI   R0,0
         ENDIF
         FINISH
*
* As MVS does, clear for a program the R2 bytes at R1 if they are two
* pages or more, or one on a page boundary.
WIPE     ROUTINE
         LHI   R4,2*PAGE
         IF    (TMLL,R3,GMPAGE,O)
           LHI   R4,PAGE
         ENDIF
         IF    (TM,PSAPSW+1,PSWPROB,O),AND,(CR,R2,GE,R4)
           LR    R3,R2
           LR    R2,R1
           LHI   R5,0
           DO    UNTIL=(NO)
             MVCLE R2,R4,0
           ENDDO
         ENDIF
         FINISH
*
* Return in R1 the anchor of the pools that subpool R3 belongs to.
POOLLIST ROUTINE
         LA    R1,TCBPOOLS
         IF    (CLM,R3,B'0010',EQ,=AL1(SPSHARED))
           LA    R1,PSAPOOLS
         ENDIF
         FINISH
*
* Return in R1 the pool of kind R3, made if need be.
FINDPOOL ROUTINE
         NILL  R3,X'FF00'+GMANY
         GOSUB POOLLIST
         LR    R2,R1
         LR    R7,R1
         DO    WHILE=(LT,R7,POOLNEXT,NZ)
           IF    (C,R3,EQ,POOLKIND)
             LR    R1,R7
             FINISH
           ENDIF
         ENDDO
         LHI   R0,SMALL
         GOSUB GETCELL
         LR    R7,R1
         ST    R3,POOLKIND
         MVC   POOLNEXT,0(R2)
         ST    R7,0(,R2)
         FINISH
*
* Get R0 bytes of kind R3. R8 not 0 may use the cushion. Returns the
* address in R1, or 0 with condition code 0.
GETSTOR  ROUTINE
         IF    (LTR,R4,R0,NP),OR,(CL,R4,GT,PSASIZE)
           SR    R1,R1
           FINISH
         ENDIF
         AHI   R4,7
         NILL  R4,X'FFF8'
         GOSUB FINDPOOL
         LR    R7,R1
         IF    (TMLL,R3,GMPAGE,Z)
           LR    R0,R4
           LA    R2,POOLFREE
           GOSUB TAKE
           IF    (NZ)
             FINISH
           ENDIF
         ENDIF
         LA    R5,PAGE-1(,R4)
         NILL  R5,X'10000'-PAGE
         LR    R0,R5
         GOSUB GETPAGE
         IF    (LTR,R6,R1,Z)
           FINISH
         ENDIF
         LR    R0,R5
         LA    R2,POOLOWN
         GOSUB GIVE
         IF    (SRK,R0,R5,R4,NZ)
           LA    R1,0(R4,R6)
           LA    R2,POOLFREE
           GOSUB GIVE
         ENDIF
         LTR   R1,R6
         FINISH
*
* Free R0 bytes at R1, of the subpool and key in R3. RC 4: they were
* not in use.
FREESTOR ROUTINE
         IF    (LTR,R4,R0,NP),OR,(CL,R4,GT,PSASIZE),OR,(TMLL,R1,7,NZ)
           FINISH RC=4
         ENDIF
         AHI   R4,7
         NILL  R4,X'FFF8'
         LR    R5,R1
         GOSUB POOLLIST
         LR    R7,R1
         DO    WHILE=(LT,R7,POOLNEXT,NZ)
           IF    (CLM,R3,B'0110',EQ,POOLKEY)
             LR    R0,R4
             LR    R1,R5
             LA    R2,POOLOWN
             GOSUB HOLDER
             IF    (NZ)
               LA    R2,POOLFREE
               GOSUB GIVE
               IF    (Z)
                 GOSUB SHRINK
               ENDIF
               FINISH
             ENDIF
           ENDIF
         ENDDO
         FINISH RC=4
*
* Give back the whole pages of the free extent R1 of the pool R7, if
* they are a surplus. RC 0.
SHRINK   ROUTINE
         LM    R4,R5,EXTADDR-EXTENT(R1)
         AR    R5,R4
         AHI   R4,PAGE-1
         NILL  R4,X'10000'-PAGE
         NILL  R5,X'10000'-PAGE
         SR    R5,R4
         IF    (CHI,R5,GE,SURPLUS)
           LA    R2,POOLFREE
           LR    R0,R5
           LR    R1,R4
           GOSUB CUT
           LA    R2,POOLOWN
           LR    R0,R5
           LR    R1,R4
           GOSUB CUT
           GOSUB RELEASE
         ENDIF
         FINISH RC=0
*
* Free R5 bytes of pages at R4, which may lie across the line.
RELEASE  ROUTINE
         IILF  R6,LINE
         SR    R6,R4
         IF    (P),AND,(CR,R6,LT,R5)
           LR    R0,R6
           LR    R1,R4
           GOSUB FREEPAGE
           AR    R4,R6
           SR    R5,R6
         ENDIF
         LR    R0,R5
         LR    R1,R4
         GOSUB FREEPAGE
         FINISH
*
* Free the subpool and key in R3, on both sides of the line. Subpool 0
* holds the system's save areas, and stays.
FREEPOOL ROUTINE
         GOSUB POOLLIST
         LR    R2,R1
         DO    WHILE=(LT,R7,POOLNEXT-POOL(,R2),NZ)
           IF    (CLM,R3,B'0110',EQ,POOLKEY),AND,(CLI,POOLSP,NE,0)
             GOSUB DROPPOOL
           ELSE
             LR    R2,R7
           ENDIF
         ENDDO
         FINISH
*
* Free all that the task R11 owns.
ENDPOOLS ROUTINE
         LA    R2,TCBPOOLS
         DO    WHILE=(LT,R7,TCBPOOLS,NZ)
           GOSUB DROPPOOL
         ENDDO
         FINISH
*
* Free the pool R7, which follows R2.
DROPPOOL ROUTINE
         MVC   POOLNEXT-POOL(4,R2),POOLNEXT
         LA    R3,POOLOWN
         DO    WHILE=(LT,R3,EXTNEXT-EXTENT(,R3),NZ)
           LM    R4,R5,EXTADDR-EXTENT(R3)
           GOSUB RELEASE
         ENDDO
         LA    R2,POOLOWN
         GOSUB EMPTY
         LA    R2,POOLFREE
         GOSUB EMPTY
         LR    R1,R7
         LHI   R0,SMALL
         GOSUB FREECELL
         FINISH
         END
