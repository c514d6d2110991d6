package gcrt

// A large dict is never rebuilt. It doubles, or squeezes out its cleared entries,
// in place and a little with each new key. It is an ordinary dict at every moment,
// so nothing that reads it or assigns to a key has to know, and it can stay
// halfway for good.
//
// To double, it first gets room for twice the entries and buckets. Each old bucket
// is copied to its twin among the new ones. Then the new ones come into use, and
// each pair's shared chain is split.

const (
	largeDict = 1 << 15 >> stressShift
	// The task goes on by taskSlice buckets or entries for each taskPeriod new keys.
	// That ends it long before the dict is full.
	taskSlice, taskPeriod = 256 >> (stressShift / 2), 16 >> (stressShift / 2)
	// samples is how many entries stand for all.
	samples = 256
)

type dictTask uint32

const (
	noTask dictTask = iota << 30
	copyingBuckets
	splittingChains
	compacting
	taskMask = compacting
)

// progress is how far a dict has got with its task.
type progress struct {
	// next is the next bucket or entry to deal with.
	next uint32
	// state is the task, plus the place for the next entry that compacting keeps.
	state dictTask
}

func (p *progress) task() dictTask { return p.state & taskMask }

// room returns how many entries d can hold.
func (d *dict) room() int {
	if d.task() == copyingBuckets {
		return 2 * int(d.cap)
	}
	return int(d.cap)
}

// sample returns one of the stride entries from i on, in no regular pattern.
func (d *dict) sample(i, stride int) *Entry {
	if stride > 1 {
		i = min(i+int(HashBits(uint64(i)))%stride, int(d.used)-1)
	}
	return d.entry(i)
}

func (d *dict) isHalfCleared() bool {
	stride, balance := max(int(d.used)/samples, 1), 0
	for i := 0; i < int(d.used); i += stride {
		if d.sample(i, stride).Tag == TagNil {
			balance++
		} else {
			balance--
		}
	}
	return balance >= 0
}

// tendLargeDict readies t for a new key with the given hash.
func (h *Heap) tendLargeDict(t *Table, hash uint32) {
	d := t.dict()
	switch {
	case d.task() != noTask:
	case d.used == d.cap:
		if 2*d.cap > maxDict {
			panic(ErrMemory)
		}
		old := dictExtent(int(d.cap))
		t.Slots = h.regrow(AddrOf(t), t.Slots, old, dictExtent(2*int(d.cap)), old)
		d = t.dict()
		d.progress = progress{state: copyingBuckets}
	case d.used == d.cap-d.cap/8 && d.isHalfCleared():
		d.progress = progress{state: compacting}
	default:
		return
	}
	if d.used%taskPeriod == 0 {
		switch d.task() {
		case copyingBuckets:
			d.copyBuckets()
		case splittingChains:
			d.splitChains()
		case compacting:
			h.compact(t)
		}
	}
	if d = t.dict(); d.task() == splittingChains {
		d.splitChain(hash & (d.cap/2 - 1))
	}
}

func (d *dict) copyBuckets() {
	end := min(d.next+16*taskSlice, d.cap)
	bytes := 4 * int(end-d.next)
	copy(bytesAt(AddrOf(d.bucketAt(d.cap+end-1)), bytes), bytesAt(AddrOf(d.bucketAt(end-1)), bytes))
	if d.next = end; end == d.cap {
		d.cap, d.progress = 2*d.cap, progress{state: splittingChains}
	}
}

func (d *dict) splitChains() {
	from, end := d.next, d.next+taskSlice
	// Reading the chains side by side first lets their cache misses overlap.
	var links [taskSlice]uint32
	for i := range links {
		links[i] = *d.bucketAt(from + uint32(i))
	}
	for n := len(links); n > 0; {
		left := 0
		for _, at := range links[:n] {
			links[left] = at
			if at != 0 {
				left++
			}
		}
		for i, at := range links[:left] {
			links[i] = d.at(at).next
		}
		n = left
	}
	for i := from; i < end; i++ {
		d.splitChain(i)
	}
	if d.next = end; end == d.cap/2 {
		d.progress = progress{}
	}
}

// splitChain shares the chain of bucket i between it and its twin, unless that is done.
func (d *dict) splitChain(i uint32) {
	half := d.cap / 2
	tails := [2]*uint32{d.bucketAt(i), d.bucketAt(i + half)}
	at := *tails[0]
	if at != *tails[1] {
		return
	}
	for at != 0 {
		e, side := d.at(at), 0
		if uint32(e.highHash)*largeDict&half != 0 {
			side = 1
		}
		*tails[side], tails[side], at = at, &e.next, e.next
	}
	*tails[0], *tails[1] = 0, 0
}

// compact moves the next entries down over the cleared ones.
func (h *Heap) compact(t *Table) {
	d := t.dict()
	kept, end := uint32(d.state&^taskMask), min(d.next+taskSlice, d.used)
	h.rewind(t, PastArray+Cursor(kept), PastArray+Cursor(end), Cursor(end))
	var buckets [taskSlice]Addr
	for i := range end - d.next {
		buckets[i] = AddrOf(d.bucket(d.entry(int(d.next + i)).hash()))
	}
	prefetch(buckets[:end-d.next])
	for i := d.next; i < end; i++ {
		e, link := d.entry(int(i)), At[uint32](buckets[i-d.next])
		if e.Tag != TagNil && i == kept {
			kept++
			continue
		}
		for *link != DictEntries+EntrySize*i {
			link = &d.at(*link).next
		}
		if *link = e.next; e.Tag != TagNil {
			*d.entry(int(kept)), *link = *e, DictEntries+EntrySize*kept
			kept++
		}
		e.Tag, e.KeyTag = TagNil, deadKey
	}
	if end < d.used {
		d.progress = progress{end, compacting | dictTask(kept)}
		return
	}
	d.used, d.progress = kept, progress{}
	if kept < largeDict/8 {
		h.rebuildDict(t, 3*int(kept)+8)
	}
}
