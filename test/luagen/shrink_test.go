package luagen

import (
	"hash/crc32"
	"strings"
	"testing"
)

func TestShrinkKeepsOnlyWhatFails(t *testing.T) {
	fails := func(p Program) bool { return strings.Contains(p.root.String(), "math.sqrt") }
	shrunk, before, after := 0, 0, 0
	for seed := uint64(0); shrunk < 10; seed++ {
		p := Generate(seed, Lua54)
		if !fails(p) {
			continue
		}
		source := p.Source()
		small := Shrink(p, fails)
		if !fails(small) {
			t.Fatalf("seed %d no longer fails:\n%s", seed, small.Source())
		}
		if p.Source() != source {
			t.Fatalf("seed %d: Shrink changed its argument", seed)
		}
		shrunk, before, after = shrunk+1, before+len(source), after+len(small.Source())
	}
	if after*20 > before {
		t.Errorf("%d bytes shrank only to %d", before, after)
	}
}

func TestShrinkWithoutProgress(t *testing.T) {
	p := Generate(1, Lua54)
	calls := 0
	small := Shrink(p, func(Program) bool { calls++; return false })
	if calls == 0 || small.Source() != p.Source() {
		t.Errorf("after %d refusals the program is\n%s", calls, small.Source())
	}
}

// A candidate that broke the guarantees could fail for a reason of its own, and
// lead the shrinker away from the fault.
func TestCandidatesKeepGuarantees(t *testing.T) {
	for _, d := range []Dialect{Lua54, Lua51} {
		t.Run(d.String(), func(t *testing.T) {
			lua := reference(t, d)
			var sample []Program
			for i := range uint64(max(1, *seeds/50)) {
				p := Generate(*first+i, d)
				size := len(p.Source())
				Shrink(p, func(candidate Program) bool {
					source := candidate.Source()
					roll := crc32.ChecksumIEEE([]byte(source))
					// Refusing large steps leads through many kinds of edit.
					if roll%3 != 0 || len(source) < size*9/10 {
						return false
					}
					if size = len(source); roll%4 == 0 {
						sample = append(sample, candidate)
					}
					return true
				})
			}
			if len(sample) == 0 {
				t.Fatal("no candidates")
			}
			checkPrograms(t, lua, sample)
		})
	}
}
