// Package ctime provides C's calendar functions in the "C" locale, as glibc
// has them. It is machinery, with no stable API.
package ctime

import (
	"math"
	"time"
)

// DST is C's tm_isdst.
type DST int8

// Whether daylight saving time is in force.
const (
	DSTUnknown DST = iota
	DSTOff
	DSTOn
)

// A Date is a wall-clock reading whose fields may be out of range.
type Date struct {
	Year, Month, Day, Hour, Min, Sec int64
	DST                              DST
}

// GMT is UTC under the name that gmtime gives it.
func GMT() *time.Location { return gmt }

var gmt = time.FixedZone("GMT", 0)

// At is localtime. It fails where the year does not fit C's struct tm.
func At(seconds int64, zone *time.Location) (time.Time, bool) {
	const beyondAnyYear = 1 << 57 // and small enough for package time
	if seconds < -beyondAnyYear || seconds > beyondAnyYear {
		return time.Time{}, false
	}
	t := time.Unix(seconds, 0).In(zone)
	year := int64(t.Year()) - 1900
	return t, math.MinInt32 <= year && year <= math.MaxInt32
}

// Time is mktime. Each field must fit in 32 bits, the year after less 1900.
func (d Date) Time(zone *time.Location) (time.Time, bool) {
	const day = 24 * 60 * 60
	wall := time.Date(int(d.Year), time.Month(d.Month), 1, 0, 0, 0, 0, time.UTC).Unix() +
		(d.Day-1)*day + d.Hour*3600 + d.Min*60 + d.Sec

	// The offsets of a day before and after are the candidates. A repeated hour
	// fits both and a skipped hour neither; the earlier offset wins those.
	offset, dst := offsetAt(wall-day, zone)
	if actual, _ := offsetAt(wall-offset, zone); actual != offset {
		later, laterDST := offsetAt(wall+day, zone)
		if actual, _ := offsetAt(wall-later, zone); actual == later {
			offset, dst = later, laterDST
		}
	}
	if d.DST != DSTUnknown && d.DST != dst {
		offset = nearestOffset(wall-offset, zone, d.DST)
	}
	return At(wall-offset, zone)
}

func offsetAt(seconds int64, zone *time.Location) (int64, DST) {
	t := time.Unix(seconds, 0).In(zone)
	_, offset := t.Zone()
	if t.IsDST() {
		return int64(offset), DSTOn
	}
	return int64(offset), DSTOff
}

// nearestOffset finds the offset that the zone has, within some years, while
// daylight saving is as wanted. Failing that, it takes the saving to be an hour.
func nearestOffset(seconds int64, zone *time.Location, want DST) int64 {
	const reach = 7 * 52 * 7 * 24 * 60 * 60
	// Each turn looks past the nearer end of the periods seen so far.
	start, end := time.Unix(seconds, 0).In(zone).ZoneBounds()
	for {
		before, after := int64(reach), int64(reach)
		if !start.IsZero() {
			before = seconds - start.Unix()
		}
		if !end.IsZero() {
			after = end.Unix() - seconds
		}
		if min(before, after) >= reach {
			break
		}
		probe := end
		if before <= after {
			probe = start.Add(-time.Second)
			start, _ = probe.ZoneBounds()
		} else if _, end = probe.ZoneBounds(); !end.IsZero() && !end.After(probe) {
			end = probe.Add(24 * time.Hour) // package time ends a rule's leap year a day early
		}
		if offset, dst := offsetAt(probe.Unix(), zone); dst == want {
			return offset
		}
	}
	offset, _ := offsetAt(seconds, zone)
	if want == DSTOn {
		return offset + 3600
	}
	return offset - 3600
}
