package gcrt

const listChunk = 4096

// A list is a sequence that grows without being copied, once it is long. The
// collector's lists grow with the heap, and to copy one would be a pause.
type list[T any] struct {
	head []T // the first listChunk items
	rest []*[listChunk]T
	more int // the items in rest
}

func (l *list[T]) len() int { return len(l.head) + l.more }

func (l *list[T]) at(i int) *T {
	if uint(i) < uint(len(l.head)) {
		return &l.head[i]
	}
	return &l.rest[uint(i)/listChunk-1][uint(i)%listChunk]
}

func (l *list[T]) push(item T) {
	if len(l.head) < listChunk {
		l.head = append(l.head, item)
		return
	}
	if l.more == len(l.rest)*listChunk {
		l.rest = append(l.rest, new([listChunk]T))
	}
	l.rest[uint(l.more)/listChunk][uint(l.more)%listChunk] = item
	l.more++
}

func (l *list[T]) pop() T {
	last := l.len() - 1
	item := *l.at(last)
	l.truncate(last)
	return item
}

// truncate keeps the first n items, and the memory of the others.
func (l *list[T]) truncate(n int) {
	l.head, l.more = l.head[:min(n, listChunk)], max(n-listChunk, 0)
}

// trim lets go of the memory that holds no item, but for a little.
func (l *list[T]) trim() {
	const spare = 16
	chunks := min(l.more/listChunk+spare, len(l.rest))
	clear(l.rest[chunks:])
	l.rest = l.rest[:chunks]
}
