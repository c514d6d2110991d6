//go:build amd64 || arm64

package gcrt

// prefetch asks the cache for the first two lines at each address. It never faults.
//
//go:noescape
func prefetch(addresses []Addr)
