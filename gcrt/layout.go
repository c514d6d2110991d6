package gcrt

import "unsafe"

// The offsets and sizes that machine code relies on.
const (
	ValueTag = int32(unsafe.Offsetof(Value{}.Tag))
	HeaderGC = int32(unsafe.Offsetof(Header{}.GC))

	StringLen   = int32(unsafe.Offsetof(String{}.length))
	StringHash  = int32(unsafe.Offsetof(String{}.hash))
	StringBytes = 16
	// The bytes of a prefix are those of its buffer.
	StringIsPrefix = int32(unsafe.Offsetof(String{}.isPrefix))
	StringBuffer   = int32(unsafe.Offsetof(prefix{}.buffer))

	TableKind    = int32(unsafe.Offsetof(Table{}.Kind))
	TableFlags   = int32(unsafe.Offsetof(Table{}.Flags))
	TableShape   = int32(unsafe.Offsetof(Table{}.Shape))
	TableMeta    = int32(unsafe.Offsetof(Table{}.Meta))
	TableSlots   = int32(unsafe.Offsetof(Table{}.Slots))
	TableArray   = int32(unsafe.Offsetof(Table{}.Array))
	TableLen     = int32(unsafe.Offsetof(Table{}.Len))
	TableCap     = int32(unsafe.Offsetof(Table{}.Cap))
	TableSlotCap = int32(unsafe.Offsetof(Table{}.SlotCap))
	TableCells   = int32(unsafe.Offsetof(Table{}.cells))

	DictUsed      = int32(unsafe.Offsetof(dict{}.used))
	DictCap       = int32(unsafe.Offsetof(dict{}.cap))
	DictEntries   = 16
	EntrySize     = 24
	EntryKey      = int32(unsafe.Offsetof(Entry{}.Key))
	EntryValue    = int32(unsafe.Offsetof(Entry{}.Bits))
	EntryKeyTag   = int32(unsafe.Offsetof(Entry{}.KeyTag))
	EntryValueTag = int32(unsafe.Offsetof(Entry{}.Tag))
	EntryNext     = int32(unsafe.Offsetof(Entry{}.next))

	ClosureProto    = int32(unsafe.Offsetof(Closure{}.Proto))
	ClosureCount    = int32(unsafe.Offsetof(Closure{}.NumUpvalues))
	ClosureUpvalues = 16
	UpvaluePlace    = int32(unsafe.Offsetof(Upvalue{}.Place))
	UpvalueOwn      = int32(unsafe.Offsetof(Upvalue{}.Own))
	UpvalueNext     = UpvalueOwn + ValueTag
	UpvalueSize     = 32
	NativeBuiltin   = int32(unsafe.Offsetof(Native{}.Builtin))
	NativeUpvalues  = 16
	UserdataMeta    = int32(unsafe.Offsetof(Userdata{}.Meta))

	ProtoEntry      = int32(unsafe.Offsetof(Proto{}.Entry))
	ProtoCode       = int32(unsafe.Offsetof(Proto{}.Code))
	ProtoFixedBytes = int32(unsafe.Offsetof(Proto{}.FixedBytes))
	ProtoFrameBytes = int32(unsafe.Offsetof(Proto{}.FrameBytes))
	ProtoValues     = 64

	ThreadStatusAt   = int32(unsafe.Offsetof(Thread{}.Status))
	ThreadHookMask   = int32(unsafe.Offsetof(Thread{}.HookMask))
	ThreadPinned     = int32(unsafe.Offsetof(Thread{}.Pinned))
	ThreadStack      = int32(unsafe.Offsetof(Thread{}.Stack))
	ThreadLimit      = int32(unsafe.Offsetof(Thread{}.Limit))
	ThreadBase       = int32(unsafe.Offsetof(Thread{}.Base))
	ThreadTop        = int32(unsafe.Offsetof(Thread{}.Top))
	ThreadPC         = int32(unsafe.Offsetof(Thread{}.PC))
	ThreadOpen       = int32(unsafe.Offsetof(Thread{}.Open))
	ThreadParent     = int32(unsafe.Offsetof(Thread{}.Parent))
	ThreadNumPending = int32(unsafe.Offsetof(Thread{}.NumPending))
	ThreadDepth      = int32(unsafe.Offsetof(Thread{}.Depth))
	// StackBuffer is the offset of a stack's buffer from its first slot.
	StackBuffer = -stackPrefix

	ContextScratch   = int32(unsafe.Offsetof(Context{}.Scratch))
	ContextContinue  = int32(unsafe.Offsetof(Context{}.Continue))
	ContextRequest   = int32(unsafe.Offsetof(Context{}.Request))
	ContextCursor    = int32(unsafe.Offsetof(Context{}.cursor))
	ContextEnd       = int32(unsafe.Offsetof(Context{}.end))
	ContextLog       = int32(unsafe.Offsetof(Context{}.log))
	ContextLogEnd    = int32(unsafe.Offsetof(Context{}.logEnd))
	ContextInterrupt = int32(unsafe.Offsetof(Context{}.interrupt))
	ContextBase      = int32(unsafe.Offsetof(Context{}.Base))
	ContextTop       = int32(unsafe.Offsetof(Context{}.Top))
	ContextPC        = int32(unsafe.Offsetof(Context{}.PC))
	ContextLimit     = int32(unsafe.Offsetof(Context{}.Limit))
	ContextThread    = int32(unsafe.Offsetof(Context{}.Running))
	ContextFuel      = int32(unsafe.Offsetof(Context{}.Fuel))
	ContextSunk      = int32(unsafe.Offsetof(Context{}.Sunk))
	ContextArgs      = int32(unsafe.Offsetof(Context{}.Args))
	ContextRegisters = int32(unsafe.Offsetof(Context{}.Registers))
	ContextSpills    = int32(unsafe.Offsetof(Context{}.Spills))

	LookupSize  = 16
	LookupKey   = int32(unsafe.Offsetof(lookup{}.key))
	LookupShape = int32(unsafe.Offsetof(lookup{}.shape))
	LookupSlot  = int32(unsafe.Offsetof(lookup{}.slot))

	threadSize = (int(unsafe.Sizeof(Thread{})) + granule - 1) &^ (granule - 1)
)

// The literal sizes above must match the structs; a mismatch does not compile.
var (
	_ [ValueSize]byte       = [unsafe.Sizeof(Value{})]byte{}
	_ [StringBytes]byte     = [unsafe.Sizeof(String{})]byte{}
	_ [DictEntries]byte     = [unsafe.Sizeof(dict{})]byte{}
	_ [EntrySize]byte       = [unsafe.Sizeof(Entry{})]byte{}
	_ [ClosureUpvalues]byte = [unsafe.Sizeof(Closure{})]byte{}
	_ [UpvalueSize]byte     = [unsafe.Sizeof(Upvalue{})]byte{}
	_ [NativeUpvalues]byte  = [unsafe.Sizeof(Native{})]byte{}
	_ [ProtoValues]byte     = [unsafe.Sizeof(Proto{})]byte{}
	_ [LookupSize]byte      = [unsafe.Sizeof(lookup{})]byte{}
)
