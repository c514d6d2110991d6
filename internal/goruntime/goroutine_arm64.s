#include "textflag.h"

// The assembler knows the register only as g, so R28 is read by its encoding.
TEXT ·inRegister(SB), NOSPLIT|NOFRAME, $0-1
	WORD	$0xAA1C03E0	// MOVD R28, R0
	CMP	g, R0
	CSET	EQ, R0
	MOVB	R0, ret+0(FP)
	RET

TEXT ·word(SB), NOSPLIT|NOFRAME, $0-16
	MOVD	offset+0(FP), R0
	MOVD	(g)(R0), R0
	MOVD	R0, ret+8(FP)
	RET

TEXT ·spin(SB), NOSPLIT|NOFRAME, $0-17
	MOVD	offset+0(FP), R0
	MOVD	n+8(FP), R1
	MOVD	RSP, R2

read:
	MOVD	(g)(R0), R3
	CMP	R3, R2
	BLS	done
	SUB	$1, R1
	CBNZ	R1, read

done:
	CSET	LS, R0
	MOVB	R0, ret+16(FP)
	RET
