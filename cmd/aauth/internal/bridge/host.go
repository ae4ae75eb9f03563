package bridge

import (
	"cmp"
	"io"
	"maps"
	"strconv"
	"sync"

	"aauth.example/stack/internal/server/jsonrpc"
)

// maxQuestions bounds the requests that the host has yet to answer.
const maxQuestions = 1024

// A host is the MCP client at the other end of the standard streams.
type host struct {
	// gone is closed once a write has failed.
	gone chan struct{}

	writing sync.Mutex
	out     io.Writer

	mu         sync.Mutex
	name       string
	opensLinks bool // as declared in initialize
	lastID     int
	questions  map[jsonrpc.ID]question // by the id that the host was given
}

// A question is a request to the host: the bridge's own, or the server's. All
// get their ids from one counter, so that none can be taken for another.
type question struct {
	onAnswer func(*message) // for our own

	session  *session
	serverID jsonrpc.ID
}

func newHost(out io.Writer) *host {
	return &host{out: out, gone: make(chan struct{}), questions: map[jsonrpc.ID]question{}}
}

// send writes a message as one line.
func (h *host) send(m *message) {
	text := m.Line()
	h.writing.Lock()
	defer h.writing.Unlock()
	if _, err := h.out.Write(text); err != nil {
		h.out = io.Discard
		close(h.gone)
	}
}

func (h *host) introduce(info clientInfo, can capabilities) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.name = cmp.Or(h.name, info.Title, info.Name)
	h.opensLinks = h.opensLinks || can.opensLinks()
}

func (h *host) describe() (name string, opensLinks bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.name, h.opensLinks
}

// ask sends a request under a new id, which it returns: none if too many are open.
func (h *host) ask(m *message, q question) jsonrpc.ID {
	h.mu.Lock()
	if len(h.questions) == maxQuestions {
		h.mu.Unlock()
		return ""
	}
	h.lastID++
	id := jsonrpc.ID(strconv.Itoa(h.lastID))
	h.questions[id] = q
	h.mu.Unlock()
	h.send(withID(m, id))
	return id
}

// answered closes the question with this id, if it is open.
func (h *host) answered(id jsonrpc.ID) (question, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	q, ok := h.questions[id]
	delete(h.questions, id)
	return q, ok
}

// forget closes the questions that match, and returns the ids that the host knows them by.
func (h *host) forget(matches func(question) bool) (ids []jsonrpc.ID) {
	h.mu.Lock()
	defer h.mu.Unlock()
	maps.DeleteFunc(h.questions, func(id jsonrpc.ID, q question) bool {
		if !matches(q) {
			return false
		}
		ids = append(ids, id)
		return true
	})
	return ids
}

// retract tells the host that a question needs no answer any more.
func (h *host) retract(id jsonrpc.ID, reason string) {
	h.send(notification(methodCancelled, struct {
		RequestID jsonrpc.ID `json:"requestId"`
		Reason    string     `json:"reason"`
	}{id, reason}))
}
