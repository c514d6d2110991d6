package lua

import "github.com/luajitgo/luajitgo/gcrt"

// These follow metamethods in Go, so that the common case enters no protected
// call, and a table that belongs to no state stays so.

// MaxTableGetLoop bounds the chain of __index or __newindex values that the
// methods of [LState] follow.
var MaxTableGetLoop = 100

// metatableOf ignores __metatable, and returns nil if there is no metatable.
func (ls *LState) metatableOf(obj LValue) *LTable {
	var field LValue
	switch obj := obj.(type) {
	case *LTable:
		if obj.w != nil {
			obj.reconcile()
		}
		field = obj.Metatable
	case *LUserData:
		if obj.inEngine() && obj.raw().Tag == gcrt.TagUserdata {
			obj.reconcile()
		}
		field = obj.Metatable
	case LChannel:
		return ls.w.channelMetatable()
	default:
		if a := ls.w.m.MetatableOf(typeSample(obj)); a != 0 {
			return ls.w.liftTable(gcrt.At[gcrt.Table](a).Value())
		}
	}
	meta, _ := field.(*LTable)
	return meta
}

// typeSample returns a value that is good only for its type, which is that of
// v. All the values of such a type share one metatable.
func typeSample(v LValue) gcrt.Value {
	switch v.(type) {
	case LBool:
		return gcrt.Value{Tag: gcrt.TagTrue}
	case LNumber:
		return gcrt.Value{Tag: gcrt.TagFloat}
	case LString:
		return gcrt.Value{Tag: gcrt.TagString}
	case *LFunction:
		return gcrt.Value{Tag: gcrt.TagClosure}
	case *LState:
		return gcrt.Value{Tag: gcrt.TagThread}
	}
	return gcrt.Nil
}

// GetMetatable returns obj's metatable, or that table's __metatable field.
func (ls *LState) GetMetatable(obj LValue) LValue {
	meta := ls.metatableOf(obj)
	if meta == nil {
		return LNil
	}
	if shown := meta.RawGetString("__metatable"); !isNil(shown) {
		return shown
	}
	return meta
}

// SetMetatable sets obj's metatable to a table or nil.
func (ls *LState) SetMetatable(obj LValue, mt LValue) {
	meta, ok := mt.(*LTable)
	if !ok && !isNil(mt) {
		ls.RaiseError("metatable must be a table or nil, but got %s", mt.Type())
	}
	switch obj := obj.(type) {
	case *LTable:
		ls.metatableOf(obj) // so that mt is compared with the truth
		if obj.Metatable = mt; obj.w != nil {
			obj.store()
		}
	case *LUserData:
		ls.metatableOf(obj)
		if obj.Metatable = mt; obj.inEngine() && obj.raw().Tag == gcrt.TagUserdata {
			obj.store()
		}
	case LChannel:
		ls.RaiseError("the metatable of channels cannot be replaced")
	default:
		ls.w.m.SetMetatableOf(typeSample(obj), ls.w.lowerMetatable(meta))
	}
}

// GetMetaField returns a field of obj's metatable, or nil.
func (ls *LState) GetMetaField(obj LValue, event string) LValue {
	if meta := ls.metatableOf(obj); meta != nil {
		return meta.RawGetString(event)
	}
	return LNil
}

// CallMeta returns the result of obj's metamethod for event, or nil if it has none.
func (ls *LState) CallMeta(obj LValue, event string) LValue {
	if handler, ok := ls.GetMetaField(obj, event).(*LFunction); ok {
		return ls.apply(handler, obj)
	}
	return LNil
}

// ToStringMeta returns lv as a string, through __tostring if it has that.
func (ls *LState) ToStringMeta(lv LValue) LValue {
	if handler, ok := ls.GetMetaField(lv, "__tostring").(*LFunction); ok {
		return ls.apply(handler, lv)
	}
	return LString(lv.String())
}

func (ls *LState) indexError(obj, key LValue) {
	ls.RaiseError("attempt to index a non-table object(%s) with key '%s'", obj.Type(), key.String())
}

// GetTable returns obj[key].
func (ls *LState) GetTable(obj LValue, key LValue) LValue {
	for range MaxTableGetLoop {
		tb, isTable := obj.(*LTable)
		if isTable {
			if v := tb.RawGet(key); !isNil(v) {
				return v
			}
		}
		switch handler := ls.GetMetaField(obj, "__index"); {
		case handler.Type() == LTFunction:
			return ls.apply(handler, obj, key)
		case !isNil(handler):
			obj = handler
		case isTable:
			return LNil
		default:
			ls.indexError(obj, key)
		}
	}
	ls.RaiseError("too many recursions in gettable")
	return LNil
}

// SetTable does obj[key] = value.
func (ls *LState) SetTable(obj LValue, key LValue, value LValue) {
	for range MaxTableGetLoop {
		tb, isTable := obj.(*LTable)
		switch handler := ls.GetMetaField(obj, "__newindex"); {
		case isTable && (isNil(handler) || !isNil(tb.RawGet(key))):
			ls.RawSet(tb, key, value)
			return
		case handler.Type() == LTFunction:
			ls.apply(handler, obj, key, value)
			return
		case isNil(handler):
			ls.indexError(obj, key)
		default:
			obj = handler
		}
	}
	ls.RaiseError("too many recursions in settable")
}

// GetField returns obj[skey].
func (ls *LState) GetField(obj LValue, skey string) LValue {
	if tb, ok := obj.(*LTable); ok {
		if v := tb.RawGetString(skey); !isNil(v) || ls.metatableOf(obj) == nil {
			return v
		}
	}
	return ls.GetTable(obj, LString(skey))
}

