package lua

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/internal/chunk"
	"github.com/yuin/gopher-lua/parse"
)

// The bits of FunctionProto.IsVarArg.
const (
	VarArgHasArg   uint8 = 1
	VarArgIsVarArg uint8 = 2
	VarArgNeedsArg uint8 = 4
)

// FunctionProto is a compiled function, which any number of states can share on
// any goroutines. Its fields describe it; to assign them changes nothing.
type FunctionProto struct {
	SourceName       string
	LineDefined      int
	LastLineDefined  int
	NumUpvalues      uint8
	NumParameters    uint8
	IsVarArg         uint8
	NumUsedRegisters uint8
	DbgUpvalues      []string

	code *frontend.Proto
}

func describeProto(p *frontend.Proto) *FunctionProto {
	fp := &FunctionProto{
		SourceName: sourceName(p.ChunkName()), LineDefined: p.LineDefined, LastLineDefined: p.LastLineDefined,
		NumUpvalues: uint8(len(p.Upvalues)), NumParameters: p.NumParams, NumUsedRegisters: p.MaxStack, code: p,
	}
	if p.IsVararg {
		fp.IsVarArg = VarArgIsVarArg
	}
	if p.IsVararg && p.LineDefined != 0 {
		fp.IsVarArg |= VarArgHasArg
	}
	if p.NeedsArg {
		fp.IsVarArg |= VarArgNeedsArg
	}
	for _, uv := range p.Upvalues {
		fp.DbgUpvalues = append(fp.DbgUpvalues, uv.Name)
	}
	return fp
}

// CompileError is an error in the meaning of a chunk, or a limit that it exceeds.
type CompileError struct {
	Line    int
	Message string

	source string
}

func (e *CompileError) Error() string {
	return fmt.Sprintf("compile error near line(%d) %s: %s", e.Line, e.source, e.Message)
}

// Compile compiles the result of parse.Parse, or several joined by append.
func Compile(stmts []ast.Stmt, name string) (*FunctionProto, error) {
	var c *chunk.Chunk
	sources := make([]string, len(stmts))
	for i, stmt := range stmts {
		if c, _ = stmt.(*chunk.Chunk); c == nil {
			return nil, errors.New("only the statements from parse.Parse can be compiled")
		}
		sources[i] = c.Source
	}
	if len(stmts) != 1 || c.Name != name {
		c = chunk.Compile(strings.Join(sources, "\n"), name)
	}
	if c.Err != nil {
		return nil, &CompileError{Line: c.Err.Line, Message: cmp.Or(c.Err.Reason, c.Err.Message), source: name}
	}
	return describeProto(c.Code), nil
}

// NewFunctionFromProto returns a function that runs proto. Within a state, all
// the functions of one proto share their machine code.
func (ls *LState) NewFunctionFromProto(proto *FunctionProto) *LFunction {
	ls.w.collectIfDue()
	fn := &LFunction{Env: ls.currentEnv(), Proto: proto}
	ls.w.lowerFunction(fn)
	return fn
}

func loadError(kind ApiErrorType, cause error) *ApiError {
	return &ApiError{Type: kind, Object: LString(cause.Error()), Cause: cause}
}

// Load compiles a chunk into a function. Its error is an [*ApiError].
func (ls *LState) Load(reader io.Reader, name string) (fn *LFunction, err error) {
	var proto *FunctionProto
	stmts, err := parse.Parse(reader, name)
	if err == nil {
		proto, err = Compile(stmts, name)
	}
	if err != nil {
		return nil, loadError(ApiErrorSyntax, err)
	}
	defer func() {
		if refusal := refusalOf(recover()); refusal != nil {
			err = refusal
		}
	}()
	return ls.NewFunctionFromProto(proto), nil
}

// LoadString is [LState.Load] for a chunk named "<string>".
func (ls *LState) LoadString(source string) (*LFunction, error) {
	return ls.Load(strings.NewReader(source), "<string>")
}

// LoadFile is [LState.Load] for a file, or standard input if path is empty. It
// skips a first line that starts with '#'.
func (ls *LState) LoadFile(path string) (*LFunction, error) {
	var data []byte
	var err error
	if path == "" {
		path = "<stdin>"
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	var source string
	if err == nil {
		source, err = frontend.ScriptText(string(data))
	}
	if err != nil {
		return nil, loadError(ApiErrorFile, err)
	}
	return ls.Load(strings.NewReader(source), path)
}

// DoString runs a chunk in protected mode, and pushes its results.
func (ls *LState) DoString(source string) error { return ls.do(ls.LoadString(source)) }

// DoFile is [LState.DoString] for a file.
func (ls *LState) DoFile(path string) error { return ls.do(ls.LoadFile(path)) }

func (ls *LState) do(fn *LFunction, err error) error {
	if err != nil {
		return err
	}
	return ls.CallByParam(P{Fn: fn, NRet: MultRet, Protect: true})
}
