package config

import (
	"cmp"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/textfile"
	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/lib/aauth"
)

// Load reads a file, and the secrets and certificates that it names. The error
// has every fault, each as FILE:LINE: and a message.
func Load(path string, development bool) (*File, error) {
	return LoadWatched(path, development, watch.Inputs{})
}

// LoadWatched is [Load], and adds every file that it reads to inputs.
func LoadWatched(path string, development bool, inputs watch.Inputs) (*File, error) {
	l := newLoader(path, development)
	l.inputs = inputs
	return l.load()
}

// LoadWithoutSecrets is [Load] for checking a file away from where it is used.
// It reads no secret and no certificate, so the result is not fit to serve.
func LoadWithoutSecrets(path string, development bool) (*File, error) {
	l := newLoader(path, development)
	l.skipSecrets = true
	return l.load()
}

// A loader checks the keys of one file, and makes a [File] of them.
type loader struct {
	faults
	development, skipSecrets bool
	inputs                   watch.Inputs
}

func newLoader(path string, development bool) *loader {
	return &loader{faults: faults{path: path}, development: development, inputs: watch.Inputs{}}
}

func (l *loader) load() (*File, error) {
	l.inputs.Add(l.path)
	text, err := textfile.Read(l.path)
	if err != nil {
		return nil, err
	}
	var keys at[fileKeys]
	decode(text, &keys, &l.faults)
	resources := keys.value.Resources
	if keys.ok() && !resources.bad && len(resources.value) == 0 {
		l.addf(cmp.Or(resources.line, keys.line), "resources must list at least one resource")
	}
	file := &File{}
	hosts := map[string]int{}
	for _, each := range resources.value {
		if each.bad {
			continue
		}
		r := l.resource(each)
		host, line := r.Issuer.Authority(), each.value.Issuer.line
		if first := hosts[host]; first != 0 && host != "" {
			l.addf(line, "the host %s also has the resource on line %d; give each a host of its own", host, first)
		}
		hosts[host] = line
		file.Resources = append(file.Resources, r)
	}
	if err := l.err(); err != nil {
		return nil, err
	}
	return file, nil
}

func (l *loader) resource(keys at[resourceKeys]) Resource {
	k := &keys.value
	r := Resource{
		Issuer: l.server("issuer", k.Issuer), Name: k.Name, Description: k.Description, Line: keys.line,
		PersonServers: l.servers("person_servers", k.PersonServers), TrustAnyPersonServer: k.TrustAnyPersonServer.value,
		AccessServer: l.server("access_server", k.AccessServer), AgentProviders: l.servers("agent_providers", k.AgentProviders),
		Upstream: l.upstream(&k.Upstream), Scopes: map[string]string{},
	}
	if !k.Issuer.given() {
		l.addf(keys.line, "the resource needs an issuer: its public name, such as https://notes.example")
	}
	if r.TrustAnyPersonServer && len(r.PersonServers) > 0 {
		l.addf(k.TrustAnyPersonServer.line, "set trust_any_person_server or list person_servers, not both")
	}
	if k.AgentProviders.ok() && len(r.AgentProviders) == 0 {
		l.addf(k.AgentProviders.line, "agent_providers is empty; list some, or leave it out to accept any")
	}
	if u := r.Upstream.URL; u != nil && r.Issuer.Owns(u.String()) {
		l.addf(k.Upstream.URL.line, "url is the resource's own issuer; give the address of the server behind the gateway")
	}
	for name, description := range inOrder(k.Scopes.value) {
		l.checkScope(description.line, name)
		if description.ok() && strings.TrimSpace(description.value) == "" {
			l.addf(description.line, "the scope %.60q needs a description, for people to read before they consent", name)
		}
		r.Scopes[name] = description.value
	}
	l.routes(&r, keys)
	l.mcp(&r, k)
	l.checkPersonServers(&r, keys)
	return r
}

func (l *loader) checkScope(line int, name string) {
	if parsed, err := aauth.ParseScopes(name); err != nil || !slices.Equal(parsed, []string{name}) {
		l.addf(line, "%.60q is not a scope: write one word of visible ASCII, with no quotes or backslashes", name)
	}
}

// server returns the zero value for an identifier that is left out or malformed.
func (l *loader) server(key string, text at[string]) aauth.ServerID {
	if !text.ok() {
		return aauth.ServerID{}
	}
	id, err := aauth.ParseServerID(text.value)
	switch {
	case err != nil:
		l.addf(text.line, "%s: %v", key, err)
	case id.Development() && !l.development:
		l.addf(text.line, "%s: %s is only for development; use https://host with no port, or set --dev", key, id)
	}
	return id
}

func (l *loader) servers(key string, list words) (ids []aauth.ServerID) {
	for _, text := range list.value {
		ids = append(ids, l.server(key, text))
	}
	return ids
}

// input returns the path of a file that the gateway's file names, and has it watched.
func (l *loader) input(name string) string {
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(l.path), name)
	}
	l.inputs.Add(name)
	return name
}

// inOrder yields a mapping as the file has it.
func inOrder[T any](m map[string]at[T]) iter.Seq2[string, at[T]] {
	keys := slices.SortedFunc(maps.Keys(m), func(a, b string) int {
		return cmp.Or(cmp.Compare(m[a].line, m[b].line), cmp.Compare(a, b))
	})
	return func(yield func(string, at[T]) bool) {
		for _, key := range keys {
			if !yield(key, m[key]) {
				return
			}
		}
	}
}
