package main

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

func TestARemovedPersonServerIsRefusedAtEveryReplica(t *testing.T) {
	b := newBench(t, usualFile, streams)
	h, reader := b.grant(), b.grant(func(a *token.Auth) { a.Scopes = aauth.Scopes{"read"} })
	held := b.send(reader.request("POST", "/held", "a call"))
	wantAnswer(t, "the call", held, http.StatusAccepted)
	replicas := []*replica{b.replica, b.start()}
	open := []io.Reader{h.stream(replicas[0], "/notes/events"), h.stream(replicas[1], "/notes/socket")}
	_, before := b.lastSeen()

	b.write(strings.Replace(usualFile, "[$PS, $ISSUER]", "[$PS]", 1))
	for i, at := range replicas {
		wantEnd(t, "the stream", open[i])
		poll := reader.sign(b.request("GET", held.header.Get("Location"), ""))
		wantAnswer(t, "the poll", at.send(poll), http.StatusUnauthorized, b.issuer.Issuer.String())
	}
	if _, after := b.lastSeen(); after != before {
		t.Error("the held call ran")
	}
	h.revoke()
}

// Nothing could revoke its tokens any more.
func TestARemovedResourcesStreamsEnd(t *testing.T) {
	t.Parallel()
	b := newBench(t, usualFile, streams)
	open := b.grant().stream(b.replica, "/notes/events")
	b.write("resources:\n" + usualFile[strings.Index(usualFile, "  - issuer: $TWO"):])
	wantEnd(t, "the stream", open)
}
