//go:build !unix

package stdio

import (
	"os"
	"time"
)

func exitStatus(state *os.ProcessState) ExitStatus { return ExitStatus{Code: state.ExitCode()} }

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// readable cannot tell here, so a blocked read is not interruptible.
func readable(*os.File, time.Duration) bool { return true }

func openFile(name string, flags int) (*os.File, error) { return os.OpenFile(name, flags, 0o666) }
