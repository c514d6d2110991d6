// Package peers holds the Go benchmarks of the embedding API, beside
// gopher-lua. It is a module of its own, so that hosts do not depend on a peer.
//
//	cd bench/peers && go test -bench . -benchmem
//
// gopher-luar is not a requirement of this module. To time it too:
//
//	go get layeh.com/gopher-luar && go test -tags luar -bench Bound
package peers
