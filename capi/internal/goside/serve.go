//go:build cgo && unix

package goside

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
)

// request is struct request. It lies on C's stack.
type request struct {
	op      cside.Op
	guarded bool
	outcome int8
	takes   int32
	values  [2]gcrt.Value
	args    [4]int64
	result  int64
}

// bytes views the memory whose address and length are arguments i and i+1.
func (r *request) bytes(i int) string {
	if r.args[i+1] == 0 {
		return ""
	}
	return unsafe.String((*byte)(gcrt.Addr(r.args[i]).GoPointer()), r.args[i+1])
}

// text views the C string whose address is argument i.
func (r *request) text(i int) string {
	start, n := gcrt.Addr(r.args[i]), 0
	for *gcrt.At[byte](start + gcrt.Addr(n)) != 0 {
		n++
	}
	return unsafe.String(gcrt.At[byte](start), n)
}

func (r *request) answer(yes bool) {
	if yes {
		r.result = 1
	}
}

// An operation serves one kind of request, with the request's thread running.
type operation struct {
	serve func(*state, *request)
	// calls says that it may call a function without protecting it.
	calls bool
	// collects says that the collector may work afterwards, as it may in the reference.
	collects bool
}

var operations [cside.NumOps]operation

// The table is filled here because some of its functions read it.
func init() {
	operations = [cside.NumOps]operation{
		cside.OpUseAllocator: {serve: (*state).useAllocator},
		cside.OpOpenLibrary:  {serve: (*state).openLibrary, collects: true},
		cside.OpWarn:         {serve: (*state).warning},
		cside.OpCollect:      {serve: (*state).collect},
		cside.OpDrainLog:     {serve: func(s *state, _ *request) { s.m.DrainLog() }},

		cside.OpCheckStack:  {serve: (*state).checkStack},
		cside.OpGrowStack:   {serve: (*state).growStack},
		cside.OpMarkToClose: {serve: (*state).markToClose},
		cside.OpCloseSlots:  {serve: (*state).closeSlots, calls: true},

		cside.OpNewString:         {serve: (*state).newString, collects: true},
		cside.OpNewExternalString: {serve: (*state).newExternalString, collects: true},
		cside.OpNewTable:          {serve: (*state).newTable, collects: true},
		cside.OpNewBlock:          {serve: (*state).newBlock, collects: true},
		cside.OpNewClosure:        {serve: (*state).newClosure, collects: true},
		cside.OpNewThread:         {serve: (*state).newThread, collects: true},

		cside.OpTerminate:    {serve: (*state).terminate},
		cside.OpParseNumber:  {serve: (*state).parseNumber},
		cside.OpFormatNumber: {serve: (*state).formatNumber},
		cside.OpToString:     {serve: (*state).toString, calls: true, collects: true},
		cside.OpToStream:     {serve: (*state).toStream},
		cside.OpToCFunction:  {serve: (*state).toCFunction},

		cside.OpGet:            {serve: (*state).get, calls: true},
		cside.OpSet:            {serve: (*state).set, calls: true},
		cside.OpRawGet:         {serve: (*state).rawGet},
		cside.OpRawSet:         {serve: (*state).rawSet},
		cside.OpNext:           {serve: (*state).next},
		cside.OpRawLength:      {serve: (*state).rawLength},
		cside.OpSetMetatable:   {serve: (*state).setMetatable},
		cside.OpGetEnvironment: {serve: (*state).getEnvironment},
		cside.OpSetEnvironment: {serve: (*state).setEnvironment},

		cside.OpArith:   {serve: (*state).arith, calls: true},
		cside.OpCompare: {serve: (*state).compare, calls: true},
		cside.OpConcat:  {serve: (*state).concat, calls: true, collects: true},
		cside.OpLength:  {serve: (*state).length, calls: true},

		cside.OpCall:        {serve: (*state).call},
		cside.OpResume:      {serve: (*state).resume},
		cside.OpCloseThread: {serve: (*state).closeThread},
		cside.OpStatus:      {serve: (*state).status},
		cside.OpLoad:        {serve: (*state).load, collects: true},
		cside.OpDump:        {serve: (*state).dump, collects: true},

		cside.OpGetStack:    {serve: (*state).getStack},
		cside.OpGetInfo:     {serve: (*state).getInfo},
		cside.OpGetLocal:    {serve: (*state).getLocal},
		cside.OpSetLocal:    {serve: (*state).setLocal},
		cside.OpGetUpvalue:  {serve: (*state).getUpvalue},
		cside.OpSetUpvalue:  {serve: (*state).setUpvalue},
		cside.OpUpvalueID:   {serve: (*state).upvalueID},
		cside.OpJoinUpvalue: {serve: (*state).joinUpvalue},

		cside.OpArgError:  {serve: (*state).argError},
		cside.OpWhere:     {serve: (*state).where, collects: true},
		cside.OpCallBack:  {serve: (*state).callBack, calls: true},
		cside.OpTraceback: {serve: (*state).traceback, collects: true},
	}
}

