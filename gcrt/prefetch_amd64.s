#include "textflag.h"

TEXT ·prefetch(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ	addresses_base+0(FP), SI
	MOVQ	addresses_len+8(FP), CX
	JMP	test

next:
	MOVQ	(SI), AX
	PREFETCHT0	(AX)
	PREFETCHT0	64(AX)
	ADDQ	$8, SI

test:
	SUBQ	$1, CX
	JCC	next
	RET
