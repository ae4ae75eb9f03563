// Package version says which build a program is.
package version

import (
	"cmp"
	"runtime/debug"
)

// stamp is set by the Makefile, with the linker's -X.
var stamp string

// String returns the version that make gave this build, or else the one that
// the go command recorded, or else "devel".
func String() string {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(stamp, recorded(info), "devel")
}

func recorded(info *debug.BuildInfo) string {
	if info == nil || info.Main.Version == "(devel)" {
		return ""
	}
	return info.Main.Version
}
