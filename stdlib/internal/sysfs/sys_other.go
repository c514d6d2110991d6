//go:build !unix

package sysfs

import (
	"math"
	"os"
	"syscall"
	"time"
)

// Stat describes a file, or with follow unset a symbolic link itself.
func Stat(name string, follow bool) (Attributes, error) {
	stat := os.Lstat
	if follow {
		stat = os.Stat
	}
	info, err := stat(name)
	if err != nil {
		return Attributes{}, err
	}
	t := info.ModTime().Unix()
	return Attributes{Mode: info.Mode(), Nlink: 1, Size: info.Size(), Access: t, Modification: t, Change: t}, nil
}

// Rename is C's rename.
func Rename(from, to string) error { return os.Rename(from, to) }

// WorkingDir is getcwd.
func WorkingDir() (string, error) { return os.Getwd() }

// OpenDir opens a directory, and refuses any other file.
func OpenDir(name string) (*os.File, error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() {
		return nil, syscall.ENOTDIR
	}
	return os.Open(name)
}

// CreateLockFile creates name atomically, and fails if it exists.
func CreateLockFile(name string) error {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	return f.Close()
}

// Touch sets a file's times to now.
func Touch(name string) error { return os.Chtimes(name, time.Now(), time.Now()) }

// SetTimes is utime. It refuses the times that os.Chtimes would wrap.
func SetTimes(name string, access, modification int64) error {
	const limit = math.MaxInt64 / int64(time.Second)
	if min(access, modification) < -limit || max(access, modification) > limit {
		return syscall.EINVAL
	}
	return os.Chtimes(name, time.Unix(access, 0), time.Unix(modification, 0))
}
