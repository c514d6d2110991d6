package host

import (
	"runtime"
	"weak"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/ffi"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/jit"
	"github.com/luajitgo/luajitgo/stdlib"
)

// A State is one Lua universe, as an API holds it. It must not be copied.
type State struct {
	M   *interp.Machine
	JIT *jit.JIT
	// Library configures the standard libraries, and has their open files.
	Library stdlib.Config
	Refs    Refs
	// Depth counts the calls from Go in progress.
	Depth int
	// Resumer is a function that does what coroutine.resume does, whatever has
	// become of that.
	Resumer gcrt.Value

	client   Client
	pressure pressure
	loaded   Cache[*frontend.Proto]
	// machine lets a context interrupt the machine without keeping it alive.
	machine weak.Pointer[interp.Machine]
	cleanup runtime.Cleanup
}

// A Client has the decisions that a [State] leaves to the API above it. Any of
// them may be nil.
type Client struct {
	// MarkRoots marks the values that the API holds outside of Refs.
	MarkRoots func()
	// ErrorOfPanic returns the Lua error for the panic of a Go function. The
	// memory cap is lifted meanwhile, since nothing could catch a refusal.
	ErrorOfPanic func(cause any) gcrt.Value
}

// Options says how to assemble a [State].
type Options struct {
	Dialect frontend.Dialect
	JIT     jit.Options
	Client  Client
	// Prepare, if set, runs before there is a compiler or a generational
	// collector. It sets the machine's hooks and opens libraries.
	Prepare func()
}

// Open assembles s, which is zero apart from its Library. It fails, and holds
// nothing, if the system has no memory.
func (s *State) Open(opts Options) bool {
	if !Attempt(func() { s.assemble(&opts) }) {
		if s.M != nil {
			s.M.Close()
		}
		return false
	}
	s.cleanup = runtime.AddCleanup(s.M, (*gcrt.Holdings).Release, s.M.Holdings)
	return true
}

func (s *State) assemble(opts *Options) {
	m := interp.New(opts.Dialect)
	s.M, s.client = m, opts.Client
	s.pressure = newPressure()
	m.Roots, m.NewLiteral = s.markRoots, ffi.NewLiteral
	if s.client.ErrorOfPanic != nil {
		m.OnPanic = s.errorOfPanic
	}
	s.Resumer = m.NewFunction(resume, interp.BuiltinNone)
	if opts.Prepare != nil {
		opts.Prepare()
	}
	m.SetGenerational(true)
	s.JIT = jit.Attach(m, opts.JIT)
}

// Close frees the heap and the compiled code at once, and runs nothing. It
// leaves the library's files to the caller, who can report their errors.
func (s *State) Close() {
	s.cleanup.Stop()
	s.M.Close()
	s.Refs, s.loaded = Refs{}, Cache[*frontend.Proto]{}
}

func (s *State) markRoots() {
	s.M.Mark(s.Resumer)
	s.Refs.mark(s.M)
	if s.client.MarkRoots != nil {
		s.client.MarkRoots()
	}
}

// Instantiate makes a closure of the state's one executable form of p, which is
// what traces belong to.
func (s *State) Instantiate(p *frontend.Proto, env gcrt.Value) *gcrt.Closure {
	if known, ok := s.loaded.Get(s.M, p); ok {
		return s.M.Reload(gcrt.At[gcrt.Proto](known.Addr()), env)
	}
	c := s.M.Load(p, env)
	s.loaded.Put(s.M, p, c.Prototype().Value(), c.Prototype().Handle)
	return c
}

// Collect runs a full collection and the finalizers that it finds due, and lets
// go of all that is known to be dropped. Only a Go function may call it.
func (s *State) Collect() {
	s.Refs.sweep()
	s.M.Collect()
	s.loaded.Prune(s.M)
}

// A Link lets the project's own packages reach the [State] behind an API's
// exported type, which gains no exported name by embedding it under an alias.
type Link struct{ state *State }

// Linked is a type that embeds a [Link], such as the root package's State.
type Linked interface{ hostState() *State }

// LinkTo returns a link to s.
func LinkTo(s *State) Link { return Link{s} }

func (l Link) hostState() *State { return l.state }

// Of returns the state that x is linked to.
func Of(x Linked) *State { return x.hostState() }
