package interp

import "github.com/luajitgo/luajitgo/gcrt"

// The library functions whose meaning the interpreter or the JIT knows. A Go
// function made with one of these must behave as Lua 5.4's does wherever the
// recorder accepts a call, apart from the differences in jit/rec_lua51.go.
const (
	BuiltinNone gcrt.Builtin = iota

	BuiltinAssert
	BuiltinError
	BuiltinGetMetatable
	BuiltinIPairs
	BuiltinIPairsStep
	BuiltinNext
	BuiltinPairs
	BuiltinPCall
	BuiltinRawEqual
	BuiltinRawGet
	BuiltinRawLen
	BuiltinRawSet
	BuiltinSelect
	BuiltinSetMetatable
	BuiltinToNumber
	BuiltinToString
	BuiltinType
	BuiltinXPCall

	BuiltinResume
	BuiltinYield
	// BuiltinWrapped is a function from coroutine.wrap. Its one upvalue is the coroutine.
	BuiltinWrapped

	BuiltinAbs
	BuiltinAcos
	BuiltinAsin
	BuiltinAtan
	BuiltinAtan2
	BuiltinCeil
	BuiltinCos // math.Cos
	BuiltinDeg
	BuiltinExp // number.Exp
	BuiltinFloor
	BuiltinFmod
	BuiltinLog // number.Log, with one argument
	BuiltinLog10
	BuiltinMathType
	BuiltinMax
	BuiltinMin
	BuiltinModf
	BuiltinPow
	BuiltinRad
	BuiltinRandom // draws from Machine.Random
	BuiltinSin    // math.Sin
	BuiltinSqrt
	BuiltinTan // math.Tan
	BuiltinToInteger
	BuiltinULT

	BuiltinByte
	BuiltinChar
	BuiltinStringLen
	BuiltinSub

	// These have shortcuts; see HasShortcuts.

	BuiltinFind
	BuiltinMatch
	BuiltinGMatchStep
	BuiltinGSub
	BuiltinFormat
	BuiltinCodesStep // the strict iterator of utf8.codes
	BuiltinRep
	BuiltinLower
	BuiltinUpper

	BuiltinInsert
	BuiltinPack
	BuiltinRemove
	BuiltinUnpack

	// These belong to views of foreign memory; see view.go.

	BuiltinViewIndex
	BuiltinViewStore
	BuiltinViewLength
	BuiltinViewStep
	// BuiltinBound is a Go function that was bound by its type.
	BuiltinBound

	// These are LuaJIT's bit library.

	BuiltinToBit
	BuiltinBNot
	BuiltinBAnd
	BuiltinBOr
	BuiltinBXor
	BuiltinLShift
	BuiltinRShift
	BuiltinARShift
	BuiltinRol
	BuiltinRor
	BuiltinBSwap

	// BuiltinRandomLuaJIT is LuaJIT's math.random, which takes Machine.Random for its own generator.
	BuiltinRandomLuaJIT

	// These belong to the FFI.

	BuiltinCNew
	BuiltinCCast
	BuiltinCTypeOf
	BuiltinCIsType
	BuiltinCSizeOf
	BuiltinCString
	BuiltinCCopy
	BuiltinCFill

	// BuiltinHidden is a part of the C API, whose frames scripts cannot see.
	BuiltinHidden

	NumBuiltins
)
