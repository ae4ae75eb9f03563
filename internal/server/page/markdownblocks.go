package page

import (
	"bytes"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// maxNesting bounds lists and quotations within each other. Each level indents,
// so many would push text out of sight, and costs the parser memory at every line.
const maxNesting = 4

// shallow opens no list or quotation past maxNesting. Its marks stay as text.
type shallow struct{ parser.BlockParser }

// Open implements parser.BlockParser.
func (p shallow) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	depth := 0
	for n := parent; n != nil; n = n.Parent() {
		if n.Kind() == ast.KindListItem || n.Kind() == ast.KindBlockquote {
			depth++
		}
	}
	if depth >= maxNesting {
		return nil, parser.NoChildren
	}
	return p.BlockParser.Open(parent, reader, pc)
}

// numbered gives a list's item the number that was written, where CommonMark would count.
type numbered struct{ parser.BlockParser }

// Open implements parser.BlockParser.
func (p numbered) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	line = bytes.TrimSpace(line)
	number := line[:len(line)-len(bytes.TrimLeft(line, "0123456789"))]
	item, state := p.BlockParser.Open(parent, reader, pc)
	if item != nil && len(number) > 0 {
		item.SetAttributeString("value", number)
	}
	return item, state
}
