package stdlib

import (
	"io"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/internal/stdio"
)

// checkAnyFile returns argument 1, which must be a file.
func checkAnyFile(m *interp.Machine) *stdio.File {
	f, ok := fileOf(m, m.Arg(1))
	if !ok {
		m.TypeError(1, fileType)
	}
	return f
}

// checkFile returns argument 1, which must be an open file.
func checkFile(m *interp.Machine) *stdio.File {
	f := checkAnyFile(m)
	if f.Closed() {
		m.Errorf("attempt to use a closed file")
	}
	return f
}

func fileClose(m *interp.Machine) int {
	f := checkFile(m)
	if madeByC(m.Arg(1)) {
		return closeFileOfC(m)
	}
	if f.Standard() {
		m.Push(gcrt.Nil)
		m.PushString("cannot close standard file")
		return 2
	}
	status, err := f.Close()
	if status != nil && !m.Rules.OldFiles {
		return commandResult(m, *status)
	}
	return systemResult(m, "", err)
}

// releaseFile is __gc and __close, which have no way to report a failure.
func releaseFile(m *interp.Machine) int {
	if f := checkAnyFile(m); !madeByC(m.Arg(1)) && !f.Standard() {
		_, _ = f.Close()
	} else if madeByC(m.Arg(1)) && !f.Closed() {
		closeFileOfC(m)
	}
	return 0
}

func fileToString(m *interp.Machine) int {
	if checkAnyFile(m).Closed() {
		m.PushString("file (closed)")
	} else {
		m.PushString("file (" + interp.Address(m.Arg(1)) + ")")
	}
	return 1
}

func fileFlush(m *interp.Machine) int {
	m.Spend(flushWork)
	return systemResult(m, "", checkFile(m).Sync())
}

func fileSeek(m *interp.Machine) int {
	f := checkFile(m)
	whence := [...]int{io.SeekStart, io.SeekCurrent, io.SeekEnd}[m.CheckOption(2, "cur", "set", "cur", "end")]
	m.Spend(flushWork)
	position, err := f.Seek(m.OptInt(3, 0), whence)
	if err != nil {
		return systemFailure(m, "", err)
	}
	return m.Return(m.Integer(position))
}

func fileSetBuffering(m *interp.Machine) int {
	f := checkFile(m)
	mode := [...]stdio.Buffering{stdio.Unbuffered, stdio.FullyBuffered, stdio.LineBuffered}[m.CheckOption(2, "", "no", "full", "line")]
	m.OptInt(3, 0) // glibc too disregards the size
	return systemResult(m, "", f.SetBuffering(mode))
}

func fileWrite(m *interp.Machine) int { return write(m, m.Arg(1), checkFile(m), 2) }

// write writes the arguments from first on to f, and returns its userdata.
func write(m *interp.Machine, userdata gcrt.Value, f *stdio.File, first int) int {
	var err error
	written, work := 0, meter{m: m}
	for i := first; i <= m.Size() && err == nil; i++ {
		var size int
		work.add(textWork(m.Arg(i)))
		switch v := m.Arg(i); {
		case v.Tag == gcrt.TagString:
			size, err = v.Str().Len(), f.Put(v.Str().View())
		case v.Tag == gcrt.TagFloat && !m.Rules.ShortestFloats && m.FormatNumber == nil && !m.Rules.FloatsOnly: // unlike tostring, with no ".0"
			err = f.PutBytes(number.AppendFloat51(f.Scratch(), v.Float()))
		case v.IsNumber():
			numeral := m.AppendNumber(f.Scratch(), v)
			size, err = len(numeral), f.PutBytes(numeral)
		default:
			b, ok := objectOf[*stringBuffer](m, v)
			if !ok {
				_ = f.EndWrite() // the type error is the one to report
				m.TypeError(i, "string")
			}
			work.add(interp.CopyWork.Times(b.len()))
			size, err = b.len(), f.Put(b.text())
		}
		if err == nil {
			written += size
		}
	}
	if err == nil {
		if err = f.EndWrite(); err != nil {
			written = 0 // an unbuffered file lost all of it
		}
	}
	if err != nil && m.Rules.WriteCounts {
		return systemFailure(m, "", err) + m.Return(gcrt.Int(int64(written)))
	} else if err != nil {
		return systemFailure(m, "", err)
	}
	if m.Rules.OldFiles {
		return m.Return(gcrt.Bool(true))
	}
	return m.Return(userdata)
}
