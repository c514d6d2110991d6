#include "textflag.h"

// THREAD is the offset in a goroutine of the thread that runs it.
#define THREAD 48

// STRIDE is below the cache line of every core. CTR_EL0 has the true size, but
// not every system lets a program read it, and cores of one chip may disagree.
#define STRIDE 16

// BATCH is the most invalidations between two barriers. Apple's own flush keeps
// to it, and its cores also run Linux.
#define BATCH 20

// enter has no frame: the code that it jumps to returns straight to its caller.
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-32
	MOVD	ctx+0(FP), R26
	MOVD	base+8(FP), R25
	MOVD	code+16(FP), R16
	MOVD	last+24(FP), R0
	LDP	(R0), (R1, R2)
	MOVD	THREAD(g), R3
	MOVD	·epoch(SB), R4
	CMP	R1, R3
	CCMP	EQ, R2, R4, $0
	BNE	synchronise
	JMP	(R16)

synchronise:
	STP	(R3, R4), (R0)
	ISB	$15
	JMP	(R16)

TEXT ·syncCaches(SB), NOSPLIT|NOFRAME, $0-16
	MOVD	from+0(FP), R0
	MOVD	to+8(FP), R1
	AND	$~(STRIDE-1), R0
	MOVD	R0, R2

clean:
	DC	CVAU, R2
	ADD	$STRIDE, R2
	CMP	R1, R2
	BLO	clean
	DSB	$11	// ISH

batch:
	MOVD	$BATCH, R2

invalidate:
	WORD	$0xD50B7520	// IC IVAU, R0
	ADD	$STRIDE, R0
	SUBS	$1, R2
	CCMP	NE, R0, R1, $2	// a full batch counts as the end
	BLO	invalidate
	DSB	$11	// ISH
	CMP	R1, R0
	BLO	batch
	RET
