package goasm

import "sync/atomic"

// Cache remembers encodings for the whole process. golang-asm takes some twenty
// times as long to encode an instruction as the cache takes to find it, and
// traces repeat a few thousand forms. Any goroutine may use it.
type Cache[K comparable, V any] struct {
	buckets [1 << bucketBits]atomic.Pointer[cached[K, V]]
	count   atomic.Int32
}

const (
	bucketBits = 12
	// maxCached bounds the memory of a process that compiles without end.
	maxCached = 1 << 15
)

type cached[K comparable, V any] struct {
	key   K
	value V
	next  atomic.Pointer[cached[K, V]]
}

func bucket(hash uint64) uint64 { return hash * 0x9E3779B97F4A7C15 >> (64 - bucketBits) }

// Find returns the value for key, which must not be changed, or nil. Equal keys
// have equal hashes, which need not be mixed.
func (c *Cache[K, V]) Find(key K, hash uint64) *V {
	for e := c.buckets[bucket(hash)].Load(); e != nil; e = e.next.Load() {
		if e.key == key {
			return &e.value
		}
	}
	return nil
}

// Add offers the cache a value, and returns it. It goes last in its chain, since
// the commonest instructions come first.
func (c *Cache[K, V]) Add(key K, hash uint64, value V) *V {
	e := &cached[K, V]{key: key, value: value}
	if c.count.Load() < maxCached {
		c.count.Add(1)
		for link := &c.buckets[bucket(hash)]; !link.CompareAndSwap(nil, e); {
			link = &link.Load().next
		}
	}
	return &e.value
}
