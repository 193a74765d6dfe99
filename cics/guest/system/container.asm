* The commands on containers.
         COPY  DFHSYS
         DFHCHWA
DFHLCCNT MODULE
         USING DFHCHAN,R5
         USING DFHCONT,R6
*
* Return in R1 the word that addresses the container of the channel R5
* whose name is at R1. The condition is Z if that is the chain's end.
FINDCONT ROUTINE
         LA    R2,CHANCONT
         DO    WHILE=(LT,R6,0(,R2),NZ)
           DOEXIT (CLC,CONTNAME,EQ,0(R1))
           LA    R2,CONTADDR
         ENDDO
         LR    R1,R2
         LTR   R6,R6
         FINISH
*
* Find the container that the command names, which must exist. Returns
* its channel in R5, itself in R6, and the word that addresses it in R4.
         MACRO
         NAMED
         GOSUB FROMCHAN
         LR    R5,R1
         ARG   CONTAINER
         GOSUB FINDCONT
         JZ    MISSING
         LR    R4,R1
         L     R6,0(,R4)
         MEND
MISSING  RAISE CONTAINERERR,10
*
* Return in R1 the name that the option R0 gives to a container.
NEWNAME  ROUTINE
         GOSUB FINDARG
         LR    R2,R1
         GOSUB BADNAME
         IF    (NZ)
           RAISE CONTAINERERR,18
         ENDIF
         LR    R1,R2
         FINISH
*
* Put the container R6 in the channel R5: in place of the one of its
* name, or else last.
ADDCONT  ROUTINE
         LA    R1,CONTNAME
         GOSUB FINDCONT
         IF    (NZ)
           LR    R2,R1
           GOSUB DROPCONT
           LR    R1,R2
         ENDIF
         MVC   CONTADDR,0(R1)
         ST    R6,0(,R1)
         FINISH
*
* PUT CONTAINER. R3: the length. R4: the bytes that APPEND keeps.
LCL3416  LANDING
         ARG   FLENGTH
         IF    (LT,R3,0(,R1),M)
           RAISE LENGERR,1
         ELSEIF (P)                a bad page must not strand storage
           ARG   FROM
           CLI   0(R1),0
           LR    R6,R3
           DO    UNTIL=(AHI,R6,-4096,NP)
             ICY   R0,-1(R6,R1)
           ENDDO
         ENDIF
         LHI   R0,KW_CONTAINER
         GOSUB NEWNAME
         LHI   R0,KW_CHANNEL
         GOSUB TOCHAN
         LR    R5,R1
         LHI   R4,0
         ARG   APPEND
         IF    (NZ)
           ARG   CONTAINER
           GOSUB FINDCONT
           IF    (NZ)
             L     R6,0(,R1)
             L     R4,CONTLENG
             LA    R2,CONTDATA
           ENDIF
         ENDIF
         ALRK  R6,R3,R4
         AHIK  R0,R6,CONTPRFX      LA would wrap at 2 GiB
         GOSUB CHANGET
         ST    R6,CONTLENG-DFHCONT(,R1)
         LR    R6,R1
         LR    R0,R4
         LA    R1,CONTDATA
         GOSUB MOVE
         ARG   FROM
         LR    R2,R1
         LR    R0,R3
         LA    R1,CONTDATA(R4)
         GOSUB MOVE
         ARG   CONTAINER
         MVC   CONTNAME,0(R1)
         GOSUB ADDCONT
         GOTO  EIPDONE
*
* GET CONTAINER. R2 and R3: the data from BYTEOFFSET on.
LCL3414  LANDING
         NAMED
         LA    R2,CONTDATA
         L     R3,CONTLENG
         ARG   BYTEOFFSET
         IF    (P),AND,(LT,R0,0(,R1),P)
           IF    (CR,R0,GE,R3)
             RAISE LENGERR,12
           ENDIF
           AR    R2,R0
           SR    R3,R0
         ENDIF
         ARG   SET
         IF    (P)
           GOSUB DROPSET
           LHI   R15,0
           IF    (TM,LKAPSW+4,PSWAM31,Z)
             LHI   R15,STBELOW
           ENDIF
           LR    R0,R3
           LA    R1,TCACOPYS
           GOSUB NEEDAREA
           ST    R1,CONTSET
           LR    R0,R3
           GOSUB MOVE
           ANSWER SET
         ENDIF
         LR    R4,R3               R4: how much of it INTO takes
         ARG   INTO
         IF    (P)
           LR    R5,R1
           ARG   FLENGTH
           IF    (P),AND,(C,R3,GT,0(,R1))
             IF    (LT,R4,0(,R1),M)
               LHI   R4,0
             ENDIF
           ENDIF
           LR    R0,R4
           LR    R1,R5
           GOSUB PUTDATA
         ENDIF
         LR    R1,R3
         ANSWER FLENGTH
         IF    (CR,R4,LT,R3)
           RAISE LENGERR,11
         ENDIF
         GOTO  EIPDONE
