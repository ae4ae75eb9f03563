package page

import (
	"html"
	"html/template"
	"strings"
	"sync"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
)

// Past these bounds text is shown whole but not formatted, because the time to
// parse markup can grow with the square of its amount.
const (
	maxMarkdownBytes = 64 << 10
	maxMarkdownMarks = 2000
	markdownMarks    = "[<>*_`+-.)"
)

// converter is CommonMark without the parsers for HTML, so that tags are
// ordinary text and are escaped like it.
var converter = sync.OnceValue(func() goldmark.Markdown {
	return goldmark.New(
		goldmark.WithParser(parser.NewParser(
			parser.WithBlockParsers(
				util.Prioritized(parser.NewSetextHeadingParser(), 100),
				util.Prioritized(parser.NewThematicBreakParser(), 200),
				util.Prioritized(shallow{parser.NewListParser()}, 300),
				util.Prioritized(numbered{parser.NewListItemParser()}, 400),
				util.Prioritized(parser.NewCodeBlockParser(), 500),
				util.Prioritized(parser.NewATXHeadingParser(), 600),
				util.Prioritized(parser.NewFencedCodeBlockParser(), 700),
				util.Prioritized(shallow{parser.NewBlockquoteParser()}, 800),
				util.Prioritized(parser.NewParagraphParser(), 1000),
			),
			// Link reference definitions are not parsed either: an unused one
			// is text that the reader would never see.
			parser.WithInlineParsers(
				util.Prioritized(parser.NewCodeSpanParser(), 100),
				util.Prioritized(parser.NewLinkParser(), 200),
				util.Prioritized(parser.NewAutoLinkParser(), 300),
				util.Prioritized(parser.NewEmphasisParser(), 500),
			),
		)),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(quoted{}, 1))),
	)
})

// sanitizer is the second line of defence, should the converter let anything through.
var sanitizer = sync.OnceValue(func() *bluemonday.Policy {
	p := bluemonday.NewPolicy()
	p.AllowElements("p", "br", "hr", "em", "strong", "code", "pre", "blockquote", "ul", "ol", "li")
	p.AllowAttrs("start").Matching(bluemonday.Integer).OnElements("ol")
	p.AllowAttrs("value").Matching(bluemonday.Integer).OnElements("li")
	p.AllowAttrs("href").OnElements("a")
	p.AllowURLSchemes("http", "https")
	p.RequireNoFollowOnLinks(true)
	p.RequireNoReferrerOnLinks(true)
	p.AddTargetBlankToFullyQualifiedLinks(true)
	return p
})

// Markdown renders text that an agent or a resource wrote (draft 11,
// "Untrusted Input"). Every word of it is shown: HTML stays as text, an image
// becomes its description and address, and a heading becomes a bold line. Only
// absolute http and https links work, and what can be clicked is the address itself.
func Markdown(text string) template.HTML {
	// Plain comes last, since a character reference can spell an override.
	return template.HTML(Plain(markdownHTML(text)))
}

func markdownHTML(text string) string {
	var out strings.Builder
	marks := 0
	for _, mark := range markdownMarks {
		marks += strings.Count(text, string(mark))
	}
	if len(text) > maxMarkdownBytes || marks > maxMarkdownMarks || converter().Convert([]byte(text), &out) != nil {
		return `<div class="prose verbatim">` + html.EscapeString(text) + `</div>`
	}
	return `<div class="prose">` + sanitizer().Sanitize(out.String()) + `</div>`
}
