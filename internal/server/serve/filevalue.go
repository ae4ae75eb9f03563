package serve

import (
	"encoding"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/yamlfile"
)

var variableReference = regexp.MustCompile(`\$\{\w+\}`)

// A fileValue decodes one key of the file, by way of the flag's own parser.
type fileValue struct {
	key
	entry  yamlfile.Entry
	faults *yamlfile.Faults
	target reflect.Value
}

func (v *fileValue) decode() {
	takesPairs := v.flag.IsMap() || v.flag.IsSlice() && strings.Contains(v.flag.PlaceHolder, "=")
	switch {
	case v.flag.IsBool():
		on := yamlfile.Decode[bool](v.entry, v.faults)
		v.parse(v.flag, v.entry.Line, strconv.FormatBool(on.Value != v.negated))
	case v.entry.IsMapping() && takesPairs:
		v.parseItems(v.pairs())
	case (v.entry.IsMapping() || v.entry.IsList()) && (v.flag.IsMap() || v.target.Kind() == reflect.Slice):
		v.parseItems(v.items(v.entry))
	default:
		if text := yamlfile.Decode[string](v.entry, v.faults); text.OK() {
			v.parse(v.flag, text.Line, text.Value)
		}
	}
	if v.flag.PlaceHolder == "FILE" || v.flag.PlaceHolder == "DIR" {
		v.resolve(v.target)
	}
}

func (v *fileValue) items(entry yamlfile.Entry) []yamlfile.At[string] {
	items := yamlfile.Decode[[]yamlfile.At[string]](entry, v.faults).Value
	for i, item := range items {
		if item.OK() && strings.Trim(trim(item.Value), ", ") == "" {
			v.faults.Addf(item.Line, "%s has an empty item; fill it in, or remove it", v.entry.Key)
			items[i].Bad = true
		}
	}
	return items
}

// pairs writes a mapping as items NAME=VALUE. A name may have a list of values.
func (v *fileValue) pairs() (pairs []yamlfile.At[string]) {
	for _, entry := range yamlfile.Decode[yamlfile.Mapping](v.entry, v.faults).Value {
		name := entry.Key
		entry.Key = strconv.Quote(name)
		var values []yamlfile.At[string]
		if !entry.IsList() {
			values = append(values, yamlfile.Decode[string](entry, v.faults))
		} else if values = v.items(entry); len(values) == 0 {
			v.faults.Addf(entry.Line, "%s has an empty list; fill it in, or leave it out", entry.Key)
		}
		for _, value := range values {
			value.Value = name + "=" + trim(value.Value)
			pairs = append(pairs, value)
		}
	}
	return pairs
}

func (v *fileValue) parseItems(items []yamlfile.At[string]) {
	flag := v.flag
	freeText := flag.IsMap() || flag.Tag.Has("keepspaces")
	if freeText { // commas and all
		tag, value, whole := *flag.Tag, *flag.Value, *flag
		tag.Sep, tag.MapSep, value.Tag, whole.Value = -1, -1, &tag, &value
		flag = &whole
	}
	_, parsesItself := reflect.TypeAssert[encoding.TextUnmarshaler](v.target.Addr())
	var all []string
	for _, item := range items {
		switch {
		case item.Bad:
		case !freeText && strings.Contains(flag.Mapper.(forgiving).tidy(item.Value), ","):
			v.faults.Addf(item.Line, "%s: an item cannot hold a space or a comma; write several as a list, such as [a, b]", v.entry.Key)
		case parsesItself:
			all = append(all, item.Value)
		default:
			v.parse(flag, item.Line, item.Value)
		}
	}
	if parsesItself {
		v.parse(flag, v.entry.Line, strings.Join(all, ","))
	}
}

func (v *fileValue) parse(flag *kong.Flag, line int, text string) {
	if isSecret(flag) && variableReference.MatchString(text) {
		v.faults.Addf(line, "%s: variables are not expanded here; set the flag's own variable, or use %s-file", v.entry.Key, flag.Name)
		return
	}
	mapper := flag.Mapper.(forgiving)
	mapper.flag = flag
	if err := mapper.decodeText(&kong.DecodeContext{Value: flag.Value}, text, v.target); err != nil {
		v.faults.Addf(line, "%s: %v", v.entry.Key, err)
	}
}

// resolve makes a path, or each of a list, relative to the file.
func (v *fileValue) resolve(path reflect.Value) {
	switch {
	case path.Kind() == reflect.Slice:
		for i := range path.Len() {
			v.resolve(path.Index(i))
		}
	case path.Kind() == reflect.String && path.String() != "" && !filepath.IsAbs(path.String()):
		path.SetString(filepath.Join(filepath.Dir(v.faults.Path), path.String()))
	}
}
