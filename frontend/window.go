package frontend

import "unsafe"

// A Reader returns the next piece of a chunk, or "" at its end. The piece need
// only be valid until the next call. held says how much the chunk has taken so far.
// It may panic to end the compilation.
type Reader func(held Held) string

// Held is the part of a chunk that takes memory: all but its white space and comments.
type Held struct{ Bytes, Functions int }

// A window is the part of a chunk that is at hand. Its bytes never change, so a
// substring stays valid however the window moves.
type window struct {
	src string
	// read is nil if src reaches to the end.
	read Reader
	// own is src with room for more, if the chunk comes in pieces.
	own     []byte
	dropped int // the bytes before src
	held    Held
}

// open starts on a chunk's first piece, which read continues unless it is nil.
func (w *window) open(first string, read Reader) {
	if w.src, w.read = first, read; read != nil {
		w.own = []byte(first)
		w.src = unsafe.String(unsafe.SliceData(w.own), len(w.own))
	}
}

// extend adds a piece, and reports whether there was one.
func (w *window) extend() bool {
	if w.read == nil {
		return false
	}
	piece := w.read(Held{w.held.Bytes + len(w.src), w.held.Functions})
	if piece == "" {
		w.read = nil
		return false
	}
	if size := len(w.own) + len(piece); size > cap(w.own) {
		const leastRoom = 256
		w.own = append(make([]byte, 0, size+max(len(w.own), leastRoom)), w.own...)
	}
	w.own = append(w.own, piece...)
	w.src = unsafe.String(unsafe.SliceData(w.own), len(w.own))
	return true
}

// reach extends the window over offset i, and reports whether the chunk is that long.
func (w *window) reach(i int) bool {
	for i >= len(w.src) {
		if !w.extend() {
			return false
		}
	}
	return true
}

// has is reach, but quick if the window is long enough.
func (w *window) has(i int) bool { return i < len(w.src) || w.reach(i) }

// drop forgets the first n bytes, which shifts every offset.
func (w *window) drop(n int) {
	w.src, w.dropped = w.src[n:], w.dropped+n
	if w.own != nil {
		w.own = w.own[n:]
	}
}
