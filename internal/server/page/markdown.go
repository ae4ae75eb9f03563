package page

import (
	"html"
	"html/template"
	"net/url"
	"strings"
	"sync"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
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
				util.Prioritized(parser.NewListParser(), 300),
				util.Prioritized(parser.NewListItemParser(), 400),
				util.Prioritized(parser.NewCodeBlockParser(), 500),
				util.Prioritized(parser.NewATXHeadingParser(), 600),
				util.Prioritized(parser.NewFencedCodeBlockParser(), 700),
				util.Prioritized(parser.NewBlockquoteParser(), 800),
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
	p.AllowAttrs("href").OnElements("a")
	p.AllowURLSchemes("http", "https")
	p.RequireNoFollowOnLinks(true)
	p.RequireNoReferrerOnLinks(true)
	p.AddTargetBlankToFullyQualifiedLinks(true)
	return p
})

// Markdown renders text that an agent or a resource wrote (draft 11,
// "Untrusted Input"). HTML in it stays visible as text, an image becomes its
// description, and a heading becomes a bold line. Only absolute http and https
// links work, and each shows the host that it leads to.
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

// quoted renders the nodes that could pass for the page's own.
type quoted struct{}

// RegisterFuncs implements renderer.NodeRenderer.
func (quoted) RegisterFuncs(reg renderer.NodeRendererFuncRegisterer) {
	reg.Register(ast.KindHeading, around(func(ast.Node, []byte) (string, string) {
		return "<p><strong>", "</strong></p>\n"
	}))
	reg.Register(ast.KindImage, around(func(ast.Node, []byte) (string, string) {
		return "[image: ", "]"
	}))
	reg.Register(ast.KindLink, around(func(n ast.Node, _ []byte) (string, string) {
		return anchor(string(n.(*ast.Link).Destination))
	}))
	reg.Register(ast.KindAutoLink, around(func(n ast.Node, source []byte) (string, string) {
		link := n.(*ast.AutoLink)
		before, after := anchor(string(link.URL(source)))
		return before + html.EscapeString(string(link.Label(source))), after
	}))
}

// around renders a node's children between two pieces of HTML.
func around(ends func(n ast.Node, source []byte) (before, after string)) renderer.NodeRendererFunc {
	return func(w util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		piece, after := ends(n, source)
		if !entering {
			piece = after
		}
		_, err := w.WriteString(piece)
		return ast.WalkContinue, err
	}
}

// anchor returns the two ends of a link, or nothing if the link is not safe.
// The host must be ASCII, so that it cannot imitate another.
func anchor(destination string) (before, after string) {
	u, err := url.Parse(destination)
	if err != nil || u.User != nil || !hostSource.MatchString(u.Scheme+"://"+u.Host) {
		return "", ""
	}
	return `<a href="` + html.EscapeString(u.String()) + `">`, "</a> (" + u.Host + ")"
}
