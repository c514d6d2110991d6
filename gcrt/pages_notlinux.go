//go:build !linux

package gcrt

func adviseHugePages(Addr, int)      {}
func populatePages(Addr, int)        {}
func hypervisorTakesFreePages() bool { return false }

// SpareAddressSpace returns how much may be reserved for one purpose without
// starving the host. These systems give a process 47 bits, but for iOS.
func SpareAddressSpace(Addr) int64 { return 1 << 45 }
