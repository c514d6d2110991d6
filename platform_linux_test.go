//go:build amd64 || arm64

package luajitgo_test

import (
	"errors"
	"runtime"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/luajitgo/luajitgo"
)

// refuseExecutableMemory makes mprotect refuse PROT_EXEC, as a hardened service
// does. It binds only the test's thread, which ends with the test.
func refuseExecutableMemory(t *testing.T) {
	runtime.LockOSThread()
	const number, thirdArgument = 0, 32 // offsets in seccomp_data
	filter := []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: number},
		{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: unix.SYS_MPROTECT, Jf: 3},
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: thirdArgument},
		{Code: unix.BPF_JMP | unix.BPF_JSET | unix.BPF_K, K: unix.PROT_EXEC, Jf: 1},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ERRNO | uint32(unix.EACCES)},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
	}
	program := &unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		t.Skip("no seccomp:", err)
	}
	if _, _, errno := unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER, uintptr(unsafe.Pointer(program))); errno != 0 {
		t.Skip("no seccomp:", errno)
	}
}

func TestRefusedExecutableMemoryLeavesTheInterpreter(t *testing.T) {
	const sum = "function sum(step) local s = 0 for i = 1, 1000 do if i % step == 0 then s = s + math.abs(i) end end return s end "
	// This state has code already, on a page that the refusal leaves unexecutable.
	early := open(t, luajitgo.Options{})
	early.expect(sum+"return sum(1)", "500500")
	early.expectCompiled(luajitgo.Options{})

	refuseExecutableMemory(t)
	late := open(t, luajitgo.Options{})
	late.run(sum)
	for name, s := range map[string]state{"early": early, "late": late} {
		s.expect("return sum(2) + sum(1)", "751000")
		s.expect("local jit = require 'jit' jit.on() return sum(2) .. tostring((jit.status()))", "250500false")
		if why := s.Stats().JIT.Unavailable; !errors.Is(why, unix.EACCES) {
			t.Errorf("%s: the JIT is unavailable for %v", name, why)
		}
	}
}