*
* DELETE CONTAINER.
LCL3412  LANDING
         NAMED
         LR    R1,R4
         GOSUB DROPCONT
         GOTO  EIPDONE
*
* MOVE CONTAINER.
LCL3440  LANDING
         NAMED
         LHI   R0,KW_AS
         GOSUB NEWNAME
         LR    R2,R1
         LHI   R0,KW_TOCHANNEL
         GOSUB TOCHAN
         LR    R5,R1
         MVC   CONTNAME,0(R2)
         MVC   0(4,R4),CONTADDR
         GOSUB ADDCONT
         GOTO  EIPDONE
*
* STARTBROWSE CONTAINER. A browse holds names and no addresses, since
* containers may come and go under it.
         USING DFHCHWA,R4
LCL9626  LANDING
         ARG   CHANNEL
         IF    (Z),AND,(CHSI,LKACHN,EQ,0)
           RAISE ACTIVITYERR,2
         ENDIF
         GOSUB FROMCHAN
         LR    R5,R1
         LHI   R0,CHWALENG
         GOSUB CHANGET
         LR    R4,R1
         MVC   CHWANAME,CHANNAME
         ASI   TCTTETKN,1
         MVC   CHWATOKN,TCTTETKN
         LA    R2,TCTTECHW
         DO    WHILE=(LT,R3,0(,R2),NZ)
           LA    R2,CHWAADDR-DFHCHWA(,R3)
         ENDDO
         ST    R4,0(,R2)
         L     R1,CHWATOKN
         ANSWER BROWSETOKEN
         GOTO  EIPDONE
*
* GETNEXT CONTAINER. If the last container has been deleted, the next
* has moved up into its place; in zCICS the browse is over.
LCL9628  LANDING
         GOSUB FINDCHWA
         L     R4,0(,R1)
         LA    R1,CHWANAME
         GOSUB FINDCHAN
         JZ    END
         LR    R5,R1
         L     R6,CHANCONT
         IF    (LT,R3,CHWASEEN,NZ)
           LA    R1,CHWACONT
           GOSUB FINDCONT
           IF    (NZ)
             L     R6,0(,R1)
             L     R6,CONTADDR
           ELSE
             TM    LKAFLAGS,DS_ZCICS
             JO    END
             ASI   CHWASEEN,-1
             DO    WHILE=(AHI,R3,-1,P)
               DOEXIT (LTR,R6,R6,Z)
               L     R6,CONTADDR
             ENDDO
           ENDIF
         ENDIF
         LTR   R6,R6
         JZ    END
         ASI   CHWASEEN,1
         MVC   CHWACONT,CONTNAME
         ARG   CONTAINER
         LHI   R0,L'CONTNAME
         LA    R2,CONTNAME
         GOSUB PUTDATA
         GOTO  EIPDONE
END      RAISE END,2
*
* ENDBROWSE CONTAINER.
LCL962A  LANDING
         GOSUB FINDCHWA
         GOSUB DROPCHWA
         GOTO  EIPDONE
*
* Return in R1 the word that addresses the browse of BROWSETOKEN.
FINDCHWA ROUTINE
         ARG   BROWSETOKEN
         LA    R2,TCTTECHW
         DO    WHILE=(LT,R4,0(,R2),NZ)
           IF    (CLC,CHWATOKN,EQ,0(R1))
             LR    R1,R2
             FINISH
           ENDIF
           LA    R2,CHWAADDR
         ENDDO
         RAISE TOKENERR,3
*
* Free the browse that the word at R1 addresses.
DROPCHWA ROUTINE
         L     R4,0(,R1)
         MVC   0(4,R1),CHWAADDR
         LHI   R0,CHWALENG
         LR    R1,R4
         GOSUB CHANFREE
         FINISH
         END
