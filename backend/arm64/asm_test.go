package arm64

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strings"
	"sync"
	"testing"

	a64 "github.com/twitchyliquid64/golang-asm/obj/arm64"
	"golang.org/x/arch/arm64/arm64asm"
)

// The disassembler gives the value of every logical immediate that there is.
func TestIsMaskAcceptsExactlyTheLogicalImmediates(t *testing.T) {
	masks := map[uint64]bool{}
	for fields := range uint32(1 << 13) {
		const and = 0x92000000
		if inst, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, and|fields<<10)); err == nil {
			masks[inst.Args[2].(arm64asm.Imm64).Imm] = true
		}
	}
	delete(masks, math.MaxUint64) // reserved, though the disassembler takes it
	if len(masks) != 5334 {
		t.Fatalf("found %d immediates", len(masks))
	}
	for mask := range masks {
		for bit := range 65 {
			for _, k := range []uint64{mask ^ 1<<bit, mask ^ bits.RotateLeft64(mask, bit)} {
				if isMask(int64(k)) != masks[k] {
					t.Fatalf("isMask(%#x) is %v", k, !masks[k])
				}
			}
		}
	}
}

func TestOperandThatDoesNotFitIsAnError(t *testing.T) {
	for want, add := range map[string]func(*assembler){
		"more than one instruction": func(a *assembler) { a.op(a64.AMOVD, reg(0), mem(1, 1<<20+1)) },
		"illegal combination":       func(a *assembler) { a.op3(a64.AFADDD, reg(0), reg(1), reg(2)) },
	} {
		var a assembler
		add(&a)
		if err := a.err; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestStatesEncodeInParallel(t *testing.T) {
	var group sync.WaitGroup
	results := make([]string, 8)
	for i := range results {
		group.Go(func() {
			code, err := New().Prelude()
			if results[i] = string(code); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	for _, code := range results {
		if code == "" || code != results[0] {
			t.Fatalf("got %x and %x", code, results[0])
		}
	}
}
