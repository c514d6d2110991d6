//go:build cgo && unix && stress

package capi_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/host"
)

// C leaves allocation to Go while a collection is due, which under plain stress is
// always. With longer periods C does its own, and the heap is checked after every cycle.
func TestWorkDoneInCKeepsTheHeapSound(t *testing.T) {
	for _, d := range dialects {
		for i, period := range []int64{3, 11, 40} {
			for _, mode := range []string{"generational", "incremental"} {
				s := open(t, luajitgo.Options{Dialect: d}, module(t, d, "random"))
				m := host.Of(s).M
				m.SetStress(period, 1)
				m.SetGenerational(mode == "generational")
				// An even seed works in this state.
				if _, err := s.Run(context.Background(), "main", fmt.Sprintf(`require "random"(%d, 1500)`, 2*i)); err != nil {
					t.Errorf("%v, %s, every %d: %v", d, mode, period, err)
				}
				m.Verify()
				s.Close(context.Background())
			}
		}
	}
}
