// Package hideenv keeps Go's build variables from golang-asm. Its package objabi
// reads them as it initialises, and ends the process over a value that Go 1.15
// did not know, such as GOARM=7,softfloat.
//
// Go initialises the package that sorts first among those whose imports are
// done. This one has no import that objabi lacks and sorts before it, so it runs
// first; it has all of them, so it runs as late as it can. Package restoreenv
// calls [Restore] right after objabi.
//
// Only a package that sorts between this one and objabi, and that waits for the
// same import, can run meanwhile. So only fatal values are hidden.
package hideenv

import (
	_ "flag"
	_ "fmt"
	_ "io"
	//lint:ignore SA1019 objabi imports it
	_ "io/ioutil"
	_ "log"
	"os"
	_ "path/filepath"
	_ "strconv"
	"strings"
)

// A variable is one that objabi checks.
type variable struct {
	name string
	// accepted lists its values between commas; isList says that it may have several.
	accepted string
	isList   bool
	hidden   string
}

var variables = [...]variable{
	{name: "GOARM", accepted: ",5,6,7,"},
	{name: "GOMIPS", accepted: ",hardfloat,softfloat,"},
	{name: "GOMIPS64", accepted: ",hardfloat,softfloat,"},
	{name: "GOPPC64", accepted: ",power8,power9,"},
	{name: "GOWASM", accepted: ",satconv,signext,", isList: true},
}

func (v *variable) accepts(value string) bool {
	for item := range strings.SplitSeq(value, ",") {
		if item != "" && !strings.Contains(v.accepted, ","+item+",") {
			return false
		}
	}
	return v.isList || !strings.Contains(value, ",")
}

// An empty value means the default, and keeps the variable's place in the environment.
func init() {
	for i := range variables {
		v := &variables[i]
		if value := os.Getenv(v.name); !v.accepts(value) {
			v.hidden = value
			_ = os.Setenv(v.name, "") // it fails only for a malformed name or value
		}
	}
}

// Restore puts back what was hidden.
func Restore() {
	for _, v := range variables {
		if v.hidden != "" {
			_ = os.Setenv(v.name, v.hidden)
		}
	}
}
