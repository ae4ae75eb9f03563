// Package openapi reads an API's OpenAPI description, and writes the one that
// the gateway publishes: R3's discovery document.
package openapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

const (
	maxOperations = 5000
	// maxNodes bounds what aliases can make of a small file.
	maxNodes = 2_000_000

	accessModeKey = "x-aauth-access-mode"
)

var (
	versions    = regexp.MustCompile(`^3\.[012](\.|$)`)
	accessModes = []aauth.AccessMode{aauth.AccessAgentToken, aauth.AccessPersonToken, aauth.AccessAuthToken, aauth.AccessPerCall}
)

// A Description is an API's own document.
type Description struct {
	// Operations are those under paths, in the file's order.
	Operations []Operation

	// tree is the document as JSON. It stays untyped, since most of it is only copied.
	tree object
}

// An Operation is one method of one path.
type Operation struct {
	// ID is empty for one that cannot be offered (R3, OpenAPI Vocabulary).
	ID, Summary string
	// Base is the path of its server, with no final slash. Path is a template.
	Method, Base, Path string
	// Mode is empty unless the document has an annotation.
	Mode aauth.AccessMode
	Line int // 0 if it is not known
}

func (o *Operation) String() string {
	name := fmt.Sprintf("%s %.100s", o.Method, o.Path)
	if o.Line != 0 {
		name += fmt.Sprintf(" (line %d)", o.Line)
	}
	return name
}

// Parse reads OpenAPI 3.0, 3.1 or 3.2, as JSON or YAML. It reads nothing else.
func Parse(text string) (*Description, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	loader := openapi3.Loader{IncludeOrigin: true}
	doc, err := loader.LoadFromData([]byte(text))
	if outside, ok := errors.AsType[*openapi3.DisallowedExternalRefError](err); ok {
		return nil, fmt.Errorf("the $ref %.100q is outside the file, and is not fetched; bundle the description into one file", outside.Ref)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("it is not an OpenAPI description: %.500s", strings.Join(strings.Fields(err.Error()), " "))
	case doc.Extensions["swagger"] != nil:
		return nil, errors.New("it is Swagger 2; convert it to OpenAPI 3")
	case !versions.MatchString(doc.OpenAPI):
		return nil, fmt.Errorf("its openapi must be a version of 3.0, 3.1 or 3.2, and is %.20q", doc.OpenAPI)
	}
	d := &Description{}
	if err := d.list(doc); err != nil {
		return nil, err
	}
	data, err := json.Marshal(doc)
	if err != nil {
		return nil, fmt.Errorf("it cannot be written as JSON: %w", err)
	}
	decoder := json.NewDecoder(strings.NewReader(string(data)))
	decoder.UseNumber()
	return d, decoder.Decode(&d.tree)
}

// checkSyntax refuses what the parser would read in part, or without end.
func checkSyntax(text string) error {
	if data := []byte(text); json.Valid(data) {
		return jsonrpc.Check(data)
	}
	documents, found := yaml.NewDecoder(strings.NewReader(text)), false
	for {
		var document yaml.Node
		switch err := documents.Decode(&document); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("it is neither JSON nor YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
		case document.Content[0].ShortTag() == "!!null":
		case found:
			return fmt.Errorf("a second document starts on line %d", document.Line)
		case countNodes(&document, map[*yaml.Node]int{}) > maxNodes:
			return errors.New("it is too large once its aliases are written out")
		default:
			found = true
		}
	}
}

// countNodes remembers the count below each anchor.
func countNodes(n *yaml.Node, anchors map[*yaml.Node]int) int {
	if n.Alias != nil {
		return cmp.Or(anchors[n.Alias], maxNodes+1) // one that is not counted yet holds this alias
	}
	count := 1
	for _, child := range n.Content {
		count = min(count+countNodes(child, anchors), maxNodes+1)
	}
	if n.Anchor != "" {
		anchors[n] = count
	}
	return count
}

func (d *Description) list(doc *openapi3.T) error {
	var faults []error
	paths := doc.Paths.Map()
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		item := paths[path]
		if item == nil {
			continue
		}
		operations := item.Operations()
		for _, method := range slices.Sorted(maps.Keys(operations)) {
			if len(d.Operations) == maxOperations {
				return fmt.Errorf("it has more than %d operations", maxOperations)
			}
			op, err := readOperation(doc, item, operations[method])
			if op.Method, op.Path = method, path; err != nil {
				faults = append(faults, fmt.Errorf("%v: %w", &op, err))
			}
			d.Operations = append(d.Operations, op)
		}
		item.Ref = "" // so that what it refers to is written in its place
	}
	slices.SortStableFunc(d.Operations, func(a, b Operation) int { return cmp.Compare(a.Line, b.Line) })
	return errors.Join(faults...)
}

func readOperation(doc *openapi3.T, item *openapi3.PathItem, from *openapi3.Operation) (Operation, error) {
	firstLine, _, _ := strings.Cut(strings.TrimSpace(from.Description), "\n")
	op := Operation{ID: from.OperationID, Summary: strings.TrimSpace(cmp.Or(from.Summary, firstLine, item.Summary))}
	if from.Origin != nil && from.Origin.Key != nil {
		op.Line = from.Origin.Key.Line
	}
	if err := checkAnnotations(item.Extensions, false); err != nil {
		return op, err
	}
	if err := checkAnnotations(from.Extensions, true); err != nil {
		return op, err
	}
	if mode, ok := from.Extensions[accessModeKey].(string); ok {
		op.Mode = aauth.AccessMode(mode)
	}
	servers := doc.Servers
	if from.Servers != nil && len(*from.Servers) > 0 {
		servers = *from.Servers
	} else if len(item.Servers) > 0 {
		servers = item.Servers
	}
	if len(servers) == 0 || servers[0] == nil {
		return op, nil
	}
	var err error
	op.Base, err = basePath(servers[0])
	return op, err
}

// checkAnnotations refuses a slip that would leave an operation with a lower
// requirement than was meant (R3, Access Mode Annotation).
func checkAnnotations(extensions map[string]any, onOperation bool) error {
	for key, value := range extensions {
		mode, _ := value.(string)
		switch {
		case !strings.Contains(strings.ToLower(key), "aauth") || key == matchKey:
		case key != accessModeKey || !onOperation:
			return fmt.Errorf("%.60q is not understood here; the gateway reads only %s, on an operation", key, accessModeKey)
		case !slices.Contains(accessModes, aauth.AccessMode(mode)):
			return fmt.Errorf("%s must be agent-token, person-token, auth-token or per-call", key)
		}
	}
	return nil
}

var origin = regexp.MustCompile(`^([^/]*:)?//[^/]*`)

// basePath ignores the server's origin, which may have variables with no value.
func basePath(server *openapi3.Server) (string, error) {
	text := server.URL
	for name, variable := range server.Variables {
		if variable != nil {
			text = strings.ReplaceAll(text, "{"+name+"}", variable.Default)
		}
	}
	path := origin.ReplaceAllString(strings.TrimSpace(text), "")
	u, err := url.Parse(path)
	if err != nil || u.Scheme != "" || strings.ContainsAny(path, "{}?#") {
		return "", errors.New("its server's url must be a URL or a path, with a default for each variable in the path")
	}
	return strings.TrimSuffix((&url.URL{Path: "/"}).ResolveReference(u).EscapedPath(), "/"), nil
}
