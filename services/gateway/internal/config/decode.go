package config

import (
	"cmp"
	"errors"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxNodes bounds what aliases can make of a small file.
const maxNodes = 200_000

// An at is a value and the line that it is on. The line is 0 if the file leaves
// it out.
type at[T any] struct {
	value T
	place
}

type place struct {
	line   int
	bad    bool // its form is at fault, and it needs no other report
	flawed bool // it, or something in it, is at fault
}

func (p place) given() bool { return p.line != 0 }
func (p place) ok() bool    { return p.given() && !p.bad }

func (a *at[T]) parts() (reflect.Value, *place) { return reflect.ValueOf(&a.value).Elem(), &a.place }

type located interface {
	parts() (reflect.Value, *place)
}

// A shorthand is a struct or a list that may also be written as one scalar.
type shorthand interface{ fromScalar(at[string]) }

// A decoder fills structs from YAML, strictly, and reports every fault. It knows
// nothing of the gateway.
//
// It takes strings, bools, ints, slices, maps by string, and structs, each
// perhaps in an [at]. A field's `key` tag names it. No fault quotes a value;
// below a field with a `secret` tag none quotes an unknown key, which may be a
// secret gone astray.
type decoder struct {
	*faults
	nodes  int
	secret bool
}

// decode reads text, which is one document, into target.
func decode[T any](text string, target *at[T], faults *faults) {
	d := decoder{faults: faults}
	documents := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		switch err := documents.Decode(&document); {
		case errors.Is(err, io.EOF):
			if !target.given() {
				d.addf(1, "the file has no settings")
			}
			return
		case err != nil:
			d.syntax(text, err)
			return
		case document.Content[0].ShortTag() == "!!null":
		case target.given():
			d.addf(document.Line, "a second document starts here; keep everything in one, with no --- between")
		default:
			d.value("the file", document.Content[0], document.Content[0].Line, reflect.ValueOf(target).Elem())
		}
	}
}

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
	d.addf(max(line, 1), "this is not valid YAML: %s", problem)
}

// follow returns the node that n stands for, or nil once there have been too many.
func (d *decoder) follow(n *yaml.Node) *yaml.Node {
	if d.nodes++; d.nodes == maxNodes {
		d.addf(n.Line, "the file is too large once its aliases are written out")
	}
	if d.nodes >= maxNodes {
		return nil
	}
	return cmp.Or(n.Alias, n)
}

// value reports whether n had the form of target. Faults call it name.
func (d *decoder) value(name string, n *yaml.Node, line int, target reflect.Value) bool {
	if l, ok := reflect.TypeAssert[located](target.Addr()); ok {
		value, where := l.parts()
		before := d.count
		fits := d.value(name, n, line, value)
		*where = place{line: line, bad: !fits, flawed: d.count > before}
		return fits
	}
	if n = d.follow(n); n == nil {
		return false
	}
	tag, scalar := n.ShortTag(), n.Kind == yaml.ScalarNode
	short, isShort := reflect.TypeAssert[shorthand](target.Addr())
	want := func(form string) bool {
		d.addf(line, "%s must be %s", name, form)
		return false
	}
	switch kind := target.Kind(); {
	case tag == "!!null":
		d.addf(line, "%s has no value; give one, or leave it out", name)
		return false
	case !strings.HasPrefix(tag, "!!") || tag == "!!binary":
		return want("written without a tag; put quotes around a value that starts with !")
	case scalar && isShort:
		short.fromScalar(at[string]{n.Value, place{line: line}})
	case kind == reflect.String:
		if !scalar {
			return want("text; put quotes around it if it starts with { or [, or has a colon before a space")
		}
		target.SetString(n.Value)
	case kind == reflect.Bool:
		if tag != "!!bool" || n.Decode(target.Addr().Interface()) != nil {
			return want("true or false")
		}
	case kind == reflect.Int:
		number, err := strconv.Atoi(n.Value)
		if tag != "!!int" || err != nil {
			return want("a whole number")
		}
		target.SetInt(int64(number))
	case kind == reflect.Slice:
		if n.Kind != yaml.SequenceNode {
			return want("a list, such as [a, b]")
		}
		target.Set(reflect.MakeSlice(target.Type(), len(n.Content), len(n.Content)))
		for i, item := range n.Content {
			d.value("an item of "+name, item, item.Line, target.Index(i))
		}
	case n.Kind != yaml.MappingNode:
		return want("a mapping of keys to values")
	case kind == reflect.Map:
		target.Set(reflect.MakeMap(target.Type()))
		for _, p := range d.pairs(n, nil) {
			item := reflect.New(target.Type().Elem()).Elem()
			d.value(strconv.Quote(p.key.Value), p.value, p.key.Line, item)
			target.SetMapIndex(reflect.ValueOf(p.key.Value), item)
		}
	default:
		for _, p := range d.pairs(n, nil) {
			d.field(p, target)
		}
	}
	return true
}

type pair struct{ key, value *yaml.Node }

// pairs returns a mapping's own keys, and then those that it merges in with <<
// and does not have. It is itself being merged into those within.
func (d *decoder) pairs(n *yaml.Node, within []*yaml.Node) (pairs []pair) {
	var merged []*yaml.Node
	lines := map[string]int{}
	for two := range slices.Chunk(n.Content, 2) {
		key, value := d.follow(two[0]), two[1]
		switch {
		case key == nil:
			return nil
		case key.Kind != yaml.ScalarNode:
			d.addf(key.Line, "a key must be text")
			continue
		case lines[key.Value] != 0:
			d.addf(key.Line, "the key %.60q is repeated; it is also on line %d", key.Value, lines[key.Value])
		case key.ShortTag() != "!!merge":
			pairs = append(pairs, pair{key, value})
		case value.Kind == yaml.SequenceNode:
			merged = value.Content
		default:
			merged = []*yaml.Node{value}
		}
		lines[key.Value] = key.Line
	}
	within = append(within, n)
	for _, alias := range merged {
		source := d.follow(alias)
		if source == nil {
			return nil
		}
		if source.Kind != yaml.MappingNode || slices.Contains(within, source) {
			d.addf(alias.Line, "<< must name another mapping, or a list of them")
			continue
		}
		for _, p := range d.pairs(source, within) {
			if lines[p.key.Value] == 0 {
				pairs, lines[p.key.Value] = append(pairs, p), p.key.Line
			}
		}
	}
	return pairs
}

func (d *decoder) field(p pair, target reflect.Value) {
	var known []string
	for _, field := range reflect.VisibleFields(target.Type()) {
		key, value := field.Tag.Get("key"), target.FieldByIndex(field.Index)
		switch {
		case key == "": // an embedded struct, or a part of an at
		case key == p.key.Value:
			outer := d.secret
			d.secret = outer || field.Tag.Get("secret") != ""
			d.value(key, p.value, p.key.Line, value)
			d.secret = outer
			return
		default:
			known = append(known, key)
		}
	}
	switch near := nearest(p.key.Value, known); {
	case near != "":
		d.addf(p.key.Line, "unknown key %q; did you mean %s?", p.key.Value, near)
	case d.secret:
		d.addf(p.key.Line, "unknown key; the keys here are %s", strings.Join(known, ", "))
	default:
		d.addf(p.key.Line, "unknown key %.60q; the keys here are %s", p.key.Value, strings.Join(known, ", "))
	}
}

// nearest returns the word that typed is most likely a slip for, if any.
func nearest(typed string, words []string) (best string) {
	least := min(len(typed)/3, 3) + 2
	for _, word := range words {
		if n := editDistance(strings.ToLower(typed), word); n < least {
			best, least = word, n
		}
	}
	return best
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
