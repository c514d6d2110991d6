// Package goasm has golang-asm encode single instructions, for any architecture,
// and remembers the results. The targets lay out code and aim jumps themselves.
package goasm

import (
	"fmt"
	"sync"

	_ "github.com/luajitgo/luajitgo/backend/internal/goasm/restoreenv"
	"github.com/twitchyliquid64/golang-asm/obj"
	"github.com/twitchyliquid64/golang-asm/objabi"
)

// Arch is one of golang-asm's encoders. Any goroutine may use it.
type Arch struct {
	Link *obj.LinkArch

	// The encoders are not safe across goroutines.
	lock    sync.Mutex
	context *obj.Link
	list    [3]obj.Prog
	symbol  obj.LSym
	info    obj.FuncInfo
	err     error
}

// Encode appends the code for p to out. It fails if p does not exist, or if
// golang-asm would need a pool of constants for it.
func (a *Arch) Encode(out []byte, p obj.Prog) ([]byte, error) {
	a.lock.Lock()
	defer a.lock.Unlock()
	if a.context == nil {
		a.context = &obj.Link{Arch: a.Link, Headtype: objabi.Hlinux, IsAsm: true}
		// A bad instruction is reported only here, and bytes still come back.
		a.context.DiagFunc = a.fail
		a.Link.Init(a.context)
	}
	// An encoder may take the first instruction for a function's header, and pads the end.
	head, body, end := &a.list[0], &a.list[1], &a.list[2]
	*head, *body, *end = obj.Prog{As: obj.ANOP, Link: body}, p, obj.Prog{As: obj.ANOP}
	head.Ctxt, body.Ctxt, end.Ctxt, body.Link = a.context, a.context, a.context, end
	a.info, a.err = obj.FuncInfo{Text: head}, nil
	a.symbol = obj.LSym{Func: &a.info}
	a.Link.Assemble(a.context, &a.symbol, func() *obj.Prog { return &obj.Prog{Ctxt: a.context} })
	if body.Pool != nil {
		a.fail("%v is more than one instruction", body)
	}
	if a.err != nil {
		return out, a.err
	}
	return append(out, a.symbol.P[:end.Pc]...), nil
}

func (a *Arch) fail(format string, args ...any) {
	if a.err == nil {
		a.err = fmt.Errorf("encoding %s: %s", a.Link.Name, fmt.Sprintf(format, args...))
	}
}
