//go:build !amd64 && !arm64

package gcrt

func prefetch([]Addr) {}
