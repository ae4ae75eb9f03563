package page

import (
	"fmt"
	"html/template"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Visible renders text that a person is asked to approve. Where [Plain] only
// disarms a character, Visible names it: whatever takes no room, looks like a
// space or changes the direction of text becomes a label such as U+202E, and a
// byte that is not UTF-8 one such as 0xFF. Tabs and line ends get a mark.
func Visible(text string) template.HTML {
	var out strings.Builder
	writeVisible(&out, text)
	return template.HTML(out.String())
}

func writeVisible(out *strings.Builder, text string) {
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(out, `<span class="unseen">0x%02X</span>`, text[0])
		case r == '\n':
			out.WriteString("<span class=\"line-end\"></span>\n")
		case r == '\t':
			out.WriteString("<span class=\"tab\">\t</span>")
		case unseen(r):
			writeCodePoint(out, r)
		default:
			out.WriteString(template.HTMLEscapeString(text[:size]))
		}
		text = text[size:]
	}
}

func writeCodePoint(out *strings.Builder, r rune) {
	fmt.Fprintf(out, `<span class="unseen">U+%04X</span>`, r)
}

// unseen reports whether a reader could miss r, or take it for a space.
func unseen(r rune) bool {
	const blankBraille, objectReplacement, nullNotehead = 0x2800, 0xFFFC, 0x1D159
	return !unicode.IsPrint(r) || r == blankBraille || r == objectReplacement || r == nullNotehead ||
		unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector)
}

// visibleMarkdown is [Markdown] with the labels of [Visible].
func visibleMarkdown(text string) template.HTML {
	var out strings.Builder
	inTag := false // the sanitiser leaves no other angle brackets
	for _, r := range markdownHTML(text) {
		inTag = r == '<' || inTag && r != '>'
		if !inTag && r != '\n' && r != '\t' && r != '\r' && unseen(r) {
			writeCodePoint(&out, r)
		} else {
			out.WriteRune(r)
		}
	}
	return template.HTML(Plain(out.String()))
}
