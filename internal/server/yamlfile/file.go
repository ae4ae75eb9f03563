// Package yamlfile reads the YAML files that configure a service. It is strict,
// and reports every fault as FILE:LINE: and a message.
package yamlfile

import (
	"cmp"
	"errors"
	"io"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/server/textfile"
)

// A File is one document of keys, whose values are yet to be decoded. It is Bad
// if it is not that at all.
type File struct {
	Path string
	At[Mapping]
}

// A Mapping is keys in the file's order, followed by those merged in with <<.
type Mapping []Entry

// An Entry is a key, and a value for [Decode].
type Entry struct {
	Key  string
	Line int
	node *yaml.Node
}

// IsList reports whether the value is a list.
func (e Entry) IsList() bool { return cmp.Or(e.node.Alias, e.node).Kind == yaml.SequenceNode }

// IsMapping reports whether the value is a mapping.
func (e Entry) IsMapping() bool { return cmp.Or(e.node.Alias, e.node).Kind == yaml.MappingNode }

// Read reads the file at faults.Path. The error is for one that holds no text.
func Read(faults *Faults) (*File, error) {
	text, err := textfile.Read(faults.Path)
	if err != nil {
		return nil, err
	}
	file, d := &File{Path: faults.Path}, decoder{Faults: faults}
	documents := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		switch err := documents.Decode(&document); {
		case errors.Is(err, io.EOF):
			if !file.Given() {
				d.Addf(1, "the file has no settings")
				file.Bad = true
			}
			return file, nil
		case err != nil:
			d.syntax(text, err)
			file.Bad = true
			return file, nil
		case document.Content[0].ShortTag() == "!!null":
		case file.Given():
			d.Addf(document.Line, "a second document starts here; keep everything in one, with no --- between")
		default:
			d.value("the file", document.Content[0], document.Content[0].Line, reflect.ValueOf(&file.At).Elem())
		}
	}
}
