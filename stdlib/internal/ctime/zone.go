package ctime

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// Local returns the process's time zone. Unlike package time it heeds TZDIR, and
// understands a TZ that spells out its rule, such as "CET-1CEST,M3.5.0,M10.5.0/3".
func Local() *time.Location {
	if zone := zoneFromEnvironment(); zone != nil {
		return zone
	}
	return time.Local
}

var zoneFromEnvironment = sync.OnceValue(func() *time.Location { return findZone(os.Getenv("TZ"), os.Getenv("TZDIR")) })

// findZone takes tz for a file, and failing that for a rule. It returns nil if
// tz is empty, which package time handles.
func findZone(tz, dir string) *time.Location {
	if tz = strings.TrimPrefix(tz, ":"); tz == "" {
		return nil
	}
	var zone *time.Location
	switch {
	case filepath.IsAbs(tz):
		zone = zoneFromFile(tz)
	case dir != "":
		zone = zoneFromFile(filepath.Join(dir, tz))
	default:
		zone, _ = time.LoadLocation(tz) // it knows where each system keeps its files
	}
	if zone == nil {
		zone = zoneFromRule(tz)
	}
	return cmp.Or(zone, time.UTC)
}

// zoneFromFile returns nil on failure.
func zoneFromFile(path string) *time.Location {
	const beyondAnyZone = 1 << 20
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, beyondAnyZone)) // a part of a file does not parse
	zone, _ := time.LoadLocationFromTZData(path, data)
	return zone
}

// zoneFromRule wraps a POSIX rule in the smallest TZif file (RFC 8536), whose
// footer package time does evaluate. A malformed rule gives UTC under the name
// that it starts with. It returns nil on failure.
func zoneFromRule(rule string) *time.Location {
	const (
		magic    = "TZif2\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
		none     = "\x00\x00\x00\x00"
		one      = "\x00\x00\x00\x01"
		longAgo  = "\xf8\x00\x00\x00\x00\x00\x00\x00"
		version1 = magic + none + none + none + none + none + none

		shortestName, longestName = 3, 64
	)
	rest := strings.TrimLeftFunc(rule, func(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' })
	name := rule[:min(len(rule)-len(rest), longestName)]
	if len(name) < shortestName {
		name = ""
	}
	nameSize := string([]byte{0, 0, 0, byte(len(name) + 1)})
	version2 := magic + none + none + none + one + one + nameSize + longAgo + "\x00" + none + "\x00\x00" + name + "\x00"
	zone, _ := time.LoadLocationFromTZData(rule, []byte(version1+version2+"\n"+rule+"\n"))
	return zone
}
