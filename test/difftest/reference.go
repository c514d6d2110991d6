package difftest

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
)

//go:embed reference.lua
var referenceDriver string

// Reference is the path of a reference interpreter. The empty one is none.
type Reference string

// FindReference looks for the interpreter of a dialect.
func FindReference(d frontend.Dialect) Reference {
	path, err := exec.LookPath("lua" + d.String())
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
