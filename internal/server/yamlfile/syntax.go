package yamlfile

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	syntaxError   = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)'`)
	// The parser counts lines from 0, and the scanner from 1.
	parserProblem = regexp.MustCompile(`^did not find expected (key|node content|'-' indicator|',' or|<document start>)`)
)

func (d *decoder) syntax(text string, err error) {
	line, problem := 0, err.Error()
	if m := syntaxError.FindStringSubmatch(problem); m != nil {
		line, _ = strconv.Atoi(m[1])
		problem = m[2]
	}
	if parserProblem.MatchString(problem) {
		line++
	}
	// A no-break space makes one word of a key and its value, and is noticed later.
	beforeSpace, _, hasSpace := strings.Cut(text, "\u00a0")
	spaceLine := strings.Count(beforeSpace, "\n") + 1
	switch anchor := unknownAnchor.FindStringSubmatch(problem); {
	case anchor != nil:
		before, _, _ := strings.Cut(text, "*"+anchor[1])
		line, problem = strings.Count(before, "\n")+1, "an alias has no anchor before it; put quotes around a value that starts with *"
	case hasSpace && (spaceLine == line || spaceLine == line-1):
		line, problem = spaceLine, "a no-break space (U+00A0) is not white space; type a plain one"
	case strings.HasPrefix(text, "```"):
		problem = "remove the ``` lines around it"
	case strings.Contains(problem, "',' or"):
		problem += "; between brackets, put quotes around a value that has any of {}[],"
	case strings.Contains(problem, "cannot start any token"):
		problem += "; indent with spaces, not tabs, and put quotes around a value that starts with @, % or `"
	}
	d.Addf(max(line, 1), "this is not valid YAML: %s", problem)
}
