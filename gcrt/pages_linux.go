package gcrt

import (
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// unusedAdvice takes effect at once, as with Go's own heap, so that the resident
// size that tools and containers see falls.
const unusedAdvice = unix.MADV_DONTNEED

func reusePages(Addr, int) {}

// adviseHugePages is a hint; the system may ignore it.
func adviseHugePages(a Addr, n int) { _ = unix.Madvise(bytesAt(a, n), unix.MADV_HUGEPAGE) }

// populatePages saves a fault for each page. An old kernel refuses, at no harm.
func populatePages(a Addr, n int) { _ = unix.Madvise(bytesAt(a, n), unix.MADV_POPULATE_WRITE) }

// hypervisorTakesFreePages looks for a virtio balloon with free page reporting.
var hypervisorTakesFreePages = sync.OnceValue(func() bool {
	const driver, reporting = "/sys/bus/virtio/drivers/virtio_balloon/", 5
	devices, _ := os.ReadDir(driver)
	for _, device := range devices {
		// The file has a digit for each feature.
		if features, _ := os.ReadFile(driver + device.Name() + "/features"); len(features) > reporting && features[reporting] == '1' {
			return true
		}
	}
	return false
})

func addressSpaceIsLimited() bool {
	var limit unix.Rlimit
	return unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur != unix.RLIM_INFINITY
}

// SpareAddressSpace returns how much may be reserved for one purpose without
// starving the host, given the address of a mapping. Linux maps from the top
// down, and some arm64 kernels have only 39 bits.
func SpareAddressSpace(mapping Addr) int64 { return int64(mapping / 4) }
