package goruntime

import (
	"errors"
	"strings"
	"testing"
)

func TestThisRuntimeIsAsAssumed(t *testing.T) {
	if err := errors.Join(tryHeap(), tryGoroutine(), CheckAll()); err != nil {
		t.Error(err)
	}
}

func TestOnlyCheckedReleasesAreTrusted(t *testing.T) {
	for version, trusted := range map[string]bool{
		"go1.26.0": true, "go1.26.12": true, "go1.26rc1": false, "go1.26.0-X:moving": false,
		"go1.26.0 X:moving": false, "go1.260.0": false, "go1.99.0": false, "devel go1.26-abc": false,
	} {
		err := prove(version, func() error { return errors.New("it differs") })
		if trusted != (err == nil) || err != nil && !strings.Contains(err.Error(), version) {
			t.Errorf("%s: %v", version, err)
		}
	}
}
