package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/luajitgo/luajitgo/frontend"
)

// This file is LuaJIT's option -b, which saves or lists a binary chunk.

var errBytecodeUsage = errors.New(`usage: -b[options] input output
  -l        list the instructions; the output is then optional
  -s, -g    strip debug information (the default), or keep it
  -e chunk  take the input from the command line
  -t type   write raw, c, cc or h; the default follows the output's name
  -n name   name the module in C; the default follows the input's name
  -F name   name the source in debug information
  -         standard input or output
  -W, -X, -d, -a arch and -o os change nothing: there is one format`)

// A bytecodeJob is what -b and the rest of its command line ask for.
type bytecodeJob struct {
	list, keepDebug, inputIsChunk bool
	format, module, sourceName    string
	input, output                 string
}

// parseBytecodeJob reads a command line from its -b on.
func parseBytecodeJob(args []string) (*bytecodeJob, error) {
	j := new(bytecodeJob)
	var names []string
	args = append([]string{"-s" + args[0][len("-b"):]}, args[1:]...)
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == "--" {
			names, args = append(names, args...), nil
			continue
		}
		if len(arg) < 2 || arg[0] != '-' {
			names = append(names, arg)
			continue
		}
		for _, letter := range arg[1:] {
			if value := j.valueOf(letter); value != nil && len(args) > 0 {
				*value, args = args[0], args[1:]
				j.inputIsChunk = j.inputIsChunk || letter == 'e'
			} else if !j.setFlag(letter) {
				return nil, errBytecodeUsage
			}
		}
	}
	if !j.inputIsChunk && len(names) > 0 {
		j.input, names = names[0], names[1:]
	}
	if j.list && len(names) == 0 {
		names = []string{"-"}
	}
	if len(names) != 1 || j.input == "" && !j.inputIsChunk {
		return nil, errBytecodeUsage
	}
	j.output = names[0]
	return j, nil
}

// valueOf returns where the word after an option goes, if it takes one.
func (j *bytecodeJob) valueOf(letter rune) *string {
	return map[rune]*string{'e': &j.input, 't': &j.format, 'n': &j.module, 'F': &j.sourceName, 'a': new(string), 'o': new(string)}[letter]
}

func (j *bytecodeJob) setFlag(letter rune) (known bool) {
	switch letter {
	case 'l':
		j.list = true
	case 's', 'g':
		j.keepDebug = letter == 'g'
	default:
		return strings.ContainsRune("WXd", letter)
	}
	return true
}

func runBytecodeJob(args []string) error {
	j, err := parseBytecodeJob(args)
	if err != nil {
		return err
	}
	main, err := j.compile()
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if j.list {
		listFunction(&out, main)
	} else if err := j.save(&out, frontend.Dump(main, !j.keepDebug)); err != nil {
		return err
	}
	if j.output == "-" {
		_, err = out.WriteTo(os.Stdout)
		return err
	}
	return os.WriteFile(j.output, out.Bytes(), 0o666)
}

func (j *bytecodeJob) compile() (_ *frontend.Proto, err error) {
	text, name := []byte(j.input), j.input
	switch {
	case j.inputIsChunk:
	case j.input == "-":
		name = "=stdin"
		text, err = io.ReadAll(os.Stdin)
	default:
		name = "@" + j.input
		text, err = os.ReadFile(j.input)
	}
	if err != nil {
		return nil, err
	}
	if j.sourceName != "" {
		name = "@" + j.sourceName
	}
	if frontend.IsBinary(string(text)) {
		return frontend.Undump(string(text), name, frontend.LuaJIT)
	}
	return frontend.Compile(string(text), name, frontend.Options{Dialect: frontend.LuaJIT})
}

func listFunction(out *bytes.Buffer, p *frontend.Proto) {
	for _, inner := range p.Protos {
		listFunction(out, inner)
	}
	fmt.Fprintf(out, "-- BYTECODE -- %s:%d-%d\n", p.Dialect.ShortSource(p.ChunkName()), p.LineDefined, p.LastLineDefined)
	for pc := range p.Code {
		fmt.Fprintf(out, "%04d    %s\n", pc, p.Disassemble(pc))
	}
	out.WriteByte('\n')
}

var moduleName = regexp.MustCompile(`^[\w.-]+$`)

// save writes a chunk as it is, or as a C array under the name that LuaJIT gives that.
func (j *bytecodeJob) save(out *bytes.Buffer, chunk []byte) error {
	var declaration string
	switch format := cmp.Or(j.format, strings.ToLower(strings.TrimPrefix(filepath.Ext(j.output), "."))); {
	case format == "c" || format == "cc":
		declaration = "#ifdef __cplusplus\nextern \"C\"\n#endif\nconst unsigned char luaJIT_BC_%[1]s[%[2]d] = {"
	case format == "h":
		declaration = "#define luaJIT_BC_%[1]s_SIZE %[2]d\nstatic const unsigned char luaJIT_BC_%[1]s[] = {"
	case format == "o" || format == "obj":
		return errors.New("-b writes no object files: write a .c file, and compile that")
	case j.format != "" && format != "raw":
		return fmt.Errorf("unknown file type '%s'", format)
	default:
		out.Write(chunk)
		return nil
	}
	module := j.module
	if base := filepath.Base(j.input); module == "" && !j.inputIsChunk && j.input != "-" {
		module = strings.TrimSuffix(base, filepath.Ext(base))
	}
	if !moduleName.MatchString(module) {
		return errors.New("cannot derive a module name: give one with -n")
	}
	fmt.Fprintf(out, declaration, strings.NewReplacer(".", "_", "-", "_").Replace(module), len(chunk))
	const perLine = 20
	for i, b := range chunk {
		if i%perLine == 0 {
			out.WriteByte('\n')
		}
		fmt.Fprintf(out, "%d,", b)
	}
	out.WriteString("\n};\n")
	return nil
}
