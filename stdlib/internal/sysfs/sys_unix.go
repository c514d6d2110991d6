//go:build unix

package sysfs

import (
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// Stat describes a file, or with follow unset a symbolic link itself.
func Stat(name string, follow bool) (Attributes, error) {
	stat := unix.Lstat
	if follow {
		stat = unix.Stat
	}
	var s unix.Stat_t
	if err := stat(name, &s); err != nil {
		return Attributes{}, err
	}
	return Attributes{
		Mode: fileType(uint32(s.Mode)) | fs.FileMode(s.Mode).Perm(),
		Dev:  int64(s.Dev), Ino: int64(s.Ino), Nlink: int64(s.Nlink), Rdev: int64(s.Rdev),
		UID: int64(s.Uid), GID: int64(s.Gid),
		Access: int64(s.Atim.Sec), Modification: int64(s.Mtim.Sec), Change: int64(s.Ctim.Sec),
		Size: s.Size, Blocks: int64(s.Blocks), BlockSize: int64(s.Blksize),
	}, nil
}

func fileType(mode uint32) fs.FileMode {
	switch mode & unix.S_IFMT {
	case unix.S_IFREG:
		return 0
	case unix.S_IFDIR:
		return fs.ModeDir
	case unix.S_IFLNK:
		return fs.ModeSymlink
	case unix.S_IFSOCK:
		return fs.ModeSocket
	case unix.S_IFIFO:
		return fs.ModeNamedPipe
	case unix.S_IFCHR:
		return fs.ModeDevice | fs.ModeCharDevice
	case unix.S_IFBLK:
		return fs.ModeDevice
	}
	return fs.ModeIrregular
}

// Rename is C's rename, which unlike os.Rename replaces an empty directory.
func Rename(from, to string) error { return unix.Rename(from, to) }

// WorkingDir is getcwd, which unlike os.Getwd never answers with $PWD.
func WorkingDir() (string, error) { return unix.Getwd() }

// OpenDir opens a directory, and refuses any other file.
func OpenDir(name string) (*os.File, error) {
	return os.OpenFile(name, os.O_RDONLY|unix.O_DIRECTORY, 0)
}

// Lock locks or unlocks a range of f without waiting. A length of 0 reaches to the end.
func Lock(f *os.File, kind LockKind, start, length int64) error {
	types := [...]int16{Unlock: unix.F_UNLCK, Shared: unix.F_RDLCK, Exclusive: unix.F_WRLCK}
	return unix.FcntlFlock(f.Fd(), unix.F_SETLK, &unix.Flock_t{Type: types[kind], Start: start, Len: length})
}

// CreateLockFile creates name atomically, and fails if it exists.
func CreateLockFile(name string) error { return os.Symlink("lock", name) }

// Touch sets a file's times to now, which unlike SetTimes needs only the right to write.
func Touch(name string) error { return unix.Utimes(name, nil) }

// SetTimes is utime. os.Chtimes cannot go past the year 2262.
func SetTimes(name string, access, modification int64) error {
	return unix.UtimesNano(name, []unix.Timespec{{Sec: access}, {Sec: modification}})
}
