package version

import (
	"runtime/debug"
	"testing"
)

func TestTheStampComesFirst(t *testing.T) {
	if got := String(); got != "devel" {
		t.Errorf("with no stamp the version is %q", got)
	}
	stamp = "v2.0.0"
	t.Cleanup(func() { stamp = "" })
	if got := String(); got != stamp {
		t.Errorf("the version is %q", got)
	}
}

func TestWhatGoRecorded(t *testing.T) {
	for version, want := range map[string]string{"v1.2.3": "v1.2.3", "(devel)": "", "": ""} {
		if got := recorded(&debug.BuildInfo{Main: debug.Module{Version: version}}); got != want {
			t.Errorf("%q gives %q", version, got)
		}
	}
}