// SetField does obj[key] = value.
func (ls *LState) SetField(obj LValue, key string, value LValue) {
	if tb, ok := obj.(*LTable); ok && ls.metatableOf(obj) == nil {
		tb.RawSetString(key, value)
		return
	}
	ls.SetTable(obj, LString(key), value)
}

// GetGlobal returns a global variable.
func (ls *LState) GetGlobal(name string) LValue { return ls.GetField(ls.G.Global, name) }

// SetGlobal assigns to a global variable.
func (ls *LState) SetGlobal(name string, value LValue) { ls.SetField(ls.G.Global, name, value) }

// RawGet is [LTable.RawGet].
func (ls *LState) RawGet(tb *LTable, key LValue) LValue { return tb.RawGet(key) }

// RawGetInt is [LTable.RawGetInt].
func (ls *LState) RawGetInt(tb *LTable, key int) LValue { return tb.RawGetInt(key) }

// RawSet is [LTable.RawSet], but raises an error if key is nil or NaN.
func (ls *LState) RawSet(tb *LTable, key LValue, value LValue) {
	if problem := keyProblem(key); problem != "" {
		ls.RaiseError("%s", problem)
	}
	tb.RawSet(key, value)
}

// RawSetInt is [LTable.RawSetInt].
func (ls *LState) RawSetInt(tb *LTable, key int, value LValue) { tb.RawSetInt(key, value) }

// Next is [LTable.Next].
func (ls *LState) Next(tb *LTable, key LValue) (LValue, LValue) { return tb.Next(key) }

// ForEach is [LTable.ForEach].
func (ls *LState) ForEach(tb *LTable, cb func(LValue, LValue)) { tb.ForEach(cb) }

// ObjLen returns the length of a string or a table, or the result of __len, or 0.
func (ls *LState) ObjLen(v1 LValue) int {
	if text, ok := v1.(LString); ok {
		return len(text)
	}
	if handler, ok := ls.GetMetaField(v1, "__len").(*LFunction); ok {
		n, _ := ls.apply(handler, v1).(LNumber)
		return int(n)
	}
	if tb, ok := v1.(*LTable); ok {
		return tb.Len()
	}
	return 0
}

// sharedHandler returns the metamethod for a comparison, or nil. The operands
// must have one type, and the same handler.
func (ls *LState) sharedHandler(lhs, rhs LValue, event string) *LFunction {
	handler, _ := ls.GetMetaField(lhs, event).(*LFunction)
	if lhs.Type() != rhs.Type() || LValue(handler) != ls.GetMetaField(rhs, event) {
		return nil
	}
	return handler
}

// RawEqual returns lhs == rhs, without metamethods.
func (ls *LState) RawEqual(lhs, rhs LValue) bool { return lhs == rhs }

// Equal returns lhs == rhs.
func (ls *LState) Equal(lhs, rhs LValue) bool {
	if lhs == rhs || lhs.Type() != LTTable && lhs.Type() != LTUserData {
		return lhs == rhs
	}
	handler := ls.sharedHandler(lhs, rhs, "__eq")
	return handler != nil && LVAsBool(ls.apply(handler, lhs, rhs))
}

// LessThan returns lhs < rhs.
func (ls *LState) LessThan(lhs, rhs LValue) bool {
	switch a := lhs.(type) {
	case LNumber:
		if b, ok := rhs.(LNumber); ok {
			return a < b
		}
	case LString:
		if b, ok := rhs.(LString); ok {
			return a < b
		}
	}
	handler := ls.sharedHandler(lhs, rhs, "__lt")
	if handler == nil {
		ls.RaiseError("attempt to compare %s with %s", lhs.Type(), rhs.Type())
	}
	return LVAsBool(ls.apply(handler, lhs, rhs))
}

// Concat joins the values as the operator .. does.
func (ls *LState) Concat(values ...LValue) string {
	if len(values) == 0 {
		return ""
	}
	right := values[len(values)-1]
	for i := len(values) - 2; i >= 0; i-- {
		left := values[i]
		if LVCanConvToString(left) && LVCanConvToString(right) {
			right = LString(left.String() + right.String())
			continue
		}
		handler := ls.GetMetaField(left, "__concat")
		if isNil(handler) {
			handler = ls.GetMetaField(right, "__concat")
		}
		if isNil(handler) {
			ls.RaiseError("cannot perform concat operation between %s and %s", left.Type(), right.Type())
		}
		right = ls.apply(handler, left, right)
	}
	return LVAsString(right)
}

// GetFEnv returns the environment of a function, a userdata or a thread, or nil.
func (ls *LState) GetFEnv(obj LValue) LValue {
	if env := environment(obj); env != nil && *env != nil {
		return *env
	}
	return LNil
}

// SetFEnv sets the environment of a function, a userdata or a thread.
func (ls *LState) SetFEnv(obj LValue, env LValue) {
	tb, ok := env.(*LTable)
	if !ok {
		ls.RaiseError("cannot use %s as an environment", env.Type())
	}
	if field := environment(obj); field != nil {
		*field = tb
		environment(obj) // stores it
	}
}

// environment returns obj's Env field, up to date, or nil if it has none.
func environment(obj LValue) **LTable {
	switch obj := obj.(type) {
	case *LFunction:
		if !obj.IsG && obj.w != nil {
			obj.reconcile()
		}
		return &obj.Env
	case *LUserData:
		return &obj.Env
	case *LState:
		return &obj.Env
	}
	return nil
}
