package lua

import (
	"fmt"
	"unsafe"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/host"
)

// LTable is a Lua table. Its methods ignore metamethods.
//
// The zero value is an empty table that belongs to no state. It joins the first
// state that it is passed to.
type LTable struct {
	// Metatable is a *LTable, or else LNil. It is exchanged with the engine
	// whenever the table passes through a method of an LState.
	Metatable LValue

	ref
	// meta is Metatable as the engine last had it.
	meta *LTable
	// loose has the content while the table belongs to no state.
	loose *looseTable
}

func (tb *LTable) String() string   { return fmt.Sprintf("table: %p", tb) }
func (tb *LTable) Type() LValueType { return LTTable }

// NewTable returns an empty table.
func (ls *LState) NewTable() *LTable { return ls.CreateTable(0, 4) }

// CreateTable returns an empty table with room for acap elements and hcap other keys.
func (ls *LState) CreateTable(acap, hcap int) *LTable {
	w := ls.w
	w.collectIfDue()
	return w.newTableWrapper(w.m.NewTable(max(acap, 0), max(hcap, 0)).Value())
}

// wrapTable returns the wrapper of a table, whose Metatable may be stale.
func (w *world) wrapTable(v gcrt.Value) *LTable {
	if anchor := w.Refs.Find(v); anchor != nil {
		return tableOf(anchor)
	}
	return w.newTableWrapper(v)
}

// tableOf returns the wrapper that a table's anchor is part of.
func tableOf(anchor *host.Anchor) *LTable {
	return (*LTable)(unsafe.Add(unsafe.Pointer(anchor), -int(unsafe.Offsetof(LTable{}.ref))))
}

func (w *world) newTableWrapper(v gcrt.Value) *LTable {
	tb := &LTable{Metatable: LNil}
	w.bind(&tb.ref, tb, v)
	return tb
}

func (w *world) liftTable(v gcrt.Value) *LTable {
	var tb *LTable
	if anchor := w.Refs.Find(v); anchor != nil { // as in wrapTable, which Go does not inline
		tb = tableOf(anchor)
	} else {
		tb = w.newTableWrapper(v)
	}
	if !tb.touched || v.Table().Meta != tb.meta.addr() {
		w.touch(tb, &tb.touched)
	}
	return tb
}

func (w *world) lowerTable(tb *LTable) gcrt.Value {
	switch {
	case tb == nil:
		return gcrt.Nil
	case tb.w == nil:
		w.adopt(tb)
	case tb.w != w && tb.w.closed:
		return w.lowerTable(tb.w.export(tb.raw(), w.main))
	}
	w.mustOwn(&tb.ref, LTTable)
	w.touch(tb, &tb.touched)
	return tb.raw()
}

// lowerMetatable returns nil for a nil table.
func (w *world) lowerMetatable(meta *LTable) *gcrt.Table {
	if meta == nil {
		return nil
	}
	return w.lowerTable(meta).Table()
}

// addr returns the address of the table's object, or zero for a nil table.
func (tb *LTable) addr() gcrt.Addr {
	if tb == nil {
		return 0
	}
	return tb.raw().Addr()
}

// showMetatable makes a Metatable field and its shadow show the table at a.
func (w *world) showMetatable(field *LValue, shadow **LTable, a gcrt.Addr) {
	if *field, *shadow = LNil, nil; a != 0 {
		meta := w.wrapTable(gcrt.At[gcrt.Table](a).Value())
		*field, *shadow = meta, meta
		if !meta.touched {
			w.touch(meta, &meta.touched)
		}
	}
}

func (tb *LTable) store() {
	if meta, _ := tb.Metatable.(*LTable); meta != tb.meta {
		tb.meta = meta // first, since a table can be its own metatable
		tb.w.m.SetMetatable(tb.raw().Table(), tb.w.lowerMetatable(meta))
	}
}

func (tb *LTable) reconcile() {
	if tb.store(); tb.raw().Table().Meta != tb.meta.addr() {
		tb.w.showMetatable(&tb.Metatable, &tb.meta, tb.raw().Table().Meta)
	}
}

func (tb *LTable) settle() {
	if tb.touched = false; tb.w != nil { // It has none after a refused adoption.
		tb.store()
	}
}
