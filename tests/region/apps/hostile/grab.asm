* Takes all the storage that MVS's GETMAIN gives, and keeps it until the
* operator presses a key.
GRAB     CSECT
         DO    UNTIL=(LTR,15,15,NZ)
           GETMAIN RC,LV=65536,LOC=BELOW
         ENDDO
         DO    UNTIL=(LTR,15,15,NZ)
           GETMAIN RC,LV=4096,LOC=ANY
         ENDDO
         EXEC CICS SEND TEXT FROM('HOLDING') ERASE FREEKB
         EXEC CICS RECEIVE NOHANDLE SET(4) LENGTH(LENGTH)
         EXEC CICS RETURN
DFHEISTG DSECT
LENGTH   DS    H
         END
