package frontend

// A binary chunk is a header, the main function's number of upvalues, and that
// function with the others nested in it.
//
// For Lua 5.4 the format is luac's, as a little-endian machine writes it. Lua 5.1
// and 5.5 keep their reference's header, but their bytecode is ours, so ownMark
// follows the header. The rest is laid out as for 5.4, with two changes:
//
//   - The vararg byte also holds flagNeedsArg and flagVarargTable.
//   - A string's size n is written as 2n. An odd number 2i+1 stands instead
//     for the ith string written so far, counting from 0.
//
// The LuaJIT dialect writes chunks of Lua 5.1, and so each reads the other's. One
// that has LuaJIT's bit operators or C data has luaJITRevision instead.

// headerField is a run of fixed bytes, and the complaint if they differ.
type headerField struct{ bytes, mismatch string }

const (
	ownMark = "luajitgo"
	// ownRevision follows ownMark. A change of layout or of an opcode raises it,
	// and the earlier revisions must still be read.
	ownRevision    = "\x01"
	luaJITRevision = "\x02"
	// conversionCheck is damaged by any transfer in text mode.
	conversionCheck = "\x19\x93\r\n\x1a\n"
	foreignChunk    = "chunk from another implementation"
	laterChunk      = "chunk from a later release of luajitgo"
)

var headers = [...][]headerField{
	Lua54: {
		{signature, "not a binary chunk"},
		{"\x54", "version mismatch"},
		{"\x00", "format mismatch"},
		{conversionCheck, "corrupted chunk"},
		{"\x04", "Instruction size mismatch"},
		{"\x08", "lua_Integer size mismatch"},
		{"\x08", "lua_Number size mismatch"},
		{"\x78\x56\x00\x00\x00\x00\x00\x00", "integer format mismatch"}, // 0x5678
		{"\x00\x00\x00\x00\x00\x28\x77\x40", "float format mismatch"},   // 370.5
	},
	Lua51: {
		{signature, "not a binary chunk"},
		{"\x51", "version mismatch"},
		// Format 0, little-endian, the sizes of int, size_t, an instruction and a number, not integral.
		{"\x00\x01\x04\x08\x04\x08\x00", "format mismatch"},
		{ownMark, foreignChunk},
		{ownRevision, laterChunk},
	},
	Lua55: {
		{signature, "not a binary chunk"},
		{"\x55", "version mismatch"},
		{"\x00", "format mismatch"},
		{conversionCheck, "corrupted chunk"},
		{"\x04", "int size mismatch"},
		{"\x88\xa9\xff\xff", "int format mismatch"}, // -0x5678
		{"\x04", "instruction size mismatch"},
		{"\x78\x56\x34\x12", "instruction format mismatch"},
		{"\x08", "Lua integer size mismatch"},
		{"\x88\xa9\xff\xff\xff\xff\xff\xff", "Lua integer format mismatch"},
		{"\x08", "Lua number size mismatch"},
		{"\x00\x00\x00\x00\x00\x28\x77\xc0", "Lua number format mismatch"}, // -370.5
		{ownMark, foreignChunk},
		{ownRevision, laterChunk},
	},
}

// The bits of a function's vararg byte.
const (
	flagVararg = 1 << iota
	flagNeedsArg
	flagVarargTable
)

// constantTag is the byte before a constant.
type constantTag byte

const (
	tagNil         constantTag = 0x00
	tagFalse       constantTag = 0x01
	tagTrue        constantTag = 0x11
	tagInt         constantTag = 0x03
	tagFloat       constantTag = 0x13
	tagShortString constantTag = 0x04
	tagLongString  constantTag = 0x14
	tagInt64       constantTag = 0x0a
	tagUint64      constantTag = 0x1a
	tagImaginary   constantTag = 0x2a
)

// Lines are one signed byte for each instruction, the step from the line before.
// absoluteLine marks one whose line is in a second list of (pc, line) pairs
// instead. The reference's search of that list counts on an entry after at most
// maxRelativeLines steps.
const (
	absoluteLine     = -0x80
	maxRelativeLines = 128
)
