package interp

import (
	"math"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/gcrt"
)

// Function is the Go side of a state's executable form of a prototype.
type Function struct {
	Source *frontend.Proto
	Exec   *gcrt.Proto
	// Parent is the enclosing function. Its Exec may have been collected.
	Parent *Function
	// Upvalues is Source.Upvalues, and in Lua 5.1 the hidden environment.
	Upvalues []frontend.UpvalueDesc
	// Interpreted says that a script has forbidden compiling it.
	Interpreted bool
	// Compiled belongs to the JIT.
	Compiled any

	live        []Registers
	shortSource string
	// longStrings holds the long strings among Exec's constants.
	longStrings map[string]gcrt.Addr
}

// FunctionOf returns the Go side of p.
func (m *Machine) FunctionOf(p *gcrt.Proto) *Function { return m.Data(p.Handle).(*Function) }

// ShortSource returns the name of f's chunk as messages show it.
func (f *Function) ShortSource() string {
	if f.shortSource == "" {
		f.shortSource = f.Source.Dialect.ShortSource(f.Source.ChunkName())
	}
	return f.shortSource
}

// Index returns the number of the instruction at pc.
func (f *Function) Index(pc gcrt.Addr) int { return int(pc-f.Exec.Code) / InstSize }

// PC returns the address of instruction i.
func (f *Function) PC(i int) gcrt.Addr { return f.Exec.Code + gcrt.Addr(i*InstSize) }

// Load returns a closure of a main chunk, with env as its globals.
func (m *Machine) Load(p *frontend.Proto, env gcrt.Value) *gcrt.Closure {
	return m.Reload(m.instantiate(p, nil), env)
}

// Reload is Load for a chunk that has its executable form. Its first upvalue,
// or in Lua 5.1 its hidden one, is env; the others are nil.
func (m *Machine) Reload(exec *gcrt.Proto, env gcrt.Value) *gcrt.Closure {
	f := m.FunctionOf(exec)
	m.countClosure(exec)
	c := m.NewClosure(exec, len(f.Upvalues))
	for i := range f.Upvalues {
		v := gcrt.Nil
		if f.IsEnvironment(i) || i == 0 && !m.Rules.Environments {
			v = env
		}
		m.engine().BindUpvalue(c, i, m.engine().NewUpvalue(v))
	}
	return c
}

// child returns the prototype that an OpClosure of p instantiates.
func (m *Machine) child(p *gcrt.Proto, in *Inst) *gcrt.Proto {
	v := p.Constant(int(in.X))
	if v.IsNil() {
		f := m.FunctionOf(p)
		v = m.instantiate(f.Source.Protos[int(in.X)-len(f.Source.Constants)], f).Value()
		m.engine().SetConstant(p, int(in.X), v)
	}
	return gcrt.At[gcrt.Proto](v.Addr())
}

// countClosure notes that a closure of p is being made.
func (m *Machine) countClosure(p *gcrt.Proto) {
	if p.Closures < 2 {
		if p.Closures++; p.Closures == 2 {
			m.Changed(gcrt.AddrOf(p))
		}
	}
}

func (m *Machine) stepClosure(in *Inst) {
	parent := slot(m.Base - slotSize).Closure()
	p := m.child(parent.Prototype(), in)
	m.countClosure(p)
	m.loaded(m.makeClosure(p, parent, m.Base).Value())
}

// makeClosure returns a closure of p inside the frame at base, whose function
// is parent.
func (m *Machine) makeClosure(p *gcrt.Proto, parent *gcrt.Closure, base gcrt.Addr) *gcrt.Closure {
	upvalues := m.FunctionOf(p).Upvalues
	c := m.NewClosure(p, len(upvalues))
	for i := range upvalues {
		if u := &upvalues[i]; u.InStack {
			m.engine().BindUpvalue(c, i, m.engine().OpenUpvalue(m.Thread(), base+gcrt.Addr(u.Index)*slotSize))
		} else {
			m.engine().BindUpvalue(c, i, parent.Upvalue(int(u.Index)))
		}
	}
	return c
}

func (m *Machine) instantiate(p *frontend.Proto, parent *Function) *gcrt.Proto {
	f := &Function{Source: p, Parent: parent, Upvalues: withEnvironment(p, parent)}
	exec := m.engine().NewProto(f, len(p.Constants)+len(p.Protos), len(p.Code)*InstSize)
	f.Exec = exec
	exec.FixedBytes, exec.FrameBytes = uint32(p.NumParams)*slotSize, uint32(p.MaxStack)*slotSize
	exec.Heat = m.callHeat
	t := translator{source: p, exec: exec, loopHeat: m.loopHeat}
	for i := range p.Constants {
		if k := &p.Constants[i]; len(k.Str) > gcrt.MaxShort {
			m.engine().SetConstant(exec, i, m.longConstant(f, k.Str))
		} else {
			m.engine().SetConstant(exec, i, m.constant(k))
		}
	}
	for i := range p.Code {
		t.translate(InstAt(f.PC(i)), i)
	}
	f.chooseHandlers()
	return exec
}

// longConstant returns a long string for f, whose parent has its Exec. Nothing
// interns such strings, so f shares those that it or its parent has already.
func (m *Machine) longConstant(f *Function, text string) gcrt.Value {
	s := f.longStrings[text]
	if s == 0 && f.Parent != nil {
		s = f.Parent.longStrings[text]
	}
	if s == 0 {
		s = gcrt.AddrOf(m.NewString(text))
	}
	if f.longStrings == nil {
		f.longStrings = map[string]gcrt.Addr{}
	}
	f.longStrings[text] = s
	return gcrt.At[gcrt.String](s).Value()
}

func (m *Machine) constant(k *frontend.Constant) gcrt.Value {
	switch k.Kind {
	case frontend.ConstFalse, frontend.ConstTrue:
		return gcrt.Bool(k.Kind == frontend.ConstTrue)
	case frontend.ConstInt:
		return gcrt.Int(k.Int)
	case frontend.ConstFloat:
		return gcrt.Float(k.Float)
	case frontend.ConstString:
		return m.NewString(k.Str).Value()
	case frontend.ConstInt64, frontend.ConstUint64, frontend.ConstImaginary:
		if m.NewLiteral == nil {
			m.RuntimeError("this state has no 64-bit or imaginary numbers")
		}
		return m.NewLiteral(m, k)
	}
	return gcrt.Nil
}

// eachInst calls visit with every instruction of the state.
func (m *Machine) eachInst(visit func(*Function, *Inst)) {
	m.EachHandle(func(owner gcrt.Value, data any) {
		if f, ok := data.(*Function); ok && owner.Tag == gcrt.TagProto {
			for i := range f.Source.Code {
				visit(f, InstAt(f.PC(i)))
			}
		}
	})
}

// FlushCaches implements [gcrt.Owner].
func (o *owner) FlushCaches() {
	(*Machine)(o).eachInst(func(_ *Function, in *Inst) {
		if in.Base.has(cachesShape) {
			in.X = int32(gcrt.NoShape)
		}
	})
}

// Cold is the heat of a site that the JIT need not hear of.
const Cold = math.MaxInt32

// setHeat sets how many iterations make a loop hot, and how many calls a
// function, also in the code that is loaded already.
func (m *Machine) setHeat(loop, call int32) {
	m.loopHeat, m.callHeat = loop, call
	m.eachInst(func(f *Function, in *Inst) {
		f.Exec.Heat = call
		if in.Base.has(jumpsBack) {
			in.Y = loop
		}
	})
}
