//go:build cgo && unix

package cside

// #include "protocol.h"
import "C"

// This file gives Go the declarations of protocol.h and heap.h, which explain them.

// Op is what C asks of Go.
type Op uint8

// The values of [Op].
const (
	OpNewState          Op = C.OpNewState
	OpCloseState        Op = C.OpCloseState
	OpFlushFiles        Op = C.OpFlushFiles
	OpUseAllocator      Op = C.OpUseAllocator
	OpOpenLibrary       Op = C.OpOpenLibrary
	OpWarn              Op = C.OpWarn
	OpCollect           Op = C.OpCollect
	OpDrainLog          Op = C.OpDrainLog
	OpCheckStack        Op = C.OpCheckStack
	OpGrowStack         Op = C.OpGrowStack
	OpMarkToClose       Op = C.OpMarkToClose
	OpCloseSlots        Op = C.OpCloseSlots
	OpNewString         Op = C.OpNewString
	OpNewExternalString Op = C.OpNewExternalString
	OpNewTable          Op = C.OpNewTable
	OpNewBlock          Op = C.OpNewBlock
	OpNewClosure        Op = C.OpNewClosure
	OpNewThread         Op = C.OpNewThread
	OpTerminate         Op = C.OpTerminate
	OpParseNumber       Op = C.OpParseNumber
	OpFormatNumber      Op = C.OpFormatNumber
	OpToString          Op = C.OpToString
	OpToStream          Op = C.OpToStream
	OpToCFunction       Op = C.OpToCFunction
	OpGet               Op = C.OpGet
	OpSet               Op = C.OpSet
	OpRawGet            Op = C.OpRawGet
	OpRawSet            Op = C.OpRawSet
	OpNext              Op = C.OpNext
	OpRawLength         Op = C.OpRawLength
	OpSetMetatable      Op = C.OpSetMetatable
	OpGetEnvironment    Op = C.OpGetEnvironment
	OpSetEnvironment    Op = C.OpSetEnvironment
	OpArith             Op = C.OpArith
	OpCompare           Op = C.OpCompare
	OpConcat            Op = C.OpConcat
	OpLength            Op = C.OpLength
	OpCall              Op = C.OpCall
	OpResume            Op = C.OpResume
	OpCloseThread       Op = C.OpCloseThread
	OpStatus            Op = C.OpStatus
	OpLoad              Op = C.OpLoad
	OpDump              Op = C.OpDump
	OpGetStack          Op = C.OpGetStack
	OpGetInfo           Op = C.OpGetInfo
	OpGetLocal          Op = C.OpGetLocal
	OpSetLocal          Op = C.OpSetLocal
	OpGetUpvalue        Op = C.OpGetUpvalue
	OpSetUpvalue        Op = C.OpSetUpvalue
	OpUpvalueID         Op = C.OpUpvalueID
	OpJoinUpvalue       Op = C.OpJoinUpvalue
	OpArgError          Op = C.OpArgError
	OpWhere             Op = C.OpWhere
	OpTraceback         Op = C.OpTraceback
	OpCallBack          Op = C.OpCallBack
	NumOps              Op = C.NumOps
)

// Outcome is how a request or a call ended.
type Outcome int32

// The values of [Outcome].
const (
	Returned  Outcome = C.Returned
	Raised    Outcome = C.Raised
	Unwinding Outcome = C.Unwinding
	Yielded   Outcome = C.Yielded
)

// Callee is a kind of C function.
type Callee uint8

// The values of [Callee].
const (
	CallFunction Callee = C.CallFunction
	CallSequel   Callee = C.CallSequel
	CallHook     Callee = C.CallHook
	CallWarn     Callee = C.CallWarn
	CallForeign  Callee = C.CallForeign
)

// GCOption is an option of lua_gc.
type GCOption uint8

// The values of [GCOption].
const (
	GCStop         GCOption = C.GCStop
	GCRestart      GCOption = C.GCRestart
	GCCollect      GCOption = C.GCCollect
	GCCount        GCOption = C.GCCount
	GCCountBytes   GCOption = C.GCCountBytes
	GCStep         GCOption = C.GCStep
	GCSetPause     GCOption = C.GCSetPause
	GCSetStepMul   GCOption = C.GCSetStepMul
	GCIsRunning    GCOption = C.GCIsRunning
	GCGenerational GCOption = C.GCGenerational
	GCIncremental  GCOption = C.GCIncremental
	GCParam        GCOption = C.GCParam
)

// The sizes of the C side's tables.
const (
	CachedFunctions = C.CachedFunctions
	GoFunctions     = C.GoFunctions
	Callbacks       = C.Callbacks
)

// The heap's constants, as C has them.
const (
	TagInt            = C.TagInt
	TagLight          = C.TagLight
	TagString         = C.TagString
	TagNative         = C.TagNative
	TagThread         = C.TagThread
	NumTags           = C.NumTags
	Armed             = C.Armed
	LogValues         = C.LogValues
	LogObject         = C.LogObject
	MaxShort          = C.MaxShort
	MaxDual           = C.MaxDual
	InterruptCollect  = C.InterruptCollect
	SparingStrings    = C.SparingStrings
	BlockSize         = C.BlockSize
	MaxInlineBlock    = C.MaxInlineBlock
	GroupSlots        = C.GroupSlots
	SegmentGroups     = C.SegmentGroups
	Mixed             = C.Mixed
	MaxTagged         = C.MaxTagged
	MaxSlots          = C.MaxSlots
	MaxInlineSlots    = C.MaxInlineSlots
	MaxInlineElements = C.MaxInlineElements
	HashShift         = C.HashShift
	HashMultiplier    = C.HashMultiplier
	Sparse            = C.Sparse
	UsedAsMeta        = C.UsedAsMeta
	SharedMeta        = C.SharedMeta
	EmptyShape        = C.EmptyShape
	DictShape         = C.DictShape
	VeiledShape       = C.VeiledShape
	Watched           = C.Watched
	EventIndex        = C.EventIndex
	EventGC           = C.EventGC
	ThreadSuspended   = C.ThreadSuspended
	ThreadFailed      = C.ThreadFailed
)

// The structs, for checking their layouts.
type (
	Value     = C.struct_value
	String    = C.struct_string
	Table     = C.struct_table
	Entry     = C.struct_entry
	Dict      = C.struct_dict
	Shape     = C.struct_shape
	Lookup    = C.struct_lookup
	Strings   = C.struct_strings
	Internals = C.struct_internals
	Native    = C.struct_native
	Userdata  = C.struct_userdata
	Block     = C.struct_block
	Thread    = C.struct_thread
	Context   = C.struct_context
	Request   = C.struct_request
	Shared    = C.struct_shared
	Info      = C.struct_info
	Frame     = C.struct_frame
	CData     = C.struct_cdata
)
