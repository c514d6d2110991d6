package lua

import (
	"fmt"

	"github.com/luajitgo/luajitgo/gcrt"
)

// LUserData gives scripts a Go value.
type LUserData struct {
	Value interface{}
	Env   *LTable
	// Metatable is as in [LTable].
	Metatable LValue

	ref
	meta *LTable
	// handle has this wrapper for as long as raw is alive.
	handle gcrt.Handle
	// foreign says that a library made the object, which the wrapper then roots.
	foreign bool
}

func (ud *LUserData) String() string   { return fmt.Sprintf("userdata: %p", ud) }
func (ud *LUserData) Type() LValueType { return LTUserData }

// NewUserData returns a userdata with no value and no metatable.
func (ls *LState) NewUserData() *LUserData {
	return &LUserData{Env: ls.currentEnv(), Metatable: LNil}
}

func (w *world) liftUserData(v gcrt.Value) LValue {
	var ud *LUserData
	switch data := w.m.Data(v.Userdata().Handle).(type) {
	case *channelBox:
		return data.channel
	case *LUserData:
		ud = data
	default:
		if ud, _ = w.find(v).(*LUserData); ud == nil {
			ud = &LUserData{Value: data, Env: w.main.Env, Metatable: LNil, foreign: true}
			w.bind(&ud.ref, ud, v)
		}
	}
	w.note(ud, &ud.touched)
	if meta, _ := ud.Metatable.(*LTable); meta != ud.meta || v.Userdata().Meta != meta.addr() {
		ud.reconcile()
	}
	return ud
}

func (w *world) lowerUserData(ud *LUserData) gcrt.Value {
	if ud == nil {
		return gcrt.Nil
	}
	if ud.w != nil && ud.w != w && !ud.foreign && ud.w.closed {
		ud.ref = ref{}
	}
	if ud.w != nil {
		w.mustOwn(&ud.ref, LTUserData)
	}
	if !ud.inEngine() {
		u := w.m.NewUserdata(ud, 0)
		ud.w, ud.anchor.Object, ud.handle, ud.meta = w, u.Value(), u.Handle, nil
		w.NoteGoValue()
	}
	if ud.raw().Tag == gcrt.TagUserdata {
		w.touch(ud, &ud.touched)
	}
	return ud.raw()
}

// inEngine reports whether raw is valid.
func (ud *LUserData) inEngine() bool {
	if ud.w == nil || ud.foreign {
		return ud.foreign
	}
	owner, _ := ud.w.m.Data(ud.handle).(*LUserData)
	return owner == ud && ud.w.m.Revive(ud.raw())
}

func (ud *LUserData) store() {
	if meta, _ := ud.Metatable.(*LTable); meta != ud.meta {
		ud.meta = meta
		// gopher-lua never calls __gc, and here the object can die while Go
		// still uses its wrapper.
		ud.w.m.SetUserdataMetatableOnly(ud.raw().Userdata(), ud.w.lowerMetatable(meta))
	}
}

func (ud *LUserData) reconcile() {
	if ud.store(); ud.raw().Userdata().Meta != ud.meta.addr() {
		ud.w.showMetatable(&ud.Metatable, &ud.meta, ud.raw().Userdata().Meta)
	}
}

func (ud *LUserData) settle() {
	ud.touched = false
	if meta, _ := ud.Metatable.(*LTable); meta != ud.meta && ud.inEngine() {
		ud.store()
	}
}
