#include "textflag.h"

// Thread-local storage is where assembly is meant to find the goroutine.
TEXT ·inRegister(SB), NOSPLIT|NOFRAME, $0-1
	MOVQ	TLS, CX
	MOVQ	0(CX)(TLS*1), AX
	CMPQ	AX, R14
	SETEQ	ret+0(FP)
	RET

TEXT ·word(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ	offset+0(FP), AX
	MOVQ	(R14)(AX*1), AX
	MOVQ	AX, ret+8(FP)
	RET

TEXT ·spin(SB), NOSPLIT|NOFRAME, $0-17
	MOVQ	offset+0(FP), AX
	MOVQ	n+8(FP), CX

read:
	CMPQ	SP, (R14)(AX*1)
	SETLS	DX
	JLS	done
	DECQ	CX
	JNE	read

done:
	MOVB	DX, ret+16(FP)
	RET
