//go:build !cgo || !unix

package capi_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/capi"
)

func TestErrorsSayHowToGetModules(t *testing.T) {
	s, err := luajitgo.New(luajitgo.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close(context.Background())
	if err := capi.Enable(s); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "CGO_ENABLED=1") {
		t.Errorf("Enable gave %v", err)
	}
	_, err = s.Run(context.Background(), "main", `package.cpath = "?.go" require "capi"`)
	if err == nil || !strings.Contains(err.Error(), "CGO_ENABLED=1") {
		t.Errorf("require gave %v", err)
	}
}
