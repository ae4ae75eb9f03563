package aauth

import (
	"crypto/rand"
	"strings"
	"unicode"
)

// An InteractionCode is a code that one of our servers issued, in its one
// canonical spelling (draft 11, Interaction Code Format). It ties a person's
// visit to a pending request, and authorizes nothing.
type InteractionCode struct{ s string }

const (
	crockford      = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	codeSymbols    = 12 // 60 bits
	codeGroupWidth = 4
)

// NewInteractionCode returns a random code.
func NewInteractionCode() InteractionCode {
	symbols := make([]byte, codeSymbols)
	_, _ = rand.Read(symbols) // never fails
	for i, b := range symbols {
		symbols[i] = crockford[int(b)%len(crockford)]
	}
	return groupCode(string(symbols))
}

// ParseInteractionCode reads a code as people type it: in any case, with or
// without spaces and dashes, with O for 0 and I or L for 1. The error is
// [ErrInvalidCode].
func ParseInteractionCode(typed string) (InteractionCode, error) {
	symbols := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Pd, unicode.Cf) {
			return -1
		}
		switch r = unicode.ToUpper(r); r {
		case 'O':
			return '0'
		case 'I', 'L':
			return '1'
		}
		return r
	}, typed)
	if len(symbols) != codeSymbols || strings.Trim(symbols, crockford) != "" {
		return InteractionCode{}, ErrInvalidCode.Withf("a code has %d letters and digits, like 7KQ2-M9XD-4TBA", codeSymbols)
	}
	return groupCode(symbols), nil
}

func groupCode(symbols string) InteractionCode {
	var groups []string
	for ; symbols != ""; symbols = symbols[codeGroupWidth:] {
		groups = append(groups, symbols[:codeGroupWidth])
	}
	return InteractionCode{strings.Join(groups, "-")}
}

// String returns the code as it is shown, sent and stored.
func (c InteractionCode) String() string { return c.s }
