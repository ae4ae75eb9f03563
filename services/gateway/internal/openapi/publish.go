package openapi

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"aauth.example/stack/lib/aauth"
)

const (
	// matchKey holds the pattern of a route that no method and template describe in full.
	matchKey = "x-aauth-match"
	// sharedKey holds, among the components, what a $ref finds outside them.
	sharedKey = "x-shared"
)

var fixedMethods = []string{"GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE", "QUERY"}

type object = map[string]any

// An Entry is an operation as the gateway offers it.
type Entry struct {
	ID, Summary string
	// Method is empty for any. Path is a template, below the resource's issuer.
	Method, Path string
	// Mode is empty for an operation that is public.
	Mode aauth.AccessMode
	// From is the description's operation. Without one, Match is a route's pattern.
	From  *Operation
	Match string
}

// Publish returns a document with only the entries, and the components that they
// use. The upstream's servers and security are left out, since agents meet
// neither. d may be nil.
func (d *Description) Publish(issuer aauth.ServerID, title string, entries []Entry) ([]byte, error) {
	p := publisher{source: object{}, components: object{}, shared: map[string]string{}}
	if d != nil {
		p.source = d.tree
	}
	paths, version := object{}, cmp.Or(text(p.source["openapi"]), "3.1.0")
	// A route of any method takes one that the others have left free.
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(b.Method, a.Method) })
	for _, e := range entries {
		item := child(paths, e.Path)
		method := e.Method
		for _, free := range slices.Concat([]string{http.MethodPost}, fixedMethods) {
			if method == "" && item[strings.ToLower(free)] == nil {
				method = free
			}
		}
		if method == "QUERY" || !slices.Contains(fixedMethods, method) {
			version = max(version, "3.2.0")
		}
		holder, key := slot(item, method)
		holder[key] = p.operation(e, item)
	}
	doc := object{
		"openapi": version, "info": object{"title": title, "version": cmp.Or(text(lookup(p.source, "info", "version")), "1")},
		"servers": []object{{"url": issuer.String()}}, "paths": paths,
	}
	if dialect := p.source["jsonSchemaDialect"]; dialect != nil {
		doc["jsonSchemaDialect"] = dialect
	}
	if len(p.components) > 0 {
		doc["components"] = p.components
	}
	return json.Marshal(doc)
}

// slot returns where a path item keeps a method's operation.
func slot(item object, method string) (object, string) {
	if slices.Contains(fixedMethods, method) {
		return item, strings.ToLower(method)
	}
	return child(item, "additionalOperations"), method
}

// A publisher copies parts of a description, with all that they refer to.
type publisher struct {
	source, components object
	shared             map[string]string // the new $ref of each that led outside the components
}

var templateName = regexp.MustCompile(`\{([^}]*)\}`)

func (p *publisher) operation(e Entry, item object) object {
	var op object
	if e.From != nil {
		from, _ := lookup(p.source, "paths", e.From.Path).(object)
		holder, key := slot(from, e.From.Method)
		op, _ = holder[key].(object)
		op = maps.Clone(op)
		for _, private := range []string{"servers", "security", "callbacks"} {
			delete(op, private)
		}
		// Other gateways' extensions hold the addresses and roles of backends.
		maps.DeleteFunc(op, func(key string, value any) bool { return value == nil || strings.HasPrefix(key, "x-") })
		op = p.copy(op).(object)
		if from["parameters"] != nil {
			item["parameters"] = p.copy(from["parameters"])
		}
	} else {
		op = object{"responses": object{"default": object{"description": "The API's own response."}}, matchKey: e.Match}
		var parameters []object
		for _, name := range templateName.FindAllStringSubmatch(e.Path, -1) {
			parameters = append(parameters, object{"name": name[1], "in": "path", "required": true, "schema": object{"type": "string"}})
		}
		if parameters != nil {
			op["parameters"] = parameters
		}
	}
	op["operationId"] = e.ID
	if e.Summary != "" {
		op["summary"] = e.Summary
	}
	if e.Mode != "" {
		op[accessModeKey] = e.Mode
	}
	return op
}

func (p *publisher) copy(value any) any {
	switch value := value.(type) {
	case []any:
		list := make([]any, len(value))
		for i, item := range value {
			list[i] = p.copy(item)
		}
		return list
	case object:
		out := object{}
		for _, key := range slices.Sorted(maps.Keys(value)) {
			member := value[key]
			switch ref, isText := member.(string); {
			case key == "$ref" && isText:
				out[key] = p.follow(ref)
			case key == "links" && namesOperations(member):
			default:
				out[key] = p.copy(member)
			}
		}
		mapping, _ := lookup(out, "discriminator", "mapping").(object)
		for _, key := range slices.Sorted(maps.Keys(mapping)) {
			if target := text(mapping[key]); strings.HasPrefix(target, "#") {
				mapping[key] = p.follow(target)
			} else if target != "" {
				p.follow("#/components/schemas/" + target)
			}
		}
		return out
	}
	return value
}

// namesOperations tells a response's links from a property or an example of that name.
func namesOperations(links any) bool {
	members, _ := links.(object)
	for _, link := range members {
		if text(lookup(link, "operationId")) != "" || text(lookup(link, "operationRef")) != "" || strings.Contains(text(lookup(link, "$ref")), "/links/") {
			return true
		}
	}
	return false
}

var pointerEscapes = strings.NewReplacer("~1", "/", "~0", "~")

// follow copies what a $ref leads to, and returns the $ref of the copy.
func (p *publisher) follow(ref string) string {
	pointer, err := url.PathUnescape(ref)
	if err != nil || !strings.HasPrefix(pointer, "#/") {
		return ref
	}
	steps := strings.Split(pointer[2:], "/")
	for i, step := range steps {
		steps[i] = pointerEscapes.Replace(step)
	}
	if lookup(p.source, steps...) == nil {
		return ref
	}
	kind, name := sharedKey, strconv.Itoa(len(p.shared))
	switch {
	case len(steps) >= 3 && steps[0] == "components":
		kind, name, steps = steps[1], steps[2], steps[:3]
	case p.shared[ref] != "":
		return p.shared[ref]
	default:
		p.shared[ref] = "#/components/" + kind + "/" + name
		ref = p.shared[ref]
	}
	if holder := child(p.components, kind); holder[name] == nil {
		holder[name] = true // so that a cycle ends
		holder[name] = p.copy(lookup(p.source, steps...))
	}
	return ref
}

func lookup(value any, steps ...string) any {
	for _, step := range steps {
		if list, ok := value.([]any); ok {
			i, err := strconv.Atoi(step)
			if err != nil || i < 0 || i >= len(list) {
				return nil
			}
			value = list[i]
		} else {
			members, _ := value.(object)
			value = members[step]
		}
	}
	return value
}

// child returns a member that is an object, and makes it if there is none.
func child(parent object, key string) object {
	members, ok := parent[key].(object)
	if !ok {
		members = object{}
		parent[key] = members
	}
	return members
}

func text(value any) string {
	s, _ := value.(string)
	return s
}
