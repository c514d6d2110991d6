package stdlib

import (
	"math/bits"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
)

// openBit returns LuaJIT's bit library, which works on signed 32-bit integers.
func openBit(m *interp.Machine, _ *Config) *gcrt.Table { return exportTable(m, 0, bitExports()) }

func bitExports() []export {
	return []export{
		{"tobit", bitUnary(func(x uint32) uint32 { return x }), interp.BuiltinToBit},
		{"bnot", bitUnary(func(x uint32) uint32 { return ^x }), interp.BuiltinBNot},
		{"bswap", bitUnary(bits.ReverseBytes32), interp.BuiltinBSwap},
		{"band", bitFold(func(x, y uint32) uint32 { return x & y }), interp.BuiltinBAnd},
		{"bor", bitFold(func(x, y uint32) uint32 { return x | y }), interp.BuiltinBOr},
		{"bxor", bitFold(func(x, y uint32) uint32 { return x ^ y }), interp.BuiltinBXor},
		{"lshift", bitShift(func(x uint32, n int) uint32 { return x << n }), interp.BuiltinLShift},
		{"rshift", bitShift(func(x uint32, n int) uint32 { return x >> n }), interp.BuiltinRShift},
		{"arshift", bitShift(func(x uint32, n int) uint32 { return uint32(int32(x) >> n) }), interp.BuiltinARShift},
		{"rol", bitShift(bits.RotateLeft32), interp.BuiltinRol},
		{"ror", bitShift(func(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) }), interp.BuiltinRor},
		{"tohex", bitToHex, interp.BuiltinNone},
	}
}

func checkBits(m *interp.Machine, i int) uint32 {
	v := m.CheckNumber(i)
	if v.Tag == gcrt.TagInt {
		return uint32(v.Bits)
	}
	return uint32(number.ToBit(v.Float()))
}

func returnBits(m *interp.Machine, x uint32) int { return m.Return(gcrt.Int(int64(int32(x)))) }

func bitUnary(op func(uint32) uint32) interp.Native {
	return func(m *interp.Machine) int { return returnBits(m, op(checkBits(m, 1))) }
}

func bitFold(op func(x, y uint32) uint32) interp.Native {
	return func(m *interp.Machine) int {
		x := checkBits(m, 1)
		for i := 2; i <= m.Size(); i++ {
			x = op(x, checkBits(m, i))
		}
		return returnBits(m, x)
	}
}

func bitShift(op func(x uint32, count int) uint32) interp.Native {
	return func(m *interp.Machine) int { return returnBits(m, op(checkBits(m, 1), int(checkBits(m, 2)&31))) }
}

func bitToHex(m *interp.Machine) int { return returnHex(m, uint64(checkBits(m, 1)), 8) }

// returnHex writes as many digits as argument 2 says, in upper case if that is negative.
func returnHex(m *interp.Machine, x uint64, usual int64) int {
	count, most, alphabet := usual, int64(8), "0123456789abcdef"
	if !m.Arg(2).IsNil() {
		count = int64(int32(checkBits(m, 2)))
	}
	if count < 0 {
		count, alphabet = -count, "0123456789ABCDEF"
	}
	var room [254]byte
	if m.Rules.LuaJITLibraries {
		most = int64(len(room))
	}
	digits := room[:min(count, most)]
	for i := range digits {
		digits[len(digits)-1-i] = alphabet[x>>(4*i)&15]
	}
	return m.Return(m.NewStringBytes(digits).Value())
}
