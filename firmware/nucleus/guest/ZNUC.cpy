* The nucleus's control blocks. In its modules R11 is the running TCB.
         YREGS
         COPY  ZSUBSYS
         COPY  ZHOST
         IHASDWA
*
PAGE     EQU   4096
LINE     EQU   X'1000000'
JOBKEY   EQU   X'80'               the key of a job step
DORMANT  EQU   X'80000001'         an ECB whose waiter is in an exit
*
PSA      DSECT
         ORG   PSAOWN
PSAWORK  DS    D
PSASTACK DS    A                   the nucleus's stack
PSAEXIT  DS    A                   an SVC 3, for R14
PSASIZE  DS    F                   bytes of storage
PSAREADY DS    A                   first ready task
PSARLAST DS    A                   last ready task
PSAOWNER DS    A                   task that has the other registers
PSAJSTCB DS    A                   the job step's task
PSABELOW DS    A                   free pages below the line
PSAABOVE DS    A                   free pages above it
PSASPARE DS    F                   free bytes below the line
PSAPOOLS DS    A                   shared pools
PSACELLS DS    A                   start of the cell area
PSACNEXT DS    A                   its unused part
PSACFREE DS    3A                  freed cells, by size
PSACDES  DS    A                   loaded modules
PSAUNITS DS    A                   first unit with status
PSAULAST DS    A                   last unit with status
PSAUECB  DS    A                   ECB to post for them
PSATIMED DS    A                   tasks with timers, soonest first
PSADEBS  DS    A                   open DCBs
PSADISK  DS    A                   the DEB whose request is on a disk
PSASLEEP DS    A                   tasks that wait for a DEB's request
PSAFLAGS DS    X
PSAINSVC EQU   X'80'               the context is an SVC's caller
         ORG   PSA+X'800'
PSASVCT  DS    256A                SVC routines
*
* Cell sizes, for GETCELL and FREECELL.
SMALL    EQU   0                   32 bytes
MEDIUM   EQU   4                   128 bytes
LARGE    EQU   8                   1024 bytes
*
TCB      DSECT ,                   a large cell
         ORG   TCBOWN
TCBCNTXT DS    0XL72               the context while not running
TCBREGS  DS    16F
TCBPSW   DS    XL8
TCBHIGH  DS    16F                 high halves
TCBARS   DS    16F
TCBFPRS  DS    16D
TCBLIMIT DS    FD                  CPU time allowed a dispatch
TCBTDUE  DS    FD                  when its timer ends
TCBTPSW  DS    XL8                 how to enter the timer's exit
TCBTNEXT DS    A                   the task whose timer ends next
TCBFPC   DS    F
TCBSELF  DS    A                   marks the cell as a TCB
TCBRB    DS    A                   newest request block, or 0
TCBSCB   DS    A                   newest ESTAE
TCBSCA   DS    A                   newest ESPIE
TCBPOOLS DS    A                   the task's pools
TCBWAITS DS    F                   events still awaited
TCBECBL  DS    A                   the ECB list that it waits on
TCBECBN  DS    F                   entries in that list
TCBECB1  DS    A                   the list of a wait on one ECB
TCBWILC  DS    H                   length of the WAIT's instruction
TCBTFLAG DS    X
TCBTRUNS EQU   X'80'               its timer is running
TCBTWAIT EQU   X'40'               it waits for that
TCBTEXIT EQU   X'20'               the timer has an exit
TCBTOWED EQU   X'10'               which is due
TCBAGAIN DS    X                   not 0: it has queued for its I/O
TCBPRTY  DS    X
TCBSTATE DS    X                   PSW byte 1 that it started with
TCBERRA  DS    X                   SDWAERRA of the last error
TCBERRC  DS    X                   SDWAERRC of the last error
         DS    0F
TCBFAIL  DS    XL(FAILLEN)         the last error
*
RB       DSECT ,                   Request block: a medium cell
RBNEXT   DS    A                   the older one
RBEXIT   DS    A                   where SVC 3 goes, with R2 the RB
RBCNTXT  DS    0XL72               the context to go back to
RBREGS   DS    16F
RBPSW    DS    XL8
RBDATA   DS    A                   for RBEXIT
RBCDE    DS    A                   the module that LINK runs, or 0
RBAREA   DS    A                   storage for an exit, or 0
RBAREALN EQU   128
RBSTATE  DS    X                   PSW byte 1 of its routine
*
SCB      DSECT ,                   One ESTAE: a small cell
SCBNEXT  DS    A                   the older one
SCBPSW   DS    XL8                 how to enter the exit
SCBPARM  DS    A
SCBRB    DS    A                   the RB that set it, or 0
SCBSDWA  DS    A                   while the exit runs
SCBFLAGS DS    X
SCBBUSY  EQU   X'80'               the exit is running
*
SCA      DSECT ,                   One ESPIE: a small cell
SCANEXT  DS    A                   the older one
SCAPSW   DS    XL8                 to enter the exit; the former mask
SCAPARM  DS    A
SCARB    DS    A                   the RB that set it, or 0
SCACODES DS    F                   2 to the power of each code
*
EXTENT   DSECT ,                   A stretch of storage: a small cell
EXTNEXT  DS    A                   the next higher one
EXTADDR  DS    A
EXTSIZE  DS    F
*
POOL     DSECT ,                   Pages of one kind: a small cell
POOLNEXT DS    A
POOLKIND DS    0F                  as R15 of SVC 120 gives it
         DS    X
POOLKEY  DS    X                   times 16
POOLSP   DS    X                   subpool
POOLLOC  DS    X                   GMANY or GMBELOW
POOLOWN  DS    A                   extents: its pages
POOLFREE DS    A                   extents: their unused parts
*
* The last byte of R15 for SVC 120.
GMFREE   EQU   X'01'               FREEMAIN
GMUNCOND EQU   X'02'               abend on failure
GMPAGE   EQU   X'04'               on a page boundary
GMVARY   EQU   X'08'               R1 is the least; or a whole subpool
GMBELOW  EQU   X'10'
GMANY    EQU   X'30'
*
CDE      DSECT ,                   A loaded module: a small cell
CDENEXT  DS    A
CDEUSE   DS    0F
CDELOADS DS    H                   LOADs less DELETEs
CDERUNS  DS    H                   request blocks that run it
CDEFETCH DS    XL(FETLEN)
*
         USING PSA,0
         USING TCB,R11
