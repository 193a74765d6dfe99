      * HOG WHAT: takes more of that until it is stopped.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. HOG.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  TYPED VALUE SPACES.
           05  FILLER PIC X(4).
           05  WHAT PIC X(10).
       01  LOAD-UP PIC X(32000) VALUE ALL 'X'.
       01  PLACE POINTER.
       01  REPORT-TOKEN PIC X(8).
       01  TURN PIC 9(16) VALUE 0.
       01  HIGHEST PIC X(4) VALUE X'7FFFFFFF'.
       01  LAST-BYTE REDEFINES HIGHEST POINTER.
       LINKAGE SECTION.
       01  BEYOND PIC X.
       PROCEDURE DIVISION.
           EXEC CICS RECEIVE INTO(TYPED) END-EXEC
           PERFORM MORE UNTIL WHAT = 'LOG' AND TURN = 600
           EXEC CICS SEND FROM('DONE') ERASE END-EXEC
           EXEC CICS RETURN END-EXEC.
       MORE.
           ADD 1 TO TURN
           EVALUATE WHAT
               WHEN 'STORAGE'
                   EXEC CICS GETMAIN SET(PLACE) FLENGTH(4000000)
                       END-EXEC
               WHEN 'BELOW'
                   EXEC CICS GETMAIN SET(PLACE) LENGTH(32000) END-EXEC
               WHEN 'SHARED'
                   EXEC CICS GETMAIN SET(PLACE) FLENGTH(4000000) SHARED
                       END-EXEC
               WHEN 'CONTAINER'
                   EXEC CICS PUT CONTAINER(TURN) CHANNEL('C')
                       FROM(LOAD-UP) END-EXEC
               WHEN 'LENGTH'
                   EXEC CICS PUT CONTAINER(TURN) CHANNEL('C')
                       FROM(LOAD-UP) FLENGTH(2147483647) END-EXEC
               WHEN 'WRAP'
                   SET ADDRESS OF BEYOND TO LAST-BYTE
                   EXEC CICS PUT CONTAINER(TURN) CHANNEL('C')
                       FROM(BEYOND) FLENGTH(30000000) END-EXEC
               WHEN 'TS'
                   EXEC CICS WRITEQ TS QUEUE('HOG') FROM(LOAD-UP) MAIN
                       END-EXEC
               WHEN 'TD'
                   EXEC CICS WRITEQ TD QUEUE('HOG') FROM(LOAD-UP)
                       END-EXEC
               WHEN 'EXTRA'
                   EXEC CICS WRITEQ TD QUEUE('OUT') FROM(LOAD-UP)
                       END-EXEC
               WHEN 'LOG'
                   EXEC CICS WRITEQ TD QUEUE('CSMT') FROM(LOAD-UP)
                       END-EXEC
               WHEN 'SPOOL'
                   EXEC CICS SPOOLOPEN OUTPUT TOKEN(REPORT-TOKEN)
                       USERID('*') NODE('*') END-EXEC
                   EXEC CICS SPOOLCLOSE TOKEN(REPORT-TOKEN) END-EXEC
           END-EVALUATE.
