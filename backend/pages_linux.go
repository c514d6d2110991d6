package backend

import (
	"errors"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/luajitgo/luajitgo/gcrt"
)

// Linux allows a process 65,530 mappings, and Go's runtime dies without another.
// It joins neighbours that are alike, so states get adjacent slots, whose unused
// pages are as executable as the rest. Without MAP_NORESERVE, a page that has been
// writable would differ in being charged for.
const restingFlags = unix.MAP_NORESERVE

func restingProtection() int { return unix.PROT_READ | unix.PROT_EXEC }

// A free slot stays mapped, since a hole would part its neighbours.
var slots struct {
	sync.Mutex
	free   []gcrt.Addr
	mapped int
	limit  int // zero until the first is mapped
}

var errNoSlot = errors.New("too many states have compiled code")

func reserve() (gcrt.Addr, error) {
	slots.Lock()
	defer slots.Unlock()
	if len(slots.free) == 0 {
		if slots.limit != 0 && slots.mapped >= slots.limit {
			return 0, errNoSlot
		}
		n := 1 + slots.mapped/8
		start, err := mapResting(0, n*Capacity, 0)
		if err != nil {
			return 0, err
		}
		for i := range n {
			slots.free = append(slots.free, start+gcrt.Addr(i*Capacity))
		}
		slots.mapped += n
		slots.limit = max(slots.limit, int(gcrt.SpareAddressSpace(start)/Capacity), 1)
	}
	last := len(slots.free) - 1
	start := slots.free[last]
	slots.free = slots.free[:last]
	return start, nil
}

// release cannot report a failure: the slot merely stays out of use.
func release(start gcrt.Addr) {
	if _, err := mapResting(start, Capacity, unix.MAP_FIXED); err == nil {
		slots.Lock()
		defer slots.Unlock()
		slots.free = append(slots.free, start)
	}
}
