package bridge

import (
	"encoding/json"
	"errors"
	"net/url"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

var errUnsafeLink = errors.New("it asks to open a link that is neither https nor on this machine")

// isSafeLink reports whether a link may be given to a browser or a host.
func isSafeLink(link string) bool {
	u, err := url.Parse(link)
	if err != nil || u.User != nil || u.Hostname() == "" {
		return false
	}
	origin, err := aauth.ServerIDOf(u)
	return u.Scheme == "https" || err == nil && origin.Loopback()
}

// checkLinks refuses a server's message that would have the host open an unsafe
// link. To the host the bridge is a local server, which it may trust more.
func checkLinks(m *message) error {
	switch {
	case m.Method == methodElicit:
		return walk(m.Params.JSON(), checkLink, "url")
	case m.Error != nil: // 2025-11-25, URL Elicitation Required Error
		return walk(m.Error, checkLink, "data", "elicitations", each, "url")
	case m.Result != nil:
		return walk(m.Result, checkLink, "inputRequests", each, "params", "url")
	}
	return walk(m.Params.JSON(), checkLink, "inputRequests", each, "params", "url") // a task's status
}

func checkLink(value json.RawMessage) error {
	if link, _ := jsonrpc.String(value); !isSafeLink(link) && string(value) != "null" && string(value) != `""` {
		return errUnsafeLink
	}
	return nil
}

// each, in a path, stands for every element of an array or member of an object.
const each = "*"

// walk visits the values at path. It refuses an object on the way in which a
// host could find another member than it does.
func walk(value json.RawMessage, visit func(json.RawMessage) error, path ...string) error {
	if len(path) == 0 {
		return visit(value)
	}
	var next []json.RawMessage
	if value[0] == '{' {
		object, err := jsonrpc.ParseObject(value)
		if err == nil {
			err = object.Spelled(path[0])
		}
		if err != nil {
			return err
		}
		for _, member := range object {
			if path[0] == each || path[0] == member.Name {
				next = append(next, member.Value)
			}
		}
	} else if path[0] == each {
		next, _ = jsonrpc.Elements(value)
	}
	for _, value := range next {
		if err := walk(value, visit, path[1:]...); err != nil {
			return err
		}
	}
	return nil
}
