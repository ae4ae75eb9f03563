package yamlfile

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxNodes bounds what aliases can make of a small file.
const maxNodes = 200_000

// An At is a value and the line that it is on. The line is 0 if the file leaves
// it out.
type At[T any] struct {
	Value T
	Place
}

// A Place says where a value is, and how it fared.
type Place struct {
	Line   int
	Bad    bool // its form is at fault, and it needs no other report
	Flawed bool // it, or something in it, is at fault
}

// Given reports whether the file has the value.
func (p Place) Given() bool { return p.Line != 0 }

// OK reports whether the file has the value, in the right form.
func (p Place) OK() bool { return p.Given() && !p.Bad }

func (a *At[T]) parts() (reflect.Value, *Place) { return reflect.ValueOf(&a.Value).Elem(), &a.Place }

type located interface {
	parts() (reflect.Value, *Place)
}

// A shorthand is a struct or a list that may also be written as one scalar.
type shorthand interface{ FromScalar(At[string]) }

// Decode reads an entry's value, strictly, and reports every fault.
//
// It takes strings, bools, ints, slices, maps by string, structs and a [Mapping], each
// perhaps in an [At]. A field's `key` tag names it. No fault quotes a value;
// below a field with a `secret` tag none quotes an unknown key, which may be a
// secret gone astray.
func Decode[T any](e Entry, faults *Faults) (result At[T]) {
	d := decoder{Faults: faults}
	d.value(e.Key, e.node, e.Line, reflect.ValueOf(&result).Elem())
	return result
}

type decoder struct {
	*Faults
	nodes  int
	secret bool
}

// follow returns the node that n stands for, or nil once there have been too many.
func (d *decoder) follow(n *yaml.Node) *yaml.Node {
	if d.nodes++; d.nodes == maxNodes {
		d.Addf(n.Line, "the file is too large once its aliases are written out")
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
		*where = Place{Line: line, Bad: !fits, Flawed: d.count > before}
		return fits
	}
	if n = d.follow(n); n == nil {
		return false
	}
	tag, scalar := n.ShortTag(), n.Kind == yaml.ScalarNode
	short, isShort := reflect.TypeAssert[shorthand](target.Addr())
	want := func(form string) bool {
		d.Addf(line, "%s must be %s", name, form)
		return false
	}
	switch kind := target.Kind(); {
	case tag == "!!null":
		d.Addf(line, "%s has no value; give one, or leave it out", name)
		return false
	case !strings.HasPrefix(tag, "!!") || tag == "!!binary":
		return want("written without a tag; put quotes around a value that starts with !")
	case scalar && isShort:
		short.FromScalar(At[string]{n.Value, Place{Line: line}})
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
	case kind == reflect.Slice && target.Type() != reflect.TypeFor[Mapping]():
		if n.Kind != yaml.SequenceNode {
			return want("a list, such as [a, b]")
		}
		target.Set(reflect.MakeSlice(target.Type(), len(n.Content), len(n.Content)))
		for i, item := range n.Content {
			d.value("an item of "+name, item, item.Line, target.Index(i))
		}
	case n.Kind != yaml.MappingNode:
		return want("a mapping of keys to values")
	case kind == reflect.Slice:
		for _, p := range d.pairs(n, nil) {
			target.Set(reflect.Append(target, reflect.ValueOf(Entry{p.key.Value, p.key.Line, p.value})))
		}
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
			d.Addf(key.Line, "a key must be text")
			continue
		case lines[key.Value] != 0:
			d.Addf(key.Line, "the key %.60q is repeated; it is also on line %d", key.Value, lines[key.Value])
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
			d.Addf(alias.Line, "<< must name another mapping, or a list of them")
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
		switch key {
		case "": // an embedded struct, or a part of an At
		case p.key.Value:
			outer := d.secret
			d.secret = outer || field.Tag.Get("secret") != ""
			d.value(key, p.value, p.key.Line, value)
			d.secret = outer
			return
		default:
			known = append(known, key)
		}
	}
	switch near := Nearest(p.key.Value, known); {
	case near != "":
		d.Addf(p.key.Line, "unknown key %q; did you mean %s?", p.key.Value, near)
	case d.secret:
		d.Addf(p.key.Line, "unknown key; the keys here are %s", strings.Join(known, ", "))
	default:
		d.Addf(p.key.Line, "unknown key %.60q; the keys here are %s", p.key.Value, strings.Join(known, ", "))
	}
}
