package pattern

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unsafe"
)

// Index is strings.Index, but about three times as quick in prose, where the
// first byte of text is common. It then tests the first and last bytes of eight
// places at once.
func Index(s, text string) int {
	const briefSearch, lows, highs = 64, 0x0101010101010101, 0x8080808080808080
	if len(text) < 2 || len(s)-len(text) < briefSearch {
		return strings.Index(s, text)
	}
	bytes, last := unsafe.Slice(unsafe.StringData(s), len(s)), len(text)-1
	firsts, lasts := uint64(text[0])*lows, uint64(text[last])*lows
	// wasted bounds the bytes compared in vain, which keeps the search linear.
	at, wasted, jumps := 0, 0, 0
	for at+last+8 <= len(s) && wasted <= at+briefSearch+len(text) {
		// While the first byte is rare, the processor's own search is quicker.
		if jumps*briefSearch <= at {
			skip := strings.IndexByte(s[at:len(s)-last-7], text[0])
			if skip < 0 {
				at = len(s) - last - 7
				break
			}
			if at, jumps = at+skip, jumps+1; jumps > 8 && jumps*briefSearch > at {
				jumps = len(s)
			}
		}
		differs := binary.LittleEndian.Uint64(bytes[at:]) ^ firsts | (binary.LittleEndian.Uint64(bytes[at+last:]) ^ lasts)
		for same := (differs - lows) &^ differs & highs; same != 0; same &= same - 1 {
			if start := at + bits.TrailingZeros64(same)/8; s[start:start+len(text)] == text {
				return start
			}
			wasted += len(text)
		}
		at += 8
	}
	if skip := strings.Index(s[at:], text); skip >= 0 {
		return at + skip
	}
	return -1
}