// serve is [cside.Serve].
func serve(thread, address uintptr) {
	r := gcrt.At[request](gcrt.Addr(address))
	switch r.op {
	case cside.OpNewState:
		newState(r)
		return
	case cside.OpFlushFiles:
		flushAllFiles()
		return
	}
	t := gcrt.At[gcrt.Thread](gcrt.Addr(thread))
	s := stateOf(t)
	s.loadRegisters()
	switch {
	case r.op == cside.OpCloseState:
		s.close()
		return
	case t == s.m.Thread():
		s.perform(r)
	default:
		// The thread's own frames must not catch the error, so it goes back to C.
		r.guarded = true
		visit := interp.C(s.m).Visit(t)
		s.perform(r)
		interp.C(s.m).EndVisit(visit)
	}
	s.saveRegisters()
}

// saveRegisters precedes every passage into C, and loadRegisters follows it.
func (s *state) saveRegisters() {
	m := s.m
	t := m.Thread()
	t.Base, t.Top, t.PC, t.Foreign.State = m.Base, m.Top, m.PC, gcrt.AddrOf(s)
}

func (s *state) loadRegisters() {
	s.m.Top = s.m.Thread().Top
	if s.hookChanged.Load() != 0 {
		s.hookChanged.Store(0)
		interp.C(s.m).AdoptHook(true)
	}
}

// perform serves r, and turns a panic into its outcome.
func (s *state) perform(r *request) {
	m, op, served := s.m, &operations[r.op], false
	kept := m.Top - m.Base - gcrt.Addr(r.takes)*gcrt.ValueSize
	defer func() {
		if !served {
			s.fail(r, recover(), kept)
		}
	}()
	if op.calls && r.guarded {
		s.guard(r)
	} else {
		op.serve(s, r)
	}
	if op.collects {
		interp.C(m).CollectWhileAllocating()
	}
	served = true
}

// fail deals with the panic of a request. If that is guarded, it cuts the frame to kept bytes.
func (s *state) fail(r *request, cause any, kept gcrt.Addr) {
	switch {
	case cause == nil: // runtime.Goexit, which discards the C frames
		s.catcher = 0
	case !r.guarded:
		s.cause, r.outcome = cause, int8(cside.Unwinding)
	default:
		r.values[0], r.outcome = s.errorOf(cause), int8(cside.Raised)
		s.m.Top = s.m.Base + kept
	}
}

// errorOf ends the Lua error that a panic stands for. Any other panic is a fault of ours.
func (s *state) errorOf(cause any) gcrt.Value {
	v, ok := interp.C(s.m).TakeError(cause)
	if !ok {
		panic(cause)
	}
	return v
}

// catch runs f, which calls no function unprotected, and returns its error if it has one.
func (s *state) catch(f func()) (v gcrt.Value, failed bool) {
	defer func() {
		if cause := recover(); cause != nil {
			v, failed = s.errorOf(cause), true
		}
	}()
	f()
	return gcrt.Nil, false
}

// guard serves r in a hidden function, in protected mode, and raises its error again.
func (s *state) guard(r *request) {
	m := s.m
	m.Insert(m.Size()-int(r.takes)+1, s.roots[rootGuard])
	s.guarded = r
	if m.PCall(int(r.takes), interp.AllResults, gcrt.Nil) != interp.OK {
		m.Throw(m.Pop())
	}
}

func (s *state) serveInGuard(m *interp.Machine) int {
	operations[s.guarded.op].serve(s, s.guarded)
	return m.Size()
}
