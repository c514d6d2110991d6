package lua

import (
	"reflect"
	"slices"

	"github.com/luajitgo/luajitgo/gcrt"
)

// To the engine a channel is a userdata with one of these, and there is at most
// one for each channel.
type channelBox struct{ channel LChannel }

// maxChannelBuffer keeps a script from asking Go for more memory than there is.
const maxChannelBuffer = 1 << 24

func (w *world) lowerChannel(ch LChannel) gcrt.Value {
	if v, ok := w.channels.Get(w.m, ch); ok {
		return v
	}
	u := w.m.NewUserdata(&channelBox{ch}, 0)
	w.m.SetUserdataMetatableOnly(u, w.lowerMetatable(w.channelMetatable()))
	w.channels.Put(w.m, ch, u.Value(), u.Handle)
	w.NoteGoValue()
	return u.Value()
}

// channelMetatable does not collect.
func (w *world) channelMetatable() *LTable {
	if w.channelMeta == nil {
		meta := w.main.SetFuncs(&LTable{Metatable: LNil}, map[string]LGFunction{
			"send": channelSend, "receive": channelReceive, "close": channelClose, "__tostring": channelString,
		})
		meta.RawSetString("__index", meta)
		w.channelMeta = meta
	}
	return w.channelMeta
}

// OpenChannel opens channel.
func OpenChannel(L *LState) int {
	L.Push(L.RegisterModule(ChannelLibName, map[string]LGFunction{"make": channelMake, "select": channelSelect}))
	return 1
}

func channelMake(L *LState) int {
	size := L.OptInt(1, 0)
	if size < 0 || size > maxChannelBuffer {
		L.ArgError(1, "buffer size out of range")
	}
	L.Push(make(LChannel, size))
	return 1
}

func channelString(L *LState) int {
	L.Push(LString(L.Get(1).String()))
	return 1
}

func channelClose(L *LState) int {
	close(L.CheckChannel(1))
	return 0
}

// sendable returns v in a form that any state can take: a table is copied.
func sendable(L *LState, arg int, v LValue) reflect.Value {
	switch tb, _ := v.(*LTable); {
	case v.Type() == LTFunction, v.Type() == LTUserData, v.Type() == LTThread, tb != nil && L.metatableOf(tb) != nil:
		L.ArgError(arg, "can not send a function, userdata, thread or table that has a metatable")
	case tb != nil:
		v = L.w.export(tb.raw(), L)
	}
	return reflect.ValueOf(&v).Elem()
}

// await runs a select, and raises an error if a context ends first.
func await(L *LState, cases ...reflect.SelectCase) (chosen int, received LValue, ok bool) {
	contexts, own := slices.Collect(L.w.contexts), len(cases)
	for _, ctx := range contexts {
		cases = append(cases, reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(ctx.Done())})
	}
	chosen, v, ok := reflect.Select(cases)
	if chosen >= own {
		L.RaiseError("%s", contexts[chosen-own].Err().Error())
	}
	if !ok || v.IsNil() {
		return chosen, LNil, ok
	}
	return chosen, v.Interface().(LValue), true
}

func channelSend(L *LState) int {
	ch := L.CheckChannel(1)
	await(L, reflect.SelectCase{Dir: reflect.SelectSend, Chan: reflect.ValueOf(ch), Send: sendable(L, 2, L.CheckAny(2))})
	return 0
}

func channelReceive(L *LState) int {
	_, v, ok := await(L, reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(L.CheckChannel(1))})
	L.Push(LBool(ok))
	L.Push(v)
	return 2
}

// selectCase reads argument n of channel.select.
func selectCase(L *LState, n int) (c reflect.SelectCase) {
	spec := L.CheckTable(n)
	switch direction := spec.RawGetInt(1); direction {
	case LString("default"):
		return reflect.SelectCase{Dir: reflect.SelectDefault}
	case LString("|<-"):
		c.Dir = reflect.SelectRecv
	case LString("<-|"):
		c.Dir, c.Send = reflect.SelectSend, sendable(L, n, spec.RawGetInt(3))
	default:
		L.ArgError(n, "invalid channel direction:"+direction.String())
	}
	ch, ok := spec.RawGetInt(2).(LChannel)
	if !ok {
		L.ArgError(n, "invalid select case")
	}
	c.Chan = reflect.ValueOf(ch)
	return c
}

func channelSelect(L *LState) int {
	L.CheckTable(1) // With no case it would wait forever.
	cases := make([]reflect.SelectCase, L.GetTop(), L.GetTop()+1)
	for i := range cases {
		cases[i] = selectCase(L, i+1)
	}
	chosen, received, ok := await(L, cases...)
	spec := L.CheckTable(chosen + 1)
	if handler, has := spec.RawGetInt(spec.Len()).(*LFunction); has {
		switch cases[chosen].Dir {
		case reflect.SelectRecv:
			L.apply(handler, LBool(ok), received)
		case reflect.SelectSend:
			L.apply(handler, spec.RawGetInt(3))
		default:
			L.apply(handler)
		}
	}
	L.Push(LNumber(chosen + 1))
	L.Push(received)
	L.Push(LBool(ok))
	return 3
}
