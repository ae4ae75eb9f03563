package consent

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxNameLength bounds an agent's name, in characters.
const MaxNameLength = 60

// ParseName returns what a person typed as the name of an agent. It is empty for none.
func ParseName(typed string) (string, error) {
	name := strings.TrimSpace(typed)
	// Some scripts and emoji need the two joiners.
	hidden := func(r rune) bool { return !unicode.IsGraphic(r) && r != '\u200c' && r != '\u200d' }
	visible := func(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.P, unicode.S) }
	switch {
	case !utf8.ValidString(name), strings.ContainsFunc(name, hidden), name != "" && !strings.ContainsFunc(name, visible):
		return "", errors.New("a name must be visible text, with no control or direction characters")
	case utf8.RuneCountInString(name) > MaxNameLength:
		return "", fmt.Errorf("a name may have at most %d characters", MaxNameLength)
	}
	return name, nil
}
