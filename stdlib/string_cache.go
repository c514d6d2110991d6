package stdlib

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/interp"
	"github.com/luajitgo/luajitgo/stdlib/pattern"
)

const (
	firstPatternSets, maxPatternSets, patternWays = 8, 256, 4
	// A pattern above this length goes to a set of its own, which bounds the cache's memory.
	maxOrdinaryPattern = 128
)

// A cachedPattern is a program and its text. It keeps no Lua string alive.
type cachedPattern struct {
	source []byte
	caret  pattern.Caret
	// serial is different for every program that the cache has made.
	serial int64
	pattern.Program
}

type patternSet struct {
	hashes   [patternWays]uint32
	patterns [patternWays]*cachedPattern
	oldest   uint8
}

// patternCache holds a state's compiled patterns. A new one takes the memory of
// the oldest in its set, so a stream of them allocates nothing. Hashes are
// random, so whether a pattern is found must show in nothing but the time.
type patternCache struct {
	sets   []patternSet // a power of two
	long   patternSet
	misses int
	made   int64
}

var patternSeed = maphash.MakeSeed()

// recent returns the program for a short string, if the cache has it.
func (c *patternCache) recent(s *gcrt.String, caret pattern.Caret) *cachedPattern {
	if !s.IsShort() {
		return nil
	}
	hash := s.Hash()
	set := &c.sets[int(hash)&(len(c.sets)-1)]
	for way := range patternWays {
		if p := set.patterns[way]; set.hashes[way] == hash && p != nil && p.caret == caret && p.hasSource(s.View()) {
			return p
		}
	}
	return nil
}

// hasSource compares without a call, since most patterns have only a few bytes.
func (p *cachedPattern) hasSource(text string) bool {
	source := p.source
	if len(text) != len(source) {
		return false
	}
	for ; len(text) >= 8; text, source = text[8:], source[8:] {
		if binary.LittleEndian.Uint64([]byte(text[:8])) != binary.LittleEndian.Uint64(source) {
			return false
		}
	}
	var differs byte
	for i := range len(text) {
		differs |= text[i] ^ source[i]
	}
	return differs == 0
}

// compile returns the program for a rooted string, which is good until the next
// call. It is a collection point.
func (c *patternCache) compile(m *interp.Machine, s *gcrt.String, caret pattern.Caret) *cachedPattern {
	source, hash := s.View(), s.Hash()
	if !s.IsShort() {
		hash = uint32(maphash.String(patternSeed, source))
	}
	set := c.setOf(source, hash)
	for way := range patternWays {
		if p := set.patterns[way]; set.hashes[way] == hash && p != nil && p.caret == caret && p.hasSource(source) {
			return p
		}
	}
	if c.misses++; c.misses > patternWays*len(c.sets) && len(c.sets) < maxPatternSets {
		c.sets, c.misses = make([]patternSet, 2*len(c.sets)), 0
	}
	p := c.setOf(source, hash).replace(m, source, hash, caret)
	c.made++
	p.serial = c.made
	return p
}

func (c *patternCache) setOf(source string, hash uint32) *patternSet {
	if len(source) > maxOrdinaryPattern {
		return &c.long
	}
	return &c.sets[int(hash)&(len(c.sets)-1)]
}

func (set *patternSet) replace(m *interp.Machine, source string, hash uint32, caret pattern.Caret) *cachedPattern {
	// Go's heap cannot refuse memory, so a cap of its own must.
	const unchecked, ceiling = 1 << 20, 4 << 30
	size := pattern.BytesPerPatternByte * int64(len(source))
	if size > unchecked {
		if m.Reserve(size); size > ceiling {
			m.Errorf("%s", pattern.ErrTooComplex)
		}
	}
	way := set.oldest % patternWays
	set.oldest++
	p := set.patterns[way]
	if p == nil || pattern.BytesPerPatternByte*len(p.source) > unchecked {
		p = new(cachedPattern)
		set.patterns[way] = p
	}
	set.hashes[way] = hash
	p.source, p.caret = append(p.source[:0], source...), caret
	p.Compile(source, caret)
	return p
}
