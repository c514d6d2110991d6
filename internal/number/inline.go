package number

import "unsafe"

// The JIT repeats the usual paths of Pow, Exp, Log, Sin and Cos in compiled code,
// operation for operation, from these. Change both together.
const (
	LogTableBits, LogTableStart = logTableBits, logTableStart
	ExpTableBits                = expTableBits
	Ln2Hi, Ln2Lo                = ln2Hi, ln2Lo
	MaxByProducts               = maxByProducts

	SinSteps, SinStep            = sinSteps, sinStep
	SinStepRestHi, SinStepRestLo = sinStepRestHi, sinStepRestLo

	// Rounder is the float whose sum with another has the nearest integer in its low bits.
	Rounder = 3 << (fractionBits - 1)
)

// LogTable returns rows of an inverse and the two parts of its logarithm.
func LogTable() []float64 { return unsafe.Slice(&logTable[0].inverse, 3*len(logTable)) }

// ExpTable returns rows of the two parts of a power of two.
func ExpTable() []float64 { return unsafe.Slice(&expTable[0].hi, 2*len(expTable)) }

// SinTable returns rows of the two parts of a sine.
func SinTable() []float64 { return unsafe.Slice(&sinTable[0].hi, 2*len(sinTable)) }
