//go:build !unix

package main

func dieOfSignals() {}
