package config

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
)

// A routeTable has net/http judge one resource's patterns.
type routeTable struct {
	mux    http.ServeMux
	routes []*Route
}

func (t *routeTable) add(route *Route) error {
	if err := checkPattern(route); err != nil {
		return err
	}
	if register(&t.mux, route.Match) == nil {
		t.routes = append(t.routes, route)
		return nil
	}
	var conflicts []string
	for _, other := range t.routes {
		if register(http.NewServeMux(), other.Match, route.Match) != nil {
			conflicts = append(conflicts, other.place())
		}
	}
	return fmt.Errorf("it conflicts with %s: some request matches both, and neither is more specific", strings.Join(conflicts, ", and with "))
}

func (route *Route) place() string {
	if route.from != nil {
		return route.from.String()
	}
	return fmt.Sprintf("%.100q on line %d", route.Match, route.Line)
}

// register returns what a ServeMux panics with.
func register(mux *http.ServeMux, patterns ...string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if err, _ = cause.(error); err == nil {
				err = fmt.Errorf("%v", cause)
			}
		}
	}()
	for _, p := range patterns {
		mux.Handle(p, http.NotFoundHandler())
	}
	return nil
}

// checkPattern also refuses what net/http takes, but would not match as meant.
func checkPattern(route *Route) error {
	method, path := splitPattern(route.Match)
	switch {
	case !strings.HasPrefix(path, "/"):
		return errors.New("write a path that starts with a slash, perhaps after one method, as in GET /notes/")
	case strings.Trim(method, "ABCDEFGHIJKLMNOPQRSTUVWXYZ-_") != "":
		return errors.New("write one method, in upper case, or none for any")
	case method == http.MethodConnect:
		return errors.New("the gateway does not pass CONNECT")
	case strings.ContainsAny(path, "?#"):
		return errors.New("a route matches on the method and the path, so leave out the query and the fragment")
	case strings.ContainsFunc(path, unicode.IsSpace):
		return errors.New("write one path, with %20 for a space")
	case strings.Contains(path, "*") || strings.Contains(path, "/:"):
		return errors.New("write {name} for any one segment, or end with a slash for all below; for the characters * and : write %2A and %3A")
	}
	read, err := readPath(path, nil, nil)
	switch {
	case err != nil:
		return fmt.Errorf("no request can match it, since %s", aauth.AsError(err).Detail)
	case read.encodedSlash && !route.AllowEncodedSlashes:
		return errors.New("no request can match it without allow_encoded_slashes")
	case isProtocolPath(read.names):
		return errors.New("the gateway answers /.aauth/ and /.well-known/aauth-resource.json itself")
	}
	err = register(http.NewServeMux(), route.Match)
	return cmp.Or(errors.Unwrap(err), err)
}
