package gcrt

import "unsafe"

// Header opens every object.
type Header struct {
	Tag Tag
	GC  GCBits
}

// GCBits is the collector's state in an object. The marks live beside objects.
type GCBits uint8

const (
	// Armed says that the collector has traversed the object, so that a store
	// of a reference into it must be logged.
	Armed GCBits = 1 << iota
	// LogValues makes the barrier log the stored value and stay armed, rather
	// than log the object for another traversal. Large tables have it.
	LogValues
	// finalizable says that the object waits for its finalizer.
	finalizable
	// awaited says that the object is the unmarked key of an ephemeron.
	awaited
	// weakKeys and weakValues say that a table is in the list of those that may
	// have entries to clear.
	weakKeys
	weakValues
	// enlisted says that a table is among the waiting ephemeron tables, or an
	// upvalue among the orphans.
	enlisted
)

// Closure is a Lua function. Its upvalues' addresses follow it.
type Closure struct {
	Header
	NumUpvalues uint8
	// Rebound counts the changes of its Lua 5.1 environment, up to two.
	Rebound uint8
	Proto   Addr
}

// ClosureSize returns the size of a closure with n upvalues.
func ClosureSize(n int) int { return roundUp(ClosureUpvalues + 8*n) }

// Value returns c as a value.
func (c *Closure) Value() Value { return Value{uint64(AddrOf(c)), TagClosure} }

// Prototype returns c's prototype.
func (c *Closure) Prototype() *Proto { return (*Proto)(c.Proto.Pointer()) }

// cell returns the place that holds the address of upvalue i.
func (c *Closure) cell(i int) *Addr {
	return (*Addr)(unsafe.Add(unsafe.Pointer(c), ClosureUpvalues+8*i))
}

// Upvalue returns upvalue i.
func (c *Closure) Upvalue(i int) *Upvalue { return (*Upvalue)(c.cell(i).Pointer()) }

// NewClosure returns a closure of p. The caller gives it every upvalue, with
// [Engine.BindUpvalue], before it becomes reachable.
func (h *Heap) NewClosure(p *Proto, upvalues int) *Closure {
	c := At[Closure](h.alloc(ClosureSize(upvalues)))
	*c = Closure{Header: Header{Tag: TagClosure}, NumUpvalues: uint8(upvalues), Proto: AddrOf(p)}
	return c
}

// Upvalue is a variable that closures share. While it is open, Place points
// into a stack, Own.Bits is that stack's buffer, and the word that holds Own's
// tag links the thread's open upvalues, highest slot first.
type Upvalue struct {
	Header
	// Unstable says that the debug library has changed the variable, so that
	// its value must not be taken for a constant.
	Unstable bool
	// Settled says that its function is known never to assign it again.
	Settled bool
	Place   Addr
	Own     Value
}

// Get returns the variable's value.
func (u *Upvalue) Get() Value { return u.ref().Get() }

func (u *Upvalue) ref() *Value { return (*Value)(u.Place.Pointer()) }

// IsOpen reports whether the variable is still in a stack.
func (u *Upvalue) IsOpen() bool { return u.Place != AddrOf(&u.Own) }

func (u *Upvalue) next() *Addr { return (*Addr)(unsafe.Pointer(&u.Own.Tag)) }

// NewUpvalue returns a closed upvalue that holds v.
func (engine Engine) NewUpvalue(v Value) *Upvalue {
	h := engine.heap
	u := At[Upvalue](h.alloc(UpvalueSize))
	*u = Upvalue{Header: Header{Tag: TagUpvalue}, Place: AddrOf(&u.Own)}
	u.Own.Set(v)
	return u
}

// Builtin names a library function that the interpreter or the JIT knows.
type Builtin uint8

// Native is a Go function. Its upvalues, plain values, follow it.
type Native struct {
	Header
	Builtin     Builtin
	NumUpvalues uint8
	Handle      Handle
	// Code is zero, or the C function that the Go one calls.
	Code Addr
}

// Value returns n as a value.
func (n *Native) Value() Value { return Value{uint64(AddrOf(n)), TagNative} }

// Upvalue returns upvalue i, counting from zero.
func (n *Native) Upvalue(i int) Value { return n.upvalues()[i] }

// UpvalueID returns an address that no other upvalue has.
func (n *Native) UpvalueID(i int) Addr { return AddrOf(&n.upvalues()[i]) }

func (n *Native) upvalues() []Value {
	return unsafe.Slice(At[Value](AddrOf(n)+NativeUpvalues), n.NumUpvalues)
}

// NewNative returns a Go function whose handle holds fn.
func (engine Engine) NewNative(fn any, builtin Builtin, upvalues ...Value) *Native {
	h := engine.heap
	n := At[Native](h.alloc(NativeUpvalues + ValueSize*len(upvalues)))
	*n = Native{Header: Header{Tag: TagNative}, Builtin: builtin, NumUpvalues: uint8(len(upvalues))}
	copy(n.upvalues(), upvalues)
	n.Handle = h.newHandle(AddrOf(n), fn)
	return n
}

// NewNativeLike returns a function that calls code through the Go function of
// model. It shares model's handle, so model must outlive it.
func (h *Heap) NewNativeLike(model *Native, code Addr, upvalues []Value) *Native {
	n := At[Native](h.alloc(NativeUpvalues + ValueSize*len(upvalues)))
	*n = Native{Header: Header{Tag: TagNative}, NumUpvalues: uint8(len(upvalues)), Handle: model.Handle, Code: code}
	copy(n.upvalues(), upvalues)
	return n
}

// Proto is a state's executable form of a function. Its constants follow it,
// then its children as values, then the code, which the collector never reads.
type Proto struct {
	Header
	// Closures counts the closures made of this prototype, up to two.
	Closures uint8
	// Met says that compiled code has led to it before.
	Met    bool
	Handle Handle
	Size   int64
	Code   Addr
	// Entry is where machine code jumps to call the function.
	Entry Addr
	// Entries is the JIT's table of such addresses by instruction, or zero.
	Entries Addr
	// FixedBytes and FrameBytes are the sizes of the parameters and of all the
	// registers.
	FixedBytes, FrameBytes uint32
	NumValues              uint32
	// Heat counts calls down to the moment when the JIT hears of them.
	Heat int32
	_    uint64
}

// Value returns p as a value, for rooting.
func (p *Proto) Value() Value { return Value{uint64(AddrOf(p)), TagProto} }

// Constant returns value i of p's constants and children.
func (p *Proto) Constant(i int) Value { return p.values()[i] }

func (p *Proto) values() []Value {
	return unsafe.Slice(At[Value](AddrOf(p)+ProtoValues), p.NumValues)
}

// NewProto returns a prototype with nil values and undefined code.
func (engine Engine) NewProto(info any, values, codeBytes int) *Proto {
	h := engine.heap
	code := ProtoValues + ValueSize*values
	size := roundUp(code + codeBytes)
	a := h.alloc(size)
	p := At[Proto](a)
	*p = Proto{Header: Header{Tag: TagProto}, Size: int64(size), Code: a + Addr(code), NumValues: uint32(values)}
	clear(p.values())
	p.Handle = h.newHandle(a, info)
	return p
}
