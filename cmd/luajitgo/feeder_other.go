//go:build !unix

package main

import "github.com/peterh/liner"

// A feeder has nothing to do where the line editor reads one key at a time.
type feeder struct{}

func (*feeder) newLiner() (*liner.State, error) { return liner.NewLiner(), nil }

func (*feeder) feedLine() (stop func()) { return func() {} }
