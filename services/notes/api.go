package main

import (
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"
)

const (
	userHeader = "X-AAuth-User"
	maxBody    = 16 << 10
	heartbeat  = 15 * time.Second
)

var (
	errBadBody = errors.New(`send {"text": "..."}, in at most 16 KiB`)
	errNoUser  = errors.New(userHeader + " names no user")
)

type api struct {
	secret string
	store  *store
}

func newAPI(secret string, s *store) http.Handler {
	a, mux := api{secret, s}, http.NewServeMux()
	for _, pattern := range []string{"GET /status", "GET /readyz"} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			reply(w, http.StatusOK, map[string]string{"status": "ok"}, nil)
		})
	}
	for pattern, handler := range map[string]userHandler{
		"GET /notes": a.list, "GET /notes/{$}": a.list, "POST /notes": a.create,
		"GET /notes/{id}": a.get, "PUT /notes/{id}": a.update, "DELETE /notes/{id}": a.delete,
		"GET /events": a.events,
	} {
		mux.Handle(pattern, a.admit(handler))
	}
	mux.Handle("/mcp", a.admit(newMCP(s)))
	return mux
}

type userHandler func(w http.ResponseWriter, r *http.Request, user string)

func (h userHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if user := r.Header.Get(userHeader); user != "" {
		h(w, r, user)
		return
	}
	reply(w, http.StatusForbidden, failure{errNoUser.Error()}, nil)
}

// admit lets in only a caller that holds the secret, so the user's header can be believed.
func (a api) admit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+a.secret)) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			reply(w, http.StatusUnauthorized, failure{"the bearer secret is missing or wrong"}, nil)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (a api) list(w http.ResponseWriter, _ *http.Request, user string) {
	reply(w, http.StatusOK, a.store.list(user), nil)
}

func (a api) create(w http.ResponseWriter, r *http.Request, user string) {
	var n note
	text, err := readText(w, r)
	if err == nil {
		n, err = a.store.create(user, text)
	}
	if err == nil {
		w.Header().Set("Location", fmt.Sprint("/notes/", n.ID))
	}
	reply(w, http.StatusCreated, n, err)
}

func (a api) get(w http.ResponseWriter, r *http.Request, user string) {
	n, err := a.store.get(user, noteID(r))
	reply(w, http.StatusOK, n, err)
}

func (a api) update(w http.ResponseWriter, r *http.Request, user string) {
	var n note
	text, err := readText(w, r)
	if err == nil {
		n, err = a.store.update(user, noteID(r), text)
	}
	reply(w, http.StatusOK, n, err)
}

func (a api) delete(w http.ResponseWriter, r *http.Request, user string) {
	n, err := a.store.delete(user, noteID(r))
	reply(w, http.StatusOK, n, err)
}

// events sends the user's changes as server-sent events.
func (a api) events(w http.ResponseWriter, r *http.Request, user string) {
	changes, stop := a.store.watch(user)
	defer stop()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	fmt.Fprint(w, ": watching\n\n")
	for http.NewResponseController(w).Flush() == nil {
		select {
		case c, open := <-changes:
			if !open {
				return
			}
			data, _ := json.Marshal(c.note) // a note always encodes
			fmt.Fprintf(w, "event: %s\ndata: %s\n\n", c.kind, data)
		case <-time.After(heartbeat):
			fmt.Fprint(w, ": watching\n\n")
		case <-r.Context().Done():
			return
		}
	}
}

func noteID(r *http.Request) int {
	id, _ := strconv.Atoi(r.PathValue("id")) // no note has the id that a fault leaves
	return id
}

func readText(w http.ResponseWriter, r *http.Request) (string, error) {
	var n note
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if err != nil || json.Unmarshal(body, &n) != nil || n.Text == "" {
		return "", errBadBody
	}
	return n.Text, nil
}

type failure struct {
	Error string `json:"error"`
}

// reply sends value as JSON, or err if there is one.
func reply(w http.ResponseWriter, status int, value any, err error) {
	switch {
	case errors.Is(err, errNoNote):
		status = http.StatusNotFound
	case errors.Is(err, errFull):
		status = http.StatusConflict
	case err != nil:
		status = http.StatusBadRequest
	}
	if err != nil {
		value = failure{err.Error()}
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the caller has gone
}
