package manual

import (
	"go/ast"
	"go/types"
	"regexp"
	"testing"
)

var setting = regexp.MustCompile(`^"(AAUTH_\w+)=`)

// namedElsewhere are the files that read variables whose names are not ours to list here.
var namedElsewhere = regexp.MustCompile(`/(` +
	`serve/settings|` + // the flags' own
	`serve/links|` + // those that Kubernetes and Docker set
	`demo/mcp|` + // the desktop's, which the demo passes on
	`gateway/internal/config/\w+` + // those that the gateway's file names
	`)\.go:`)

// The listing has the variables that are no flag's: those that a program reads,
// and those that it sets for a command that it runs.
func TestEnvironmentVariables(t *testing.T) {
	var lines []string
	for _, p := range programs(t) {
		p.inspect(func(_ types.Object, n ast.Node) {
			if literal, ok := n.(*ast.BasicLit); ok {
				if m := setting.FindStringSubmatch(literal.Value); m != nil {
					lines = append(lines, p.name+" sets "+m[1])
				}
			}
			call, ok := n.(*ast.CallExpr)
			if !ok {
				return
			}
			switch p.callee(call) {
			case "golang.org/x/net/http/httpproxy.FromEnvironment":
				lines = append(lines, p.name+" reads HTTPS_PROXY", p.name+" reads NO_PROXY")
			case "os.Getenv", "os.LookupEnv":
				names, complete := p.values(nil, call.Args[0])
				if at := p.fset.Position(n.Pos()).String(); !complete && !namedElsewhere.MatchString(at) {
					t.Errorf("%s: this variable cannot be listed; build its name from constants", at)
				}
				for _, name := range names {
					lines = append(lines, p.name+" reads "+name[0])
				}
			}
		})
	}
	checkListing(t, "variables.txt", lines)
}
