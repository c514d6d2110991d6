package difftest

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
)

//go:embed reference.lua
var referenceDriver string

// Reference is the path of a reference interpreter. The empty one is none.
type Reference string

// ReferenceName returns the command that is the reference of a dialect.
func ReferenceName(d frontend.Dialect) string {
	if d == frontend.LuaJIT {
		return "luajit"
	}
	return "lua" + d.String()
}

// knowsNewSyntax has the answer for each Reference that has been asked.
var knowsNewSyntax sync.Map

// runs reports whether r can check a case. An older LuaJIT cannot check them all.
func (r Reference) runs(c Case) bool {
	if !c.NewSyntax {
		return true
	}
	knows, asked := knowsNewSyntax.Load(r)
	if !asked {
		knows = exec.Command(string(r), "-e", "local _ = nil ?? 1").Run() == nil
		knowsNewSyntax.Store(r, knows)
	}
	return knows.(bool)
}

// FindReference looks for the interpreter of a dialect.
func FindReference(d frontend.Dialect) Reference {
	path, err := exec.LookPath(ReferenceName(d))
	if err != nil {
		return ""
	}
	return Reference(path)
}

// Run returns what each script prints. They share one process, and so must
// leave its libraries as they found them.
func (r Reference) Run(scripts []Script, limit time.Duration) ([]string, error) {
	var input, problems bytes.Buffer
	for _, script := range scripts {
		fmt.Fprintf(&input, "%d\n%s", len(script.Source), script.Source)
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, string(r), "-e", "\n"+referenceDriver)
	cmd.Stdin, cmd.Stderr = &input, &problems
	printed, err := cmd.Output()
	outputs := strings.Split(string(printed), "\x00\n")
	if err != nil || len(outputs) != len(scripts)+1 {
		return nil, fmt.Errorf("%s stopped after %d of %d programs: %v %s", r, len(outputs)-1, len(scripts), err, &problems)
	}
	return outputs[:len(scripts)], nil
}
