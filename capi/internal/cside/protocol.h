/* What the C side and the Go side say to each other. ../goside repeats the structs. */
#ifndef luajitgo_protocol_h
#define luajitgo_protocol_h

#include <stddef.h>

#include "heap.h"

/*
 * What C asks of Go. An operation takes the request's Values and Args, and the
 * top Takes values of the stack. It pushes the Lua values that it gives, and
 * leaves any other answer in Result. ../goside has a function for each, which
 * says what these mean.
 */
enum op {
	OpNewState, OpCloseState, OpFlushFiles, OpUseAllocator, OpOpenLibrary, OpWarn, OpCollect, OpDrainLog,
	OpCheckStack, OpGrowStack, OpMarkToClose, OpCloseSlots,
	OpNewString, OpNewExternalString, OpNewTable, OpNewBlock, OpNewClosure, OpNewThread,
	OpTerminate, OpParseNumber, OpFormatNumber, OpToString, OpToStream, OpToCFunction,
	OpGet, OpSet, OpRawGet, OpRawSet, OpNext, OpRawLength,
	OpSetMetatable, OpGetEnvironment, OpSetEnvironment,
	OpArith, OpCompare, OpConcat, OpLength,
	OpCall, OpResume, OpCloseThread, OpStatus, OpLoad, OpDump,
	OpGetStack, OpGetInfo, OpGetLocal, OpSetLocal, OpGetUpvalue, OpSetUpvalue, OpUpvalueID, OpJoinUpvalue,
	OpArgError, OpWhere, OpTraceback, OpCallBack,
	NumOps,
};

/* How a request, or a call from Go to C, ended. A C function's count of results takes the place of Returned. */
enum outcome {
	Returned = 0,
	Raised = -1,    /* with the error in Values[0] of the request, or in Error of the shared struct */
	Unwinding = -2, /* the machine has an error or a yield under way, which must pass this C function */
	Yielded = -3,   /* with Count values, to go on in Sequel */
};

/* Values must also be on the stack, or reachable otherwise: Go may collect. At over 80 bytes, GCC would clear it slowly. */
struct request {
	uint8_t Op;
	/* Guarded says that an error must come back as Raised, since no call from Go would catch it. */
	bool Guarded;
	int8_t Outcome;
	int32_t Takes;
	struct value Values[2];
	int64_t Args[4];
	int64_t Result;
};

/* What Go calls in C. */
enum callee {
	CallFunction, /* a lua_CFunction */
	CallSequel,   /* a lua_KFunction, with a status and a context */
	CallHook,     /* a lua_Hook, with an event, a line and a frame */
	CallWarn,     /* the state's lua_WarnFunction, with a message and whether it continues */
	CallForeign,  /* any function, for the FFI, with a struct frame */
};

/* The registers of a call through the FFI; see Frame in internal/ffi. */
struct frame {
	uint64_t Words[8], Floats[8], Indirect;
	uint64_t *Stack;
	int64_t StackWords, Errno;
};

/* How many callbacks of the FFI the process can have. */
#define Callbacks 2048

struct sequel {
	uintptr_t Function;
	intptr_t Context;
};

enum { CachedFunctions = 64, GoFunctions = 256 };

/* What the threads of one state share. It lies in Go's heap, and holds no Go pointer that Go could lose. */
struct shared {
	struct context *Context;
	struct thread *Main;
	struct value Registry, Globals;
	/* In Lua 5.1 this is nil until some thread has globals of its own. */
	const struct value *Environments;
	/* The metatables of the types that have one for all their values, by tag. */
	struct table *const *Metatables;
	struct internals Heap;
	/* Every C function has the handle of this one. */
	const struct native *Caller;
	int32_t Version, RegistryIndex;

	/* Catcher is the innermost C function in progress, or NULL. The next three say how it ended. */
	struct catcher *Catcher;
	struct value Error;
	struct sequel Sequel;
	int32_t Count;

	/* lua_sethook raises InterruptHost, and sets HookChanged if the thread is running. */
	uint32_t HookChanged, InterruptHost;
	/* HasWarn says that Warn has replaced the standard warning function, if only with NULL. */
	bool HasWarn;
	uintptr_t Warn, WarnData, Panic, Allocator, AllocatorData;
	/* The C functions without upvalues that were pushed lately. Go keeps them alive. */
	struct native *Functions[CachedFunctions];
};

/* All that any version's lua_Debug can say. */
struct info {
	const char *Name, *NameWhat, *What, *Source;
	int64_t SourceLength;
	int32_t CurrentLine, LineDefined, LastLineDefined, Upvalues, Parameters, FirstTransfer, Transfers, ExtraArguments;
	bool IsVararg, IsTailCall;
	char ShortSource[60];
};

/* The options of lua_gc, whose numbers differ between versions. */
enum gc_option {
	GCStop, GCRestart, GCCollect, GCCount, GCCountBytes, GCStep, GCSetPause, GCSetStepMul,
	GCIsRunning, GCGenerational, GCIncremental, GCParam,
};

/* This is Go's, and all that the core exports. */
__attribute__((visibility("default"))) void luajitgo_serve_request(uintptr_t thread, uintptr_t request);

/* The functions that Go calls. Addresses are integers, since cgo need not look at them. */
int luajitgo_call(uintptr_t thread, int callee, uintptr_t function, intptr_t a, intptr_t b, intptr_t c);
bool luajitgo_start(void);
void luajitgo_attach(uintptr_t shared);
uintptr_t luajitgo_go_function(int index);
uintptr_t luajitgo_reallocate(uintptr_t allocator, uintptr_t data, uintptr_t block, size_t old_size, size_t new_size);

uintptr_t luajitgo_open_library(const char *path, bool global, char **failure);
uintptr_t luajitgo_find_function(uintptr_t library, const char *name, char **failure);
char **luajitgo_environment(void);

bool luajitgo_has_ffi(void);
uintptr_t luajitgo_give_callback(int number, uintptr_t shared, int slot);

/* Those that return a count or a position return -errno for a failure. */
uintptr_t luajitgo_standard_file(int descriptor);
int64_t luajitgo_adopt_file(int descriptor, const char *mode);
int64_t luajitgo_read_file(uintptr_t file, char *bytes, size_t size);
void luajitgo_unread_file(uintptr_t file, const char *bytes, size_t size);
int64_t luajitgo_write_file(uintptr_t file, const char *bytes, size_t size);
int64_t luajitgo_seek_file(uintptr_t file, int64_t offset, int whence);
int64_t luajitgo_flush_file(uintptr_t file);
int64_t luajitgo_buffer_file(uintptr_t file, int mode);
int64_t luajitgo_close_file(uintptr_t file);
uintptr_t luajitgo_file_closer(void);

#endif
