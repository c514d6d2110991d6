package ctime

import (
	"os"
	"testing"
	"time"
)

// The expected values are glibc's.

const berlin = "CET-1CEST,M3.5.0,M10.5.0/3"

func TestFormat(t *testing.T) {
	const all = "%a %A %b %B|%c|%C %d %D %e %F %g %G %h %H %I %j %m %M %p %r %R %S %T %u %U %V %w %W %x %X %y %Y %z %Z %% %Ey %Od"
	for seconds, want := range map[int64]string{
		0:          "Thu Thursday Jan January|Thu Jan  1 01:00:00 1970|19 01 01/01/70  1 1970-01-01 70 1970 Jan 01 01 001 01 00 AM 01:00:00 AM 01:00 00 01:00:00 4 00 01 4 00 01/01/70 01:00:00 70 1970 +0100 CET % 70 01",
		1609459199: "Fri Friday Jan January|Fri Jan  1 00:59:59 2021|20 01 01/01/21  1 2021-01-01 20 2020 Jan 00 12 001 01 59 AM 12:59:59 AM 00:59 59 00:59:59 5 00 53 5 00 01/01/21 00:59:59 21 2021 +0100 CET % 21 01",
		1719835200: "Mon Monday Jul July|Mon Jul  1 14:00:00 2024|20 01 07/01/24  1 2024-07-01 24 2024 Jul 14 02 183 07 00 PM 02:00:00 PM 14:00 00 14:00:00 1 26 27 1 27 07/01/24 14:00:00 24 2024 +0200 CEST % 24 01",
		1735516800: "Mon Monday Dec December|Mon Dec 30 01:00:00 2024|20 30 12/30/24 30 2024-12-30 25 2025 Dec 01 01 365 12 00 AM 01:00:00 AM 01:00 00 01:00:00 1 52 01 1 53 12/30/24 01:00:00 24 2024 +0100 CET % 24 30",
	} {
		at, _ := At(seconds, zoneFromRule(berlin))
		if got := format(all, at); got != want {
			t.Errorf("%d:\n got %s\nwant %s", seconds, got, want)
		}
	}
	for _, spec := range []string{"", "Ea b", "O", "9", "s"} {
		if _, length := new(Split(time.Time{})).AppendC99(nil, spec); length != 0 {
			t.Errorf("%q was accepted", spec)
		}
	}
}

func format(text string, t time.Time) string {
	var out []byte
	for i, fields := 0, Split(t); i < len(text); i++ {
		length := 0
		if text[i] == '%' {
			out, length = fields.AppendC99(out, text[i+1:])
		} else {
			out = append(out, text[i])
		}
		i += length
	}
	return string(out)
}

func TestFindZone(t *testing.T) {
	// The smallest file of version 1: one type, nine hours east.
	dir, counts := t.TempDir(), "\x00\x00\x00\x01\x00\x00\x00\x04"
	if err := os.WriteFile(dir+"/Own", []byte("TZif"+string(make([]byte, 32))+counts+"\x00\x00\x7e\x90\x00\x00OWN\x00"), 0o666); err != nil {
		t.Fatal(err)
	}
	for tz, want := range map[string]string{
		":CET-1": "13 CET +0100", "CET-1CEST": "14 CEST +0200", "<+03>-3": "15 +03 +0300", "Foo": "12 Foo +0000", "A1": "12  +0000",
		"Own": "21 OWN +0900", ":Own": "21 OWN +0900", dir + "/Own": "21 OWN +0900", "Europe/Berlin": "12 Europe +0000",
	} {
		if got := format("%H %Z %z", time.Unix(1719835200, 0).In(findZone(tz, dir))); got != want {
			t.Errorf("%s: got %s, want %s", tz, got, want)
		}
	}
}

func TestTime(t *testing.T) {
	for date, want := range map[Date]int64{
		{2024, 7, 1, 12, 0, 0, DSTUnknown}:        1719828000,
		{2024, 7, 1, 12, 0, 0, DSTOff}:            1719831600,
		{2024, 1, 1, 12, 0, 0, DSTOn}:             1704103200,
		{2024, 3, 31, 2, 30, 0, DSTUnknown}:       1711848600,
		{2024, 10, 27, 2, 30, 0, DSTOn}:           1729989000,
		{2024, 10, 27, 2, 30, 0, DSTOff}:          1729992600,
		{2024, 10, 27, 12, 0, 0, DSTUnknown}:      1730026800,
		{2024, 14, -3, 25, 61, -3602, DSTUnknown}: 1738108858,
	} {
		if got, ok := date.Time(zoneFromRule(berlin)); !ok || got.Unix() != want {
			t.Errorf("%v: got %d, want %d", date, got.Unix(), want)
		}
	}
}

func TestSavingThatAZoneNeverHas(t *testing.T) {
	for _, zone := range []*time.Location{time.UTC, zoneFromRule("UTC0"), zoneFromRule("AAA0BBB,J60/0,J60/1")} {
		if got, _ := (Date{2024, 12, 31, 12, 0, 0, DSTOn}).Time(zone); got.Unix() != 1735642800 {
			t.Errorf("%v: got %d", zone, got.Unix())
		}
	}
}

func TestYearLimit(t *testing.T) {
	last := Date{Year: 1<<31 + 1899, Month: 12, Day: 31, Hour: 23, Min: 59, Sec: 59}
	if _, ok := last.Time(time.UTC); !ok {
		t.Error("the last second was refused")
	}
	last.Sec++
	if _, ok := last.Time(time.UTC); ok {
		t.Error("a year beyond struct tm was accepted")
	}
}
