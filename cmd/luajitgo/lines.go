package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"unicode"

	"github.com/luajitgo/luajitgo"
	"github.com/peterh/liner"
)

// A lineReader shows a prompt and returns a line without its end. Its error is
// io.EOF or errCancelled.
type lineReader interface {
	readLine(prompt string) (string, error)
}

// errCancelled is Ctrl-C at a prompt, which drops the unfinished statement.
var errCancelled = errors.New("cancelled")

func newLineReader(lua *luajitgo.State) lineReader {
	plain := &plainReader{echo: !isTerminal(os.Stdin)}
	if plain.stdin = lua.Globals().Get("io").Table().Get("stdin"); !plain.stdin.IsNil() {
		if read, err := lua.Run(context.Background(), "=(REPL)", "return io.stdin.read"); err == nil {
			plain.read = read.Function()
		}
	}
	if plain.echo || !isTerminal(os.Stdout) || !liner.TerminalSupported() {
		return plain
	}
	// io.read must not read ahead either, or it would take the next statements.
	_, _ = lua.Run(context.Background(), "=(REPL)", "if io then io.stdin:setvbuf'no' end")
	return &editor{fallback: plain}
}

// A plainReader reads without editing. Where it can it reads through io.stdin,
// so that a statement's io.read gets the line that follows it.
type plainReader struct {
	stdin luajitgo.Value
	read  *luajitgo.Function
	own   *bufio.Reader
	// echo shows piped lines after their prompts, as readline does.
	echo bool
}

func (p *plainReader) readLine(prompt string) (string, error) {
	fmt.Print(prompt)
	line := p.next()
	if line == "" {
		return "", io.EOF
	}
	line = strings.TrimSuffix(line, "\n")
	if p.echo {
		fmt.Println(line)
	}
	return line, nil
}

// next returns a line with its end. Input that cannot be read has ended.
func (p *plainReader) next() string {
	if p.read != nil {
		line, _ := p.read.Call(context.Background(), p.stdin, luajitgo.String("L"))
		if line.IsNil() {
			return ""
		}
		return line.String()
	}
	if p.own == nil {
		p.own = bufio.NewReader(os.Stdin)
	}
	line, _ := p.own.ReadString('\n')
	return line
}

// An editor reads from a terminal, with editing and history. The terminal is
// raw only during readLine, so scripts and their exits find it as it was.
type editor struct {
	liner       *liner.State
	feeder      feeder
	cooked, raw liner.ModeApplier
	fallback    lineReader
}

func (e *editor) start() (err error) {
	if e.cooked, err = liner.TerminalMode(); err != nil {
		return err
	}
	if e.liner != nil {
		return e.raw.ApplyMode()
	}
	if e.liner, err = e.feeder.newLiner(); err != nil {
		e.liner = nil
		return errors.Join(err, e.cooked.ApplyMode())
	}
	e.liner.SetCtrlCAborts(true)
	e.liner.SetMultiLineMode(true)
	// Tab indents, so that pasted code keeps its words apart.
	e.liner.SetWordCompleter(func(line string, pos int) (head string, completions []string, tail string) {
		runes := []rune(line)
		return string(runes[:pos]), []string{"  "}, string(runes[pos:])
	})
	e.liner.SetTabCompletionStyle(liner.TabPrints)
	e.raw, err = liner.TerminalMode()
	return err
}

func (e *editor) readLine(prompt string) (string, error) {
	if terminalWidth(os.Stdout) == 0 && runtime.GOOS != "windows" || e.start() != nil {
		return e.fallback.readLine(prompt)
	}
	// The editor redraws its whole row. A row of spaces wraps only if unfinished
	// output precedes it, and so moves the prompt off just that.
	lastRow := strings.LastIndexByte(prompt, '\n') + 1
	fmt.Printf("%*s\r%s", terminalWidth(os.Stdout), "", prompt[:lastRow])
	stopFeeding := e.feeder.feedLine()
	line, err := e.liner.Prompt(visibleText(prompt[lastRow:]))
	stopFeeding()
	_ = e.cooked.ApplyMode() // if the terminal has gone, the next read says so
	switch {
	case err == nil:
		if strings.TrimSpace(line) != "" {
			e.liner.AppendHistory(line)
		}
		return line, nil
	case errors.Is(err, liner.ErrPromptAborted):
		return "", errCancelled
	case errors.Is(err, liner.ErrNotTerminalOutput):
		return e.fallback.readLine(prompt)
	}
	return "", io.EOF
}

// visibleText drops colours and control characters, which the editor refuses.
func visibleText(prompt string) string {
	var visible []rune
	inSequence := false
	for i, r := range prompt {
		switch {
		case r == '[' && i > 0 && prompt[i-1] == '\x1b':
			inSequence = true
		case inSequence:
			inSequence = r < '@'
		case !unicode.Is(unicode.C, r):
			visible = append(visible, r)
		}
	}
	return string(visible)
}
