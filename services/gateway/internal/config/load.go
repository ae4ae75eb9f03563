package config

import (
	"cmp"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/internal/server/yamlfile"
	"aauth.example/stack/lib/aauth"
)

// Options say how to read the resources.
type Options struct {
	Development bool
	// SkipSecrets is for checking a file away from where it is used. No secret and
	// no certificate is read, so the result is not fit to serve.
	SkipSecrets bool
	// Inputs, if set, gains every other file that is read.
	Inputs watch.Inputs
}

// Decode reads a file's resources, and the secrets and certificates that they
// name. The error has every fault, each as FILE:LINE: and a message.
func Decode(source *yamlfile.File, options Options) (*File, error) {
	return newLoader(source.Path, options).file(source)
}

// A loader checks the keys of one file, and makes a [File] of them.
type loader struct {
	yamlfile.Faults
	development, skipSecrets bool
	inputs                   watch.Inputs
}

func newLoader(path string, o Options) *loader {
	return &loader{Faults: yamlfile.Faults{Path: path}, development: o.Development, skipSecrets: o.SkipSecrets, inputs: o.Inputs}
}

func (l *loader) file(source *yamlfile.File) (*File, error) {
	var resources at[[]at[resourceKeys]]
	for _, entry := range source.Value {
		if entry.Key == Section {
			resources = yamlfile.Decode[[]at[resourceKeys]](entry, &l.Faults)
		}
	}
	if source.OK() && !resources.Bad && len(resources.Value) == 0 {
		l.Addf(cmp.Or(resources.Line, source.Line), "resources must list at least one resource")
	}
	file := &File{}
	hosts := map[string]int{}
	for _, each := range resources.Value {
		if each.Bad {
			continue
		}
		r := l.resource(each)
		host, line := r.Issuer.Authority(), each.Value.Issuer.Line
		if first := hosts[host]; first != 0 && host != "" {
			l.Addf(line, "the host %s also has the resource on line %d; give each a host of its own", host, first)
		}
		hosts[host] = line
		file.Resources = append(file.Resources, r)
	}
	if err := l.Err(); err != nil {
		return nil, err
	}
	return file, nil
}

func (l *loader) resource(keys at[resourceKeys]) Resource {
	k := &keys.Value
	r := Resource{
		Issuer: l.server("issuer", k.Issuer), Name: k.Name, Description: k.Description, Line: keys.Line,
		PersonServers: l.servers("person_servers", k.PersonServers), TrustAnyPersonServer: k.TrustAnyPersonServer.Value,
		AccessServer: l.server("access_server", k.AccessServer), AgentProviders: l.servers("agent_providers", k.AgentProviders),
		Upstream: l.upstream(&k.Upstream), Scopes: map[string]string{},
	}
	if !k.Issuer.Given() {
		l.Addf(keys.Line, "the resource needs an issuer: its public name, such as https://notes.example")
	}
	if r.TrustAnyPersonServer && len(r.PersonServers) > 0 {
		l.Addf(k.TrustAnyPersonServer.Line, "set trust_any_person_server or list person_servers, not both")
	}
	if k.AgentProviders.OK() && len(r.AgentProviders) == 0 {
		l.Addf(k.AgentProviders.Line, "agent_providers is empty; list some, or leave it out to accept any")
	}
	if u := r.Upstream.URL; u != nil && r.Issuer.Owns(u.String()) {
		l.Addf(k.Upstream.URL.Line, "url is the resource's own issuer; give the address of the server behind the gateway")
	}
	for name, description := range inOrder(k.Scopes.Value) {
		l.checkScope(description.Line, name)
		if description.OK() && strings.TrimSpace(description.Value) == "" {
			l.Addf(description.Line, "the scope %.60q needs a description, for people to read before they consent", name)
		}
		r.Scopes[name] = description.Value
	}
	l.routes(&r, keys)
	l.mcp(&r, k)
	l.checkPersonServers(&r, keys)
	return r
}

func (l *loader) checkScope(line int, name string) {
	if parsed, err := aauth.ParseScopes(name); err != nil || !slices.Equal(parsed, []string{name}) {
		l.Addf(line, "%.60q is not a scope: write one word of visible ASCII, with no quotes or backslashes", name)
	}
}

// server returns the zero value for an identifier that is left out or malformed.
func (l *loader) server(key string, text at[string]) aauth.ServerID {
	if !text.OK() {
		return aauth.ServerID{}
	}
	id, err := aauth.ParseServerID(text.Value)
	switch {
	case err != nil:
		l.Addf(text.Line, "%s: %v", key, err)
	case id.Development() && !l.development:
		l.Addf(text.Line, "%s: %s is only for development; use https://host with no port, or set --dev", key, id)
	}
	return id
}

func (l *loader) servers(key string, list words) (ids []aauth.ServerID) {
	for _, text := range list.Value {
		ids = append(ids, l.server(key, text))
	}
	return ids
}

// input returns the path of a file that the gateway's file names, and has it watched.
func (l *loader) input(name string) string {
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(l.Path), name)
	}
	if l.inputs != nil {
		l.inputs.Add(name)
	}
	return name
}

// inOrder yields a mapping as the file has it.
func inOrder[T any](m map[string]at[T]) iter.Seq2[string, at[T]] {
	keys := slices.SortedFunc(maps.Keys(m), func(a, b string) int {
		return cmp.Or(cmp.Compare(m[a].Line, m[b].Line), cmp.Compare(a, b))
	})
	return func(yield func(string, at[T]) bool) {
		for _, key := range keys {
			if !yield(key, m[key]) {
				return
			}
		}
	}
}
