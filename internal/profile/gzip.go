package profile

import (
	"encoding/binary"
	"hash/crc32"
	"math"
)

// gzipStored frames data as a gzip file (RFC 1952) whose blocks are stored as
// they are. Profiles are small, and a compressor would weigh on every host.
func gzipStored(data []byte) []byte {
	const deflate, unknownSystem = 8, 255
	out := []byte{0x1f, 0x8b, deflate, 0, 0, 0, 0, 0, 0, unknownSystem}
	le := binary.LittleEndian
	for rest, final := data, byte(0); final == 0; {
		n := min(len(rest), math.MaxUint16)
		if n == len(rest) {
			final = 1
		}
		out = le.AppendUint16(le.AppendUint16(append(out, final), uint16(n)), ^uint16(n))
		out, rest = append(out, rest[:n]...), rest[n:]
	}
	return le.AppendUint32(le.AppendUint32(out, crc32.ChecksumIEEE(data)), uint32(len(data)))
}
