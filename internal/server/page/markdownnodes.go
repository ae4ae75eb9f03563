package page

import (
	"html"
	"net/url"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
)

// quoted renders the nodes that could pass for the page's own, or that hold
// words which a reader would not otherwise see.
type quoted struct{}

// RegisterFuncs implements renderer.NodeRenderer.
func (quoted) RegisterFuncs(reg renderer.NodeRendererFuncRegisterer) {
	reg.Register(ast.KindHeading, around(func(ast.Node, []byte) (string, string) {
		return "<p><strong>", "</strong></p>\n"
	}))
	reg.Register(ast.KindImage, around(func(n ast.Node, _ []byte) (string, string) {
		image := n.(*ast.Image)
		return "[image: ", "]" + aside(html.EscapeString(string(image.Destination)), image.Title)
	}))
	reg.Register(ast.KindLink, around(func(n ast.Node, _ []byte) (string, string) {
		link := n.(*ast.Link)
		return "", aside(anchor(string(link.Destination)), link.Title)
	}))
	reg.Register(ast.KindAutoLink, around(func(n ast.Node, source []byte) (string, string) {
		return anchor(string(n.(*ast.AutoLink).URL(source))), ""
	}))
	reg.Register(ast.KindFencedCodeBlock, around(func(n ast.Node, source []byte) (string, string) {
		var caption string
		if info := n.(*ast.FencedCodeBlock).Info; info != nil {
			caption = "<p><code>" + html.EscapeString(string(info.Value(source))) + "</code></p>\n"
		}
		return caption + "<pre><code>" + html.EscapeString(string(n.Lines().Value(source))), "</code></pre>\n"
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

// aside puts an address, which is HTML, and its title in brackets.
func aside(address string, title []byte) string {
	return " (" + strings.TrimSpace(address+" "+html.EscapeString(string(title))) + ")"
}

// anchor shows an address, as a link if it is safe. The host must be ASCII, so
// that it cannot imitate another.
func anchor(destination string) string {
	shown := html.EscapeString(destination)
	u, err := url.Parse(destination)
	if err != nil || u.User != nil || !hostSource.MatchString(u.Scheme+"://"+u.Host) {
		return shown
	}
	return `<a href="` + html.EscapeString(u.String()) + `">` + shown + "</a>"
}
