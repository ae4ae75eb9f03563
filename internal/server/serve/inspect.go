package serve

import (
	"reflect"

	"github.com/alecthomas/kong"
)

// An Inspector is a command that judges the --config file. Before it runs, the
// file's values go through the server's checks; a setting that is left out is no fault.
type Inspector interface {
	// SkipsSecrets reports whether to leave secrets and certificates unread.
	SkipsSecrets() bool
	// Inspect takes the place of the config's Check.
	Inspect(cfg Config, faults *Faults)
}

func inspectorOf(command *kong.Context) Inspector {
	inspector, _ := reflect.TypeAssert[Inspector](command.Selected().Target.Addr())
	return inspector
}

func inspect(inspector Inspector, cfg Config, faults *Faults) {
	if inspector.SkipsSecrets() {
		faults.mute("tls-cert", "ca-roots")
	}
	faults.fileOnly = true
	checkCommon(cfg, faults)
	inspector.Inspect(cfg, faults)
}
