package page

import (
	"strings"
	"unicode"
)

// invisible lists the characters, beyond controls and bidirectional marks,
// that take no room on a page, and that no language needs.
var invisible = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0x200B, Hi: 0x200B, Stride: 1}, // zero-width space
		{Lo: 0x2028, Hi: 0x2029, Stride: 1}, // line and paragraph separators
		{Lo: 0x2060, Hi: 0x206F, Stride: 1}, // word joiner, invisible operators
		{Lo: 0xFEFF, Hi: 0xFEFF, Stride: 1}, // byte order mark
		{Lo: 0xFFF9, Hi: 0xFFFB, Stride: 1}, // interlinear annotation
	},
	R32: []unicode.Range32{
		{Lo: 0x1BCA0, Hi: 0x1BCA3, Stride: 1}, // shorthand format controls
		{Lo: 0x1D173, Hi: 0x1D17A, Stride: 1}, // musical beams and slurs
		{Lo: 0xE0000, Hi: 0xE007F, Stride: 1}, // tags
	},
}

// How many characters of each kind may follow one that takes room.
const (
	// Persian and emoji need joiners and variation selectors, but a run of them can spell a message.
	maxJoiners = 2
	// A stack of accents can be drawn over the lines around it.
	maxAccents = 6
)

// Plain replaces with U+FFFD whatever could make text read as something that
// it is not: control characters other than tabs and line ends, bidirectional
// overrides, invisible characters, piles of accents and invalid UTF-8. Pages get
// this by themselves; call it on text that reaches a page as JSON.
func Plain(text string) string {
	var (
		base             rune // the last character that takes room
		joiners, accents int
	)
	return strings.Map(func(r rune) rune {
		const firstIdeographSelector = 0xE0100
		ok := true
		switch {
		case r == '\t' || r == '\n' || r == '\r' || (r >= ' ' && r <= '~'):
			base, joiners, accents = r, 0, 0
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Other_Default_Ignorable_Code_Point, invisible):
			ok = false
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			joiners++
			ok = joiners <= maxJoiners && (r < firstIdeographSelector || unicode.Is(unicode.Han, base))
		case unicode.In(r, unicode.Mn, unicode.Me):
			accents++
			ok = accents <= maxAccents
		default:
			base, joiners, accents = r, 0, 0
		}
		if !ok {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
