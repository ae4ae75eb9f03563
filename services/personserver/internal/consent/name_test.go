package consent

import (
	"strings"
	"testing"
)

func TestParseName(t *testing.T) {
	longest := strings.Repeat("é", MaxNameLength)
	for typed, name := range map[string]string{"": "", " \t": "", "  Mail sorter\n": "Mail sorter", longest: longest, "👩\u200d💻 <b>": "👩\u200d💻 <b>", "مساعد": "مساعد"} {
		if got, err := ParseName(typed); err != nil || got != name {
			t.Errorf("ParseName(%q) = %q, %v; want %q", typed, got, err, name)
		}
	}
	for _, typed := range []string{longest + "e", "a\nb", "a\x00", "a\x1b[2J", "a\u202eb", "a\u2066b", "a\u200fb", "a\u061cb", "a\u2028b", "a\u200bb", "\u200d", "a\xff"} {
		if got, err := ParseName(typed); err == nil {
			t.Errorf("ParseName(%q) = %q, want an error", typed, got)
		}
	}
}
