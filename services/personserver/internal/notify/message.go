package notify

import (
	"fmt"
	"slices"
	"time"
)

// A waitingRequest is all that a message may draw on: nothing that an agent or
// a resource wrote.
type waitingRequest struct {
	Notice int64
	Handle string
	// Name is what the person calls the agent, if anything.
	Binding, Name string
	Expires       time.Time
}

// A message is one notification. Its JSON is what worker.js reads.
type message struct {
	// Title is fixed ASCII, since it goes in a header.
	Title string `json:"title"`
	Body  string `json:"body"`
	URL   string `json:"url"`
	// lifetime is how long the message is worth keeping for a device that is off.
	lifetime time.Duration
}

// compose folds one or more requests into a message.
func (s *Service) compose(requests []waitingRequest) message {
	first := requests[0]
	who := "One of your agents"
	if first.Name != "" {
		who = "Your agent “" + first.Name + "”"
	}
	last := slices.MaxFunc(requests, func(a, b waitingRequest) int { return a.Expires.Compare(b.Expires) })
	m := message{Title: fmt.Sprintf("%d requests are waiting", len(requests)), URL: s.Issuer.URL("/"), lifetime: time.Until(last.Expires)}
	switch {
	case len(requests) == 1:
		m.Title, m.URL = "A request is waiting", s.Issuer.URL("/requests/"+first.Handle)
	case slices.ContainsFunc(requests, func(r waitingRequest) bool { return r.Binding != first.Binding }):
		who = "More than one of your agents"
	}
	m.Body = who + " needs you."
	return m
}

func (s *Service) testMessage() message {
	return message{Title: "Test notification", Body: "You will hear here when a request waits for you.", URL: s.Issuer.URL(Path), lifetime: time.Minute}
}
