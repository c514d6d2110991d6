package profile

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"
)

func TestGzipReadsBack(t *testing.T) {
	for _, size := range []int{0, 1, 65535, 65536, 200000} {
		want := bytes.Repeat([]byte("profile"), size)[:size]
		r, err := gzip.NewReader(bytes.NewReader(gzipStored(want)))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%d bytes: read %d, %v", size, len(got), err)
		}
	}
}
