//go:build cgo && unix

// Core is the shared library that holds the engine for C hosts. cmd/liblua builds
// it, and the libraries that stand in for liblua load it.
package main

import _ "github.com/luajitgo/luajitgo/capi/internal/goside"

func main() {}
