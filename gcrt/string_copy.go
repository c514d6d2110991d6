package gcrt

import "unsafe"

// CopyShort copies a short string to the start of dst, and returns its length.
// It copies whole granules, which takes no call, so it spoils the bytes after those.
func (s *String) CopyShort(dst *[3 * granule]byte) int {
	from, to := At[[3][granule]byte](AddrOf(s)+StringBytes), (*[3][granule]byte)(unsafe.Pointer(dst))
	to[0] = from[0]
	if s.length > granule {
		if to[1] = from[1]; s.length > 2*granule {
			to[2] = from[2]
		}
	}
	return int(s.length)
}
